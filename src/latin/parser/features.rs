//! What the parser sees: facts about each word, and about each arc from a word to a possible head.
//!
//! No reading is chosen yet, so a word has the features of all its likely readings, each as strongly
//! as the tagger believes in it, and two words agree with some probability. Heads are sought by
//! walking outwards from the word, counting what is passed on the way.

use std::ops::Range;

use super::network::MOST_WEIGHED;
use crate::latin::decision::Feature;
use crate::latin::features::{GROUP_SIZE, Layout};
use crate::latin::morph::Upos;
use crate::latin::sentence::{Pause, Side, Step, Written};
use crate::latin::tagged::{LikelyReading, TaggedSentence};

pub(in crate::latin) const WORD_LAYOUT: Layout = Layout { groups: 12, word_rows: 8192 };
pub(in crate::latin) const ARC_ROWS: usize = ARC_FEATURES * GROUP_SIZE;
pub(in crate::latin) const READING_ROWS: usize = 4 * GROUP_SIZE;
const ARC_FEATURES: usize = 6;

/// The tree may choose a reading to which the tagger gives this much.
const WEIGHED: f32 = 0.005;
/// A reading counts in the features from this probability.
const SEEN: f32 = 0.02;
/// How far away a head may be, if it is a verb, a word with a case, or any other.
const VERB_REACH: usize = 60;
const NOUN_REACH: usize = 16;
const OTHER_REACH: usize = 3;
/// Beyond the reach of nouns, only a finite verb looks past more finite verbs than this.
const MOST_VERBS_PASSED: usize = 3;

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
}

/// The uses of a hash.
enum Salt {
    Lemma,
    Ending,
}

/// A word's possible head.
pub(in crate::latin) struct Arc {
    /// None for the arc that makes the word the root.
    head: Option<u16>,
    /// Rows of the arcs' weights.
    pub rows: [u16; ARC_FEATURES],
}

impl Arc {
    fn new(head: Option<usize>, values: [usize; ARC_FEATURES]) -> Arc {
        let rows = std::array::from_fn(|group| (group * GROUP_SIZE + values[group]) as u16);
        Arc { head: head.map(|head| head as u16), rows }
    }

    #[inline(always)]
    pub fn head(&self) -> Option<usize> {
        self.head.map(usize::from)
    }
}

/// Where one word's items lie in each list of a [`Description`], and what it probably is.
struct Word {
    readings: Range<usize>,
    /// Those of them that count in features.
    seen: Range<usize>,
    features: Range<usize>,
    arcs: Range<usize>,
    reach_as_head: usize,
    is_finite: bool,
    is_substantive: bool,
    is_coordinator: bool,
    is_subordinator: bool,
}

/// A sentence as the network takes it.
#[derive(Default)]
pub(in crate::latin) struct Description<'a> {
    words: Vec<Word>,
    readings: Vec<LikelyReading<'a>>,
    pub features: Vec<Feature>,
    pub arcs: Vec<Arc>,
}

/// Counts of what lies between a word and a possible head.
#[derive(Default)]
struct Obstacles {
    commas: usize,
    colons: usize,
    line_ends: usize,
    coordinators: usize,
    subordinators: usize,
    finite_verbs: usize,
    nouns: usize,
    /// Those of the nouns that agree with the word.
    agreeing_nouns: usize,
}

/// The probabilities that two words' inflections suit each other.
#[derive(Default)]
struct Agreement {
    full: f32,
    same_case: f32,
    /// As a subject and its verb; or in number and gender; or as two verbs in one person and mood.
    otherwise: f32,
}

