//! The names of an index's files.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::container::Kind;
use super::mapped::Mapped;
use crate::{Error, Result};

pub(super) const MANIFEST: &str = "vestigia.manifest";
pub(super) const LOCK: &str = "vestigia.lock";

/// Names a file, and tells it from any other that might take its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct FileId {
    pub number: u64,
    pub seal: u32,
}

impl FileId {
    pub fn open(self, folder: &Path, kind: Kind) -> Result<Mapped> {
        let path = file_path(folder, self.number, kind);
        self.recognise(&path, Mapped::open(path.clone(), kind))
    }

    /// As [`FileId::open`], with single flipped bits set right.
    pub fn open_mended(self, folder: &Path, kind: Kind) -> Result<Mapped> {
        let path = file_path(folder, self.number, kind);
        self.recognise(&path, Mapped::open_mended(path.clone(), kind))
    }

    fn recognise(self, path: &Path, opened: Result<Mapped>) -> Result<Mapped> {
        match opened {
            Ok(file) if file.seal() == self.seal => Ok(file),
            Ok(file) => Err(file.damaged("it is not the file that the manifest names")),
            Err(Error::Io { source, .. }) if source.kind() == ErrorKind::NotFound => {
                Err(Error::damaged(path, "it is missing"))
            }
            // A manifest is never older than the files that it names.
            Err(Error::Version { .. }) => Err(Error::damaged(path, "its format version is wrong")),
            Err(error) => Err(error),
        }
    }
}

pub(super) fn file_path(folder: &Path, number: u64, kind: Kind) -> PathBuf {
    folder.join(format!("vestigia-{number:06}.{}", kind.extension()))
}

/// A file that is named as ours are.
pub(super) struct NumberedFile {
    pub number: u64,
    pub kind: Kind,
    pub path: PathBuf,
}

impl NumberedFile {
    fn at(folder: &Path, path: PathBuf) -> Option<NumberedFile> {
        let number = path.file_stem()?.to_str()?.strip_prefix("vestigia-")?.parse().ok()?;
        let kind = Kind::ALL.into_iter().find(|&kind| file_path(folder, number, kind) == path)?;
        Some(NumberedFile { number, kind, path })
    }
}

/// The files in `folder` that are named as ours are, oldest first.
pub(super) fn numbered_files(folder: &Path) -> Result<Vec<NumberedFile>> {
    let mut files = Vec::new();
    for entry in folder.read_dir().map_err(Error::io(folder))? {
        files.extend(NumberedFile::at(folder, entry.map_err(Error::io(folder))?.path()));
    }
    files.sort_by_key(|file| file.number);
    Ok(files)
}

/// Whether an index uses a file of this name, or may come to.
pub(crate) fn is_index_file(name: &str) -> bool {
    let folder = Path::new("");
    let name = name.to_ascii_lowercase();
    [MANIFEST, LOCK].contains(&&*name) || NumberedFile::at(folder, name.into()).is_some()
}

/// Whether a folder has an index, sound or not.
pub(crate) fn holds_index(folder: &Path) -> bool {
    folder.join(MANIFEST).exists() || folder.join(LOCK).exists()
}
