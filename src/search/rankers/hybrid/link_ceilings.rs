//! The most that the links and the phrase of one target can be worth with each source.
//!
//! It goes through the uses of each linked lemma, so it makes no list of links and pairs nothing
//! off. Every link is counted as if it were paired, in the place where it would earn most, and
//! every two linked words that stand near each other in the source as if they made the phrase.

use super::alike::MAX_TIED;
use super::candidates::Candidate;
use super::links::{Link, MAX_GAP};
use super::sides::Hybrid;
use super::sink::WeightedSum;
use super::target::HybridTarget;
use super::token::Token;
use super::vocabulary::Use;
use crate::algebra::greater;
use crate::features::kernel::prefetch;
use crate::search::rankers::rows::{Rows, RowsBuilder};
use crate::search::rankers::terms::{PerTerm, Term};

/// Stands for several of the target's words.
const ANY_WORD: i32 = -1;

/// For one passage that the sources hold.
#[derive(Clone, Copy)]
struct Ceiling {
    /// What its links would earn if none were the first.
    later_links: f32,
    /// The most that one of them would gain by being the first. It is far below zero if it has none.
    first_link: f32,
    phrase: f32,
}

/// One of the sources' words that has links.
#[derive(Clone, Copy, Default)]
struct LinkedWord {
    source: Use,
    /// That of the best; zero if its links turn out not to hold.
    value: f32,
    /// The position among the target's nearby words, or [`ANY_WORD`].
    target: i32,
}

pub(super) struct LinkCeilings {
    passages: Vec<Ceiling>,
    /// In the order of the sources' words.
    words: Vec<LinkedWord>,
}

impl LinkCeilings {
    pub fn new(target: &HybridTarget) -> LinkCeilings {
        let Hybrid { sources, vocabulary, .. } = target.hybrid;
        let mut linked = RowsBuilder::new(sources.tokens.len());
        for candidate in target.links.candidates() {
            let reads_tokens =
                candidate.lemmas.is_same_lemma() && target.is_own_word(candidate.word);
            for used in vocabulary.uses_of(candidate.source_lemma) {
                linked.add(used.word as usize);
                if reads_tokens {
                    prefetch(&sources.tokens[used.word as usize].label);
                }
            }
        }
        let rows = linked.finish();
        let none = Ceiling { later_links: 0.0, first_link: f32::MIN, phrase: 0.0 };
        let mut ceilings = LinkCeilings {
            passages: vec![none; sources.passage_count()],
            words: vec![LinkedWord::default(); rows.len()],
        };
        for candidate in target.links.candidates() {
            ceilings.add_links(target, candidate, &rows);
        }
        ceilings.add_phrases(target);
        ceilings
    }

    /// Before any damping.
    #[inline(always)]
    pub fn of(&self, passage: usize) -> f32 {
        let Ceiling { later_links, first_link, phrase } = self.passages[passage];
        greater(later_links + first_link + phrase, 0.0)
    }

    fn add_links(&mut self, target: &HybridTarget, candidate: &Candidate, rows: &Rows) {
        let HybridTarget { hybrid, links, weights, .. } = target;
        let position = links.target_position(candidate);
        let is_in_line = target.words.contains(&position);
        let form = links.nearby_token(candidate.word).form;
        let [first_weight, later_weight] = link_weights(weights);
        let value = greatest_value(target, candidate);
        for used in hybrid.vocabulary.uses_of(candidate.source_lemma) {
            let linked = &mut self.words[rows.row_of(used.word as usize)];
            linked.source = *used;
            if candidate.needs_same_form && hybrid.sources.tokens[used.word as usize].form != form {
                continue;
            }
            linked.target = if linked.value == 0.0 { candidate.word as i32 } else { ANY_WORD };
            linked.value = greater(linked.value, value);
            if !is_in_line {
                continue;
            }
            let mut around = WeightedSum::new(weights);
            if candidate.lemmas.is_same_lemma() {
                target.add_terms_around(&Link::bare(position, used.word, value), 1.0, &mut around);
            }
            let gain = (first_weight - later_weight) * value + around.total;
            let ceiling = &mut self.passages[used.passage as usize];
            ceiling.later_links += later_weight * value;
            ceiling.first_link = greater(ceiling.first_link, gain);
        }
    }

