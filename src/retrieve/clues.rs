//! The passages that have most of some weighted keys.
//!
//! Each key's weight is added to the sum of every passage in its list, and each sum is multiplied by
//! the passage's scale, which is lower for a long one. The sums are whole numbers of 16 bits, and
//! are made a block of passages at a time, so that they stay in the cache. Where the lists are too
//! long to read in full, those that weigh least for their length are left out.

use std::cmp::{Ordering, Reverse};

use bytemuck::cast_slice;
use rayon::prelude::*;

use super::lists::{List, Lists, ListsBuilder, MARGINS};
use super::scope::Scope;
use crate::Result;
use crate::algebra::{greater, vectorised};
use crate::store::{LookupKind, PassageId, Sections, Store};

/// So many passages are summed at a time.
const BLOCK: usize = 1 << 15;
/// Sums that are tested against the floor together.
const CHUNK: usize = 32;
/// The weights together, and a scale of one, as whole numbers.
const STEPS: f32 = u16::MAX as f32;
/// A little more than the corpus has.
const USUAL_PASSAGES: f64 = 700_000.0;

/// What an amount of work is multiplied by for this index. Beyond the size of the corpus it grows
/// with the square root of the passages, since a fixed amount loses too many hits at ten times that.
pub(crate) fn growth(store: &Store) -> f64 {
    (store.len() as f64 / USUAL_PASSAGES).max(1.0).sqrt()
}

/// The start of a segment's lookup, while it is made: the lists, and each passage's scale and kind.
pub(crate) struct PassageLists {
    pub lists: ListsBuilder,
    scales: Vec<u16>,
    kinds: Vec<u8>,
}

impl PassageLists {
    const SCALES: usize = Lists::SECTIONS;
    const KINDS: usize = Lists::SECTIONS + 1;
    pub const SECTIONS: usize = Lists::SECTIONS + 2;

    pub fn new(lists: ListsBuilder) -> PassageLists {
        PassageLists { lists, scales: Vec::new(), kinds: Vec::new() }
    }

    /// Describes the next passage. Its scale is at most one.
    pub fn push(&mut self, scale: f32, kind: u8) {
        self.scales.push((scale * STEPS) as u16);
        self.kinds.push(kind);
    }

    pub fn finish(self) -> Sections {
        let mut sections = Vec::from(self.lists.finish(self.scales.len()));
        sections.extend([cast_slice(&self.scales).to_vec(), self.kinds]);
        sections
    }
}

/// Something that a good passage is likely to have.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clue {
    pub key: u64,
    /// What it adds to a passage that has it, and to the one on each side of that.
    pub weight: f32,
    pub beside: f32,
}

/// A passage with an estimate of its score.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    pub id: PassageId,
    pub estimate: f32,
}

impl Candidate {
    /// The more promising is the lesser.
    pub fn by_promise(&self, other: &Candidate) -> Ordering {
        other.estimate.total_cmp(&self.estimate).then(self.id.cmp(&other.id))
    }
}

/// What to look for, and in which lookup.
pub(crate) struct ClueSearch<'a> {
    pub lookup: LookupKind,
    pub clues: Vec<Clue>,
    /// For each segment, or for none: passages in order, each with a sum that it starts from.
    pub head_starts: Vec<Vec<(u32, f32)>>,
    /// The share of its sum, at most all, that a passage of some kind keeps.
    pub share_of_kind: Box<dyn Fn(u8) -> f32 + Sync + 'a>,
}

/// A list that is being added up.
struct Cursor<'a> {
    list: List<'a>,
    /// What it adds to its own passages, and to those on each side.
    weights: [u16; 2],
}

