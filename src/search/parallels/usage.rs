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
        let mut firsts = Vec::new();
        let mut rest = &uses[..];
        while let Some(&first) = rest.first() {
            let work = index.store.run_of(first)?.work;
            firsts.push((work, first));
            rest = &rest[rest.partition_point(|id| id.0 < index.works()[work].ids.end)..];
        }
        let dated = firsts.iter().filter(|&&(work, _)| bibliography.years(work).is_some());
        let earliest = dated.min_by_key(|&&(work, _)| bibliography.years(work));
        let is_first_certain = earliest.is_some_and(|&(own, _)| {
            let mut others = firsts.iter().filter(|&&(work, _)| work != own);
            others.all(|&(work, _)| bibliography.precedence(work, own) == Precedence::Later)
        });
        Ok(Usage { passages: uses.len(), first: earliest.map(|&(_, id)| id), is_first_certain })
    }
}
