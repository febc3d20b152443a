//! Some targets and some sources, ready to be scored.
//!
//! Reading passages out of the index and inverting the sources is the costly step, so a
//! [`Pairing`] does it once, and then answers for one target at a time with all the sources.
//! Targets and sources are named by their positions in the lists that it was made with. It gives
//! three views of the same sum: the scores, their gradients for tuning, and their parts for an
//! explanation. Every command goes through it, so a pair has one score wherever it is met.

use super::hybrid::{Contest, Hybrid, HybridTarget};
use super::learnt::LearntRanker;
use super::model::Model;
use super::shape::Shape;
use super::targets::Targets;
use super::terms::PerTerm;
use crate::Result;
use crate::search::explanation::Contribution;
use crate::store::{Index, PassageId};

pub(crate) struct Pairing<'a> {
    weights: PerTerm,
    sources: &'a [PassageId],
    /// `hybrid` needs this too, since the `shape` score is one of its terms.
    shape: Shape<'a>,
    /// None for `shape`, which thus never reads a word.
    hybrid: Option<Hybrid<'a>>,
}

/// One pair's score, and how fast it changes with each weight.
pub(crate) struct ScoreGradient {
    pub score: f32,
    pub gradient: PerTerm,
}

impl<'a> Pairing<'a> {
    /// With the model and the weights that are built in.
    pub fn new(
        index: &'a Index,
        ranker: LearntRanker,
        targets: Targets,
        sources: &'a [PassageId],
    ) -> Result<Pairing<'a>> {
        Pairing::with_model(index, ranker, Model::embedded(), ranker.weights(), targets, sources)
    }

    pub fn with_model(
        index: &'a Index,
        ranker: LearntRanker,
        model: &'a Model<'a>,
        weights: &PerTerm,
        targets: Targets,
        sources: &'a [PassageId],
    ) -> Result<Pairing<'a>> {
        let (shape, hybrid) = rayon::join(
            || Shape::new(index, model, weights, targets, sources),
            || match ranker {
                LearntRanker::Shape => Ok(None),
                LearntRanker::Hybrid | LearntRanker::Event => {
                    Hybrid::new(index, model, targets, sources).map(Some)
                }
            },
        );
        Ok(Pairing { weights: *weights, sources, shape: shape?, hybrid: hybrid? })
    }

    pub fn source_id(&self, source: usize) -> PassageId {
        self.sources[source]
    }

    pub fn set_weights(&mut self, weights: &PerTerm) {
        self.weights = *weights;
        self.shape.set_weights(weights);
    }

    fn hybrid_target(&self, target: usize) -> Option<HybridTarget<'_>> {
        let hybrid = self.hybrid.as_ref()?;
        let mut target =
            HybridTarget::new(hybrid, target, &self.weights, self.shape.scores(target));
        target.find_all_links();
        Some(target)
    }

    /// As [`Pairing::scores`], but a source that cannot win may get minus infinity.
    pub fn best_scores(&self, target: usize, contest: &Contest) -> Result<Vec<f32>> {
        let shape = self.shape.scores(target);
        match &self.hybrid {
            Some(hybrid) => {
                HybridTarget::new(hybrid, target, &self.weights, shape).best_scores(contest)
            }
            None => Ok(shape),
        }
    }

    /// A target's score with each source.
    pub fn scores(&self, target: usize) -> Vec<f32> {
        match self.hybrid_target(target) {
            Some(hybrid) => hybrid.scores(),
            None => self.shape.scores(target),
        }
    }

    /// A target's score and gradient with each source that `choose` picks, given all the scores.
    pub fn gradients(
        &self,
        target: usize,
        choose: impl FnOnce(&[f32]) -> Vec<usize>,
    ) -> Vec<ScoreGradient> {
        let hybrid = self.hybrid_target(target);
        let scores = match &hybrid {
            Some(hybrid) => hybrid.scores(),
            None => self.shape.scores(target),
        };
        let sources = choose(&scores);
        let gradients = match &hybrid {
            Some(hybrid) => sources.iter().map(|&source| hybrid.gradient(source)).collect(),
            None => self.shape.gradients(target, &sources),
        };
        let pairs = sources.into_iter().zip(gradients);
        pairs.map(|(source, gradient)| ScoreGradient { score: scores[source], gradient }).collect()
    }

    /// The parts of the first target's score with each source.
    pub(super) fn explain(&self) -> Vec<Vec<Contribution>> {
        let hybrid = self.hybrid_target(0);
        let scores = hybrid.as_ref().map_or_else(|| self.shape.scores(0), HybridTarget::scores);
        let parts = scores.into_iter().enumerate().map(|(source, score)| match &hybrid {
            Some(hybrid) => hybrid.explain(source).into_contributions(score),
            None => self.shape.explain(&self.weights, 0, source).into_contributions(score),
        });
        parts.collect()
    }
}
