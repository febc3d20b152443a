//! One target, scored with each source: the lines as wholes, and then their words paired off.
//!
//! Conditions here are often joined by `&` and `|` and turned into amounts of 0 or 1. This code
//! runs for every pair, and a branch that the processor cannot predict costs more than the sum.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::line::Line;
use super::links::{Link, Links};
use super::neighbours::NeighbourLemmas;
use super::phrase::PhraseFinder;
use super::sides::Hybrid;
use super::sink::{Evidence, TermSink, WeightedSum};
use super::token::Token;
use crate::search::rankers::positions::true_positions;
use crate::search::rankers::terms::{PerTerm, Term};

/// The most links of two passages that count.
pub(crate) const MAX_PAIRED: usize = 8;
/// A phrase is sought around so many of the best of them.
pub(crate) const MAX_ANCHORS: usize = 2;

/// The term that weighs the link at this place among a pair's links, best first.
#[inline(always)]
pub(crate) fn link_term(place: usize) -> Term {
    match place {
        0 => Term::FirstLink,
        1 => Term::SecondLink,
        _ => Term::FurtherLink,
    }
}

/// One target, ready to be scored with any of the sources.
pub(crate) struct HybridTarget<'a> {
    pub(super) hybrid: &'a Hybrid<'a>,
    pub(super) weights: &'a PerTerm,
    /// Its position among the targets.
    pub(super) target: usize,
    pub(super) line: &'a Line,
    pub(super) links: Links,
    pub(super) neighbours: NeighbourLemmas,
    /// Which of those each passage that the sources hold has.
    neighbour_masks: Vec<u64>,
    /// The positions of the line's own words.
    pub(super) words: Range<u32>,
    /// These three have an amount for each source.
    shape_scores: Vec<f32>,
    letter_run_overlaps: Vec<f32>,
    word_pair_overlaps: Vec<f32>,
}

/// The links that count for a pair, best first, as positions in [`Links::all`].
struct PairedLinks {
    positions: [usize; MAX_PAIRED],
    len: usize,
}

