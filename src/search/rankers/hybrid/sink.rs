//! Where the terms of one pair's score go.

use super::events::EventMatch;
use super::links::Link;
use crate::search::rankers::terms::{PerTerm, Term};

/// What earned a term.
#[derive(Clone, Copy)]
pub(super) enum Evidence<'a> {
    /// The passages as wholes.
    WholeLines,
    Link(&'a Link),
    /// The words around a link.
    AroundLink(&'a Link),
    Phrase(&'a Link, &'a Link),
    Event(&'a EventMatch<'a>),
    /// Lemmas that the surroundings share: a bit for each of those nearest the target.
    Lemmas(u64),
}

/// Receives the terms of one pair's score. Scoring, explaining and tuning differ only in this.
pub(super) trait TermSink {
    fn add(&mut self, term: Term, amount: f32, evidence: Evidence);

    /// The term's amount is `scale` times the link's value, which is itself a weighted sum.
    fn add_link(&mut self, term: Term, link: &Link, scale: f32, evidence: Evidence);
}

/// The sink that works out the score.
pub(super) struct WeightedSum<'a> {
    weights: &'a PerTerm,
    pub total: f32,
}

impl<'a> WeightedSum<'a> {
    #[inline]
    pub fn new(weights: &'a PerTerm) -> WeightedSum<'a> {
        WeightedSum { weights, total: 0.0 }
    }
}

impl TermSink for WeightedSum<'_> {
    #[inline]
    fn add(&mut self, term: Term, amount: f32, _: Evidence) {
        self.total += self.weights[term] * amount;
    }

    #[inline]
    fn add_link(&mut self, term: Term, link: &Link, scale: f32, _: Evidence) {
        self.total += self.weights[term] * scale * link.value;
    }
}
