//! What is known of a form before its context is read. This is the work that is cached.

use super::reading::Reading;

/// The most readings that the tagger chooses among.
pub(super) const MOST_READINGS: usize = 10;

#[derive(Debug)]
pub(super) struct Entry {
    /// At least one, the likeliest first.
    pub readings: Vec<Reading>,
    /// The hash of a common form. A rarer one is known only by its `ending_hash`.
    pub form_hash: u32,
    /// The hash of its last two letters.
    pub ending_hash: u32,
    pub syllables: u8,
    /// Whether LASLA or Whitaker has the form.
    pub is_listed: bool,
    /// Whether its likeliest reading is that of another spelling.
    pub is_respelt: bool,
}
