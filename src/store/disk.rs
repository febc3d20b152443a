//! Every change to an index's folder. Each is one step, at which tests inject failures.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use crate::{Error, Result};

/// Between the tries of a rename. Most programs hold a file for a moment only.
const PAUSES_IN_MILLISECONDS: [u64; 8] = [5, 20, 75, 200, 400, 800, 1500, 2000];

#[cfg(test)]
pub(super) type Hook = Box<dyn FnMut() -> io::Result<()>>;

#[cfg(test)]
thread_local! {
    /// Runs before each step that this thread takes.
    pub(super) static BEFORE_STEP: std::cell::RefCell<Option<Hook>> = const { std::cell::RefCell::new(None) };
}

fn step<T>(path: &Path, action: impl FnOnce() -> io::Result<T>) -> Result<T> {
    #[cfg(test)]
    BEFORE_STEP
        .with_borrow_mut(|hook| hook.as_mut().map_or(Ok(()), |hook| hook()))
        .map_err(Error::io(path))?;
    action().map_err(Error::io(path))
}

/// Writes a file that must not exist yet, and syncs it.
pub(super) fn create(path: &Path, pieces: &[&[u8]]) -> Result<()> {
    let mut file = BufWriter::new(step(path, || File::create_new(path))?);
    let (first, second) = pieces.split_at(pieces.len() / 2);
    for half in [first, second] {
        step(path, || {
            half.iter().try_for_each(|piece| file.write_all(piece)).and_then(|()| file.flush())
        })?;
    }
    step(path, || file.get_ref().sync_all())
}

pub(super) fn rename(from: &Path, to: &Path) -> Result<()> {
    step(to, || {
        for pause in PAUSES_IN_MILLISECONDS {
            match fs::rename(from, to) {
                Err(error) if is_held_open(&error) => thread::sleep(Duration::from_millis(pause)),
                outcome => return outcome,
            }
        }
        fs::rename(from, to)
    })
}

/// Windows may refuse to replace a file that a reader, a virus scanner or a backup has open.
fn is_held_open(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))
}

/// Makes the folder's list of names durable. Only Unix can, or needs to.
pub(super) fn sync_folder(path: &Path) -> Result<()> {
    step(path, || if cfg!(unix) { File::open(path)?.sync_all() } else { Ok(()) })
}

pub(super) fn remove(path: &Path) -> Result<()> {
    step(path, || fs::remove_file(path))
}

/// Puts new contents in place of a file's, all at once.
pub(super) fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    let draft = path.with_extension("vestigia-draft");
    if draft.exists() {
        remove(&draft)?;
    }
    create(&draft, &[contents])?;
    rename(&draft, path)
}

/// As [`replace`], for a file of the user's that need not lie in an index. It keeps the file's
/// permissions, and is on the disk when this returns.
pub(crate) fn replace_durably(path: &Path, contents: &[u8]) -> Result<()> {
    let permissions = fs::metadata(path).ok().map(|file| file.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(Error::input(path, None, "the file is read-only"));
    }
    replace(path, contents)?;
    if let Some(permissions) = permissions {
        fs::set_permissions(path, permissions).map_err(Error::io(path))?;
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    sync_folder(folder.unwrap_or(Path::new(".")))
}

/// Copies a damaged file to a name that nothing clears, and returns that.
pub(super) fn keep_copy(path: &Path) -> Result<PathBuf> {
    let mut copy = path.with_extension("damaged");
    let mut number = 1;
    while copy.exists() {
        number += 1;
        copy = path.with_extension(format!("{number}.damaged"));
    }
    create(&copy, &[&fs::read(path).map_err(Error::io(path))?])?;
    Ok(copy)
}
