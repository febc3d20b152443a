//! The small file that says what the index holds. Renaming a new one into place is the commit.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::container::{self, Kind, Mapped};
use super::{codec, disk};
use crate::{Error, Result};

const NAME: &str = "vestigia.manifest";

/// Names a file, and tells it from any other that might take its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct FileId {
    pub number: u64,
    pub seal: u32,
}

impl FileId {
    pub fn open(self, folder: &Path, kind: Kind) -> Result<Mapped> {
        let path = file_path(folder, self.number, kind);
        let file = Mapped::open(path.clone(), kind).map_err(|error| match error {
            Error::Io { source, .. } if source.kind() == ErrorKind::NotFound => {
                Error::damaged(&path, "it is missing")
            }
            other => other,
        })?;
        match file.seal() == self.seal {
            true => Ok(file),
            false => Err(file.damaged("it is not the file that the manifest names")),
        }
    }
}

pub(super) fn file_path(folder: &Path, number: u64, kind: Kind) -> PathBuf {
    folder.join(format!("vestigia-{number:06}.{}", kind.extension()))
}

/// The files in `folder` that are named as ours are, with their numbers.
pub(super) fn numbered_files(folder: &Path) -> Result<Vec<(u64, PathBuf)>> {
    let mut files = Vec::new();
    for entry in folder.read_dir().map_err(Error::io(folder))? {
        let path = entry.map_err(Error::io(folder))?.path();
        let number = path
            .file_stem()
            .and_then(|stem| stem.to_str()?.strip_prefix("vestigia-")?.parse().ok());
        let ours =
            |&number: &u64| Kind::ALL.iter().any(|&kind| file_path(folder, number, kind) == path);
        files.extend(number.filter(ours).map(|number| (number, path.clone())));
    }
    Ok(files)
}

/// The passages of one work that came from one file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Part {
    pub work: String,
    /// The file's name. With the work, it identifies the part wherever the file is moved.
    pub file: String,
    /// A hash of the passages as they were read.
    pub fingerprint: [u8; 32],
    pub citation: String,
    pub prose: bool,
    /// That of the labeller that was asked for, though the file may have given some of the trees.
    pub recipe: String,
    /// Those that made its trees.
    pub labellers: Vec<String>,
    /// The number of its segment's passages file.
    pub segment: u64,
    /// Its first passage in that segment.
    pub start: u32,
    pub len: u32,
    pub words: u64,
}

/// Stored passages and the text index derived from them.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct SegmentFiles {
    pub passages: FileId,
    pub text: FileId,
    /// Includes passages that have since been replaced or removed.
    pub len: u32,
}

/// Distinct vectors and the graph over them.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct ShardFiles {
    pub vectors: FileId,
    pub graph: FileId,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    /// Numbers are never used twice, so a reader cannot open a newer file under an old name.
    pub next_number: u64,
    /// In corpus order: by work, then by file.
    pub parts: Vec<Part>,
    pub segments: Vec<SegmentFiles>,
    pub shards: Vec<ShardFiles>,
    /// None while the index is empty.
    pub postings: Option<FileId>,
    /// How many distinct vectors some passage has.
    pub live_vectors: u64,
}

impl Manifest {
    /// None where there is no index.
    pub fn read(folder: &Path) -> Result<Option<Manifest>> {
        let path = folder.join(NAME);
        match Mapped::open(path.clone(), Kind::Manifest) {
            Ok(file) => file.verify().and_then(|()| file.decode(0)).map(Some),
            Err(Error::Io { source, .. }) if source.kind() == ErrorKind::NotFound => {
                // A manifest is written before any passages, so these are not a failed first run.
                let has_passages =
                    |(_, path): &(u64, PathBuf)| path.extension().is_some_and(|e| e == "passages");
                match folder.is_dir() && numbered_files(folder)?.iter().any(has_passages) {
                    true => Err(Error::damaged(&path, "it is missing")),
                    false => Ok(None),
                }
            }
            Err(error) => Err(error),
        }
    }

    /// The manifest of an index that must exist and hold something.
    pub fn require(folder: &Path) -> Result<Manifest> {
        Manifest::read(folder)?.filter(|manifest| !manifest.parts.is_empty()).ok_or_else(|| {
            Error::Index(format!(
                "no works are indexed in {}; run `vestigia index PATH…` first, or name another index with --index DIR",
                folder.display()
            ))
        })
    }

    /// Writes a new file of the index, which no reader sees before the commit.
    pub fn write_file(&mut self, folder: &Path, kind: Kind, sections: &[&[u8]]) -> Result<FileId> {
        let number = self.next_number;
        self.next_number += 1;
        Ok(FileId {
            number,
            seal: container::write(&file_path(folder, number, kind), kind, sections)?,
        })
    }

    pub fn commit(&mut self, folder: &Path) -> Result<()> {
        let draft = file_path(folder, self.next_number, Kind::Manifest);
        self.next_number += 1;
        container::write(&draft, Kind::Manifest, &[&codec::encode(self).map_err(Error::Index)?])?;
        // The new files' names must be durable before a manifest points to them.
        disk::sync_folder(folder)?;
        disk::rename(&draft, &folder.join(NAME))?;
        disk::sync_folder(folder)
    }

    pub fn files(&self) -> Vec<(FileId, Kind)> {
        let segments =
            self.segments.iter().flat_map(|s| [(s.passages, Kind::Passages), (s.text, Kind::Text)]);
        let shards =
            self.shards.iter().flat_map(|s| [(s.vectors, Kind::Vectors), (s.graph, Kind::Graph)]);
        segments.chain(shards).chain(self.postings.map(|id| (id, Kind::Postings))).collect()
    }
}
