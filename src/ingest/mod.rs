//! What adding, correcting and relabelling do to an index.
//!
//! A line has two layers. Below lie the labels that a labeller made or a file gave; they can be
//! replaced at any time. Above lie the [corrections](crate::own::correction), which are records in
//! a [log](crate::own::log) of their own and name their line by its words. Every change to the
//! index is made to one [work](work) at a time, in memory, and ends by [laying](overlay) that
//! work's corrections over it again. So no step needs to take care of them, and none can lose them.

mod editions;
mod edits;
mod history;
mod labelled_file;
mod listing;

mod matching;
mod new_lines;
mod opening;
mod overlap;
mod overlay;
mod relabel;
mod repair;
mod request;
mod source_file;
mod stamp;
mod update;
mod upgrade;
mod word_edit;
mod work;
mod writer;

#[cfg(test)]
mod model_test;

pub(crate) use listing::{ListedCorrection, State, list_corrections};

pub(crate) use opening::{catch_up, open_store};
pub(crate) use relabel::{Relabelling, SelectedLoci};
pub(crate) use repair::{repair, verify};
pub(crate) use request::{Summary, Update};
pub(crate) use stamp::Stamp;
pub(crate) use update::index_texts;
pub(crate) use word_edit::{Edited, WordEdit};
pub use writer::IndexWriter;
