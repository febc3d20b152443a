//! The envelope of every index file: magic number, version, sections and checksums.
//!
//! | bytes | content, with numbers little-endian |
//! |---|---|
//! | 0–7 | `VESTIGIA` |
//! | 8–11 | the first four letters of the extension |
//! | 12–15 | the format version |
//! | 16–19 | the number of sections |
//! | 20–23 | CRC-32 of the rest of the header; the manifest records it |
//! | 24–27 | CRC-32 of the block checksums |
//! | 28– | each section's length in 8 bytes, padded to 64 |
//! | body | the sections, each padded to 64 bytes; in a segment since format 2, to 4 KiB |
//! | end | a CRC-32 for each 4 KiB block of the body |
//!
//! The manifest's first section and the list of `tantivy`'s files are `bincode`. Its second section
//! and a segment's table of contents are JSON. All else is arrays, used in place.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use crate::{Error, Result, disk};

const MAGIC: &[u8; 8] = b"VESTIGIA";
/// The format that this release writes. It reads every earlier one.
pub(crate) const VERSION: u32 = 3;
/// No release will count this far, so a higher version is damage.
const IMPLAUSIBLE_VERSION: u32 = 64;
/// So many bytes of the body share a checksum.
pub(super) const BLOCK: usize = 4096;
const CACHE_LINE: usize = 64;

// Where the header's fields begin.
const KIND_AT: usize = 8;
pub(super) const VERSION_AT: usize = 12;
const SECTION_COUNT_AT: usize = 16;
/// The seal is the header's own checksum. It depends on the whole file, through the next field.
pub(super) const SEAL_AT: usize = 20;
pub(super) const SUM_OF_SUMS_AT: usize = 24;
const LENGTHS_AT: usize = 28;

/// What a file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Manifest,
    /// A second copy of the manifest and of the corrections.
    Spare,
    Passages,
    Text,
    Vectors,
    Graph,
    Postings,
    Lemmas,
    Shapes,
}

impl Kind {
    pub const ALL: [Kind; 9] = [
        Kind::Manifest,
        Kind::Spare,
        Kind::Passages,
        Kind::Text,
        Kind::Vectors,
        Kind::Graph,
        Kind::Postings,
        Kind::Lemmas,
        Kind::Shapes,
    ];

    pub fn extension(self) -> &'static str {
        match self {
            Kind::Manifest => "manifest",
            Kind::Spare => "spare",
            Kind::Passages => "passages",
            Kind::Text => "text",
            Kind::Vectors => "vectors",
            Kind::Graph => "graph",
            Kind::Postings => "postings",
            Kind::Lemmas => "lemmas",
            Kind::Shapes => "shapes",
        }
    }

    fn tag(self) -> &'static [u8] {
        &self.extension().as_bytes()[..4]
    }

    /// What each section is padded to. No two columns of passages share a block, so that damage
    /// to one leaves the others readable.
    fn alignment(self, version: u32) -> usize {
        if self == Kind::Passages && version >= 2 { BLOCK } else { CACHE_LINE }
    }
}

pub(super) fn u32_at(bytes: &[u8], at: usize) -> u32 {
    bytemuck::pod_read_unaligned(&bytes[at..at + 4])
}

fn padding(len: usize, alignment: usize) -> &'static [u8] {
    &[0; BLOCK][..len.next_multiple_of(alignment) - len]
}

/// The checksum of each block of the pieces laid end to end.
fn block_checksums(pieces: &[&[u8]]) -> Vec<u8> {
    let mut sums = Vec::new();
    let mut hasher = crc32fast::Hasher::new();
    let mut room = BLOCK;
    for mut piece in pieces.iter().copied() {
        while piece.len() >= room {
            hasher.update(&piece[..room]);
            sums.extend(std::mem::take(&mut hasher).finalize().to_le_bytes());
            piece = &piece[room..];
            room = BLOCK;
        }
        hasher.update(piece);
        room -= piece.len();
    }
    if room < BLOCK {
        sums.extend(hasher.finalize().to_le_bytes());
    }
    sums
}

