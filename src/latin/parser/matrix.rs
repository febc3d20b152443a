//! Matrices of weights and activations, and the products that the parser spends its time in.
//!
//! Every sum is taken in the same order whatever the width of the processor's vectors, so all
//! processors give the same bits.

use std::ops::{Index, IndexMut};

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

use crate::algebra::vectorised;

/// The numbers in a cache line, and in the widest vector register.
const LANES: usize = 16;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([f32; LANES]);

// SAFETY: sixteen `f32`s fill the 64 bytes, and any bits are valid in them.
unsafe impl Zeroable for Line {}
// SAFETY: as above.
unsafe impl Pod for Line {}

/// Indexing gives a row. Each starts on a cache line.
#[derive(Clone, Default)]
pub(crate) struct Matrix {
    rows: usize,
    columns: usize,
    lines: Vec<Line>,
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Matrix {
        let mut matrix = Matrix::default();
        matrix.reset(rows, columns);
        matrix
    }

    /// Makes it a matrix of zeros, in the memory that it has.
    pub fn reset(&mut self, rows: usize, columns: usize) {
        self.rows = rows;
        self.columns = columns;
        self.lines.clear();
        self.lines.resize(rows * self.lines_per_row(), Line::zeroed());
    }

    pub fn copy_from(&mut self, other: &Matrix) {
        self.rows = other.rows;
        self.columns = other.columns;
        self.lines.clone_from(&other.lines);
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    #[inline(always)]
    fn lines_per_row(&self) -> usize {
        self.columns.div_ceil(LANES)
    }

    /// Every number, row after row, with the zeros that pad the rows.
    #[inline(always)]
    pub fn values(&self) -> &[f32] {
        cast_slice(&self.lines)
    }

    #[inline(always)]
    pub fn values_mut(&mut self) -> &mut [f32] {
        cast_slice_mut(&mut self.lines)
    }

    /// `N` numbers of a row, from the column `start`.
    #[inline(always)]
    pub fn part<const N: usize>(&self, row: usize, start: usize) -> &[f32; N] {
        self[row][start..].first_chunk().expect("the part lies within the row")
    }

    #[inline(always)]
    pub fn part_mut<const N: usize>(&mut self, row: usize, start: usize) -> &mut [f32; N] {
        self[row][start..].first_chunk_mut().expect("the part lies within the row")
    }

    #[cfg(any(test, feature = "train"))]
    pub fn transposed(&self) -> Matrix {
        let mut turned = Matrix::zeros(self.columns, self.rows);
        let stride = turned.lines_per_row() * LANES;
        let values = turned.values_mut();
        for row in 0..self.rows {
            for (column, &value) in self[row].iter().enumerate() {
                values[column * stride + row] = value;
            }
        }
        turned
    }

    /// Adds the product of `left` and `right`. The columns must be a multiple of 32.
    pub fn add_product(&mut self, left: &Matrix, right: &Matrix) {
        /// So many rows by so many columns of the result are summed in registers.
        const ROWS: usize = 3;
        const COLUMNS: usize = 2 * LANES;
        debug_assert_eq!((left.columns, self.columns % COLUMNS), (right.rows, 0));
        vectorised(
            #[inline(always)]
            || {
                for column in (0..self.columns).step_by(COLUMNS) {
                    for first in (0..self.rows).step_by(ROWS) {
                        // Past the end, the last row is worked out again and thrown away.
                        let last = self.rows - 1;
                        let rows = [first, last.min(first + 1), last.min(first + 2)];
                        let rows = [&left[rows[0]], &left[rows[1]], &left[rows[2]]];
                        let sums: [[f32; COLUMNS]; ROWS] = right.times(rows, column);
                        for (row, sums) in (first..self.rows).zip(&sums) {
                            add(self.part_mut(row, column), sums, 1.0);
                        }
                    }
                }
            },
        );
    }

    /// The products of some vectors with `N` columns of this matrix, from the column `start`.
    #[inline(always)]
    pub fn times<const V: usize, const N: usize>(
        &self,
        vectors: [&[f32]; V],
        start: usize,
    ) -> [[f32; N]; V] {
        let mut sums = [[0.0; N]; V];
        let rows = self.values().chunks_exact(self.lines_per_row() * LANES);
        for (at, row) in rows.enumerate() {
            let weights = row[start..].first_chunk().expect("the columns lie within the row");
            for vector in 0..V {
                add(&mut sums[vector], weights, vectors[vector][at]);
            }
        }
        sums
    }
}

impl Index<usize> for Matrix {
    type Output = [f32];

    #[inline(always)]
    fn index(&self, row: usize) -> &[f32] {
        &self.values()[row * self.lines_per_row() * LANES..][..self.columns]
    }
}

impl IndexMut<usize> for Matrix {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut [f32] {
        let start = row * self.lines_per_row() * LANES;
        let columns = self.columns;
        &mut self.values_mut()[start..][..columns]
    }
}

/// Adds `times` the `other` to `total`.
#[inline(always)]
pub(crate) fn add<const N: usize>(total: &mut [f32; N], other: &[f32; N], times: f32) {
    for at in 0..N {
        total[at] += times * other[at];
    }
}

/// Sets the negative numbers to zero.
#[inline(always)]
pub(crate) fn rectify<const N: usize>(values: &mut [f32; N]) {
    for value in values {
        *value = if *value > 0.0 { *value } else { 0.0 };
    }
}

/// The hyperbolic tangent to four places, as a ratio of polynomials, which vectorises.
#[inline(always)]
pub(crate) fn tanh(x: f32) -> f32 {
    /// Here the ratio reaches 1.
    const LIMIT: f32 = 4.97;
    let x = x.clamp(-LIMIT, LIMIT);
    let square = x * x;
    let above = 135_135.0 + square * (17_325.0 + square * (378.0 + square));
    let below = 135_135.0 + square * (62_370.0 + square * (3_150.0 + square * 28.0));
    x * above / below
}

/// Turns scores into the logarithms of probabilities.
pub(crate) fn log_softmax(scores: &mut [f32]) {
    /// A score so far below the best adds nothing to the total.
    const NEGLIGIBLE: f32 = -9.0;
    let top = scores.iter().copied().fold(f32::MIN, f32::max);
    let near = scores.iter().map(|score| score - top).filter(|&gap| gap > NEGLIGIBLE);
    let total = top + near.map(f32::exp).sum::<f32>().ln();
    for score in scores {
        *score -= total;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_is_that_of_the_definition() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (rows, inner) in [(1, 1), (3, 16), (4, 17), (8, 5)] {
            let mut left = Matrix::zeros(rows, inner);
            let mut right = Matrix::zeros(inner, 64);
            for matrix in [&mut left, &mut right] {
                for row in 0..matrix.rows() {
                    matrix[row].fill_with(|| rng.f32() - 0.5);
                }
            }
            let mut product = Matrix::zeros(rows, 64);
            product.add_product(&left, &right);
            let turned = right.transposed();
            for (row, column) in (0..rows * 64).map(|at| (at / 64, at % 64)) {
                let sum: f32 = left[row].iter().zip(&turned[column]).map(|(a, b)| a * b).sum();
                assert_eq!(product[row][column], sum);
            }
        }
    }
}
