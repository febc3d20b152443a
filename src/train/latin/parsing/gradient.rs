//! How each of the parser's weights should change to make one sentence's right tree likelier.
//!
//! Each word has three choices to learn: its head; and given the right head, its relation and its
//! reading. A candidate's error is the probability that it would have if the wrong ones had none,
//! less the probability that it has. The errors flow back through the steps of the parser's
//! [network](crate::latin::parser::network), last step first.

use super::examples::Answer;
use crate::algebra::vectorised;
use crate::latin::parser::description::Description;
use crate::latin::parser::features::{Arc, reading_rows};
use crate::latin::parser::lstm::*;
use crate::latin::parser::matrix::{Matrix, add, tanh};
use crate::latin::parser::network::Encoding;
use crate::latin::parser::relations::RELATIONS;
use crate::latin::parser::weights::*;
use crate::latin::tagger::network::{Vector, WIDTH};
use crate::latin::tagger::sentence::Side;

/// A wrong arc with a lower score teaches too little to be worth the time.
const LEAST_RIVAL: f32 = -6.0;
/// No score counts as lower than this, so that no error is a subnormal number.
const LOWEST_SCORE: f32 = -25.0;

/// The matrices that errors flow back through, transposed.
pub(super) struct Transposed {
    parts: Matrix,
    relations: Matrix,
    readers: [Lstm; 2],
}

impl Transposed {
    pub fn of(weights: &Weights) -> Transposed {
        let readers = weights.readers.each_ref().map(|reader| Lstm {
            from_word: reader.from_word.transposed(),
            from_output: reader.from_output.transposed(),
            bias: Matrix::default(),
        });
        let relations = weights.relations.transposed();
        Transposed { parts: weights.parts.transposed(), relations, readers }
    }
}

/// One sentence on its way back through the network.
pub(super) struct Backward<'a> {
    pub weights: &'a Weights,
    pub transposed: &'a Transposed,
    pub sentence: &'a Description<'a>,
    pub encoding: &'a Encoding,
    /// What the words' vectors were multiplied by, alone and in context.
    pub masks: &'a [Matrix; 2],
    /// The sums that this sentence adds to.
    pub gradient: &'a mut Weights,
}

impl Backward<'_> {
    pub fn add_gradient(&mut self, answers: &[Answer]) {
        let count = self.sentence.len();
        let mut part_errors = Matrix::zeros(count, PARTS);
        vectorised(
            #[inline(always)]
            || {
                for (at, answer) in answers.iter().enumerate() {
                    self.learn_word(at, answer, &mut part_errors);
                }
            },
        );
        self.gradient.parts.add_product(&self.encoding.in_context.transposed(), &part_errors);
        let mut input_errors = Matrix::zeros(count, WORD_WIDTH);
        input_errors.add_product(&part_errors, &self.transposed.parts);
        let mut word_errors = Matrix::zeros(count, WORD_WIDTH);
        add_masked(&mut word_errors, &input_errors, &self.masks[1]);
        input_errors.reset(count, WORD_WIDTH);
        for known in Side::BOTH {
            self.learn_reader(known, &word_errors, &mut input_errors);
        }
        add_masked(&mut word_errors, &input_errors, &self.masks[0]);
        for at in 0..count {
            for feature in self.sentence.features_of(at) {
                let row = self.gradient.words.part_mut::<WORD_WIDTH>(feature.row as usize, 0);
                add(row, word_errors.part(at, 0), feature.strength);
            }
        }
    }

    #[inline(always)]
    fn learn_word(&mut self, at: usize, answer: &Answer, part_errors: &mut Matrix) {
        let Some(head) = answer.head else { return };
        let arcs = &self.sentence.arcs[self.sentence.arcs_of(at)];
        let Some(right) = arcs.iter().position(|arc| arc.head().unwrap_or(at) == head) else {
            return;
        };
        let scores = &self.encoding.arc_scores[self.sentence.arcs_of(at)];
        // The errors must sum to nothing, or all the scores would drift together without end.
        let mut right_error = 0.0;
        for rival in (0..arcs.len()).filter(|&arc| arc != right && scores[arc] > LEAST_RIVAL) {
            right_error += scores[rival].exp();
            self.learn_score(at, &arcs[rival], -scores[rival].exp(), part_errors);
        }
        self.learn_score(at, &arcs[right], right_error, part_errors);
        let errors = self.learn_consequences(at, &arcs[right], answer);
        self.learn_arc(at, &arcs[right], FOR_RELATION, &errors, part_errors);
    }

    #[inline(always)]
    fn learn_score(&mut self, at: usize, arc: &Arc, error: f32, part_errors: &mut Matrix) {
        let hidden = self.weights.hidden(&self.encoding.parts, at, arc, FOR_HEAD);
        let wanted = self.weights.wanted_by(&self.encoding.parts, at);
        add(part_errors.part_mut(at, WANTED), &hidden, error);
        add(self.gradient.wanted.part_mut(0, 0), &hidden, error);
        self.learn_arc(at, arc, FOR_HEAD, &through_rectifier(&hidden, &wanted, error), part_errors);
    }

    /// Returns the errors of the arc's hidden layer.
    #[inline(always)]
    fn learn_consequences(&mut self, at: usize, arc: &Arc, answer: &Answer) -> Vector {
        let readings = self.sentence.readings_of(at);
        let given = self.weights.consequences(&self.encoding.parts, at, arc, readings);
        let scores = &given.relations[..RELATIONS.len()];
        let errors = choice_errors(scores, |relation| answer.relations >> relation & 1 == 1);
        for unit in 0..WIDTH {
            add(self.gradient.relations.part_mut(unit, 0), &errors, given.hidden[unit]);
        }
        let [mut hidden_errors] = self.transposed.relations.times([&errors], 0);
        if readings.len() > 1 {
            let scores = &given.readings[..readings.len()];
            let errors = choice_errors(scores, |at| answer.readings >> readings[at].index & 1 == 1);
            for (likely, error) in readings.iter().zip(errors) {
                add(&mut hidden_errors, &self.weights.reading_vector(likely), error);
                for row in reading_rows(likely) {
                    add(self.gradient.readings.part_mut(row, 0), &given.hidden, error);
                }
            }
        }
        through_rectifier(&given.hidden, &hidden_errors, 1.0)
    }

    #[inline(always)]
    fn learn_arc(
        &mut self,
        at: usize,
        arc: &Arc,
        layer: usize,
        errors: &Vector,
        parts: &mut Matrix,
    ) {
        add(parts.part_mut(at, AS_DEPENDENT + layer), errors, 1.0);
        if let Some(head) = arc.head() {
            add(parts.part_mut(head, AS_HEAD + layer), errors, 1.0);
        }
        for &row in &arc.rows {
            add(self.gradient.arcs.part_mut(row.into(), layer), errors, 1.0);
        }
    }

    /// Takes the errors of the words' vectors back through one reader, to those of its input.
    fn learn_reader(&mut self, known: Side, errors: &Matrix, input_errors: &mut Matrix) {
        let trace = &self.encoding.traces[known as usize];
        let transposed = &self.transposed.readers[known as usize];
        let gradient = &mut self.gradient.readers[known as usize];
        let count = errors.rows();
        let mut gate_errors = Matrix::zeros(count, GATES);
        let mut last_outputs = Matrix::zeros(count, CELLS);
        vectorised(
            #[inline(always)]
            || {
                let mut output_errors = [0.0; CELLS];
                let mut memory_errors = [0.0; CELLS];
                for step in (0..count).rev() {
                    let at = word_at_step(step, count, known);
                    let mut last_memory = &[0.0; CELLS];
                    if step > 0 {
                        let last = word_at_step(step - 1, count, known);
                        last_memory = trace.memories.part(last, 0);
                        last_outputs[at].copy_from_slice(&trace.outputs[last]);
                    }
                    add(&mut output_errors, errors.part(at, known as usize * CELLS), 1.0);
                    let own = step_back(trace, at, last_memory, &output_errors, &mut memory_errors);
                    [output_errors] = transposed.from_output.times([&own], 0);
                    add(gradient.bias.part_mut(0, 0), &own, 1.0);
                    *gate_errors.part_mut(at, 0) = own;
                }
            },
        );
        gradient.from_word.add_product(&self.encoding.alone.transposed(), &gate_errors);
        gradient.from_output.add_product(&last_outputs.transposed(), &gate_errors);
        input_errors.add_product(&gate_errors, &transposed.from_word);
    }
}

