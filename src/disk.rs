//! Every change to a file that matters. Each is one step, at which tests inject failures.
//!
//! A file that exists is never written to. Its new contents go to a [`Draft`] beside it, which is
//! synced and then renamed into place, so a crash or a full disk leaves the old file or the new.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use tempfile::TempPath;

use crate::{Error, Result};

/// Between the tries of a rename. Most programs hold a file for a moment only.
const PAUSES_IN_MILLISECONDS: [u64; 8] = [5, 20, 75, 200, 400, 800, 1500, 2000];

#[cfg(test)]
type Hook = Box<dyn FnMut() -> io::Result<()>>;

#[cfg(test)]
thread_local! {
    static BEFORE_STEP: std::cell::RefCell<Option<Hook>> = const { std::cell::RefCell::new(None) };
}

/// Runs `action`, and `hook` before each step that it takes on this thread.
#[cfg(test)]
pub(crate) fn with_hook<T>(
    hook: impl FnMut() -> io::Result<()> + 'static,
    action: impl FnOnce() -> T,
) -> T {
    BEFORE_STEP.set(Some(Box::new(hook)));
    let outcome = action();
    BEFORE_STEP.set(None);
    outcome
}

fn step<T>(path: &Path, action: impl FnOnce() -> io::Result<T>) -> Result<T> {
    #[cfg(test)]
    BEFORE_STEP
        .with_borrow_mut(|hook| hook.as_mut().map_or(Ok(()), |hook| hook()))
        .map_err(Error::io(path))?;
    action().map_err(Error::io(path))
}

/// The folder that a path names its file in.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file's bytes, or none at all if there is no such file.
pub(crate) fn read_if_there(path: &Path) -> Result<Vec<u8>> {
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        read => read.map_err(Error::io(path)),
    }
}

/// Writes a file that must not exist yet, and syncs it.
pub(crate) fn create(path: &Path, pieces: &[&[u8]]) -> Result<()> {
    let mut file = BufWriter::new(step(path, || File::create_new(path))?);
    let (first, second) = pieces.split_at(pieces.len() / 2);
    for half in [first, second] {
        step(path, || {
            half.iter().try_for_each(|piece| file.write_all(piece)).and_then(|()| file.flush())
        })?;
    }
    step(path, || sync(file.get_ref()))
}

/// Puts what was written on the disk, as far as its file system can.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    first_supported(&[
        &|| file.sync_all(),
        #[cfg(unix)]
        &|| Ok(rustix::fs::fsync(file)?),
    ])
}

/// On macOS the standard library asks for a full sync, which network shares refuse. Some refuse to
/// sync a folder in any way.
fn first_supported(ways: &[&dyn Fn() -> io::Result<()>]) -> io::Result<()> {
    ways.iter()
        .map(|way| way())
        .find(|outcome| !outcome.as_ref().is_err_and(is_unsupported))
        .unwrap_or(Ok(()))
}

fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    if let Some(code) = rustix::io::Errno::from_io_error(error) {
        use rustix::io::Errno;
        return [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY, Errno::INVAL].contains(&code);
    }
    error.kind() == ErrorKind::Unsupported
}

pub(crate) fn rename(from: &Path, to: &Path) -> Result<()> {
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
pub(crate) fn sync_folder(path: &Path) -> Result<()> {
    step(path, || if cfg!(unix) { sync(&File::open(path)?) } else { Ok(()) })
}

pub(crate) fn remove(path: &Path) -> Result<()> {
    step(path, || fs::remove_file(path))
}

/// Puts new contents in place of a file's, all at once.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    Draft::holding(path, contents)?.publish()
}

/// Copies a file to its name with `.` and `ending` after it, numbered if that name is taken.
pub(crate) fn keep_copy(path: &Path, ending: &str) -> Result<PathBuf> {
    let mut copy = with_ending(path, ending);
    let mut number = 1;
    while copy.exists() {
        number += 1;
        copy = with_ending(path, &format!("{number}.{ending}"));
    }
    create(&copy, &[&fs::read(path).map_err(Error::io(path))?])?;
    Ok(copy)
}

/// The path with `.` and `ending` after its whole name.
pub(crate) fn with_ending(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{ending}"));
    name.into()
}

/// The future contents of a file. Unless it is published, the file stays as it was.
pub(crate) struct Draft {
    file: BufWriter<File>,
    /// None for a device or a pipe, which has no contents to lose and is written to directly.
    temporary: Option<TempPath>,
    path: PathBuf,
}

impl Draft {
    /// A link stays a link, and its file is replaced. The file keeps its permissions.
    pub fn new(path: &Path) -> Result<Draft> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            let file = BufWriter::new(File::create(path).map_err(Error::io(path))?);
            return Ok(Draft { file, temporary: None, path: path.to_owned() });
        }
        let permissions = old.map(|old| old.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(Error::input(path, None, "the file is read-only"));
        }
        let real = if path.is_symlink() { path.canonicalize() } else { Ok(path.to_owned()) };
        let real = real.map_err(Error::io(path))?;
        let (file, temporary) = step(path, || {
            // A hidden name, so that what a crash leaves is never indexed.
            let draft = tempfile::Builder::new()
                .prefix(".vestigia-draft")
                .make_in(folder_of(&real), |path| File::create_new(path))?;
            permissions.map(|it| draft.as_file().set_permissions(it)).transpose()?;
            Ok(draft.into_parts())
        })?;
        Ok(Draft { file: BufWriter::new(file), temporary: Some(temporary), path: real })
    }

    /// A draft whose contents have their room on the disk already.
    pub fn holding(path: &Path, contents: &[u8]) -> Result<Draft> {
        let mut draft = Draft::new(path)?;
        step(path, || draft.write_all(contents).and_then(|()| draft.flush()))?;
        Ok(draft)
    }

    /// Puts it in the file's place. It is on the disk when this returns.
    pub fn publish(self) -> Result<()> {
        let Draft { mut file, temporary, path } = self;
        step(&path, || file.flush())?;
        let Some(temporary) = temporary else { return Ok(()) };
        step(&path, || sync(file.get_ref()))?;
        drop(file);
        rename(&temporary, &path)?;
        sync_folder(folder_of(&path))
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Draft {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    #[cfg(unix)]
    fn an_unsupported_sync_gives_way_and_a_failed_one_is_reported() {
        use rustix::io::Errno;
        let unsupported = || Err(Errno::NOTSUP.into());
        assert!(super::first_supported(&[&unsupported, &unsupported]).is_ok());
        let failed = super::first_supported(&[&unsupported, &|| Err(Errno::IO.into())]);
        assert_eq!(failed.unwrap_err().raw_os_error(), Some(Errno::IO.raw_os_error()));
    }
}
