//! How documents are to be indexed, and what became of them.

use crate::Error;
use crate::corpus::Document;
use crate::label::Labeller;
use crate::label::builtin::Builtin;
use crate::progress::Progress;

pub(crate) struct Update<'a> {
    pub labeller: &'a dyn Labeller,
    /// Whether the user named the labeller. Its trees then replace those of any other.
    pub labeller_named: bool,
    /// Whether the documents are only the first few passages of their files.
    pub trial: bool,
    /// Whether the user named one file and no more. An edit in it is then made again even if it
    /// was undone or replaced since; among other files it is taken for a leftover.
    pub single_file: bool,
    /// Whether a file may take the place of another text that had its name.
    pub replace: bool,
    pub progress: &'a dyn Progress,
}

impl<'a> Update<'a> {
    /// Of one file, with the built-in labeller.
    pub fn builtin(progress: &'a dyn Progress) -> Update<'a> {
        Update {
            labeller: &Builtin,
            labeller_named: false,
            trial: false,
            single_file: true,
            replace: false,
            progress,
        }
    }

    pub(super) fn warn(&self, document: &Document, warning: &str) {
        self.progress.warn(&format!("{}: {warning}", document.path.display()));
    }
}

#[derive(Debug, Default)]
pub(crate) struct Summary {
    /// Counts of files.
    pub added: usize,
    pub replaced: usize,
    pub unchanged: usize,
    /// Passages stored from the added and replaced files.
    pub passages: usize,
    /// Passages that got a correction.
    pub corrected: usize,
    /// Passages that took another labeller's tree from a file.
    pub relabelled: usize,
    /// Why each document that was left out was.
    pub failures: Vec<Error>,
}

impl Summary {
    pub(super) fn refuse(&mut self, document: &Document, cause: String) {
        self.failures.push(Error::input(&document.path, None, cause));
    }
}
