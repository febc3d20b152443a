//! Gradient descent for a [`Net`].

use crate::latin::net::{Choice, GROUP, Lanes, Layout, Net, Row, WIDTH, vectorised};

/// A network in training: cross-entropy, with AdaGrad's step size for each row.
pub(super) struct Learner {
    rows: Vec<Lanes>,
    /// Each row's summed squared gradients; zero until it is first used.
    history: Vec<f32>,
    /// The hidden and output sums of each option of the last choice.
    sums: Vec<(Lanes, Lanes)>,
    rng: fastrand::Rng,
    /// The chance, in 256, that a feature is hidden from one example.
    dropout: u8,
    pub rate: f32,
}

impl Learner {
    pub fn new(layout: Layout, dropout: u8) -> Learner {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut rows = vec![[0.0; WIDTH]; layout.rows()];
        let small = rows[..layout.groups * GROUP].iter_mut().flatten();
        small.for_each(|weight| *weight = (rng.f32() - 0.5) * 0.2);
        Learner { history: vec![0.0; rows.len()], rows, sums: Vec::new(), rng, dropout, rate: 0.0 }
    }

    /// Scores `choice`, then moves towards the options that are `right`, if any is.
    pub fn learn(&mut self, choice: &mut Choice, right: impl Fn(usize) -> bool) {
        if self.dropout > 0 {
            let kept = 256.0 / (256.0 - f32::from(self.dropout));
            for (_, strength) in choice.shared.iter_mut() {
                *strength *= if self.rng.u8(..) < self.dropout { 0.0 } else { kept };
            }
        }
        vectorised(
            #[inline(always)]
            || self.step(choice, right),
        );
    }

    #[inline(always)]
    fn step(&mut self, choice: &mut Choice, right: impl Fn(usize) -> bool) {
        let mut sums = std::mem::take(&mut self.sums);
        sums.clear();
        choice.score(&self.rows, |hidden, weights| sums.push((*hidden, *weights)));
        let shares = || choice.probabilities.iter().copied().enumerate();
        let mass: f32 = shares().filter(|&(at, _)| right(at)).map(|(_, share)| share).sum();
        if mass > 0.0 && mass < 0.995 {
            let mut shared = [0.0; WIDTH];
            let (mut input, mut output) = (0, 0);
            for (at, share) in shares() {
                let (input_end, output_end, _) = choice.options[at];
                let error = if right(at) { share / mass - share } else { -share };
                if error.abs() > 0.002 {
                    let (hidden, weights) = &sums[at];
                    let (mut inward, mut outward) = ([0.0; WIDTH], [0.0; WIDTH]);
                    for lane in 0..WIDTH {
                        let gate = if hidden[lane] > 0.0 { error } else { 0.0 };
                        inward[lane] = gate * weights[lane];
                        outward[lane] = gate * hidden[lane];
                    }
                    inward.add_to(&mut shared, 1.0);
                    self.update(choice.inputs[input..input_end].iter().copied(), &inward);
                    let outputs = choice.outputs[output..output_end].iter();
                    self.update(outputs.map(|&row| (row, 1.0)), &outward);
                }
                (input, output) = (input_end, output_end);
            }
            self.update(choice.shared.iter().copied(), &shared);
        }
        self.sums = sums;
    }

    #[inline(always)]
    fn update(&mut self, rows: impl Iterator<Item = (u32, f32)>, gradient: &Lanes) {
        /// Keeps a rare row's first steps short.
        const DAMPING: f32 = 0.3;
        let mut squares = [0.0; 8];
        for part in gradient.as_chunks::<8>().0 {
            (0..8).for_each(|lane| squares[lane] += part[lane] * part[lane]);
        }
        let square = squares.iter().sum::<f32>() / WIDTH as f32;
        for (row, strength) in rows {
            let history = &mut self.history[row as usize];
            *history += square * strength * strength;
            let step = self.rate * strength / (DAMPING + *history).sqrt();
            gradient.add_to(&mut self.rows[row as usize], step);
        }
    }

    /// The finished network. A row that training never touched says nothing.
    pub fn finish(mut self) -> Net {
        let unused = self.rows.iter_mut().zip(&self.history).filter(|(_, used)| **used == 0.0);
        unused.for_each(|(row, _)| row.fill(0.0));
        Net::pack(&self.rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::latin::net::best;

    #[test]
    fn exclusive_or_is_learnt_and_survives_packing() {
        let layout = Layout { groups: 3, hashed: 1 };
        let question = |case: usize| {
            let mut choice = Choice::default();
            choice.share([layout.row(0, case & 1), layout.row(1, case >> 1)]);
            (0..2).for_each(|answer| choice.option([layout.row(2, answer)], 0.0));
            (choice, (case & 1) ^ (case >> 1))
        };
        let mut learner = Learner::new(layout, 0);
        learner.rate = 0.1;
        for (mut choice, answer) in (0..2000).map(|step| question(step % 4)) {
            learner.learn(&mut choice, |at| at == answer);
        }
        let net = learner.finish();
        for (mut choice, answer) in (0..4).map(question) {
            net.score(&mut choice);
            assert_eq!(best(&choice.probabilities), answer);
        }
    }
}
