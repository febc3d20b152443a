//! The passages of a selection, by the names and loci that a list of parallels gives them.
//!
//! A passage is known here by its position in the selection.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::cite::{Citation, Locus, LocusRange};
use crate::progress::Progress;
use crate::store::{Index, PassageId, Work};
use crate::{Error, Result};

pub(super) struct CitationLookup<'a> {
    /// `target` or `source`, for messages.
    side: &'static str,
    loci: Vec<Locus<'a>>,
    /// A list may have thousands of rows, too many to search `loci` for each.
    by_spelling: FxHashMap<String, Vec<usize>>,
    /// The positions of each selected work.
    works: Vec<Range<usize>>,
    /// The positions that each name in the list stands for; empty for a work that is not selected.
    by_name: BTreeMap<&'a str, Range<usize>>,
}

/// Where a work's passages stand among `ids`, which are in corpus order.
fn positions_of(work: &Work, ids: &[PassageId]) -> Range<usize> {
    let start = ids.partition_point(|id| id.0 < work.ids.start);
    start..ids.partition_point(|id| id.0 < work.ids.end)
}

/// A piece of a split section is also listed under the section.
fn positions_by_spelling(loci: &[Locus]) -> FxHashMap<String, Vec<usize>> {
    let mut positions: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (at, &locus) in loci.iter().enumerate() {
        for name in locus.split_section().into_iter().chain([locus]) {
            positions.entry(name.spelling()).or_default().push(at);
        }
    }
    positions
}

impl<'a> CitationLookup<'a> {
    /// `ids` is in corpus order, and `names` holds every work's name that will be looked up.
    pub fn new(
        index: &'a Index,
        ids: &[PassageId],
        side: &'static str,
        names: &BTreeSet<&'a str>,
        progress: &dyn Progress,
    ) -> Result<CitationLookup<'a>> {
        let loci: Vec<Locus> =
            ids.iter().map(|&id| index.locus(id).map(Locus::new)).collect::<Result<_>>()?;
        let mut works: Vec<_> = index.works().iter().map(|work| positions_of(work, ids)).collect();
        works.retain(|positions| !positions.is_empty());

        let mut by_name = BTreeMap::new();
        for &name in names {
            let positions = match index.select(name) {
                Ok(passages) => positions_of(index.work_of(passages[0])?, ids),
                // The user's copy of the one work that the list is about may go by any name.
                Err(Error::Request(_)) if names.len() == 1 && works.len() == 1 => {
                    let work = &index.work_of(ids[0])?.name;
                    progress.warn(&format!("`{name}` is taken to mean the {side}, {work}"));
                    works[0].clone()
                }
                Err(Error::Request(_)) => 0..0,
                Err(error) => return Err(error),
            };
            by_name.insert(name, positions);
        }
        let by_spelling = positions_by_spelling(&loci);
        Ok(CitationLookup { side, loci, by_spelling, works, by_name })
    }

    /// The positions at which a citation's lines may lie.
    pub fn scope(&self, citation: &Citation) -> Range<usize> {
        match &citation.work {
            Some(name) => self.by_name.get(name.as_str()).cloned().unwrap_or_default(),
            None => 0..self.loci.len(),
        }
    }

    /// The passages that a citation names, in order, or why there are none. A range may run past
    /// the selection.
    pub fn cited(&self, citation: &Citation) -> Result<Vec<usize>, String> {
        let side = self.side;
        if citation.lines.is_empty() {
            return Err(format!("no {side} line is cited"));
        }
        let scope = self.scope(citation);
        let mut positions = self.at_locus(&citation.lines, &scope);
        if positions.is_empty() {
            positions = self.in_range(&citation.lines, &scope);
        }
        let (Some(first), Some(last)) = (positions.first(), positions.last()) else {
            return Err(format!("`{citation}` is not in the {side}"));
        };
        if !self.works.iter().any(|work| work.contains(first) && work.contains(last)) {
            return Err(format!("`{citation}` is in several works of the {side}; name one"));
        }
        Ok(positions)
    }

    /// Where the first cited line would be if it had lost one final zero, or two.
    pub fn with_zeros_restored(&self, citation: &Citation) -> Vec<usize> {
        let ranges = LocusRange::parse(&citation.lines);
        let first = ranges.first().map_or(Locus::new(&citation.lines), LocusRange::first);
        let scope = self.scope(citation);
        let restored = [format!("{first}0"), format!("{first}00")];
        restored.iter().flat_map(|locus| self.at_locus(locus, &scope)).collect()
    }

    fn at_locus(&self, locus: &str, scope: &Range<usize>) -> Vec<usize> {
        let positions = self.by_spelling.get(&Locus::new(locus).spelling());
        positions.into_iter().flatten().copied().filter(|at| scope.contains(at)).collect()
    }

    fn in_range(&self, range: &str, scope: &Range<usize>) -> Vec<usize> {
        let mut positions = Vec::new();
        for work in self.works.iter().filter(|work| scope.contains(&work.start)) {
            let in_work = LocusRange::passages_among(range, &self.loci[work.clone()]);
            positions.extend(in_work.into_iter().map(|at| work.start + at));
        }
        positions
    }
}
