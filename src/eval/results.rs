//! Another tool's results, as a set of pairs.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::benchmark::Benchmark;
use super::resolve::{Reading, Resolved};
use crate::progress::Progress;
use crate::store::{Index, PassageId};
use crate::{Error, Result};

/// What the figures call the other tool.
pub(super) const NAME: &str = "tesserae";

#[derive(Debug, serde::Serialize)]
pub(crate) struct Export {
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

impl Export {
    pub(super) fn read(
        path: &Path,
        index: &Index,
        targets: &[PassageId],
        sources: &[PassageId],
        progress: &dyn Progress,
    ) -> Result<Export> {
        let list = Benchmark::read(path, progress)?;
        let rows = list.resolve(index, targets, sources, Reading::Cited, progress)?;
        let found: FxHashSet<_> = rows.iter().flat_map(Resolved::pairs).collect();
        let faults = || rows.iter().filter_map(|row| Some((row.row.line, row.fault.as_ref()?)));
        let (file, outside) = (path.display().to_string(), faults().count());
        if let Some((line, fault)) = faults().next() {
            if found.is_empty() {
                let cause = format!("{fault}, and no other result fits --target and --source");
                return Err(Error::input(path, line, cause));
            }
            progress.warn(&format!(
                "{file}:{line}: {fault}; {outside} of {} results are left out for such reasons",
                rows.len()
            ));
        }
        for (side, ids, of) in [("target", targets, 0), ("source", sources, 1)] {
            let places = found.iter().flat_map(|&(t, s)| ids.binary_search(&[t, s][of]));
            let (first, last) = (places.clone().min().unwrap_or(0), places.max().unwrap_or(0));
            // A short list may cluster by accident.
            if found.len() >= 100 && 2 * (last - first + 1) < ids.len() {
                progress.warn(&format!(
                    "{file} covers only {} to {} of the {side}; for a fair match, select just what \
                     was searched",
                    index.locus(ids[first])?,
                    index.locus(ids[last])?
                ));
            }
        }
        Ok(Export { file, rows: rows.len(), outside, pairs: found.len() as u64, found })
    }

    /// 1 for each row that has a pair among the results, and 0 for the others.
    pub(super) fn credits(&self, rows: &[Resolved]) -> Vec<f64> {
        let is_found = |row: &Resolved| row.pairs().any(|pair| self.found.contains(&pair));
        rows.iter().map(|row| f64::from(is_found(row))).collect()
    }
}
