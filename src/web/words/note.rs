//! `/api/word` and `/api/headwords`: what a word means and depends on, and how lemmas are spelt.

use axum::response::Response;
use serde::Serialize;
use serde_json::json;

use crate::latin::{Meaning, Morph, fold, headword, lemmas_of, meanings};
use crate::report::Head;
use crate::web::params::Params;
use crate::web::reply::{self, ApiError, ApiResult};
use crate::{Index, Probe, Word};

#[derive(Serialize)]
struct WordNote<'a> {
    #[serde(flatten)]
    word: &'a Word,
    headword: Option<String>,
    meanings: Vec<Meaning>,
    depends_on: Option<Head>,
    /// Whether the passage has no syntax, as in a language that the parser does not read.
    lacks_heads: bool,
    /// The other lemmas that the form may belong to.
    other_headwords: Vec<String>,
}

pub(super) fn word(index: &Index, mut params: Params) -> ApiResult<Response> {
    let reference = params.one::<String>("q")?;
    let text = params.one::<String>("text")?;
    let at = params.number("word", 0..=u32::MAX as usize)?;
    params.finish()?;
    let probe = match (reference, text) {
        (Some(reference), None) => index.probe_at(index.resolver().find_all(&reference)?[0])?,
        (None, Some(text)) => Probe::text(&text)?,
        _ => return Err(ApiError::bad_request("give one of `q` (a reference) and `text`")),
    };
    let passage = probe.passage();
    let count = passage.words.len();
    let Some(at) = at.filter(|&at| at < count) else {
        let message = format!("`word` must be a position, from 0, among the line's {count} words");
        return Err(ApiError::bad_request(message));
    };
    let word = &passage.words[at];
    let lemma = word.lemma.as_deref();
    reply::json(&WordNote {
        word,
        headword: word.headword(),
        meanings: lemma.map(|lemma| meanings(&word.form, lemma, word.morph)).unwrap_or_default(),
        depends_on: Head::of(index, probe.id, passage, at)?,
        lacks_heads: passage.attachments().all(|it| it.is_none()),
        other_headwords: other_headwords(word),
    })
}

/// Only those that the dictionary has, since the rest are the tagger's guesses.
fn other_headwords(word: &Word) -> Vec<String> {
    let mut others = Vec::new();
    for lemma in lemmas_of(&word.form).into_iter().filter(|lemma| *lemma != word.key()) {
        let entries = meanings(&word.form, &lemma, Morph::default()).into_iter();
        others.extend(entries.map(|entry| entry.headword).find(|it| fold(it) == lemma));
    }
    others
}

pub(super) fn headwords(_: &Index, mut params: Params) -> ApiResult<Response> {
    let lemmas = params.all("lemma")?;
    params.finish()?;
    let headwords: Vec<String> = lemmas.iter().map(|it| headword(it, Morph::default())).collect();
    let known = Vec::from_iter(lemmas.iter().map(|it| {
        !meanings(it, it, Morph::default()).is_empty() && lemmas_of(it).contains(&fold(it))
    }));
    reply::json(&json!({ "headwords": headwords, "known": known }))
}
