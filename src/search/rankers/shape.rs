//! The `shape` score: how alike two passages are built, from 0 to 1, whatever their words.
//!
//! Each passage is first reduced to an [`Outline`], which keeps every word's role, grammar, head and
//! place in the metre, and forgets the word. The outline is cut into small
//! [patterns](super::patterns), or grams: "an adjective, then a verb", "ends with a plural noun",
//! "a word at the caesura agrees with the last". The score is the weighted overlap of the two bags
//! of grams, in which a rare pattern counts for more than a common one (see
//! [`grams`](super::grams)). It is lowered between two metres, and more between verse and prose.
//! All that is learnt from a benchmark is a weight for each family of patterns.

use super::breakdown::Breakdown;
use super::grams::GramIndex;
use super::model::Model;
use super::outline::{Outline, form_factor};
use super::pattern_names::describe;
use super::targets::Targets;
use super::terms::{PerTerm, Term};
use crate::Result;
use crate::store::{Index, PassageId};

/// The outlines of some targets, and the grams of some sources.
pub(super) struct Shape<'a> {
    model: &'a Model<'a>,
    targets: Vec<Outline>,
    sources: GramIndex<{ Term::SHAPES }>,
    source_forms: Vec<u8>,
}

/// `shape`'s weights with a mean of one. Their scale makes no difference to a score.
pub(super) fn family_weights(weights: &PerTerm) -> [f32; Term::SHAPES] {
    let mean = weights.0[..Term::SHAPES].iter().sum::<f32>() / Term::SHAPES as f32;
    std::array::from_fn(|family| weights.0[family] / mean.max(f32::MIN_POSITIVE))
}

impl<'a> Shape<'a> {
    pub fn new(
        index: &'a Index,
        model: &'a Model<'a>,
        weights: &PerTerm,
        targets: Targets,
        source_ids: &[PassageId],
    ) -> Result<Shape<'a>> {
        let targets = match targets {
            Targets::Probe(probe) => vec![Outline::of_probe(index, probe)?],
            Targets::Passages(ids) => {
                ids.iter().map(|&id| Outline::at(index, id)).collect::<Result<_>>()?
            }
        };
        let only_target = (targets.len() == 1).then(|| targets[0].bag(model));
        let mut sources = GramIndex::new(family_weights(weights), only_target.as_ref());
        let mut grams = Vec::new();
        let mut source_forms = Vec::with_capacity(source_ids.len());
        for &id in source_ids {
            let outline = Outline::at(index, id)?;
            source_forms.push(outline.form);
            outline.grams(&mut grams);
            sources.push(model, &grams);
        }
        if only_target.is_none() {
            sources.add_bitmaps();
        }
        Ok(Shape { model, targets, sources, source_forms })
    }

    pub fn set_weights(&mut self, weights: &PerTerm) {
        self.sources.set_weights(family_weights(weights));
    }

    /// A target's score with each source.
    pub fn scores(&self, target: usize) -> Vec<f32> {
        let outline = &self.targets[target];
        let mut scores = self.sources.overlaps(&outline.bag(self.model));
        let factors: [f32; 256] = std::array::from_fn(|form| form_factor(outline.form, form as u8));
        for (score, &form) in scores.iter_mut().zip(&self.source_forms) {
            *score *= factors[usize::from(form)];
        }
        scores
    }

    fn form_factor(&self, target: usize, source: usize) -> f32 {
        form_factor(self.targets[target].form, self.source_forms[source])
    }

    /// For each of some sources, how fast its score with a target changes with each weight.
    pub fn gradients(&self, target: usize, sources: &[usize]) -> Vec<PerTerm> {
        let bag = self.targets[target].bag(self.model);
        let mut gradients = vec![PerTerm::ZERO; sources.len()];
        for (gradient, &source) in gradients.iter_mut().zip(sources) {
            let factor = self.form_factor(target, source);
            for (slope, own) in gradient.0.iter_mut().zip(self.sources.slopes(&bag, source)) {
                *slope = own * factor;
            }
        }
        gradients
    }

    /// What each gram that the two share adds to their score.
    pub fn explain(&self, weights: &PerTerm, target: usize, source: usize) -> Breakdown {
        let outline = &self.targets[target];
        let weights = family_weights(weights);
        let factor = self.form_factor(target, source);
        let mut breakdown = Breakdown::default();
        for (gram, amount) in self.sources.shared(&outline.bag(self.model), source) {
            let part = Term::ALL[gram.family()].part();
            breakdown.add(part, describe(outline, gram), weights[gram.family()] * amount * factor);
        }
        breakdown
    }
}
