//! What must hold of anything that a reader accepts, for the tests and the fuzzer.

use std::collections::HashSet;
use std::path::Path;

use super::decode::decode_document;
use super::document::{Document, Unit, Unlabelled};
use crate::latin::tokens;

/// Reads bytes as a file of that name, and says whether they were accepted.
///
/// # Panics
///
/// If what was read is not sound.
pub fn read_soundly(path: &Path, bytes: &[u8], unit: Unit) -> bool {
    let Ok(decoded) = decode_document(bytes.to_vec()) else { return false };
    let Ok(documents) = super::documents_in(decoded, path, &unit.into(), None) else {
        return false;
    };
    for document in &documents {
        assert_sound(document);
    }
    true
}

/// What the rest of the program relies on.
pub(super) fn assert_sound(document: &Document) {
    assert!(!document.passages.is_empty() && !document.work.is_empty());
    let mut loci = HashSet::new();
    for Unlabelled { locus, text, tree, analysis, .. } in &document.passages {
        assert!(!locus.is_empty() && loci.insert(locus), "{locus}");
        assert!(!locus.contains(|c: char| c.is_whitespace() || c.is_control() || c == ':'));
        assert!(!text.contains(char::is_control) && text.trim() == text, "{text:?}");
        let count = tokens(text).len();
        assert!(count > 0 || tree.is_some(), "{text:?}");
        assert!(analysis.as_ref().is_none_or(|analysis| analysis.len() == count));
    }
}
