//! Gradient descent for the parser.
//!
//! The gradients of a few sentences are summed, and make one step. Part of what the network sees is
//! hidden at random from each sentence, so that it cannot learn the small treebanks by heart.

use super::examples::Example;
use super::gradient::{Backward, Transposed};
use crate::algebra::vectorised;
use crate::latin::features::GROUP_SIZE;
use crate::latin::parser::Workspace;
use crate::latin::parser::features::WORD_LAYOUT;
use crate::latin::parser::lstm::{CELLS, KEEP};
use crate::latin::parser::matrix::Matrix;
use crate::latin::parser::weights::Weights;
use crate::progress::Progress;
use crate::train::descent::{Descent, Rule, Slope, falling};

/// The rows of lemmas and endings start here.
const FIRST_WORD_ROW: usize = WORD_LAYOUT.groups * GROUP_SIZE;

/// So many sentences make one step.
const BATCH: usize = 16;
const FIRST_RATE: f32 = 0.04;
const RULE: Rule = Rule { momentum: 0.9, memory: 0.99, damping: 0.01, decay: 0.003 };
/// The chance that a lemma or an ending is hidden, another feature, or one number of a word's vector.
const WORD_DROPOUT: f32 = 0.2;
const FEATURE_DROPOUT: f32 = 0.05;
const UNIT_DROPOUT: f32 = 0.15;

pub(super) struct Learner {
    pub weights: Weights,
    gradient: Weights,
    /// One for each matrix.
    descents: Vec<Descent>,
    /// The rows of words that have a gradient, with repeats.
    used_rows: Vec<usize>,
    steps: usize,
    rng: fastrand::Rng,
}

impl Learner {
    pub fn new() -> Learner {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut weights = Weights::zeros();
        // The rows of words start at zero, so that a word seldom seen says little.
        randomise(&mut weights.words, FIRST_WORD_ROW, 0.2, &mut rng);
        let Weights { parts, arcs, wanted, relations, readers, .. } = &mut weights;
        for matrix in [parts, arcs, wanted, relations] {
            randomise(matrix, usize::MAX, 0.1, &mut rng);
        }
        for reader in readers {
            randomise(&mut reader.from_word, usize::MAX, 0.15, &mut rng);
            randomise(&mut reader.from_output, usize::MAX, 0.15, &mut rng);
            // A memory that is kept at first lets errors flow far back.
            reader.bias.part_mut::<CELLS>(0, KEEP).fill(1.0);
        }
        let matrices = weights.matrices_mut().into_iter();
        let descents = matrices.map(|it| Descent::new(RULE, it.rows(), it[0].len())).collect();
        Learner {
            weights,
            gradient: Weights::zeros(),
            descents,
            used_rows: Vec::new(),
            steps: 0,
            rng,
        }
    }

    /// Learns from the examples in their order, in steps that shorten evenly to nothing.
    pub fn learn(&mut self, examples: &[&Example], progress: &dyn Progress) {
        let mut workspace = Workspace::default();
        let mut masks = Default::default();
        for (number, batch) in examples.chunks(BATCH).enumerate() {
            let transposed = Transposed::of(&self.weights);
            for example in batch {
                self.encode(example, &mut workspace, &mut masks);
                let mut backward = Backward {
                    weights: &self.weights,
                    transposed: &transposed,
                    sentence: &workspace.description,
                    encoding: &workspace.encoding,
                    masks: &masks,
                    gradient: &mut self.gradient,
                };
                backward.add_gradient(&example.answers);
            }
            self.step(FIRST_RATE * falling(number * BATCH, examples.len()));
            progress.advance(batch.len() as u64);
        }
    }