/// The errors of the sums from which a word's gates were made. `memory_errors` goes back one word.
#[inline(always)]
fn step_back(
    trace: &LstmTrace,
    at: usize,
    last_memory: &[f32; CELLS],
    output_errors: &[f32; CELLS],
    memory_errors: &mut [f32; CELLS],
) -> [f32; GATES] {
    let gates = trace.gates.part::<GATES>(at, 0);
    let memory = trace.memories.part::<CELLS>(at, 0);
    let mut errors = [0.0; GATES];
    for cell in 0..CELLS {
        let keep = gates[KEEP + cell];
        let write = gates[WRITE + cell];
        let show = gates[SHOW + cell];
        let content = gates[CONTENT + cell];
        let squashed = tanh(memory[cell]);
        let error = memory_errors[cell] + output_errors[cell] * show * (1.0 - squashed * squashed);
        errors[KEEP + cell] = error * last_memory[cell] * keep * (1.0 - keep);
        errors[WRITE + cell] = error * content * write * (1.0 - write);
        errors[SHOW + cell] = output_errors[cell] * squashed * show * (1.0 - show);
        errors[CONTENT + cell] = error * write * (1.0 - content * content);
        memory_errors[cell] = error * keep;
    }
    errors
}

/// The error of each candidate, given the logarithms of their probabilities. None if none is right.
#[inline(always)]
fn choice_errors(scores: &[f32], is_right: impl Fn(usize) -> bool) -> Vector {
    let mut errors = [0.0; WIDTH];
    let mut total = 0.0;
    let mut right_total = 0.0;
    for (at, score) in scores.iter().enumerate() {
        errors[at] = score.max(LOWEST_SCORE).exp();
        total += errors[at];
        right_total += f32::from(is_right(at)) * errors[at];
    }
    if right_total == 0.0 {
        return [0.0; WIDTH];
    }
    for (at, error) in errors[..scores.len()].iter_mut().enumerate() {
        *error *= f32::from(is_right(at)) / right_total - 1.0 / total;
    }
    errors
}

/// `times` the `errors` of the hidden units that were positive.
#[inline(always)]
fn through_rectifier(hidden: &Vector, errors: &Vector, times: f32) -> Vector {
    let mut passed = [0.0; WIDTH];
    for unit in 0..WIDTH {
        passed[unit] = if hidden[unit] > 0.0 { times * errors[unit] } else { 0.0 };
    }
    passed
}

fn add_masked(total: &mut Matrix, errors: &Matrix, mask: &Matrix) {
    let masked = errors.values().iter().zip(mask.values());
    for (total, (error, mask)) in total.values_mut().iter_mut().zip(masked) {
        *total += error * mask;
    }
}
