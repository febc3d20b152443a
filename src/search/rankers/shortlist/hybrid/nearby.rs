//! The uses of the sought lemmas in and around some promising passages, passage by passage.
//!
//! The passages within [`REACH`] of a promising one are given *rows*, in their order, so that the
//! surroundings of each are so many rows in a row. One pass over the lists then fills the rows.

use super::lists::{List, WordMatch};
use super::lookup::LemmaLookup;
use super::usage::Usage;
use crate::Result;
use crate::search::rankers::hybrid::REACH;
use crate::search::rankers::punctuation::SentenceEnds;
use crate::search::rankers::rows::{Rows, RowsBuilder};

/// The passages of a passage's surroundings.
const SPAN: usize = 2 * REACH + 1;

/// A use that is linked with a sought word.
#[derive(Clone, Copy)]
pub(super) struct LinkedUse {
    pub matched: WordMatch,
    pub usage: Usage,
    /// Whether it is in the passage itself, and not in one beside it.
    pub is_in_line: bool,
}

/// What is known of one passage and of those within [`REACH`] of it, which come in their order.
#[derive(Default)]
pub(super) struct Surroundings {
    pub uses: Vec<LinkedUse>,
    /// The passage's own.
    pub form: u8,
    /// Which of the lemmas around the probe each has.
    pub masks: [u64; SPAN],
    pub words: [usize; SPAN],
    pub sentence_ends: [SentenceEnds; SPAN],
}

/// A passage's position among [`Rows`], which leaves room for the surroundings of the first.
#[inline(always)]
fn position(passage: u32) -> usize {
    passage as usize + REACH
}

fn rows_within(reach: usize, passages: &[u32], segment_len: usize) -> Rows {
    let mut rows = RowsBuilder::new(segment_len + SPAN);
    for &passage in passages {
        for near in position(passage) - reach..position(passage) + reach + 1 {
            rows.add(near);
        }
    }
    rows.finish()
}

/// The places in a list of the passages that have rows. It has no branch: each place is written,
/// and the next overwrites it unless it counted.
fn places_with_rows<'a>(passages: &[u32], rows: &Rows, places: &'a mut Vec<u32>) -> &'a [u32] {
    places.resize(places.len().max(passages.len()), 0);
    let mut count = 0;
    for (place, &passage) in passages.iter().enumerate() {
        places[count] = place as u32;
        count += usize::from(rows.has(position(passage)));
    }
    &places[..count]
}

/// A use of a list that makes links.
#[derive(Clone, Copy, Default)]
struct Found {
    row: u32,
    list: u32,
    usage: Usage,
}

pub(super) struct NearbyUses<'a> {
    lists: &'a [List<'a>],
    lookup: LemmaLookup<'a>,
    segment_len: usize,
    rows: Rows,
    /// For each row, which of the lemmas around the probe it has.
    masks: Vec<u64>,
    /// In the order of their rows.
    found: Vec<Found>,
    /// Where those of each row start, and where the last one's end.
    starts: Vec<u32>,
}

impl<'a> NearbyUses<'a> {
    pub fn gather(
        lists: &'a [List<'a>],
        lookup: LemmaLookup<'a>,
        passages: &[u32],
        segment_len: usize,
    ) -> Result<NearbyUses<'a>> {
        let rows = rows_within(REACH, passages, segment_len);
        let beside = rows_within(1, passages, segment_len);
        let mut masks = vec![0; rows.len()];
        let mut found = Vec::new();
        let mut places = Vec::new();
        for (list, number) in lists.iter().zip(0..) {
            let wanted = if list.mask == 0 { &beside } else { &rows };
            for &place in places_with_rows(&list.passages, wanted, &mut places) {
                let passage = list.passages[place as usize];
                let row = rows.row_of(position(passage));
                masks[row] |= list.mask;
                if list.matched.is_some() && beside.has(position(passage)) {
                    let usage = list.usage(lookup, place as usize)?;
                    found.push(Found { row: row as u32, list: number, usage });
                }
            }
        }
        let (found, starts) = sorted_by_row(&found, rows.len());
        Ok(NearbyUses { lists, lookup, segment_len, rows, masks, found, starts })
    }

    /// Reads those of one of the promising passages. The ends of works are not heeded.
    pub fn read(&self, passage: u32, surroundings: &mut Surroundings) -> Result<()> {
        let centre = passage as usize;
        let passages = centre.saturating_sub(REACH)..self.segment_len.min(centre + REACH + 1);
        for (other, extent) in passages.clone().zip(self.lookup.extents(passages)?) {
            if other == centre {
                surroundings.form = extent.form;
            }
            surroundings.words[other + REACH - centre] = extent.words.into();
            surroundings.sentence_ends[other + REACH - centre] = extent.sentence_ends;
        }
        let row = self.rows.row_of(position(passage));
        surroundings.masks.copy_from_slice(&self.masks[row - REACH..=row + REACH]);
        surroundings.uses.clear();
        for found in &self.found[self.starts[row - 1] as usize..self.starts[row + 2] as usize] {
            if let Some(matched) = self.lists[found.list as usize].matched {
                let is_in_line = found.row as usize == row;
                surroundings.uses.push(LinkedUse { matched, usage: found.usage, is_in_line });
            }
        }
        Ok(())
    }
}

/// A counting sort. It also gives where each row starts.
fn sorted_by_row(found: &[Found], rows: usize) -> (Vec<Found>, Vec<u32>) {
    let mut starts = vec![0; rows + 1];
    for found in found {
        starts[found.row as usize] += 1;
    }
    for row in 0..rows {
        starts[row + 1] += starts[row];
    }
    let mut sorted = vec![Found::default(); found.len()];
    for found in found {
        let start = &mut starts[found.row as usize];
        *start -= 1;
        sorted[*start as usize] = *found;
    }
    (sorted, starts)
}
