//! Where a scholar's own files lie.

use std::fs;
use std::path::{Path, PathBuf};

use crate::progress::Progress;
use crate::{Error, Result, disk};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum OwnFile {
    Corrections,
    Kept,
    KeptHistory,
    /// Authors, titles and dates.
    Works,
}

impl OwnFile {
    pub const ALL: [OwnFile; 4] =
        [OwnFile::Corrections, OwnFile::Kept, OwnFile::KeptHistory, OwnFile::Works];

    /// What follows the name of the index's folder and a full stop.
    fn ending(self) -> &'static str {
        match self {
            OwnFile::Corrections => "corrections.jsonl",
            OwnFile::Kept => "kept.csv",
            OwnFile::KeptHistory => "kept-history.jsonl",
            OwnFile::Works => "works.csv",
        }
    }

    /// What it holds, for a message.
    pub fn contents(self) -> &'static str {
        match self {
            OwnFile::Corrections => "corrections",
            OwnFile::Kept | OwnFile::KeptHistory => "kept parallels",
            OwnFile::Works => "authors and dates",
        }
    }

    /// Which of them a path is by its name, whichever index it belongs to.
    pub fn at(path: &Path) -> Option<OwnFile> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let stem_of = |file: OwnFile| name.strip_suffix(file.ending());
        OwnFile::ALL.into_iter().find(|&file| stem_of(file).is_some_and(|it| it.ends_with('.')))
    }

    /// Its path, by whatever path or link the index's folder is given.
    pub fn beside(self, index: &Path) -> PathBuf {
        let folder = index.canonicalize().unwrap_or_else(|_| index.components().collect());
        disk::with_ending(&folder, self.ending())
    }

    /// Where format 2 had the corrections and the dates. One that is found there is moved out.
    pub fn inside(self, index: &Path) -> PathBuf {
        index.join(self.ending())
    }

    /// The file that is read: the one beside the folder, unless there is only one inside a folder
    /// that cannot be written to.
    pub fn find(self, index: &Path) -> Option<PathBuf> {
        [self.beside(index), self.inside(index)].into_iter().find(|path| path.exists())
    }

    /// Moves the file out of the index's folder, if it is there. One that it displaces is kept.
    pub fn move_out(self, index: &Path, progress: &dyn Progress) -> Result<()> {
        let (inside, beside) = (self.inside(index), self.beside(index));
        if !inside.exists() {
            return Ok(());
        }
        let contents = fs::read(&inside).map_err(Error::io(&inside))?;
        if beside.exists() && disk::read_if_there(&beside)? != contents {
            let copy = disk::keep_copy(&beside, "bak")?;
            let (new, copy) = (inside.display(), copy.display());
            progress.warn(&format!("{new} takes the place of the file that is now {copy}"));
        }
        disk::replace(&beside, &contents)?;
        disk::remove(&inside)?;
        self.note_move(index, progress);
        Ok(())
    }

    pub fn note_move(self, index: &Path, progress: &dyn Progress) {
        progress.note(&format!(
            "your {} are now in {}, which outlives the index's folder",
            self.contents(),
            self.beside(index).display()
        ));
    }
}
