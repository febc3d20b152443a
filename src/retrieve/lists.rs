//! Lists of ascending numbers, such as the passages that have a lemma, each under a key.
//!
//! A list holds the gaps between its numbers, in seven bits a byte. If those would fill half of a
//! bitmap of all the numbers, it holds that bitmap, which is quicker to add up. The keys are stored
//! in order. Where there are millions of them they are hashed to slots instead and not stored, so
//! that a few share a list.

use std::hint::select_unpredictable;

use bytemuck::{cast, cast_slice};
use rustc_hash::FxHashMap;

use super::bitmap::add_where_set;
use crate::Result;
use crate::algebra::slot_of;
use crate::store::{Column, Lookup, Ragged};

/// Marks a byte of a gap that has more.
const MORE: u8 = 0x80;
/// So many bytes of a bitmap take as long to add as one of gaps.
const BITMAP_SPEED: usize = 4;

/// How many more sums a block has than passages: one before them, and the rest after.
pub(super) const MARGINS: usize = 8;

/// One list while it is filled.
#[derive(Clone, Default)]
pub(crate) struct Gaps {
    bytes: Vec<u8>,
    /// The number after its last.
    next: u32,
}

pub(crate) enum ListsBuilder {
    Keyed(FxHashMap<u64, Gaps>),
    Hashed(Vec<Gaps>),
}

impl ListsBuilder {
    pub fn keyed() -> ListsBuilder {
        ListsBuilder::Keyed(FxHashMap::default())
    }

    pub fn hashed(slots: usize) -> ListsBuilder {
        ListsBuilder::Hashed(vec![Gaps::default(); slots])
    }

    /// Numbers must come in order. False if the key's list has this one already.
    #[inline]
    pub fn add(&mut self, key: u64, number: u32) -> bool {
        let list = match self {
            ListsBuilder::Keyed(lists) => lists.entry(key).or_default(),
            ListsBuilder::Hashed(slots) => {
                let slot = slot_of(key, slots.len());
                &mut slots[slot]
            }
        };
        let Some(gap) = number.checked_sub(list.next) else { return false };
        if gap >= u32::from(MORE) {
            for place in (1..=gap.ilog2() / 7).rev() {
                list.bytes.push((gap >> (7 * place)) as u8 | MORE);
            }
        }
        list.bytes.push(gap as u8 & !MORE);
        list.next = number + 1;
        true
    }

    /// The keys, where each list starts, and the lists. Every number is below `bound`.
    pub fn finish(self, bound: usize) -> [Vec<u8>; Lists::SECTIONS] {
        let (keys, lists): (Vec<u64>, Vec<Gaps>) = match self {
            ListsBuilder::Keyed(lists) => {
                let mut lists = Vec::from_iter(lists);
                lists.sort_unstable_by_key(|&(key, _)| key);
                lists.into_iter().unzip()
            }
            ListsBuilder::Hashed(slots) => (Vec::new(), slots),
        };
        let bitmap_len = bound.div_ceil(8);
        let mut starts = vec![0u32];
        let mut bytes = Vec::new();
        for gaps in lists {
            let start = bytes.len();
            if gaps.bytes.len() <= bitmap_len / 2 {
                bytes.extend(gaps.bytes);
            } else {
                bytes.resize(start + bitmap_len, 0);
                List::of_gaps(&gaps.bytes).for_each(|at| bytes[start + at / 8] |= 1 << (at % 8));
            }
            starts.push(bytes.len() as u32);
        }
        [cast_slice(&keys).to_vec(), cast_slice(&starts).to_vec(), bytes]
    }
}

/// Stored lists.
#[derive(Clone, Copy)]
pub(crate) struct Lists<'a> {
    /// Empty if they are hashed.
    keys: Column<'a, u64>,
    lists: Ragged<'a, u8>,
    bound: usize,
}

impl<'a> Lists<'a> {
    pub const SECTIONS: usize = 3;

    /// Those that start at a section of a lookup.
    pub fn read(lookup: &'a Lookup, section: usize, bound: usize) -> Lists<'a> {
        Lists { keys: lookup.column(section), lists: lookup.ragged(section + 1), bound }
    }

    /// The position of a key's list, if it has one.
    ///
    /// Most keys are hashes and so evenly spread. The search starts where that would put it, and widens.
    pub fn find(&self, key: u64) -> Result<Option<usize>> {
        let len = self.lists.len();
        if self.keys.len() != len {
            return Ok(Some(slot_of(key, len)));
        }
        let place = |key: u64| ((u128::from(key) * len as u128) >> 64) as usize;
        let mut guess = place(key);
        for _ in 0..2.min(len) {
            let met = *self.keys.get(guess)?;
            guess = (guess + place(key)).saturating_sub(place(met)).min(len - 1);
        }
        let mut reach = 16;
        loop {
            let around = guess.saturating_sub(reach)..len.min(guess + reach);
            match self.keys.slice(around.clone())?.binary_search(&key) {
                Ok(at) => return Ok(Some(around.start + at)),
                Err(0) if around.start > 0 => {}
                Err(at) if at == around.len() && around.end < len => {}
                Err(_) => return Ok(None),
            }
            reach *= 8;
        }
    }

    /// About how long a list takes to add up, in bytes of gaps. It need not be read for that.
    pub(super) fn cost(&self, position: usize) -> Result<usize> {
        let len = self.lists.span(position)?.len();
        Ok(if len == self.bound.div_ceil(8) { len / BITMAP_SPEED } else { len })
    }

    pub fn list(&self, position: usize) -> Result<List<'a>> {
        let bytes = self.lists.get(position)?;
        let is_bitmap = bytes.len() == self.bound.div_ceil(8);
        Ok(if is_bitmap { List::Bitmap(bytes) } else { List::of_gaps(bytes) })
    }
}

