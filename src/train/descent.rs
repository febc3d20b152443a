//! The one optimiser: gradient descent, with steps that each row of weights sizes for itself.
//!
//! A model's weights are cut into rows, such as those of one feature. A row remembers how large its
//! slopes have been, and divides its next step by that, so that a rare feature goes on learning after
//! the common ones have settled. If it remembers all its slopes, this is AdaGrad. If it forgets the old
//! ones, and steps along their running mean, it is Adam with one size for each row.

use crate::algebra::dot;

#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// The share of the last step's direction that the next one keeps.
    pub momentum: f32,
    /// The share of the summed squares of a row's slopes that is kept at each of its steps.
    pub memory: f32,
    /// Added to that sum, so that a row's first steps are short.
    pub damping: f32,
    /// How strongly each step draws the row towards zero.
    pub decay: f32,
}

/// The direction in which a row should move: `values`, each times `strength`.
#[derive(Clone, Copy)]
pub(super) struct Slope<'a> {
    values: &'a [f32],
    mean_square: f32,
    strength: f32,
}

impl<'a> Slope<'a> {
    #[inline(always)]
    pub fn of(values: &'a [f32]) -> Slope<'a> {
        Slope { values, mean_square: dot(values, values) / values.len() as f32, strength: 1.0 }
    }

    #[inline(always)]
    pub fn times(self, strength: f32) -> Slope<'a> {
        Slope { strength, ..self }
    }
}

/// What is remembered of the rows of one matrix.
pub(super) struct Descent {
    rule: Rule,
    squares: Vec<f32>,
    /// The running mean of each weight's slope. Without momentum there are none.
    means: Vec<f32>,
}

impl Descent {
    pub fn new(rule: Rule, rows: usize, width: usize) -> Descent {
        let means = if rule.momentum > 0.0 { rows * width } else { 0 };
        Descent { rule, squares: vec![0.0; rows], means: vec![0.0; means] }
    }

    /// Whether a row has had any slope.
    pub fn has_moved(&self, row: usize) -> bool {
        self.squares[row] > 0.0
    }

    /// Moves the `weights` of one row along its slope.
    #[inline(always)]
    pub fn step(&mut self, row: usize, weights: &mut [f32], slope: Slope, rate: f32) {
        /// Keeps the means from dwindling to subnormal numbers, with which arithmetic is slow.
        const LEAST: f32 = 1e-12;
        let Rule { momentum, memory, damping, decay } = self.rule;
        let Slope { mut values, mean_square, mut strength } = slope;
        self.squares[row] = memory * self.squares[row] + mean_square * strength * strength;
        if momentum > 0.0 {
            let means = &mut self.means[row * weights.len()..][..weights.len()];
            for (mean, value) in means.iter_mut().zip(values) {
                *mean = momentum * *mean + (1.0 - momentum) * strength * value + LEAST;
            }
            (values, strength) = (means, 1.0);
        }
        let step = rate * strength / (damping + self.squares[row]).sqrt();
        for (weight, value) in weights.iter_mut().zip(values) {
            *weight += step * value - rate * decay * *weight;
        }
    }
}

/// What is left of a rate that falls evenly to nothing, from 1 at the start.
pub(super) fn falling(done: usize, total: usize) -> f32 {
    1.0 - done as f32 / total as f32
}

/// The rows of `N` weights that minimise a convex loss, plus `penalty` times half their squares.
/// `add_slopes` adds to each row the direction in which the loss falls.
pub(super) fn minimise<const N: usize>(
    rows: usize,
    penalty: f32,
    add_slopes: impl Fn(&[[f32; N]], &mut [[f32; N]]),
) -> Vec<[f32; N]> {
    const STEPS: usize = 600;
    let rule = Rule { momentum: 0.9, memory: 0.95, damping: 1e-6, decay: 0.0 };
    let mut descent = Descent::new(rule, rows, N);
    let mut weights = vec![[0.0; N]; rows];
    for step in 0..STEPS {
        let mut slopes = Vec::from_iter(weights.iter().map(|row| row.map(|it| -penalty * it)));
        add_slopes(&weights, &mut slopes);
        for (row, (weights, slope)) in weights.iter_mut().zip(&slopes).enumerate() {
            descent.step(row, weights, Slope::of(slope), 0.5 * falling(step, STEPS).powi(2));
        }
    }
    weights
}
