//! Reads a sentence in one direction, with a memory: a long short-term memory network (LSTM).
//!
//! At each word, four vectors are worked out from the word and from the last output. Three are
//! gates between 0 and 1, which say how much of the memory is kept, how much is written to it and how
//! much of it is shown. The fourth is what is written.

use super::matrix::{Matrix, add, tanh};
use crate::algebra::vectorised;
use crate::latin::tagger::sentence::Side;

/// The size of the memory.
pub(crate) const CELLS: usize = 32;
/// A word's vector: as long as the outputs of both directions.
pub(crate) const WORD_WIDTH: usize = 2 * CELLS;
pub(crate) const GATES: usize = 4 * CELLS;
// Where each of the four starts in a row of gates.
pub(crate) const KEEP: usize = 0;
pub(crate) const WRITE: usize = CELLS;
pub(crate) const SHOW: usize = 2 * CELLS;
pub(crate) const CONTENT: usize = 3 * CELLS;

#[derive(Clone)]
pub(crate) struct Lstm {
    pub from_word: Matrix,
    pub from_output: Matrix,
    pub bias: Matrix,
}

/// What an [`Lstm`] worked out, a row a word.
#[derive(Default)]
pub(crate) struct LstmTrace {
    pub gates: Matrix,
    pub memories: Matrix,
    pub outputs: Matrix,
}

impl Lstm {
    pub fn zeros() -> Lstm {
        Lstm {
            from_word: Matrix::zeros(WORD_WIDTH, GATES),
            from_output: Matrix::zeros(CELLS, GATES),
            bias: Matrix::zeros(1, GATES),
        }
    }

    /// Reads `words` so that each output sums up a word and those on the `known` side of it.
    pub fn read(&self, words: &Matrix, known: Side, trace: &mut LstmTrace) {
        let count = words.rows();
        trace.gates.reset(count, GATES);
        trace.memories.reset(count, CELLS);
        trace.outputs.reset(count, CELLS);
        trace.gates.add_product(words, &self.from_word);
        vectorised(
            #[inline(always)]
            || {
                let mut memory = [0.0; CELLS];
                let mut output = [0.0; CELLS];
                for step in 0..count {
                    let at = word_at_step(step, count, known);
                    let gates = trace.gates.part_mut(at, 0);
                    self.open_gates(gates, &output);
                    for cell in 0..CELLS {
                        let written = gates[WRITE + cell] * gates[CONTENT + cell];
                        memory[cell] = gates[KEEP + cell] * memory[cell] + written;
                        output[cell] = gates[SHOW + cell] * tanh(memory[cell]);
                    }
                    *trace.memories.part_mut(at, 0) = memory;
                    *trace.outputs.part_mut(at, 0) = output;
                }
            },
        );
    }

    /// `gates` comes with the word's share of their sums.
    #[inline(always)]
    fn open_gates(&self, gates: &mut [f32; GATES], last_output: &[f32; CELLS]) {
        /// So many sums fit in the registers.
        const HALF: usize = GATES / 2;
        add(gates, self.bias.part(0, 0), 1.0);
        for (half, gates) in gates.as_chunks_mut::<HALF>().0.iter_mut().enumerate() {
            let [sums] = self.from_output.times([last_output], half * HALF);
            add(gates, &sums, 1.0);
        }
        for gate in &mut gates[..CONTENT] {
            *gate = 0.5 + 0.5 * tanh(0.5 * *gate);
        }
        for content in &mut gates[CONTENT..] {
            *content = tanh(*content);
        }
    }
}

#[inline(always)]
pub(crate) fn word_at_step(step: usize, count: usize, known: Side) -> usize {
    match known {
        Side::Before => step,
        Side::After => count - 1 - step,
    }
}
