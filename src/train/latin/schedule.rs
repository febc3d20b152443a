//! The order in which a network sees its examples, and how fast it learns from them.

use crate::progress::Progress;
use crate::train::descent::falling;

/// The first step size; it falls evenly to nothing.
const FIRST_RATE: f32 = 0.05;

/// Longer and faster schedules did no better on the tuning texts.
pub(super) struct Schedule {
    /// What the user is told is going on.
    pub stage: &'static str,
    pub epochs: usize,
}

impl Schedule {
    /// Shows `learn` the examples in a seeded order, each with the step size then due.
    pub fn run<T>(
        &self,
        examples: &mut [T],
        progress: &dyn Progress,
        mut learn: impl FnMut(&T, f32),
    ) {
        let total = self.epochs * examples.len();
        progress.stage(self.stage, total as u64);
        let mut rng = fastrand::Rng::with_seed(1);
        for epoch in 0..self.epochs {
            rng.shuffle(examples);
            for (example, done) in examples.iter().zip(epoch * examples.len()..) {
                learn(example, FIRST_RATE * falling(done, total));
                progress.advance(1);
            }
        }
    }
}
