//! The list's file, and how a change to it is made safe.
//!
//! A change reads the file, writes the whole of it anew, syncs that and renames it into place, so a
//! crash leaves the old list or the new. A file that cannot be read is never written.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::entry::Entry;
use super::history;
use super::list::{Change, List, Outcome, with_texts};
use crate::disk::{self, Draft};
use crate::store::OwnFile;
use crate::store::Store;
use crate::{Error, Result};

pub(crate) struct KeptFile {
    list: PathBuf,
    history: PathBuf,
}

impl KeptFile {
    pub fn beside(store: &Path) -> KeptFile {
        KeptFile { list: OwnFile::Kept.beside(store), history: OwnFile::KeptHistory.beside(store) }
    }

    pub fn path(&self) -> &Path {
        &self.list
    }

    /// Without a file the list is empty.
    pub fn read(&self) -> Result<List> {
        match fs::metadata(&self.list) {
            Ok(file) if file.len() == 0 => Ok(List::default()),
            // A link to a disk that is not there is not an empty list.
            Err(error) if error.kind() == ErrorKind::NotFound && !self.list.is_symlink() => {
                Ok(List::default())
            }
            _ => List::read(&self.list),
        }
    }

    /// What was once in the list and seems to have been saved over.
    pub fn lost(&self, list: &List, store: Option<&Store>) -> Result<Vec<Entry>> {
        history::lost(&self.history, list, store)
    }

    pub fn change(&self, mut change: Change, store: &Store) -> Result<Outcome> {
        let mut history = history::lock(&self.history).map_err(Error::io(&self.history))?;
        let mut list = self.read()?;
        if !list.faults.is_empty() {
            return Err(list.faults.remove(0));
        }
        let mut is_rewritten = true;
        match (&mut change, &list.warning) {
            (Change::Recover(entries) | Change::Dismiss(entries), _) => {
                let lost = self.lost(&list, Some(store))?;
                if !entries.iter().all(|entry| lost.contains(entry)) {
                    return Ok(Outcome::Stale);
                }
                is_rewritten = matches!(change, Change::Recover(_));
            }
            // Writing it would make a wrong guess at its encoding last.
            (_, Some(doubt)) => {
                return Err(Error::request(format!("{doubt}; until then the list is not changed")));
            }
            (Change::Add(entry), None) => *entry = with_texts(entry, store)?,
            _ => {}
        }
        if list.apply(&change, store)? == Outcome::Stale {
            return Ok(Outcome::Stale);
        }
        let bytes = list.to_bytes().map_err(|error| Error::io(&self.list)(error.into()))?;
        let draft = is_rewritten.then(|| Draft::holding(&self.list, &bytes)).transpose()?;
        if is_rewritten && list.warning.is_some() {
            disk::keep_copy(&self.list, "bak")?;
        }
        history::append(&mut history, &change).map_err(Error::io(&self.history))?;
        draft.map(Draft::publish).transpose()?;
        Ok(Outcome::Saved)
    }
}
