//! What tuning minimises, and how fast that changes with each pair's score.
//!
//! A known pair's rank is the number of rivals that beat it. That has no slope, so "beats" is
//! smoothed into a logistic curve of the difference in score. A row's loss is the logarithm of its
//! rank for its target, plus that of its rank among all pairs, which prizes each doubling alike,
//! plus a smooth step at the top tenth. For the rank among all pairs, every target's rivals are
//! pooled in a histogram, so that a known pair meets a few hundred bins and not every rival.

use std::collections::BTreeMap;

use super::sample::Sample;
use crate::algebra::{dot, logistic};

/// Ranks better than this are hardly told apart.
const GOOD_ENOUGH_RANK: f32 = 3.0;
/// The further loss of falling from the very top to far below the top tenth.
const TOP_TENTH_LOSS: f32 = 4.0;
const BINS: usize = 200;

/// The slope of the loss by each score. `scores` has those of each sample's pairs.
pub(super) fn slopes_by_score(samples: &[Sample], scores: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let mut slopes: Vec<Vec<f32>> = scores.iter().map(|scores| vec![0.0; scores.len()]).collect();
    let histogram = Histogram::of_rivals(samples, scores);
    let all_rivals = Rivals { scores: &histogram.centres, counts: &histogram.counts };
    let mut bin_slopes = [0.0; BINS];
    for (number, pair) in best_pair_of_each_row(samples, scores) {
        let sample = &samples[number];
        let score = scores[number][pair];
        let weight = sample.known_weights[pair];
        let rivals = Rivals {
            scores: &scores[number][sample.first_rival()..],
            counts: &sample.rival_counts,
        };
        let tenth = sample.rival_counts.iter().sum::<f32>() / 10.0 + 1.0;
        let rival_slopes = &mut slopes[number][sample.first_rival()..];
        let for_target = rivals.slope_against(score, rival_slopes, |rank| {
            weight * (log_rank_slope(rank) + top_tenth_slope(rank, tenth))
        });
        let overall = all_rivals.slope_against(score, &mut bin_slopes, log_rank_slope);
        slopes[number][pair] += for_target + overall;
    }

    // Each rival gets its share of its bin's slope.
    for (number, sample) in samples.iter().enumerate() {
        for (count, pair) in sample.rival_counts.iter().zip(sample.first_rival()..) {
            let bin = histogram.bin(scores[number][pair]);
            let slope = bin_slopes[bin] * count * sample.target_count / histogram.target_count;
            slopes[number][pair] += slope / histogram.counts[bin];
        }
    }
    slopes
}

fn log_rank_slope(rank: f32) -> f32 {
    1.0 / (GOOD_ENOUGH_RANK + rank)
}

/// The slope of a step that is half made at the rank `tenth`.
fn top_tenth_slope(rank: f32, tenth: f32) -> f32 {
    TOP_TENTH_LOSS * tenth / (tenth + rank).powi(2)
}

/// A row may span several lines, and only its best pair counts. Gives the number of that pair's
/// sample, and its position there.
fn best_pair_of_each_row(samples: &[Sample], scores: &[Vec<f32>]) -> Vec<(usize, usize)> {
    let mut best_by_row = BTreeMap::new();
    for (number, sample) in samples.iter().enumerate() {
        for (pair, &row) in sample.known_rows.iter().enumerate() {
            let (best_number, best_pair) = *best_by_row.entry(row).or_insert((number, pair));
            if scores[number][pair] > scores[best_number][best_pair] {
                best_by_row.insert(row, (number, pair));
            }
        }
    }
    best_by_row.into_values().collect()
}

/// Scores that a known pair is ranked among, each standing for so many pairs.
struct Rivals<'a> {
    scores: &'a [f32],
    counts: &'a [f32],
}

impl Rivals<'_> {
    /// Returns the loss's slope by a known pair's `score`, and adds to `rival_slopes` its slope by
    /// each rival's. `slope_by_rank` defines the loss.
    fn slope_against(
        &self,
        score: f32,
        rival_slopes: &mut [f32],
        slope_by_rank: impl Fn(f32) -> f32,
    ) -> f32 {
        let wins: Vec<f32> = self.scores.iter().map(|rival| logistic(rival - score)).collect();
        let by_rank = slope_by_rank(dot(&wins, self.counts));
        let mut own_slope = 0.0;
        for ((rival_slope, win), count) in rival_slopes.iter_mut().zip(wins).zip(self.counts) {
            let slope = by_rank * count * win * (1.0 - win);
            *rival_slope += slope;
            own_slope -= slope;
        }
        own_slope
    }
}

/// The scores of every target's rivals.
struct Histogram {
    lowest: f32,
    bin_width: f32,
    centres: [f32; BINS],
    /// Divided by `target_count`, so that a rank among all pairs is on the scale of one target's.
    counts: [f32; BINS],
    target_count: f32,
}

impl Histogram {
    fn of_rivals(samples: &[Sample], scores: &[Vec<f32>]) -> Histogram {
        let lowest = scores.iter().flatten().copied().fold(f32::MAX, f32::min);
        let highest = scores.iter().flatten().copied().fold(f32::MIN, f32::max);
        let bin_width = ((highest - lowest) / BINS as f32).max(1e-6);
        let mut histogram = Histogram {
            lowest,
            bin_width,
            centres: std::array::from_fn(|bin| lowest + (bin as f32 + 0.5) * bin_width),
            counts: [0.0; BINS],
            target_count: samples.iter().map(|sample| sample.target_count).sum(),
        };
        for (sample, scores) in samples.iter().zip(scores) {
            for (&score, count) in scores[sample.first_rival()..].iter().zip(&sample.rival_counts) {
                let bin = histogram.bin(score);
                histogram.counts[bin] += count * sample.target_count / histogram.target_count;
            }
        }
        histogram
    }

    fn bin(&self, score: f32) -> usize {
        (((score - self.lowest) / self.bin_width) as usize).min(BINS - 1)
    }
}
