//! The second estimate: the steps of the exact score, on what the lookup knows of each word.

use super::link::Link;
use super::nearby::Surroundings;
use super::sought::Sought;
use crate::search::rankers::hybrid::{
    MAX_ANCHORS, MAX_GAP, MAX_PAIRED, MAX_TIED, REACH, length_damping, link_term,
};
use crate::search::rankers::outline::form_factor;
use crate::search::rankers::terms::{PerTerm, Term};
use crate::store::PassageId;

/// About the cosine of two words that agree with one lemma, and of two verbs that go with it, when
/// they are not linked.
const CHANCE_COSINE: f32 = 0.1;
/// About the `shape` of two lines that have nothing to do with each other, and what it would gain
/// if all their words were inflected alike, or stood in the same places.
const CHANCE_SHAPE: f32 = 0.15;
const SHAPE_OF_A_LIKENESS: f32 = 0.25;
/// The words that go with another stand no further from it than this.
const COMPANION_GAP: i32 = 4;

pub(super) struct CloseEstimator<'a> {
    sought: &'a Sought,
    weights: &'a PerTerm,
    /// Those of the passage in hand.
    links: Vec<Link>,
    /// Positions in `links`, best first.
    paired: Vec<usize>,
}

impl<'a> CloseEstimator<'a> {
    pub fn new(sought: &'a Sought) -> CloseEstimator<'a> {
        CloseEstimator { sought, weights: sought.weights, links: Vec::new(), paired: Vec::new() }
    }

    /// `event` is the undamped value of the terms for events.
    pub fn estimate(&mut self, id: PassageId, source: &Surroundings, event: f32) -> f32 {
        let line = self.sought.line();
        let is_far = line.origin.is_none_or(|it| it.id.abs_diff(id.0) as usize > 2 * REACH);
        self.links.clear();
        for linked in &source.uses {
            let link = Link::new(self.sought, linked);
            if is_far || link.is_within_lines {
                self.links.push(link);
            }
        }
        self.pair_off();

        let words = source.words[REACH];
        let damping = line.damping * length_damping(words);
        let mut estimate = damping * (self.links_value() + event) + self.spelling_value(words);
        estimate +=
            self.weights[Term::Shape] * self.shape() * form_factor(self.sought.form, source.form);
        if is_far {
            let damping = length_damping(source.words.iter().sum::<usize>() / source.words.len());
            let shared =
                self.sought.neighbours.value(&source.masks, &source.sentence_ends, self.weights);
            estimate += shared * line.surroundings_damping * damping * damping;
        }
        estimate
    }

    fn pair_off(&mut self) {
        let links = &self.links;
        self.paired.clear();
        self.paired.extend((0..links.len()).filter(|&at| links[at].is_within_lines));
        self.paired.sort_unstable_by(|&a, &b| links[b].value.total_cmp(&links[a].value));
        let mut len = 0;
        for place in 0..self.paired.len() {
            let link = &links[self.paired[place]];
            let mut taken = self.paired[..len].iter().map(|&at| &links[at]);
            if taken.all(|it| it.word != link.word && it.source.position != link.source.position) {
                self.paired[len] = self.paired[place];
                len += 1;
            }
        }
        self.paired.truncate(len);
    }

    fn paired_links(&self) -> impl Iterator<Item = &Link> {
        self.paired.iter().map(|&at| &self.links[at])
    }

    fn links_value(&self) -> f32 {
        let mut total = 0.0;
        let mut best_phrase = 0.0f32;
        for (place, link) in self.paired_links().take(MAX_PAIRED).enumerate() {
            total += self.weights[link_term(place)] * link.value;
            total += link.value * self.structure_around(link, place);
            if place == 0 && link.is_same_lemma {
                total += link.value * self.likeness_around(link);
            }
            if place < MAX_ANCHORS {
                let phrases = self.links.iter().map(|partner| self.phrase_value(link, partner));
                best_phrase = phrases.fold(best_phrase, f32::max);
            }
        }
        total + best_phrase
    }

    /// What a link earns, for its value, by its place in the metre and its ties with better ones.
    fn structure_around(&self, link: &Link, place: usize) -> f32 {
        let better = self.paired_links().take(if place < MAX_TIED { place } else { 0 });
        let ties = better.filter(|better| better.is_tied_to(link)).count();
        self.weights[Term::LinkInPlace] * f32::from(link.target.is_in_same_place(&link.source))
            + (self.weights[Term::BothTied] + self.weights[Term::TiedAlike]) * ties as f32
    }

    /// A guess, from the linked words alone.
    fn shape(&self) -> f32 {
        let mut likenesses = 0.0;
        for Link { target, source, .. } in self.paired_links() {
            likenesses += f32::from(target.inflected_alike(source)[1]);
            likenesses += f32::from(target.is_in_same_place(source));
        }
        CHANCE_SHAPE + SHAPE_OF_A_LIKENESS * likenesses / self.sought.in_line.len().max(1) as f32
    }

    /// The words that go with the best link are known only if they are linked too.
    fn likeness_around(&self, best: &Link) -> f32 {
        let mut agreeing = CHANCE_COSINE * f32::from(best.agrees_with(best));
        let mut verbs = CHANCE_COSINE;
        for other in self.paired_links().skip(1) {
            let is_near = best.gaps_to(other).iter().all(|gap| gap.abs() <= COMPANION_GAP);
            if is_near && best.splits_from(other) == 0 {
                let both_verbs = other.target.is_verb() & other.source.is_verb();
                agreeing = agreeing.max(other.cosine * f32::from(best.agrees_with(other)));
                verbs = verbs.max(other.cosine * f32::from(both_verbs));
            }
        }
        let [before, _, after] = best.target.inflected_alike(&best.source);
        self.weights[Term::AgreeingWords] * agreeing
            + self.weights[Term::NearestVerbs] * verbs
            + self.weights[Term::AdjacentInflections] * (f32::from(before) + f32::from(after))
    }

    fn phrase_value(&self, anchor: &Link, partner: &Link) -> f32 {
        let [target_gap, source_gap] = anchor.gaps_to(partner);
        let allowed = 1..=MAX_GAP as i32;
        if !allowed.contains(&target_gap.abs()) || !allowed.contains(&source_gap.abs()) {
            return 0.0;
        }
        let weights = self.weights;
        let closeness = 2.0 / (target_gap.abs() + source_gap.abs()) as f32;
        let leaves_forwards = match self.sought.words[partner.word].is_in_line {
            true => source_gap > 0,
            false => target_gap > 0,
        };
        let leaving = if leaves_forwards { Term::RunsOn } else { Term::RunsBack };
        let weaker_weight = weights[Term::WeakerLink]
            + weights[Term::WeakerLinkIfClose] * closeness
            + weights[leaving] * f32::from(!partner.is_within_lines);
        let both_governed = anchor.target.is_verb_and_noun_with(&partner.target)
            & anchor.source.is_verb_and_noun_with(&partner.source);
        anchor.value.min(partner.value) * weaker_weight
            + weights[Term::Close] * closeness
            + weights[Term::SameGap] * f32::from(target_gap == source_gap)
            + weights[Term::BothLemmas] * f32::from(anchor.is_same_lemma & partner.is_same_lemma)
            + weights[Term::BothAgree] * f32::from(anchor.agrees_with(partner))
            + weights[Term::BothGoverned] * f32::from(both_governed)
            + weights[Term::SplitByClause] * f32::from(anchor.splits_from(partner))
    }

    /// The runs of letters and the pairs of words that the linked words have in common.
    fn spelling_value(&self, source_words: usize) -> f32 {
        let target_words = self.sought.in_line.len() as f32;
        let mut letters = 0.0;
        let mut pairs = 0.0;
        for link in self.paired_links() {
            letters += link.letters;
            let mut others = self.paired_links();
            let has_next = others.any(|next| next.is_same_form() && link.gaps_to(next) == [1, 1]);
            pairs += f32::from(link.is_same_form() & has_next);
        }
        let shared = self.weights[Term::Letters] * letters
            + self.weights[Term::Verbatim] * pairs / (target_words - 1.0).max(1.0);
        shared * (target_words / source_words.max(1) as f32).sqrt()
    }
}
