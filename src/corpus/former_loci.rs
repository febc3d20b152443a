//! The loci by which lines are still known after they were numbered one by one.
//!
//! A block's tags, such as `5-9` and `5-9~3`, still name their rows, except that `show` and
//! selections take `5-9` for the range.

use serde::{Deserialize, Serialize};

/// The tags of a file's blocks, each with the loci of its rows. Indexes store it.
///
/// It is one text, with a line such as `5-9 5 6 7 8 9` for each block, because an index is opened
/// far more often than a former locus is asked for.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct FormerLoci(String);

impl FormerLoci {
    /// From each row's tag and locus, neither of which holds white space.
    pub(super) fn of(rows: &[(&str, &str)]) -> FormerLoci {
        let mut text = String::new();
        for block in rows.chunk_by(|a, b| a.0 == b.0) {
            let loci: Vec<&str> = block.iter().map(|&(_, locus)| locus).collect();
            text += &format!("{} {}\n", block[0].0, loci.join(" "));
        }
        FormerLoci(text)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The locus of a tag's first row for `5-9`, and of its third for `5-9~3`.
    pub fn locus_now(&self, former: &str) -> Option<&str> {
        let (tag, place) = former.split_once('~').unwrap_or((former, "1"));
        let blocks = self.0.lines().filter_map(|block| block.strip_prefix(tag)?.strip_prefix(' '));
        blocks.flat_map(|loci| loci.split(' ')).nth(place.parse::<usize>().ok()?.checked_sub(1)?)
    }
}
