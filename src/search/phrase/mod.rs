//! What a phrase is. `phrase`, typed words in a query, the filters and the apparatus all mean this.
//!
//! Some words *stand together* if each is there, in any order, and no more than a few other words
//! lie between one and the next. They may run over the end of a line or a piece of prose, but not
//! out of a poem. [`places`] finds them in the text index.

mod divisions;
mod places;
#[cfg(test)]
mod tests;

use std::str::FromStr;

pub use places::Place;

use crate::latin::{fold, likely_lemmas_of, tokens};
use crate::rank::echo::SharedWord;
use crate::store::{Store, WordTerm};
use crate::{Error, Result};

/// So many other words may stand between one word of a phrase and the next, unless the user says.
const USUAL_GAP: usize = 4;

/// The part of a verse at which a phrase must stand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum VerseEdge {
    /// Its first word is the line's first.
    Start,
    /// Its last word is the line's last.
    End,
}

/// Which of a phrase's places are wanted. Start from the default and set the fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct PhraseOptions {
    /// Only those that have the very words in a row.
    pub exact: bool,
    /// The most other words between one of its words and the next: 4 by default, and at most
    /// [`Phrase::WIDEST_GAP`].
    pub gap: usize,
    /// Only those at this edge of a verse.
    pub at: Option<VerseEdge>,
}

impl Default for PhraseOptions {
    fn default() -> PhraseOptions {
        PhraseOptions { exact: false, gap: USUAL_GAP, at: None }
    }
}

/// One word of a phrase.
#[derive(Debug, Clone, PartialEq)]
struct Word {
    /// What makes it the very word.
    very: Vec<WordTerm>,
    /// What makes it another form of that word.
    inflected: Vec<WordTerm>,
}

impl Word {
    /// A folded word, in any inflection of what it may be.
    fn of_form(form: &str) -> Word {
        let lemmas = likely_lemmas_of(form).into_iter().map(WordTerm::Lemma);
        let inflected = lemmas.chain([WordTerm::Host(form.to_owned())]).collect();
        Word { very: vec![WordTerm::Form(form.to_owned())], inflected }
    }

    fn of_lemma(lemma: String) -> Word {
        Word { very: vec![WordTerm::Lemma(lemma)], inflected: Vec::new() }
    }

    fn lemmas(&self) -> impl Iterator<Item = &str> {
        self.very.iter().chain(&self.inflected).filter_map(|term| match term {
            WordTerm::Lemma(lemma) => Some(&**lemma),
            _ => None,
        })
    }
}

/// Some words that are sought together. It is parsed from Latin, in which `lemma:fero` stands for
/// any form of that lemma and no other. [`Index::phrase`](crate::Index::phrase) has an example.
#[derive(Debug, Clone, PartialEq)]
pub struct Phrase {
    /// The words as they were given, and then as other editions divide them.
    wordings: Vec<Vec<Word>>,
    /// Which of its places are wanted.
    pub options: PhraseOptions,
}

impl Phrase {
    /// The most words that a phrase has.
    pub const MOST_WORDS: usize = u32::BITS as usize;
    /// The most other words that may be allowed between two of them.
    pub const WIDEST_GAP: usize = 20;

    fn new(mut wordings: Vec<Vec<Word>>, exact: bool) -> Result<Phrase> {
        Phrase::check_length(wordings[0].len())?;
        wordings.retain(|words| words.len() <= Phrase::MOST_WORDS);
        Ok(Phrase { wordings, options: PhraseOptions { exact, ..PhraseOptions::default() } })
    }

    fn check_length(words: usize) -> Result<()> {
        match words {
            0 => Err(Error::request(
                "the phrase has no words; give some Latin, such as pallida mors",
            )),
            1..=Phrase::MOST_WORDS => Ok(()),
            _ => Err(Error::request(format!(
                "the phrase has {words} words, and the limit is {}; give a part of it",
                Phrase::MOST_WORDS
            ))),
        }
    }

    /// Folded words in a row, each with or without an enclitic.
    pub(super) fn quoted(forms: Vec<String>) -> Result<Phrase> {
        let word = |form: String| Word {
            very: vec![WordTerm::Form(form.clone()), WordTerm::Host(form)],
            inflected: Vec::new(),
        };
        Phrase::new(vec![forms.into_iter().map(word).collect()], true)
    }

    /// Any forms of these folded lemmas.
    pub(super) fn of_lemmas(lemmas: &[String]) -> Result<Phrase> {
        Phrase::new(vec![lemmas.iter().cloned().map(Word::of_lemma).collect()], false)
    }

    /// Says which words were read in more than one way, and which no passage has.
    pub(super) fn notes(&self, store: &Store) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        for word in &self.wordings[0] {
            let (WordTerm::Form(name) | WordTerm::Host(name) | WordTerm::Lemma(name)) =
                &word.very[0];
            let mut lemmas = Vec::new();
            for lemma in word.lemmas() {
                lemmas.extend(store.has_lemma(lemma)?.then_some(lemma));
            }
            if lemmas.len() > 1 && !self.options.exact {
                notes.push(format!(
                    "`{name}` is read as a form of {}; to keep to one, write it as `lemma:{}`",
                    lemmas.join(" or "),
                    lemmas[0]
                ));
            } else if lemmas.is_empty()
                && store.matching(|text| text.uses(&word.very[0]))?.len() == 0
            {
                notes.push(format!("no indexed passage has `{name}`"));
            }
        }
        notes.dedup();
        Ok(notes)
    }
}

impl FromStr for Phrase {
    type Err = Error;

    fn from_str(text: &str) -> Result<Phrase> {
        let tokens = tokens(text);
        // Each folded word, and whether it is a lemma.
        let mut typed: Vec<(String, bool)> = Vec::new();
        let mut follows_mark = false;
        for token in &tokens {
            let form = fold(&token.form);
            let is_mark = form == "lemma" && text[token.span.end..].starts_with(':');
            typed.extend((!is_mark).then_some((form, follows_mark)));
            follows_mark = is_mark;
        }
        Phrase::check_length(typed.len())?;
        let word = |(form, is_lemma): (String, bool)| {
            if is_lemma { Word::of_lemma(form) } else { Word::of_form(&form) }
        };
        let wordings =
            divisions::of(typed).into_iter().map(|it| it.into_iter().map(word).collect());
        Phrase::new(wordings.collect(), false)
    }
}

/// The most of a parallel's shared words that stand together in both texts, in the target's order.
/// Small words would make a phrase seem rarer than it is, so they count only where they make one.
pub(super) fn standing_together(shared: &[SharedWord]) -> Vec<SharedWord> {
    let best_run = |words: &[SharedWord]| {
        let runs = words.chunk_by(|a, b| a.distance(b) <= USUAL_GAP + 1);
        let worth = |run: &[SharedWord]| run.iter().map(|word| word.worth).sum::<f32>();
        let best = runs
            .max_by(|a, b| (a.len() > 1).cmp(&(b.len() > 1)).then(worth(a).total_cmp(&worth(b))));
        best.unwrap_or_default().iter().copied().take(Phrase::MOST_WORDS).collect::<Vec<_>>()
    };
    let telling = best_run(&Vec::from_iter(shared.iter().copied().filter(|word| word.worth > 0.0)));
    if telling.len() > 1 { telling } else { best_run(shared) }
}
