//! Many targets against a large scope: the best hits of each, without scoring every pair.

use rayon::prelude::*;

use super::comparison::Cut;
use super::options::Search;
use super::query::by_terms;
use super::scope;
use super::shortlist::Effort;
use crate::Index;
use crate::Result;
use crate::progress::Progress;
use crate::rank::{Hit, Ranker};
use crate::store::{BitSet, PassageId};

/// Up to so many sources, it is about as quick to score every pair.
const FEW_SOURCES: usize = 30_000;

/// The best `search.k` hits of each target, best first, with their exact scores. `targets` are
/// in corpus order, and `passing` stands for the search's selections and filter.
pub(super) fn best_hits(
    index: &Index,
    ranker: &Ranker,
    targets: &[PassageId],
    passing: Option<&BitSet>,
    search: &Search,
    progress: &dyn Progress,
) -> Result<Vec<Vec<Hit>>> {
    search.check()?;
    let has_few_sources = passing.map_or(index.store.len(), BitSet::len) <= FEW_SOURCES;
    if search.exact || has_few_sources {
        let hits = best_of_all_pairs(index, targets, passing, search)?;
        progress.advance(targets.len() as u64);
        return Ok(hits);
    }
    let hits = targets.par_iter().map(|&target| {
        let probe = index.probe_at(target)?;
        let scope = scope::among(index, &probe, search, passing.cloned())?;
        let results = by_terms(ranker, &probe, search, &scope, &Effort::BOOK)?;
        progress.advance(1);
        Ok(results.hits)
    });
    hits.collect()
}

fn best_of_all_pairs(
    index: &Index,
    targets: &[PassageId],
    passing: Option<&BitSet>,
    search: &Search,
) -> Result<Vec<Vec<Hit>>> {
    let all = 0..index.store.len() as u32;
    let sources: Vec<PassageId> =
        all.filter(|&id| passing.is_none_or(|set| set.contains(id))).map(PassageId).collect();
    let Search { rank, weights, shared, min_score, .. } = *search;
    let unscoped = Search { rank, weights, shared, min_score, ..Search::default() };
    let cut = Cut::PerLine(search.k);
    let mut hits = vec![Vec::new(); targets.len()];
    for pair in index.compare_passages(targets, &sources, cut, &unscoped, &())? {
        hits[targets.partition_point(|&target| target < pair.target)].push(pair.hit);
    }
    Ok(hits)
}
