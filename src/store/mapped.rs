//! Reads a file of the index in place.
//!
//! Each block has its own checksum, tested the first time that the block is read. So a query never
//! acts on altered bytes, and pays only for the blocks that it touches.

use std::fs::File;

use std::marker::PhantomData;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use bytemuck::Pod;
use memmap2::{Mmap, MmapMut};

use super::container::{BLOCK, Kind, Layout, SEAL_AT, SUM_OF_SUMS_AT, VERSION_AT, u32_at};
use super::{codec, flipped_bits};
use crate::{Error, Result};

/// A mapped file whose header and length have been checked.
#[derive(Debug)]
pub(super) struct Mapped {
    path: PathBuf,
    map: Mmap,
    /// The bytes that blocks cover; their checksums follow.
    body: Range<usize>,
    sections: Vec<Range<usize>>,
    /// Whether each block has passed its checksum.
    sound: Box<[AtomicBool]>,
}

impl Mapped {
    pub fn open(path: PathBuf, kind: Kind) -> Result<Mapped> {
        let file = File::open(&path).map_err(Error::io(&path))?;
        // SAFETY: an index's files are never changed once written; a commit writes new ones.
        let map = unsafe { Mmap::map(&file) }.map_err(Error::io(&path))?;
        Mapped::new(path, map, kind)
    }

    /// Opens a copy in memory, in which single flipped bits are set right.
    pub fn open_mended(path: PathBuf, kind: Kind) -> Result<Mapped> {
        let bytes = std::fs::read(&path).map_err(Error::io(&path))?;
        let mut copy = MmapMut::map_anon(bytes.len()).map_err(Error::io(&path))?;
        copy.copy_from_slice(&bytes);
        flipped_bits::mend(&mut copy, kind);
        let map = copy.make_read_only().map_err(Error::io(&path))?;
        Mapped::new(path, map, kind)
    }

    fn new(path: PathBuf, map: Mmap, kind: Kind) -> Result<Mapped> {
        let Layout { body, sections } = Layout::read(&path, &map, kind)?;
        let sound = body.clone().step_by(BLOCK).map(|_| AtomicBool::new(false)).collect();
        Ok(Mapped { path, map, body, sections, sound })
    }

    pub fn seal(&self) -> u32 {
        u32_at(&self.map, SEAL_AT)
    }

    /// The format in which it was written.
    pub fn version(&self) -> u32 {
        u32_at(&self.map, VERSION_AT)
    }

    pub fn size(&self) -> u64 {
        self.map.len() as u64
    }

    pub fn sections(&self) -> usize {
        self.sections.len()
    }

    #[cold]
    pub fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::damaged(&self.path, cause.to_string())
    }

    /// Tests every checksum.
    pub fn verify(&self) -> Result<()> {
        if crc32fast::hash(&self.map[self.body.end..]) != u32_at(&self.map, SUM_OF_SUMS_AT) {
            return Err(self.damaged("its table of checksums is altered"));
        }
        self.bytes(self.body.clone()).map(drop)
    }

    /// `range` lies inside the body.
    #[inline]
    fn bytes(&self, range: Range<usize>) -> Result<&[u8]> {
        let mut block = (range.start - self.body.start) / BLOCK;
        let end = range.end - self.body.start;
        while block * BLOCK < end {
            if !self.sound[block].load(Ordering::Relaxed) {
                self.test_block(block)?;
            }
            block += 1;
        }
        Ok(&self.map[range])
    }

    #[cold]
    fn test_block(&self, block: usize) -> Result<()> {
        let start = self.body.start + block * BLOCK;
        let sum = crc32fast::hash(&self.map[start..self.body.end.min(start + BLOCK)]);
        if sum != u32_at(&self.map, self.body.end + block * 4) {
            return Err(self.damaged(format!("the checksum of the block at byte {start} is wrong")));
        }
        self.sound[block].store(true, Ordering::Relaxed);
        Ok(())
    }

    /// A section as an array. One that the file lacks is empty, so reading from it is an error.
    #[inline]
    pub fn column<T: Pod>(&self, section: usize) -> Column<'_, T> {
        let bytes = self.sections.get(section).cloned().unwrap_or(self.body.start..self.body.start);
        Column {
            file: self,
            start: bytes.start,
            len: bytes.len() / size_of::<T>(),
            item: PhantomData,
        }
    }

    /// A section that holds one value of metadata.
    pub fn decode<T: serde::de::DeserializeOwned>(&self, section: usize) -> Result<T> {
        codec::decode(self.column(section).all()?).map_err(|cause| self.damaged(cause))
    }

    /// A section that holds JSON. One that the file lacks gives the default.
    pub fn json<T: serde::de::DeserializeOwned + Default>(&self, section: usize) -> Result<T> {
        if section >= self.sections() {
            return Ok(T::default());
        }
        serde_json::from_slice(self.column(section).all()?).map_err(|cause| self.damaged(cause))
    }

    /// The whole file, unchecked: only for ranges that [`Column::locate`] has returned.
    pub fn raw(&self) -> &[u8] {
        &self.map
    }
}

/// An array in a mapped file, read through its bounds and checksums.
#[derive(Clone, Copy)]
pub(crate) struct Column<'a, T> {
    file: &'a Mapped,
    start: usize,
    len: usize,
    item: PhantomData<&'a T>,
}

impl<'a, T: Pod> Column<'a, T> {
    pub fn len(&self) -> usize {
        self.len
    }

    /// Where in the file a range of items lies, once it has passed its checksums.
    #[inline]
    pub(super) fn locate(&self, range: Range<usize>) -> Result<Range<usize>> {
        if range.start > range.end || range.end > self.len {
            return Err(self.file.damaged("it lacks an entry that the index refers to"));
        }
        let bytes =
            self.start + range.start * size_of::<T>()..self.start + range.end * size_of::<T>();
        self.file.bytes(bytes.clone()).map(|_| bytes)
    }

    #[inline]
    pub fn slice(&self, range: Range<usize>) -> Result<&'a [T]> {
        // Cannot fail: maps start on a page, and sections on a cache line.
        Ok(bytemuck::cast_slice(&self.file.map[self.locate(range)?]))
    }

    #[inline]
    pub fn get(&self, at: usize) -> Result<&'a T> {
        Ok(&self.slice(at..at + 1)?[0])
    }

    pub fn all(&self) -> Result<&'a [T]> {
        self.slice(0..self.len)
    }

    /// Starts to bring an item into the cache, without reading it.
    #[inline]
    pub fn prefetch(&self, at: usize) {
        if let Some(byte) = self.file.map.get(self.start + at * size_of::<T>()) {
            crate::features::kernel::prefetch(byte);
        }
    }

    /// The same for the first few cache lines of some items.
    #[inline]
    pub fn prefetch_some(&self, items: Range<usize>) {
        items.step_by(64 / size_of::<T>()).take(4).for_each(|at| self.prefetch(at));
    }

    pub(super) fn damaged(&self, cause: &str) -> Error {
        self.file.damaged(cause)
    }
}
