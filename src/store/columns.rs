//! Where a passages file keeps each column.
//!
//! The columns of format 1 have fixed section numbers. Later ones are found by name in the file's
//! table of contents, so a reader passes over those that it does not know and can tell which ones
//! an older file lacks. A list of lists takes two sections: see [`super::ragged`].

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

// Lists of lists, an entry a passage.
pub(super) const LOCI: usize = 0;
pub(super) const TEXTS: usize = 2;
pub(super) const TREES: usize = 4;
// Tables of distinct strings.
pub(super) const FORMS: usize = 6;
pub(super) const LEMMAS: usize = 8;
pub(super) const LABELLERS: usize = 10;
/// A list for each passage. The next three columns have an item for each of its items.
pub(super) const WORD_FORMS: usize = 12;
pub(super) const WORD_LEMMAS: usize = 14;
pub(super) const WORD_MORPHS: usize = 15;
pub(super) const WORD_LABELS: usize = 16;
pub(super) const PASSAGE_LABELLERS: usize = 17;
/// Holds [`Contents`]. Format 1 ends before it.
pub(super) const CONTENTS: usize = 18;

/// For each passage, the number of the one that holds it as it was before any correction: its own,
/// unless it is corrected, or has heads that an emendation nearby has moved.
pub(super) const UNCORRECTED: &str = "uncorrected";
/// For each passage, the byte of its [`Given`](super::stored::Given).
pub(super) const GIVEN: &str = "given";
/// For each passage, a list of digests.
pub(super) const HISTORY: &str = "history";
/// For each passage, the bytes of its [`Scan`](crate::label::Scan).
pub(super) const SCANS: &str = "scans";
/// For each word, an `i16`: see [`Dependencies`](super::Dependencies).
pub(super) const HEADS: &str = "heads";
/// For each word, the code of its [`Deprel`](crate::latin::Deprel), or 0.
pub(super) const DEPRELS: &str = "deprels";

/// Stands in [`WORD_LABELS`] for a word that its tree leaves out.
pub(super) const NO_LABEL: u8 = 0xff;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Contents {
    /// The first section of each named column.
    pub columns: BTreeMap<String, usize>,
    /// The parts that were written here, from which a lost manifest can be made again.
    pub parts: Vec<PartExtent>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct PartExtent {
    pub work: String,
    pub file: String,
    pub citation: String,
    pub prose: bool,
    pub start: u32,
    pub len: u32,
}
