//! Tests every checksum of an index, and rebuilds it from the labels that it stores.

use std::path::Path;

use super::container::Kind;
use super::manifest::{Manifest, file_path};
use super::{IndexWriter, Segment, TextIndex};
use crate::progress::Progress;
use crate::{Error, Result};

/// What [`verify`] found.
pub(crate) struct Findings {
    /// How many files were tested, the manifest included.
    pub files: usize,
    /// One error for each damaged file.
    pub faults: Vec<Error>,
}

/// Fails only if the manifest itself cannot be read.
pub(crate) fn verify(folder: &Path) -> Result<Findings> {
    let mut manifest = Manifest::require(folder)?;
    loop {
        let files = manifest.files();
        let test = |&(id, kind): &(super::manifest::FileId, Kind)| {
            let file = id.open(folder, kind)?;
            file.verify()?;
            if kind == Kind::Text { TextIndex::new(file).verify() } else { Ok(()) }
        };
        let faults: Vec<Error> = files.iter().filter_map(|file| test(file).err()).collect();
        // Files that a writer has cleared meanwhile are not faults.
        let newer = Manifest::require(folder)?;
        if faults.is_empty() || newer == manifest {
            return Ok(Findings { files: files.len() + 1, faults });
        }
        manifest = newer;
    }
}

/// Writes the whole index again from its stored passages, labelling nothing. Returns the names of
/// the files whose passages could not be read; their damaged segment is kept beside the index.
pub(crate) fn repair(folder: &Path, progress: &dyn Progress) -> Result<Vec<String>> {
    Manifest::require(folder)?;
    let mut writer = IndexWriter::lock(folder)?;
    for files in std::mem::take(&mut writer.manifest.segments) {
        match files.passages.open(folder, Kind::Passages) {
            Ok(file) => drop(writer.segments.insert(files.passages.number, Segment(file))),
            Err(Error::Damaged { .. }) => {}
            Err(error) => return Err(error),
        }
    }
    writer.manifest.shards.clear();
    writer.changed = true;
    let parts = std::mem::take(&mut writer.manifest.parts);
    progress.stage("reading the stored labels", parts.len() as u64);
    let mut lost = Vec::new();
    for part in parts {
        match writer.load(&part) {
            Ok(passages) => writer.put(part, &passages, &())?,
            Err(_) => {
                let path = file_path(folder, part.segment, Kind::Passages);
                let kept = path.with_extension("damaged");
                if path.exists() && !kept.exists() {
                    std::fs::copy(&path, &kept).map_err(Error::io(&kept))?;
                }
                lost.push(part.file);
            }
        }
        progress.advance(1);
    }
    writer.commit_with(progress)?;
    Ok(lost)
}
