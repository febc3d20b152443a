//! The envelope of every index file: magic number, version, sections and checksums.
//!
//! Each 4 KiB block has its own checksum, tested the first time that the block is read. So a
//! query never acts on altered bytes, and pays only for the blocks that it touches.

use std::fs::File;
use std::io::Read;
use std::marker::PhantomData;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use bytemuck::Pod;
use memmap2::Mmap;

use super::{codec, disk};
use crate::{Error, Result};

const MAGIC: &[u8; 8] = b"VESTIGIA";
/// The format that this release writes.
pub(super) const VERSION: u32 = 1;
const BLOCK: usize = 4096;
/// Sections start on a cache line.
const ALIGN: usize = 64;
/// Magic, kind, version, the number of sections, the header's checksum, and that of the block
/// checksums. The table of sections follows.
const HEADER: usize = 28;

/// What a file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Manifest,
    Passages,
    Text,
    Vectors,
    Graph,
    Postings,
}

impl Kind {
    pub const ALL: [Kind; 6] =
        [Kind::Manifest, Kind::Passages, Kind::Text, Kind::Vectors, Kind::Graph, Kind::Postings];

    pub fn extension(self) -> &'static str {
        match self {
            Kind::Manifest => "manifest",
            Kind::Passages => "passages",
            Kind::Text => "text",
            Kind::Vectors => "vectors",
            Kind::Graph => "graph",
            Kind::Postings => "postings",
        }
    }

    fn tag(self) -> &'static [u8] {
        &self.extension().as_bytes()[..4]
    }
}

/// Writes and syncs a new file. Returns its seal: the header's checksum, which depends on all of it.
pub(super) fn write(path: &Path, kind: Kind, sections: &[&[u8]]) -> Result<u32> {
    let padding = |len: usize| &[0u8; ALIGN][..len.next_multiple_of(ALIGN) - len];
    let body: Vec<&[u8]> =
        sections.iter().flat_map(|section| [*section, padding(section.len())]).collect();
    let mut sums = Vec::new();
    let (mut hasher, mut room) = (crc32fast::Hasher::new(), BLOCK);
    for mut piece in body.iter().copied() {
        while piece.len() >= room {
            hasher.update(&piece[..room]);
            sums.extend(std::mem::take(&mut hasher).finalize().to_le_bytes());
            (piece, room) = (&piece[room..], BLOCK);
        }
        hasher.update(piece);
        room -= piece.len();
    }
    if room < BLOCK {
        sums.extend(hasher.finalize().to_le_bytes());
    }
    let mut header = [&MAGIC[..], kind.tag()].concat();
    header.extend(
        [VERSION, sections.len() as u32, 0, crc32fast::hash(&sums)].map(u32::to_le_bytes).concat(),
    );
    header.extend(sections.iter().flat_map(|section| (section.len() as u64).to_le_bytes()));
    header.extend(padding(header.len()));
    let seal = seal_of(&header);
    header[20..24].copy_from_slice(&seal.to_le_bytes());
    disk::create(path, &[&[&header[..]], &body[..], &[&sums[..]]].concat())?;
    Ok(seal)
}

fn seal_of(header: &[u8]) -> u32 {
    crc32fast::hash(&[&header[..20], &header[24..]].concat())
}

/// Whether a file begins as ours do, even if it was cut short while being written.
pub(super) fn is_ours(path: &Path) -> bool {
    let mut start = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(MAGIC.len() as u64).read_to_end(&mut start));
    read.is_ok() && MAGIC.starts_with(&start)
}

/// A mapped file whose header and length have been checked.
#[derive(Debug)]
pub(super) struct Mapped {
    path: PathBuf,
    map: Mmap,
    /// The bytes that blocks cover; their checksums follow.
    body: Range<usize>,
    sections: Vec<Range<usize>>,
    sound: Box<[AtomicBool]>,
}

fn u32_at(bytes: &[u8], at: usize) -> u32 {
    bytemuck::pod_read_unaligned(&bytes[at..at + 4])
}

impl Mapped {
    pub fn open(path: PathBuf, kind: Kind) -> Result<Mapped> {
        let file = File::open(&path).map_err(Error::io(&path))?;
        // SAFETY: an index's files are never changed once written; a commit writes new ones.
        let map = unsafe { Mmap::map(&file) }.map_err(Error::io(&path))?;
        let damaged = |cause: &str| Error::damaged(&path, cause);
        if map.len() < HEADER || !map.starts_with(MAGIC) || &map[8..12] != kind.tag() {
            return Err(damaged(&format!(
                "it does not begin as a Vestigia {} file",
                kind.extension()
            )));
        }
        let version = u32_at(&map, 12);
        if version > VERSION {
            return Err(Error::Index(format!(
                "{} has format version {version}, newer than the {VERSION} that this release reads; \
                 upgrade Vestigia, or index your texts into another folder with --index DIR",
                path.display()
            )));
        }
        let table_end = HEADER + (u32_at(&map, 16) as usize).min(map.len()) * 8;
        let header = map
            .get(..table_end.next_multiple_of(ALIGN))
            .ok_or_else(|| damaged("its header is cut short"))?;
        if seal_of(header) != u32_at(header, 20) {
            return Err(damaged("the checksum of its header is wrong"));
        }
        let (mut sections, mut end) = (Vec::new(), header.len());
        for len in header[HEADER..table_end].chunks(8).map(bytemuck::pod_read_unaligned::<u64>) {
            // No section of a real file comes near this; the bound keeps the sums from overflowing.
            let len = len.min(1 << 40) as usize;
            sections.push(end..end + len);
            end = end.saturating_add(len.next_multiple_of(ALIGN)).min(1 << 50);
        }
        let body = header.len()..end;
        let blocks = body.len().div_ceil(BLOCK);
        if map.len() != end + blocks * 4 {
            return Err(damaged(&format!(
                "it should have {} bytes and has {}",
                end + blocks * 4,
                map.len()
            )));
        }
        let sound = (0..blocks).map(|_| AtomicBool::new(false)).collect();
        Ok(Mapped { path, map, body, sections, sound })
    }

    pub fn seal(&self) -> u32 {
        u32_at(&self.map, 20)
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
        if crc32fast::hash(&self.map[self.body.end..]) != u32_at(&self.map, 24) {
            return Err(self.damaged("its table of checksums is altered"));
        }
        self.bytes(self.body.clone()).map(drop)
    }

    /// `range` lies inside the body.
    #[inline]
    fn bytes(&self, range: Range<usize>) -> Result<&[u8]> {
        let (mut block, end) =
            ((range.start - self.body.start) / BLOCK, range.end - self.body.start);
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

    pub(super) fn damaged(&self, cause: &str) -> Error {
        self.file.damaged(cause)
    }
}
