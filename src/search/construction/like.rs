//! Writes the pattern of a line, for the reader to loosen.

use super::inflections::terms_for;
use super::pattern::MOST_STEPS;
use super::stretch::pauses_in;
use crate::label::{Passage, Word};
use crate::latin::{Deprel, Pause, Upos, fold};
use crate::{Error, Result};

/// A pattern that the passage fits: each word's part of speech, case, label, foot and agreement,
/// and the stops between the words.
pub(crate) fn pattern_of(passage: &Passage) -> Result<String> {
    let words = &passage.words;
    let nouns: Vec<Option<usize>> = (0..words.len()).map(|at| noun_of(words, at)).collect();
    let pauses = pauses_in(&passage.text);
    let mut items = vec!["^".to_owned()];
    for (at, word) in words.iter().enumerate() {
        let mut tests: Vec<String> =
            terms_for(word.morph).into_iter().flatten().map(|names| names[0].to_owned()).collect();
        tests.extend(word.label.map(|label| label.to_string()));
        if let Some(verse) = passage.scan.scansion()
            && let Some((start, _)) = verse.places_of(at)
        {
            tests.push(format!("foot:{}", verse.foot(start)));
        }
        tests.extend(nouns[at].map(|noun| format!("agrees:{}", name_of(words, noun))));
        let name = if nouns.contains(&Some(at)) { name_of(words, at) + "=" } else { String::new() };
        items.push(format!("{name}[{}]", tests.join(" ")));
        if at + 1 < words.len() && pauses.get(at) >= Some(&Pause::Colon) {
            items.push("stop".into());
        }
    }
    items.push("$".into());
    if words.is_empty() || items.len() >= MOST_STEPS {
        return Err(Error::request(format!(
            "that passage has {} words, which make no pattern; give a line, or a few words of Latin",
            words.len()
        )));
    }
    Ok(items.join(" "))
}

/// The noun in the same passage that an adjective or a participle describes.
fn noun_of(words: &[Word], at: usize) -> Option<usize> {
    let word = &words[at];
    let noun = match word.attachment {
        Some(it)
            if matches!(it.deprel, Deprel::Amod | Deprel::Det | Deprel::Acl | Deprel::Nummod) =>
        {
            it.head_among(at, words.len())
        }
        None if word.morph.upos() == Some(Upos::Adj) => words.iter().position(|noun| {
            noun.morph.upos() == Some(Upos::Noun) && noun.morph.agrees(word.morph)
        }),
        _ => None,
    };
    noun.filter(|&noun| words[noun].morph.agrees(word.morph))
}

/// A word is named by its own spelling, with its number where that alone would not do.
fn name_of(words: &[Word], at: usize) -> String {
    let mut name = fold(&words[at].form);
    let is_shared = words.iter().filter(|word| fold(&word.form) == name).count() > 1;
    if is_shared || !name.bytes().all(|letter| letter.is_ascii_lowercase()) || is_keyword(&name) {
        name.retain(|letter| letter.is_ascii_lowercase());
        name += &(at + 1).to_string();
    }
    name
}

fn is_keyword(name: &str) -> bool {
    matches!(name, "and" | "or" | "near" | "stop" | "pause")
}
