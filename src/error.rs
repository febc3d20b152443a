//! The library's one error type.

use std::io;
use std::path::{Path, PathBuf};

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. Each message gives the cause and, where there is one, the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused to read or write a file.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// A user's file could not be understood.
    #[error("{}{}: {cause}", path.display(), line.map(|n| format!(":{n}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1, where one is at fault.
        line: Option<usize>,
        /// What is wrong, and how to mend it.
        cause: String,
    },
    /// A reference, selection, filter, tree or option cannot be answered as given.
    #[error("{0}")]
    Request(String),
    /// Options that cannot go together, or a value that no option takes.
    #[error("{0}")]
    Usage(String),
    /// The index is missing, locked, or of a newer format.
    #[error("{0}")]
    Index(String),
    /// A file of the index is truncated or altered.
    #[error("{} is damaged: {cause}; run `vestigia verify` to see how to mend it", path.display())]
    #[non_exhaustive]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What was expected and what was found.
        cause: String,
    },
    /// A remote service failed or refused.
    #[error("{0}")]
    Service(String),
    /// Part of a job failed; each failure has been reported and the rest was done.
    #[error("{0}")]
    Incomplete(String),
    /// One or more failures, each of which has already been shown in full.
    #[error("see the errors above")]
    Reported,
    /// Results could not be written.
    #[error("cannot write the output: {0}")]
    Output(#[source] io::Error),
}

impl Error {
    /// For `map_err`: names the file on which an I/O call failed.
    pub(crate) fn io(path: &Path) -> impl Fn(io::Error) -> Error + '_ {
        move |source| Error::Io { path: path.to_owned(), source }
    }

    pub(crate) fn input(
        path: &Path,
        line: impl Into<Option<usize>>,
        cause: impl Into<String>,
    ) -> Error {
        Error::Input { path: path.to_owned(), line: line.into(), cause: cause.into() }
    }

    pub(crate) fn request(message: impl Into<String>) -> Error {
        Error::Request(message.into())
    }

    pub(crate) fn damaged(path: &Path, cause: impl Into<String>) -> Error {
        Error::Damaged { path: path.to_owned(), cause: cause.into() }
    }
}
