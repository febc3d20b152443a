//! Shows `tantivy` the sections of a text file as a read-only directory.

use std::io;
use std::ops::{Deref, Range};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tantivy::directory::error::{DeleteError, OpenReadError, OpenWriteError};
use tantivy::directory::{FileHandle, OwnedBytes, WatchCallback, WatchHandle, WritePtr};
use tantivy::{Directory, HasLen};

use crate::store::mapped::Mapped;

#[derive(Debug, Clone)]
pub(super) struct Packed {
    file: Arc<Mapped>,
    names: Vec<PathBuf>,
}

impl Packed {
    pub fn new(file: Arc<Mapped>) -> crate::Result<Packed> {
        Ok(Packed { names: file.decode(0)?, file })
    }
}

#[derive(Debug)]
struct Section {
    file: Arc<Mapped>,
    number: usize,
}

/// Keeps the map alive for as long as `tantivy` holds bytes of it.
struct Whole(Arc<Mapped>);

impl Deref for Whole {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.0.raw()
    }
}

// SAFETY: the bytes are those of the map, which stays where it is when the `Arc` moves.
unsafe impl stable_deref_trait::StableDeref for Whole {}

impl HasLen for Section {
    fn len(&self) -> usize {
        self.file.column::<u8>(self.number).len()
    }
}

impl FileHandle for Section {
    fn read_bytes(&self, range: Range<usize>) -> io::Result<OwnedBytes> {
        let bytes = self.file.column::<u8>(self.number).locate(range);
        let bytes = bytes.map_err(|_| io::Error::other("a checksum is wrong"))?;
        Ok(OwnedBytes::new(Whole(Arc::clone(&self.file))).slice(bytes))
    }
}

fn read_only() -> io::Error {
    io::ErrorKind::ReadOnlyFilesystem.into()
}

impl Directory for Packed {
    fn get_file_handle(&self, path: &Path) -> Result<Arc<dyn FileHandle>, OpenReadError> {
        match self.names.iter().position(|name| name == path) {
            Some(at) => Ok(Arc::new(Section { file: Arc::clone(&self.file), number: at + 1 })),
            None => Err(OpenReadError::FileDoesNotExist(path.to_owned())),
        }
    }

    fn exists(&self, path: &Path) -> Result<bool, OpenReadError> {
        Ok(self.names.iter().any(|name| name == path))
    }

    fn atomic_read(&self, path: &Path) -> Result<Vec<u8>, OpenReadError> {
        let bytes = self.open_read(path)?.read_bytes();
        bytes
            .map(|bytes| bytes.to_vec())
            .map_err(|error| OpenReadError::wrap_io_error(error, path.to_owned()))
    }

    fn delete(&self, path: &Path) -> Result<(), DeleteError> {
        Err(DeleteError::IoError { io_error: Arc::new(read_only()), filepath: path.to_owned() })
    }

    fn open_write(&self, path: &Path) -> Result<WritePtr, OpenWriteError> {
        Err(OpenWriteError::wrap_io_error(read_only(), path.to_owned()))
    }

    fn atomic_write(&self, _path: &Path, _data: &[u8]) -> io::Result<()> {
        Err(read_only())
    }

    fn sync_directory(&self) -> io::Result<()> {
        Ok(())
    }

    fn watch(&self, _callback: WatchCallback) -> tantivy::Result<WatchHandle> {
        Ok(WatchHandle::empty())
    }
}