impl<'a> HybridTarget<'a> {
    /// `shape_scores` has the target's `shape` score with each source. It has no links yet.
    pub fn new(
        hybrid: &'a Hybrid<'a>,
        target: usize,
        weights: &'a PerTerm,
        shape_scores: Vec<f32>,
    ) -> HybridTarget<'a> {
        let line = &hybrid.targets.lines[target];
        let words = hybrid.targets.line_words(line);
        let neighbours = NeighbourLemmas::new(&hybrid.targets, line);
        HybridTarget {
            hybrid,
            weights,
            target,
            line,
            links: Links::new(hybrid, weights, line),
            neighbour_masks: neighbours.source_masks(hybrid),
            neighbours,
            words: words.start as u32..words.end as u32,
            shape_scores,
            letter_run_overlaps: hybrid.letter_runs.overlaps(hybrid, line),
            word_pair_overlaps: hybrid.word_pairs.overlaps(hybrid, line),
        }
    }

    /// Must come before anything but [`HybridTarget::best_scores`].
    pub fn find_all_links(&mut self) {
        self.links.find_all(self.hybrid, self.weights);
    }

    /// Its score with each source: [`HybridTarget::add_terms`] in three passes, so that the first has
    /// no branch to guess at. The others are over the sources that have links, and like events.
    pub fn scores(&self) -> Vec<f32> {
        let sources = 0..self.hybrid.sources.lines.len();
        let mut scores: Vec<f32> = sources.clone().map(|it| self.whole_line_score(it)).collect();
        for source in true_positions(sources.clone().map(|source| self.has_links(source))) {
            scores[source as usize] += self.link_score(source as usize);
        }
        for source in true_positions(sources.map(|source| self.shares_an_action(source))) {
            scores[source as usize] += self.event_score(source as usize);
        }
        scores
    }

    #[inline(always)]
    pub(super) fn whole_line_score(&self, source: usize) -> f32 {
        let mut sum = WeightedSum::new(self.weights);
        self.add_whole_line_terms(source, &mut sum);
        sum.total
    }

    #[inline(always)]
    pub(super) fn has_links(&self, source: usize) -> bool {
        self.links.with_line(&self.hybrid.sources.lines[source]).count > 0
    }

    pub(super) fn link_score(&self, source: usize) -> f32 {
        let mut sum = WeightedSum::new(self.weights);
        self.add_link_terms(source, &mut sum);
        sum.total
    }

    pub(super) fn event_score(&self, source: usize) -> f32 {
        let mut sum = WeightedSum::new(self.weights);
        self.add_event_terms(source, &mut sum);
        sum.total
    }

    /// Whether one of the target's nearby words, by its position among those, is in its own line.
    #[inline(always)]
    pub(super) fn is_own_word(&self, nearby: u32) -> bool {
        let position = self.links.nearby_start + nearby;
        (position >= self.words.start) & (position < self.words.end)
    }

    /// Hands over every term of its score with one source.
    pub(super) fn add_terms(&self, source: usize, sink: &mut impl TermSink) {
        self.add_whole_line_terms(source, sink);
        if self.has_links(source) {
            self.add_link_terms(source, sink);
        }
        self.add_event_terms(source, sink);
    }

    /// The terms that are the same with every source.
    #[inline(always)]
    pub(super) fn add_level_terms(&self, sink: &mut impl TermSink) {
        for level in 0..Term::LEVELS.len() {
            sink.add(Term::LEVELS[level], self.line.levels[level], Evidence::WholeLines);
        }
        sink.add(Term::TargetOpens, self.line.opens_sentence(), Evidence::WholeLines);
    }

    /// The terms for the grams that the lines share, each with its amount for every source.
    #[inline(always)]
    pub(super) fn overlaps(&self) -> [(Term, &[f32]); 3] {
        [
            (Term::Shape, &self.shape_scores),
            (Term::Letters, &self.letter_run_overlaps),
            (Term::Verbatim, &self.word_pair_overlaps),
        ]
    }

    /// Those, and the others that need no link.
    #[inline(always)]
    fn add_whole_line_terms(&self, source: usize, sink: &mut impl TermSink) {
        let line = self.line;
        let other = &self.hybrid.sources.lines[source];
        let topic = line.topic.cosine(&other.topic) * line.damping * other.damping;
        let far_apart = f32::from(!line.shares_surroundings(other));
        let scene = line.scene.cosine(&other.scene) * far_apart;
        let evidence = Evidence::WholeLines;
        self.add_level_terms(sink);
        sink.add(Term::SourceOpens, other.opens_sentence(), evidence);
        for (term, amounts) in self.overlaps() {
            sink.add(term, amounts[source], evidence);
        }
        sink.add(Term::Topic, topic, evidence);
        sink.add(Term::Scene, scene, evidence);
        let scale = line.surroundings_damping * other.surroundings_damping * far_apart;
        self.neighbours.add_terms(other, &self.neighbour_masks, scale, sink);
    }

    /// The terms for the links, and for the best phrase on them. The source has at least one link.
    #[inline(always)]
    fn add_link_terms(&self, position: usize, sink: &mut impl TermSink) {
        let source = &self.hybrid.sources.lines[position];
        let scale = self.line.damping * source.damping;
        let paired = self.pair_off(source);
        let best = &self.links.all[paired.positions[0]];
        sink.add_link(link_term(0), best, scale, Evidence::Link(best));
        if self.links.lemmas(best).is_same_lemma() {
            self.add_terms_around(best, scale, sink);
        }
        for place in 1..paired.len {
            let link = &self.links.all[paired.positions[place]];
            sink.add_link(link_term(place), link, scale, Evidence::Link(link));
        }
        self.add_alike_terms(position, &paired.positions[..paired.len], scale, sink);

        let finder =
            PhraseFinder::new(&self.hybrid.sources, &self.links, self.line, &self.words, source);
        let anchors = &paired.positions[..paired.len.min(MAX_ANCHORS)];
        if let Some(phrase) = finder.best_phrase(anchors, self.weights) {
            finder.add_terms(phrase, scale, sink);
        }
    }

    /// Pairs off the two lines' words: takes the best link, then the best of those whose two words
    /// are both still free, and so on.
    #[inline(always)]
    fn pair_off(&self, source: &Line) -> PairedLinks {
        let with_line = self.links.with_line(source);
        let mut paired = PairedLinks { positions: [with_line.best as usize; MAX_PAIRED], len: 1 };
        // The count includes the link that was taken last, so one means that none is left.
        let mut free_count = with_line.count;
        while free_count > 1 && paired.len < MAX_PAIRED {
            let mut best = 0;
            let mut best_value = 0.0;
            free_count = 0;
            for position in self.links.positions(source) {
                let link = &self.links.all[position];
                let is_free = self.is_free(link, &paired.positions[..paired.len]);
                let is_best = is_free & (link.value > best_value);
                free_count += u32::from(is_free);
                (best, best_value) =
                    select_unpredictable(is_best, (position, link.value), (best, best_value));
            }
            if free_count > 0 {
                paired.positions[paired.len] = best;
                paired.len += 1;
            }
        }
        paired
    }

    /// Whether a link starts in the target line, and shares no word with a link already taken.
    #[inline(always)]
    fn is_free(&self, link: &Link, taken: &[usize]) -> bool {
        let mut is_free = self.words.contains(&link.target);
        for &position in taken {
            let other = &self.links.all[position];
            is_free &= (other.target != link.target) & (other.source != link.source);
        }
        is_free
    }

    /// How alike the words around a link are: in meaning, the words that agree with its two ends
    /// and the verbs of their clauses; in inflection, the words just before and just after.
    #[inline(always)]
    fn add_terms_around(&self, link: &Link, scale: f32, sink: &mut impl TermSink) {
        let Hybrid { targets, sources, .. } = self.hybrid;
        let evidence = Evidence::AroundLink(link);
        let (target, source) = self.tokens_beside(link, 0, 0);
        for (term, target_offset, source_offset) in [
            (Term::AgreeingWords, target.agreeing_offset, source.agreeing_offset),
            (Term::NearestVerbs, target.verb_offset, source.verb_offset),
        ] {
            if target_offset != 0 && source_offset != 0 {
                let (a, b) = self.tokens_beside(link, target_offset, source_offset);
                let cosine = targets.lemma_of(a).cosine(sources.lemma_of(b));
                sink.add_link(term, link, scale * cosine.max(0.0), evidence);
            }
        }

        let both_have_previous = !target.is_first & !source.is_first;
        let both_have_next = (target.words_after > 0) & (source.words_after > 0);
        let mut inflected_alike = 0.0;
        for (step, exists) in [(-1, both_have_previous), (1, both_have_next)] {
            let offset = step * i8::from(exists);
            let (a, b) = self.tokens_beside(link, offset, offset);
            inflected_alike +=
                f32::from(exists & (a.inflection != 0) & (a.inflection == b.inflection));
        }
        sink.add_link(Term::AdjacentInflections, link, scale * inflected_alike, evidence);
    }

    /// The target's word and the source's word at these offsets from a link's two ends.
    #[inline(always)]
    fn tokens_beside(&self, link: &Link, target_offset: i8, source_offset: i8) -> (&Token, &Token) {
        let target = (link.target as usize).wrapping_add_signed(target_offset.into());
        let source = (link.source as usize).wrapping_add_signed(source_offset.into());
        (&self.hybrid.targets.tokens[target], &self.hybrid.sources.tokens[source])
    }
}
