//! The query's side of the paper's score, prepared once for many comparisons.

use std::cell::OnceCell;

use super::dense::DenseVector;
use super::kernel::{self, Kernel};
use super::transposed::TransposedVectors;
use super::vector::{Feature, Vector, cosines, squared_norms};
use super::weights::Weights;
use crate::grammar::{Label, Tree};

/// A tree and weights, ready to be scored against dense and sparse vectors.
pub(crate) struct QueryVector {
    weights: Weights,
    squared_norms: [f64; 3],
    counts: Counts,
}

enum Counts {
    Dense {
        kernel: Kernel,
        /// Worked out only if the index holds loose trees.
        sparse: OnceCell<Vector>,
    },
    Sparse {
        sparse: Vector,
        /// The [`strict_counts`] of each label, which are all that a dense vector can share.
        by_label: Vec<[f64; 3]>,
    },
}

/// A vector's counts of the strict node, edge and path that end in a label.
fn strict_counts(vector: &Vector, label: Label) -> [f64; 3] {
    std::array::from_fn(|block| {
        Feature::strict(label, block).map_or(0.0, |feature| vector.count(feature).into())
    })
}

impl QueryVector {
    pub fn new(tree: &Tree, weights: Weights) -> QueryVector {
        match DenseVector::of(tree) {
            Some(vector) => QueryVector::of_dense(&vector, weights),
            None => QueryVector::of_sparse(Vector::of(tree).entries(), weights),
        }
    }

    pub fn of_dense(vector: &DenseVector, weights: Weights) -> QueryVector {
        QueryVector {
            weights,
            squared_norms: vector.squared_norms().map(f64::from),
            counts: Counts::Dense { kernel: Kernel::new(vector, weights), sparse: OnceCell::new() },
        }
    }

    pub fn of_sparse(entries: &[[u32; 2]], weights: Weights) -> QueryVector {
        let sparse = Vector(entries.to_vec());
        let by_label = Label::ALL.iter().map(|&label| strict_counts(&sparse, label)).collect();
        QueryVector {
            weights,
            squared_norms: squared_norms(entries),
            counts: Counts::Sparse { sparse, by_label },
        }
    }

    /// The fast kernel, which only a strict tree has.
    pub fn kernel(&self) -> Option<&Kernel> {
        match &self.counts {
            Counts::Dense { kernel, .. } => Some(kernel),
            Counts::Sparse { .. } => None,
        }
    }

    /// Scores vectors to within [`kernel::TOLERANCE`].
    pub fn estimate(&self, vectors: &[DenseVector], scores: &mut [f32]) {
        if let Some(kernel) = self.kernel() {
            kernel::scan(kernel, vectors, scores);
        } else {
            for (vector, score) in vectors.iter().zip(scores) {
                *score = self.score_dense(vector) as f32;
            }
        }
    }

    /// As [`QueryVector::estimate`], but faster.
    pub fn estimate_transposed(&self, transposed: &TransposedVectors, scores: &mut [f32]) {
        match self.kernel() {
            Some(kernel) => transposed.scan(kernel, scores),
            None => self.estimate(&transposed.vectors, scores),
        }
    }

    /// The exact score of a dense vector.
    pub fn score_dense(&self, vector: &DenseVector) -> f64 {
        let dots = match &self.counts {
            Counts::Dense { kernel, .. } => kernel.query.dots(vector).map(f64::from),
            Counts::Sparse { by_label, .. } => {
                let mut dots = [0.0; 3];
                for (count, query_counts) in vector.label_counts().zip(by_label) {
                    for (dot, query_count) in dots.iter_mut().zip(query_counts) {
                        *dot += f64::from(count) * query_count;
                    }
                }
                dots
            }
        };
        self.weights.score(cosines(dots, self.squared_norms, vector.squared_norms().map(f64::from)))
    }

    /// The exact score of a sparse vector's entries.
    pub fn score_sparse(&self, entries: &[[u32; 2]]) -> f64 {
        let sparse = match &self.counts {
            Counts::Dense { kernel, sparse } => sparse.get_or_init(|| kernel.query.to_sparse()),
            Counts::Sparse { sparse, .. } => sparse,
        };
        self.weights.score(sparse.cosines(entries))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::similarity;
    use crate::grammar::random_tree;

    #[test]
    fn dense_vectors_score_as_their_sparse_vectors_do() {
        let mut rng = fastrand::Rng::with_seed(3);
        for round in 0..300 {
            let weights = Weights::new(rng.f64(), rng.f64(), rng.f64()).unwrap();
            let tree = random_tree(&mut rng, round % 2 == 0);
            let query = QueryVector::new(&tree, weights);
            let mut others: Vec<_> =
                (0..rng.usize(..20)).map(|_| random_tree(&mut rng, false)).collect();
            others.extend(["(event)", "(event (trip))"].map(|shallow| shallow.parse().unwrap()));
            let vectors: Vec<_> =
                others.iter().map(|other| DenseVector::of(other).unwrap()).collect();
            let mut estimates = vec![0.0; vectors.len()];
            if round % 3 == 0 {
                query.estimate(&vectors, &mut estimates);
            } else {
                query.estimate_transposed(&TransposedVectors::new(vectors.clone()), &mut estimates);
            }
            for ((other, vector), estimate) in others.iter().zip(&vectors).zip(estimates) {
                let truth = similarity(&tree, other, weights);
                assert_eq!(query.score_dense(vector), truth);
                assert_eq!(query.score_sparse(Vector::of(other).entries()), truth);
                assert!((estimate - truth as f32).abs() < kernel::TOLERANCE / 4.0);
            }
        }
    }
}
