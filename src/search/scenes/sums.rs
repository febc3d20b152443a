//! A stretch of text as numbers that add up, so that a longer stretch is the sum of its parts.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::lexicon::Lemma;
use super::model::Norms;
use super::text::{SceneWord, Text};
use super::traits::TRAITS;
use crate::algebra::add_scaled;
use crate::rank::model::DIMENSIONS;

/// So many lines before a stretch and after it are its setting, which tells who speaks and why.
const SETTING_BEFORE: usize = 3;
const SETTING_AFTER: usize = 2;

pub(crate) type Topic = [f32; DIMENSIONS];

/// How much each word says of a stretch's subject. A muted word says nothing, but its grammar counts.
#[derive(Clone, Default)]
pub(crate) struct Weighting {
    pub mutes_names: bool,
    /// The keys of lemmas.
    pub muted_lemmas: FxHashSet<u64>,
    /// Whether lemmas weigh as in plain tf-idf.
    pub is_baseline: bool,
}

impl Weighting {
    pub fn mutes(&self, word: &SceneWord) -> bool {
        (self.mutes_names && word.is_name) || self.muted_lemmas.contains(&word.lemma.key)
    }

    pub fn of(&self, lemma: &Lemma) -> f32 {
        if self.is_baseline { lemma.inverse_frequency() } else { lemma.weight() }
    }
}

#[derive(Clone)]
pub(crate) struct Sums {
    pub is_prose: bool,
    pub words: f32,
    /// How many of them are expected to be direct speech.
    pub spoken: f32,
    /// The words' vectors, less those of as many average words.
    pub topic: Topic,
    /// The count of each trait, less the average count, and scaled.
    pub traits: [f32; TRAITS],
}

impl Sums {
    pub const ZERO: Sums = Sums {
        is_prose: false,
        words: 0.0,
        spoken: 0.0,
        topic: [0.0; DIMENSIONS],
        traits: [0.0; TRAITS],
    };

    pub fn add(&mut self, other: &Sums) {
        self.words += other.words;
        self.spoken += other.spoken;
        add_scaled(&mut self.topic, &other.topic, 1.0);
        add_scaled(&mut self.traits, &other.traits, 1.0);
    }

    /// From 0 for narration to 1 for direct speech.
    pub fn spoken_share(&self) -> f32 {
        self.spoken / self.words.max(1.0)
    }
}

/// A text with all that is needed to sum any of its lines.
pub(crate) struct Summer<'a> {
    pub text: &'a Text,
    /// Each line's chance of being speech.
    pub spoken: Vec<f32>,
    pub norms: &'a Norms,
    pub weighting: &'a Weighting,
}

impl Summer<'_> {
    pub fn sums(&self, lines: Range<usize>) -> Sums {
        let mut sums =
            Sums { is_prose: self.text.is_prose, topic: self.topic(lines.clone()), ..Sums::ZERO };
        for (line, spoken) in self.text.lines[lines.clone()].iter().zip(&self.spoken[lines]) {
            sums.words += line.words.len() as f32;
            sums.spoken += line.words.len() as f32 * spoken;
            self.text.traits_of(line).for_each(|number| sums.traits[number] += 1.0);
        }
        add_scaled(&mut sums.traits, &self.norms.mean(self.text.is_prose).traits, -sums.words);
        for (count, scale) in sums.traits.iter_mut().zip(&self.norms.scales) {
            *count *= scale;
        }
        sums
    }

    fn topic(&self, lines: Range<usize>) -> Topic {
        let mut topic = [0.0; DIMENSIONS];
        let mut words = 0.0;
        for word in self.text.words_of(lines).iter().filter(|word| !self.weighting.mutes(word)) {
            word.lemma.add_to_topic(&mut topic);
            words += 1.0;
        }
        add_scaled(&mut topic, &self.norms.mean(self.text.is_prose).topic, -words);
        topic
    }

    /// The topic of the setting before a stretch that starts at this line.
    pub fn before(&self, start: usize) -> Topic {
        self.topic(start.saturating_sub(SETTING_BEFORE)..start)
    }

    /// The topic of the setting after a stretch that ends before this line.
    pub fn after(&self, end: usize) -> Topic {
        self.topic(end..self.text.lines.len().min(end + SETTING_AFTER))
    }
}

pub(crate) fn setting(before: &Topic, after: &Topic) -> Topic {
    let mut both = *before;
    add_scaled(&mut both, after, 1.0);
    both
}

/// How far a topic of this norm lies from the mean, whatever its length. The norm would grow as the
/// square root of the number of words if they had no subject, and as the number if they had but one.
pub(crate) fn topic_strength(norm: f32, words: f32) -> f32 {
    norm / words.max(1.0).powf(0.65)
}
