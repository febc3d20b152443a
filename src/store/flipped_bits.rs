//! Sets right a single flipped bit in a file's header, or in any of its blocks.
//!
//! Over 4 KiB, two contents with the same CRC-32 differ in at least four bits. So where one bit
//! has flipped, flipping it back is the only change of one bit that makes the checksum fit, and
//! trying every bit finds it. Worse damage passes for a flipped bit once in 130,000 blocks.

use std::path::Path;

use super::container::{BLOCK, Kind, Layout, u32_at};

/// No header is longer.
const MAX_HEADER: usize = 512;
/// A search takes some milliseconds, and a file with more bad blocks has not lost single bits.
const MAX_BLOCKS_TRIED: usize = 64;

/// Mends what can be mended, and leaves the rest for the checksums to refuse.
pub(super) fn mend(bytes: &mut [u8], kind: Kind) {
    if layout(bytes, kind).is_none() {
        flip_until(bytes, MAX_HEADER, |bytes| layout(bytes, kind).is_some());
    }
    let Some(Layout { body, .. }) = layout(bytes, kind) else { return };
    let (blocks, sums) = bytes[body.start..].split_at_mut(body.len());
    let bad_blocks = blocks
        .chunks_mut(BLOCK)
        .zip(sums.chunks_mut(4))
        .filter(|(block, sum)| crc32fast::hash(block) != u32_at(sum, 0));
    for (block, sum) in bad_blocks.take(MAX_BLOCKS_TRIED) {
        let stored = u32_at(sum, 0);
        let computed = crc32fast::hash(block);
        if (stored ^ computed).count_ones() == 1 {
            sum.copy_from_slice(&computed.to_le_bytes());
        } else {
            flip_until(block, BLOCK, |block| crc32fast::hash(block) == stored);
        }
    }
}

fn layout(bytes: &[u8], kind: Kind) -> Option<Layout> {
    Layout::read(Path::new(""), bytes, kind).ok()
}

/// Flips the one bit among the first `len` bytes that makes them sound, if there is one.
fn flip_until(bytes: &mut [u8], len: usize, is_sound: impl Fn(&[u8]) -> bool) {
    for bit in 0..len.min(bytes.len()) * 8 {
        bytes[bit / 8] ^= 1 << (bit % 8);
        if is_sound(bytes) {
            return;
        }
        bytes[bit / 8] ^= 1 << (bit % 8);
    }
}
