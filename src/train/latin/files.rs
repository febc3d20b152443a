//! Finds and reads the files of the training data.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// The files of a folder whose names hold `part`, in order; there must be some.
pub(super) fn files_named(folder: &Path, part: &str) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    if folder.is_dir() {
        for entry in std::fs::read_dir(folder).map_err(Error::io(folder))? {
            let path = entry.map_err(Error::io(folder))?.path();
            if file_name(&path).contains(part) {
                paths.push(path);
            }
        }
    }
    if paths.is_empty() {
        let cause = format!("no {part} files are here; download them with `vestigia fetch`");
        return Err(Error::input(folder, None, cause));
    }
    paths.sort();
    Ok(paths)
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A training file's text, unpacked if need be.
pub(super) fn read_file(path: &Path) -> Result<String> {
    let mut bytes = std::fs::read(path).map_err(Error::io(path))?;
    if path.extension().is_some_and(|extension| extension == "gz") {
        let packed = std::mem::take(&mut bytes);
        flate2::read::MultiGzDecoder::new(&*packed)
            .read_to_end(&mut bytes)
            .map_err(Error::io(path))?;
    }
    // Whitaker's glosses hold a few Latin-1 bytes.
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}
