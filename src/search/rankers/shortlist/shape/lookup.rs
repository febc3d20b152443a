//! The lookup of shapes: for each gram, the passages of a segment that have it.
//!
//! Grams are hashed to slots, of which there are about as many as passages, so no key is stored. A
//! slot holds the gaps between its passages' numbers, in seven bits a byte. If those would fill
//! half of a bitmap of all the passages, it holds that bitmap, which is quicker to add up.

use std::hint::select_unpredictable;

use bytemuck::cast_slice;

use crate::Result;
use crate::search::rankers::bitmap::add_where_set;
use crate::search::rankers::grams::MAX_REPEATS;
use crate::search::rankers::model::{Model, gram_slot};
use crate::search::rankers::shape::family_weights;
use crate::search::rankers::shortlist::searched::outline_of;
use crate::search::rankers::terms::PerTerm;
use crate::store::{Lookup, Sections, Segment};

/// A list of bytes for each slot.
const SLOTS: usize = 0;
/// For each passage, one over the root of its total weight, in [`SCALE_STEPS`].
const SCALES: usize = 2;
/// For each passage, the form of its outline.
const FORMS: usize = 3;

pub(super) const SCALE_STEPS: f32 = u16::MAX as f32;
/// Marks a byte of a gap that has more.
const MORE: u8 = 0x80;

pub(super) struct ShapeLookup<'a>(&'a Lookup);

impl<'a> ShapeLookup<'a> {
    pub fn new(lookup: &'a Lookup) -> ShapeLookup<'a> {
        ShapeLookup(lookup)
    }

    pub fn scales(&self) -> Result<&'a [u16]> {
        self.0.column(SCALES).all()
    }

    pub fn forms(&self) -> Result<&'a [u8]> {
        self.0.column(FORMS).all()
    }

    /// The length of a gram's list, which need not be read for that.
    pub fn list_len(&self, key: u64) -> Result<usize> {
        let slots = self.0.ragged::<u8>(SLOTS);
        Ok(slots.span(gram_slot(key, slots.len()))?.len())
    }

    /// The passages that have a gram, of all the segment's `passages`.
    pub fn list(&self, key: u64, passages: usize) -> Result<List<'a>> {
        let slots = self.0.ragged::<u8>(SLOTS);
        let bytes = slots.get(gram_slot(key, slots.len()))?;
        if is_bitmap(bytes.len(), passages) {
            return Ok(List::Bitmap(bytes));
        }
        Ok(List::Gaps(Gaps { bytes, next: 0, gap: 0 }))
    }
}

pub(super) fn is_bitmap(list_len: usize, passages: usize) -> bool {
    list_len == passages.div_ceil(8)
}

/// The passages of one slot, which are read a block at a time, in order.
pub(super) enum List<'a> {
    Bitmap(&'a [u8]),
    Gaps(Gaps<'a>),
}

impl List<'_> {
    /// Adds a weight to the sums of its passages in the block that starts with the passage `first`.
    /// Both that and the block's length are multiples of eight.
    pub fn add_to(&mut self, sums: &mut [u16], first: usize, weight: u16) {
        match self {
            List::Bitmap(bytes) => add_where_set(&bytes[first / 8..], weight, sums),
            List::Gaps(gaps) => gaps.add_to(sums, first, weight),
        }
    }
}

/// What is left to read of a list of gaps.
pub(super) struct Gaps<'a> {
    bytes: &'a [u8],
    /// The number after that of the last passage read.
    next: usize,
    /// The bytes so far of a gap that has more.
    gap: usize,
}

impl Gaps<'_> {
    /// It has no branch for a gap's length, which cannot be predicted: a byte that is not the last
    /// of its gap adds nothing, to a passage before the true one.
    fn add_to(&mut self, sums: &mut [u16], first: usize, weight: u16) {
        let Gaps { bytes, mut next, mut gap } = *self;
        let mut read = 0;
        for &byte in bytes {
            let longer = gap << 7 | usize::from(byte & !MORE);
            let passage = next.wrapping_add(longer);
            let Some(sum) = sums.get_mut(passage.saturating_sub(first)) else { break };
            let is_last = byte & MORE == 0;
            *sum = sum.wrapping_add(weight * u16::from(is_last));
            (next, gap) = select_unpredictable(is_last, (passage + 1, 0), (next, longer));
            read += 1;
        }
        *self = Gaps { bytes: &bytes[read..], next, gap };
    }
}

