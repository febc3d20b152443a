//! An order in which like vectors lie together.

use crate::features::DenseVector;

/// So few vectors are left in the order that they have.
const LEAF: usize = 16;
/// How many vectors a column's spread is judged by.
const SAMPLE: usize = 64;

/// Orders the vectors as the leaves of a k-d tree: halves them, again and again, along the
/// direction in which a sample of them varies most.
pub(super) fn order_by_likeness(vectors: &mut [DenseVector]) {
    if vectors.len() <= LEAF {
        return;
    }
    let spreads = (0..DenseVector::COLUMNS).map(|column| (column, spread(vectors, column)));
    let column = spreads.max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(column, _)| column);
    let middle = vectors.len() / 2;
    vectors
        .select_nth_unstable_by(middle, |a, b| a.direction(column).total_cmp(&b.direction(column)));
    let (low, high) = vectors.split_at_mut(middle);
    rayon::join(|| order_by_likeness(low), || order_by_likeness(high));
}

/// The summed squared distances of a sample from its mean, in one column.
fn spread(vectors: &[DenseVector], column: usize) -> f32 {
    let mut count = 0.0;
    let mut sum = 0.0;
    let mut sum_of_squares = 0.0;
    for vector in vectors.iter().step_by(vectors.len().div_ceil(SAMPLE)) {
        let x = vector.direction(column);
        count += 1.0;
        sum += x;
        sum_of_squares += x * x;
    }
    sum_of_squares - sum * sum / count
}
