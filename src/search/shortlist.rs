//! The best hits in a large scope, from the exact scores of only a few of its passages.
//!
//! | step | what it does | for |
//! |---|---|---|
//! | retrieve | adds up the line's clues | every passage |
//! | estimate | works out the part of the score that the words decide | the best thousand or two |
//! | score | works out all of it, in rounds | the best hundred or two |
//!
//! Each exact score shows how far an estimate can fall short. After each round, the candidates that
//! are left are given the benefit of that doubt, and those that would then reach the last hit
//! wanted go into the next round. So a line with a few clear parallels is done in one round, and
//! terms that the estimate lacks cost time, not hits.

use crate::Result;
use crate::rank::{Hit, Target};
use crate::retrieve::{Candidate, ClueSearch, Scope, growth};
use crate::store::{PassageId, Store};

/// If fewer passages than this have a link with a line, others may be among its best.
const FEW_WITH_LINKS: usize = 500;
/// The pool has so many passages more for each hit that is to be sure.
const POOL_PER_HIT: usize = 80;

/// Fewer exact scores than this say too little of the estimates' errors.
const FIRST_ROUND: usize = 25;

/// How hard hits are looked for. The numbers were set by their recall on lines of Valerius 2 and of
/// the corpus at large.
#[derive(Debug)]
pub(super) struct Effort {
    /// Only the first so many hits are made sure of, or one in five if that is more.
    sure: usize,
    /// The most bytes of lists of words that are read for one line, in an index like the corpus.
    budget: usize,
    /// So many passages are estimated, and some more for each hit that is to be sure.
    pool: usize,
    /// Hits that share no word stand out less, so their pool is so many times as large.
    without_words: usize,
    /// By so much that pool grows if it seems too small.
    growth: usize,
    /// The first round of exact scores has so many candidates more than the hits wanted.
    spare: usize,
    /// The benefit of the doubt, in spans of the middle two thirds of the estimates' errors.
    doubt: f32,
}

impl Effort {
    /// The most bytes of lists of shapes that a single query reads.
    pub const BUDGET: usize = 3_000_000;

    pub const QUERY: Effort = Effort {
        sure: usize::MAX,
        budget: 1_200_000,
        pool: 600,
        without_words: 2,
        growth: 4,
        spare: 20,
        doubt: 2.0,
    };
    /// For a heading, which shows a few of the hits that it reads.
    pub const HEADING: Effort =
        Effort { sure: 5, pool: 400, without_words: 1, growth: 2, doubt: 1.5, ..Effort::QUERY };
    /// For each of a book's many lines.
    pub const BOOK: Effort = Effort {
        sure: 10,
        budget: 320_000,
        pool: 400,
        without_words: 2,
        growth: 1,
        spare: 0,
        doubt: 1.5,
    };
}

/// One line's search.
pub(super) struct Shortlist<'a> {
    pub store: &'a Store,
    pub target: &'a Target<'a>,
    pub scope: &'a Scope,
    /// How many hits are wanted; at least one.
    pub k: usize,
    pub least_score: f64,
    /// Whether they are likely to share no word with the line.
    pub is_without_words: bool,
    pub effort: &'a Effort,
}

