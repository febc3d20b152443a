//! A segment's lookups: the files in which `shape` and `hybrid` find their candidates.
//!
//! The store keeps them but does not know what is in them. A [`LookupMaker`] does, and its stamp is
//! kept with each. A lookup with another stamp is of no use, so it counts as missing, and the next
//! commit makes it again, and the segment's text index with it.

use std::path::Path;

use bytemuck::Pod;

use super::container::Kind;
use super::manifest::{LookupFiles, Manifest};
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

/// Derives lookups from a segment.
pub(crate) struct LookupMaker {
    /// Changes whenever the same segment would get other lookups.
    pub stamp: &'static str,

    pub make: fn(LookupKind, &Segment) -> Result<Sections>,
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
    /// Both of a segment, in the order of [`LookupKind`].
    pub(super) fn open(folder: &Path, files: &LookupFiles) -> Result<[Lookup; 2]> {
        let lemmas = files.lemmas.open(folder, Kind::Lemmas)?;
        Ok([Lookup(lemmas), Lookup(files.shapes.open(folder, Kind::Shapes)?)])
    }

    pub(super) fn size(&self) -> u64 {
        self.0.size()
    }

    pub fn column<T: Pod>(&self, section: usize) -> Column<'_, T> {
        self.0.column(section)
    }

    pub fn ragged<T: Pod>(&self, section: usize) -> Ragged<'_, T> {
        Ragged::new(&self.0, section)
    }
}
