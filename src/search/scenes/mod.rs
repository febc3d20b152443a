//! Scenes: the stretches most like a range of lines. `docs/methods/rankers.md` describes the score.
//!
//! A [`Scene`] becomes a [`SceneQuery`], and a [`SceneReader`] searches for it. [`shortlist`] finds
//! promising regions in one pass over the words, [`stretches`] scores all that can be cut from
//! them, and the best have their [`events`] aligned with the query's. [`score`] holds the formula.
//! [`models`] adds the passages that its lines echo, and [`row`] makes one list of both. [`runs`]
//! compares two whole texts instead.
//!
//! Nothing is stored for this: all is read from an index's columns and the embedded [`model`].

pub(crate) mod cues;
mod cuts;
mod events;
mod explain;

mod lexicon;
pub(crate) mod model;
mod models;
mod options;
mod profile;

pub(crate) mod reader;
mod row;
mod runs;
mod scene;
mod scope;
mod score;
mod search;
mod shortlist;
pub(crate) mod speech;
mod stretches;
pub(crate) mod sums;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod traits;

pub(crate) use explain::SceneExplanation;

pub(crate) use model::SceneModel;
pub use options::{Lean, SceneOptions};
pub(crate) use reader::SceneReader;
pub(crate) use row::SceneRow;
pub(crate) use runs::{EchoingRun, RunRow};
pub(crate) use scene::{LONGEST_SCENE, Scene, check_length};
pub(crate) use score::SceneQuery;
pub use search::SceneResults;
pub use stretches::Stretch;
