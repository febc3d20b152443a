//! One target's score with one source: its words paired off, its phrase, its events, and the lines
//! as wholes.
//!
//! Each step hands its terms to a [`TermSink`]. One sink sums the score, one takes its gradient and
//! one explains it, so the three cannot disagree.

use std::hint::select_unpredictable;

use super::links::Links;
use super::sources::HybridSources;
use super::target::{HybridTarget, STEPS_PER_RARITY};
use crate::algebra::true_positions;
use crate::rank::events::{Event, EventLikeness, nearness_in_role};
use crate::rank::evidence::{
    LinePair, Link, OneLink, Overlaps, Regions, Side, TargetLine, TwoLinks, WholeLines, WordPair,
};
use crate::rank::terms::{self, PerTerm, Term};
use crate::rank::text::Text;

/// The most links of two passages that count.
const MAX_PAIRED: usize = 8;
/// So many of them, the best, are tested for a tie with each other.
pub(super) const MAX_TIED: usize = 3;
/// A phrase is sought around so many of them.
const MAX_ANCHORS: usize = 2;

/// What earned a term.
#[derive(Clone, Copy)]
pub(super) enum Evidence<'a> {
    /// The passages as wholes.
    WholeLines,
    /// A link by its own value.
    Link(&'a Link),
    /// A link by what stands around it.
    AroundLink(&'a Link),
    TwoLinks(&'a Link, &'a Link),
    /// The target's, and the source's.
    Events(&'a Event, &'a Event),
    /// Lemmas that the surroundings share: a bit for each of those nearest the target.
    Lemmas(u64),
}

/// Receives the terms of one pair's score. Scoring, explaining and tuning differ only in this.
pub(super) trait TermSink {
    fn add(&mut self, term: Term, amount: f32, evidence: Evidence);

    /// The term's amount is `share` times the link's value, which is itself a weighted sum.
    fn add_share(&mut self, term: Term, link: &Link, share: f32, evidence: Evidence);
}

/// The sink that works out the score.
pub(super) struct WeightedSum<'a> {
    weights: &'a PerTerm,
    total: f32,
}

impl TermSink for WeightedSum<'_> {
    #[inline(always)]
    fn add(&mut self, term: Term, amount: f32, _: Evidence) {
        self.total += self.weights[term] * amount;
    }

    #[inline(always)]
    fn add_share(&mut self, term: Term, link: &Link, share: f32, _: Evidence) {
        self.total += self.weights[term] * share * link.value;
    }
}

/// `start` and the weighted terms that `add` gives.
#[inline(always)]
pub(super) fn summed(weights: &PerTerm, start: f32, add: impl FnOnce(&mut WeightedSum)) -> f32 {
    let mut sum = WeightedSum { weights, total: start };
    add(&mut sum);
    sum.total
}

/// A target with the words of some sources: enough for the terms of links, events and surroundings.
pub(super) struct Linked<'a> {
    pub target: &'a HybridTarget<'a>,
    pub sources: &'a Text,
    pub links: Links,
}

/// The part of each source's score that its words alone decide. It lacks the grams, which take several
/// times as long, and seldom differ much between two good sources. The same holds for the topics, unless
/// the sources share no word.
pub(in crate::rank) fn estimates(
    target: &HybridTarget,
    sources: &Text,
    is_without_words: bool,
) -> Vec<f32> {
    let linked = Linked { target, sources, links: Links::new(target, sources, None) };
    let topics = if is_without_words { sources.topics(target.model) } else { Vec::new() };
    let estimates = (0..sources.lines.len()).map(|source| {
        summed(target.weights, 0.0, |sum| {
            let lines = linked.pair(source);
            if let Some(source) = topics.get(source) {
                let lines = WholeLines { lines: &lines, target: &target.topics, source };
                terms::of_lines::each(&lines, |term, it| sum.add(term, it, Evidence::WholeLines));
            }
            linked.add_surroundings(&lines, sum);
            linked.add_links(&lines, sum);
            linked.add_events(&lines, sum);
        })
    });
    estimates.collect()
}

