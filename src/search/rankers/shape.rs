//! The `shape` score: the overlap of two outlines' grams, from 0 to 1.

use super::Targets;
use super::grams::{Bag, Bags, Gram};
use super::model::Model;
use super::outline::Outline;
use super::terms::{PerTerm, Term};
use crate::Result;
use crate::store::{Index, PassageId};

pub(super) struct Shape<'a> {
    model: &'a Model<'a>,
    pub targets: Vec<Outline<'a>>,
    sources: Bags<{ Term::SHAPES }>,
}

/// `shape`'s weights with a mean of one. Their scale makes no difference to a score.
pub(super) fn families(weights: &PerTerm) -> [f32; Term::SHAPES] {
    let mean = weights.0[..Term::SHAPES].iter().sum::<f32>() / Term::SHAPES as f32;
    std::array::from_fn(|at| weights.0[at] / mean.max(f32::MIN_POSITIVE))
}

pub(super) fn bag(model: &Model, outline: &Outline) -> Bag {
    let mut grams = Vec::new();
    outline.grams(&mut grams);
    Bag::new(model, grams)
}

impl<'a> Shape<'a> {
    pub fn new(
        index: &'a Index,
        model: &'a Model<'a>,
        weights: &PerTerm,
        targets: Targets,
        sources: &[PassageId],
    ) -> Result<Shape<'a>> {
        let targets = match targets {
            Targets::Probe(probe) => vec![Outline::of(index, probe)?],
            Targets::Passages(ids) => {
                ids.iter().map(|&id| Outline::at(index, id)).collect::<Result<_>>()?
            }
        };
        let only = (targets.len() == 1).then(|| bag(model, &targets[0]));
        let (mut bags, mut grams) = (Bags::new(families(weights), only.as_ref()), Vec::new());
        for &id in sources {
            Outline::at(index, id)?.grams(&mut grams);
            bags.push(model, &grams);
        }
        Ok(Shape { model, targets, sources: bags })
    }

    pub fn reweigh(&mut self, weights: &PerTerm) {
        self.sources.reweigh(families(weights));
    }

    pub fn scores(&self, target: usize) -> Vec<f32> {
        self.sources.overlaps(&bag(self.model, &self.targets[target]))
    }

    /// Visits the grams that a target shares with each of some sources, with their amounts.
    pub fn shared(
        &self,
        target: usize,
        sources: &[usize],
        mut visit: impl FnMut(usize, &Gram, f32),
    ) {
        let bag = bag(self.model, &self.targets[target]);
        for (number, &source) in sources.iter().enumerate() {
            self.sources
                .shared(&bag, source)
                .for_each(|(gram, amount)| visit(number, gram, amount));
        }
    }
}
