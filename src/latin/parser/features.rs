//! What the parser sees: facts about each word, and about each arc from a word to a possible head.
//!
//! No reading is chosen yet, so a word has the features of all its likely readings, each as strongly
//! as the tagger believes in it, and two words agree with some probability.

use super::agreement::Agreement;
use crate::latin::features::{GROUP_SIZE, Layout};
use crate::latin::tagger::network::Feature;
use crate::latin::tagger::sentence::{Pause, ReachedWord, Side, Written};
use crate::latin::tagger::tagged::LikelyReading;

pub(crate) const WORD_LAYOUT: Layout = Layout { groups: 12, word_rows: 8192 };
pub(crate) const ARC_ROWS: usize = ARC_FEATURES * GROUP_SIZE;
pub(crate) const READING_ROWS: usize = 4 * GROUP_SIZE;
const ARC_FEATURES: usize = 6;

/// The groups of a word's features. The models depend on their numbers.
enum Group {
    Kind,
    /// The same, but with more strength for the unlikely readings.
    PossibleKind,
    UposAndClitic,
    Detail,
    Class,
    Passivity,
    GenderAndPerson,
    Punctuation,
    Scheme,
    AgreeingNouns,
    AgreeingOthers,
}

/// The uses of a hash.
enum Salt {
    Lemma,
    Ending,
}

/// A word's possible head.
pub(crate) struct Arc {
    /// None for the arc that makes the word the root.
    head: Option<u16>,
    /// Rows of the arcs' weights.
    pub rows: [u16; ARC_FEATURES],
}

impl Arc {
    pub(crate) fn to_root() -> Arc {
        Arc::new(None, [GROUP_SIZE - 1; ARC_FEATURES])
    }

    pub(crate) fn new(head: Option<usize>, values: [usize; ARC_FEATURES]) -> Arc {
        let rows = std::array::from_fn(|group| (group * GROUP_SIZE + values[group]) as u16);
        Arc { head: head.map(|head| head as u16), rows }
    }

    #[inline(always)]
    pub fn head(&self) -> Option<usize> {
        self.head.map(usize::from)
    }
}

/// Counts of what lies between a word and a possible head.
#[derive(Default)]
pub(crate) struct Obstacles {
    pub commas: usize,
    pub colons: usize,
    pub line_ends: usize,
    pub coordinators: usize,
    pub subordinators: usize,
    pub finite_verbs: usize,
    pub nouns: usize,
    /// Those of the nouns that agree with the word.
    pub agreeing_nouns: usize,
}

/// On each side of a word, the greatest probability that it agrees with a noun, and with another word.
#[derive(Default)]
pub(crate) struct Partners {
    nouns: [f32; 2],
    others: [f32; 2],
}

impl Partners {
    pub fn note(&mut self, side: Side, is_noun: bool, probability: f32) {
        let greatest = if is_noun { &mut self.nouns } else { &mut self.others };
        greatest[side as usize] = greatest[side as usize].max(probability);
    }

    pub fn rows(&self) -> [u32; 2] {
        [(Group::AgreeingNouns, self.nouns), (Group::AgreeingOthers, self.others)].map(
            |(group, [before, after])| row(group, chance_bucket(before) * 6 + chance_bucket(after)),
        )
    }
}

impl Obstacles {
    /// The value of each of an arc's features.
    pub fn values(&self, step: ReachedWord, agreement: &Agreement) -> [usize; ARC_FEATURES] {
        let side = step.side as usize;
        let openers = self.coordinators.min(2) * 3 + self.subordinators.min(2);
        let pauses = self.commas.min(3) * 2 + self.colons.min(1);
        [
            side * 16 + distance_bucket(step.distance),
            side * 24 + pauses * 3 + self.line_ends.min(2),
            side * 27 + openers * 3 + self.finite_verbs.min(2),
            side * 12 + self.agreeing_nouns.min(2) * 4 + self.nouns.min(3),
            chance_bucket(agreement.full) * 6 + chance_bucket(agreement.same_case),
            side * 6 + chance_bucket(agreement.otherwise),
        ]
    }
}

/// A distance, more coarsely the greater it is.
fn distance_bucket(distance: usize) -> usize {
    if distance <= 4 { distance } else { (distance * distance).ilog2() as usize + 1 }
}

fn chance_bucket(probability: f32) -> usize {
    [0.0, 0.08, 0.3, 0.6, 0.9].map(|bound| usize::from(probability > bound)).iter().sum()
}

fn row(group: Group, value: usize) -> u32 {
    WORD_LAYOUT.row(group as usize, value)
}

pub(crate) fn reading_features(likely: &LikelyReading) -> [Feature; 8] {
    let LikelyReading { reading, probability, .. } = *likely;
    let lemma = reading.lemma_hash.unwrap_or_default();
    let mut features = [
        row(Group::PossibleKind, reading.kind.into()),
        row(Group::Kind, reading.kind.into()),
        row(Group::UposAndClitic, (reading.clitic as usize).min(2) * 18 + reading.upos_code()),
        row(Group::Detail, reading.detail_code()),
        row(Group::Class, reading.class_code()),
        row(Group::Passivity, reading.clitic as usize * 10 + usize::from(reading.passivity.min(9))),
        row(Group::GenderAndPerson, reading.morph.gender_and_person_code()),
        WORD_LAYOUT.word_row(Salt::Lemma as u32, lemma),
    ]
    .map(|row| Feature { row, strength: probability });
    features[0].strength = probability.sqrt();
    features
}

/// What holds of a word whatever its reading.
pub(crate) fn place_rows(words: &[Written], at: usize, scheme: usize) -> [u32; 3] {
    let word = &words[at];
    let before = at.checked_sub(1).map(|before| &words[before]);
    let pause_before = before.map_or(Pause::Stop, |before| before.pause_after);
    let starts_line = before.is_some_and(|before| before.ends_line);
    let pauses = pause_before as usize * 4 + word.pause_after as usize;
    let line = usize::from(starts_line) * 2 + usize::from(word.ends_line);
    [
        row(Group::Punctuation, pauses * 4 + line),
        row(Group::Scheme, scheme * 2 + usize::from(word.place_in_verse.is_some())),
        WORD_LAYOUT.word_row(Salt::Ending as u32, word.entry.ending_hash),
    ]
}

/// The rows of the weights that score a reading.
#[inline(always)]
pub(crate) fn reading_rows(likely: &LikelyReading) -> [usize; 4] {
    let reading = likely.reading;
    [
        reading.kind.into(),
        GROUP_SIZE + reading.upos_code(),
        2 * GROUP_SIZE + reading.detail_code().min(GROUP_SIZE - 1),
        3 * GROUP_SIZE + reading.case_code() * 6 + chance_bucket(likely.probability),
    ]
}