impl<'a> Linked<'a> {
    #[inline(always)]
    pub fn pair(&self, source: usize) -> LinePair<'a> {
        let source = Side { text: self.sources, line: &self.sources.lines[source] };
        LinePair { model: self.target.model, target: self.target.side(), source }
    }

    /// Visits the terms whose weighted sum is a link's value.
    pub fn terms_of_link(&self, link: &Link, mut visit: impl FnMut(Term, f32)) {
        let target = self.target.side().token(link.target);
        let source = &self.sources.tokens[link.source as usize];
        terms::of_lemmas::each(&link.lemmas, &mut visit);
        terms::of_words::each(&WordPair { lemmas: &link.lemmas, target, source }, visit);
    }

    /// The terms for the two lines' links, and for the best phrase on them.
    #[inline(always)]
    pub fn add_links(&self, lines: &LinePair, sink: &mut impl TermSink) {
        let scale = lines.target.line.damping * lines.source.line.damping;
        let (positions, len) = self.pair_off(lines);
        let paired = &positions[..len];
        let link_at = |place: usize| &self.links.all[paired[place]];
        for place in 0..len {
            let link = link_at(place);
            terms::of_place::each(place, |term, share| {
                sink.add_share(term, link, scale * share, Evidence::Link(link));
            });
            if place == 0 && link.lemmas.is_same {
                terms::of_best_link::each(&OneLink { lines, link }, |term, share| {
                    sink.add_share(term, link, scale * share, Evidence::AroundLink(link));
                });
            }
        }
        for place in 0..len {
            let link = link_at(place);
            terms::of_link::each(&OneLink { lines, link }, |term, share| {
                sink.add_share(term, link, scale * share, Evidence::AroundLink(link));
            });
            for first in (0..if place < MAX_TIED { place } else { 0 }).map(link_at) {
                terms::of_two_links::each(
                    &TwoLinks { lines, first, second: link },
                    |term, share| {
                        sink.add_share(term, link, scale * share, Evidence::TwoLinks(first, link));
                    },
                );
            }
        }
        if let Some(phrase) = self.best_phrase(lines, &paired[..len.min(MAX_ANCHORS)]) {
            add_phrase(&phrase, scale, sink);
        }
    }

    /// Pairs off the two lines' words: takes the best link, then the best of those whose two words
    /// are both still free, and so on. Gives the links' positions, and how many they are.
    #[inline(always)]
    fn pair_off(&self, lines: &LinePair) -> ([usize; MAX_PAIRED], usize) {
        let all = &self.links.all;
        let with_line = &self.links.with_line[lines.source.line.passage];
        let mut paired = [with_line.best as usize; MAX_PAIRED];
        let mut len = usize::from(with_line.count > 0);
        // The count includes the link that was taken last, so one means that none is left.
        let mut free_count = with_line.count;
        while free_count > 1 && len < MAX_PAIRED {
            let mut best = (0, 0.0);
            free_count = 0;
            for position in self.links.positions(lines.source.line) {
                let link = &all[position];
                let mut is_free = lines.target.line.words.contains(&(link.target as usize));
                for taken in paired[..len].iter().map(|&it| &all[it]) {
                    is_free &= (taken.target != link.target) & (taken.source != link.source);
                }
                free_count += u32::from(is_free);
                best = select_unpredictable(
                    is_free & (link.value > best.1),
                    (position, link.value),
                    best,
                );
            }
            paired[len] = best.0;
            len += usize::from(free_count > 0);
        }
        (paired, len)
    }

    /// The best two links whose words stand close together in both texts, if any are worth anything.
    ///
    /// One, the *anchor*, is among the best that join the two lines themselves. Its *partner* is any
    /// link within five words of it on both sides. That may reach into the line before or
    /// after, since a borrowed phrase is often broken across a line's end, unless those are the same
    /// lines on both sides. Links are sorted by their source words, so the partners are found by
    /// stepping outwards from the anchor.
    #[inline(always)]
    fn best_phrase<'b>(&'b self, lines: &'b LinePair, anchors: &[usize]) -> Option<TwoLinks<'b>> {
        let all = &self.links.all;
        let LinePair { target, source, .. } = lines;
        let (target_words, source_words) = match target.line.shares_surroundings(source.line) {
            true => (target.line.words.clone(), source.line.words.clone()),
            false => (0..usize::MAX, source.text.words(source.line.surroundings.clone())),
        };
        let mut best = (None, 0.0);
        for &position in anchors {
            let first = &all[position];
            let is_near = |link: &&Link| first.is_near_in_source(link);
            let before = all[..position].iter().rev().take_while(is_near);
            for second in before.chain(all[position + 1..].iter().take_while(is_near)) {
                if first.may_join(second)
                    & target_words.contains(&(second.target as usize))
                    & source_words.contains(&(second.source as usize))
                {
                    let phrase = TwoLinks { lines, first, second };
                    let value =
                        summed(self.target.weights, 0.0, |sum| add_phrase(&phrase, 1.0, sum));
                    best = if value > best.1 { (Some(phrase), value) } else { best };
                }
            }
        }
        best.0
    }

    /// The terms for the most alike of the two lines' events, if any two have one action.
    #[inline(always)]
    pub fn add_events(&self, lines: &LinePair, sink: &mut impl TermSink) {
        let LinePair { model, target, source } = lines;
        if target.line.actions & source.line.actions == 0 {
            return;
        }
        let mut best: Option<(&Event, &Event, EventLikeness)> = None;
        for own in target.text.events(target.line) {
            for theirs in
                source.text.events(source.line).iter().filter(|it| it.action == own.action)
            {
                let likeness = own.likeness(theirs, |a, b| {
                    nearness_in_role(&target.lemma_at(model, a), &source.lemma_at(model, b))
                });
                if best.as_ref().is_none_or(|(.., best)| likeness.whole > best.whole) {
                    best = Some((own, theirs, likeness));
                }
            }
        }
        if let Some((own, theirs, likeness)) = best {
            let scale = target.line.damping * source.line.damping;
            terms::of_events::each(&likeness, |term, amount| {
                sink.add(term, scale * amount, Evidence::Events(own, theirs));
            });
        }
    }

    #[inline(always)]
    fn add_surroundings(&self, lines: &LinePair, sink: &mut impl TermSink) {
        let (own, other) = (lines.target.line, lines.source.line);
        let are_apart = f32::from(!own.shares_surroundings(other));
        let scale = own.surroundings_damping * other.surroundings_damping * are_apart;
        add_regions(self.target, &Regions::of_line(other, &self.links.masks), scale, sink);
    }
}

