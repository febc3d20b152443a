//! An order in which like rows lie together.

use crate::features::DenseVector;

/// Orders the rows as the leaves of a k-d tree: halves them, again and again, along
/// the direction in which a sample of them varies most.
pub(super) fn arrange(rows: &mut [DenseVector]) {
    const LEAF: usize = 16;
    const SAMPLE: usize = 64;
    if rows.len() <= LEAF {
        return;
    }
    let variance = |column: usize| {
        let sample = rows.iter().step_by(rows.len().div_ceil(SAMPLE));
        let (count, sum, squares) = sample
            .map(|row| row.direction(column))
            .fold((0.0, 0.0, 0.0), |(count, sum, squares), x| {
                (count + 1.0, sum + x, squares + x * x)
            });
        (squares - sum * sum / count, column)
    };
    let widest = (0..DenseVector::COLUMNS).map(variance).max_by(|a, b| f32::total_cmp(&a.0, &b.0));
    let column = widest.map_or(0, |(_, column)| column);
    let middle = rows.len() / 2;
    rows.select_nth_unstable_by(middle, |a, b| a.direction(column).total_cmp(&b.direction(column)));
    let (low, high) = rows.split_at_mut(middle);
    rayon::join(|| arrange(low), || arrange(high));
}
