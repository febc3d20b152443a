//! How common a phrase is in the whole index, and who has it first.

use crate::Index;
use crate::Result;
use crate::cite::{Bibliography, Precedence};
use crate::store::PassageId;

pub(super) struct Usage {
    /// How many passages have the phrase, the target and the source among them.
    pub passages: usize,
    /// Its first use in the earliest work. None if no work that has it is dated.
    pub first: Option<PassageId>,
    /// False if another work that has it is undated, or may be as early.
    pub is_first_certain: bool,
}

impl Usage {
    /// `uses` are the passages that have the phrase.
    pub fn of(
        index: &Index,
        mut uses: Vec<PassageId>,
        bibliography: &Bibliography,
    ) -> Result<Usage> {
        uses.sort();
        uses.dedup();
        let dated = uses.iter().copied().filter(|&id| bibliography.years(id).is_some());
        let first = dated.min_by_key(|&id| bibliography.order_in_time(id));
        let mut is_first_certain = false;
        if let Some(first) = first {
            let own = &index.store.work_of(first)?.ids;
            let mut others = uses.iter().filter(|id| !own.contains(&id.0));
            is_first_certain =
                others.all(|&id| bibliography.precedence(id, first) == Precedence::Later);
        }
        Ok(Usage { passages: uses.len(), first, is_first_certain })
    }
}
