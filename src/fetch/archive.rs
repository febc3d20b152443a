//! The catalogue's files out of a repository's `.tar.gz`.
//!
//! Nothing is unpacked to the disk under a name that the archive gives. An entry's path is only
//! looked up among those that are wanted, and whatever else the archive holds is passed over.

use std::collections::HashMap;
use std::io::{self, Read};

use flate2::read::GzDecoder;

use super::catalogue::{DataFile, MAX_FILE_BYTES};

/// Counts the entries that are passed over too.
pub(super) const MAX_UNPACKED_BYTES: u64 = 1 << 30;

/// Why an archive was not read to its end.
pub(super) enum UnpackError {
    Unreadable(io::Error),
    /// The caller could not take a file.
    Stopped(crate::Error),
}

/// Calls `take` with each of `files` once the archive has given all of its published parts.
pub(super) fn unpack<'a>(
    gzipped: impl Read,
    max_unpacked_bytes: u64,
    files: &[&'a DataFile],
    mut take: impl FnMut(&'a DataFile, Vec<Vec<u8>>) -> crate::Result<()>,
) -> Result<(), UnpackError> {
    let mut wanted: HashMap<&str, &DataFile> = HashMap::new();
    for &file in files {
        wanted.extend(file.published.iter().map(|path| (path.as_str(), file)));
    }
    let mut parts_found: HashMap<&str, Vec<u8>> = HashMap::new();
    let mut archive = tar::Archive::new(Bounded {
        reader: GzDecoder::new(gzipped),
        bytes_left: max_unpacked_bytes,
    });
    for entry in archive.entries().map_err(UnpackError::Unreadable)? {
        let mut entry = entry.map_err(UnpackError::Unreadable)?;
        let Some(path) = path_in_repository(&entry) else { continue };
        let Some((path, file)) = wanted.remove_entry(path.as_str()) else { continue };
        parts_found.insert(path, read_whole(&mut entry).map_err(UnpackError::Unreadable)?);
        let paths = file.published.iter().map(String::as_str);
        if paths.clone().all(|path| parts_found.contains_key(path)) {
            let parts = paths.filter_map(|path| parts_found.remove(path)).collect();
            take(file, parts).map_err(UnpackError::Stopped)?;
        }
        if wanted.is_empty() {
            break;
        }
    }
    Ok(())
}

/// The path below the archive's one top folder. None unless the entry could be a file of ours.
fn path_in_repository(entry: &tar::Entry<impl Read>) -> Option<String> {
    if !entry.header().entry_type().is_file() || !(1..=MAX_FILE_BYTES).contains(&entry.size()) {
        return None;
    }
    let path = entry.path_bytes();
    let (_, below_top) = str::from_utf8(&path).ok()?.split_once('/')?;
    Some(below_top.to_owned())
}

fn read_whole(entry: &mut tar::Entry<impl Read>) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; entry.size() as usize];
    entry.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// Unlike `Read::take`, it fails at its bound, which would otherwise pass for the archive's end.
struct Bounded<R> {
    reader: R,
    bytes_left: u64,
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        let bytes_left = self.bytes_left.checked_sub(length as u64);
        self.bytes_left =
            bytes_left.ok_or_else(|| io::Error::other("it unpacks to more than is allowed"))?;
        Ok(length)
    }
}
