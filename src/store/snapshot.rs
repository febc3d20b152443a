//! The parts of one commit with their passages, without the files derived from them.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::container::Kind;
use super::files::file_path;
use super::lookup::LookupMaker;
use super::manifest::Manifest;
use super::part::Part;
use super::segment::Segment;
use super::stored::{Salvaged, StoredPassage};
use crate::{Error, Result};

pub(crate) struct Snapshot {
    pub(super) folder: PathBuf,
    pub(super) manifest: Manifest,
    /// By the number of the passages file.
    pub(super) segments: FxHashMap<u64, Segment>,
}

impl Snapshot {
    /// The last commit in a folder, which may be read-only. Without one, it has no parts.
    pub fn open(folder: &Path) -> Result<Snapshot> {
        match Manifest::with_latest(folder, |it| Snapshot::of(folder, it.clone())) {
            Err(Error::Missing { .. }) => {
                Snapshot::of(folder, Manifest::read(folder)?.unwrap_or_default())
            }
            opened => opened,
        }
    }

    /// Copies the last commit in a folder into an empty one.
    pub fn copy(folder: &Path, copy: &Path) -> Result<()> {
        Manifest::with_latest(folder, |manifest| {
            for (id, kind) in manifest.files() {
                let [from, to] = [folder, copy].map(|it| file_path(it, id.number, kind));
                std::fs::copy(&from, to).map_err(Error::io(&from))?;
            }
            manifest.clone().commit(copy)
        })
    }

    pub(super) fn of(folder: &Path, manifest: Manifest) -> Result<Snapshot> {
        let mut segments = FxHashMap::default();
        for files in &manifest.segments {
            let file = files.passages.open(folder, Kind::Passages)?;
            segments.insert(files.passages.number, Segment::new(file));
        }
        Ok(Snapshot { folder: folder.to_owned(), manifest, segments })
    }

    pub fn parts(&self) -> &[Part] {
        &self.manifest.parts
    }

    pub(super) fn segment(&self, number: u64) -> Result<&Segment> {
        self.segments.get(&number).ok_or_else(|| {
            Error::damaged(&file_path(&self.folder, number, Kind::Passages), "it cannot be opened")
        })
    }

    pub fn load(&self, part: &Part) -> Result<Vec<StoredPassage>> {
        let segment = self.segment(part.segment)?;
        part.numbers().map(|at| segment.stored(at, &part.work)).collect()
    }

    pub fn texts(&self, part: &Part) -> Result<Vec<&str>> {
        let segment = self.segment(part.segment)?;
        part.numbers().map(|at| segment.text(at)).collect()
    }

    /// Whether each passage of a part has an entry for its scansion, as none had in format 1.
    pub fn is_scanned(&self, part: &Part) -> Result<bool> {
        self.segment(part.segment)?.is_scanned(part.numbers())
    }

    /// What can be read of each passage of a part, whatever state its segment is in.
    pub fn salvage(&self, part: &Part) -> Vec<Salvaged> {
        match self.segments.get(&part.segment) {
            Some(segment) => part.numbers().map(|at| segment.salvage(at, &part.work)).collect(),
            None => part.numbers().map(|_| Salvaged::Lost).collect(),
        }
    }

    /// The numbers of the segments whose lookups are missing or out of date.
    pub fn lacking_lookups(&self, maker: &LookupMaker) -> Vec<u64> {
        let numbers = self.manifest.segments.iter().map(|files| files.passages.number);
        numbers
            .filter(|&it| self.manifest.lookups_of(it).is_none_or(|it| it.stamp != maker.stamp))
            .collect()
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The corrections that this commit shows, as the bytes of their file.
    pub fn spare_corrections(&self) -> Result<Vec<u8>> {
        self.manifest.spare_corrections(&self.folder)
    }
}
