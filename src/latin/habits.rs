//! How a text is printed: whether its capitals, macrons and spelling can be trusted.
//!
//! A capital marks a name in one edition and nothing in another, and `terre` is "frighten" in Ovid
//! but "of the earth" in Dante. So a text's habits are judged first, from a sample of its words.

use super::lexicon::clues::Capital;
use super::lexicon::clues::Clues;
use super::metre::Macrons;
use super::metre::Marked;
use super::models::Models;
use super::morph::Analysis;
use super::spelling::fold;
use super::tagger::sentence::{Pause, Written};
use super::tokens::{Token, tokens};

/// The habits of one text.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Habits {
    pub(crate) capitals_mark_names: bool,
    pub(crate) is_medieval: bool,
    pub(crate) macrons: Macrons,
}

/// A word where it is printed.
#[derive(Clone, Copy)]
pub(crate) struct Printed<'a> {
    pub word: &'a str,
    /// What parts it from the word before; `None` for the first of a passage.
    pub(crate) gap: Option<&'a str>,
}

impl<'a> Printed<'a> {
    /// The word `at` among the `tokens` of `text`.
    pub fn new(text: &'a str, tokens: &'a [Token], at: usize) -> Printed<'a> {
        let end_of_last = at.checked_sub(1).map(|last| tokens[last].span.end);
        let gap = end_of_last.map(|end| &text[end..tokens[at].span.start]);
        Printed { word: &tokens[at].form, gap }
    }

    /// The folded form to look up: `'st` is *est*, and an `e` with a tail is *ae*.
    pub(crate) fn form(self) -> String {
        if self.word == "st" && self.gap.is_some_and(|gap| gap.contains(['\'', '’'])) {
            return "est".to_owned();
        }
        if self.word.is_ascii() {
            return fold(self.word);
        }
        fold(&self.word.replace(['ę', 'Ę', 'ȩ'], "ae").replace("e\u{328}", "ae"))
    }

    pub(crate) fn capital(self, habits: Habits) -> Capital {
        if habits.capitals_mark_names {
            Capital::of(self.word, self.gap)
        } else {
            Capital::Untelling
        }
    }
}

impl Habits {
    /// Judges a text by passages from all through it.
    pub fn of(passages: &[&str], models: &Models) -> Habits {
        /// About so many passages are read, and up to so many words of each.
        const PASSAGES: usize = 100;
        const WORDS: usize = 20;
        let sample = passages.iter().step_by(passages.len() / PASSAGES + 1);
        let sample: Vec<_> = sample.map(|&text| (text, tokens(text))).collect();
        let mut words = Vec::new();
        for (text, tokens) in &sample {
            words.extend((0..tokens.len().min(WORDS)).map(|at| Printed::new(text, tokens, at)));
        }
        let forms: Vec<String> = words.iter().map(|word| fold(word.word)).collect();
        Habits {
            capitals_mark_names: capitals_mark_names(&words, &forms, models),
            is_medieval: is_medieval(forms.iter().map(String::as_str), models),
            macrons: Macrons::of(words.iter().map(|word| word.word)),
        }
    }
}

/// Whether few words have a capital inside a sentence, but most well-known names do.
fn capitals_mark_names(words: &[Printed], forms: &[String], models: &Models) -> bool {
    let mut capitals = 0;
    let mut names_with = 0;
    let mut names_without = 0;
    for (word, form) in words.iter().zip(forms) {
        let capital = Capital::of(word.word, word.gap);
        capitals += usize::from(capital == Capital::Present);
        if models.is_always_a_name(form) {
            names_with += usize::from(capital == Capital::Present);
            names_without += usize::from(capital == Capital::Absent);
        }
    }
    Capital::suit_names(capitals, words.len()) && names_with >= 2 * names_without
}

/// Whether more of some folded forms make sense only when respelt than have *ae* or *oe*.
pub(crate) fn is_medieval<'a>(
    forms: impl Iterator<Item = &'a str> + Clone,
    models: &Models,
) -> bool {
    /// Classical spelling has them in about one word of twelve.
    const SURELY_CLASSICAL: usize = 25;
    let diphthongs =
        forms.clone().filter(|form| form.contains("ae") || form.contains("oe")).count();
    diphthongs * SURELY_CLASSICAL <= forms.clone().count()
        && forms.filter(|form| models.entry(form).is_respelt).count() > diphthongs
}

impl Models {
    /// Looks a word up. A `given` analysis with a part of speech leaves the tagger no choice.
    pub fn look_up(
        &self,
        printed: Printed,
        habits: Habits,
        pause_after: Pause,
        given: Option<&Analysis>,
    ) -> Written {
        let form = printed.form();
        let capital = printed.capital(habits);
        let entry = match given.filter(|given| given.morph.upos().is_some()) {
            Some(given) => self.given_entry(&form, &given.lemma, given.morph),
            None => self.entry_with(&form, Clues::new(capital, habits.is_medieval)),
        };
        let mut word = Written::new(entry, pause_after).with_capital(capital);
        if let Some(marked) = Marked::read(printed.word, habits.macrons) {
            word.obey_macrons(&marked, &self.scanner);
        }
        word
    }
}
