//! Learns the model and the weights of the `shape` and `hybrid` rankers.
//!
//! The [`model`] holds rarities and [`lemma_vectors`], and comes from a corpus alone. The weights
//! come from a benchmark of known parallels: a [`trainer`] takes a [`sample`] of each target's
//! pairs, and [`fit`]s the weights so as to lower the [`loss`]. Nothing here depends on the order in
//! which threads finish, so the same index and benchmark give the same files.
//!
//! A row is ranked among the lines of its own source, and one with no shared lemma counts four
//! times for its line. No likeness may weigh less than nothing. Runs of the cross-validation differ
//! by five to ten rows for no clear reason, and these gained nothing in it: weights for `shape`
//! learnt from the corpus's own plain borrowings; lemma vectors from a narrower window or from
//! Whitaker's glosses; the topics of other spans of lines; and corrections for how well a source
//! scores with any line.

mod benchmark;
mod counts;
mod fit;
mod lemma_vectors;
mod loss;
mod model;
mod recall;
mod sample;
mod svd;
mod trainer;
mod tuning;

pub(crate) use tuning::{CrossValidation, Tuning};
