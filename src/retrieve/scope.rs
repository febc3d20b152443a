//! Which passages a search may return.

use crate::store::{BitSet, PassageId, Run, Store};

pub(crate) struct Scope {
    /// The passages that pass the selections and filters; none if there are no such options.
    pub passing: Option<BitSet>,
    /// The line whose parallels are sought.
    pub left_out: Option<PassageId>,
}

impl Scope {
    /// All the passages that it allows.
    pub fn to_set(&self, store: &Store) -> BitSet {
        let mut set = self.passing.clone().unwrap_or_else(|| BitSet::full(store.len()));
        if let Some(id) = self.left_out {
            set.remove(id.0);
        }
        set
    }

    /// The runs of a segment of which it may allow a passage, in the segment's order.
    pub fn runs_in<'a>(&self, store: &'a Store, segment: usize) -> Vec<&'a Run> {
        let is_searched = |run: &&Run| {
            run.segment == segment && self.passing.as_ref().is_none_or(|it| it.has_any(&run.ids))
        };
        let mut runs = Vec::from_iter(store.runs().iter().filter(is_searched));
        runs.sort_by_key(|run| run.start);
        runs
    }

    #[inline]
    pub fn allows(&self, id: u32) -> bool {
        self.left_out != Some(PassageId(id))
            && self.passing.as_ref().is_none_or(|set| set.contains(id))
    }
}
