//! The leading singular vectors of a sparse matrix, by randomised subspace iteration.
//!
//! Some random vectors are multiplied by the matrix and by its transpose in turn. Each pass
//! stretches them most along the leading singular directions, and they are set at right angles
//! between passes so that they do not all fall on the first. They soon span the leading subspace.
//! The matrix is small when seen within that subspace, and there it is decomposed exactly.

use nalgebra::DMatrix;
use rayon::prelude::*;

use crate::algebra::add_scaled;

/// Passes of subspace iteration.
const PASSES: usize = 3;
/// Directions carried beyond those wanted, which makes the wanted ones converge sooner.
const SPARE_DIRECTIONS: usize = 24;

/// `(column, value)` pairs.
pub(super) type SparseRow = Vec<(u32, f32)>;
/// Rows of equal length.
pub(super) type DenseMatrix = Vec<Vec<f32>>;

/// For each row, its place along the `wanted` leading left singular vectors.
pub(super) fn embed(matrix: &[SparseRow], columns: usize, wanted: usize) -> DenseMatrix {
    let mut transposed = vec![SparseRow::new(); columns];
    for (entries, row) in matrix.iter().zip(0..) {
        for &(column, value) in entries {
            transposed[column as usize].push((row, value));
        }
    }
    let mut rng = fastrand::Rng::with_seed(1);
    let mut right = DMatrix::from_fn(columns, wanted + SPARE_DIRECTIONS, |_, _| rng.f32() - 0.5);
    let mut left = DMatrix::zeros(0, 0);
    for _ in 0..PASSES {
        left = multiply(matrix, &right).qr().q();
        right = multiply(&transposed, &left);
    }
    let axes = right.svd(false, true).v_t.expect("it was asked for");
    let places = left * axes.transpose();
    // A small corpus has fewer directions than are wanted.
    let place = |row, axis| if axis < places.ncols() { places[(row, axis)] } else { 0.0 };
    (0..matrix.len()).map(|row| (0..wanted).map(|axis| place(row, axis)).collect()).collect()
}

fn multiply(sparse: &[SparseRow], dense: &DMatrix<f32>) -> DMatrix<f32> {
    let (width, by_row) = (dense.ncols(), dense.transpose());
    let rows = sparse.par_iter().flat_map_iter(|entries| {
        let mut row = vec![0.0; width];
        for &(column, value) in entries {
            add_scaled(&mut row, by_row.column(column as usize).as_slice(), value);
        }
        row
    });
    DMatrix::from_row_slice(sparse.len(), width, &rows.collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_leading_directions_are_those_of_the_whole_decomposition() {
        let mut rng = fastrand::Rng::with_seed(2);
        let dense =
            DMatrix::from_fn(60, 40, |_, column| (rng.f32() - 0.5) * 0.7f32.powi(column as i32));
        let rows = dense.row_iter().map(|row| (0..).zip(row.iter().copied()).collect());
        let places = embed(&Vec::from_iter(rows), 40, 2);
        let exact = dense.svd(true, false).u.unwrap();
        for axis in 0..2 {
            let cosine: f32 = (0..60).map(|row| places[row][axis] * exact[(row, axis)]).sum();
            assert!(cosine.abs() > 0.999, "{cosine}");
        }
    }
}
