//! Ridge and logistic regression, for a few hundred features.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn, RowDVector};

use super::descent::minimise;
use crate::algebra;

/// Least squares on fixed examples, for any number of things to predict from them.
pub(super) struct Ridge {
    centred: DMatrix<f64>,
    mean: RowDVector<f64>,
    factor: Cholesky<f64, Dyn>,
}

impl Ridge {
    /// There is at least one example, all have the same length, and the penalty is positive.
    pub fn new(examples: &[Vec<f32>], penalty: f64) -> Ridge {
        let size = examples[0].len();
        let mut centred =
            DMatrix::from_fn(examples.len(), size, |row, at| f64::from(examples[row][at]));
        let mean = centred.row_mean();
        centred.row_iter_mut().for_each(|mut row| row -= &mean);
        let products = centred.tr_mul(&centred) + DMatrix::identity(size, size) * penalty;
        Ridge { centred, mean, factor: products.cholesky().expect("the penalty makes it definite") }
    }

    /// The weights and the constant that best give 1 for the examples marked, and 0 for the rest.
    pub fn fit(&self, marked: &[bool]) -> (Vec<f32>, f32) {
        let answers = DVector::from_iterator(marked.len(), marked.iter().map(|&it| f64::from(it)));
        let weights = self.factor.solve(&self.centred.tr_mul(&answers));
        let constant = answers.mean() - self.mean.tr_dot(&weights);
        (weights.iter().copied().map(rounded).collect(), rounded(constant))
    }
}

/// A case for [`logistic`]: the features that it has, with repeats, and its answer.
pub(super) struct Case {
    pub features: Vec<usize>,
    pub answer: bool,
}

/// The weights of `size` features whose sum best gives the log odds of a case's answer.
pub(super) fn logistic(cases: &[Case], size: usize, penalty: f32) -> Vec<f32> {
    let weights = minimise(size, penalty, |weights: &[[f32; 1]], slopes| {
        for Case { features, answer } in cases {
            let log_odds = features.iter().map(|&feature| weights[feature][0]).sum();
            let error = f32::from(*answer) - algebra::logistic(log_odds);
            features.iter().for_each(|&feature| slopes[feature][0] += error);
        }
    });
    weights.into_iter().map(|[weight]| rounded(weight.into())).collect()
}

/// To five places, which keeps the model's file short.
pub(super) fn rounded(value: f64) -> f32 {
    ((value * 1e5).round() / 1e5) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ridge_recovers_an_exact_rule() {
        let examples = [[1.0, 1.0], [2.0, 1.0], [3.0, 3.0], [5.0, 4.0]].map(Vec::from);
        let (weights, constant) = Ridge::new(&examples, 1e-9).fit(&[false, true, false, true]);
        assert_eq!((weights, constant), (vec![1.0, -1.0], 0.0));
    }

    #[test]
    fn logistic_recovers_the_odds() {
        // Even odds alone, and three to one with the second feature.
        let answers = [(1, true), (1, false), (2, true), (2, true), (2, true), (2, false)];
        let cases = answers.map(|(len, answer)| Case { features: (0..len).collect(), answer });
        let weights = logistic(&cases, 2, 1e-9);
        assert!(weights[0].abs() < 1e-3 && (weights[1] - 3f32.ln()).abs() < 1e-3, "{weights:?}");
    }
}
