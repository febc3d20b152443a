//! How a fact about a word becomes the number of a row in a network.
//!
//! The trained models depend on every number that is worked out here.

/// The values that one group of features can take; larger ones count as the last.
pub(crate) const GROUP_SIZE: usize = 64;

/// The order of a network's rows: first the groups of small features, then rows shared by words.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub groups: usize,
    /// A power of two.
    pub word_rows: usize,
}

impl Layout {
    pub const fn rows(self) -> usize {
        self.groups * GROUP_SIZE + self.word_rows
    }

    pub fn row(self, group: usize, value: usize) -> u32 {
        debug_assert!(group < self.groups);
        (group * GROUP_SIZE + value.min(GROUP_SIZE - 1)) as u32
    }

    /// The row of a word's [`hash`]. Each use of a word has its own `salt`, and so its own row.
    pub fn word_row(self, salt: u32, hash: u32) -> u32 {
        let mixed = (hash ^ salt.wrapping_mul(0x85eb_ca6b)).wrapping_mul(0x9e37_79b1) >> 12;
        (self.groups * GROUP_SIZE) as u32 + (mixed & (self.word_rows as u32 - 1))
    }
}

/// FNV-1a. It cannot be a library's, which may change.
pub(crate) fn hash(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// A small number that grows by `steps` whenever `value` doubles.
pub(crate) fn log_bucket(value: f32, steps: f32) -> usize {
    ((1.0 + value).log2() * steps).round() as usize
}
