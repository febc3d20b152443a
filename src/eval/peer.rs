//! Another tool's results, as a set of pairs.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::benchmark::Benchmark;
use super::resolve::{ResolvedParallel, RowReading};
use crate::Index;
use crate::progress::Progress;
use crate::setting::Setting;
use crate::store::PassageId;
use crate::{Error, Result};

/// Fewer results than this may lie in one part of a text by accident.
const ENOUGH_TO_JUDGE_COVERAGE: usize = 100;

#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct PeerResults {
    pub file: String,
    /// How many results the file has.
    pub rows: usize,
    /// How many of them lie outside the selections.
    pub outside: usize,
    /// How many distinct pairs of passages the rest make. Our rankers get as many.
    pub pairs: u64,
    #[serde(skip)]
    found: FxHashSet<(PassageId, PassageId)>,
}

/// The first and the last of `found`, if they span less than half of `selected`.
fn narrow_coverage(
    selected: &[PassageId],
    found: impl Iterator<Item = PassageId> + Clone,
) -> Option<(PassageId, PassageId)> {
    let first = found.clone().min()?;
    let last = found.max()?;
    let covered = selected.iter().filter(|id| (first..=last).contains(id)).count();
    (2 * covered < selected.len()).then_some((first, last))
}

impl PeerResults {
    /// What the figures call the other tool.
    pub(super) const NAME: &str = "tesserae";

    pub(super) fn read(
        path: &Path,
        index: &Index,
        targets: &[PassageId],
        sources: &[PassageId],
        progress: &dyn Progress,
    ) -> Result<PeerResults> {
        let list = Benchmark::read(path)?;
        let rows = list.resolve(index, targets, sources, RowReading::Cited, progress)?;
        let found: FxHashSet<_> = rows.iter().flat_map(ResolvedParallel::pairs).collect();
        let file = path.display().to_string();

        let faults: Vec<(usize, &String)> =
            rows.iter().filter_map(|row| Some((row.known.line, row.fault.as_ref()?))).collect();
        let outside = faults.len();
        if let Some(&(line, fault)) = faults.first() {
            if found.is_empty() {
                let cause = format!(
                    "{fault}, and no other result fits {} and {}",
                    Setting::Target,
                    Setting::Source
                );
                return Err(Error::NoParallel { path: path.to_owned(), line, cause });
            }
            progress.warn(&format!(
                "{file}:{line}: {fault}; {outside} of {} results are left out for such reasons",
                rows.len()
            ));
        }

        let of_targets = narrow_coverage(targets, found.iter().map(|&(target, _)| target));
        let of_sources = narrow_coverage(sources, found.iter().map(|&(_, source)| source));
        for (side, coverage) in [("target", of_targets), ("source", of_sources)] {
            if let Some((first, last)) = coverage
                && found.len() >= ENOUGH_TO_JUDGE_COVERAGE
            {
                progress.warn(&format!(
                    "{file} covers only {} to {} of the {side}; for a fair match, select just what \
                     was searched",
                    index.store.locus(first)?,
                    index.store.locus(last)?
                ));
            }
        }
        Ok(PeerResults { file, rows: rows.len(), outside, pairs: found.len() as u64, found })
    }

    /// 1 for each row that has a pair among the results, and 0 for the others.
    pub(super) fn credits(&self, rows: &[ResolvedParallel]) -> Vec<f64> {
        let are_found = rows.iter().map(|row| row.pairs().any(|pair| self.found.contains(&pair)));
        are_found.map(f64::from).collect()
    }
}
