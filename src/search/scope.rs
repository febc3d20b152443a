//! Which passages a search may return.

use super::filter::Filter;
use super::options::{Search, Shared};
use super::probe::Probe;
use crate::Result;
use crate::store::{BitSet, Index, PassageId};

pub(crate) struct Scope {
    /// The passages that pass the selections and filters; none if there are no such options.
    pub passing: Option<BitSet>,
    /// The probe itself.
    left_out: Option<PassageId>,
}

impl Scope {
    pub fn new(
        index: &Index,
        probe: &Probe,
        search: &Search,
        notes: &mut Vec<String>,
    ) -> Result<Scope> {
        let sharing =
            search.shared.map(|bounds| sharing_lemmas(index, probe, bounds)).transpose()?;
        let passing = passing(index, search, notes)?;
        Ok(Scope { passing: intersection(passing, sharing), left_out: probe.id })
    }

    #[inline]
    pub fn allows(&self, id: u32) -> bool {
        self.left_out != Some(PassageId(id))
            && self.passing.as_ref().is_none_or(|set| set.contains(id))
    }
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

fn passages_of(index: &Index, selections: &[String]) -> Result<Option<BitSet>> {
    if selections.is_empty() { Ok(None) } else { index.selection_set(selections).map(Some) }
}

/// What the selections to search and to leave out allow.
pub(super) fn selected(index: &Index, search: &Search) -> Result<Option<BitSet>> {
    let mut not_left_out = passages_of(index, &search.without)?;
    if let Some(set) = &mut not_left_out {
        set.invert();
    }
    Ok(intersection(passages_of(index, &search.within)?, not_left_out))
}

/// What passes the options that do not depend on the probe.
pub(super) fn passing(
    index: &Index,
    search: &Search,
    notes: &mut Vec<String>,
) -> Result<Option<BitSet>> {
    let filtered = search.filter.as_ref().map(|text| text.parse::<Filter>()?.matches(index, notes));
    Ok(intersection(selected(index, search)?, filtered.transpose()?))
}

/// The passages whose count of content lemmas in common with the probe is within the bounds.
fn sharing_lemmas(index: &Index, probe: &Probe, bounds: Shared) -> Result<BitSet> {
    let lemmas = probe.passage.content_lemmas();
    let impossible = lemmas.len() + 1;
    let min = impossible.min(bounds.min as usize);
    let too_many = impossible.min(bounds.max.saturating_add(1) as usize);
    // `at_least[n]` holds the passages with at least `n` of the lemmas seen so far.
    let mut at_least = vec![BitSet::new(index.len()); too_many + 1];
    at_least[0].invert();
    for lemma in &lemmas {
        let found =
            index.matching(|text, found| text.lemma(lemma, false, |key| key.content, found))?;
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