impl ClueSearch<'_> {
    pub fn new(lookup: LookupKind, clues: Vec<Clue>) -> ClueSearch<'static> {
        ClueSearch { lookup, clues, head_starts: Vec::new(), share_of_kind: Box::new(|_| 1.0) }
    }

    /// The `wanted` best passages that have any clue, best first. `budget` is the most bytes of lists
    /// to read, in an index like the corpus.
    pub fn best(
        &self,
        store: &Store,
        scope: &Scope,
        wanted: usize,
        budget: usize,
    ) -> Result<Vec<Candidate>> {
        let head_start =
            self.head_starts.iter().flatten().fold(0.0, |most, it| greater(most, it.1));
        let total = self.clues.iter().fold(head_start, |sum, it| sum + it.weight + 2.0 * it.beside);
        let lens: Vec<usize> = store.segments().map(|segment| segment.len() as usize).collect();
        let budget_each = budget as f64 * growth(store) / lens.iter().sum::<usize>() as f64;
        let of_segments = lens.par_iter().enumerate().map(|(segment, &len)| {
            let lists = Lists::read(store.lookup(segment, self.lookup), 0, len);
            let cursors =
                self.cursors(&lists, STEPS / total, (budget_each * len as f64) as usize)?;
            self.best_in_segment(store, segment, scope, (cursors, STEPS / total), wanted)
        });
        let found = of_segments.collect::<Result<Vec<_>>>()?.into_iter().flatten();
        let mut candidates = Vec::from_iter(found.map(|(value, id)| Candidate {
            id: PassageId(id),
            estimate: value as f32 * total / (STEPS * STEPS),
        }));
        candidates.sort_unstable_by(Candidate::by_promise);
        candidates.truncate(wanted);
        Ok(candidates)
    }

    /// The lists that tell most for their cost, up to a cost of `budget`.
    fn cursors<'a>(&self, lists: &Lists<'a>, steps: f32, budget: usize) -> Result<Vec<Cursor<'a>>> {
        let mut choices = Vec::with_capacity(self.clues.len());
        for clue in &self.clues {
            let Some(position) = lists.find(clue.key)? else { continue };
            let cost = lists.cost(position)?;
            let weights = [clue.weight, clue.beside].map(|weight| (weight * steps) as u16);
            if weights != [0; 2] {
                let worth = clue.weight * clue.weight + 2.0 * clue.beside * clue.beside;
                choices.push((worth / cost as f32, cost, position, weights));
            }
        }
        choices.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut left = budget;
        let mut cursors = Vec::with_capacity(choices.len());
        for (_, cost, position, weights) in choices {
            if cost <= left {
                left -= cost;
                cursors.push(Cursor { list: lists.list(position)?, weights });
            }
        }
        Ok(cursors)
    }

    /// Values with the numbers of their passages in the index, in no order.
    fn best_in_segment(
        &self,
        store: &Store,
        segment: usize,
        scope: &Scope,
        (mut cursors, steps): (Vec<Cursor>, f32),
        wanted: usize,
    ) -> Result<Vec<(u32, u32)>> {
        let lookup = store.lookup(segment, self.lookup);
        let runs = scope.runs_in(store, segment);
        let end = runs.last().map_or(0, |run| run.numbers().end as usize);
        let mut head_starts = self.head_starts.get(segment).map_or(&[][..], Vec::as_slice);
        let scales: &[u16] = lookup.column(PassageLists::SCALES).slice(0..end)?;
        let kinds: &[u8] = lookup.column(PassageLists::KINDS).slice(0..end)?;

        let mut best = Best { wanted, passages: Vec::new(), floor: 0 };
        let mut sums = vec![0; BLOCK + MARGINS];
        for first in (0..end).step_by(BLOCK) {
            sums.fill(0);
            let in_block = head_starts.partition_point(|it| (it.0 as usize) < first + BLOCK);
            for &(number, sum) in head_starts.split_off(..in_block).unwrap_or_default() {
                sums[1 + number as usize - first] = (sum * steps) as u16;
            }
            for Cursor { list, weights } in &mut cursors {
                list.add_to(&mut sums, first, *weights);
            }
            for run in &runs {
                let start = run.start as usize;
                let numbers = start.max(first)..(start + run.ids.len()).min(first + BLOCK);
                if numbers.is_empty() {
                    continue;
                }
                let own_sums = &sums[1 + numbers.start - first..][..numbers.len()];
                vectorised(
                    #[inline(always)]
                    || {
                        best.offer(own_sums, &scales[numbers.clone()], |at, value| {
                            let id = run.ids.start + (numbers.start + at - start) as u32;
                            let share = (self.share_of_kind)(kinds[numbers.start + at]);
                            ((value as f32 * share) as u32 * u32::from(scope.allows(id)), id)
                        });
                    },
                );
            }
        }
        best.cut();
        Ok(best.passages)
    }
}

/// The best passages so far. One whose value is zero is never kept.
struct Best {
    wanted: usize,
    /// Values with their passages.
    passages: Vec<(u32, u32)>,
    /// Only a higher value can be among the best.
    floor: u32,
}

impl Best {
    /// Each passage's value is its sum times its scale. Given its position and that value, `settle`
    /// may lower the value, and names the passage.
    #[inline(always)]
    fn offer(&mut self, sums: &[u16], scales: &[u16], settle: impl Fn(usize, u32) -> (u32, u32)) {
        let product = |(&sum, &scale): (&u16, &u16)| u32::from(sum) * u32::from(scale);
        for first in (0..sums.len()).step_by(CHUNK) {
            // The high halves alone are quick to compare, and most chunks fail by them.
            let least = (self.floor >> 16) as u16;
            let chunks = sums[first..].first_chunk::<CHUNK>().zip(scales[first..].first_chunk());
            let may_reach = chunks.is_none_or(|(sums, scales): (_, &[u16; CHUNK])| {
                let halves = sums.iter().zip(scales).map(|both| (product(both) >> 16) as u16);
                halves.fold(false, |any, half| any | (half >= least))
            });
            if !may_reach {
                continue;
            }
            for at in first..sums.len().min(first + CHUNK) {
                let value = product((&sums[at], &scales[at]));
                if value > self.floor {
                    self.passages.extend(Some(settle(at, value)).filter(|it| it.0 > self.floor));
                }
            }
            if self.passages.len() >= 2 * self.wanted {
                self.cut();
            }
        }
    }

    fn cut(&mut self) {
        if self.passages.len() > self.wanted {
            let by_value = |&(value, id): &(u32, u32)| (Reverse(value), id);
            self.floor = self.passages.select_nth_unstable_by_key(self.wanted - 1, by_value).1.0;
            self.passages.truncate(self.wanted);
        }
    }
}
