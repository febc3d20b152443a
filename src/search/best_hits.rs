//! Many targets against a large scope: the best hits of each, without scoring every pair.

use rayon::prelude::*;

use super::comparison::Cut;
use super::options::Search;
use super::rankers::{self, Care, LearntRanker, lack_of_lookups};
use super::results::Hit;
use super::scope::Scope;
use crate::Result;
use crate::progress::Progress;
use crate::store::{BitSet, Index, PassageId};

/// Up to so many sources, it is about as quick to score every pair.
const FEW_SOURCES: usize = 30_000;

impl Index {
    /// The best `search.k` hits of each target, best first, with their exact scores. `targets` are
    /// in corpus order, and `passing` stands for the search's selections and filter.
    pub(crate) fn best_hits(
        &self,
        targets: &[PassageId],
        passing: Option<&BitSet>,
        search: &Search,
        progress: &dyn Progress,
    ) -> Result<Vec<Vec<Hit>>> {
        search.check()?;
        let has_few_sources = passing.map_or(self.len(), BitSet::len) <= FEW_SOURCES;
        let Some(ranker) =
            LearntRanker::of(search.rank).filter(|_| !search.exact && !has_few_sources)
        else {
            return self.best_of_all_pairs(targets, passing, search, progress);
        };
        if let Some(note) = lack_of_lookups(self) {
            progress.note(&note);
        }
        progress.stage("comparing", targets.len() as u64);
        let hits = targets.par_iter().map(|&target| {
            let probe = self.probe_at(target)?;
            let scope = Scope::among(self, &probe, search, passing.cloned())?;
            let results =
                rankers::search_with_care(self, ranker, &probe, search, &scope, &Care::BOOK)?;
            progress.advance(1);
            Ok(results.hits)
        });
        hits.collect()
    }

    fn best_of_all_pairs(
        &self,
        targets: &[PassageId],
        passing: Option<&BitSet>,
        search: &Search,
        progress: &dyn Progress,
    ) -> Result<Vec<Vec<Hit>>> {
        let all = 0..self.len() as u32;
        let sources: Vec<PassageId> =
            all.filter(|&id| passing.is_none_or(|set| set.contains(id))).map(PassageId).collect();
        let Search { rank, weights, shared, min_score, .. } = *search;
        let unscoped = Search { rank, weights, shared, min_score, ..Search::default() };
        let cut = Cut::PerLine(search.k);
        let mut hits = vec![Vec::new(); targets.len()];
        for pair in self.compare_passages(targets, &sources, cut, &unscoped, progress)? {
            hits[targets.partition_point(|&target| target < pair.target)].push(pair.hit);
        }
        Ok(hits)
    }
}
