//! One choice among candidates, and the arithmetic that scores it.
//!
//! Every model here is a network with one hidden layer, and every feature is a row of [`WIDTH`]
//! weights. A candidate's hidden layer is the sum of the rows that describe the context and of its
//! own input rows, with negative sums set to zero. Its score is the dot product of that layer with
//! the sum of its output rows, plus an offset. A softmax turns the scores into probabilities.
//!
//! Floating-point sums depend on their order, so the order in which features are added is part of
//! a model.

use crate::algebra::vectorised;
use crate::latin::features::Layout;
use crate::latin::model_file::Bytes;
use std::ops::Range;

/// The units of the hidden layer.
pub(crate) const WIDTH: usize = 64;
/// A dot product keeps this many running sums, which the compiler holds in one vector register.
const SIMD_LANES: usize = 8;
/// No score counts as further below the best than this, so that no probability is zero.
const LOWEST_SCORE: f32 = -30.0;

/// One number for each hidden unit.
pub(crate) type Vector = [f32; WIDTH];

/// The weights of one feature, as trained or as stored.
pub(crate) trait WeightRow {
    fn add_to(&self, total: &mut Vector, strength: f32);
}

impl WeightRow for Vector {
    #[inline(always)]
    fn add_to(&self, total: &mut Vector, strength: f32) {
        for unit in 0..WIDTH {
            total[unit] += strength * self[unit];
        }
    }
}

/// A row of a network, and how strongly it applies.
#[derive(Clone, Copy)]
pub(crate) struct Feature {
    pub row: u32,
    pub strength: f32,
}

impl Feature {
    pub fn certain(row: u32) -> Feature {
        Feature { row, strength: 1.0 }
    }
}

/// One possible answer: its parts of a decision's `inputs` and `outputs`.
pub(crate) struct Candidate {
    pub inputs: Range<usize>,
    pub outputs: Range<usize>,
    offset: f32,
}

/// The features of a choice, and after scoring its probabilities. Reused to spare allocations.
#[derive(Default)]
pub(crate) struct Decision {
    /// What holds for every candidate.
    pub context: Vec<Feature>,
    pub inputs: Vec<Feature>,
    pub outputs: Vec<u32>,
    pub candidates: Vec<Candidate>,
    /// One for each candidate.
    pub probabilities: Vec<f32>,
}

impl Decision {
    pub fn clear(&mut self) {
        self.context.clear();
        self.inputs.clear();
        self.outputs.clear();
        self.candidates.clear();
    }

    pub fn add_context(&mut self, rows: impl IntoIterator<Item = u32>) {
        self.context.extend(rows.into_iter().map(Feature::certain));
    }

    pub fn add_weighted_context(&mut self, row: u32, strength: f32) {
        self.context.push(Feature { row, strength });
    }

    pub fn add_inputs(&mut self, rows: impl IntoIterator<Item = u32>) {
        self.inputs.extend(rows.into_iter().map(Feature::certain));
    }

    pub fn add_weighted_input(&mut self, row: u32, strength: f32) {
        self.inputs.push(Feature { row, strength });
    }

    /// Makes a candidate of the inputs added since the last one.
    pub fn finish_candidate(&mut self, outputs: impl IntoIterator<Item = u32>, offset: f32) {
        let first_input = self.candidates.last().map_or(0, |last| last.inputs.end);
        let first_output = self.outputs.len();
        self.outputs.extend(outputs);
        self.candidates.push(Candidate {
            inputs: first_input..self.inputs.len(),
            outputs: first_output..self.outputs.len(),
            offset,
        });
    }

    #[inline(always)]
    pub fn inputs_of(&self, candidate: &Candidate) -> impl Iterator<Item = Feature> {
        self.inputs[candidate.inputs.clone()].iter().copied()
    }

    #[inline(always)]
    pub fn outputs_of(&self, candidate: &Candidate) -> impl Iterator<Item = Feature> {
        self.outputs[candidate.outputs.clone()].iter().copied().map(Feature::certain)
    }

    /// Fills `probabilities`, showing `observe` each candidate's hidden and output sums.
    #[inline(always)]
    pub fn score<R: WeightRow>(&mut self, rows: &[R], mut observe: impl FnMut(&Vector, &Vector)) {
        let context = sum_rows(rows, [0.0; WIDTH], self.context.iter().copied());
        self.probabilities.clear();
        for candidate in &self.candidates {
            let hidden = sum_rows(rows, context, self.inputs_of(candidate));
            let output = sum_rows(rows, [0.0; WIDTH], self.outputs_of(candidate));
            observe(&hidden, &output);
            self.probabilities.push(candidate.offset + mapped_dot(&hidden, positive_part, &output));
        }
        softmax(&mut self.probabilities);
    }

    /// The position of the likeliest candidate, once scored.
    pub fn best(&self) -> usize {
        position_of_max(&self.probabilities)
    }
}

#[inline(always)]
fn sum_rows<R: WeightRow>(
    rows: &[R],
    mut total: Vector,
    features: impl Iterator<Item = Feature>,
) -> Vector {
    for feature in features {
        rows[feature.row as usize].add_to(&mut total, feature.strength);
    }
    total
}

#[inline(always)]
fn positive_part(value: f32) -> f32 {
    if value > 0.0 { value } else { 0.0 }
}

#[inline(always)]
pub(crate) fn dot(a: &Vector, b: &Vector) -> f32 {
    mapped_dot(a, std::convert::identity, b)
}

/// The dot product of `a`, with `map` applied to each value, and `b`. Mapping in a loop of its own
/// compiles to slower code.
#[inline(always)]
fn mapped_dot(a: &Vector, map: impl Fn(f32) -> f32, b: &Vector) -> f32 {
    let mut sums = [0.0; SIMD_LANES];
    for (a, b) in a.as_chunks::<SIMD_LANES>().0.iter().zip(b.as_chunks::<SIMD_LANES>().0) {
        for lane in 0..SIMD_LANES {
            sums[lane] += map(a[lane]) * b[lane];
        }
    }
    sums.iter().sum()
}

#[inline(always)]
fn softmax(scores: &mut [f32]) {
    let top = scores.iter().copied().fold(f32::MIN, f32::max);
    for score in scores.iter_mut() {
        *score = (*score - top).max(LOWEST_SCORE).exp();
    }
    let total: f32 = scores.iter().sum();
    for score in scores {
        *score /= total;
    }
}

/// The position of the first greatest value.
pub(crate) fn position_of_max(values: &[f32]) -> usize {
    (0..values.len()).fold(0, |best, at| if values[at] > values[best] { at } else { best })
}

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

pub(crate) struct Network(Bytes);

impl Network {
    /// `None` unless the bytes hold just the rows of `layout`.
    pub fn open(bytes: Bytes, layout: Layout) -> Option<Network> {
        (bytes.len() == layout.rows() * size_of::<PackedRow>()).then_some(Network(bytes))
    }

    #[cfg(feature = "train")]
    pub fn pack(rows: &[Vector]) -> Network {
        let weights = rows.iter().flatten();
        Network(weights.map(|weight| (weight / WEIGHT_STEP).round() as i8 as u8).collect())
    }

    #[cfg(feature = "train")]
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
