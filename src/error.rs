//! The library's one error type.

use std::io;
use std::path::{Path, PathBuf};

use crate::setting::Setting;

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
    /// A reference or a selection names no indexed work.
    #[error("{}", unknown_work(name, standard_name.as_deref(), suggestions, indexed))]
    #[non_exhaustive]
    UnknownWork {
        /// The name as it was given.
        name: String,
        /// The author and title that it stands for, if it is a standard name or abbreviation.
        standard_name: Option<String>,
        /// The works whose names are like it, the likeliest first.
        suggestions: Vec<String>,
        /// All the works of the index.
        indexed: Vec<String>,
    },
    /// A reference or a selection has a name that fits more than one work.
    #[error("`{name}` fits several works: {}; give more of the name", first_few(works))]
    #[non_exhaustive]
    AmbiguousWork {
        /// The name as it was given.
        name: String,
        /// The works that it fits.
        works: Vec<String>,
    },
    /// A selection names a book or a range that its work lacks.
    #[error("`{selection}` selects no passage; the loci of {work} run from {first} to {last}")]
    #[non_exhaustive]
    NoPassage {
        /// The selection as it was given.
        selection: String,
        /// Its name or glob.
        work: String,
        /// The first locus that there is.
        first: String,
        /// The last.
        last: String,
    },
    /// No row of a list of parallels lies in the target and the source, which may be swapped.
    #[error("{}:{line}: {cause}", path.display())]
    #[non_exhaustive]
    NoParallel {
        /// The list.
        path: PathBuf,
        /// The line of its first row, counted from 1.
        line: usize,
        /// Why that row cannot be resolved, and what to check.
        cause: String,
    },
    /// Options that cannot go together, or a value that no option takes.
    #[error("{0}")]
    Usage(String),
    /// The index cannot be used, for a reason that has no variant of its own.
    #[error("{0}")]
    Index(String),
    /// The folder holds no index, or one without works.
    #[error(
        "no works are indexed in {}; run `vestigia index PATH…` first, or name another index with {}",
        folder.display(),
        Setting::IndexFolder
    )]
    #[non_exhaustive]
    Missing {
        /// Where the index was looked for.
        folder: PathBuf,
    },
    /// Another writer has the index open.
    #[error(
        "{} is locked: another vestigia is writing to it; wait for that one to finish",
        folder.display()
    )]
    #[non_exhaustive]
    Locked {
        /// The index's folder.
        folder: PathBuf,
    },
    /// A later release wrote the index.
    #[error(
        "{} has format version {found}, newer than the {supported} that this release reads; \
         upgrade Vestigia, or index your texts into another folder with {}",
        path.display(),
        Setting::IndexFolder
    )]
    #[non_exhaustive]
    Version {
        /// The file.
        path: PathBuf,
        /// The file's format version.
        found: u32,
        /// The newest version that this release reads.
        supported: u32,
    },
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
    /// The caller asked for the work to stop, by [`Progress::is_cancelled`](crate::Progress).
    #[error("the work was cancelled")]
    Cancelled,
    /// One or more failures, each of which has already been shown in full.
    #[error("see the errors above")]
    Reported,
    /// Results could not be written.
    #[error("cannot write the output: {0}")]
    Output(#[source] io::Error),
}

fn unknown_work(
    name: &str,
    standard_name: Option<&str>,
    suggestions: &[String],
    indexed: &[String],
) -> String {
    let Some(work) = standard_name else {
        let offer = offer(suggestions, indexed);
        return format!("no indexed work is called `{name}`; {offer}? `vestigia info` lists them");
    };
    let offer =
        if suggestions.is_empty() { String::new() } else { offer(suggestions, indexed) + "? " };
    format!(
        "no indexed work is called `{name}`; that is {work}, which is not indexed; \
         {offer}`vestigia info` lists the works"
    )
}

fn offer(suggestions: &[String], indexed: &[String]) -> String {
    if suggestions.is_empty() {
        format!("is it one of {}", first_few(indexed))
    } else {
        format!("did you mean {}", first_few(suggestions))
    }
}

pub(crate) fn first_few(names: &[String]) -> String {
    const MOST: usize = 6;
    let more = if names.len() > MOST { ", …" } else { "" };
    format!("{}{more}", names[..names.len().min(MOST)].join(", "))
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
