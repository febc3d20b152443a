//! The `hybrid` score: a weighted sum of all that two passages and their surroundings share.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Targets;
use super::grams::{Bag, Bags, Gram};
use super::kin::{cosine, dot};
use super::lines::{Line, Lines, TOPIC_UNIT, Token};
use super::links::{GAP, Link, Links, Relations};
use super::model::Model;
use super::outline::agree;
use super::support::Support;
use super::terms::{PerTerm, Term};
use crate::Result;
use crate::store::{Index, PassageId};

/// The most links of two passages that count.
const ALIGNED: usize = 8;

/// A phrase is sought around so many of the best of them.
const ANCHORS: usize = 2;

/// What earned a term.
#[derive(Clone, Copy)]
pub(super) enum Reason<'a> {
    /// The passages as wholes.
    Whole,
    Link(&'a Link),
    /// The words around a link.
    Setting(&'a Link),
    Phrase(&'a Link, &'a Link),
    /// A bit for each of [`Support::lemmas`].
    Lemmas(u64),
}

/// Receives the terms of one pair's score. Scoring, explaining and tuning differ only in this.
pub(super) trait Tally {
    fn add(&mut self, term: Term, amount: f32, reason: Reason);

    /// The term's amount is `scale` times the link's value.
    fn add_link(&mut self, term: Term, link: &Link, scale: f32, reason: Reason);
}

struct Sum<'a>(&'a PerTerm, f32);

impl Tally for Sum<'_> {
    #[inline]
    fn add(&mut self, term: Term, amount: f32, _: Reason) {
        self.1 += self.0[term] * amount;
    }

    #[inline]
    fn add_link(&mut self, term: Term, link: &Link, scale: f32, _: Reason) {
        self.1 += self.0[term] * scale * link.value;
    }
}

/// The words of the targets and of the sources.
pub(super) struct Hybrid<'a> {
    model: &'a Model<'a>,
    pub targets: Lines,
    pub sources: Lines,
    relations: Relations,
    pub letters: Bags<1>,
    pub pairs: Bags<1>,
}

type Grams = fn(&Lines, &Line, &mut Vec<Gram>);

fn bag(model: &Model, lines: &Lines, line: &Line, of: Grams) -> Bag {
    let mut grams = Vec::new();
    of(lines, line, &mut grams);
    Bag::new(model, grams)
}

impl<'a> Hybrid<'a> {
    pub fn new(
        index: &Index,
        model: &'a Model<'a>,
        targets: Targets,
        sources: &[PassageId],
    ) -> Result<Hybrid<'a>> {
        let targets = Lines::new(index, model, targets)?;
        let sources = Lines::new(index, model, Targets::Passages(sources))?;
        let bags = |of: Grams| {
            let only =
                (targets.lines.len() == 1).then(|| bag(model, &targets, &targets.lines[0], of));
            let (mut bags, mut grams) = (Bags::new([1.0], only.as_ref()), Vec::new());
            for line in &sources.lines {
                of(&sources, line, &mut grams);
                bags.push(model, &grams);
            }
            bags
        };
        let (letters, pairs) = (bags(Lines::letters), bags(Lines::pairs));
        Ok(Hybrid {
            model,
            relations: Relations::new(&targets, &sources),
            targets,
            sources,
            letters,
            pairs,
        })
    }

    /// `shapes` has the target's `shape` score with each source.
    pub fn target(&'a self, target: usize, weights: &'a PerTerm, shapes: Vec<f32>) -> Target<'a> {
        let (line, sides) = (&self.targets.lines[target], (&self.targets, &self.sources));
        let overlaps = |bags: &Bags<1>, of| {
            let bag = bag(self.model, &self.targets, line, of);
            let overlaps = bags.overlaps(&bag);
            (bag, overlaps)
        };
        let own = self.targets.own_words(line);
        Target {
            hybrid: self,
            weights,
            line,
            own: own.start as u32..own.end as u32,
            links: Links::new(sides, &self.relations, weights, line),
            support: Support::new(sides, &self.relations, line),
            shapes,
            letters: overlaps(&self.letters, Lines::letters),
            pairs: overlaps(&self.pairs, Lines::pairs),
        }
    }
}

/// One target, ready to be scored with any of the sources.
pub(super) struct Target<'a> {
    pub hybrid: &'a Hybrid<'a>,
    pub weights: &'a PerTerm,
    line: &'a Line,
    own: Range<u32>,
    pub links: Links,
    pub support: Support,
    shapes: Vec<f32>,
    /// Its grams of each kind, and their overlap with each source's.
    pub letters: (Bag, Vec<f32>),
    pub pairs: (Bag, Vec<f32>),
}

