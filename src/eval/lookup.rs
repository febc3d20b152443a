//! The passages of a selection, by the names and loci that a list of parallels gives them.
//!
//! A passage is known here by its position in the selection.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Index;
use crate::Result;
use crate::cite::{Citation, Locus, LocusRange, NamedWorks};
use crate::progress::Progress;
use crate::store::{PassageId, Work};

pub(super) struct CitationLookup<'a> {
    /// `target` or `source`, for messages.
    side: &'static str,
    index: &'a Index,
    ids: &'a [PassageId],
    /// A list may have thousands of rows, too many to search all the loci for each.
    by_spelling: FxHashMap<String, Vec<usize>>,
    selected: NamedWorks<'a>,
    /// The selected works that each name in the list stands for.
    by_name: BTreeMap<&'a str, NamedWorks<'a>>,
}

/// Where a work's passages stand among `ids`, which are in corpus order.
fn positions_of(work: &Work, ids: &[PassageId]) -> Range<usize> {
    let start = ids.partition_point(|id| id.0 < work.ids.start);
    start..ids.partition_point(|id| id.0 < work.ids.end)
}

fn selected_works<'a>(
    index: &'a Index,
    name: Option<&str>,
    ids: &[PassageId],
) -> Result<NamedWorks<'a>> {
    NamedWorks::of(&index.store, name, |work| !positions_of(work, ids).is_empty())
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
        ids: &'a [PassageId],
        side: &'static str,
        names: &BTreeSet<&'a str>,
        progress: &dyn Progress,
    ) -> Result<CitationLookup<'a>> {
        let loci: Vec<Locus> =
            ids.iter().map(|&id| index.store.locus(id).map(Locus::new)).collect::<Result<_>>()?;
        let selected = selected_works(index, None, ids)?;
        let mut by_name = BTreeMap::new();
        for &name in names {
            let mut works = selected_works(index, Some(name), ids)?;
            // The user's copy of the one work that the list is about may go by any name.
            if works.works().count() == 0
                && names.len() == 1
                && selected.works().count() == 1
                && !index.resolver().rules_out(name, ids[0])?
            {
                let work = &index.store.work_of(ids[0])?.name;
                progress.warn(&format!("`{name}` is taken to mean the {side}, {work}"));
                works = selected_works(index, None, ids)?;
            }
            by_name.insert(name, works);
        }
        let by_spelling = positions_by_spelling(&loci);
        Ok(CitationLookup { side, index, ids, by_spelling, selected, by_name })
    }

    fn works_of(&self, citation: &Citation) -> &NamedWorks<'a> {
        let named = citation.work.as_deref().and_then(|name| self.by_name.get(name));
        named.unwrap_or(&self.selected)
    }

    /// The positions of each selected work that a citation may mean.
    fn work_positions(&self, citation: &Citation) -> impl Iterator<Item = Range<usize>> {
        let works = self.works_of(citation).works();
        works.map(|work| positions_of(&self.index.works()[work], self.ids))
    }

    /// The positions at which a citation's lines may lie.
    pub fn scope(&self, citation: &Citation) -> Range<usize> {
        self.work_positions(citation).reduce(|first, last| first.start..last.end).unwrap_or(0..0)
    }

    /// The passages that a citation names, in order, or why there are none. A range may run past
    /// the selection.
    pub fn cited(&self, citation: &Citation) -> Result<Vec<usize>, String> {
        let side = self.side;
        if citation.lines.is_empty() {
            return Err(format!("no {side} line is cited"));
        }
        let mut positions = self.at_locus(&citation.lines, citation);
        // A number alone may be a line that lacks its book, so it is not taken for a whole book.
        let is_bare_number = citation.work.is_none() && citation.lines.parse::<u64>().is_ok();
        if positions.is_empty() && !is_bare_number {
            positions = self.in_span(citation).map_err(|error| error.to_string())?;
        }
        let (Some(first), Some(last)) = (positions.first(), positions.last()) else {
            return Err(format!("`{citation}` is not in the {side}"));
        };
        if !self.work_positions(citation).any(|work| work.contains(first) && work.contains(last)) {
            return Err(format!("`{citation}` is in several works of the {side}; name one"));
        }
        Ok(positions)
    }

    /// Where the first cited line would be if it had lost one final zero, or two.
    pub fn with_zeros_restored(&self, citation: &Citation) -> Vec<usize> {
        let ranges = LocusRange::parse(&citation.lines);
        let first = ranges.first().map_or(Locus::new(&citation.lines), LocusRange::first);
        let restored = [format!("{first}0"), format!("{first}00")];
        restored.iter().flat_map(|locus| self.at_locus(locus, citation)).collect()
    }

    fn at_locus(&self, locus: &str, citation: &Citation) -> Vec<usize> {
        if !self.works_of(citation).take_as_stored(locus) {
            return Vec::new();
        }
        let positions = self.by_spelling.get(&Locus::new(locus).spelling());
        let positions = positions.into_iter().flatten().copied();
        positions.filter(|at| self.work_positions(citation).any(|work| work.contains(at))).collect()
    }

    fn in_span(&self, citation: &Citation) -> Result<Vec<usize>> {
        let cited = self.works_of(citation).cited(&citation.lines)?;
        Ok(cited.iter().filter_map(|id| self.ids.binary_search(id).ok()).collect())
    }
}