#[inline(always)]
fn add_phrase(phrase: &TwoLinks, scale: f32, sink: &mut impl TermSink) {
    let evidence = Evidence::TwoLinks(phrase.first, phrase.second);
    terms::of_weaker_link::each(phrase, |term, share| {
        sink.add_share(term, phrase.weaker(), scale * share, evidence);
    });
    terms::of_phrase::each(phrase, |term, amount| sink.add(term, amount * scale, evidence));
}

/// The terms for the lemmas that a source has in these regions.
#[inline(always)]
pub(super) fn add_regions(
    target: &HybridTarget,
    source: &Regions,
    scale: f32,
    sink: &mut impl TermSink,
) {
    // What the lines themselves share has been counted as links.
    let uncounted = !(target.regions.line & source.line);
    terms::of_surroundings::each(&target.regions, source, |term, mask| {
        let amount = target.rarity_of(mask & uncounted) * (scale / STEPS_PER_RARITY);
        sink.add(term, amount, Evidence::Lemmas(mask & uncounted));
    });
}

/// A target with all that is known of some sources.
pub(in crate::rank) struct Scoring<'a> {
    pub(super) linked: Linked<'a>,
    pub(super) sources: &'a HybridSources,
    /// The `shape` score with each source, and the overlaps of their letters and pairs of words.
    overlaps: [Vec<f32>; 3],
    /// The sum of the terms that are the same with every source.
    pub(super) level: f32,
}

impl<'a> Scoring<'a> {
    pub fn new(target: &'a HybridTarget, sources: &'a HybridSources, shapes: Vec<f32>) -> Self {
        let links = Links::new(target, &sources.text, sources.inverted.as_ref());
        let [letters, pairs] = [0, 1].map(|kind| sources.grams[kind].overlaps(&target.grams[kind]));
        Scoring {
            linked: Linked { target, sources: &sources.text, links },
            sources,
            overlaps: [shapes, letters, pairs],
            level: summed(target.weights, 0.0, |sum| add_level(target, sum)),
        }
    }