    fn add_phrases(&mut self, target: &HybridTarget) {
        for (at, first) in self.words.iter().enumerate() {
            for second in &self.words[at + 1..] {
                if second.source.word - first.source.word > MAX_GAP as u32 {
                    break;
                }
                let value = phrase_value(target, first, second);
                for word in [first, second] {
                    let phrase = &mut self.passages[word.source.passage as usize].phrase;
                    *phrase = greater(*phrase, value);
                }
            }
        }
    }
}

#[inline(always)]
fn phrase_value(target: &HybridTarget, first: &LinkedWord, second: &LinkedWord) -> f32 {
    let weights = target.weights;
    let is_unknown = (first.target == ANY_WORD) | (second.target == ANY_WORD);
    let source_gap = (second.source.word - first.source.word) as i32;
    let target_gap = second.target - first.target;
    let is_phrase = is_unknown | ((target_gap != 0) & (target_gap.abs() <= MAX_GAP as i32));
    let least_gap = if is_unknown { 1 } else { target_gap.abs() };
    let closeness = 2.0 / (source_gap + least_gap) as f32;
    let leaves_lines = (first.source.passage != second.source.passage)
        | is_unknown
        | !target.is_own_word(first.target.max(0) as u32)
        | !target.is_own_word(second.target.max(0) as u32);
    let weaker_weight = weights[Term::WeakerLink]
        + weights[Term::WeakerLinkIfClose] * closeness
        + greater(weights[Term::RunsOn], weights[Term::RunsBack]) * f32::from(leaves_lines);
    let weaker = if first.value < second.value { first.value } else { second.value };
    let agrees =
        (first.source.agreement != 0) & (first.source.agreement == second.source.agreement);
    let has_noun = first.source.is_other_noun | second.source.is_other_noun;
    let value = weaker * weaker_weight
        + weights[Term::Close] * closeness
        + weights[Term::SameGap] * f32::from(is_unknown | (target_gap == source_gap))
        + weights[Term::BothLemmas]
        + weights[Term::BothAgree] * f32::from(agrees)
        + (weights[Term::BothGoverned] + weights[Term::BothGenitive]) * f32::from(has_noun)
        + weights[Term::SplitByClause] * f32::from(first.source.clause != second.source.clause)
        + greater(weights[Term::SplitByClause], 0.0);
    value * f32::from(is_phrase)
}

/// The value of a candidate's link with a word that is used just as the target's is.
fn greatest_value(target: &HybridTarget, candidate: &Candidate) -> f32 {
    let token = target.links.nearby_token(candidate.word);
    let mut lemmas = target.hybrid.vocabulary.lemmas_of_form(token.form);
    let may_be_spelt_alike = lemmas.any(|lemma| lemma == candidate.source_lemma);
    let twin = Token { form: token.form ^ u32::from(!may_be_spelt_alike), ..*token };
    let mut value = candidate.value;
    candidate
        .lemmas
        .usage_terms(token, &twin, |term, amount| value += target.weights[term] * amount);
    value
}

/// The most by which the value of the first link is multiplied, without the words around it, and
/// that of any other.
fn link_weights(weights: &PerTerm) -> [f32; 2] {
    let alike =
        weights[Term::LinkInPlace] + weights[Term::LinkInRole] + weights[Term::LinkInAction];
    let tie = weights[Term::BothTied] + weights[Term::TiedAlike];
    let second = weights[Term::SecondLink] + tie;
    let further = weights[Term::FurtherLink] + tie * (MAX_TIED - 1) as f32;
    [weights[Term::FirstLink] + alike, second.max(further) + alike]
}
