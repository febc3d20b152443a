//! Which passages a search may return.

use std::ops::Range;

use super::filter::Filter;
use super::options::{Search, Shared};
use super::probe::Probe;
use crate::Index;
use crate::Result;
use crate::progress::add_new;
use crate::retrieve::Scope;
use crate::store::{BitSet, PassageId, Work};

/// What a search allows for its probe.
pub(super) fn of_search(
    index: &Index,
    probe: &Probe,
    search: &Search,
    notes: &mut Vec<String>,
) -> Result<Scope> {
    among(index, probe, search, passing_for(index, search, probe.id, notes)?)
}

/// The same, where `passing` stands for the search's selections and filter.
pub(super) fn among(
    index: &Index,
    probe: &Probe,
    search: &Search,
    passing: Option<BitSet>,
) -> Result<Scope> {
    let sharing = search.shared.map(|bounds| sharing_lemmas(index, probe, bounds)).transpose()?;
    Ok(Scope { passing: intersection(passing, sharing), left_out: probe.id })
}

/// None stands for every passage.
fn intersection(a: Option<BitSet>, b: Option<BitSet>) -> Option<BitSet> {
    match (a, b) {
        (Some(mut a), Some(b)) => {
            a.intersect(&b);
            Some(a)
        }
        (a, b) => a.or(b),
    }
}

/// What the selections allow, with each text once, for a search from the `target`.
pub(super) fn selected(
    index: &Index,
    search: &Search,
    target: Option<PassageId>,
) -> Result<Option<BitSet>> {
    Ok(without_copies(index, as_selected(index, search)?, target))
}

/// What the selections to search and to leave out allow.
pub(super) fn as_selected(index: &Index, search: &Search) -> Result<Option<BitSet>> {
    let Search { within, without, .. } = search;
    let within =
        (!within.is_empty()).then(|| index.resolver().selection_set(within)).transpose()?;
    let mut not_left_out =
        (!without.is_empty()).then(|| index.resolver().exclusion_set(without)).transpose()?;
    if let Some(set) = &mut not_left_out {
        set.invert();
    }
    Ok(intersection(within, not_left_out))
}

/// Where a text is selected twice, only the original is searched, or else the copy that has the `target`.
fn without_copies(
    index: &Index,
    mut selected: Option<BitSet>,
    target: Option<PassageId>,
) -> Option<BitSet> {
    for copy in index.works() {
        let Some(original) = index.store.original_of(copy) else { continue };
        let has = |work: &Work| selected.as_ref().is_none_or(|set| set.has_all(&work.ids));
        if has(copy) && has(original) {
            let unwanted =
                if target.is_some_and(|id| copy.ids.contains(&id.0)) { original } else { copy };
            selected
                .get_or_insert_with(|| BitSet::full(index.store.len()))
                .remove_range(&unwanted.ids);
        }
    }
    selected
}

/// What passes the filter, of what is `selected`.
fn passing_at_any_date(
    index: &Index,
    search: &Search,
    selected: Option<BitSet>,
    notes: &mut Vec<String>,
) -> Result<Option<BitSet>> {
    let filtered = search.filter.as_ref().map(|text| text.parse::<Filter>()?.matches(index, notes));
    let passing = intersection(selected, filtered.transpose()?);
    notes.extend(index.resolver().selection_notes(search.within.iter().chain(&search.without))?);
    Ok(passing)
}

/// What passes the selections, the filter and the era, which counts from the date of `target`.
pub(super) fn passing_for(
    index: &Index,
    search: &Search,
    target: Option<PassageId>,
    notes: &mut Vec<String>,
) -> Result<Option<BitSet>> {
    match (target, search.era) {
        (None, Some(era)) => Err(era.lacks_date()),
        (None, None) => passing_at_any_date(index, search, selected(index, search, None)?, notes),
        (Some(id), _) => Ok(TargetScopes::new(index, search, &[id], notes)?.of(id).cloned()),
    }
}

/// What passes for each of many targets, whose works may be of different dates.
pub(super) struct TargetScopes {
    at_any_date: Option<BitSet>,
    /// With an era: the passages of each date among the targets, in order, and what passes for them.
    by_date: Vec<(Range<u32>, BitSet)>,
}

impl TargetScopes {
    /// `targets` are in corpus order.
    pub fn new(
        index: &Index,
        search: &Search,
        targets: &[PassageId],
        notes: &mut Vec<String>,
    ) -> Result<TargetScopes> {
        TargetScopes::among(
            index,
            search,
            selected(index, search, targets.first().copied())?,
            targets,
            notes,
        )
    }

    /// The same where the user names the sources too, and so may mean a copy.
    pub fn with_copies(
        index: &Index,
        search: &Search,
        targets: &[PassageId],
        notes: &mut Vec<String>,
    ) -> Result<TargetScopes> {
        TargetScopes::among(index, search, as_selected(index, search)?, targets, notes)
    }

    fn among(
        index: &Index,
        search: &Search,
        selected: Option<BitSet>,
        targets: &[PassageId],
        notes: &mut Vec<String>,
    ) -> Result<TargetScopes> {
        let at_any_date = passing_at_any_date(index, search, selected, notes)?;
        let mut by_date: Vec<(Range<u32>, BitSet)> = Vec::new();
        let Some(era) = search.era else { return Ok(TargetScopes { at_any_date, by_date }) };
        let bibliography = index.bibliography()?;
        for &target in targets {
            if by_date.last().is_some_and(|(ids, _)| ids.contains(&target.0)) {
                continue;
            }
            let work = index.store.run_of(target)?.work;
            let mut doubts = Vec::new();
            let passing =
                era.passages(index, &bibliography, target, at_any_date.as_ref(), &mut doubts);
            add_new(notes, doubts);
            let period = bibliography.periods(work).into_iter().find(|ids| ids.contains(&target.0));
            by_date.extend(period.map(|ids| (ids, passing)));
        }
        add_new(notes, bibliography.warnings);
        Ok(TargetScopes { at_any_date, by_date })
    }

    /// None stands for every passage.
    pub fn of(&self, target: PassageId) -> Option<&BitSet> {
        let at = self.by_date.partition_point(|(ids, _)| ids.end <= target.0);
        self.by_date.get(at).map(|(_, passing)| passing).or(self.at_any_date.as_ref())
    }
}

/// The passages whose count of content lemmas in common with the probe is within the bounds.
fn sharing_lemmas(index: &Index, probe: &Probe, bounds: Shared) -> Result<BitSet> {
    let lemmas = probe.passage.content_lemmas();
    let impossible = lemmas.len() + 1;
    let min = impossible.min(bounds.min as usize);
    let too_many = impossible.min(bounds.max.saturating_add(1) as usize);
    // `at_least[n]` holds the passages with at least `n` of the lemmas seen so far.
    let mut at_least = vec![BitSet::new(index.store.len()); too_many + 1];
    at_least[0].invert();
    for lemma in &lemmas {
        let found = index.store.matching(|text| text.lemma(lemma, false, |key| key.content))?;
        for count in (1..at_least.len()).rev() {
            let mut promoted = found.clone();
            promoted.intersect(&at_least[count - 1]);
            at_least[count].unite(&promoted);
        }
    }
    let mut allowed = at_least[too_many].clone();
    allowed.invert();
    allowed.intersect(&at_least[min]);
    Ok(allowed)
}
