//! The leading singular vectors of a sparse matrix.

use rayon::prelude::*;

/// Passes of subspace iteration.
const PASSES: usize = 3;
/// Directions carried beyond those wanted, which makes the wanted ones converge sooner.
const SPARE: usize = 24;

/// Rows of `(column, value)`.
pub(super) type Sparse = [Vec<(u32, f32)>];
/// Rows of equal length.
pub(super) type Dense = Vec<Vec<f32>>;

/// In eight sums, so that it is vectorised and yet adds in one order on every machine.
pub(super) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

pub(super) fn add_scaled(sum: &mut [f32], row: &[f32], scale: f32) {
    sum.iter_mut().zip(row).for_each(|(sum, x)| *sum += scale * x);
}

/// Scales to a norm of one. What is no more than rounding error becomes zero.
pub(super) fn normalise(row: &mut [f32]) {
    let norm = dot(row, row).sqrt();
    let scale = if norm > 1e-4 { norm.recip() } else { 0.0 };
    row.iter_mut().for_each(|x| *x *= scale);
}

fn transpose(rows: &Dense) -> Dense {
    let width = rows.first().map_or(0, Vec::len);
    (0..width).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}

fn times(sparse: &Sparse, dense: &Dense, width: usize) -> Dense {
    let row = |entries: &Vec<(u32, f32)>| {
        let mut row = vec![0.0; width];
        entries.iter().for_each(|&(at, value)| add_scaled(&mut row, &dense[at as usize], value));
        row
    };
    sparse.par_iter().map(row).collect()
}

/// The same span, with columns of norm one at right angles.
fn orthonormal(rows: &Dense) -> Dense {
    let mut columns = transpose(rows);
    columns.iter_mut().for_each(|column| normalise(column));
    for at in 0..columns.len() {
        let (done, later) = columns.split_at_mut(at + 1);
        normalise(&mut done[at]);
        for column in later {
            let along = dot(column, &done[at]);
            add_scaled(column, &done[at], -along);
        }
    }
    transpose(&columns)
}

/// Turns pairs of columns until all are at right angles (Hestenes's method), on a Gram matrix.
/// Returns the eigenvalues with their vectors, largest first.
fn eigen(mut gram: Dense) -> Vec<(f32, Vec<f32>)> {
    for _sweep in 0..12 {
        for second in 1..gram.len() {
            let (earlier, later) = gram.split_at_mut(second);
            let b = &mut later[0];
            for a in earlier {
                let angle = (2.0 * dot(a, b)).atan2(dot(a, a) - dot(b, b)) / 2.0;
                let (sin, cos) = angle.sin_cos();
                for (x, y) in a.iter_mut().zip(b.iter_mut()) {
                    (*x, *y) = (cos * *x + sin * *y, cos * *y - sin * *x);
                }
            }
        }
    }
    let with_value = |mut vector: Vec<f32>| {
        let value = dot(&vector, &vector).sqrt();
        normalise(&mut vector);
        (value, vector)
    };
    let mut pairs: Vec<_> = gram.into_iter().map(with_value).collect();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    pairs
}

/// For each row, its place along the `wanted` leading left singular vectors, each times its
/// singular value to the `power`.
pub(super) fn embed(matrix: &Sparse, columns: usize, wanted: usize, power: f32) -> Dense {
    let (width, mut rng) = (wanted + SPARE, fastrand::Rng::with_seed(1));
    let mut transposed = vec![Vec::new(); columns];
    for (entries, row) in matrix.iter().zip(0..) {
        entries.iter().for_each(|&(column, value)| transposed[column as usize].push((row, value)));
    }
    let mut right: Dense =
        (0..columns).map(|_| (0..width).map(|_| rng.f32() - 0.5).collect()).collect();
    let mut left = Dense::new();
    for _ in 0..PASSES {
        left = orthonormal(&times(matrix, &right, width));
        right = times(&transposed, &left, width);
    }
    let right = transpose(&right);
    let axes = eigen(right.iter().map(|a| right.iter().map(|b| dot(a, b)).collect()).collect());
    let place = |row: &Vec<f32>| {
        axes.iter()
            .take(wanted)
            .map(|(square, axis)| dot(row, axis) * square.powf(power / 2.0))
            .collect()
    };
    left.iter().map(place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn at_full_rank_the_rows_keep_their_dot_products() {
        let mut rng = fastrand::Rng::with_seed(2);
        let dense: Dense = (0..40).map(|_| (0..6).map(|_| rng.f32()).collect()).collect();
        let sparse: Vec<Vec<_>> =
            dense.iter().map(|row| (0..).zip(row.clone()).collect()).collect();
        let places = embed(&sparse, 6, 8, 1.0);
        for (a, b) in [(0, 0), (1, 7), (20, 39)] {
            assert!((dot(&places[a], &places[b]) - dot(&dense[a], &dense[b])).abs() < 1e-2);
        }
        let spread = |axis: usize| places.iter().map(|row| row[axis] * row[axis]).sum::<f32>();
        assert!(spread(0) > spread(1) && spread(1) > spread(5));
    }
}
