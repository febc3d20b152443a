//! The query's side of the paper's score, prepared once for many comparisons.

use std::cell::OnceCell;

use super::kernel::{self, Kernel};
use super::vector::{cosines, squares};
use super::{DenseVector, Feature, TransposedVectors, Vector, Weights};
use crate::grammar::{Label, Tree};

/// A tree and weights, ready to be scored against rows and sparse vectors.
pub(crate) struct QueryVector {
    weights: Weights,
    squares: [f64; 3],
    form: Form,
}

enum Form {
    /// The sparse vector is worked out only if the index holds loose trees.
    Strict(DenseVector, Kernel, OnceCell<Vector>),
    /// With, for each label, its counts of the strict node, edge and path that end in that label.
    Loose(Vector, Vec<[f64; 3]>),
}

impl QueryVector {
    pub fn new(tree: &Tree, weights: Weights) -> QueryVector {
        match DenseVector::of(tree) {
            Some(row) => QueryVector::of_row(&row, weights),
            None => QueryVector::of_entries(Vector::of(tree).entries(), weights),
        }
    }

    pub fn of_row(row: &DenseVector, weights: Weights) -> QueryVector {
        let form = Form::Strict(*row, Kernel::new(row, weights), OnceCell::new());
        QueryVector { weights, squares: row.squares().map(f64::from), form }
    }

    pub fn of_entries(entries: &[[u32; 2]], weights: Weights) -> QueryVector {
        let vector = Vector(entries.to_vec());
        let count =
            |label, block| Feature::strict(label, block).map_or(0, |feature| vector.count(feature));
        let counts = |&label| std::array::from_fn(|block| f64::from(count(label, block)));
        let by_label = Label::ALL.iter().map(counts).collect();
        QueryVector { weights, squares: squares(entries), form: Form::Loose(vector, by_label) }
    }

    /// The vector kernel, which only a strict tree has.
    pub fn kernel(&self) -> Option<&Kernel> {
        match &self.form {
            Form::Strict(_, kernel, _) => Some(kernel),
            Form::Loose(..) => None,
        }
    }

    /// Scores rows to within [`kernel::TOLERANCE`].
    pub fn estimate(&self, rows: &[DenseVector], scores: &mut [f32]) {
        match self.kernel() {
            Some(kernel) => kernel::scan(kernel, rows, scores),
            None => rows.iter().zip(scores).for_each(|(row, score)| *score = self.row(row) as f32),
        }
    }

    /// As [`QueryVector::estimate`], for a panel's rows.
    pub fn estimate_panel(&self, panel: &TransposedVectors, scores: &mut [f32]) {
        let done = self.kernel().map_or(0, |kernel| panel.scan(kernel, scores));
        self.estimate(&panel.rows[done..], &mut scores[done..]);
    }

    /// The exact score of a row.
    pub fn row(&self, row: &DenseVector) -> f64 {
        let dots = match &self.form {
            Form::Strict(own, ..) => own.dots(row).map(f64::from),
            Form::Loose(_, own) => {
                row.label_counts().zip(own).fold([0.0; 3], |dots, (count, own)| {
                    std::array::from_fn(|block| dots[block] + f64::from(count) * own[block])
                })
            }
        };
        self.weights.score(cosines(dots, self.squares, row.squares().map(f64::from)))
    }

    /// The exact score of a sparse vector's entries.
    pub fn sparse(&self, entries: &[[u32; 2]]) -> f64 {
        let vector = match &self.form {
            Form::Strict(row, _, vector) => vector.get_or_init(|| row.vector()),
            Form::Loose(vector, _) => vector,
        };
        self.weights.score(vector.cosines(entries))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::similarity;
    use crate::grammar::random_tree;

    #[test]
    fn rows_score_as_their_sparse_vectors_do() {
        let mut rng = fastrand::Rng::with_seed(3);
        for round in 0..300 {
            let weights = Weights::new(rng.f64(), rng.f64(), rng.f64()).unwrap();
            let tree = random_tree(&mut rng, round % 2 == 0);
            let needle = QueryVector::new(&tree, weights);
            let mut others: Vec<_> =
                (0..rng.usize(..20)).map(|_| random_tree(&mut rng, false)).collect();
            others.extend(["(event)", "(event (trip))"].map(|shallow| shallow.parse().unwrap()));
            let rows: Vec<_> = others.iter().map(|other| DenseVector::of(other).unwrap()).collect();
            let mut estimates = vec![0.0; rows.len()];
            match round % 3 {
                0 => needle.estimate(&rows, &mut estimates),
                _ => needle.estimate_panel(&TransposedVectors::new(rows.clone()), &mut estimates),
            }
            for ((other, row), estimate) in others.iter().zip(&rows).zip(estimates) {
                let truth = similarity(&tree, other, weights);
                assert_eq!(needle.row(row), truth);
                assert_eq!(needle.sparse(Vector::of(other).entries()), truth);
                assert!((estimate - truth as f32).abs() < kernel::TOLERANCE / 4.0);
            }
        }
    }
}