impl Shortlist<'_> {
    /// Exact hits, in no order, among which are very likely the best of the scope. There are fewer
    /// than wanted if few passages have anything in common with the line.
    pub fn hits(&self) -> Result<Vec<Hit>> {
        let mut hits = Vec::new();
        if let Some(clues) = self.target.word_clues(self.scope, self.is_without_words)? {
            let candidates = self.by_words(&clues)?;
            let has_enough = candidates.len() >= FEW_WITH_LINKS.max(self.k);
            hits = self.score_in_rounds(candidates)?;
            if has_enough {
                return Ok(hits);
            }
        }
        // Without words in common, shape is most of what is left of `hybrid`.
        let clues = self.target.shape_clues();
        let budget = Effort::BUDGET;
        let mut candidates = clues.best(self.store, self.scope, self.most_scored(), budget)?;
        hits.sort_unstable_by_key(|hit| hit.id);
        candidates.retain(|new| hits.binary_search_by_key(&new.id, |hit| hit.id).is_err());
        hits.extend(self.score_in_rounds(candidates)?);
        Ok(hits)
    }

    /// The hits for which further work is done. The others are the best of what that turns up.
    fn sure(&self) -> usize {
        self.effort.sure.max(self.k / 5).min(self.k)
    }

    fn most_scored(&self) -> usize {
        self.k + 400 + 20 * self.sure()
    }

    /// The passages that have most of the clues, with their estimates.
    fn by_words(&self, clues: &ClueSearch) -> Result<Vec<Candidate>> {
        let Effort { pool, without_words, budget, growth: factor, .. } = *self.effort;
        let usual = (pool + POOL_PER_HIT * self.sure())
            * if self.is_without_words { without_words } else { 1 };
        let len = (usual as f64 * growth(self.store)) as usize;
        let best = |len| clues.best(self.store, self.scope, len, budget);
        let mut pool = best(len)?;
        self.estimate(&mut pool)?;
        if factor > 1 && pool.len() == len && self.has_late_winner(&pool) {
            pool.extend(best(len * factor)?.into_iter().skip(len));
            self.estimate(&mut pool[len..])?;
        }
        Ok(pool)
    }

    fn estimate(&self, candidates: &mut [Candidate]) -> Result<()> {
        // In the order of the index, the next passage's columns are often in the cache.
        let mut in_order: Vec<&mut Candidate> = candidates.iter_mut().collect();
        in_order.sort_unstable_by_key(|candidate| candidate.id);
        let ids: Vec<PassageId> = in_order.iter().map(|candidate| candidate.id).collect();
        for (candidate, estimate) in
            in_order.into_iter().zip(self.target.estimates(&ids, self.is_without_words)?)
        {
            candidate.estimate = estimate;
        }
        Ok(())
    }

    /// Whether one of the best is far down a pool. Then there may be more beyond its end.
    fn has_late_winner(&self, pool: &[Candidate]) -> bool {
        let (early, late) = pool.split_at(pool.len() / 2);
        let best_late = late.iter().map(|it| it.estimate).fold(f32::MIN, f32::max);
        early.iter().filter(|it| it.estimate >= best_late).count() < self.sure()
    }

    /// Scores candidates from the top, until the rest seem to have no chance.
    fn score_in_rounds(&self, mut candidates: Vec<Candidate>) -> Result<Vec<Hit>> {
        candidates.sort_unstable_by(Candidate::by_promise);
        candidates.truncate(self.most_scored());
        let mut hits: Vec<Hit> = Vec::new();
        let mut end = candidates.len().min(FIRST_ROUND.max(self.k + self.effort.spare));
        while hits.len() < end {
            let ids: Vec<PassageId> = candidates[hits.len()..end].iter().map(|it| it.id).collect();
            hits.extend(self.target.hits(&ids)?);
            let least_estimate = self.score_to_reach(&hits) - self.shortfall(&candidates, &hits);
            let hopeful = candidates.partition_point(|it| it.estimate >= least_estimate);
            // The score to reach rises with each round, so none takes on too many.
            end = hopeful.min(3 * hits.len());
        }
        Ok(hits)
    }

    fn score_to_reach(&self, hits: &[Hit]) -> f32 {
        let mut scores: Vec<f64> = hits.iter().map(|hit| hit.score).collect();
        scores.sort_unstable_by(|a, b| b.total_cmp(a));
        scores.get(self.sure() - 1).copied().unwrap_or(f64::MIN).max(self.least_score) as f32
    }

    /// More than nearly any score exceeds its estimate by, to judge from the hits so far. It goes by
    /// their median, since a quotation is underrated by far more than a borderline hit.
    fn shortfall(&self, candidates: &[Candidate], hits: &[Hit]) -> f32 {
        let pairs = hits.iter().zip(candidates);
        let mut errors: Vec<f32> = pairs.map(|(hit, it)| hit.score as f32 - it.estimate).collect();
        errors.sort_unstable_by(f32::total_cmp);
        let span = errors[errors.len() * 5 / 6] - errors[errors.len() / 6];
        errors[errors.len() / 2] + self.effort.doubt * span
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::testing::sample_index;
    use crate::{Index, Probe, Rank, Search};

    const RANKERS: [Rank; 3] = [Rank::Shape, Rank::Hybrid, Rank::Event];

    /// The best three hits by way of the lookups, however small the index.
    pub fn shortlisted(index: &Index, rank: Rank, probe: &Probe) -> Result<Vec<Hit>> {
        let ranker = index.ranker(rank).unwrap();
        let shortlist = Shortlist {
            store: ranker.store,
            target: &ranker.target(probe.asked())?,
            scope: &Scope { passing: None, left_out: probe.id },
            k: 3,
            least_score: f64::MIN,
            is_without_words: false,
            effort: &Effort::QUERY,
        };
        let mut hits = shortlist.hits()?;
        hits.sort_by(Hit::by_rank);
        hits.truncate(3);
        Ok(hits)
    }

    #[test]
    fn the_first_few_by_their_clues_keep_to_the_scope_and_mostly_have_the_best() -> Result<()> {
        let (_folder, index) = sample_index();
        for rank in RANKERS {
            let without = vec!["exemplum.nautae:1.5-1.20".into()];
            let search = Search { rank, without, ..Search::default() };
            let ranker = index.ranker(rank).unwrap();
            let mut found = 0;
            for id in (0..20).map(|at| PassageId(at * 7)) {
                let probe = index.probe_at(id)?;
                let scope =
                    crate::search::scope::of_search(&index, &probe, &search, &mut Vec::new())?;
                let target = ranker.target(probe.asked())?;
                let clues =
                    target.word_clues(&scope, true)?.unwrap_or_else(|| target.shape_clues());
                let candidates = clues.best(ranker.store, &scope, 8, usize::MAX / 2)?;
                assert!(candidates.iter().all(|candidate| scope.allows(candidate.id.0)));
                let best = index.search(&probe, &search)?.hits[0].id;
                found += usize::from(candidates.iter().any(|it| it.id == best));
            }
            assert!(found >= 15, "{rank} found {found} of 20");
        }
        Ok(())
    }

    #[test]
    fn the_estimate_of_shape_is_nearly_always_the_score_unless_the_budget_is_spent() -> Result<()> {
        let (_folder, index) = sample_index();
        let ranker = index.ranker(Rank::Shape).unwrap();
        let target =
            ranker.target(crate::rank::Asked::Stored(index.find("exemplum.nautae:1.7")?))?;
        let near = |budget| -> Result<usize> {
            let scope = Scope { passing: None, left_out: None };
            let candidates = target.shape_clues().best(ranker.store, &scope, 100, budget)?;
            let hits = target.hits(&Vec::from_iter(candidates.iter().map(|it| it.id)))?;
            let pairs = candidates.iter().zip(hits);
            Ok(pairs.filter(|(it, hit)| (f64::from(it.estimate) - hit.score).abs() < 0.02).count())
        };
        assert!(near(1 << 20)? >= 80 && near(100)? < 50);
        Ok(())
    }

    #[test]
    fn hits_have_their_exact_scores_even_for_a_probe_without_words() -> Result<()> {
        let (_folder, index) = sample_index();
        let tree =
            Probe::tree("(event (trip (act (act-verb)) (obj (obj-physobj))))".parse().unwrap())?;
        for probe in [index.probe("exemplum.milites:1.3")?, Probe::text("nautae vela dant")?, tree]
        {
            for rank in RANKERS {
                let exact =
                    index.search(&probe, &Search { rank, k: 1000, ..Search::default() })?.hits;
                let hits = shortlisted(&index, rank, &probe)?;
                assert!(hits.len() == 3 && hits.iter().all(|hit| exact.contains(hit)));
            }
        }
        Ok(())
    }
}
