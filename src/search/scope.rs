//! Which passages a search may return.

use std::collections::BTreeSet;

use super::filter::Filter;
use super::{Probe, Search, Shared};
use crate::Result;
use crate::label::{IMPORTED, origin};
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

fn selected(index: &Index, search: &Search) -> Result<Option<BitSet>> {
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

impl Index {
    /// A warning if the probe and the works searched were not all labelled alike.
    pub(crate) fn mixed_in_search(&self, probe: &Probe, search: &Search) -> Result<Option<String>> {
        // A tree given as the query is the user's own business.
        let given = probe.id.is_none() && probe.passage.labeller == IMPORTED;
        let own = (!given).then_some(&*probe.passage.labeller);
        Ok(match selected(self, search)? {
            Some(set) => self.mixed_labellers(set.iter().map(PassageId), own),
            None => {
                self.mixed_labellers(self.works().iter().map(|work| PassageId(work.ids.start)), own)
            }
        })
    }

    /// A warning if the works of these passages, and the query if any, were not all labelled alike.
    pub(crate) fn mixed_labellers(
        &self,
        ids: impl IntoIterator<Item = PassageId>,
        query: Option<&str>,
    ) -> Option<String> {
        let (mut works, mut last) = (Vec::new(), 0..0);
        for id in ids {
            if let Some(work) = (!last.contains(&id.0)).then(|| self.work_of(id).ok()).flatten() {
                last = work.ids.clone();
                works.push(work);
            }
        }
        let of_works = works
            .iter()
            .flat_map(|work| work.labellers.iter().map(|name| (origin(name), &*work.name)));
        let uses: Vec<(&str, &str)> =
            query.map(|name| (origin(name), "the query")).into_iter().chain(of_works).collect();
        let names: BTreeSet<&str> = uses.iter().map(|&(name, _)| name).collect();
        let example = |name: &str| {
            uses.iter().find(|user| user.0 == name).map(|user| format!("{name} for {}", user.1))
        };
        (names.len() > 1).then(|| {
            let examples: Vec<String> = names.iter().filter_map(|name| example(name)).collect();
            format!(
                "this mixes labellers ({}), so the results partly reflect their habits; label all with the same one",
                examples.join(", ")
            )
        })
    }
}
