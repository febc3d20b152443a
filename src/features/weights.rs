//! How much nodes, edges and paths count in the score.

use std::str::FromStr;

use crate::{Error, Result};

/// The weights of the three cosines, scaled to sum to one. The default is a third each.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Weights(pub(crate) [f64; 3]);

impl Default for Weights {
    fn default() -> Weights {
        Weights([1.0 / 3.0; 3])
    }
}

impl Weights {
    /// Fails if a weight is negative or all are zero.
    pub fn new(nodes: f64, edges: f64, paths: f64) -> Result<Weights> {
        let weights = [nodes, edges, paths];
        let sum: f64 = weights.iter().sum();
        if weights.iter().any(|&weight| weight < 0.0) || !sum.is_normal() {
            return Err(Error::request("weights must be finite, not negative, and not all zero"));
        }
        Ok(Weights(weights.map(|weight| weight / sum)))
    }

    /// Rounded to twelve places, so that scores equal on paper are equal here.
    pub(crate) fn score(self, cosines: [f64; 3]) -> f64 {
        let sum: f64 = self.0.iter().zip(cosines).map(|(weight, cosine)| weight * cosine).sum();
        (sum * 1e12 + 0.5) as u64 as f64 / 1e12
    }
}

impl FromStr for Weights {
    type Err = Error;

    /// Reads `nodes,edges,paths`, such as `1,1,2`.
    fn from_str(text: &str) -> Result<Weights> {
        let numbers: Option<Vec<f64>> = text.split(',').map(|n| n.trim().parse().ok()).collect();
        match numbers.as_deref() {
            Some(&[nodes, edges, paths]) => Weights::new(nodes, edges, paths),
            _ => Err(Error::request(
                "weights are three numbers, for nodes, edges and paths, such as 1,1,2",
            )),
        }
    }
}