    /// The score with each source, in three passes, so that the first has no branch to guess at.
    pub fn scores(&self) -> Vec<f32> {
        let Linked { target, sources, links } = &self.linked;
        let lines = sources.lines.iter();
        let mut scores: Vec<f32> = (0..lines.len()).map(|it| self.whole_line_score(it)).collect();
        for source in true_positions(lines.clone().map(|it| links.with_line[it.passage].count > 0))
        {
            scores[source as usize] += self.link_score(source as usize);
        }
        for source in true_positions(lines.map(|it| it.actions & target.side().line.actions != 0)) {
            scores[source as usize] += self.event_score(source as usize);
        }
        scores
    }

    #[inline(always)]
    pub(super) fn whole_line_score(&self, source: usize) -> f32 {
        summed(self.linked.target.weights, self.level, |sum| self.add_whole_lines(source, sum))
    }

    pub(super) fn link_score(&self, source: usize) -> f32 {
        let linked = &self.linked;
        summed(linked.target.weights, 0.0, |sum| linked.add_links(&linked.pair(source), sum))
    }

    pub(super) fn event_score(&self, source: usize) -> f32 {
        let linked = &self.linked;
        summed(linked.target.weights, 0.0, |sum| linked.add_events(&linked.pair(source), sum))
    }

    /// Hands over every term of the score with one source.
    pub(super) fn add_terms(&self, source: usize, sink: &mut impl TermSink) {
        add_level(self.linked.target, sink);
        self.add_whole_lines(source, sink);
        self.linked.add_links(&self.linked.pair(source), sink);
        self.linked.add_events(&self.linked.pair(source), sink);
    }

    /// What each source has in common with the target that is known without reading it.
    #[inline(always)]
    pub(super) fn overlaps(&self, source: usize) -> Overlaps {
        let [shape, letters, word_pairs] = self.overlaps.each_ref().map(|all| all[source]);
        Overlaps { source_opens: self.sources.openings[source], shape, letters, word_pairs }
    }

    #[inline(always)]
    pub(super) fn all_overlaps(&self) -> impl Iterator<Item = Overlaps> {
        let [shapes, letters, pairs] = &self.overlaps;
        let all = self.sources.openings.iter().zip(shapes).zip(letters).zip(pairs);
        all.map(|(((&source_opens, &shape), &letters), &word_pairs)| Overlaps {
            source_opens,
            shape,
            letters,
            word_pairs,
        })
    }

    #[inline(always)]
    fn add_whole_lines(&self, source: usize, sink: &mut impl TermSink) {
        let lines = &self.linked.pair(source);
        let mut add = |term, amount| sink.add(term, amount, Evidence::WholeLines);
        terms::of_overlaps::each(&self.overlaps(source), &mut add);
        let (target, source) = (&self.linked.target.topics, &self.sources.topics[source]);
        terms::of_lines::each(&WholeLines { lines, target, source }, add);
        self.linked.add_surroundings(lines, sink);
    }
}

fn add_level(target: &HybridTarget, sink: &mut impl TermSink) {
    let line = TargetLine { model: target.model, side: target.side() };
    terms::of_target::each(&line, |term, amount| sink.add(term, amount, Evidence::WholeLines));
}

#[cfg(feature = "train")]
impl Scoring<'_> {
    /// How fast the score with a source changes with each weight, if the links and the phrase that
    /// count stay the same.
    pub fn gradient(&self, source: usize) -> PerTerm {
        struct Gradient<'a>(&'a Linked<'a>, PerTerm);

        impl TermSink for Gradient<'_> {
            fn add(&mut self, term: Term, amount: f32, _: Evidence) {
                self.1[term] += amount;
            }

            /// The product rule: the term's own weight multiplies the weights within the link's value.
            fn add_share(&mut self, term: Term, link: &Link, share: f32, _: Evidence) {
                let Gradient(linked, gradient) = self;
                gradient[term] += share * link.value;
                linked.terms_of_link(link, |inner, amount| {
                    gradient[inner] += linked.target.weights[term] * share * amount;
                });
            }
        }

        let mut sink = Gradient(&self.linked, PerTerm::ZERO);
        self.add_terms(source, &mut sink);
        sink.1
    }
}
