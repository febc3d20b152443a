//! What a ranker that shuffles would find, and how far a figure would move with other rows.

/// How often the bootstrap resamples.
const RESAMPLES: usize = 1000;

/// The chance that none of `marked` things among `all` is in the first `top` of a shuffle.
fn none_in_top(marked: u64, all: u64, top: u64) -> f64 {
    // The two are interchangeable, so the smaller gives the number of factors.
    let (few, many) = (marked.min(top).min(all), marked.max(top));
    (0..few).map(|at| all.saturating_sub(many + at) as f64 / (all - at) as f64).product()
}

/// The chance that any of `lists` shuffles has one of `marked` things in its first `top`.
pub(super) fn in_top(lists: usize, marked: u64, all: u64, top: u64) -> f64 {
    1.0 - none_in_top(marked, all, top).powf(lists as f64)
}

/// The expected reciprocal of the best rank that a marked thing has in any of the shuffles.
pub(super) fn reciprocal_rank(lists: usize, marked: u64, all: u64) -> f64 {
    let (mut none_in_one, mut none_in_any, mut sum) = (1.0, 1.0, 0.0);
    for rank in 1..=all {
        let left = all - rank + 1;
        none_in_one *= left.saturating_sub(marked) as f64 / left as f64;
        let still_none = f64::powf(none_in_one, lists as f64);
        sum += (none_in_any - still_none) / rank as f64;
        none_in_any = still_none;
    }
    sum
}

/// The 95% percentile interval of a mean, resampling whole clusters, each a sum and a count.
pub(super) fn interval(clusters: &[(f64, usize)]) -> (f64, f64) {
    // Seeded, so that a report can be repeated and rankers meet the same samples.
    let mut rng = fastrand::Rng::with_seed(0);
    let mut resample = |_| {
        let drawn = clusters.iter().map(|_| clusters[rng.u32(..clusters.len() as u32) as usize]);
        let (sum, count) = drawn.fold((0.0, 0), |(sum, count), (s, c)| (sum + s, count + c));
        sum / count as f64
    };
    let mut means: Vec<f64> = (0..RESAMPLES).map(&mut resample).collect();
    means.sort_unstable_by(f64::total_cmp);
    let tail = RESAMPLES / 40;
    (means[tail], means[RESAMPLES - 1 - tail])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chance_is_what_counting_the_shuffles_gives() {
        let close = |a: f64, b: f64| assert!((a - b).abs() < 1e-12, "{a} is not {b}");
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
        let half = |clusters: usize, size: usize| {
            let cluster = |at| ((at % 2 * size) as f64, size);
            let (low, high) = interval(&(0..clusters).map(cluster).collect::<Vec<_>>());
            (high - low) / 2.0
        };
        // The normal approximation: 1.96 * sqrt(0.25 / n).
        assert!((half(400, 1) - 0.049).abs() < 0.006);
        assert!((half(100, 4) - 0.098).abs() < 0.012);
    }
}
