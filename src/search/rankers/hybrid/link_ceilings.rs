//! The most that the links and the phrase of one target can be worth with each source.
//!
//! It makes no list of links and pairs nothing off. First it goes through the uses of each linked
//! lemma, and notes for each such word of the sources the most that a link of it is worth. Then
//! every two of those words that stand near each other are taken as if they made the phrase, and
//! every two in one passage as if both were paired. Last, each passage's words are added up as if
//! all were paired, the best first. Most passages have a link or two, and for those this is within
//! a little of the truth.

use std::hint::select_unpredictable;

use super::candidates::Candidate;
use super::links::MAX_GAP;
use super::target::HybridTarget;
use super::token::Token;
use super::word_sketch::{NO_LEMMA, WordSketch};
use crate::algebra::{greater, lesser};
use crate::search::rankers::cache::prefetch_start;
use crate::search::rankers::rows::{Rows, RowsBuilder};
use crate::search::rankers::terms::{PerTerm, Term};

/// The lemmas' vectors are rounded, so a cosine may be a little above one.
const GREATEST_COSINE: f32 = 1.05;
/// A list is fetched into the cache so many before its turn.
const LOOK_AHEAD: usize = 4;

/// One of the sources' words that has links. Each amount is the most that it can be.
#[derive(Clone, Copy)]
struct LinkedWord<'a> {
    source: &'a WordSketch,
    /// The position of the other end among the target's nearby words, unless it `has_several`.
    target: u32,
    has_several: bool,
    has_same_lemma: bool,
    /// That of its best link; zero if its links turn out not to hold.
    value: f32,
    /// That of its best link with the target line itself.
    own_value: f32,
    /// What the words around it add if it has the first link.
    around: f32,
    /// What a phrase adds that is anchored on it.
    phrase: f32,
    /// What its ties with later words of its passage add.
    ties: f32,
}

struct LinkedWords<'a> {
    target: &'a HybridTarget<'a>,
    /// The target's nearby words.
    nearby: Vec<WordSketch>,
    /// In the order of the sources' words.
    words: Vec<LinkedWord<'a>>,
}

/// For each passage that the sources hold, before any damping.
#[inline(always)]
pub(super) fn link_ceilings(target: &HybridTarget) -> Vec<f32> {
    let hybrid = target.hybrid;
    let candidates = target.links.candidates();
    let lists: Vec<&[WordSketch]> =
        candidates.iter().map(|candidate| hybrid.sketches_of(candidate.source_lemma)).collect();
    let mut rows = RowsBuilder::new(hybrid.sources.tokens.len());
    for (at, &list) in lists.iter().enumerate() {
        if let Some(soon) = lists.get(at + LOOK_AHEAD) {
            prefetch_start(soon);
        }
        for source in list {
            rows.add(source.word as usize);
        }
    }
    let rows = rows.finish();
    let blank = LinkedWord {
        source: &WordSketch::default(),
        target: 0,
        has_several: false,
        has_same_lemma: false,
        value: 0.0,
        own_value: 0.0,
        around: 0.0,
        phrase: 0.0,
        ties: 0.0,
    };
    let mut linked =
        LinkedWords { target, nearby: nearby_sketches(target), words: vec![blank; rows.len()] };
    for (candidate, list) in candidates.iter().zip(lists) {
        linked.add_links(candidate, list, &rows);
    }
    linked.add_pairs();
    linked.totals()
}

fn nearby_sketches(target: &HybridTarget) -> Vec<WordSketch> {
    let targets = &target.hybrid.targets;
    let own_words = targets.line_words(target.line);
    let structures = target.hybrid.target_structures.words_from(target.target);
    let mut sketches = Vec::new();
    for word in targets.nearby_words(target.line) {
        let is_own = own_words.contains(&word);
        let head = if is_own { structures[word - own_words.start].head() } else { 0 };
        sketches.push(WordSketch::new(targets, word, head));
    }
    sketches
}

