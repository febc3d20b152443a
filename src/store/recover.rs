//! Finds the parts of a damaged index, with or without its manifest.
//!
//! There are three records of what an index holds, and each is tried when the one before cannot
//! be read: the manifest, its spare copy, and the segments' own tables of contents. The last may
//! bring back a work that was removed. Segments of format 1 name no works, so theirs get new names.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::container::Kind;
use super::files::{FileId, MANIFEST, NumberedFile, numbered_files};
use super::manifest::Manifest;
use super::mapped::Mapped;
use super::part::Part;
use super::segment::Segment;
use super::snapshot::Snapshot;
use crate::progress::Progress;
use crate::{Error, Result};

/// Segments that cannot be opened at all are left out of it.
pub(super) fn snapshot(folder: &Path, progress: &dyn Progress) -> Result<Snapshot> {
    let manifest = match Manifest::read(folder) {
        Ok(Some(manifest)) => manifest,
        Ok(None) => return Err(Error::Missing { folder: folder.to_owned() }),
        Err(Error::Damaged { .. }) => {
            let files = numbered_files(folder)?;
            let Some(manifest) = mended_manifest(folder).or_else(|| newest_spare(&files)) else {
                progress.warn(
                    "the manifest is lost and has no spare copy, so the works were read from the \
                     segments; any that you had removed may be back",
                );
                return from_segments(folder, &files, progress);
            };
            progress.note("the manifest was rebuilt");
            manifest
        }
        Err(error) => return Err(error),
    };
    let mut segments = FxHashMap::default();
    for files in &manifest.segments {
        match files.passages.open_mended(folder, Kind::Passages) {
            Ok(file) => drop(segments.insert(files.passages.number, Segment::new(file))),
            Err(Error::Damaged { .. }) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(Snapshot { folder: folder.to_owned(), manifest, segments })
}

fn mended_manifest(folder: &Path) -> Option<Manifest> {
    let file = Mapped::open_mended(folder.join(MANIFEST), Kind::Manifest).ok()?;
    Manifest::decode(&file).ok()
}

fn newest_spare(files: &[NumberedFile]) -> Option<Manifest> {
    files.iter().rev().filter(|file| file.kind == Kind::Spare).find_map(|spare| {
        let file = Mapped::open_mended(spare.path.clone(), Kind::Spare).ok()?;
        let mut manifest = Manifest::decode(&file).ok()?;
        manifest.additions.spare = Some(FileId { number: spare.number, seal: file.seal() });
        Some(manifest)
    })
}

fn from_segments(
    folder: &Path,
    files: &[NumberedFile],
    progress: &dyn Progress,
) -> Result<Snapshot> {
    let mut manifest = Manifest::default();
    let mut segments = FxHashMap::default();
    for file in files.iter().filter(|file| file.kind == Kind::Passages) {
        // A segment that cannot be listed stops the repair, since a commit would delete it.
        let (segment, parts) = listed_segment(file).map_err(|error| {
            let path = file.path.display();
            let cause = match error {
                Error::Damaged { cause, .. } => cause,
                other => other.to_string(),
            };
            Error::Index(format!(
                "{path} is damaged too: {cause}; move it out of the folder, and repair again"
            ))
        })?;
        for part in parts {
            if part.file.is_empty() {
                progress.warn(&format!(
                    "{} passages whose work is not known are now called {}; export them, and index \
                     the export under the work's own name",
                    part.len, part.work
                ));
            }
            // The segments come oldest first.
            manifest.parts.retain(|old| !old.is_same_file(&part));
            manifest.parts.push(part);
        }
        segments.insert(file.number, segment);
    }
    Ok(Snapshot { folder: folder.to_owned(), manifest, segments })
}

fn listed_segment(file: &NumberedFile) -> Result<(Segment, Vec<Part>)> {
    let segment = Segment::new(Mapped::open_mended(file.path.clone(), Kind::Passages)?);
    let extents = &segment.contents()?.parts;
    if extents.is_empty() {
        let parts = nameless_parts(&segment, file.number)?;
        return Ok((segment, parts));
    }
    let parts = extents.iter().map(|extent| Part {
        work: extent.work.clone(),
        file: extent.file.clone(),
        citation: extent.citation.clone(),
        prose: extent.prose,
        segment: file.number,
        start: extent.start,
        len: extent.len,
        ..Part::default()
    });
    let parts = parts.collect();
    Ok((segment, parts))
}

/// Cuts a segment of format 1 wherever a locus repeats, which no work's does.
fn nameless_parts(segment: &Segment, number: u64) -> Result<Vec<Part>> {
    let mut parts: Vec<Part> = Vec::new();
    let mut seen = FxHashSet::default();
    for (at, locus) in (0..).zip(segment.loci(0..segment.len())?) {
        match parts.last_mut() {
            Some(part) if !seen.contains(locus) => part.len += 1,
            _ => {
                seen.clear();
                let work = format!("recovered.{number}.{}", parts.len() + 1);
                parts.push(Part { work, segment: number, start: at, len: 1, ..Part::default() });
            }
        }
        seen.insert(locus);
    }
    Ok(parts)
}
