//! The parser's weights, and their bytes.

use super::features::{ARC_ROWS, READING_ROWS, WORD_LAYOUT};
use super::lstm::{Lstm, WORD_WIDTH};
use super::matrix::Matrix;
#[cfg(feature = "train")]
use crate::latin::model_file::Bytes;
use crate::latin::tagger::network::WIDTH;

// Where each of a word's parts starts in its row of `Encoding::parts`.
pub(crate) const AS_DEPENDENT: usize = 0;
pub(crate) const AS_HEAD: usize = 2 * WIDTH;
pub(crate) const WANTED: usize = 4 * WIDTH;
pub(crate) const PARTS: usize = 5 * WIDTH;
/// An arc has two hidden layers, which lie side by side in its rows and in its words' parts.
pub(crate) const FOR_HEAD: usize = 0;
pub(crate) const FOR_RELATION: usize = WIDTH;

#[derive(Clone)]
pub(crate) struct Weights {
    /// A row for each feature of a word.
    pub words: Matrix,
    /// The one that knows the words before, and the one that knows those after.
    pub readers: [Lstm; 2],
    /// From a word in its context to its parts.
    pub parts: Matrix,
    /// A row for each feature of an arc.
    pub arcs: Matrix,
    /// One row: what every word wants of an arc's hidden layer.
    pub wanted: Matrix,
    /// From an arc's hidden layer to a score for each relation.
    pub relations: Matrix,
    /// A row for each feature of a reading.
    pub readings: Matrix,
}

impl Weights {
    pub fn zeros() -> Weights {
        Weights {
            words: Matrix::zeros(WORD_LAYOUT.rows(), WORD_WIDTH),
            readers: [Lstm::zeros(), Lstm::zeros()],
            parts: Matrix::zeros(WORD_WIDTH, PARTS),
            arcs: Matrix::zeros(ARC_ROWS, 2 * WIDTH),
            wanted: Matrix::zeros(1, WIDTH),
            relations: Matrix::zeros(WIDTH, WIDTH),
            readings: Matrix::zeros(READING_ROWS, WIDTH),
        }
    }

    /// All the matrices, `words` first.
    pub fn matrices_mut(&mut self) -> Vec<&mut Matrix> {
        let Weights { words, readers, parts, arcs, wanted, relations, readings } = self;
        let mut all = vec![words, parts, arcs, wanted, relations, readings];
        for Lstm { from_word, from_output, bias } in readers {
            all.extend([from_word, from_output, bias]);
        }
        all
    }

    /// Each row as the weight that a byte of 1 stands for, and then a signed byte a weight.
    #[cfg(feature = "train")]
    pub fn pack(mut self) -> Bytes {
        let mut bytes = Vec::new();
        for matrix in self.matrices_mut() {
            for row in (0..matrix.rows()).map(|row| &matrix[row]) {
                let step = row.iter().fold(0.0, |top, weight| weight.abs().max(top)) / 127.0;
                bytes.extend(step.to_le_bytes());
                bytes.extend(row.iter().map(|weight| (weight / step).round() as i8 as u8));
            }
        }
        bytes.into()
    }

    /// None unless the bytes hold just these matrices.
    pub fn unpack(mut bytes: &[u8]) -> Option<Weights> {
        let mut weights = Weights::zeros();
        for matrix in weights.matrices_mut() {
            for row in 0..matrix.rows() {
                let (step, rest) = bytes.split_first_chunk()?;
                let packed;
                (packed, bytes) = rest.split_at_checked(matrix.columns())?;
                for (weight, &byte) in matrix[row].iter_mut().zip(packed) {
                    *weight = f32::from_le_bytes(*step) * f32::from(byte as i8);
                }
            }
        }
        bytes.is_empty().then_some(weights)
    }
}
