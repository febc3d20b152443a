//! Gradient descent for a [`Network`].
//!
//! Each example raises the summed probability of its right candidates, of which there may be
//! several. A candidate's error is the probability that it would have if the wrong ones had none,
//! less the probability that it has. The error flows back, through the hidden units that were
//! positive, to just the rows that the example used.

use crate::algebra::vectorised;
use crate::latin::features::{GROUP_SIZE, Layout};
use crate::latin::tagger::network::Network;
use crate::latin::tagger::network::{Decision, Feature, Vector, WIDTH, WeightRow};
use crate::train::descent::{Descent, Rule, Slope};

/// An example whose right candidates have this probability teaches too little to be worth a step.
const LEARNT: f32 = 0.995;
/// So too a candidate with an error no greater than this.
const NEGLIGIBLE_ERROR: f32 = 0.002;
const RULE: Rule = Rule { momentum: 0.0, memory: 1.0, damping: 0.3, decay: 0.0 };

/// A network in training.
pub(super) struct Learner {
    weights: Weights,
    /// One for each candidate of the last decision.
    activations: Vec<Activation>,
    rng: fastrand::Rng,
    /// The chance, in 256, that a feature of the context is hidden from one example.
    dropout: u8,
}

struct Weights {
    rows: Vec<Vector>,
    descent: Descent,
}

/// The two sums from which a candidate's score was made.
struct Activation {
    hidden: Vector,
    output: Vector,
}

impl Learner {
    pub fn new(layout: Layout, dropout: u8) -> Learner {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut rows = vec![[0.0; WIDTH]; layout.rows()];
        // The rows of words start at zero, so that a word seldom seen says little.
        for weight in rows[..layout.groups * GROUP_SIZE].iter_mut().flatten() {
            *weight = (rng.f32() - 0.5) * 0.2;
        }
        let weights = Weights { descent: Descent::new(RULE, rows.len(), WIDTH), rows };
        Learner { weights, activations: Vec::new(), rng, dropout }
    }

    /// Scores `decision`, then moves by `rate` towards the candidates that are right, if any is.
    pub fn learn(&mut self, decision: &mut Decision, rate: f32, is_right: impl Fn(usize) -> bool) {
        if self.dropout > 0 {
            // What is kept is strengthened, so that the expected sum stays the same.
            let boost = 256.0 / (256.0 - f32::from(self.dropout));
            for feature in &mut decision.context {
                feature.strength *= if self.rng.u8(..) < self.dropout { 0.0 } else { boost };
            }
        }
        vectorised(
            #[inline(always)]
            || self.step(decision, rate, is_right),
        );
    }

    #[inline(always)]
    fn step(&mut self, decision: &mut Decision, rate: f32, is_right: impl Fn(usize) -> bool) {
        self.activations.clear();
        decision.score(&self.weights.rows, |&hidden, &output| {
            self.activations.push(Activation { hidden, output });
        });
        let right = (0..decision.candidates.len()).filter(|&at| is_right(at));
        let right_total: f32 = right.map(|at| decision.probabilities[at]).sum();
        if right_total == 0.0 || right_total >= LEARNT {
            return;
        }
        let mut context_gradient = [0.0; WIDTH];
        for (at, candidate) in decision.candidates.iter().enumerate() {
            let probability = decision.probabilities[at];
            let target = if is_right(at) { probability / right_total } else { 0.0 };
            let error = target - probability;
            if error.abs() <= NEGLIGIBLE_ERROR {
                continue;
            }
            let Activation { hidden, output } = &self.activations[at];
            let mut input_gradient = [0.0; WIDTH];
            let mut output_gradient = [0.0; WIDTH];
            for unit in 0..WIDTH {
                let unit_error = if hidden[unit] > 0.0 { error } else { 0.0 };
                input_gradient[unit] = unit_error * output[unit];
                output_gradient[unit] = unit_error * hidden[unit];
            }
            input_gradient.add_to(&mut context_gradient, 1.0);
            self.weights.update(decision.inputs_of(candidate), &input_gradient, rate);
            self.weights.update(decision.outputs_of(candidate), &output_gradient, rate);
        }
        self.weights.update(decision.context.iter().copied(), &context_gradient, rate);
    }

    /// The finished network. A row that training never touched says nothing.
    pub fn finish(self) -> Network {
        let Weights { mut rows, descent } = self.weights;
        for (number, row) in rows.iter_mut().enumerate() {
            if !descent.has_moved(number) {
                row.fill(0.0);
            }
        }
        Network::pack(&rows)
    }
}

impl Weights {
    #[inline(always)]
    fn update(&mut self, features: impl Iterator<Item = Feature>, gradient: &Vector, rate: f32) {
        let slope = Slope::of(gradient);
        for Feature { row, strength } in features {
            let row = row as usize;
            self.descent.step(row, &mut self.rows[row], slope.times(strength), rate);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LAYOUT: Layout = Layout { groups: 3, word_rows: 1 };

    /// The choice of the exclusive or of the two bits of `bits`, and its answer.
    fn exclusive_or(bits: usize) -> (Decision, usize) {
        let mut decision = Decision::default();
        decision.add_context([LAYOUT.row(0, bits & 1), LAYOUT.row(1, bits >> 1)]);
        for answer in 0..2 {
            decision.finish_candidate([LAYOUT.row(2, answer)], 0.0);
        }
        (decision, (bits & 1) ^ (bits >> 1))
    }

    #[test]
    fn exclusive_or_is_learnt_and_survives_packing() {
        let mut learner = Learner::new(LAYOUT, 0);
        for (mut decision, answer) in (0..2000).map(|step| exclusive_or(step % 4)) {
            learner.learn(&mut decision, 0.1, |candidate| candidate == answer);
        }
        let network = learner.finish();
        for (mut decision, answer) in (0..4).map(exclusive_or) {
            network.score(&mut decision);
            assert_eq!(decision.best(), answer);
        }
    }
}
