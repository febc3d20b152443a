//! Ridge and logistic regression, for a few hundred features. Both are exact, and so repeatable.

/// Newton's method has converged well within so many steps.
const NEWTON_STEPS: usize = 10;

/// A symmetric, positive definite matrix, of which only the lower triangle is kept up.
struct Symmetric {
    rows: Vec<Vec<f64>>,
}

impl Symmetric {
    fn diagonal(size: usize, value: f64) -> Symmetric {
        let mut rows = vec![vec![0.0; size]; size];
        for (at, row) in rows.iter_mut().enumerate() {
            row[at] = value;
        }
        Symmetric { rows }
    }

    /// Cholesky's factor: the lower triangle whose product with its transpose is the matrix.
    fn factor(mut self) -> Factor {
        let rows = &mut self.rows;
        for row in 0..rows.len() {
            for column in 0..=row {
                let known = product(&rows[row][..column], &rows[column][..column]);
                let rest = rows[row][column] - known;
                rows[row][column] =
                    if row == column { rest.sqrt() } else { rest / rows[column][column] };
            }
        }
        Factor { rows: self.rows }
    }
}

struct Factor {
    rows: Vec<Vec<f64>>,
}

impl Factor {
    /// The vector that the factored matrix turns into `values`.
    fn solve(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (at, row) in self.rows.iter().enumerate() {
            values[at] = (values[at] - product(&row[..at], &values[..at])) / row[at];
        }
        for (at, row) in self.rows.iter().enumerate().rev() {
            values[at] /= row[at];
            for earlier in 0..at {
                values[earlier] -= row[earlier] * values[at];
            }
        }
        values
    }
}

fn product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Least squares on fixed examples, for any number of things to predict from them.
pub(super) struct Ridge {
    centred: Vec<Vec<f64>>,
    mean: Vec<f64>,
    factor: Factor,
}

impl Ridge {
    /// There is at least one example, and all have the same length.
    pub fn new(examples: &[Vec<f32>], penalty: f64) -> Ridge {
        let size = examples[0].len();
        let mut mean = vec![0.0; size];
        for example in examples {
            for (mean, &value) in mean.iter_mut().zip(example) {
                *mean += f64::from(value) / examples.len() as f64;
            }
        }
        let mut centred = Vec::new();
        let mut products = Symmetric::diagonal(size, penalty);
        for example in examples {
            let values: Vec<f64> =
                example.iter().zip(&mean).map(|(&value, mean)| f64::from(value) - mean).collect();
            for (at, row) in products.rows.iter_mut().enumerate() {
                for (sum, value) in row.iter_mut().zip(&values[..=at]) {
                    *sum += values[at] * value;
                }
            }
            centred.push(values);
        }
        Ridge { centred, mean, factor: products.factor() }
    }

    /// The weights and the constant that best give 1 for the examples marked, and 0 for the rest.
    pub fn fit(&self, marked: &[bool]) -> (Vec<f32>, f32) {
        let mut sums = vec![0.0; self.mean.len()];
        let mut share = 0.0;
        for (example, _) in self.centred.iter().zip(marked).filter(|&(_, &marked)| marked) {
            share += 1.0 / marked.len() as f64;
            for (sum, value) in sums.iter_mut().zip(example) {
                *sum += value;
            }
        }
        let weights = self.factor.solve(sums);
        let constant = share - product(&weights, &self.mean);
        (weights.into_iter().map(rounded).collect(), rounded(constant))
    }
}

/// A case for [`logistic`]: the features that it has, with repeats, and its answer.
pub(super) struct Case {
    pub features: Vec<usize>,
    pub answer: bool,
}

/// The weights of `size` features whose sum best gives the log odds of a case's answer.
pub(super) fn logistic(cases: &[Case], size: usize, penalty: f64) -> Vec<f32> {
    let mut weights = vec![0.0; size];
    for _ in 0..NEWTON_STEPS {
        let mut slope: Vec<f64> = weights.iter().map(|weight| penalty * weight).collect();
        let mut curvature = Symmetric::diagonal(size, penalty);
        for Case { features, answer } in cases {
            let log_odds: f64 = features.iter().map(|&feature| weights[feature]).sum();
            let chance = 1.0 / (1.0 + (-log_odds).exp());
            for &feature in features {
                slope[feature] += chance - f64::from(*answer);
                for &other in features {
                    curvature.rows[feature][other] += chance * (1.0 - chance);
                }
            }
        }
        for (weight, step) in weights.iter_mut().zip(curvature.factor().solve(slope)) {
            *weight -= step;
        }
    }
    weights.into_iter().map(rounded).collect()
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
        assert!(weights[0].abs() < 1e-4 && (weights[1] - 3f32.ln()).abs() < 1e-4, "{weights:?}");
    }
}
