//! What a ranker that shuffles would find, and how far a figure would move with other rows.
//!
//! Chance is worked out, not simulated. A row marks some of the things in a list: its sources among
//! a target's, or its pairs among all. The chance that a shuffle puts none of them in the top is
//! that of drawing without replacement and missing each time. A row with several target lines has a
//! list for each, shuffled apart, so the chances of missing multiply.
//!
//! The interval is a bootstrap. Rows that share a target line stand or fall together, so each
//! sample draws whole clusters of them, as many as there are, with replacement.

/// How often the bootstrap resamples.
const RESAMPLES: usize = 1000;

/// Rows that are resampled together.
#[derive(Clone, Copy)]
pub(crate) struct Cluster {
    /// What they add to the figure, in all.
    pub credit: f64,
    pub rows: usize,
}

/// The chance that none of `marked` things among `all` is in the first `top` of a shuffle.
fn none_in_top(marked: u64, all: u64, top: u64) -> f64 {
    // The two are interchangeable, so the smaller gives the number of factors.
    let draws = marked.min(top).min(all);
    let avoided = marked.max(top);
    (0..draws).map(|at| all.saturating_sub(avoided + at) as f64 / (all - at) as f64).product()
}

/// The chance that any of `lists` shuffles has one of `marked` things in its first `top`.
pub(super) fn in_top(lists: usize, marked: u64, all: u64, top: u64) -> f64 {
    1.0 - none_in_top(marked, all, top).powf(lists as f64)
}

/// The expected reciprocal of the best rank that a marked thing has in any of the shuffles. The
/// chance that a rank is the best is how far the chance of having met none falls at that rank.
pub(super) fn reciprocal_rank(lists: usize, marked: u64, all: u64) -> f64 {
    let mut none_in_one: f64 = 1.0;
    let mut none_in_any = 1.0;
    let mut expected = 0.0;
    for rank in 1..=all {
        let left = all - rank + 1;
        none_in_one *= left.saturating_sub(marked) as f64 / left as f64;
        let still_none = none_in_one.powf(lists as f64);
        expected += (none_in_any - still_none) / rank as f64;
        none_in_any = still_none;
    }
    expected
}

fn resampled_mean(clusters: &[Cluster], rng: &mut fastrand::Rng) -> f64 {
    let mut credit = 0.0;
    let mut rows = 0;
    for _ in clusters {
        let drawn = clusters[rng.u32(..clusters.len() as u32) as usize];
        credit += drawn.credit;
        rows += drawn.rows;
    }
    credit / rows as f64
}

/// The 95% percentile interval of the mean credit of a row.
pub(crate) fn interval(clusters: &[Cluster]) -> (f64, f64) {
    // Seeded, so that a report can be repeated and rankers meet the same samples.
    let mut rng = fastrand::Rng::with_seed(0);
    let mut means: Vec<f64> = (0..RESAMPLES).map(|_| resampled_mean(clusters, &mut rng)).collect();
    means.sort_unstable_by(f64::total_cmp);
    let tail = RESAMPLES / 40;
    (means[tail], means[RESAMPLES - 1 - tail])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn close(a: f64, b: f64) {
        assert!((a - b).abs() < 1e-12, "{a} is not {b}");
    }

    /// Half the interval's width, if the rows of every other cluster are found.
    fn margin(clusters: usize, rows: usize) -> f64 {
        let clusters = (0..clusters).map(|at| Cluster { credit: (at % 2 * rows) as f64, rows });
        let (low, high) = interval(&clusters.collect::<Vec<_>>());
        (high - low) / 2.0
    }

    #[test]
    fn chance_is_what_counting_the_shuffles_gives() {
        close(in_top(1, 1, 10, 3), 0.3);
        // Of the ten ways to place two things in five, seven put one in the first two.
        close(in_top(1, 2, 5, 2), 0.7);
        close(in_top(2, 2, 5, 2), 1.0 - 0.3 * 0.3);
        close(in_top(1, 2, 5, 1000), 1.0);
        close(in_top(0, 0, 5, 1000), 0.0);
        close(reciprocal_rank(1, 1, 3), (1.0 + 1.0 / 2.0 + 1.0 / 3.0) / 3.0);
        close(reciprocal_rank(1, 2, 5), (4.0 + 3.0 / 2.0 + 2.0 / 3.0 + 1.0 / 4.0) / 10.0);
        close(reciprocal_rank(2, 1, 2), 0.75 + 0.25 / 2.0);
        close(reciprocal_rank(0, 0, 5), 0.0);
    }

    #[test]
    fn the_interval_is_as_wide_as_the_clusters_are_few() {
        // The normal approximation: 1.96 * sqrt(0.25 / n).
        assert!((margin(400, 1) - 0.049).abs() < 0.006);
        assert!((margin(100, 4) - 0.098).abs() < 0.012);
    }
}
