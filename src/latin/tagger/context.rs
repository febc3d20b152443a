//! What the tagger sees when it weighs a word's readings.
//!
//! The context is the word's own place, and each likely reading of its neighbours, as strong as it
//! is probable. A neighbour is placed by its *zone*: on which side it stands, how near, and behind
//! what barrier. Each candidate reading then brings its own properties, and the ways in which it
//! *matches* a neighbour. The best evidence is agreement with a word that has no other partner: an
//! adjective needs some noun, so if only one word could be that noun, it very likely is.

use super::network::Decision;
use super::sentence::{Pause, ReachedWord, Side, Written};
use super::tagged::{LikelyReading, PerReading, TaggedSentence};
use crate::latin::features::{Layout, log_bucket};
use crate::latin::morph::Mood;
use crate::latin::reading::{Clitic, Reading};

/// How many words are seen on each side.
const REACH: usize = 9;
/// How many are seen once a pause has been crossed.
const REACH_PAST_PAUSE: usize = 5;

/// Two sides, by four degrees of nearness, by three barriers. Each has a group of features.
const ZONES: usize = 2 * 4 * 3;
const FIRST_ZONE_GROUP: usize = 20;
/// Values in a zone's group, after those of the kinds.
const SUBJUNCTIVE_IN_ZONE: usize = 61;
const AND_IN_ZONE: usize = 62;
/// Each [`Match`] has a group too, whose values are the zones.
const FIRST_MATCH_GROUP: usize = FIRST_ZONE_GROUP + ZONES;
const MATCHES: usize = Match::SameTense as usize + 1;

pub(crate) const LAYOUT: Layout = Layout { groups: FIRST_MATCH_GROUP + MATCHES, word_rows: 8192 };

// The models depend on the numbers of these four enums.

/// The groups of features that come before the zones.
enum Group {
    NearVerb,
    NearNounClass,
    Pauses,
    PlaceInSentence,
    SyllablesBefore,
    SyllablesAfter,
    Kind,
    Upos,
    Class,
    Detail,
    Prior,
    Passivity,
    OutputKind,
    OutputUpos,
    OutputDetail,
    OutputCase,
}

/// The uses of a word's hash.
enum Salt {
    OwnForm = 0,
    /// And the next, for the other side.
    AdjacentForm = 2,
    NearVerb = 4,
    Lemma = 5,
    OutputLemma = 6,
    /// And those after it, for each thing that the metre may show.
    Ending = 8,
}

/// The ways in which a reading can fit a neighbour's.
enum Match {
    AgreesWithModifier,
    AgreesWithNoun,
    OnlyPartnerOfModifier,
    OnlyPartnerOfNoun,
    SameCase,
    SubjectAndVerb,
    /// Two verbs in one person and number, or a relative pronoun and the noun that it stands for.
    SameReferent,
    SameTense,
}

/// The strongest break between two words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Barrier {
    None,
    Conjunction,
    Pause,
}

fn row(group: Group, value: usize) -> u32 {
    LAYOUT.row(group as usize, value)
}

/// A neighbour's reading, seen from the word being decided.
struct Neighbour<'a> {
    reading: &'a Reading,
    probability: f32,
    zone: usize,
    /// Near 1 if no word but the one being decided could pair with it.
    need_of_partner: f32,
}

/// Describes the words of one sentence during one pass.
pub(crate) struct TaggerFeatures<'a> {
    /// For each reading of each word, how much agreement it found when the pass began.
    agreement: Vec<PerReading>,
    /// Those of the word being decided.
    neighbours: Vec<Neighbour<'a>>,
}

