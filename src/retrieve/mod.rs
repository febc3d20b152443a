//! Candidates: the few passages of a large index that are worth an exact score.
//!
//! Nothing here knows a term of any score. [`vectors`] finds the nearest vectors, through the graph
//! or by a scan. [`clues`] is handed some keys with weights, and finds the passages that have most of
//! them in a segment's [`lists`]. What either returns is an estimate, which only chooses passages
//! and is never shown.

pub(crate) mod bitmap;
mod clues;
mod lists;
mod scope;
mod top_scores;
mod vectors;

pub(crate) use clues::{Candidate, Clue, ClueSearch, PassageLists, growth};
pub(crate) use lists::{Lists, ListsBuilder};
pub(crate) use scope::Scope;
pub(crate) use top_scores::{TopScores, best_of};
pub(crate) use vectors::{VectorCosts, nearest_vectors};
