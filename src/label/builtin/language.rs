//! Whether a document is Latin at all.

use crate::corpus::Document;
use crate::latin::{Models, tokens};

/// About so many passages are read, and up to so many words of each.
const SAMPLE: usize = 200;
/// The lexicon knows nearly every word of Latin, and about half of those of its nearest relatives.
const LEAST_PERCENT_KNOWN: usize = 65;
/// Fewer unknown words prove nothing, however short the text.
const TELLING_UNKNOWNS: usize = 3;

/// Greek does not count against a text until it is two thirds of it: Macrobius quotes Homer by
/// the page.
pub(crate) fn is_latin(document: &Document) -> bool {
    let mut known = 0;
    let mut greek = 0;
    let mut total = 0;
    for passage in document.passages.iter().step_by(document.passages.len() / SAMPLE + 1) {
        for word in tokens(&passage.text).into_iter().take(SAMPLE) {
            // Short words are alike in many languages.
            if word.form.len() > 2 && word.form.starts_with(char::is_alphabetic) {
                known += usize::from(Models::embedded().knows(&word.form));
                greek += usize::from(word.form.starts_with(is_greek));
                total += 1;
            }
        }
    }
    if greek * 3 < total * 2 {
        total -= greek;
    }
    total - known < TELLING_UNKNOWNS || known * 100 >= total * LEAST_PERCENT_KNOWN
}

fn is_greek(letter: char) -> bool {
    matches!(letter, '\u{370}'..='\u{3ff}' | '\u{1f00}'..='\u{1fff}')
}
