//! Yes-or-no questions answered by logistic regression over hashed features.
//!
//! A feature is a 64-bit key. Its hash picks one signed byte of a table, and the bytes of a
//! question's features add up to the log-odds of "yes". The table holds no keys, so it is used
//! where it lies in the binary, and a feature never seen adds only a little noise.

use std::borrow::Cow;

use crate::algebra::slot_of;

/// A weight's byte counts in steps of this many nats.
pub(crate) const STEP: f32 = 1.0 / 24.0;

/// A table of weights.
#[derive(Debug, Clone)]
pub(crate) struct Weights(pub Cow<'static, [u8]>);

impl Weights {
    pub fn log_odds(&self, features: &[u64]) -> f32 {
        let weights = features.iter().map(|&feature| self.0[slot_of(feature, self.0.len())] as i8);
        weights.map(i32::from).sum::<i32>() as f32 * STEP
    }
}
