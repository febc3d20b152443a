//! A trained network, stored as a byte a weight and read in place.

use super::decision::{Decision, Vector, WIDTH, WeightRow};
use super::features::Layout;
use super::model_file::Bytes;
use crate::algebra::vectorised;

/// A stored row is a signed byte a weight, and so one cache line: scoring waits on memory.
type PackedRow = [u8; WIDTH];
/// The weight that a byte of 1 stands for. Few weights lie outside the range that this gives.
const WEIGHT_STEP: f32 = 1.0 / 64.0;

impl WeightRow for PackedRow {
    #[inline(always)]
    fn add_to(&self, total: &mut Vector, strength: f32) {
        for unit in 0..WIDTH {
            total[unit] += strength * WEIGHT_STEP * f32::from(self[unit] as i8);
        }
    }
}

pub(super) struct Network(Bytes);

impl Network {
    /// `None` unless the bytes hold just the rows of `layout`.
    pub fn open(bytes: Bytes, layout: Layout) -> Option<Network> {
        (bytes.len() == layout.rows() * size_of::<PackedRow>()).then_some(Network(bytes))
    }

    pub fn pack(rows: &[Vector]) -> Network {
        let weights = rows.iter().flatten();
        Network(weights.map(|weight| (weight / WEIGHT_STEP).round() as i8 as u8).collect())
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Fills in the probabilities of `decision`.
    pub fn score(&self, decision: &mut Decision) {
        let rows: &[PackedRow] = self.0.as_chunks().0;
        // Reading a byte of each row first lets the waits for memory overlap.
        let features = decision.context.iter().chain(&decision.inputs);
        std::hint::black_box(features.fold(0, |all, feature| all ^ rows[feature.row as usize][0]));
        vectorised(
            #[inline(always)]
            || decision.score(rows, |_, _| ()),
        );
    }
}