impl<'a> TaggerFeatures<'a> {
    pub fn for_pass(sentence: &TaggedSentence<'a>) -> TaggerFeatures<'a> {
        let agreement = total_agreement(sentence);
        TaggerFeatures { agreement, neighbours: Vec::with_capacity(4 * REACH) }
    }

    /// Sets `decision` to the choice among the readings of the word `at`.
    pub fn describe(&mut self, sentence: &TaggedSentence<'a>, at: usize, decision: &mut Decision) {
        decision.clear();
        describe_place(sentence, at, decision);
        self.neighbours.clear();
        for side in Side::BOTH {
            self.describe_side(sentence, at, side, decision);
        }
        let word = &sentence.words[at];
        for (index, reading) in word.entry.readings.iter().enumerate() {
            self.add_candidate(reading, word, word.misfit(index), decision);
        }
    }

    /// Adds the neighbours on one side to the context, and notes them for the candidates.
    fn describe_side(
        &mut self,
        sentence: &TaggedSentence<'a>,
        at: usize,
        side: Side,
        decision: &mut Decision,
    ) {
        /// Verbs are described until their probabilities add up to this.
        const ENOUGH_VERBS: f32 = 1.5;
        let mut barrier = Barrier::None;
        let mut in_other_line = false;
        let mut verbs_seen = 0.0;
        for step in side.walk(at, sentence.words.len(), REACH) {
            barrier = barrier.max(barrier_after(sentence, step.gap()));
            if barrier == Barrier::Pause && step.distance > REACH_PAST_PAUSE {
                break;
            }
            in_other_line |= sentence.words[step.gap()].ends_line;
            let nearness = if in_other_line { 3 } else { step.distance.min(3) - 1 };
            let zone = (side as usize * 4 + nearness) * 3 + barrier as usize;
            if step.distance == 1 {
                let salt = Salt::AdjacentForm as u32 + side as u32;
                let form_hash = sentence.words[step.position].entry.form_hash;
                decision.add_context([LAYOUT.word_row(salt, form_hash)]);
            }
            for likely in sentence.likely_readings(step.position) {
                let LikelyReading { reading, probability, .. } = likely;
                let need_of_partner = self.need_of_partner(sentence, at, step, likely);
                self.neighbours.push(Neighbour { reading, probability, zone, need_of_partner });
                describe_in_zone(likely, zone, decision);
                if reading.is_verb() && verbs_seen < ENOUGH_VERBS && barrier < Barrier::Pause {
                    describe_near_verb(likely, barrier, decision);
                    verbs_seen += probability;
                } else if step.distance <= 3 && barrier == Barrier::None && reading.is_substantive()
                {
                    let class = side as usize * 32 + reading.class_code();
                    decision.add_weighted_context(row(Group::NearNounClass, class), probability);
                }
            }
        }
    }

    /// Falls from 1 as a neighbour's reading finds agreement with words other than the one `at`.
    fn need_of_partner(
        &self,
        sentence: &TaggedSentence,
        at: usize,
        step: ReachedWord,
        neighbour: LikelyReading,
    ) -> f32 {
        if !neighbour.reading.has_case() {
            return 0.0;
        }
        let pairing =
            sentence.likely_readings(at).filter(|own| own.reading.pairs_with(neighbour.reading));
        let chance_of_pairing: f32 = pairing.map(|own| own.probability).sum();
        let from_this_word = agreement_weight(step.distance) * chance_of_pairing;
        let from_others =
            (self.agreement[step.position][neighbour.index] - from_this_word).max(0.0);
        let rivalry = 1.0 + 2.0 * from_others;
        1.0 / (rivalry * rivalry)
    }

    fn add_candidate(
        &self,
        reading: &Reading,
        word: &Written,
        misfit: f32,
        decision: &mut Decision,
    ) {
        let kind = reading.kind.into();
        let has_and = usize::from(reading.clitic == Clitic::And);
        let is_common = usize::from(reading.lemma_hash.is_some());
        let capital = if reading.is_name() { word.capital as usize } else { 0 };
        decision.add_inputs([
            row(Group::Kind, kind),
            row(Group::Upos, capital * 20 + reading.upos_code()),
            row(Group::Class, has_and * 32 + reading.class_code()),
            row(Group::Detail, reading.detail_code()),
            row(Group::Prior, is_common * 32 + log_bucket(1.0 / reading.prior, 2.0)),
        ]);
        if reading.is_verb() {
            decision.add_inputs([row(Group::Passivity, reading.passivity.into())]);
        }
        if let Some(lemma) = reading.lemma_hash {
            decision.add_inputs([LAYOUT.word_row(Salt::Lemma as u32, lemma)]);
        }
        for neighbour in &self.neighbours {
            neighbour.add_matches(reading, decision);
        }
        let outputs = [
            row(Group::OutputKind, kind),
            row(Group::OutputUpos, reading.upos_code()),
            row(Group::OutputDetail, reading.detail_code()),
            row(Group::OutputCase, reading.case_code()),
        ];
        let lemma = reading.function_word_hash();
        let lemma_row = lemma.map(|lemma| LAYOUT.word_row(Salt::OutputLemma as u32, lemma));
        decision
            .finish_candidate(outputs.into_iter().chain(lemma_row), reading.prior.ln() - misfit);
    }
}

impl Neighbour<'_> {
    /// Adds an input for each way in which a candidate `reading` fits this neighbour.
    fn add_matches(&self, reading: &Reading, decision: &mut Decision) {
        let other = self.reading;
        if reading.agrees(other) {
            let is_noun = other.is_substantive();
            let agrees = if is_noun { Match::AgreesWithNoun } else { Match::AgreesWithModifier };
            self.add_match(agrees, decision);
            if reading.pairs_with(other) && self.need_of_partner > 0.1 {
                let only =
                    if is_noun { Match::OnlyPartnerOfNoun } else { Match::OnlyPartnerOfModifier };
                let strength = self.probability * self.need_of_partner;
                decision.add_weighted_input(self.match_row(only), strength);
            }
        } else if reading.has_case() && reading.morph.case() == other.morph.case() {
            self.add_match(Match::SameCase, decision);
        } else if reading.may_be_subject_of(other) || other.may_be_subject_of(reading) {
            self.add_match(Match::SubjectAndVerb, decision);
        } else if reading.is_finite() && other.is_finite() {
            if reading.morph.person() == other.morph.person()
                && reading.morph.number() == other.morph.number()
            {
                self.add_match(Match::SameReferent, decision);
            }
            if reading.detail_code() == other.detail_code() {
                self.add_match(Match::SameTense, decision);
            }
        } else if reading.is_relative()
            && other.is_substantive()
            && reading.agrees_but_for_case(other)
        {
            self.add_match(Match::SameReferent, decision);
        }
    }

