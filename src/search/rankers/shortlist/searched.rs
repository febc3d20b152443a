//! A search's scope in the terms of the lookups, which number each segment's passages apart.

use super::LOOKUP_MAKER;
use crate::Result;
use crate::search::rankers::outline::Outline;
use crate::search::scope::Scope;
use crate::store::{BitSet, Index, Lookup, LookupKind, PassageId, Run, Segment};

/// A little more than the corpus has.
const USUAL_PASSAGES: f64 = 700_000.0;

/// A segment that has something in the scope.
pub(super) struct SearchedSegment<'a> {
    index: &'a Index,
    /// Its position among the index's.
    position: usize,
    /// In the segment's order.
    runs: Vec<&'a Run>,
    /// How many passages it holds, replaced ones included.
    pub len: usize,
    /// The numbers of those that may be hits.
    pub allowed: BitSet,
}

impl<'a> SearchedSegment<'a> {
    pub fn all(index: &'a Index, scope: &Scope) -> Vec<SearchedSegment<'a>> {
        let in_scope = scope.to_set(index);
        let mut searched = Vec::new();
        for (position, segment) in index.segments().enumerate() {
            let len = segment.len() as usize;
            let mut runs: Vec<&Run> =
                index.runs().iter().filter(|run| run.segment == position).collect();
            runs.sort_unstable_by_key(|run| run.start);
            let mut allowed = BitSet::new(len);
            for run in &runs {
                let numbers = run.start..run.start.saturating_add(run.ids.len() as u32);
                allowed.insert_from(numbers, &in_scope, run.ids.start);
            }
            if allowed.iter().next().is_some() {
                searched.push(SearchedSegment { index, position, runs, len, allowed });
            }
        }
        searched
    }

    pub fn lookup(&self, kind: LookupKind) -> Result<&'a Lookup> {
        self.index.lookup(self.position, kind, &LOOKUP_MAKER)
    }

    /// `number` is an allowed one.
    pub fn id(&self, number: u32) -> PassageId {
        let run = self.runs[self.runs.partition_point(|run| run.start <= number) - 1];
        PassageId(run.ids.start + (number - run.start))
    }
}

/// The work that a search may do, and each segment's share of it.
///
/// Up to the size of the corpus, the amounts are those of a [`Care`](super::Care). Beyond it they
/// grow with the square root of the passages. Fixed ones lose too many hits at ten times that size.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    passages: usize,
}

impl Allowance {
    pub fn of(segments: &[SearchedSegment]) -> Allowance {
        Allowance { passages: segments.iter().map(|segment| segment.len).sum() }
    }

    pub fn in_all(self, amount: usize) -> usize {
        let growth = (self.passages as f64 / USUAL_PASSAGES).max(1.0).sqrt();
        (amount as f64 * growth) as usize
    }

    pub fn in_segment(self, amount: usize, segment: &SearchedSegment) -> usize {
        self.in_all(amount) * segment.len / self.passages
    }
}

/// A passage as the lookups know it. They do not heed the ends of files, which may change a gram or
/// two of the lines there.
pub(super) fn outline_of(segment: &Segment, number: u32) -> Result<Outline> {
    Outline::stored(segment, number, number == 0, number + 1 == segment.len())
}
