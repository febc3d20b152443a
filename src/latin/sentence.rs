//! Running text as the models see it: entries, pauses and line ends.

use std::ops::Range;
use std::sync::Arc;

use super::entry::Entry;

/// How strongly punctuation parts two words.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Pause {
    #[default]
    None,
    Comma,
    Colon,
    Stop,
}

/// Abbreviated first names and dates, whose full stop ends nothing; so too any single letter.
const ABBREVIATIONS: [&str; 9] = ["cn", "ti", "tib", "sp", "ser", "ap", "app", "kal", "pl"];

impl Pause {
    /// The pause that `marks` make after the word `form`.
    pub fn after(form: &str, marks: &str) -> Pause {
        let abbreviated = || {
            form.len() == 1 || ABBREVIATIONS.iter().any(|short| short.eq_ignore_ascii_case(form))
        };
        let pause = |mark| match mark {
            '.' if abbreviated() => Pause::None,
            '.' | '?' | '!' => Pause::Stop,
            ':' | ';' | '·' => Pause::Colon,
            ',' | '(' | ')' | '—' | '–' | '-' => Pause::Comma,
            _ => Pause::None,
        };
        marks.chars().map(pause).max().unwrap_or_default()
    }
}

/// A word of running text.
#[derive(Debug, Clone)]
pub(crate) struct Written {
    pub(super) entry: Arc<Entry>,
    /// The pause after it.
    pub pause: Pause,
    pub(super) verse: bool,
    pub(super) ends_line: bool,
    /// What the metre shows of its last syllable.
    pub(super) quantity: u8,
    /// The syllables of its line before it and after it.
    pub(super) syllables: (u8, u8),
}

impl Written {
    pub(super) fn new(entry: Arc<Entry>, pause: Pause) -> Written {
        Written { entry, pause, verse: false, ends_line: false, quantity: 0, syllables: (0, 0) }
    }

    /// Marks `line` as one line of verse, and scans it.
    pub fn scan(line: &mut [Written]) {
        let prosody: Vec<_> = line.iter().map(|word| word.entry.prosody).collect();
        let total = prosody.iter().fold(0u8, |sum, word| sum.saturating_add(word.syllables));
        let mut before = 0u8;
        for (word, quantity) in line.iter_mut().zip(super::metre::last_syllables(&prosody)) {
            let through = before.saturating_add(word.entry.prosody.syllables);
            (word.verse, word.quantity, word.syllables) =
                (true, quantity, (before, total - through));
            before = through;
        }
        if let Some(last) = line.last_mut() {
            last.ends_line = true;
        }
    }
}

/// Cuts running text into the stretches that are analysed alone: at a colon or a full stop, and
/// in text without them after so many words that the cut seldom matters.
pub(crate) fn sentences(words: &[Written]) -> Vec<Range<usize>> {
    const LONG: usize = 150;
    let mut ranges = Vec::new();
    let mut start = 0;
    for (word, end) in words.iter().zip(1..) {
        let limit = if word.ends_line || word.pause > Pause::None { LONG } else { 2 * LONG };
        if word.pause >= Pause::Colon || end - start >= limit || end == words.len() {
            ranges.push(start..end);
            start = end;
        }
    }
    ranges
}
