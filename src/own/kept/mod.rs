//! The parallels that a reader has kept or rejected: a CSV file beside the index.
//!
//! The file is the only truth. It is read afresh for every question and every change, so it may be
//! edited by hand or shared by two servers, and it names passages by reference and text, so it
//! outlives any index.

mod entry;
#[cfg(feature = "cli")]
mod file;
#[cfg(feature = "cli")]
mod history;
#[cfg(feature = "cli")]
mod list;
#[cfg(feature = "cli")]
mod places;

pub(crate) use entry::{COLUMNS, Entry, Verdict};
#[cfg(feature = "cli")]
pub(crate) use file::KeptFile;
#[cfg(feature = "cli")]
pub(crate) use list::{Change, List, Outcome};
#[cfg(feature = "cli")]
pub(crate) use places::PlacedEntry;
