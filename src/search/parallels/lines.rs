//! The echoes of many lines, each line's by itself.

use rayon::prelude::*;

use crate::Result;
use crate::cite::Bibliography;
use crate::progress::{Progress, add_new};
use crate::rank::{Hit, Rank};
use crate::search::best_hits::best_hits;
use crate::search::echoes::{Echo, Judge};
use crate::search::strength::{Chance, unfiltered};
use crate::search::{Index, Search, scope};
use crate::store::{BitSet, PassageId};

/// So many of a line's best hits by `hybrid` are weighed, at the least.
const WEIGHED: usize = 50;

/// A search for any lines of one work and one date.
pub(crate) struct LineSearch<'a> {
    index: &'a Index,
    search: Search,
    sources: BitSet,
    judge: Judge<'a>,
}

impl<'a> LineSearch<'a> {
    /// For `line` and its like. None if no passage is left to search.
    pub fn new(
        index: &'a Index,
        bibliography: &'a Bibliography<'a>,
        search: &Search,
        line: PassageId,
        notes: &mut Vec<String>,
    ) -> Result<Option<LineSearch<'a>>> {
        let search = Search { k: search.k.max(WEIGHED), rank: Rank::Hybrid, ..search.clone() };
        let sources = sources_for(index, &search, line, notes)?;
        if sources.len() == 0 {
            return Ok(None);
        }
        let searched = sources_for(index, &unfiltered(&search), line, notes)?;
        let judge = Judge::new(index, bibliography, search.era, Some(line), searched)?;
        Ok(Some(LineSearch { index, search, sources, judge }))
    }

    /// What chance gives a line that has these rivals.
    pub(in crate::search) fn chance(&self, line: PassageId, rivals: &[Hit]) -> Result<Chance> {
        Chance::of_hits(self.index, Some(line), rivals, self.judge.rival_passages.len())
    }

    fn best_hits(
        &self,
        lines: &[PassageId],
        among: &BitSet,
        search: &Search,
        progress: &dyn Progress,
    ) -> Result<Vec<Vec<Hit>>> {
        best_hits(self.index, &self.judge.ranker, lines, Some(among), search, progress)
    }

    /// What `keep` makes of each line, its echoes and their rivals. `lines` are in corpus order.
    pub fn echoes<T: Send>(
        &self,
        lines: &[PassageId],
        progress: &dyn Progress,
        keep: impl Fn(PassageId, Vec<Echo>, &[Hit]) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let LineSearch { index, search, sources, judge } = self;
        let hits = self.best_hits(lines, sources, search, progress)?;
        let background = &judge.rival_passages;
        let plain = Search { k: search.k, ..unfiltered(search) };
        let is_filtered = background != sources || plain != *search;
        let rivals =
            is_filtered.then(|| self.best_hits(lines, background, &plain, &())).transpose()?;
        let lists = lines.par_iter().zip(&hits).zip(rivals.as_ref().unwrap_or(&hits));
        let echoes = lists.map(|((&line, hits), rivals)| {
            let probe = index.probe_at(line)?;
            let scope = scope::among(index, &probe, search, Some(sources.clone()))?;
            let mut further = judge.further_hits(&probe, &scope, hits)?;
            further.retain(|hit| hit.score >= search.least_score());
            keep(line, judge.echoes(&probe, &[&hits[..], &further].concat(), rivals)?, rivals)
        });
        echoes.collect()
    }
}

/// What a search allows for a line. Of the line's own work, that is only what a selection names
/// without naming another work too.
pub(crate) fn sources_for(
    index: &Index,
    search: &Search,
    line: PassageId,
    notes: &mut Vec<String>,
) -> Result<BitSet> {
    let own = &index.store.work_of(line)?.ids;
    let mut sources = BitSet::new(index.store.len());
    sources.insert_range(own.clone());
    sources.invert();
    for selection in &search.within {
        let named = index.resolver().selection_set(&[selection])?;
        if named.iter().all(|id| own.contains(&id)) {
            sources.unite(&named);
        }
    }
    let mut more_notes = Vec::new();
    if let Some(passing) = scope::passing_for(index, search, Some(line), &mut more_notes)? {
        sources.intersect(&passing);
    }
    add_new(notes, more_notes);
    Ok(sources)
}