impl Target<'_> {
    /// Its score with each source.
    pub fn scores(&self) -> Vec<f32> {
        let lines = &self.hybrid.sources.lines;
        let (mut scores, mut linked, mut count) =
            (vec![0.0; lines.len()], vec![0; lines.len() + 1], 0);
        // The sources with links are noted for later, so that this loop has no branch to guess at.
        for (source, score) in scores.iter_mut().enumerate() {
            let mut sum = Sum(self.weights, 0.0);
            self.wholes(source, &mut sum);
            linked[count] = source;
            *score = sum.1;
            count += usize::from(self.links.bests[lines[source].at].of > 0);
        }
        for &source in &linked[..count] {
            let mut sum = Sum(self.weights, 0.0);
            self.align(&lines[source], &mut sum);
            scores[source] += sum.1;
        }
        scores
    }

    pub fn tally(&self, source: usize, tally: &mut impl Tally) {
        self.wholes(source, tally);
        let line = &self.hybrid.sources.lines[source];
        if self.links.bests[line.at].of > 0 {
            self.align(line, tally);
        }
    }

    /// The terms that need no link.
    #[inline(always)]
    fn wholes(&self, source: usize, tally: &mut impl Tally) {
        let (own, other) = (self.line, &self.hybrid.sources.lines[source]);
        let unit = (TOPIC_UNIT * TOPIC_UNIT).recip();
        let topic = dot(&own.topic, &other.topic) as f32 * unit;
        let scene = dot(&own.scene, &other.scene) as f32 * unit;
        let mut whole = |term, amount| tally.add(term, amount, Reason::Whole);
        for (&term, &amount) in Term::LEVELS.iter().zip(&own.level) {
            whole(term, amount);
        }
        whole(Term::TargetOpens, own.opens());
        whole(Term::SourceOpens, other.opens());
        whole(Term::Shape, self.shapes[source]);
        whole(Term::Letters, self.letters.1[source]);
        whole(Term::Verbatim, self.pairs.1[source]);
        whole(Term::Topic, topic * own.damping * other.damping);
        let apart = f32::from(!own.overlaps(other));
        whole(Term::Scene, scene * apart);
        self.support.tally(other, own.wide_damping * other.wide_damping * apart, tally);
    }

    /// How alike the words around a link are.
    #[inline(always)]
    fn setting(&self, link: &Link, scale: f32, tally: &mut impl Tally) {
        let (targets, sources) = (&self.hybrid.targets, &self.hybrid.sources);
        let (target, source) = (link.target as usize, link.source as usize);
        let (a, b) = (&targets.tokens[target], &sources.tokens[source]);
        let beside = |own: i8, other: i8| {
            let own = &targets.tokens[target.wrapping_add_signed(own.into())];
            (own, &sources.tokens[source.wrapping_add_signed(other.into())])
        };
        for (term, own, other) in [(Term::Mates, a.mate, b.mate), (Term::Verbs, a.verb, b.verb)] {
            if own != 0 && other != 0 {
                let (own, other) = beside(own, other);
                let near = cosine(
                    &targets.lemmas[own.lemma as usize],
                    &sources.lemmas[other.lemma as usize],
                );
                tally.add_link(term, link, scale * near.max(0.0), Reason::Setting(link));
            }
        }
        let mut alike = 0.0;
        for (step, inside) in
            [(-1, !a.is_first & !b.is_first), (1, (a.from_end > 0) & (b.from_end > 0))]
        {
            let (own, other) = beside(step * i8::from(inside), step * i8::from(inside));
            alike +=
                f32::from(inside & (own.inflection != 0) & (own.inflection == other.inflection));
        }
        tally.add_link(Term::Frame, link, scale * alike, Reason::Setting(link));
    }

    /// Pairs off the two lines' words, best link first, and finds the best phrase on those links.
    #[inline(always)]
    fn align(&self, other: &Line, tally: &mut impl Tally) {
        let Links { links, starts, bests, .. } = &self.links;
        let (first, scale) = (bests[other.at].link as usize, self.line.damping * other.damping);
        tally.add_link(Term::FirstLink, &links[first], scale, Reason::Link(&links[first]));
        if self.links.bond(&links[first]).kinship.is_none() {
            self.setting(&links[first], scale, tally);
        }
        let (mut chosen, mut count, mut free) = ([first; ALIGNED], 1, bests[other.at].of);
        while free > 1 && count < ALIGNED {
            let (mut best, mut most) = (0, 0.0);
            free = 0;
            for at in starts[other.at] as usize..starts[other.at + 1] as usize {
                let link = &links[at];
                let is_free = chosen[..count].iter().fold(
                    self.own.contains(&link.target),
                    |is_free, &taken| {
                        is_free
                            & (links[taken].target != link.target)
                            & (links[taken].source != link.source)
                    },
                );
                free += u32::from(is_free);
                (best, most) = select_unpredictable(
                    is_free & (link.value > most),
                    (at, link.value),
                    (best, most),
                );
            }
            if free > 0 {
                let term = if count == 1 { Term::SecondLink } else { Term::FurtherLink };
                tally.add_link(term, &links[best], scale, Reason::Link(&links[best]));
                chosen[count] = best;
                count += 1;
            }
        }

        let sources = &self.hybrid.sources;
        let (words, wide) = (sources.own_words(other), sources.words(other.surroundings.clone()));
        let words = words.start as u32..words.end as u32;
        let (mut best, mut most) = (None, 0.0);
        let overlaps = self.line.overlaps(other);
        for &at in &chosen[..count.min(ANCHORS)] {
            let anchor = &links[at];
            let is_near = |link: &&Link| {
                link.source.abs_diff(anchor.source) as usize <= GAP
                    && wide.contains(&(link.source as usize))
            };
            let before = links[..at].iter().rev().take_while(is_near);
            for partner in before.chain(links[at + 1..].iter().take_while(is_near)) {
                let gap = partner.target.abs_diff(anchor.target) as usize;
                let is_within =
                    || self.own.contains(&partner.target) && words.contains(&partner.source);
                if (1..=GAP).contains(&gap)
                    && partner.source != anchor.source
                    && (!overlaps || is_within())
                {
                    let mut sum = Sum(self.weights, 0.0);
                    self.phrase(anchor, partner, &words, 1.0, &mut sum);
                    (best, most) =
                        if sum.1 > most { (Some((anchor, partner)), sum.1) } else { (best, most) };
                }
            }
        }
        if let Some((anchor, partner)) = best {
            self.phrase(anchor, partner, &words, scale, tally);
        }
    }

    /// `anchor` joins the two lines, and `words` are the source's own.
    #[inline(always)]
    fn phrase(
        &self,
        anchor: &Link,
        partner: &Link,
        words: &Range<u32>,
        scale: f32,
        tally: &mut impl Tally,
    ) {
        let reason = Reason::Phrase(anchor, partner);
        let gap = |a: u32, b: u32| a.wrapping_sub(b) as i32;
        let gaps = (gap(partner.target, anchor.target), gap(partner.source, anchor.source));
        let close = 2.0 / (gaps.0.abs() + gaps.1.abs()) as f32;
        let weaker = if partner.value < anchor.value { partner } else { anchor };
        tally.add_link(Term::Weaker, weaker, scale, reason);
        tally.add_link(Term::WeakerIfClose, weaker, scale * close, reason);
        let before = (partner.target < self.own.start) | (partner.source < words.start);
        let after = (partner.target >= self.own.end) | (partner.source >= words.end);
        // Or a slight word would draw in a good one from the next line.
        tally.add_link(Term::RunsBack, weaker, scale * f32::from(before), reason);
        tally.add_link(Term::RunsOn, weaker, scale * f32::from(after & !before), reason);

        let source = |link: &Link| &self.hybrid.sources.tokens[link.source as usize];
        let (a, b) = (self.links.word(anchor), self.links.word(partner));
        let (c, d) = (source(anchor), source(partner));
        let is_lemma = |link| self.links.bond(link).kinship.is_none();
        let mut add = |term, amount: f32| tally.add(term, amount * scale, reason);
        add(Term::Close, close);
        add(Term::SameGap, f32::from(gaps.0 == gaps.1));
        add(Term::BothLemmas, f32::from(is_lemma(anchor) & is_lemma(partner)));
        let both_agree = agree(a.inflection, b.inflection) & agree(c.inflection, d.inflection);
        add(Term::BothAgree, f32::from(both_agree));
        let governs =
            |a: &Token, b: &Token| a.is_verb & b.is_other_noun | b.is_verb & a.is_other_noun;
        add(Term::BothGoverned, f32::from(governs(a, b) & governs(c, d)));
        let owns = |a: &Token, b: &Token| {
            a.is_genitive & b.is_other_noun | b.is_genitive & a.is_other_noun
        };
        add(Term::BothGenitive, f32::from(owns(a, b) & owns(c, d)));
        add(Term::Broken, f32::from(a.clause != b.clause) + f32::from(c.clause != d.clause));
    }
}
