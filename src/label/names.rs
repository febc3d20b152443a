//! What a labeller's name tells of a tree.

/// The labeller of a given tree whose file names none.
pub(crate) const IMPORTED: &str = "imported";

/// Follows the name of a labeller whose work a scholar has changed.
const CORRECTED: &str = "+corrected";

/// The labeller that first made a tree, whether or not it was corrected since.
pub(crate) fn origin(labeller: &str) -> &str {
    labeller.strip_suffix(CORRECTED).unwrap_or(labeller)
}

/// The name under which a labeller's work is shown once it is corrected.
pub(crate) fn corrected(labeller: &str) -> String {
    format!("{}{CORRECTED}", origin(labeller))
}

pub(crate) fn is_corrected(labeller: &str) -> bool {
    labeller.ends_with(CORRECTED)
}

/// Whether a tree is as one of our labellers left it.
pub(crate) fn is_automatic(labeller: &str) -> bool {
    matches!(labeller.split_once('/'), Some(("builtin" | "llm", _))) && !is_corrected(labeller)
}

/// Whether a tree is as an LLM left it.
pub(crate) fn is_paid(labeller: &str) -> bool {
    labeller.starts_with("llm/") && !is_corrected(labeller)
}