    fn encode<'a>(
        &mut self,
        example: &Example<'a>,
        workspace: &mut Workspace<'a>,
        masks: &mut [Matrix; 2],
    ) {
        let Workspace { description, encoding } = workspace;
        description.set(&example.sentence, example.scheme);
        for feature in &mut description.features {
            let is_word = feature.row as usize >= FIRST_WORD_ROW;
            let chance = if is_word { WORD_DROPOUT } else { FEATURE_DROPOUT };
            feature.strength *= kept(self.rng.u8(..), chance);
            self.used_rows.push(feature.row as usize);
        }
        let mut draws = Vec::new();
        let mut masks = masks.iter_mut();
        self.weights.encode(description, encoding, |input| {
            let Some(mask) = masks.next() else { return };
            mask.copy_from(input);
            draws.resize(input.values().len(), 0);
            self.rng.fill(&mut draws);
            let values = input.values_mut().iter_mut().zip(mask.values_mut());
            for ((value, mask), &draw) in values.zip(&draws) {
                *mask = kept(draw, UNIT_DROPOUT);
                *value *= *mask;
            }
        });
    }

    fn step(&mut self, rate: f32) {
        /// The means start from nothing, so the steps grow to their full length over so many.
        const WARM_UP: f32 = 200.0;
        self.steps += 1;
        let rate = rate * (self.steps as f32 / WARM_UP).min(1.0);
        self.used_rows.sort_unstable();
        self.used_rows.dedup();
        let gradients = self.gradient.matrices_mut().into_iter();

        let all = self.weights.matrices_mut().into_iter().zip(gradients).zip(&mut self.descents);
        for (number, ((weights, gradient), descent)) in all.enumerate() {
            // The first matrix is that of the words, which has many rows and uses few.
            let rows = match number {
                0 => std::mem::take(&mut self.used_rows),
                _ => (0..weights.rows()).collect(),
            };
            vectorised(
                #[inline(always)]
                || {
                    for row in rows {
                        descent.step(row, &mut weights[row], Slope::of(&gradient[row]), rate);
                        gradient[row].fill(0.0);
                    }
                },
            );
        }
    }
}

/// Zero by this chance; and otherwise more than one, so that the expected sum stays the same.
#[inline(always)]
fn kept(draw: u8, chance: f32) -> f32 {
    if f32::from(draw) < 256.0 * chance { 0.0 } else { 1.0 / (1.0 - chance) }
}

/// Gives the first `rows` weights between `-size` and `size`.
fn randomise(matrix: &mut Matrix, rows: usize, size: f32, rng: &mut fastrand::Rng) {
    for row in 0..rows.min(matrix.rows()) {
        matrix[row].fill_with(|| size * (2.0 * rng.f32() - 1.0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::latin::models::Models;
    use crate::latin::parser::description::Description;
    use crate::latin::parser::lstm::WORD_WIDTH;
    use crate::latin::parser::network::Encoding;
    use crate::latin::tagger::sentence::{Pause, Written};
    use crate::latin::tagger::tagged::TaggedSentence;
    use crate::train::latin::parsing::examples::Answer;

    /// The logarithm of the probability that each word hangs on the last, with the second relation
    /// and its likeliest reading.
    fn likelihood(weights: &Weights, sentence: &Description, encoding: &mut Encoding) -> f32 {
        weights.encode(sentence, encoding, |_| ());
        let last = sentence.len() - 1;
        let scores = (0..last).map(|at| {
            let arc = sentence.arcs_of(at).find(|&it| sentence.arcs[it].head() == Some(last));
            let arc = arc.unwrap();
            let readings = sentence.readings_of(at);
            let given = weights.consequences(&encoding.parts, at, &sentence.arcs[arc], readings);
            encoding.arc_scores[arc] + given.relations[1] + given.readings[0]
        });
        scores.sum()
    }

    #[test]
    fn the_gradient_is_the_slope_of_the_likelihood() {
        const NUDGE: f32 = 0.003;
        let words = ["alta", "templa", "regis", "uident"]
            .map(|form| Written::new(Models::embedded().entry(form), Pause::None));
        let mut sentence = Description::default();
        sentence.set(&TaggedSentence::from_priors(&words), 0);
        let answers = [0, 1, 2, 3].map(|at| Answer {
            head: (at < 3).then_some(3),
            relations: 1 << 1,
            readings: 1 << sentence.readings_of(at)[0].index,
        });
        let Learner { mut weights, mut gradient, .. } = Learner::new();
        let mut encoding = Encoding::default();
        likelihood(&weights, &sentence, &mut encoding);
        let mut ones = Matrix::zeros(words.len(), WORD_WIDTH);
        ones.values_mut().fill(1.0);
        let mut backward = Backward {
            weights: &weights,
            transposed: &Transposed::of(&weights),
            sentence: &sentence,
            encoding: &encoding,
            masks: &[ones.clone(), ones],
            gradient: &mut gradient,
        };
        backward.add_gradient(&answers);

        for (number, slopes) in gradient.matrices_mut().into_iter().enumerate() {
            let sizes: Vec<f32> = slopes.values().iter().map(|slope| slope.abs()).collect();
            let steepest = crate::latin::tagger::network::position_of_max(&sizes);
            let mut around = [0.0; 3];
            for (value, change) in around.iter_mut().zip([-NUDGE, 2.0 * NUDGE, -NUDGE]) {
                weights.matrices_mut()[number].values_mut()[steepest] += change;
                *value = likelihood(&weights, &sentence, &mut encoding);
            }
            let ratio = (around[1] - around[0]) / (2.0 * NUDGE) / slopes.values()[steepest];
            assert!((0.8..1.2).contains(&ratio), "matrix {number}: {ratio}");
        }
    }
}
