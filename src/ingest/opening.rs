//! Opens an index for reading, after bringing it up to date if it is not.
//!
//! It may be behind after an upgrade of the program, or out of step with the scholar's files beside it
//! after a move, a crash or a restored backup. One commit mends all of these.

use std::io::ErrorKind;
use std::path::Path;

use tempfile::TempDir;

use super::writer::IndexWriter;
use crate::progress::Progress;
use crate::rank::LOOKUP_MAKER;
use crate::store::OwnFile;
use crate::store::{Snapshot, Store};
use crate::{Error, Result, disk};

/// The last commit in a folder. If an earlier release wrote it and it cannot be changed, a copy is
/// upgraded in its place, and the folder of that must be kept for as long as the store.
pub(crate) fn open_store(
    folder: &Path,
    progress: &dyn Progress,
) -> Result<(Store, Option<TempDir>)> {
    let snapshot = Snapshot::open(folder)?;
    if is_up_to_date(&snapshot)
        && let Ok(store) = Store::of_snapshot(&snapshot)
    {
        return Ok((store, None));
    }
    drop(snapshot);
    if catch_up(folder, progress)? {
        return Ok((Store::open(folder)?, None));
    }
    progress.warn(&format!(
        "an earlier release wrote {}, which cannot be changed now, so a temporary copy of it is \
         upgraded; that is slow, and ends once a command can write there",
        folder.display()
    ));
    let scratch = tempfile::tempdir().map_err(Error::io(&std::env::temp_dir()))?;
    let copy = scratch.path().join("index");
    std::fs::create_dir(&copy).map_err(Error::io(&copy))?;
    Snapshot::copy(folder, &copy)?;
    commit(&copy, progress)?;
    Ok((Store::open(&copy)?.standing_for(folder)?, Some(scratch)))
}

/// Brings an index up to date, as far as it may be written. Returns whether it can be read now.
pub(crate) fn catch_up(folder: &Path, progress: &dyn Progress) -> Result<bool> {
    let snapshot = Snapshot::open(folder)?;
    // The lookups of every earlier release have another stamp, if it made any.
    let is_readable = snapshot.lacking_lookups(&LOOKUP_MAKER).is_empty();
    if snapshot.parts().is_empty() || is_up_to_date(&snapshot) {
        return Ok(true);
    }
    drop(snapshot);
    match commit(folder, progress) {
        Ok(()) => return Ok(true),
        Err(Error::Locked { .. }) => {}
        Err(Error::Io { source, .. })
            if matches!(
                source.kind(),
                ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem
            ) => {}
        Err(error @ (Error::Io { .. } | Error::Input { .. })) => {
            progress.warn(&format!("the index cannot be brought up to date: {error}"));
        }
        Err(error) => return Err(error),
    }
    Ok(is_readable)
}

fn is_up_to_date(snapshot: &Snapshot) -> bool {
    !snapshot.parts().is_empty()
        && snapshot.lacking_lookups(&LOOKUP_MAKER).is_empty()
        && is_in_step(snapshot)
}

fn commit(folder: &Path, progress: &dyn Progress) -> Result<()> {
    IndexWriter::open_with(folder, progress)?.commit_with(progress)
}

/// A file that cannot be read is for `verify` to tell of, and stops no reader.
fn is_in_step(snapshot: &Snapshot) -> bool {
    let folder = snapshot.folder();
    let in_file = disk::read_if_there(&OwnFile::Corrections.beside(folder));
    let copies = in_file.ok().zip(snapshot.spare_corrections().ok());
    copies.is_none_or(|(in_file, in_index)| in_file == in_index)
        && [OwnFile::Corrections, OwnFile::Works].iter().all(|it| !it.inside(folder).exists())
}
