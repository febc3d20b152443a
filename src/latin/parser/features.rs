//! What the parser sees: facts about each word, and about each arc from a word to a possible head.
//!
//! No reading is chosen yet, so a word has the features of all its likely readings, each as strongly
//! as the tagger believes in it, and two words agree with some probability. Heads are sought by
//! walking outwards from the word, counting what is passed on the way.

use std::ops::Range;

use super::agreement::{Agreement, Inflection, case_bit};
use super::network::MOST_WEIGHED;
use crate::latin::decision::Feature;
use crate::latin::features::{GROUP_SIZE, Layout};
use crate::latin::morph::{Case, Upos};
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
/// So near, any word may be the head.
const CLOSE: usize = 3;
/// How far an adjective and its noun mostly are from each other.
const PARTNER_REACH: usize = 7;
/// How far away a head may be, if it is a verb or has a case.
const VERB_REACH: usize = 60;
const NOUN_REACH: usize = 9;
/// Beyond its partners, only a word that may head a clause looks past a colon, or past more
/// finite verbs than this.
const MOST_VERBS_PASSED: usize = 1;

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
    /// Those of the first few readings, which count in features.
    inflections: Range<usize>,
    features: Range<usize>,
    arcs: Range<usize>,
    /// A bit for each case that it may have.
    cases: u8,
    may_be_verb: bool,
    is_preposition: bool,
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
    inflections: Vec<Inflection>,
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

/// On each side of a word, the greatest probability that it agrees with a noun, and with another word.
#[derive(Default)]
struct Partners {
    nouns: [f32; 2],
    others: [f32; 2],
}

impl Partners {
    fn note(&mut self, side: Side, is_noun: bool, probability: f32) {
        let greatest = if is_noun { &mut self.nouns } else { &mut self.others };
        greatest[side as usize] = greatest[side as usize].max(probability);
    }
}

impl<'a> Description<'a> {
    /// Describes a sentence anew, to be parsed by the conventions of a treebank's `scheme`.
    pub fn set(&mut self, sentence: &TaggedSentence<'a>, scheme: usize) {
        self.words.clear();
        self.readings.clear();
        self.inflections.clear();
        self.features.clear();
        self.arcs.clear();
        for at in 0..sentence.words.len() {
            self.add_word(sentence, at);
        }
        for at in 0..sentence.words.len() {
            let partners = self.add_arcs(sentence.words, at);
            self.add_features(sentence.words, at, scheme, &partners);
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

    fn add_word(&mut self, sentence: &TaggedSentence<'a>, at: usize) {
        let readings = self.add_readings(sentence, at);
        let likely = &self.readings[readings.clone()];
        let seen = &likely[..likely.partition_point(|it| it.probability >= SEEN)];
        let best = likely[0].reading;
        let first_inflection = self.inflections.len();
        self.inflections.extend(seen.iter().map(Inflection::of));
        let cases = self.inflections[first_inflection..].iter().fold(0, |all, it| all | it.case);
        let is_subordinator = best.is_relative() || best.morph.upos() == Some(Upos::Sconj);
        self.words.push(Word {
            inflections: first_inflection..self.inflections.len(),
            readings,
            features: 0..0,
            arcs: 0..0,
            cases,
            may_be_verb: seen.iter().any(|it| it.reading.is_verb()),
            is_preposition: best.is_preposition(),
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

    fn add_features(&mut self, written: &[Written], at: usize, scheme: usize, partners: &Partners) {
        let start = self.features.len();
        let seen =
            &self.readings[self.words[at].readings.start..][..self.words[at].inflections.len()];
        self.features.extend(seen.iter().flat_map(reading_features));
        self.features.extend(place_rows(written, at, scheme).map(Feature::certain));
        for (group, [before, after]) in
            [(Group::AgreeingNouns, partners.nouns), (Group::AgreeingOthers, partners.others)]
        {
            let value = chance_bucket(before) * 6 + chance_bucket(after);
            self.features.push(Feature::certain(row(group, value)));
        }
        self.words[at].features = start..self.features.len();
    }

    fn add_arcs(&mut self, written: &[Written], at: usize) -> Partners {
        let start = self.arcs.len();
        let mut partners = Partners::default();
        self.arcs.push(Arc::new(None, [GROUP_SIZE - 1; ARC_FEATURES]));
        for side in Side::BOTH {
            let mut passed = Obstacles::default();
            for step in side.walk(at, written.len(), VERB_REACH) {
                passed.cross(&written[step.gap()], &self.words[step.gap() + 1]);
                let is_beyond = passed.colons > 0 || passed.finite_verbs > MOST_VERBS_PASSED;
                if is_beyond && step.distance > PARTNER_REACH && !self.words[at].may_head_clause() {
                    break;
                }
                let other = &self.words[step.position];
                if self.words[at].may_depend_on(other, step.distance) {
                    let agreement = self.agreement(at, step.position);
                    self.arcs.push(Arc::new(Some(step.position), passed.values(step, &agreement)));
                    if step.distance <= PARTNER_REACH && passed.colons == 0 {
                        partners.note(side, other.is_substantive, agreement.full);
                    }
                    passed.agreeing_nouns +=
                        usize::from(other.is_substantive && agreement.full > 0.5);
                }
                passed.finite_verbs += usize::from(other.is_finite);
                passed.nouns += usize::from(other.is_substantive);
            }
        }
        self.words[at].arcs = start..self.arcs.len();
        partners
    }

    fn agreement(&self, at: usize, head: usize) -> Agreement {
        let head_inflections = self.inflections_of(head);
        let mut agreement = Agreement::between(self.inflections_of(at), head_inflections);
        // The word after a preposition is its noun, or as a rule agrees with it.
        let next = at + 1;
        if self.words[at].is_preposition && next < self.len() && next != head {
            agreement.full = Agreement::between(self.inflections_of(next), head_inflections).full;
        }
        agreement
    }

    fn inflections_of(&self, at: usize) -> &[Inflection] {
        &self.inflections[self.words[at].inflections.clone()]
    }
}

impl Word {
    /// As a verb does, or the predicate of "to be".
    fn may_head_clause(&self) -> bool {
        self.may_be_verb || self.cases & case_bit(Case::Nom) != 0
    }

    /// Whether an arc is worth scoring. Most of the parser's time goes in step with their number.
    fn may_depend_on(&self, head: &Word, distance: usize) -> bool {
        if distance <= CLOSE {
            return true;
        }
        if self.is_preposition {
            return head.cases != 0 && distance <= PARTNER_REACH;
        }
        let takes_any_noun = self.may_be_verb || self.cases & case_bit(Case::Gen) != 0;
        let suits = head.may_head_clause() || takes_any_noun || self.cases & head.cases != 0;
        head.may_be_verb || head.cases != 0 && suits && distance <= NOUN_REACH
    }
}

impl Obstacles {
    /// Counts what stands in the gap between two words.
    fn cross(&mut self, before: &Written, after: &Word) {
        self.commas += usize::from(before.pause_after == Pause::Comma);
        self.colons += usize::from(before.pause_after > Pause::Comma);
        self.line_ends += usize::from(before.ends_line);
        self.coordinators += usize::from(after.is_coordinator);
        self.subordinators += usize::from(after.is_subordinator);
    }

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
    [0.0, 0.08, 0.3, 0.6, 0.9].map(|bound| usize::from(probability > bound)).iter().sum()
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
