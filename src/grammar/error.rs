//! The error of reading a tree or a label.

/// Why a tree or a label could not be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ParseError {
    message: String,
}

impl ParseError {
    pub(super) fn new(message: String) -> ParseError {
        ParseError { message }
    }
}
