//! Scores a sentence's possible heads, relations and readings.
//!
//! A word's vector is the sum of its features' rows. Two readers go through the vectors, one from
//! each end, and add what they find to them. From the result come the word's *parts*:
//! what it is as a dependent, what it is as a head, and what it wants of a head.
//!
//! An *arc* joins a word to a possible head. Its hidden layers are the sum of the two words' parts
//! and of the arc's own features, with negative sums set to zero. The first gives the arc's score.
//! The second, worked out for the likely arcs alone, scores the relations and the word's readings.

use super::description::Description;
use super::description::MOST_WEIGHED;
use super::features::{Arc, reading_rows};
use super::lstm::{CELLS, LstmTrace, WORD_WIDTH};
use super::matrix::{Matrix, add, log_softmax, rectify};
use super::relations::RELATIONS;
use super::weights::{AS_DEPENDENT, AS_HEAD, FOR_HEAD, FOR_RELATION, PARTS, WANTED, Weights};
use crate::algebra::vectorised;
use crate::latin::tagger::network::{Vector, WIDTH, dot};
use crate::latin::tagger::sentence::Side;
use crate::latin::tagger::tagged::LikelyReading;

/// What the network worked out for a sentence. Reused to spare allocations.
#[derive(Default)]
pub(crate) struct Encoding {
    /// The words' vectors, a row each, as the readers were given them.
    pub alone: Matrix,
    pub traces: [LstmTrace; 2],
    /// The same with what the readers found, as the parts were made from them.
    pub in_context: Matrix,
    pub parts: Matrix,
    /// For each arc of the description, the logarithm of its probability among its word's arcs.
    pub arc_scores: Vec<f32>,
}

impl Weights {
    /// `disturb` may alter the vectors alone, and then those in context, as training does.
    pub fn encode(
        &self,
        sentence: &Description,
        encoding: &mut Encoding,
        mut disturb: impl FnMut(&mut Matrix),
    ) {
        let Encoding { alone, traces, in_context, parts, .. } = encoding;
        self.sum_features(sentence, alone);
        in_context.copy_from(alone);
        disturb(alone);
        for ((reader, trace), known) in self.readers.iter().zip(traces).zip(Side::BOTH) {
            reader.read(alone, known, trace);
            for at in 0..sentence.len() {
                let output = trace.outputs.part::<CELLS>(at, 0);
                add(in_context.part_mut(at, known as usize * CELLS), output, 1.0);
            }
        }
        disturb(in_context);
        parts.reset(sentence.len(), PARTS);
        parts.add_product(in_context, &self.parts);
        self.score_arcs(sentence, encoding);
    }

    fn sum_features(&self, sentence: &Description, words: &mut Matrix) {
        words.reset(sentence.len(), WORD_WIDTH);
        vectorised(
            #[inline(always)]
            || {
                for at in 0..sentence.len() {
                    let mut sum = [0.0; WORD_WIDTH];
                    for feature in sentence.features_of(at) {
                        add(&mut sum, self.words.part(feature.row as usize, 0), feature.strength);
                    }
                    *words.part_mut(at, 0) = sum;
                }
            },
        );
    }

    fn score_arcs(&self, sentence: &Description, encoding: &mut Encoding) {
        let Encoding { parts, arc_scores, .. } = encoding;
        arc_scores.clear();
        vectorised(
            #[inline(always)]
            || {
                for at in 0..sentence.len() {
                    let wanted = self.wanted_by(parts, at);
                    for arc in &sentence.arcs[sentence.arcs_of(at)] {
                        arc_scores.push(dot(&self.hidden(parts, at, arc, FOR_HEAD), &wanted));
                    }
                    log_softmax(&mut arc_scores[sentence.arcs_of(at)]);
                }
            },
        );
    }

    #[inline(always)]
    pub fn wanted_by(&self, parts: &Matrix, at: usize) -> Vector {
        let mut wanted = *parts.part(at, WANTED);
        add(&mut wanted, self.wanted.part(0, 0), 1.0);
        wanted
    }

    /// The hidden layer [`FOR_HEAD`] or [`FOR_RELATION`] of an arc of the word `at`.
    #[inline(always)]
    pub fn hidden(&self, parts: &Matrix, at: usize, arc: &Arc, layer: usize) -> Vector {
        let mut hidden = *parts.part(at, AS_DEPENDENT + layer);
        if let Some(head) = arc.head() {
            add(&mut hidden, parts.part(head, AS_HEAD + layer), 1.0);
        }
        for &row in &arc.rows {
            add(&mut hidden, self.arcs.part(row.into(), layer), 1.0);
        }
        rectify(&mut hidden);
        hidden
    }

    /// What follows if the word `at` takes this arc. `readings` are the word's likely ones.
    pub fn consequences(
        &self,
        parts: &Matrix,
        at: usize,
        arc: &Arc,
        readings: &[LikelyReading],
    ) -> Consequences {
        vectorised(
            #[inline(always)]
            || {
                let hidden = self.hidden(parts, at, arc, FOR_RELATION);
                let [mut relations] = self.relations.times([&hidden], 0);
                log_softmax(&mut relations[..RELATIONS.len()]);
                let mut scores = [0.0; MOST_WEIGHED];
                if readings.len() > 1 {
                    for (score, likely) in scores.iter_mut().zip(readings) {
                        *score =
                            likely.probability.ln() + dot(&hidden, &self.reading_vector(likely));
                    }
                    log_softmax(&mut scores[..readings.len()]);
                }
                Consequences {
                    #[cfg(feature = "train")]
                    hidden,
                    relations,
                    readings: scores,
                }
            },
        )
    }

    #[inline(always)]
    pub fn reading_vector(&self, likely: &LikelyReading) -> Vector {
        let mut sum = [0.0; WIDTH];
        for row in reading_rows(likely) {
            add(&mut sum, self.readings.part(row, 0), 1.0);
        }
        sum
    }
}

/// The logarithms of probabilities, given a word's head.
pub(crate) struct Consequences {
    /// The layer that they were scored from.
    #[cfg(feature = "train")]
    pub hidden: Vector,
    /// For each of [`RELATIONS`]; the rest is padding.
    pub relations: Vector,
    /// For each of the word's likely readings.
    pub readings: [f32; MOST_WEIGHED],
}
