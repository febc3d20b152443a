//! The `shape` score: how alike two passages are built, from 0 to 1, whatever their words.
//!
//! Each passage is first reduced to an [`Outline`], which keeps every word's role, grammar, head and
//! place in the metre, and forgets the word. The outline is cut into small [`patterns`], or grams:
//! "an adjective, then a verb", "ends with a plural noun", "a word at the caesura agrees with the
//! last". The score is the weighted overlap of the two bags of grams, in which a rare pattern counts
//! for more than a common one (see [`grams`](super::grams)). It is lowered between two metres, and
//! more between verse and prose. All that is learnt from a benchmark is a weight for each family of
//! patterns.

mod names;
mod outline;
mod patterns;
mod score;

#[cfg(feature = "train")]
pub(crate) use outline::Outline;
pub(super) use score::{ShapeSources, ShapeTarget, make_lookup};
