//! Every target against every source, a target at a time, by any ranker.

use super::grammar::GrammarScorer;
use super::hit::{Hit, Rank, Wanted};
use super::ranker::{Learnt, Ranker, Sources, Target};
use super::text::Asked;
use crate::Result;
use crate::features::Weights;
use crate::store::{PassageId, Store};

/// Targets and sources are positions in the lists that it was made with.
pub(crate) trait Scorer: Sync {
    /// Fills in a target's score with each source, to within `kernel::TOLERANCE`.
    fn estimate(&self, target: usize, scores: &mut [f32]) -> Result<()>;

    /// The same, but only the scores that matter to a wanted need be right. The rest are lower.
    fn estimate_best(&self, target: usize, _: &Wanted, scores: &mut [f32]) -> Result<()> {
        self.estimate(target, scores)
    }

    /// Turns some of a target's `(estimate, source)` pairs into hits with exact scores and tie
    /// breaks, in the same order.
    fn refine(&self, target: usize, estimates: &[(f32, u32)]) -> Result<Vec<Hit>>;
}

pub(crate) fn scorer<'a>(
    store: &'a Store,
    learnt: &'a Learnt,
    (rank, weights): (Rank, Weights),
    [targets, sources]: [&'a [PassageId]; 2],
) -> Result<Box<dyn Scorer + 'a>> {
    Ok(match Ranker::new(store, learnt, rank) {
        Some(ranker) => Box::new(Pairing::new(ranker, targets, sources)?),
        None => Box::new(GrammarScorer::new(store, weights, targets, sources)?),
    })
}

impl Scorer for GrammarScorer<'_> {
    fn estimate(&self, target: usize, scores: &mut [f32]) -> Result<()> {
        self.estimate(target, scores);
        Ok(())
    }

    fn refine(&self, target: usize, estimates: &[(f32, u32)]) -> Result<Vec<Hit>> {
        Ok(self.hits(target, estimates.iter().map(|&(_, source)| source as usize)))
    }
}

/// Some targets and some sources under one [`Ranker`].
pub(crate) struct Pairing<'a> {
    ranker: Ranker<'a>,
    targets: &'a [PassageId],
    source_ids: &'a [PassageId],
    sources: Sources,
}

impl<'a> Pairing<'a> {
    pub fn new(
        mut ranker: Ranker<'a>,
        targets: &'a [PassageId],
        source_ids: &'a [PassageId],
    ) -> Result<Self> {
        let sources = ranker.sources(source_ids, None)?;
        ranker.keep_to(&sources);
        Ok(Pairing { ranker, targets, source_ids, sources })
    }

    fn target(&self, target: usize) -> Result<Target<'_>> {
        self.ranker.target(Asked::Stored(self.targets[target]))
    }

    /// A target's score with each source.
    pub fn scores(&self, target: usize) -> Result<Vec<f32>> {
        Ok(self.target(target)?.scores(&self.sources))
    }
}

/// Its estimates are already its exact scores.
impl Scorer for Pairing<'_> {
    fn estimate(&self, target: usize, scores: &mut [f32]) -> Result<()> {
        scores.copy_from_slice(&self.scores(target)?);
        Ok(())
    }

    fn estimate_best(&self, target: usize, wanted: &Wanted, scores: &mut [f32]) -> Result<()> {
        scores.copy_from_slice(&self.target(target)?.best_scores(&self.sources, wanted)?);
        Ok(())
    }

    fn refine(&self, _: usize, estimates: &[(f32, u32)]) -> Result<Vec<Hit>> {
        let hits = estimates
            .iter()
            .map(|&(score, at)| Hit::new(self.source_ids[at as usize], score.into()));
        Ok(hits.collect())
    }
}

/// One pair's score, and how fast it changes with each weight.
#[cfg(feature = "train")]
pub(crate) struct ScoreGradient {
    pub score: f32,
    pub gradient: super::PerTerm,
}

#[cfg(feature = "train")]
impl Pairing<'_> {
    pub fn set_weights(&mut self, weights: &super::PerTerm) {
        self.ranker.weights = *weights;
        self.sources.shapes.set_weights(weights);
    }

    /// A target's score and gradient with each source that `choose` picks, given all the scores.
    pub fn gradients(
        &self,
        target: usize,
        choose: impl FnOnce(&[f32]) -> Vec<usize>,
    ) -> Result<Vec<ScoreGradient>> {
        let target = self.target(target)?;
        let shapes = &self.sources.shapes;
        let scoring = target.scoring(&self.sources);
        let scores =
            scoring.as_ref().map_or_else(|| shapes.scores(&target.shape), |it| it.scores());
        let gradients = choose(&scores).into_iter().map(|source| ScoreGradient {
            score: scores[source],
            gradient: match &scoring {
                Some(scoring) => scoring.gradient(source),
                None => shapes.gradient(&target.shape, source),
            },
        });
        Ok(gradients.collect())
    }
}