impl<'a> LinkedWords<'a> {
    #[inline(always)]
    fn add_links(&mut self, candidate: &Candidate, sources: &'a [WordSketch], rows: &Rows) {
        let HybridTarget { links, weights, .. } = self.target;
        let token = links.nearby_token(candidate.word);
        let own = &self.nearby[candidate.word as usize];
        let is_in_line = self.target.is_own_word(candidate.word);
        let is_same_lemma = candidate.lemmas.is_same_lemma();
        let least_value = value_in_other_form_and_role(candidate, token, weights);
        for source in sources {
            let linked = &mut self.words[rows.row_of(source.word as usize)];
            linked.source = source;
            let is_same_form = source.form == token.form as u16;
            if candidate.needs_same_form && !is_same_form {
                continue;
            }
            let value = least_value
                + weights[Term::Form] * f32::from(is_same_form)
                + weights[Term::SameRole] * f32::from(source.label == token.label);
            linked.target = candidate.word;
            linked.has_several = linked.value > 0.0;
            linked.has_same_lemma |= is_same_lemma;
            linked.value = greater(linked.value, value);
            if is_in_line {
                linked.own_value = greater(linked.own_value, value);
            }
            if is_in_line && is_same_lemma {
                let around = value * likeness_around(self.target, own, source);
                linked.around = greater(linked.around, around);
            }
        }
    }

    #[inline(always)]
    fn add_pairs(&mut self) {
        let weights = self.target.weights;
        let tie_weight = weights[Term::BothTied] + weights[Term::TiedAlike];
        let mut rest = self.words.as_mut_slice();
        while let [first, later @ ..] = rest {
            for second in later.iter_mut() {
                let is_near = second.source.word - first.source.word <= MAX_GAP as u32;
                let is_in_passage = first.source.passage == second.source.passage;
                if !(is_near | is_in_passage) {
                    break;
                }
                let targets = [first.target, second.target].map(|it| &self.nearby[it as usize]);
                let value = phrase_value(weights, [first, second], targets) * f32::from(is_near);
                first.phrase = greater(first.phrase, value);
                second.phrase = greater(second.phrase, value);

                let is_unknown = first.has_several | second.has_several;
                let is_tied = is_in_passage
                    & first.source.is_tied_to(second.source)
                    & (is_unknown | targets[0].is_tied_to(targets[1]));
                let weaker = lesser(first.own_value, second.own_value);
                first.ties += tie_weight * weaker * f32::from(is_tied);
            }
            rest = later;
        }
    }

    /// It has no branch for a passage's end: each word writes its passage's total so far.
    #[inline(always)]
    fn totals(&self) -> Vec<f32> {
        let weights = self.target.weights;
        let mut totals = vec![0.0; self.target.hybrid.sources.passage_count()];
        let mut passage = 0;
        let mut sum = PassageSum::default();
        for word in &self.words {
            sum.keep_if(word.source.passage == passage);
            passage = word.source.passage;
            sum.add(word);
            totals[passage as usize] = sum.total(weights);
        }
        totals
    }
}

/// The linked words of one passage.
#[derive(Default)]
struct PassageSum {
    /// The values of the best link, of the next, and of all the others together.
    first: f32,
    second: f32,
    further: f32,
    around: f32,
    phrase: f32,
    ties: f32,
}

impl PassageSum {
    #[inline(always)]
    fn keep_if(&mut self, keeps: bool) {
        let PassageSum { first, second, further, around, phrase, ties } = self;
        let mask = select_unpredictable(keeps, u32::MAX, 0);
        for amount in [first, second, further, around, phrase, ties] {
            *amount = f32::from_bits(amount.to_bits() & mask);
        }
    }

    #[inline(always)]
    fn add(&mut self, word: &LinkedWord) {
        let after_first = lesser(self.first, word.own_value);
        self.first = greater(self.first, word.own_value);
        self.further += lesser(self.second, after_first);
        self.second = greater(self.second, after_first);
        self.around = greater(self.around, word.around);
        // A phrase's anchor is a link of the two lines themselves.
        self.phrase = greater(self.phrase, word.phrase * f32::from(word.own_value > 0.0));
        self.ties += word.ties;
    }

