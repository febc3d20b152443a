//! Yes-or-no questions answered by logistic regression over hashed features.
//!
//! A feature is a 64-bit key. Its hash picks one signed byte of a table, and the bytes of a
//! question's features add up to the log-odds of "yes". The table holds no keys, so it is used
//! where it lies in the binary, and a feature never seen adds only a little noise.

use std::borrow::Cow;

/// A weight's byte counts in steps of this many nats.
const STEP: f32 = 1.0 / 24.0;

/// How a table is fitted. The step falls evenly over the passes.
const PASSES: usize = 8;
const RATE: f32 = 0.25;
/// Each use of a weight draws it this far towards nothing, which keeps collisions harmless.
const DECAY: f32 = 0.002;

/// A table of weights.
#[derive(Debug, Clone)]
pub(super) struct Weights(pub Cow<'static, [u8]>);

/// One question with its observed answers.
pub(super) struct Example<const FEATURES: usize> {
    pub features: [u64; FEATURES],
    /// The log-odds before any weight is added.
    pub prior: f32,
    pub tally: Tally,
}

/// How often a question was answered each way.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub yes: f32,
    pub no: f32,
}

impl Tally {
    pub fn add(&mut self, yes: bool) {
        if yes {
            self.yes += 1.0;
        } else {
            self.no += 1.0;
        }
    }
}

fn slot(feature: u64, slots: usize) -> usize {
    let mixed = (feature ^ feature >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (((mixed >> 32) * slots as u64) >> 32) as usize
}

fn probability(log_odds: f32) -> f32 {
    1.0 / (1.0 + (-log_odds).exp())
}

impl Weights {
    /// A table that leaves every prior as it is.
    pub fn untrained() -> Weights {
        Weights(Cow::Borrowed(&[0]))
    }

    pub fn log_odds(&self, features: &[u64]) -> f32 {
        let weights = features.iter().map(|&feature| self.0[slot(feature, self.0.len())] as i8);
        weights.map(i32::from).sum::<i32>() as f32 * STEP
    }

    /// Fits a table by gradient descent, in a seeded order. An example counts by the logarithm of
    /// its frequency, since it is the rare words that unseen ones resemble.
    pub fn fit<const FEATURES: usize>(examples: &mut [Example<FEATURES>], slots: usize) -> Weights {
        let mut weights = vec![0.0f32; slots];
        let mut rng = fastrand::Rng::with_seed(1);
        for pass in 0..PASSES {
            rng.shuffle(examples);
            let rate = RATE * (1.0 - pass as f32 / PASSES as f32);
            for Example { features, prior, tally } in examples.iter() {
                let used = features.map(|feature| slot(feature, slots));
                let log_odds = prior + used.iter().map(|&slot| weights[slot]).sum::<f32>();
                let seen = tally.yes + tally.no;
                let error = tally.yes / seen - probability(log_odds);
                let step = rate * error * seen.ln_1p().min(4.0);
                for slot in used {
                    weights[slot] += step - rate * DECAY * weights[slot];
                }
            }
        }
        Weights(weights.iter().map(|weight| (weight / STEP).round() as i8 as u8).collect())
    }
}
