//! Weights that bring the known parallels high among their rivals.
//!
//! A row's rank is smoothed by a logistic curve. Its loss is the logarithm of its rank for its
//! target and of its rank among all pairs, which prizes each doubling alike, plus a step at the
//! top tenth.

use std::collections::BTreeMap;

use super::algebra::{add_scaled, dot};
use crate::search::rankers::{PerTerm, Term};

const STEPS: usize = 80;
const STEP_SIZE: f32 = 0.06;
/// Ranks better than this are hardly told apart.
const GOOD_ENOUGH: f32 = 3.0;
/// The loss of falling from the very top to far below the top tenth, over and above.
const TENTH: f32 = 4.0;
/// All pairs are ranked in so many bins of scores.
const BINS: usize = 200;

/// Some of one target's pairs: first the known ones, then rivals.
pub(super) struct Sample {
    /// The score and the slopes at the weights of the start.
    pub pairs: Vec<(f32, PerTerm)>,
    /// The row of the benchmark for each known pair.
    pub rows: Vec<usize>,
    /// How many pairs each rival stands for.
    pub counts: Vec<f32>,
    /// How many targets this one stands for.
    pub stands_for: f32,
}

/// Adds to `slopes` those of `loss` by each rival's score, and returns the one by `score`.
/// `loss` gives its own slope at a rank.
fn contest(
    score: f32,
    (rivals, counts): (&[f32], &[f32]),
    slopes: &mut [f32],
    loss: impl Fn(f32) -> f32,
) -> f32 {
    let beats: Vec<f32> = rivals.iter().map(|rival| 1.0 / (1.0 + (score - rival).exp())).collect();
    let by_rank = loss(dot(&beats, counts));
    let mut total = 0.0;
    for ((slope, beats), count) in slopes.iter_mut().zip(beats).zip(counts) {
        let change = by_rank * count * beats * (1.0 - beats);
        *slope += change;
        total -= change;
    }
    total
}

/// The slope of the loss by each of the samples' scores.
fn slopes(samples: &[Sample], scores: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let mut slopes: Vec<Vec<f32>> = scores.iter().map(|scores| vec![0.0; scores.len()]).collect();
    let all = || scores.iter().flatten().copied();
    let (least, most) = (all().fold(f32::MAX, f32::min), all().fold(f32::MIN, f32::max));
    let width = ((most - least) / BINS as f32).max(1e-6);
    let bin = |score: f32| (((score - least) / width) as usize).min(BINS - 1);
    let centres: Vec<f32> = (0..BINS).map(|bin| least + (bin as f32 + 0.5) * width).collect();
    let targets: f32 = samples.iter().map(|sample| sample.stands_for).sum();

    // Only a row's best pair counts. Ranks among all pairs are divided by the number of targets.
    let (mut bests, mut bins) = (BTreeMap::<usize, (usize, usize)>::new(), [0.0; BINS]);
    for (number, (sample, own)) in samples.iter().zip(scores).enumerate() {
        for (at, &row) in sample.rows.iter().enumerate() {
            let best = bests.entry(row).or_insert((number, at));
            if own[at] > scores[best.0][best.1] {
                *best = (number, at);
            }
        }
        for (&score, count) in own[sample.rows.len()..].iter().zip(&sample.counts) {
            bins[bin(score)] += count * sample.stands_for / targets;
        }
    }
    let mut by_bin = [0.0; BINS];
    for &(number, at) in bests.values() {
        let (sample, own) = (&samples[number], &scores[number]);
        let (known, tenth) = (sample.rows.len(), sample.counts.iter().sum::<f32>() / 10.0 + 1.0);
        let overall = |rank: f32| 1.0 / (GOOD_ENOUGH + rank);
        let per_line = |rank: f32| overall(rank) + TENTH * tenth / (tenth + rank).powi(2);
        let rivals = (&own[known..], &sample.counts[..]);
        slopes[number][at] += contest(own[at], rivals, &mut slopes[number][known..], per_line)
            + contest(own[at], (&centres, &bins), &mut by_bin, overall);
    }
    for ((sample, own), slopes) in samples.iter().zip(scores).zip(&mut slopes) {
        let rivals = slopes.iter_mut().zip(own).skip(sample.rows.len());
        for ((slope, &score), count) in rivals.zip(&sample.counts) {
            *slope += by_bin[bin(score)] * count * sample.stands_for / targets / bins[bin(score)];
        }
    }
    slopes
}

/// Moves the weights of `terms` from `start` by Adam's method. `sharpness` is how many nats a unit
/// of score is worth, and `pull` how hard a weight is drawn to its prior.
pub(super) fn fit(
    samples: &[Sample],
    terms: &[Term],
    start: &PerTerm,
    sharpness: f32,
    pull: f32,
) -> PerTerm {
    let (mut weights, mut mean, mut square) = (*start, PerTerm::ZERO, PerTerm::ZERO);
    for step in 0..STEPS {
        let moved: [f32; Term::COUNT] = std::array::from_fn(|at| weights.0[at] - start.0[at]);
        let score = |(score, slopes): &(f32, PerTerm)| sharpness * (score + dot(&slopes.0, &moved));
        let scores: Vec<Vec<f32>> =
            samples.iter().map(|sample| sample.pairs.iter().map(score).collect()).collect();
        let mut gradient = PerTerm::ZERO;
        for (sample, by_score) in samples.iter().zip(slopes(samples, &scores)) {
            for ((_, slopes), by_score) in sample.pairs.iter().zip(by_score) {
                add_scaled(&mut gradient.0, &slopes.0, by_score * sharpness);
            }
        }
        let size = STEP_SIZE * (1.0 - step as f32 / STEPS as f32);
        for &term in terms {
            // Weights are as free to move as their priors are large.
            let unit = term.prior().abs().max(0.5);
            let slope = gradient[term] + pull * (weights[term] - term.prior()) / (unit * unit);
            mean[term] = 0.8 * mean[term] + 0.2 * slope;
            square[term] += slope * slope;
            let spread = (square[term] / (step + 1) as f32).sqrt() + 1e-6;
            weights[term] -= size * unit * mean[term] / spread;
            if !term.is_signed() {
                weights[term] = weights[term].max(0.0);
            }
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_term_that_marks_the_known_pairs_outweighs_one_that_is_noise() {
        let (mut rng, start) = (fastrand::Rng::with_seed(3), PerTerm::priors());
        let mut pair = |is_known: bool| {
            let mut slopes = PerTerm::ZERO;
            slopes[Term::Role] = rng.f32() + f32::from(is_known) / 2.0;
            slopes[Term::Class] = rng.f32();
            (dot(&slopes.0, &start.0), slopes)
        };
        let sample = |row| Sample {
            pairs: (0..21).map(|at| pair(at == 0)).collect(),
            rows: vec![row],
            counts: vec![1.0; 20],
            stands_for: 1.0,
        };
        let samples: Vec<Sample> = (0..30).map(sample).collect();
        let weights = fit(&samples, &[Term::Role, Term::Class], &start, 3.0, 0.1);
        assert!(weights[Term::Role] > 3.0 * weights[Term::Class], "{weights:?}");
    }
}
