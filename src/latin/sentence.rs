//! Running text as the models see it: entries, pauses and line ends.

use std::ops::Range;
use std::sync::Arc;

use super::entry::Entry;
use super::metre::last_syllables;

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
        marks.chars().map(|mark| Pause::of_mark(form, mark)).max().unwrap_or_default()
    }

    fn of_mark(form: &str, mark: char) -> Pause {
        match mark {
            '.' if is_abbreviation(form) => Pause::None,
            '.' | '?' | '!' => Pause::Stop,
            ':' | ';' | '·' => Pause::Colon,
            ',' | '(' | ')' | '—' | '–' | '-' => Pause::Comma,
            _ => Pause::None,
        }
    }
}

fn is_abbreviation(form: &str) -> bool {
    form.len() == 1 || ABBREVIATIONS.iter().any(|short| short.eq_ignore_ascii_case(form))
}

/// A word of running text.
#[derive(Debug, Clone)]
pub(crate) struct Written {
    pub(super) entry: Arc<Entry>,
    pub pause_after: Pause,
    pub(super) ends_line: bool,
    /// `None` in prose.
    pub(super) place_in_verse: Option<PlaceInVerse>,
}

/// Where a word stands in its line of verse.
#[derive(Debug, Clone, Copy)]
pub(super) struct PlaceInVerse {
    pub syllables_before: u8,
    pub syllables_after: u8,
    /// What the metre shows of the word's last syllable, whose length often tells its case.
    pub last_syllable: u8,
}

impl Written {
    pub(super) fn new(entry: Arc<Entry>, pause_after: Pause) -> Written {
        Written { entry, pause_after, ends_line: false, place_in_verse: None }
    }

    /// Whether any punctuation follows it.
    pub fn has_pause(&self) -> bool {
        self.pause_after > Pause::None
    }

    /// Marks `line` as one line of verse, and scans it.
    pub fn scan(line: &mut [Written]) {
        let prosody: Vec<_> = line.iter().map(|word| word.entry.prosody).collect();
        let total = prosody.iter().fold(0u8, |sum, word| sum.saturating_add(word.syllables));
        let mut syllables_before = 0u8;
        for (word, last_syllable) in line.iter_mut().zip(last_syllables(&prosody)) {
            let syllables_so_far = syllables_before.saturating_add(word.entry.prosody.syllables);
            let syllables_after = total - syllables_so_far;
            word.place_in_verse =
                Some(PlaceInVerse { syllables_before, syllables_after, last_syllable });
            syllables_before = syllables_so_far;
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
        let limit = if word.ends_line || word.has_pause() { LONG } else { 2 * LONG };
        if word.pause_after >= Pause::Colon || end - start >= limit || end == words.len() {
            ranges.push(start..end);
            start = end;
        }
    }
    ranges
}

/// A direction from a word. Its number is part of several features.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Before = 0,
    After = 1,
}

/// A word reached by walking away from another.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub side: Side,
    pub distance: usize,
    pub position: usize,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Before, Side::After];

    /// Up to `reach` words on this side of the word `from`, nearest first, in a sentence of `length`.
    pub fn walk(self, from: usize, length: usize, reach: usize) -> impl Iterator<Item = Step> {
        let room = match self {
            Side::Before => from,
            Side::After => length - 1 - from,
        };
        (1..room.min(reach) + 1).map(move |distance| {
            let position = match self {
                Side::Before => from - distance,
                Side::After => from + distance,
            };
            Step { side: self, distance, position }
        })
    }
}

impl Step {
    /// The step crossed the gap between the word at this position and the next.
    pub fn gap(self) -> usize {
        match self.side {
            Side::Before => self.position,
            Side::After => self.position - 1,
        }
    }
}
