//! The loci that an index holds.

use super::locus::Locus;
use crate::Result;
use crate::store::{Index, PassageId, Run};

/// Passages of one work with their loci, side by side.
pub(super) struct StoredLoci<'a> {
    ids: Vec<PassageId>,
    pub loci: Vec<Locus<'a>>,
}

impl<'a> StoredLoci<'a> {
    pub fn of(index: &'a Index, runs: &[&Run]) -> Result<StoredLoci<'a>> {
        let mut ids = Vec::new();
        let mut loci = Vec::new();
        for run in runs {
            let numbers = run.start..run.start + run.ids.len() as u32;
            ids.extend(run.ids.clone().map(PassageId));
            loci.extend(index.segment(run).loci(numbers)?.into_iter().map(Locus::new));
        }
        Ok(StoredLoci { ids, loci })
    }

    pub fn passages_at(&self, positions: Vec<usize>) -> Vec<PassageId> {
        positions.into_iter().map(|at| self.ids[at]).collect()
    }
}
