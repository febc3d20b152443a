//! Every target against every source, a target at a time, by any ranker.

use super::grammar::exact_score;
use super::order::Order;
use super::{Hit, Rank, rankers};
use crate::Result;
use crate::features::{DenseVector, QueryVector, TransposedVectors, Weights};
use crate::store::{Index, PassageId, StoredVector};

/// Targets and sources are positions in the lists that it was made with.
pub(crate) trait Scorer: Sync {
    /// Fills in a target's score with each source, to within `kernel::TOLERANCE`.
    fn estimate(&self, target: usize, scores: &mut [f32]) -> Result<()>;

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
    match rank {
        Rank::Grammar => Ok(Box::new(Grammar::new(index, weights, targets, sources)?)),
        _ => rankers::scorer(index, rank, targets, sources),
    }
}

/// The vectors and label orders of a list of passages.
struct Side<'a> {
    vectors: Vec<StoredVector<'a>>,
    labels: Vec<u8>,
    label_ends: Vec<usize>,
}

impl<'a> Side<'a> {
    fn new(index: &'a Index, ids: &[PassageId]) -> Result<Side<'a>> {
        let mut side = Side { vectors: Vec::new(), labels: Vec::new(), label_ends: vec![0] };
        for &id in ids {
            side.vectors.push(index.vector(*index.postings().vector_of().get(id.0 as usize)?)?);
            index.label_order(id, &mut side.labels)?;
            side.label_ends.push(side.labels.len());
        }
        Ok(side)
    }

    fn labels(&self, at: usize) -> &[u8] {
        &self.labels[self.label_ends[at]..self.label_ends[at + 1]]
    }
}

struct Grammar<'a> {
    weights: Weights,
    targets: Side<'a>,
    sources: Side<'a>,
    source_ids: &'a [PassageId],
    /// The sources' rows side by side, blank for those in `sparse`.
    rows: TransposedVectors,
    sparse: Vec<usize>,
}

impl<'a> Grammar<'a> {
    fn new(
        index: &'a Index,
        weights: Weights,
        targets: &[PassageId],
        source_ids: &'a [PassageId],
    ) -> Result<Self> {
        let (targets, sources) =
            rayon::join(|| Side::new(index, targets), || Side::new(index, source_ids));
        let (targets, sources, mut sparse) = (targets?, sources?, Vec::new());
        let row = |(at, vector): (usize, &StoredVector)| match *vector {
            StoredVector::Dense(row) => *row,
            StoredVector::Sparse(_) => {
                sparse.push(at);
                DenseVector::default()
            }
        };
        let rows = TransposedVectors::new(sources.vectors.iter().enumerate().map(row).collect());
        Ok(Grammar { weights, targets, sources, source_ids, rows, sparse })
    }

    fn needle(&self, target: usize) -> QueryVector {
        match self.targets.vectors[target] {
            StoredVector::Dense(row) => QueryVector::of_row(row, self.weights),
            StoredVector::Sparse(entries) => QueryVector::of_entries(entries, self.weights),
        }
    }
}

impl Scorer for Grammar<'_> {
    fn estimate(&self, target: usize, scores: &mut [f32]) -> Result<()> {
        let needle = self.needle(target);
        needle.estimate_panel(&self.rows, scores);
        self.sparse
            .iter()
            .for_each(|&at| scores[at] = exact_score(&needle, self.sources.vectors[at]) as f32);
        Ok(())
    }

    fn refine(&self, target: usize, estimates: &[(f32, u32)]) -> Result<Vec<Hit>> {
        let (needle, order) = (self.needle(target), Order::new(self.targets.labels(target)));
        let hit = |at: usize| Hit {
            id: self.source_ids[at],
            score: exact_score(&needle, self.sources.vectors[at]),
            tie_break: order.likeness(self.sources.labels(at)),
        };
        Ok(estimates.iter().map(|&(_, at)| hit(at as usize)).collect())
    }
}
