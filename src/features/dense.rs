//! The whole vector of a strict tree in 32 bytes.
//!
//! In a strict tree a label has one possible parent, so the edge and the path that end in a label
//! are as many as its nodes. `event` occurs once and ends no edge; `trip` ends no path. With `D`
//! the dot product of the other 25 counts and `t` the number of triplets, the three dot products
//! are `D + t·t' + 1`, `D + t·t'` and `D`.

use super::vector::{Feature, Vector};
use crate::grammar::{Label, Tree};

/// The kernel multiplies signed bytes.
const MAX_COUNT: u32 = i8::MAX as u32;

/// 25 counts, three zero bytes, and a tail: the triplets in its low byte and the counts' sum of
/// squares above them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub(crate) struct DenseVector {
    counts: [u8; 28],
    tail: u32,
}

// SAFETY: `DenseVector` is `repr(C)`, holds only integers, and has no padding.
unsafe impl bytemuck::Zeroable for DenseVector {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for DenseVector {}

impl DenseVector {
    /// The labels below `trip`.
    pub const COLUMNS: usize = Label::COUNT - 2;

    /// A column's share of the vector's length.
    pub fn direction(&self, column: usize) -> f32 {
        f32::from(self.counts[column]) / (self.sum_of_squares().max(1) as f32).sqrt()
    }

    /// None for a loose or enormous tree, which needs a sparse vector.
    pub fn of(tree: &Tree) -> Option<DenseVector> {
        if !tree.is_strict() {
            return None;
        }
        let mut builder = DenseVectorBuilder::default();
        tree.walk(&mut |chain| {
            if let Some(&label) = chain.last() {
                builder.add(label);
            }
        });
        builder.finish()
    }

    /// The count of each label, in the order of [`Label::ALL`].
    pub(super) fn label_counts(&self) -> impl Iterator<Item = u8> {
        [1, self.trips() as u8]
            .into_iter()
            .chain(self.counts[..DenseVector::COLUMNS].iter().copied())
    }

    /// The same vector, sparse.
    pub(super) fn to_sparse(self) -> Vector {
        let mut entries = Vec::new();
        for (&label, count) in Label::ALL.iter().zip(self.label_counts()) {
            if count > 0 {
                let features = (0..3).filter_map(|block| Feature::strict(label, block));
                entries.extend(features.map(|feature| [feature.0, count.into()]));
            }
        }
        entries.sort_unstable();
        Vector(entries)
    }

    /// The counts, four at a time.
    pub(super) fn count_groups(&self) -> [[u8; 4]; 7] {
        bytemuck::cast(self.counts)
    }

    pub(super) fn trips(&self) -> u32 {
        self.tail & 0xff
    }

    fn sum_of_squares(&self) -> u32 {
        self.tail >> 8
    }

    /// The squared length of each block.
    pub(super) fn squared_norms(&self) -> [u32; 3] {
        let edges = self.sum_of_squares() + self.trips().pow(2);
        [edges + 1, edges, self.sum_of_squares()]
    }

    /// One over the length of each block. An empty block has no dot product to scale.
    pub(super) fn inverse_norms(&self) -> [f32; 3] {
        self.squared_norms().map(|square| 1.0 / (square.max(1) as f32).sqrt())
    }

    /// The dot products of nodes, edges and paths.
    #[inline]
    pub(super) fn dots(&self, other: &DenseVector) -> [u32; 3] {
        // Products of 16-bit numbers summed in 32 bits vectorise with SSE2 and with NEON.
        let pairs = self.counts.iter().zip(&other.counts);
        let paths = pairs.map(|(&a, &b)| u32::from(u16::from(a) * u16::from(b))).sum::<u32>();
        let edges = paths + self.trips() * other.trips();
        [edges + 1, edges, paths]
    }
}

/// Counts the labels of a strict tree into a [`DenseVector`].
#[derive(Default)]
pub(crate) struct DenseVectorBuilder([u32; Label::COUNT]);

impl DenseVectorBuilder {
    pub fn add(&mut self, label: Label) {
        self.0[label.index()] += 1;
    }

    /// None if a count is too large for the kernel.
    pub fn finish(&self) -> Option<DenseVector> {
        if self.0.iter().any(|&count| count > MAX_COUNT) {
            return None;
        }
        let mut vector =
            DenseVector { tail: self.0[Label::Trip.index()], ..DenseVector::default() };
        for (byte, &count) in vector.counts.iter_mut().zip(&self.0[2..]) {
            *byte = count as u8;
            vector.tail += (count * count) << 8;
        }
        Some(vector)
    }
}
