//! A segment's lookups: the files in which `shape` and `hybrid` find their candidates.
//!
//! The store keeps them but does not know what is in them. A [`LookupMaker`] does, and its stamp is
//! kept with each. A lookup with another stamp is of no use, so it counts as missing: a reader then
//! makes its own in memory, and the next writer makes the file.

use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use bytemuck::Pod;
use serde::{Deserialize, Serialize};

use super::container::Kind;
use super::files::FileId;
use super::manifest::Manifest;
use super::mapped::{Column, Mapped};
use super::ragged::Ragged;
use super::segment::Segment;
use crate::Result;

/// The sections of a file.
pub(crate) type Sections = Vec<Vec<u8>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LookupKind {
    Lemmas,
    Shapes,
}

impl LookupKind {
    fn file_kind(self) -> Kind {
        match self {
            LookupKind::Lemmas => Kind::Lemmas,
            LookupKind::Shapes => Kind::Shapes,
        }
    }
}

/// Derives lookups from a segment.
pub(crate) struct LookupMaker {
    /// Changes whenever the same segment would get other lookups.
    pub stamp: &'static str,
    /// An index of no more passages than this is searched without them.
    pub needed_above: usize,
    /// It must keep to its own thread, since other threads of the pool may be waiting for it.
    pub make: fn(LookupKind, &Segment) -> Result<Sections>,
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

/// A segment's lookups before they are written.
pub(super) struct NewLookups {
    stamp: &'static str,
    lemmas: Sections,
    shapes: Sections,
}

impl NewLookups {
    pub fn of(segment: &Segment, maker: &LookupMaker) -> Result<NewLookups> {
        let (lemmas, shapes) = rayon::join(
            || (maker.make)(LookupKind::Lemmas, segment),
            || (maker.make)(LookupKind::Shapes, segment),
        );
        Ok(NewLookups { stamp: maker.stamp, lemmas: lemmas?, shapes: shapes? })
    }

    pub fn write(self, folder: &Path, manifest: &mut Manifest, segment: u64) -> Result<()> {
        let files = LookupFiles {
            segment,
            stamp: self.stamp.to_owned(),
            lemmas: manifest.write_file(folder, Kind::Lemmas, &slices(&self.lemmas))?,
            shapes: manifest.write_file(folder, Kind::Shapes, &slices(&self.shapes))?,
        };
        manifest.additions.lookups.push(files);
        Ok(())
    }
}

pub(super) fn slices(sections: &Sections) -> Vec<&[u8]> {
    sections.iter().map(Vec::as_slice).collect()
}

/// One lookup, read through its checksums.
pub(crate) struct Lookup(Mapped);

impl Lookup {
    pub fn column<T: Pod>(&self, section: usize) -> Column<'_, T> {
        self.0.column(section)
    }

    pub fn ragged<T: Pod>(&self, section: usize) -> Ragged<'_, T> {
        Ragged::new(&self.0, section)
    }
}

/// The lookups of one segment of an open index.
#[derive(Default)]
pub(super) struct Lookups {
    /// The files, with their stamp.
    stored: Option<(String, [Lookup; 2])>,
    in_memory: [OnceLock<Lookup>; 2],
    /// Held while one is made, so that it is made only once.
    making: Mutex<()>,
}

impl Lookups {
    pub fn open(folder: &Path, manifest: &Manifest, segment: u64) -> Result<Lookups> {
        let Some(files) = manifest.lookups_of(segment) else { return Ok(Lookups::default()) };
        let lemmas = Lookup(files.lemmas.open(folder, Kind::Lemmas)?);
        let shapes = Lookup(files.shapes.open(folder, Kind::Shapes)?);
        Ok(Lookups { stored: Some((files.stamp.clone(), [lemmas, shapes])), ..Lookups::default() })
    }

    pub fn size(&self) -> u64 {
        self.stored.iter().flat_map(|(_, files)| files).map(|file| file.0.size()).sum()
    }

    /// None if the files are missing or out of date.
    pub fn stored(&self, maker: &LookupMaker) -> Option<&[Lookup; 2]> {
        self.stored.as_ref().filter(|(stamp, _)| stamp == maker.stamp).map(|(_, files)| files)
    }

    /// The stored one if it will do, and else one that is made now and kept in memory.
    pub fn get(&self, kind: LookupKind, segment: &Segment, maker: &LookupMaker) -> Result<&Lookup> {
        if let Some(stored) = self.stored(maker) {
            return Ok(&stored[kind as usize]);
        }
        let in_memory = &self.in_memory[kind as usize];
        let _making = self.making.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(lookup) = in_memory.get() {
            return Ok(lookup);
        }
        let sections = (maker.make)(kind, segment)?;
        let file = Mapped::in_memory(kind.file_kind(), &slices(&sections))?;
        Ok(in_memory.get_or_init(|| Lookup(file)))
    }
}