    #[inline(always)]
    fn total(&self, weights: &PerTerm) -> f32 {
        let alike =
            weights[Term::LinkInPlace] + weights[Term::LinkInRole] + weights[Term::LinkInAction];
        self.first * (weights[Term::FirstLink] + alike)
            + self.second * (weights[Term::SecondLink] + alike)
            + self.further * (weights[Term::FurtherLink] + alike)
            + (self.around + self.phrase + self.ties)
    }
}

/// The value of a candidate's link with a word that is otherwise used just as the target's is.
fn value_in_other_form_and_role(candidate: &Candidate, token: &Token, weights: &PerTerm) -> f32 {
    let twin = Token { form: !token.form, label: !token.label, ..*token };
    let mut value = candidate.value;
    candidate.lemmas.usage_terms(token, &twin, |term, amount| value += weights[term] * amount);
    value
}

/// The most by which the words around a link of one lemma multiply its value.
#[inline(always)]
fn likeness_around(target: &HybridTarget, own: &WordSketch, source: &WordSketch) -> f32 {
    let HybridTarget { hybrid, weights, .. } = target;
    let both_have_verbs = own.has_verb & source.has_verb;
    let mut likeness = weights[Term::NearestVerbs] * GREATEST_COSINE * f32::from(both_have_verbs);
    for (own, theirs) in own.inflections_beside.into_iter().zip(source.inflections_beside) {
        likeness += weights[Term::AdjacentInflections] * f32::from((own != 0) & (own == theirs));
    }
    if own.agreeing_lemma != NO_LEMMA && source.agreeing_lemma != NO_LEMMA {
        let own = &hybrid.targets.lemmas[own.agreeing_lemma as usize];
        let theirs = &hybrid.sources.lemmas[source.agreeing_lemma as usize];
        likeness += weights[Term::AgreeingWords] * greater(own.cosine(theirs), 0.0);
    }
    likeness
}

/// `targets` are the words that the two are linked with, which mean nothing if either has several.
#[inline(always)]
fn phrase_value(weights: &PerTerm, words: [&LinkedWord; 2], targets: [&WordSketch; 2]) -> f32 {
    let [first, second] = words;
    let is_unknown = first.has_several | second.has_several;
    let source_gap = (second.source.word - first.source.word) as i32;
    let target_gap = second.target as i32 - first.target as i32;
    let is_phrase = is_unknown | ((target_gap != 0) & (target_gap.abs() <= MAX_GAP as i32));
    let least_gap = select_unpredictable(is_unknown, 1, target_gap.abs());
    let closeness = 2.0 / (source_gap + least_gap) as f32;
    let leaves_lines = (first.source.passage != second.source.passage)
        | is_unknown
        | (lesser(first.own_value, second.own_value) == 0.0);
    let weaker_weight = weights[Term::WeakerLink]
        + weights[Term::WeakerLinkIfClose] * closeness
        + greater(weights[Term::RunsOn], weights[Term::RunsBack]) * f32::from(leaves_lines);
    let agrees =
        first.source.agrees_with(second.source) & (is_unknown | targets[0].agrees_with(targets[1]));
    let has_noun = first.source.is_other_noun | second.source.is_other_noun;
    let sure_splits = f32::from(first.source.clause != second.source.clause)
        + f32::from(!is_unknown & (targets[0].clause != targets[1].clause));
    let value = lesser(first.value, second.value) * weaker_weight
        + weights[Term::Close] * closeness
        + weights[Term::SameGap] * f32::from(is_unknown | (target_gap == source_gap))
        + weights[Term::BothLemmas] * f32::from(first.has_same_lemma & second.has_same_lemma)
        + weights[Term::BothAgree] * f32::from(agrees)
        + (weights[Term::BothGoverned] + weights[Term::BothGenitive]) * f32::from(has_noun)
        + greater(weights[Term::SplitByClause] * sure_splits, weights[Term::SplitByClause] * 2.0);
    value * f32::from(is_phrase)
}
