//! Finds lines of Latin that are built alike, whether or not they share a word.
//!
//! Each passage is labelled once with a [story-grammar tree](grammar) and stored in an [`Index`],
//! which answers "which lines are built like this one?".
//!
//! ```
//! use vestigia::{Index, IndexWriter, Search, Unit};
//!
//! let folder = tempfile::tempdir()?;
//! let mut writer = IndexWriter::open(folder.path())?;
//! writer.add_file("sample/exemplum.nautae.tess", Unit::Auto)?;
//! writer.add_file("sample/exemplum.milites.tess", Unit::Auto)?;
//! writer.commit()?;
//!
//! let index = Index::open(folder.path())?;
//! let mut search = Search::default();
//! search.k = 3;
//! search.within = vec!["exemplum.nautae".into()];
//! search.shared = Some("0..0".parse()?);
//! let results = index.search(&index.probe("exemplum.milites:1.3")?, &search)?;
//! for hit in &results.hits {
//!     let passage = index.passage(hit.id)?;
//!     println!("{:.3} {} {}", hit.score, passage.reference(), passage.text);
//! }
//! assert_eq!(results.hits.len(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | job | start at |
//! |---|---|
//! | index files, or text in memory | [`IndexWriter`] |
//! | find a line's parallels, and their reasons | [`Index::search`], [`Index::explain`], [`Index::strengths`] |
//! | find the scenes like a range of lines | [`Index::scenes`] |
//! | list every place that has a phrase, by date | [`Index::phrase`] |
//! | find every passage with a construction | [`Index::find_pattern`] |
//! | list a book's parallels, and print them as an apparatus | [`BookSearch`], [`Apparatus`] |
//! | score one text against another | [`Comparison`] |
//! | measure recall on known parallels | [`Evaluation`] |
//!
//! None of these needs the default features, `cli`, `network` and `server`.

#![warn(missing_docs)]

mod algebra;
mod cite;
#[cfg(feature = "cli")]
pub mod cli;
mod corpus;
#[cfg(feature = "cli")]
mod csv_out;
mod deadline;
mod disk;
mod error;
mod eval;
mod features;
#[cfg(feature = "network")]
mod fetch;
mod frames;
pub mod grammar;
mod ingest;
mod label;
mod latin;
mod own;
mod plot;
mod progress;
mod rank;
mod report;
mod retrieve;
#[cfg(feature = "cli")]
mod sample;
mod search;
mod setting;
#[cfg(feature = "cli")]
mod stats;
mod store;
#[cfg(test)]
mod testing;
#[cfg(feature = "train")]
pub mod train;
#[cfg(feature = "server")]
mod web;

pub use corpus::Unit;
#[cfg(fuzzing)]
pub use corpus::soundness::read_soundly;
pub use error::{Error, Result};
pub use eval::{Benchmark, Evaluation, Figure, Measure, Report, RowProblem, RowReading};
pub use features::{Weights, similarity};
pub use ingest::IndexWriter;
pub use label::{Passage, Word};
pub use progress::Progress;
pub use report::{Apparatus, Markup};
pub use search::construction::{Finding, Findings, Pattern};
pub use search::scenes::{Lean, SceneOptions, SceneResults, Stretch};
pub use search::{BookParallels, BookSearch, Entry};
pub use search::{Comparison, ComparisonResults, Cut, Pair};
pub use search::{Contribution, Cosines, Explanation, SharedFeature};
pub use search::{Era, Hit, Index, Probe, Rank, Results, Search, Shared, Strength};
pub use search::{History, Phrase, PhraseOptions, Place, VerseEdge};
pub use store::{PassageId, Work};

/// How many rounds a test that mangles its input runs: `VESTIGIA_FUZZ_ROUNDS`, or else `usual`.
#[cfg(test)]
fn fuzz_rounds(usual: usize) -> usize {
    std::env::var("VESTIGIA_FUZZ_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}
