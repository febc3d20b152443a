//! How many of a benchmark's rows some scores find.

/// A row of the benchmark, which is found if any of its targets finds any of its sources. They are
/// positions among the passages being scored; a row that could not be resolved has no target.
pub(super) struct KnownParallel {
    pub targets: Vec<usize>,
    pub sources: Vec<usize>,
}

impl KnownParallel {
    /// The best of one target's `scores` with the row's sources.
    fn best_score(&self, scores: &[f32]) -> f32 {
        self.sources.iter().map(|&source| scores[source]).fold(f32::MIN, f32::max)
    }

    /// The row's rank among one target's `scores`.
    fn rank(&self, scores: &[f32]) -> usize {
        let best = self.best_score(scores);
        scores.iter().filter(|&&score| score >= best).count()
    }
}

/// How many rows were found. A row that ties with other pairs is ranked after them.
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
}

impl Recall {
    /// For each target, `scores` has its score with each source, and `cuts` the score that its
    /// pairs must beat to be among the best of all.
    pub(super) fn of(parallels: &[KnownParallel], scores: &[Vec<f32>], cuts: &[f32]) -> Recall {
        let mut recall = Recall { rows: parallels.len(), ..Recall::default() };
        let mut log_ranks = Vec::new();
        for parallel in parallels {
            let mut targets = parallel.targets.iter().copied();
            let ranks = targets.clone().map(|target| parallel.rank(&scores[target]));
            let Some(rank) = ranks.min() else { continue };
            let is_top = targets.any(|target| parallel.best_score(&scores[target]) > cuts[target]);
            recall.top_pairs += usize::from(is_top);
            recall.top_1 += usize::from(rank <= 1);
            recall.top_10 += usize::from(rank <= 10);
            recall.top_100 += usize::from(rank <= 100);
            recall.top_10_percent += usize::from(rank <= scores[0].len() / 10);
            log_ranks.push((rank as f64).ln());
        }
        recall.typical_rank = (log_ranks.iter().sum::<f64>() / log_ranks.len() as f64).exp();
        recall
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

    #[test]
    fn ties_count_against_a_row_and_an_unresolved_row_is_a_miss() {
        let parallels = [
            KnownParallel { targets: vec![0], sources: vec![0] },
            KnownParallel { targets: vec![1], sources: vec![1] },
            KnownParallel { targets: vec![], sources: vec![0] },
        ];
        let scores = [vec![3.0, 1.0, 0.0], vec![2.0, 2.0, 0.0]];
        let found = Recall::of(&parallels, &scores, &[best_left_out(&scores, 2); 2]);
        assert_eq!((found.rows, found.top_pairs, found.top_1, found.top_10), (3, 1, 1, 2));
    }
}