    fn add_match(&self, way: Match, decision: &mut Decision) {
        decision.add_weighted_input(self.match_row(way), self.probability);
    }

    fn match_row(&self, way: Match) -> u32 {
        LAYOUT.row(FIRST_MATCH_GROUP + way as usize, self.zone)
    }
}

/// Adds the word's form, the pauses around it, and its place in the sentence and the line.
fn describe_place(sentence: &TaggedSentence, at: usize, decision: &mut Decision) {
    let word = &sentence.words[at];
    let pause_before = if at == 0 { Pause::Stop } else { sentence.words[at - 1].pause_after };
    let pauses = pause_before as usize * 4 + word.pause_after as usize;
    let words_after = sentence.words.len() - 1 - at;
    decision.add_context([
        row(Group::Pauses, pauses * 2 + usize::from(word.place_in_verse.is_some())),
        row(Group::PlaceInSentence, at.min(7) * 8 + words_after.min(7)),
        LAYOUT.word_row(Salt::OwnForm as u32, word.entry.form_hash),
    ]);
    if let Some(place) = word.place_in_verse {
        let syllables = usize::from(word.entry.syllables.min(4));
        let salt = Salt::Ending as u32 + place.ending as u32;
        decision.add_context([
            row(
                Group::SyllablesBefore,
                usize::from(place.syllables_before).min(11) * 5 + syllables,
            ),
            row(Group::SyllablesAfter, usize::from(place.syllables_after).min(11) * 5 + syllables),
            LAYOUT.word_row(salt, word.entry.ending_hash),
        ]);
    }
}

fn describe_in_zone(neighbour: LikelyReading, zone: usize, decision: &mut Decision) {
    let LikelyReading { reading, probability, .. } = neighbour;
    let group = FIRST_ZONE_GROUP + zone;
    decision.add_weighted_context(LAYOUT.row(group, reading.kind.into()), probability);
    if reading.morph.mood() == Some(Mood::Sub) {
        decision.add_weighted_context(LAYOUT.row(group, SUBJUNCTIVE_IN_ZONE), probability);
    }
    if reading.clitic == Clitic::And {
        decision.add_weighted_context(LAYOUT.row(group, AND_IN_ZONE), probability);
    }
}

/// A verb tells which cases to expect around it.
fn describe_near_verb(verb: LikelyReading, barrier: Barrier, decision: &mut Decision) {
    let LikelyReading { reading, probability, .. } = verb;
    let setting = usize::from(reading.is_adjectival()) * 2 + barrier as usize;
    let value = setting * 16 + usize::from(reading.passivity);
    decision.add_weighted_context(row(Group::NearVerb, value), probability);
    if let Some(lemma) = reading.lemma_hash {
        // Behind a conjunction, it may well belong to another clause.
        let strength = if barrier == Barrier::None { probability } else { probability / 3.0 };
        decision.add_weighted_context(LAYOUT.word_row(Salt::NearVerb as u32, lemma), strength);
    }
}

/// What stands between the word `at` and the next.
fn barrier_after(sentence: &TaggedSentence, at: usize) -> Barrier {
    if sentence.words[at].has_pause() {
        Barrier::Pause
    } else if sentence.words[at + 1].entry.readings[0].is_opener() {
        Barrier::Conjunction
    } else {
        Barrier::None
    }
}

/// How much agreement counts between words so far apart.
fn agreement_weight(distance: usize) -> f32 {
    [0.0, 1.0, 0.8, 0.7, 0.6, 0.4, 0.25].get(distance).copied().unwrap_or(0.0)
}

/// For each reading of each word, the summed probabilities of the readings nearby that it could
/// pair with, each weighted by its distance.
fn total_agreement(sentence: &TaggedSentence) -> Vec<PerReading> {
    let length = sentence.words.len();
    let mut agreement = vec![PerReading::default(); length];
    // The readings with a case that have been passed, each with its word's position.
    let mut passed: Vec<(usize, LikelyReading)> = Vec::with_capacity(2 * length);
    for at in 0..length {
        let of_earlier_words = passed.len();
        for own in sentence.likely_readings(at).filter(|own| own.reading.has_case()) {
            for &(other_at, other) in passed[..of_earlier_words].iter().rev() {
                let weight = agreement_weight(at - other_at);
                if weight == 0.0 {
                    break;
                }
                if own.reading.pairs_with(other.reading) {
                    agreement[at][own.index] += weight * other.probability;
                    agreement[other_at][other.index] += weight * own.probability;
                }
            }
            passed.push((at, own));
        }
    }
    agreement
}
