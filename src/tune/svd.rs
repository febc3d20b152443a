//! The leading singular vectors of a sparse matrix, by randomised subspace iteration.
//!
//! Some random vectors are multiplied by the matrix and by its transpose in turn. Each pass
//! stretches them most along the leading singular directions, and they are set at right angles
//! between passes so that they do not all fall on the first. They soon span the leading subspace.
//! The matrix is small when seen within that subspace, and there it is decomposed exactly.

use rayon::prelude::*;

use crate::algebra::{add_scaled, dot, normalise};

/// Passes of subspace iteration.
const PASSES: usize = 3;
/// Directions carried beyond those wanted, which makes the wanted ones converge sooner.
const SPARE_DIRECTIONS: usize = 24;
/// How often [`eigenvectors`] turns every pair of columns.
const SWEEPS: usize = 12;

/// `(column, value)` pairs.
pub(super) type SparseRow = Vec<(u32, f32)>;
/// Rows of equal length.
pub(super) type DenseMatrix = Vec<Vec<f32>>;

/// For each row, its place along the `wanted` leading left singular vectors, each times its
/// singular value to the `power`.
pub(super) fn embed(
    matrix: &[SparseRow],
    columns: usize,
    wanted: usize,
    power: f32,
) -> DenseMatrix {
    let width = wanted + SPARE_DIRECTIONS;
    let transposed = transpose_sparse(matrix, columns);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut right: DenseMatrix =
        (0..columns).map(|_| (0..width).map(|_| rng.f32() - 0.5).collect()).collect();
    let mut left = DenseMatrix::new();
    for _ in 0..PASSES {
        left = orthonormal(&multiply(matrix, &right, width));
        right = multiply(&transposed, &left, width);
    }
    // The eigenvalues are the squares of the singular values.
    let mut axes = eigenvectors(column_dot_products(&right));
    axes.truncate(wanted);
    let places = left.iter().map(|row| {
        axes.iter().map(|(square, axis)| dot(row, axis) * square.powf(power / 2.0)).collect()
    });
    places.collect()
}

fn transpose(rows: &DenseMatrix) -> DenseMatrix {
    let width = rows.first().map_or(0, Vec::len);
    (0..width).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}

fn transpose_sparse(matrix: &[SparseRow], columns: usize) -> Vec<SparseRow> {
    let mut transposed = vec![SparseRow::new(); columns];
    for (entries, row) in matrix.iter().zip(0..) {
        for &(column, value) in entries {
            transposed[column as usize].push((row, value));
        }
    }
    transposed
}

/// `dense` has `width` columns.
fn multiply(sparse: &[SparseRow], dense: &DenseMatrix, width: usize) -> DenseMatrix {
    let rows = sparse.par_iter().map(|entries| {
        let mut row = vec![0.0; width];
        for &(column, value) in entries {
            add_scaled(&mut row, &dense[column as usize], value);
        }
        row
    });
    rows.collect()
}

fn column_dot_products(rows: &DenseMatrix) -> DenseMatrix {
    let columns = transpose(rows);
    columns.iter().map(|a| columns.iter().map(|b| dot(a, b)).collect()).collect()
}

/// The same span, with columns of norm one at right angles (Gram and Schmidt's method).
fn orthonormal(rows: &DenseMatrix) -> DenseMatrix {
    let mut columns = transpose(rows);
    for column in &mut columns {
        normalise(column);
    }
    for current in 0..columns.len() {
        let (done, later) = columns.split_at_mut(current + 1);
        let axis = &mut done[current];
        normalise(axis);
        for column in later {
            let along_axis = dot(column, axis);
            add_scaled(column, axis, -along_axis);
        }
    }
    transpose(&columns)
}

/// The eigenvalues of a matrix of dot products, with their vectors, largest first. It turns pairs
/// of columns until all are at right angles (Hestenes's method); their lengths are then the values.
fn eigenvectors(mut columns: DenseMatrix) -> Vec<(f32, Vec<f32>)> {
    for _ in 0..SWEEPS {
        for second in 1..columns.len() {
            let (earlier, later) = columns.split_at_mut(second);
            for first in earlier {
                turn_to_right_angles(first, &mut later[0]);
            }
        }
    }
    let mut eigenvectors = Vec::new();
    for mut column in columns {
        let value = dot(&column, &column).sqrt();
        normalise(&mut column);
        eigenvectors.push((value, column));
    }
    eigenvectors.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    eigenvectors
}

fn turn_to_right_angles(a: &mut [f32], b: &mut [f32]) {
    let angle = (2.0 * dot(a, b)).atan2(dot(a, a) - dot(b, b)) / 2.0;
    let (sin, cos) = angle.sin_cos();
    for (x, y) in a.iter_mut().zip(b) {
        let turned_x = cos * *x + sin * *y;
        *y = cos * *y - sin * *x;
        *x = turned_x;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn at_full_rank_the_rows_keep_their_dot_products() {
        let mut rng = fastrand::Rng::with_seed(2);
        let dense: DenseMatrix = (0..40).map(|_| (0..6).map(|_| rng.f32()).collect()).collect();
        let sparse: Vec<Vec<_>> =
            dense.iter().map(|row| (0..).zip(row.clone()).collect()).collect();
        let places = embed(&sparse, 6, 8, 1.0);
        for (a, b) in [(0, 0), (1, 7), (20, 39)] {
            assert!((dot(&places[a], &places[b]) - dot(&dense[a], &dense[b])).abs() < 1e-2);
        }
        let spreads: Vec<f32> = transpose(&places).iter().map(|axis| dot(axis, axis)).collect();
        assert!(spreads[0] > spreads[1] && spreads[1] > spreads[5]);
    }
}
