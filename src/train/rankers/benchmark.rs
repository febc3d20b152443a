//! A benchmark as tuning needs it: its rows, parted by the work of their sources.

use std::path::Path;

use super::recall::KnownParallel;
use crate::Index;
use crate::eval::{Benchmark, RowReading, share_no_lemma};
use crate::progress::Progress;
use crate::setting::Setting;
use crate::store::PassageId;
use crate::{Error, Result};

/// The selected passages of one work, and the rows whose sources are among them.
pub(super) struct SourceWork {
    pub name: String,
    pub sources: Vec<PassageId>,
    pub parallels: Vec<KnownParallel>,
}

pub(super) struct TuningRows {
    pub targets: Vec<PassageId>,
    /// Those that have a row, in corpus order.
    pub works: Vec<SourceWork>,
    pub unresolved: usize,
}

impl TuningRows {
    /// Takes the rows by their cited lines.
    pub fn read(
        path: &Path,
        index: &Index,
        targets: Vec<PassageId>,
        sources: &[PassageId],
        progress: &dyn Progress,
    ) -> Result<TuningRows> {
        let both_sides = format!("{} and {}", Setting::Target, Setting::Source);
        if targets.iter().any(|id| sources.binary_search(id).is_ok()) {
            return Err(Error::request(format!("to tune, {both_sides} must share no passage")));
        }
        let benchmark = Benchmark::read(path)?;
        let rows = benchmark.resolve(index, &targets, sources, RowReading::Cited, progress)?;
        let mut unresolved = 0;
        for row in &rows {
            if let Some(fault) = &row.fault {
                let place = format!("{}:{}", path.display(), row.known.line);
                progress.warn(&format!("{place}: {fault}; the row counts as a miss"));
                unresolved += 1;
            }
        }
        if unresolved == rows.len() {
            let cause = format!("no row can be resolved; check {both_sides}");
            return Err(Error::input(path, None, cause));
        }

        let shares_no_lemma = share_no_lemma(index, &rows)?;
        let mut works = Vec::new();
        for work in index.works() {
            let in_work = sources.iter().copied().filter(|id| work.ids.contains(&id.0));
            let sources: Vec<PassageId> = in_work.collect();
            let parallels = rows.iter().enumerate().map(|(row, resolved)| KnownParallel {
                row,
                targets: positions_among(&resolved.targets, &targets),
                sources: positions_among(&resolved.sources, &sources),
                shares_no_lemma: shares_no_lemma[row],
            });
            let parallels: Vec<_> = parallels.filter(|it| !it.sources.is_empty()).collect();
            if !parallels.is_empty() {
                works.push(SourceWork { name: work.name.clone(), sources, parallels });
            }
        }
        Ok(TuningRows { targets, works, unresolved })
    }
}

fn positions_among(ids: &[PassageId], sorted: &[PassageId]) -> Vec<usize> {
    ids.iter().filter_map(|id| sorted.binary_search(id).ok()).collect()
}
