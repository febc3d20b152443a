//! Tests every checksum of an index.

use std::path::Path;

use super::container::Kind;
use super::files::FileId;
use super::manifest::Manifest;
use super::text::TextIndex;
use crate::{Error, Result};

/// What [`verify`] found.
pub(crate) struct Findings {
    /// How many files were tested, the manifest included.
    pub files: usize,
    /// One error for each damaged file.
    pub faults: Vec<Error>,
}

pub(crate) fn verify(folder: &Path) -> Result<Findings> {
    let mut manifest = match Manifest::require(folder) {
        Err(fault @ Error::Damaged { .. }) => {
            return Ok(Findings { files: 1, faults: vec![fault] });
        }
        read => read?,
    };
    loop {
        let files = manifest.files();
        let tested = files.iter().map(|&(id, kind)| verify_file(folder, id, kind));
        let faults: Vec<Error> = tested.filter_map(Result::err).collect();
        // Files that a writer has cleared meanwhile are not faults.
        let newer = Manifest::require(folder)?;
        if faults.is_empty() || newer == manifest {
            return Ok(Findings { files: files.len() + 1, faults });
        }
        manifest = newer;
    }
}

fn verify_file(folder: &Path, id: FileId, kind: Kind) -> Result<()> {
    let file = id.open(folder, kind)?;
    file.verify()?;
    if kind == Kind::Text {
        TextIndex::new(file).verify()?;
    }
    Ok(())
}
