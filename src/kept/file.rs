//! The list's file, and how a change to it is made safe.
//!
//! A change reads the file, writes the whole of it anew, syncs that and renames it into place, so a
//! crash leaves the old list or the new. A file that cannot be read is never written. An editor
//! that saves an old copy over the list is beyond any lock of ours, so each change is first appended
//! to a history, which is never rewritten. Its lock is what writers take turns by.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::list::{Change, List, Outcome};
use crate::store::replace_durably;
use crate::{Error, Index, Result};

pub(crate) struct KeptFile {
    list: PathBuf,
    history: PathBuf,
}

impl KeptFile {
    /// `NAME.kept.csv` next to the folder `NAME`, by whatever path or link that is given. It is
    /// outside the folder, since people delete an index to make it again.
    pub fn beside(index: &Path) -> KeptFile {
        let folder = index.canonicalize().unwrap_or_else(|_| index.components().collect());
        let mut list = folder.clone().into_os_string();
        list.push(".kept.csv");
        let mut history = folder.into_os_string();
        history.push(".kept-history.jsonl");
        KeptFile { list: list.into(), history: history.into() }
    }

    pub fn path(&self) -> &Path {
        &self.list
    }

    pub fn history_path(&self) -> &Path {
        &self.history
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

    pub fn change(&self, change: &Change, index: &Index) -> Result<Outcome> {
        let mut history = self.locked_history().map_err(Error::io(&self.history))?;
        let mut list = self.read()?;
        if let Some(doubt) = &list.warning {
            // Writing it would make a wrong guess at its encoding last.
            return Err(Error::request(format!("{doubt}; until then the list is not changed")));
        }
        if list.apply(change, index)? == Outcome::Stale {
            return Ok(Outcome::Stale);
        }
        let bytes = list.to_bytes().map_err(|error| Error::io(&self.list)(error.into()))?;
        append(&mut history, change).map_err(Error::io(&self.history))?;
        // The list may itself be a link, to a folder that is backed up.
        let path = self.list.canonicalize().unwrap_or_else(|_| self.list.clone());
        replace_durably(&path, &bytes)?;
        Ok(Outcome::Saved)
    }

    /// The system releases the lock when the file is closed, however the process ends.
    fn locked_history(&self) -> io::Result<File> {
        let history = File::options().read(true).append(true).create(true).open(&self.history)?;
        history.lock()?;
        Ok(history)
    }
}

fn append(history: &mut File, change: &Change) -> io::Result<()> {
    let mut last = [b'\n'];
    if history.metadata()?.len() > 0 {
        history.seek(SeekFrom::End(-1))?;
        history.read_exact(&mut last)?;
    }
    // A crash may have cut the last line short.
    let start = if last == [b'\n'] { "" } else { "\n" };
    let date = time::OffsetDateTime::now_utc().date().to_string();
    history
        .write_all(format!("{start}{}\n", json!({ "date": date, "change": change })).as_bytes())?;
    history.sync_all()
}
