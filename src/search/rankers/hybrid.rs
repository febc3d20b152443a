//! The `hybrid` score: a weighted sum of all that two passages and their surroundings share.

use std::ops::Range;

use super::Targets;
use super::grams::{Bag, Bags};
use super::kin::dot;
use super::lines::{Line, Lines, TOPIC_UNIT};
use super::links::{GAP, Link, Links, Relations};
use super::model::Model;
use super::outline::agree;
use super::support::Support;
use super::terms::{PerTerm, Term};
use crate::Result;
use crate::store::{Index, PassageId};

/// The most links of two passages that count.
const ALIGNED: usize = 8;

/// What earned a term.
#[derive(Clone, Copy)]
pub(super) enum Reason<'a> {
    /// The passages as wholes.
    Whole,
    Link(&'a Link),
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
}

fn letter_bag(model: &Model, lines: &Lines, line: &Line) -> Bag {
    let mut grams = Vec::new();
    lines.letters(line, &mut grams);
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
        let only =
            (targets.lines.len() == 1).then(|| letter_bag(model, &targets, &targets.lines[0]));
        let (mut letters, mut grams) = (Bags::new([1.0], only.as_ref()), Vec::new());
        for line in &sources.lines {
            sources.letters(line, &mut grams);
            letters.push(model, &grams);
        }
        Ok(Hybrid {
            model,
            relations: Relations::new(&targets, &sources),
            targets,
            sources,
            letters,
        })
    }

    /// `shapes` has the target's `shape` score with each source.
    pub fn target(&'a self, target: usize, weights: &'a PerTerm, shapes: Vec<f32>) -> Target<'a> {
        let (line, sides) = (&self.targets.lines[target], (&self.targets, &self.sources));
        let bag = letter_bag(self.model, &self.targets, line);
        let own = self.targets.own_words(line);
        Target {
            hybrid: self,
            weights,
            line,
            own: own.start as u32..own.end as u32,
            links: Links::new(sides, &self.relations, weights, line),
            support: Support::new(sides, &self.relations, line),
            shapes,
            letters: self.letters.overlaps(&bag),
            bag,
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
    letters: Vec<f32>,
    pub bag: Bag,
}

impl Target<'_> {
    pub fn score(&self, source: usize) -> f32 {
        let mut sum = Sum(self.weights, 0.0);
        self.tally(source, &mut sum);
        sum.1
    }

    #[inline]
    pub fn tally(&self, source: usize, tally: &mut impl Tally) {
        let (own, other) = (self.line, &self.hybrid.sources.lines[source]);
        let cosine = |a, b| dot(a, b) as f32 / (TOPIC_UNIT * TOPIC_UNIT);
        let (scale, wide) = (own.damping * other.damping, own.wide_damping * other.wide_damping);
        let mut whole = |term, amount| tally.add(term, amount, Reason::Whole);
        whole(Term::Shape, self.shapes[source]);
        whole(Term::Letters, self.letters[source]);
        whole(Term::Topic, cosine(&own.topic, &other.topic) * scale);
        whole(Term::Scene, cosine(&own.scene, &other.scene));
        whole(Term::TargetWords, own.level[0]);
        whole(Term::TargetRarity, own.level[1]);
        whole(Term::SourceWords, other.level[0]);
        whole(Term::SourceRarity, other.level[1]);
        self.support.tally(other, wide, tally);
        let starts = &self.links.starts;
        let links = starts[other.at] as usize..starts[other.at + 1] as usize;
        if !links.is_empty() {
            self.align(links, other, scale, tally);
        }
    }

    /// Pairs off the two lines' words, best link first, and finds the best phrase on those links.
    #[inline]
    fn align(&self, candidates: Range<usize>, other: &Line, scale: f32, tally: &mut impl Tally) {
        let links = &self.links.links;
        let (mut chosen, mut count) = ([0; ALIGNED], 0);
        while count < ALIGNED {
            let (mut best, mut most, mut free) = (0, 0.0, 0);
            for at in candidates.clone() {
                let link = &links[at];
                let clashes = |&taken: &usize| {
                    (links[taken].target == link.target) | (links[taken].source == link.source)
                };
                let is_free =
                    self.own.contains(&link.target) && !chosen[..count].iter().any(clashes);
                let value = if is_free { link.value } else { 0.0 };
                free += usize::from(is_free);
                (best, most) = if value > most { (at, value) } else { (best, most) };
            }
            if most <= 0.0 {
                break;
            }
            let term = [Term::FirstLink, Term::SecondLink, Term::FurtherLink][count.min(2)];
            tally.add_link(term, &links[best], scale, Reason::Link(&links[best]));
            chosen[count] = best;
            count += 1;
            if free == 1 {
                break;
            }
        }
        if count == 0 {
            return;
        }

        let sources = &self.hybrid.sources;
        let (words, wide) = (sources.own_words(other), sources.words(other.surroundings.clone()));
        let words = words.start as u32..words.end as u32;
        let (mut best, mut most) = (None, 0.0);
        for &at in &chosen[..count] {
            let anchor = &links[at];
            let is_near = |link: &&Link| {
                link.source.abs_diff(anchor.source) as usize <= GAP
                    && wide.contains(&(link.source as usize))
            };
            let before = links[..at].iter().rev().take_while(is_near);
            for partner in before.chain(links[at + 1..].iter().take_while(is_near)) {
                let gap = partner.target.abs_diff(anchor.target) as usize;
                if (1..=GAP).contains(&gap) && partner.source != anchor.source {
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
    #[inline]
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
        add(Term::SameOrder, f32::from((gaps.0 > 0) == (gaps.1 > 0)));
        add(Term::SameGap, f32::from(gaps.0 == gaps.1));
        add(Term::BothLemmas, f32::from(is_lemma(anchor) & is_lemma(partner)));
        let both_agree = agree(a.inflection, b.inflection) & agree(c.inflection, d.inflection);
        add(Term::BothAgree, f32::from(both_agree));
        add(
            Term::SameBuild,
            f32::from((a.class != 0) & (a.class == c.class) & (b.class == d.class)),
        );
        add(Term::Broken, f32::from(a.clause != b.clause) + f32::from(c.clause != d.clause));
    }
}
