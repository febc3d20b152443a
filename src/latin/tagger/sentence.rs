//! Running text as the models see it: entries, pauses and line ends.

use std::ops::Range;
use std::sync::Arc;

use crate::latin::lexicon::clues::Capital;
use crate::latin::metre::{Ending, Line, Marked, Scanner, heard};
use crate::latin::reading::Reading;
use crate::latin::reading::{Entry, MOST_READINGS};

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
    pub(crate) entry: Arc<Entry>,
    pub pause_after: Pause,
    pub(crate) ends_line: bool,
    /// `None` in prose.
    pub(crate) place_in_verse: Option<PlaceInVerse>,
    pub(crate) capital: Capital,
    /// For each reading, in steps of [`MISFIT_STEP`] nats.
    misfits: [u8; MOST_READINGS],
}

/// Where a word stands in its line of verse.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PlaceInVerse {
    pub syllables_before: u8,
    pub syllables_after: u8,
    /// What the metre shows of the word's last syllable, whose length often tells its case.
    pub ending: Ending,
}

const MISFIT_STEP: f32 = 0.125;
/// In nats, how far the lack of a capital speaks against a name.
const NAME_WITHOUT_CAPITAL: f32 = 4.0;

impl Written {
    pub(crate) fn new(entry: Arc<Entry>, pause_after: Pause) -> Written {
        Written {
            entry,
            pause_after,
            ends_line: false,
            place_in_verse: None,
            capital: Capital::Untelling,
            misfits: [0; MOST_READINGS],
        }
    }

    pub(crate) fn with_capital(mut self, capital: Capital) -> Written {
        self.capital = capital;
        if capital == Capital::Absent {
            self.add_misfits(|reading| if reading.is_name() { NAME_WITHOUT_CAPITAL } else { 0.0 });
        }
        self
    }

    pub(crate) fn obey_macrons(&mut self, marked: &Marked, scanner: &Scanner) {
        self.add_misfits(|reading| scanner.misfit_of_marks(marked, &reading.lemma, reading.morph));
    }

    fn add_misfits(&mut self, nats: impl Fn(&Reading) -> f32) {
        if self.entry.readings.len() > 1 {
            for (misfit, reading) in self.misfits.iter_mut().zip(&self.entry.readings) {
                *misfit = misfit.saturating_add((nats(reading) / MISFIT_STEP) as u8);
            }
        }
    }

    /// Whether any punctuation follows it.
    pub fn has_pause(&self) -> bool {
        self.pause_after > Pause::None
    }

    /// In nats, how far its quantities and its first letter speak against one of its readings.
    pub(crate) fn misfit(&self, reading: usize) -> f32 {
        f32::from(self.misfits[reading]) * MISFIT_STEP
    }

    pub(crate) fn has_misfits(&self) -> bool {
        self.misfits != [0; MOST_READINGS]
    }

    /// Marks `words` as one line of verse, with what the scanner found in it.
    pub fn set_in_verse(words: &mut [Written], line: &Line, scanner: &Scanner) {
        let total = words.iter().fold(0u8, |sum, word| sum.saturating_add(word.entry.syllables));
        let mut syllables_before = 0u8;
        let heard = heard(line);
        for (at, word) in words.iter_mut().enumerate() {
            let syllables_so_far = syllables_before.saturating_add(word.entry.syllables);
            let heard = heard.iter().rfind(|heard| heard.token == at);
            word.place_in_verse = Some(PlaceInVerse {
                syllables_before,
                syllables_after: total - syllables_so_far,
                ending: heard.map(|heard| heard.ending).unwrap_or_default(),
            });
            if let Some(heard) = heard {
                word.add_misfits(|reading| scanner.misfit(heard, &reading.lemma, reading.morph));
            }
            syllables_before = syllables_so_far;
        }
        if let Some(last) = words.last_mut() {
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
pub(crate) enum Side {
    Before = 0,
    After = 1,
}

/// A word reached by walking away from another.
#[derive(Clone, Copy)]
pub(crate) struct ReachedWord {
    pub side: Side,
    pub distance: usize,
    pub position: usize,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Before, Side::After];

    /// Up to `reach` words on this side of the word `from`, nearest first, in a sentence of `length`.
    pub fn walk(
        self,
        from: usize,
        length: usize,
        reach: usize,
    ) -> impl Iterator<Item = ReachedWord> {
        let room = match self {
            Side::Before => from,
            Side::After => length - 1 - from,
        };
        (1..room.min(reach) + 1).map(move |distance| {
            let position = match self {
                Side::Before => from - distance,
                Side::After => from + distance,
            };
            ReachedWord { side: self, distance, position }
        })
    }
}

impl ReachedWord {
    /// The step crossed the gap between the word at this position and the next.
    pub fn gap(self) -> usize {
        match self.side {
            Side::Before => self.position,
            Side::After => self.position - 1,
        }
    }
}