fn for_each_passage(gaps: &[u8], mut visit: impl FnMut(usize)) {
    let mut next = 0;
    let mut gap = 0;
    for &byte in gaps {
        gap = gap << 7 | usize::from(byte & !MORE);
        if byte & MORE == 0 {
            visit(next + gap);
            next += gap + 1;
            gap = 0;
        }
    }
}

/// One slot while it is filled.
#[derive(Clone, Default)]
struct Slot {
    gaps: Vec<u8>,
    /// The number after that of its last passage.
    next: u32,
}

impl Slot {
    /// False if it has the passage already.
    #[inline]
    fn add(&mut self, passage: u32) -> bool {
        let Some(gap) = passage.checked_sub(self.next) else { return false };
        if gap >= u32::from(MORE) {
            for place in (1..=gap.ilog2() / 7).rev() {
                self.gaps.push((gap >> (7 * place)) as u8 | MORE);
            }
        }
        self.gaps.push(gap as u8 & !MORE);
        self.next = passage + 1;
        true
    }

    fn write(&self, passages: usize, bytes: &mut Vec<u8>) {
        let bitmap_len = passages.div_ceil(8);
        if self.gaps.len() <= bitmap_len / 2 {
            return bytes.extend(&self.gaps);
        }
        let start = bytes.len();
        bytes.resize(start + bitmap_len, 0);
        for_each_passage(&self.gaps, |passage| bytes[start + passage / 8] |= 1 << (passage % 8));
    }
}

pub(in crate::search::rankers::shortlist) fn make_lookup(segment: &Segment) -> Result<Sections> {
    let model = Model::embedded();
    let weights = family_weights(PerTerm::learnt());
    let passages = segment.len() as usize;
    // A few passages have many more grams each than a great many do.
    let slot_count = passages + (passages * 256).min(1 << 16);
    let mut slots = vec![Slot::default(); slot_count];
    let mut scales = Vec::with_capacity(passages);
    let mut forms = Vec::with_capacity(passages);
    let mut grams = Vec::new();
    for passage in 0..segment.len() {
        let outline = outline_of(segment, passage)?;
        forms.push(outline.form);
        outline.grams(&mut grams);
        let mut total = 0.0;
        for gram in &grams {
            let weight = model.gram_rarity(gram.key) * weights[gram.family()];
            total += weight;
            if weight > 0.0 {
                // As in a bag, a repeat has the next key.
                let mut keys = gram.key..gram.key + MAX_REPEATS;
                keys.any(|key| slots[gram_slot(key, slot_count)].add(passage));
            }
        }
        scales.push((SCALE_STEPS / f32::sqrt(total)) as u16);
    }

    let mut starts = vec![0];
    let mut bytes = Vec::new();
    for slot in slots {
        slot.write(passages, &mut bytes);
        starts.push(bytes.len() as u32);
    }
    Ok(vec![cast_slice(&starts).to_vec(), bytes, cast_slice(&scales).to_vec(), forms])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_read_in_blocks_adds_to_just_its_passages() {
        let mut rng = fastrand::Rng::with_seed(3);
        for one_in in [2, 30, 200, 20_000] {
            let expected: Vec<u16> =
                (0..100_000).map(|_| 7 * u16::from(rng.u32(..one_in) == 0)).collect();
            let mut slot = Slot::default();
            for (passage, _) in (0..).zip(&expected).filter(|&(_, &sum)| sum > 0) {
                slot.add(passage);
            }
            let mut bytes = Vec::new();
            slot.write(expected.len(), &mut bytes);
            let mut list = match is_bitmap(bytes.len(), expected.len()) {
                true => List::Bitmap(&bytes),
                false => List::Gaps(Gaps { bytes: &bytes, next: 0, gap: 0 }),
            };
            let mut sums = vec![0; expected.len()];
            for (block, first) in sums.chunks_mut(104).zip((0..).step_by(104)) {
                list.add_to(block, first, 7);
            }
            assert!(sums == expected, "one in {one_in}");
        }
    }
}