/// What is left to read of one list.
#[derive(Clone, Copy)]
pub(crate) enum List<'a> {
    Bitmap(&'a [u8]),
    Gaps {
        bytes: &'a [u8],
        /// The number after the last one read.
        next: usize,
        /// The bytes so far of a gap that has more.
        gap: usize,
    },
}

impl<'a> List<'a> {
    fn of_gaps(bytes: &'a [u8]) -> List<'a> {
        List::Gaps { bytes, next: 0, gap: 0 }
    }

    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        match self {
            List::Bitmap(bytes) => {
                (0..8 * bytes.len()).filter(|at| bytes[at / 8] >> (at % 8) & 1 == 1).for_each(visit)
            }
            List::Gaps { bytes, mut next, mut gap } => {
                for &byte in bytes {
                    gap = gap << 7 | usize::from(byte & !MORE);
                    if byte & MORE == 0 {
                        next = next.wrapping_add(std::mem::take(&mut gap));
                        visit(next);
                        next = next.wrapping_add(1);
                    }
                }
            }
        }
    }

    /// Adds a weight to the sums of its numbers in the block that starts with `first`, and another to
    /// the sums on each side of those. The sum of `first` is the second of `sums`, which has [`MARGINS`].
    /// Blocks come in order, and both `first` and their length are multiples of eight.
    ///
    /// It has no branch for a gap's length, which cannot be predicted: a byte that is not the last
    /// of its gap adds to the margin. No sum overflows, so three are added to as one wide number.
    pub(super) fn add_to(&mut self, sums: &mut [u16], first: usize, [own, beside]: [u16; 2]) {
        let len = sums.len() - MARGINS;
        let (bytes, mut next, mut gap) = match *self {
            List::Bitmap(bytes) => {
                for (shift, weight) in [beside, own, beside].into_iter().enumerate() {
                    if weight > 0 {
                        add_where_set(&bytes[first / 8..], weight, &mut sums[shift..][..len]);
                    }
                }
                return;
            }
            List::Gaps { bytes, next, gap } => (bytes, next, gap),
        };
        let weights: u64 = cast([beside, own, beside, 0]);
        let mut read = 0;
        for &byte in bytes {
            let longer = gap << 7 | usize::from(byte & !MORE);
            let number = next.wrapping_add(longer);
            let at = number.saturating_sub(first);
            if at >= len {
                break;
            }
            let is_last = byte & MORE == 0;
            if let Some(four) =
                sums[select_unpredictable(is_last, at, len + 4)..].first_chunk_mut::<4>()
            {
                *four = cast(cast::<_, u64>(*four).wrapping_add(weights));
            }
            (next, gap) = select_unpredictable(is_last, (number + 1, 0), (next, longer));
            read += 1;
        }
        *self = List::Gaps { bytes: &bytes[read..], next, gap };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_gives_just_its_numbers_whole_or_in_blocks() {
        let mut rng = fastrand::Rng::with_seed(3);
        for one_in in [2, 30, 200, 20_000] {
            let numbers: Vec<usize> = (0..100_000).filter(|_| rng.u32(..one_in) == 0).collect();
            let mut builder = ListsBuilder::keyed();
            assert!(numbers.iter().all(|&number| builder.add(5, number as u32)));
            assert!(!builder.add(5, numbers[0] as u32));
            let [_, _, bytes] = builder.finish(100_000);
            let mut list = if one_in == 2 { List::Bitmap(&bytes) } else { List::of_gaps(&bytes) };

            let mut read = Vec::new();
            list.for_each(|number| read.push(number));
            assert!(read == numbers, "one in {one_in}");
            let mut sums = vec![0; 101_000];
            for first in (0..100_000).step_by(104) {
                let mut block = [0; 104 + MARGINS];
                list.add_to(&mut block, first, [7, 2]);
                sums[first..].iter_mut().zip(&block[..106]).for_each(|(sum, it)| *sum += it);
            }
            for number in numbers {
                sums[number..].iter_mut().zip([2, 7, 2]).for_each(|(sum, it)| *sum -= it);
            }
            assert!(sums.iter().all(|&sum| sum == 0), "one in {one_in}");
        }
    }
}