/// Writes and syncs a new file. Returns its seal.
pub(super) fn write(path: &Path, kind: Kind, sections: &[&[u8]]) -> Result<u32> {
    let mut body: Vec<&[u8]> = Vec::new();
    for section in sections {
        body.extend([*section, padding(section.len(), kind.alignment(VERSION))]);
    }
    let sums = block_checksums(&body);
    let mut header = [&MAGIC[..], kind.tag()].concat();
    for field in [VERSION, sections.len() as u32, 0, crc32fast::hash(&sums)] {
        header.extend(field.to_le_bytes());
    }
    header.extend(sections.iter().flat_map(|section| (section.len() as u64).to_le_bytes()));
    header.extend(padding(header.len(), CACHE_LINE));
    let seal = seal_of(&header);
    header[SEAL_AT..SUM_OF_SUMS_AT].copy_from_slice(&seal.to_le_bytes());
    disk::create(path, &[&[&header[..]], &body[..], &[&sums[..]]].concat())?;
    Ok(seal)
}

fn seal_of(header: &[u8]) -> u32 {
    crc32fast::hash(&[&header[..SEAL_AT], &header[SUM_OF_SUMS_AT..]].concat())
}

/// Whether a file begins as ours do, even if it was cut short while being written.
pub(super) fn is_ours(path: &Path) -> bool {
    let mut start = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(MAGIC.len() as u64).read_to_end(&mut start));
    read.is_ok() && MAGIC.starts_with(&start)
}

/// Where the parts of a file lie.
pub(super) struct Layout {
    /// The bytes that blocks cover; their checksums follow.
    pub body: Range<usize>,
    pub sections: Vec<Range<usize>>,
}

impl Layout {
    /// Checks the file's header and length.
    pub fn read(path: &Path, bytes: &[u8], kind: Kind) -> Result<Layout> {
        let header = checked_header(path, bytes, kind)?;
        let alignment = kind.alignment(u32_at(header, VERSION_AT));
        let lengths = header[LENGTHS_AT..].chunks(8).take(section_count(bytes));
        let mut sections = Vec::new();
        let mut end = header.len();
        for len in lengths.map(bytemuck::pod_read_unaligned::<u64>) {
            // No section of a real file comes near this; the bound keeps the sums from overflowing.
            let len = len.min(1 << 40) as usize;
            sections.push(end..end + len);
            end = end.saturating_add(len.next_multiple_of(alignment)).min(1 << 50);
        }
        let body = header.len()..end;
        let expected = end + body.len().div_ceil(BLOCK) * 4;
        if bytes.len() != expected {
            let cause = format!("it should have {expected} bytes and has {}", bytes.len());
            return Err(Error::damaged(path, cause));
        }
        Ok(Layout { body, sections })
    }
}

fn section_count(bytes: &[u8]) -> usize {
    (u32_at(bytes, SECTION_COUNT_AT) as usize).min(bytes.len())
}

fn checked_header<'a>(path: &Path, bytes: &'a [u8], kind: Kind) -> Result<&'a [u8]> {
    let begins_right = bytes.len() >= LENGTHS_AT
        && bytes.starts_with(MAGIC)
        && &bytes[KIND_AT..VERSION_AT] == kind.tag();
    if !begins_right {
        let cause = format!("it does not begin as a Vestigia {} file", kind.extension());
        return Err(Error::damaged(path, cause));
    }
    // A later format may seal its header otherwise, so this test comes first.
    let found = u32_at(bytes, VERSION_AT);
    if found > VERSION && found < IMPLAUSIBLE_VERSION {
        return Err(Error::Version { path: path.to_owned(), found, supported: VERSION });
    }
    let len = (LENGTHS_AT + section_count(bytes) * 8).next_multiple_of(CACHE_LINE);
    let header = bytes.get(..len).ok_or_else(|| Error::damaged(path, "its header is cut short"))?;
    if seal_of(header) != u32_at(header, SEAL_AT) {
        return Err(Error::damaged(path, "the checksum of its header is wrong"));
    }
    Ok(header)
}
