//! Weights that bring the known parallels high among their rivals.
//!
//! Scoring pairs afresh at each step would be slow. So each sampled pair's score is taken to be
//! linear in the weights: its score at the start, plus its gradient times how far the weights have
//! moved. Each step finds the slope of the [loss](super::loss) by each score, turns that into a
//! slope by each weight, and adds a pull towards the weight's prior.

use super::loss::slopes_by_score;
use super::sample::Sample;
use crate::algebra::{add_scaled, dot};
use crate::rank::{Part, PerTerm, Term};
use crate::train::descent::{Descent, Rule, Slope, falling};

const STEPS: usize = 80;
/// It falls evenly to nothing.
const FIRST_STEP_SIZE: f32 = 0.25;
const RULE: Rule = Rule { momentum: 0.8, memory: 0.95, damping: 1e-10, decay: 0.0 };

#[derive(Clone, Copy)]
pub(super) struct FitSettings {
    /// How many nats a unit of score is worth, in the odds that one pair beats another.
    pub sharpness: f32,
    /// How hard a weight is drawn to its prior.
    pub pull: f32,
}

/// Moves the weights of `terms` from `start`, at which the samples were taken.
pub(super) fn fit(
    samples: &[Sample],
    terms: &[Term],
    start: &PerTerm,
    settings: FitSettings,
) -> PerTerm {
    let mut weights = *start;
    let mut descent = Descent::new(RULE, terms.len(), 1);
    for step in 0..STEPS {
        let moved = PerTerm(std::array::from_fn(|term| weights.0[term] - start.0[term]));
        let gradient = loss_gradient(samples, &moved, settings.sharpness);
        let step_size = FIRST_STEP_SIZE * falling(step, STEPS);
        for (row, &term) in terms.iter().enumerate() {
            // Weights are as free to move as their priors are large.
            let unit = term.row().prior.abs().max(0.5);
            let pull = settings.pull * (weights[term] - term.row().prior) / (unit * unit);
            let slope = [-gradient[term] - pull];
            let weight = std::slice::from_mut(&mut weights[term]);
            descent.step(row, weight, Slope::of(&slope), step_size * unit);
            // No likeness may count against a pair.
            if term.row().part != Part::Level && term.row().prior >= 0.0 {
                weights[term] = weights[term].max(0.0);
            }
        }
    }
    weights
}

/// The slope of the loss by each weight, once the weights have `moved` so far.
fn loss_gradient(samples: &[Sample], moved: &PerTerm, sharpness: f32) -> PerTerm {
    let scores: Vec<Vec<f32>> =
        samples.iter().map(|sample| predicted_scores(sample, moved, sharpness)).collect();
    let mut gradient = PerTerm::ZERO;
    for (sample, slopes) in samples.iter().zip(slopes_by_score(samples, &scores)) {
        for (pair, slope) in sample.pairs.iter().zip(slopes) {
            add_scaled(&mut gradient.0, &pair.gradient.0, slope * sharpness);
        }
    }
    gradient
}

fn predicted_scores(sample: &Sample, moved: &PerTerm, sharpness: f32) -> Vec<f32> {
    let pairs = sample.pairs.iter();
    pairs.map(|pair| sharpness * (pair.score + dot(&pair.gradient.0, &moved.0))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rank::ScoreGradient;

    fn priors() -> PerTerm {
        PerTerm(std::array::from_fn(|at| Term::ALL[at].row().prior))
    }

    fn random_pair(rng: &mut fastrand::Rng, is_known: bool) -> ScoreGradient {
        let mut gradient = PerTerm::ZERO;
        gradient[Term::Role] = rng.f32() + f32::from(is_known) / 2.0;
        gradient[Term::Feet] = rng.f32();
        ScoreGradient { score: dot(&gradient.0, &priors().0), gradient }
    }

    fn random_sample(rng: &mut fastrand::Rng, row: usize) -> Sample {
        Sample {
            pairs: (0..21).map(|pair| random_pair(rng, pair == 0)).collect(),
            known_rows: vec![row],
            known_weights: vec![1.0],
            rival_counts: vec![1.0; 20],
            target_count: 1.0,
        }
    }

    #[test]
    fn the_term_that_marks_the_known_pairs_outweighs_one_that_is_noise() {
        let mut rng = fastrand::Rng::with_seed(3);
        let samples: Vec<Sample> = (0..30).map(|row| random_sample(&mut rng, row)).collect();
        let settings = FitSettings { sharpness: 3.0, pull: 0.1 };
        let weights = fit(&samples, &[Term::Role, Term::Feet], &priors(), settings);
        assert!(weights[Term::Role] > 3.0 * weights[Term::Feet], "{weights:?}");
    }
}
