//! A score taken apart, to explain it.

use std::collections::BTreeMap;

use super::explanation::Contribution;
use super::terms::Part;

/// The most pieces of evidence shown for one part.
const MAX_EVIDENCE: usize = 8;

/// What each piece of evidence earned, under its part of the score.
#[derive(Default)]
pub(super) struct Breakdown {
    parts: BTreeMap<Part, BTreeMap<String, f64>>,
}

impl Breakdown {
    /// With empty `evidence`, the value counts for the part and nothing is shown for it.
    pub fn add(&mut self, part: Part, evidence: String, value: f32) {
        if value != 0.0 {
            *self.parts.entry(part).or_default().entry(evidence).or_default() += f64::from(value);
        }
    }

    /// The parts in their fixed order. The largest takes up the rounding error of `score`.
    pub fn into_contributions(self, score: f32) -> Vec<Contribution> {
        let mut parts: Vec<Contribution> =
            self.parts.into_iter().map(|(part, earned)| contribution(part, earned)).collect();
        let error = f64::from(score) - parts.iter().map(|part| part.value).sum::<f64>();
        debug_assert!(error.abs() < 1e-3, "the parts miss the score by {error}");
        if let Some(largest) = parts.iter_mut().max_by(|a, b| a.value.total_cmp(&b.value)) {
            largest.value += error;
        }
        parts
    }
}

fn contribution(part: Part, earned: BTreeMap<String, f64>) -> Contribution {
    let value = earned.values().sum();
    let mut shown: Vec<_> = earned.into_iter().filter(|(name, _)| !name.is_empty()).collect();
    shown.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    let evidence = shown.into_iter().take(MAX_EVIDENCE).map(|(name, _)| name).collect();
    Contribution { name: part.name().to_owned(), value, evidence }
}
