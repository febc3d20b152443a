//! Scores a shortlist exactly, from the top, until the rest of it seems to have no chance.
//!
//! Each exact score shows how far an estimate can fall short. After each round, the candidates that
//! are left are given the benefit of that doubt, and those that would then reach the last hit
//! wanted go into the next round. So a probe with a few clear parallels is done in one round, and
//! terms that the estimate does not know cost time, not hits.

use super::{Candidate, Wanted};
use crate::Result;
use crate::search::probe::Probe;
use crate::search::rankers::learnt::LearntRanker;
use crate::search::rankers::score_exactly;
use crate::search::results::Hit;
use crate::store::{Index, PassageId};

/// Fewer exact scores than this say too little of the estimates' errors.
const FIRST_ROUND: usize = 25;

pub(super) fn score(
    index: &Index,
    ranker: LearntRanker,
    probe: &Probe,
    mut candidates: Vec<Candidate>,
    wanted: Wanted,
) -> Result<Vec<Hit>> {
    candidates.sort_unstable_by(Candidate::by_promise);
    candidates.truncate(wanted.most_candidates());
    let mut hits: Vec<Hit> = Vec::new();
    let mut end = candidates.len().min(FIRST_ROUND.max(wanted.hits + wanted.care.spare));
    while hits.len() < end {
        let ids: Vec<PassageId> = candidates[hits.len()..end].iter().map(|it| it.id).collect();
        hits.extend(score_exactly(index, ranker, probe, &ids)?);
        let least_estimate =
            score_to_reach(&hits, wanted) - shortfall(&candidates, &hits, wanted.care.doubt);
        let hopeful = candidates.partition_point(|candidate| candidate.estimate >= least_estimate);
        // The score to reach rises with each round, so none takes on too many.
        end = hopeful.min(3 * hits.len());
    }
    Ok(hits)
}

fn score_to_reach(hits: &[Hit], wanted: Wanted) -> f32 {
    let mut scores: Vec<f64> = hits.iter().map(|hit| hit.score).collect();
    scores.sort_unstable_by(|a, b| b.total_cmp(a));
    let last = scores.get(wanted.sure() - 1).copied().unwrap_or(f64::MIN);
    last.max(wanted.least_score) as f32
}

/// More than nearly any score exceeds its estimate by, to judge from the hits so far. It goes by
/// their median, since a quotation is underrated by far more than a borderline hit.
fn shortfall(candidates: &[Candidate], hits: &[Hit], doubt: f32) -> f32 {
    let pairs = hits.iter().zip(candidates);
    let mut errors: Vec<f32> = pairs.map(|(hit, it)| hit.score as f32 - it.estimate).collect();
    errors.sort_unstable_by(f32::total_cmp);
    let median = errors[errors.len() / 2];
    let span = errors[errors.len() * 5 / 6] - errors[errors.len() / 6];
    median + doubt * span
}
