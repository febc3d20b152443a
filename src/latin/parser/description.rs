//! A sentence as the network takes it: each word's likely readings, its features and its arcs.
//!
//! Heads are sought by walking outwards from the word, counting what is passed on the way. Words that
//! could hardly be the head get no arc.

use std::ops::Range;

use super::agreement::{Agreement, Inflection, case_bit};
use super::features::{Arc, Obstacles, Partners, place_rows, reading_features};

use crate::latin::morph::{Case, Upos};
use crate::latin::tagger::network::Feature;
use crate::latin::tagger::sentence::{Pause, Side, Written};
use crate::latin::tagger::tagged::{LikelyReading, TaggedSentence};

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
pub(crate) struct Description<'a> {
    words: Vec<Word>,
    readings: Vec<LikelyReading<'a>>,
    inflections: Vec<Inflection>,
    pub features: Vec<Feature>,
    pub arcs: Vec<Arc>,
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
        self.features.extend(partners.rows().map(Feature::certain));
        self.words[at].features = start..self.features.len();
    }

    fn add_arcs(&mut self, written: &[Written], at: usize) -> Partners {
        let start = self.arcs.len();
        let mut partners = Partners::default();
        self.arcs.push(Arc::to_root());
        for side in Side::BOTH {
            let mut passed = Obstacles::default();
            for step in side.walk(at, written.len(), VERB_REACH) {
                cross_gap(&mut passed, &written[step.gap()], &self.words[step.gap() + 1]);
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

/// Counts what stands in the gap between two words.
fn cross_gap(passed: &mut Obstacles, before: &Written, after: &Word) {
    passed.commas += usize::from(before.pause_after == Pause::Comma);
    passed.colons += usize::from(before.pause_after > Pause::Comma);
    passed.line_ends += usize::from(before.ends_line);
    passed.coordinators += usize::from(after.is_coordinator);
    passed.subordinators += usize::from(after.is_subordinator);
}

/// The parser weighs no more of a word's readings than this.
pub(crate) const MOST_WEIGHED: usize = 5;
