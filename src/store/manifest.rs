//! The small file that says what the index holds. Renaming a new one into place is the commit.

use std::io::ErrorKind;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::codec;
use super::container::{self, Kind};
use super::files::{FileId, MANIFEST, file_path, numbered_files};

use super::mapped::Mapped;
use super::part::{Part, PartAdditions};
use crate::{Error, Result, disk};

// The sections of a manifest. Its spare has the same, and then the corrections.
const FORMAT_1_FIELDS: usize = 0;
const ADDITIONS: usize = 1;
const CORRECTIONS: usize = 2;

/// Stored passages and the text index derived from them.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct SegmentFiles {
    pub passages: FileId,
    pub text: FileId,
    /// Includes passages that have since been replaced or removed.
    pub len: u32,
}

/// What the manifest knows of one segment's lookups.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct LookupFiles {
    /// The number of the passages file.
    pub segment: u64,
    pub stamp: String,
    pub lemmas: FileId,
    pub shapes: FileId,
}

/// Distinct vectors and the graph over them.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct ShardFiles {
    pub vectors: FileId,
    pub graph: FileId,
}

/// Its serialised fields are those of format 1 and never change. New ones go in [`Additions`].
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

    /// The checksum of the file that it was read from, which tells one commit from another.
    #[serde(skip)]
    pub seal: u32,
    #[serde(skip)]
    pub additions: Additions,
}

/// The fields that came after format 1. They are JSON, so that more can follow.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Additions {
    pub spare: Option<FileId>,
    /// One for each segment that has any.
    pub lookups: Vec<LookupFiles>,
    /// One for each part. In memory, the parts hold them.
    parts: Vec<PartAdditions>,
    /// What a later release wrote, which is kept as it is.
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

impl Manifest {
    /// None where there is no index.
    pub fn read(folder: &Path) -> Result<Option<Manifest>> {
        let path = folder.join(MANIFEST);
        match Mapped::open(path.clone(), Kind::Manifest) {
            Ok(file) => Manifest::decode(&file).map(Some),
            Err(Error::Io { source, .. }) if source.kind() == ErrorKind::NotFound => {
                // A manifest is written before any passages, so these are not a failed first run.
                let files = if folder.is_dir() { numbered_files(folder)? } else { Vec::new() };
                if files.iter().any(|file| matches!(file.kind, Kind::Passages | Kind::Spare)) {
                    return Err(Error::damaged(&path, "it is missing"));
                }
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    /// The manifest of an index that must exist and hold something.
    pub fn require(folder: &Path) -> Result<Manifest> {
        let manifest = Manifest::read(folder)?.filter(|manifest| !manifest.parts.is_empty());
        manifest.ok_or_else(|| Error::Missing { folder: folder.to_owned() })
    }

    /// What `read` makes of the last commit. A writer may commit and clear that one's files
    /// meanwhile, in which case `read` starts again on the newer.
    pub fn with_latest<T>(folder: &Path, read: impl Fn(&Manifest) -> Result<T>) -> Result<T> {
        let mut manifest = Manifest::require(folder)?;
        loop {
            let outcome = read(&manifest);
            if outcome.is_ok() {
                return outcome;
            }
            let newer = Manifest::require(folder)?;
            if newer == manifest {
                return outcome;
            }
            manifest = newer;
        }
    }

    /// Reads a manifest or its spare.
    pub fn decode(file: &Mapped) -> Result<Manifest> {
        file.verify()?;
        let mut manifest: Manifest = file.decode(FORMAT_1_FIELDS)?;

        manifest.seal = file.seal();
        manifest.additions = file.json(ADDITIONS)?;
        for (part, additions) in manifest.parts.iter_mut().zip(manifest.additions.parts.drain(..)) {
            part.additions = additions;
        }
        Ok(manifest)
    }

    fn encode(&self) -> Result<[Vec<u8>; 2]> {
        let parts = self.parts.iter().map(|part| part.additions.clone()).collect();
        let additions = Additions { parts, ..self.additions.clone() };
        Ok([codec::encode(self).map_err(Error::Index)?, codec::json(&additions)?])
    }

    /// Writes a new file of the index, which no reader sees before the commit.
    pub fn write_file(&mut self, folder: &Path, kind: Kind, sections: &[&[u8]]) -> Result<FileId> {
        let number = self.next_number;
        self.next_number += 1;
        let seal = container::write(&file_path(folder, number, kind), kind, sections)?;
        Ok(FileId { number, seal })
    }

    /// Writes a second copy of itself, with one of the corrections.
    pub fn write_spare(&mut self, folder: &Path, corrections: &[u8]) -> Result<()> {
        self.additions.spare = None;
        let [fields, additions] = self.encode()?;
        let spare = self.write_file(folder, Kind::Spare, &[&fields, &additions, corrections])?;
        self.additions.spare = Some(spare);
        Ok(())
    }

    /// The corrections as they stood at this commit. Format 1 has none.
    pub fn spare_corrections(&self, folder: &Path) -> Result<Vec<u8>> {
        let Some(spare) = self.additions.spare else { return Ok(Vec::new()) };
        Ok(spare.open(folder, Kind::Spare)?.column(CORRECTIONS).all()?.to_vec())
    }

    pub fn commit(&mut self, folder: &Path) -> Result<()> {
        let draft = file_path(folder, self.next_number, Kind::Manifest);
        self.next_number += 1;
        let [fields, additions] = self.encode()?;
        container::write(&draft, Kind::Manifest, &[&fields, &additions])?;
        // The new files' names must be durable before a manifest points to them.
        disk::sync_folder(folder)?;
        disk::rename(&draft, &folder.join(MANIFEST))?;
        disk::sync_folder(folder)
    }

    /// Those of the segment whose passages file has this number.
    pub fn lookups_of(&self, segment: u64) -> Option<&LookupFiles> {
        self.additions.lookups.iter().find(|files| files.segment == segment)
    }

    /// Every file that it names.
    pub fn files(&self) -> Vec<(FileId, Kind)> {
        let mut files = Vec::new();
        for segment in &self.segments {
            files.extend([(segment.passages, Kind::Passages), (segment.text, Kind::Text)]);
        }
        for lookups in &self.additions.lookups {
            files.extend([(lookups.lemmas, Kind::Lemmas), (lookups.shapes, Kind::Shapes)]);
        }
        for shard in &self.shards {
            files.extend([(shard.vectors, Kind::Vectors), (shard.graph, Kind::Graph)]);
        }
        files.extend(self.postings.map(|id| (id, Kind::Postings)));
        files.extend(self.additions.spare.map(|id| (id, Kind::Spare)));
        files
    }
}
