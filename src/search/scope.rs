//! Which passages a search may return.

use super::filter::Filter;
use super::{Probe, Search, Shared};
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
        let sharing = search.shared.map(|bounds| sharing(index, probe, bounds)).transpose()?;
        Ok(Scope { passing: both(passing(index, search, notes)?, sharing), left_out: probe.id })
    }

    #[inline]
    pub fn allows(&self, id: u32) -> bool {
        self.left_out != Some(PassageId(id))
            && self.passing.as_ref().is_none_or(|set| set.contains(id))
    }
}

fn both(a: Option<BitSet>, b: Option<BitSet>) -> Option<BitSet> {
    a.into_iter().chain(b).reduce(|mut a, b| {
        a.intersect(&b);
        a
    })
}

pub(super) fn selected(index: &Index, search: &Search) -> Result<Option<BitSet>> {
    let set = |selections: &[String]| {
        (!selections.is_empty()).then(|| index.selection_set(selections)).transpose()
    };
    let mut outside = set(&search.without)?;
    outside.iter_mut().for_each(BitSet::invert);
    Ok(both(set(&search.within)?, outside))
}

/// What passes the options that do not depend on the probe.
pub(super) fn passing(
    index: &Index,
    search: &Search,
    notes: &mut Vec<String>,
) -> Result<Option<BitSet>> {
    let filtered = search.filter.as_ref().map(|text| text.parse::<Filter>()?.matches(index, notes));
    Ok(both(selected(index, search)?, filtered.transpose()?))
}

fn sharing(index: &Index, probe: &Probe, bounds: Shared) -> Result<BitSet> {
    let lemmas = probe.passage.content_lemmas();
    let cap = |count: u32| (count as usize).min(lemmas.len() + 1);
    let (min, too_many) = (cap(bounds.min), cap(bounds.max.saturating_add(1)));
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
