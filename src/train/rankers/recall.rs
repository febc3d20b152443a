//! How many of a benchmark's rows some scores find.

use std::collections::BTreeMap;

use crate::eval::{Cluster, interval};

/// A row of the benchmark, which is found if any of its targets finds any of its sources. They are
/// positions among the passages being scored.
pub(super) struct KnownParallel {
    /// Its number in the benchmark.
    pub row: usize,
    pub targets: Vec<usize>,
    pub sources: Vec<usize>,
    /// Whether its two sides have no content lemma in common.
    pub shares_no_lemma: bool,
}

impl KnownParallel {
    /// The best of one target's `scores` with the row's sources.
    fn best_score(&self, scores: &[f32]) -> f32 {
        self.sources.iter().map(|&source| scores[source]).fold(f32::MIN, f32::max)
    }

    /// The row's rank among one target's `scores`. It comes after the pairs that it ties with.
    fn rank(&self, scores: &[f32]) -> usize {
        let best = self.best_score(scores);
        scores.iter().filter(|&&score| score >= best).count()
    }

    /// For each target, `scores` has its score with each source, and `cuts` the score that its
    /// pairs must beat to be among the best of all.
    pub fn outcome(&self, scores: &[Vec<f32>], cuts: &[f32]) -> Outcome {
        let mut targets = self.targets.iter().copied();
        let ranks = targets.clone().map(|target| self.rank(&scores[target]));
        Outcome {
            first_target: self.targets[0],
            rank: ranks.min().unwrap_or(usize::MAX),
            source_count: scores[self.targets[0]].len(),
            is_top_pair: targets.any(|target| self.best_score(&scores[target]) > cuts[target]),
            shares_no_lemma: self.shares_no_lemma,
        }
    }
}

/// How one row fared.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    first_target: usize,
    rank: usize,
    source_count: usize,
    is_top_pair: bool,
    shares_no_lemma: bool,
}

/// How many rows were found.
#[derive(Default, serde::Serialize)]
pub(crate) struct Recall {
    pub rows: usize,
    /// Among the best pairs of all.
    pub top_pairs: usize,
    /// Among a target's best sources.
    pub top_1: usize,
    pub top_10: usize,
    pub top_100: usize,
    pub top_10_percent: usize,
    /// The geometric mean of the resolved rows' ranks for their targets.
    pub typical_rank: f64,
    pub no_shared_lemma_rows: usize,
    pub no_shared_lemma_top_100: usize,
}

impl Recall {
    /// The `unresolved` rows count as misses.
    pub(super) fn of(outcomes: &[Outcome], unresolved: usize) -> Recall {
        let mut recall = Recall { rows: outcomes.len() + unresolved, ..Recall::default() };
        for outcome in outcomes {
            let rank = outcome.rank;
            recall.top_pairs += usize::from(outcome.is_top_pair);
            recall.top_1 += usize::from(rank <= 1);
            recall.top_10 += usize::from(rank <= 10);
            recall.top_100 += usize::from(rank <= 100);
            recall.top_10_percent += usize::from(rank <= outcome.source_count / 10);
            recall.no_shared_lemma_rows += usize::from(outcome.shares_no_lemma);
            recall.no_shared_lemma_top_100 += usize::from(outcome.shares_no_lemma && rank <= 100);
        }
        let log_ranks = outcomes.iter().map(|outcome| (outcome.rank as f64).ln());
        recall.typical_rank = (log_ranks.sum::<f64>() / outcomes.len() as f64).exp();
        recall
    }
}

/// By what factor the typical rank grows when a part of the score is left out.
#[derive(serde::Serialize)]
pub(crate) struct RankFactor {
    pub value: f64,
    /// The 95% interval, from resampling the target lines with both ranks of each of their rows.
    pub low: f64,
    pub high: f64,
}

impl RankFactor {
    /// The two lists are of the same rows.
    pub(super) fn between(in_full: &[Outcome], without: &[Outcome]) -> RankFactor {
        let mut by_target = BTreeMap::new();
        for (in_full, without) in in_full.iter().zip(without) {
            let cluster =
                by_target.entry(in_full.first_target).or_insert(Cluster { credit: 0.0, rows: 0 });
            cluster.credit += (without.rank as f64 / in_full.rank as f64).ln();
            cluster.rows += 1;
        }
        let clusters: Vec<Cluster> = by_target.into_values().collect();
        let total: f64 = clusters.iter().map(|cluster| cluster.credit).sum();
        let (low, high) = interval(&clusters);
        RankFactor { value: (total / in_full.len() as f64).exp(), low: low.exp(), high: high.exp() }
    }
}

/// The best score that is not among the `top` best.
pub(super) fn best_left_out(scores: &[Vec<f32>], top: usize) -> f32 {
    let mut all = scores.concat();
    if top >= all.len() {
        return f32::NEG_INFINITY;
    }
    let (_, score, _) = all.select_nth_unstable_by(top, |a, b| b.total_cmp(a));
    *score
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcomes(scores: &[Vec<f32>]) -> Vec<Outcome> {
        let cuts = [best_left_out(scores, 2); 2];
        let rows = (0..2).map(|row| KnownParallel {
            row,
            targets: vec![row],
            sources: vec![row],
            shares_no_lemma: row == 1,
        });
        rows.map(|row| row.outcome(scores, &cuts)).collect()
    }

    #[test]
    fn ties_count_against_a_row_and_an_unresolved_row_is_a_miss() {
        let found = Recall::of(&outcomes(&[vec![3.0, 1.0, 0.0], vec![2.0, 2.0, 0.0]]), 1);
        assert_eq!((found.rows, found.top_pairs, found.top_1, found.top_10), (3, 1, 1, 2));
        assert_eq!((found.no_shared_lemma_rows, found.no_shared_lemma_top_100), (1, 1));
    }

    #[test]
    fn the_factor_is_the_geometric_mean_of_the_rows_ratios() {
        let in_full = outcomes(&[vec![3.0, 1.0, 0.0, 0.0], vec![1.0, 2.0, 0.0, 0.0]]);
        let without = outcomes(&[vec![3.0, 1.0, 0.0, 0.0], vec![1.0, 0.0, 1.0, 1.0]]);
        let RankFactor { value, low, high } = RankFactor::between(&in_full, &without);
        assert!((value - 2.0).abs() + (low - 1.0).abs() + (high - 4.0).abs() < 1e-9);
    }
}