impl<'a> Description<'a> {
    /// Describes a sentence anew, to be parsed by the conventions of a treebank's `scheme`.
    pub fn set(&mut self, sentence: &TaggedSentence<'a>, scheme: usize) {
        self.words.clear();
        self.readings.clear();
        self.features.clear();
        self.arcs.clear();
        for at in 0..sentence.words.len() {
            self.add_word(sentence, at, scheme);
        }
        for at in 0..sentence.words.len() {
            self.add_arcs(sentence.words, at);
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.words.len()
    }

    /// The readings that the tree chooses among, the likeliest first.
    #[inline(always)]
    pub fn readings_of(&self, at: usize) -> &[LikelyReading<'a>] {
        &self.readings[self.words[at].readings.clone()]
    }

    #[inline(always)]
    pub fn features_of(&self, at: usize) -> &[Feature] {
        &self.features[self.words[at].features.clone()]
    }

    /// Positions in `arcs`. The first makes the word the root, and both neighbours are among the rest.
    #[inline(always)]
    pub fn arcs_of(&self, at: usize) -> Range<usize> {
        self.words[at].arcs.clone()
    }

    fn add_word(&mut self, sentence: &TaggedSentence<'a>, at: usize, scheme: usize) {
        let readings = self.add_readings(sentence, at);
        let likely = &self.readings[readings.clone()];
        let seen = &likely[..likely.partition_point(|it| it.probability >= SEEN)];
        let first_feature = self.features.len();
        self.features.extend(seen.iter().flat_map(reading_features));
        self.features.extend(place_rows(sentence.words, at, scheme).map(Feature::certain));
        let best = likely[0].reading;
        let reach_as_head = if seen.iter().any(|it| it.reading.is_verb()) {
            VERB_REACH
        } else if seen.iter().any(|it| it.reading.has_case() || it.reading.morph.is_content()) {
            NOUN_REACH
        } else {
            OTHER_REACH
        };
        let is_subordinator = best.is_relative() || best.morph.upos() == Some(Upos::Sconj);
        self.words.push(Word {
            seen: readings.start..readings.start + seen.len(),
            readings,
            features: first_feature..self.features.len(),
            arcs: 0..0,
            reach_as_head,
            is_finite: best.is_finite(),
            is_substantive: best.is_substantive(),
            is_coordinator: best.is_opener() && !is_subordinator,
            is_subordinator,
        });
    }

    fn add_readings(&mut self, sentence: &TaggedSentence<'a>, at: usize) -> Range<usize> {
        let start = self.readings.len();
        let readings = sentence.words[at].entry.readings.iter().zip(&sentence.probabilities[at]);
        for (index, (reading, &probability)) in readings.enumerate() {
            self.readings.push(LikelyReading { index, reading, probability });
        }
        self.readings[start..].sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let weighed = self.readings[start..].partition_point(|it| it.probability >= WEIGHED);
        self.readings.truncate(start + weighed.clamp(1, MOST_WEIGHED));
        start..self.readings.len()
    }

    fn add_arcs(&mut self, written: &[Written], at: usize) {
        let start = self.arcs.len();
        self.arcs.push(Arc::new(None, [GROUP_SIZE - 1; ARC_FEATURES]));
        for side in Side::BOTH {
            let mut passed = Obstacles::default();
            for step in side.walk(at, written.len(), VERB_REACH) {
                let before_gap = &written[step.gap()];
                let after_gap = &self.words[step.gap() + 1];
                passed.commas += usize::from(before_gap.pause_after == Pause::Comma);
                passed.colons += usize::from(before_gap.pause_after > Pause::Comma);
                passed.line_ends += usize::from(before_gap.ends_line);
                passed.coordinators += usize::from(after_gap.is_coordinator);
                passed.subordinators += usize::from(after_gap.is_subordinator);
                let other = &self.words[step.position];
                let mut agrees = false;
                if step.distance <= other.reach_as_head {
                    let agreement = self.agreement(at, step.position);
                    agrees = agreement.full > 0.5;
                    self.arcs.push(Arc::new(Some(step.position), passed.values(step, &agreement)));
                }
                passed.finite_verbs += usize::from(other.is_finite);
                passed.nouns += usize::from(other.is_substantive);
                passed.agreeing_nouns += usize::from(other.is_substantive && agrees);
                if step.distance >= NOUN_REACH
                    && passed.finite_verbs > MOST_VERBS_PASSED
                    && !self.words[at].is_finite
                {
                    break;
                }
            }
        }
        self.words[at].arcs = start..self.arcs.len();
    }

    fn agreement(&self, at: usize, head: usize) -> Agreement {
        let mut agreement = Agreement::default();
        for own in &self.readings[self.words[at].seen.clone()] {
            for other in &self.readings[self.words[head].seen.clone()] {
                let both = own.probability * other.probability;
                let (word, head) = (own.reading, other.reading);
                let is_alike = if word.has_case() && head.has_case() {
                    agreement.full += if word.agrees(head) { both } else { 0.0 };
                    let same_case = word.morph.case() == head.morph.case();
                    agreement.same_case += if same_case { both } else { 0.0 };
                    word.agrees_but_for_case(head)
                } else if word.is_finite() {
                    word.morph.number() == head.morph.number()
                        && word.morph.person() == head.morph.person()
                        && word.morph.mood() == head.morph.mood()
                } else {
                    word.may_be_subject_of(head)
                };
                agreement.otherwise += if is_alike { both } else { 0.0 };
            }
        }
        agreement
    }
}

impl Obstacles {
    /// The value of each of an arc's features.
    fn values(&self, step: Step, agreement: &Agreement) -> [usize; ARC_FEATURES] {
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
    [0.0, 0.08, 0.3, 0.6, 0.9].iter().filter(|&&bound| probability > bound).count()
}

fn row(group: Group, value: usize) -> u32 {
    WORD_LAYOUT.row(group as usize, value)
}

fn reading_features(likely: &LikelyReading) -> [Feature; 8] {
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
fn place_rows(words: &[Written], at: usize, scheme: usize) -> [u32; 3] {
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
pub(in crate::latin) fn reading_rows(likely: &LikelyReading) -> [usize; 4] {
    let reading = likely.reading;
    [
        reading.kind.into(),
        GROUP_SIZE + reading.upos_code(),
        2 * GROUP_SIZE + reading.detail_code().min(GROUP_SIZE - 1),
        3 * GROUP_SIZE + reading.case_code() * 6 + chance_bucket(likely.probability),
    ]
}
