//! How long work tells its caller what it is doing.

/// Receives progress and warnings. Every method does nothing by default.
pub trait Progress: Sync {
    /// A new stage of `total` steps begins.
    fn stage(&self, _name: &str, _total: u64) {}
    /// `steps` more steps of the stage are done.
    fn advance(&self, _steps: u64) {}
    /// Something the user should know, though nothing is wrong.
    fn note(&self, _message: &str) {}
    /// Something that may make the results other than the user expects.
    fn warn(&self, _message: &str) {}
}

/// Ignores all progress and warnings.
impl Progress for () {}

/// `1 file`, `2 files`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
