//! A warning for results that rest on the trees of more than one labeller.

use std::collections::BTreeSet;

use super::scope::selected;
use super::{Probe, Search};
use crate::Result;
use crate::label::{IMPORTED, origin};
use crate::store::{Index, PassageId};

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
