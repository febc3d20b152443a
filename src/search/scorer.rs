//! Every target against every source, a target at a time, by any ranker.

use super::grammar::exact_score;
use super::options::Rank;
use super::order::LabelOrder;
use super::rankers::{Contest, LearntRanker, Pairing, Targets};
use super::results::Hit;
use crate::Result;
use crate::features::{DenseVector, QueryVector, TransposedVectors, Weights};
use crate::store::{Index, PassageId, StoredVector};

/// Targets and sources are positions in the lists that it was made with.
pub(crate) trait Scorer: Sync {
    /// Fills in a target's score with each source, to within `kernel::TOLERANCE`.
    fn estimate(&self, target: usize, scores: &mut [f32]) -> Result<()>;

    /// The same, but only the scores that matter to a contest need be right. The rest are lower.
    fn estimate_best(&self, target: usize, _: &Contest, scores: &mut [f32]) -> Result<()> {
        self.estimate(target, scores)
    }

    /// Turns some of a target's `(estimate, source)` pairs into hits with exact scores and tie
    /// breaks, in the same order.
    fn refine(&self, target: usize, estimates: &[(f32, u32)]) -> Result<Vec<Hit>>;
}

pub(crate) fn scorer<'a>(
    index: &'a Index,
    rank: Rank,
    weights: Weights,
    targets: &'a [PassageId],
    sources: &'a [PassageId],
) -> Result<Box<dyn Scorer + 'a>> {
    let Some(ranker) = LearntRanker::of(rank) else {
        return Ok(Box::new(GrammarScorer::new(index, weights, targets, sources)?));
    };
    Ok(Box::new(Pairing::new(index, ranker, Targets::Passages(targets), sources)?))
}

/// A learnt ranker's estimates are already its exact scores.
impl Scorer for Pairing<'_> {
    fn estimate(&self, target: usize, scores: &mut [f32]) -> Result<()> {
        scores.copy_from_slice(&self.scores(target));
        Ok(())
    }

    fn estimate_best(&self, target: usize, contest: &Contest, scores: &mut [f32]) -> Result<()> {
        scores.copy_from_slice(&self.best_scores(target, contest)?);
        Ok(())
    }

    fn refine(&self, _: usize, estimates: &[(f32, u32)]) -> Result<Vec<Hit>> {
        let hits = estimates
            .iter()
            .map(|&(score, source)| Hit::new(self.source_id(source as usize), score.into()));
        Ok(hits.collect())
    }
}

/// The vectors and label orders of a list of passages.
struct StoredTrees<'a> {
    vectors: Vec<StoredVector<'a>>,
    labels: Vec<u8>,
    /// Where each passage's labels start, and where the last one's end.
    label_starts: Vec<usize>,
}

impl<'a> StoredTrees<'a> {
    fn read(index: &'a Index, ids: &[PassageId]) -> Result<StoredTrees<'a>> {
        let mut trees =
            StoredTrees { vectors: Vec::new(), labels: Vec::new(), label_starts: vec![0] };
        for &id in ids {
            let number = *index.postings().vector_of().get(id.0 as usize)?;
            trees.vectors.push(index.vector(number)?);
            index.label_order(id, &mut trees.labels)?;
            trees.label_starts.push(trees.labels.len());
        }
        Ok(trees)
    }

    fn labels(&self, passage: usize) -> &[u8] {
        &self.labels[self.label_starts[passage]..self.label_starts[passage + 1]]
    }
}

struct GrammarScorer<'a> {
    weights: Weights,
    targets: StoredTrees<'a>,
    sources: StoredTrees<'a>,
    source_ids: &'a [PassageId],
    /// A vector for each source, blank for those in `sparse_sources`.
    dense_sources: TransposedVectors,
    sparse_sources: Vec<usize>,
}

impl<'a> GrammarScorer<'a> {
    fn new(
        index: &'a Index,
        weights: Weights,
        target_ids: &[PassageId],
        source_ids: &'a [PassageId],
    ) -> Result<Self> {
        let (targets, sources) = rayon::join(
            || StoredTrees::read(index, target_ids),
            || StoredTrees::read(index, source_ids),
        );
        let targets = targets?;
        let sources = sources?;
        let mut dense = vec![DenseVector::default(); source_ids.len()];
        let mut sparse_sources = Vec::new();
        for (source, stored) in sources.vectors.iter().enumerate() {
            match *stored {
                StoredVector::Dense(vector) => dense[source] = *vector,
                StoredVector::Sparse(_) => sparse_sources.push(source),
            }
        }
        let dense_sources = TransposedVectors::new(dense);
        Ok(GrammarScorer { weights, targets, sources, source_ids, dense_sources, sparse_sources })
    }

    fn query(&self, target: usize) -> QueryVector {
        match self.targets.vectors[target] {
            StoredVector::Dense(vector) => QueryVector::of_dense(vector, self.weights),
            StoredVector::Sparse(entries) => QueryVector::of_sparse(entries, self.weights),
        }
    }
}

impl Scorer for GrammarScorer<'_> {
    fn estimate(&self, target: usize, scores: &mut [f32]) -> Result<()> {
        let query = self.query(target);
        query.estimate_transposed(&self.dense_sources, scores);
        for &source in &self.sparse_sources {
            scores[source] = exact_score(&query, self.sources.vectors[source]) as f32;
        }
        Ok(())
    }

    fn refine(&self, target: usize, estimates: &[(f32, u32)]) -> Result<Vec<Hit>> {
        let query = self.query(target);
        let order = LabelOrder::new(self.targets.labels(target));
        let sources = estimates.iter().map(|&(_, source)| source as usize);
        let hits = sources.map(|source| Hit {
            id: self.source_ids[source],
            score: exact_score(&query, self.sources.vectors[source]),
            tie_break: order.likeness(self.sources.labels(source)),
        });
        Ok(hits.collect())
    }
}
