//! How fast one pair's `hybrid` score changes with each weight, for tuning.

use super::links::Link;
use super::sink::{Evidence, TermSink};
use super::target::HybridTarget;
use crate::search::rankers::terms::{PerTerm, Term};

impl HybridTarget<'_> {
    /// The choice of links and of the phrase is held still.
    pub fn gradient(&self, source: usize) -> PerTerm {
        let mut sink = GradientSink { target: self, gradient: PerTerm::ZERO };
        self.add_terms(source, &mut sink);
        sink.gradient
    }
}

struct GradientSink<'a> {
    target: &'a HybridTarget<'a>,
    gradient: PerTerm,
}

impl TermSink for GradientSink<'_> {
    fn add(&mut self, term: Term, amount: f32, _: Evidence) {
        self.gradient[term] += amount;
    }

    /// The product rule: the term's own weight multiplies the weights within the link's value.
    fn add_link(&mut self, term: Term, link: &Link, scale: f32, _: Evidence) {
        let target = self.target;
        self.gradient[term] += scale * link.value;
        target.links.terms(link, &target.hybrid.sources, |link_term, amount| {
            self.gradient[link_term] += target.weights[term] * scale * amount;
        });
    }
}
