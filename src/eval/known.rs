//! One row of a list of parallels, as its file gives it.

use crate::cite::Citation;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct KnownParallel {
    /// Where the row starts in the file, from 1.
    pub line: usize,
    pub target: CitedText,
    pub source: CitedText,
    /// Higher is better.
    pub grade: Option<u8>,
    /// Whether a commentator notes the parallel.
    pub commented: bool,
}

impl KnownParallel {
    pub(super) fn reversed(&self) -> KnownParallel {
        KnownParallel { target: self.source.clone(), source: self.target.clone(), ..*self }
    }
}

/// The target or the source of a row.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct CitedText {
    pub citation: Citation,
    /// The words that the row quotes; often empty.
    pub quotation: String,
}
