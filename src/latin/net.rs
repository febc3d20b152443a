//! The one kind of model: a network with one hidden layer, which chooses among options.
//!
//! Every feature is a row of [`WIDTH`] weights. An option's score is its offset, plus the dot
//! product of its output rows' sum with the positive part of the sum of the shared rows and its
//! own input rows.

use super::table::Bytes;

pub(super) const WIDTH: usize = 64;
/// The values that one group of features can take; larger ones count as the last.
pub(super) const GROUP: usize = 64;

pub(super) type Lanes = [f32; WIDTH];

/// A network's rows: first the groups of small features, then rows shared by hashed words.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    pub groups: usize,
    /// A power of two.
    pub hashed: usize,
}

impl Layout {
    pub const fn rows(self) -> usize {
        self.groups * GROUP + self.hashed
    }

    pub fn row(self, group: usize, value: usize) -> u32 {
        debug_assert!(group < self.groups);
        (group * GROUP + value.min(GROUP - 1)) as u32
    }

    /// The row of a word's [`hash`] in one of its uses.
    pub fn word(self, salt: u32, hash: u32) -> u32 {
        let mixed = (hash ^ salt.wrapping_mul(0x85eb_ca6b)).wrapping_mul(0x9e37_79b1) >> 12;
        (self.groups * GROUP) as u32 + (mixed & (self.hashed as u32 - 1))
    }
}

/// FNV-1a. The models depend on it, so it cannot be a library's, which may change.
pub(super) fn hash(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// A small number that grows by `steps` whenever `value` doubles.
pub(super) fn scale(value: f32, steps: f32) -> usize {
    ((1.0 + value).log2() * steps).round() as usize
}

/// One decision's features, and after scoring its probabilities. Reused to spare allocations.
#[derive(Default)]
pub(super) struct Choice {
    /// Rows and their strengths, common to all options.
    pub shared: Vec<(u32, f32)>,
    pub inputs: Vec<(u32, f32)>,
    pub outputs: Vec<u32>,
    /// Where each option's inputs and outputs end, and its offset.
    pub options: Vec<(usize, usize, f32)>,
    pub probabilities: Vec<f32>,
}

impl Choice {
    pub fn clear(&mut self) {
        self.shared.clear();
        self.inputs.clear();
        self.outputs.clear();
        self.options.clear();
    }

    pub fn share(&mut self, rows: impl IntoIterator<Item = u32>) {
        self.shared.extend(rows.into_iter().map(|row| (row, 1.0)));
    }

    pub fn input(&mut self, rows: impl IntoIterator<Item = u32>) {
        self.inputs.extend(rows.into_iter().map(|row| (row, 1.0)));
    }

    /// Makes an option of the inputs given since the last one.
    pub fn option(&mut self, outputs: impl IntoIterator<Item = u32>, offset: f32) {
        self.outputs.extend(outputs);
        self.options.push((self.inputs.len(), self.outputs.len(), offset));
    }

    /// Fills `probabilities`, showing `observe` each option's hidden and output sums.
    #[inline(always)]
    pub fn score<R: Row>(&mut self, rows: &[R], mut observe: impl FnMut(&Lanes, &Lanes)) {
        let shared = sum(rows, [0.0; WIDTH], self.shared.iter().copied());
        self.probabilities.clear();
        let (mut input, mut output) = (0, 0);
        for &(input_end, output_end, offset) in &self.options {
            let hidden = sum(rows, shared, self.inputs[input..input_end].iter().copied());
            let outputs = self.outputs[output..output_end].iter().map(|&row| (row, 1.0));
            let weights = sum(rows, [0.0; WIDTH], outputs);
            observe(&hidden, &weights);
            let mut partial = [0.0; 8];
            for (hidden, weights) in
                hidden.as_chunks::<8>().0.iter().zip(weights.as_chunks::<8>().0)
            {
                for lane in 0..8 {
                    let active = if hidden[lane] > 0.0 { hidden[lane] } else { 0.0 };
                    partial[lane] += active * weights[lane];
                }
            }
            self.probabilities.push(offset + partial.iter().sum::<f32>());
            (input, output) = (input_end, output_end);
        }
        let top = self.probabilities.iter().copied().fold(f32::MIN, f32::max);
        self.probabilities.iter_mut().for_each(|score| *score = (*score - top).max(-30.0).exp());
        let total: f32 = self.probabilities.iter().sum();
        self.probabilities.iter_mut().for_each(|share| *share /= total);
    }
}

#[inline(always)]
fn sum<R: Row>(rows: &[R], mut total: Lanes, terms: impl Iterator<Item = (u32, f32)>) -> Lanes {
    for (row, strength) in terms {
        rows[row as usize].add_to(&mut total, strength);
    }
    total
}

/// The position of the first greatest value.
pub(super) fn best(values: &[f32]) -> usize {
    (0..values.len()).fold(0, |best, at| if values[at] > values[best] { at } else { best })
}

/// A row of weights, as trained or as stored.
pub(super) trait Row {
    fn add_to(&self, total: &mut Lanes, strength: f32);
}

impl Row for Lanes {
    #[inline(always)]
    fn add_to(&self, total: &mut Lanes, strength: f32) {
        for lane in 0..WIDTH {
            total[lane] += strength * self[lane];
        }
    }
}

/// A stored row is a signed byte a weight, and so one cache line: scoring waits on memory.
type Packed = [u8; WIDTH];
/// The weight that a byte of 1 stands for. Few weights lie outside the range that this gives.
const STEP: f32 = 1.0 / 64.0;

impl Row for Packed {
    #[inline(always)]
    fn add_to(&self, total: &mut Lanes, strength: f32) {
        for lane in 0..WIDTH {
            total[lane] += strength * STEP * f32::from(self[lane] as i8);
        }
    }
}

/// Runs `work` compiled for wide vectors where the processor has them. The arithmetic is the
/// same either way, and so are the results.
#[inline(always)]
pub(super) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor was just seen to have AVX2.
        return unsafe { wide(work) };
    }
    work()
}

/// A trained network, read in place.
pub(super) struct Net(pub Bytes);

impl Net {
    pub fn open(bytes: Bytes, layout: Layout) -> Option<Net> {
        (bytes.len() == layout.rows() * size_of::<Packed>()).then_some(Net(bytes))
    }

    pub fn pack(rows: &[Lanes]) -> Net {
        Net(rows.iter().flatten().map(|weight| (weight / STEP).round() as i8 as u8).collect())
    }

    pub fn score(&self, choice: &mut Choice) {
        let rows: &[Packed] = self.0.as_chunks().0;
        // Reading a byte of each row first lets the waits for memory overlap.
        let wanted = choice.shared.iter().chain(&choice.inputs);
        std::hint::black_box(wanted.fold(0, |all, &(row, _)| all ^ rows[row as usize][0]));
        vectorised(
            #[inline(always)]
            || choice.score(rows, |_, _| ()),
        );
    }
}
