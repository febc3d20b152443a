//! The parallels that a reader has kept or rejected: a CSV file beside the index.
//!
//! The file is the only truth. It is read afresh for every question and every change, so it may be
//! edited by hand or shared by two servers, and it names passages by reference and text, so it
//! outlives any index.

mod entry;
mod file;
mod history;
mod list;
mod places;

pub(crate) use entry::{COLUMNS, Entry, Verdict};
pub(crate) use file::KeptFile;
pub(crate) use list::{Change, List, Outcome};
pub(crate) use places::PlacedEntry;
