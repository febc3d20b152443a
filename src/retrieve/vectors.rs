//! The vectors nearest to a query's: the planner, and its three ways to them.
//!
//! Many passages have the same vector, so the search is over distinct vectors. If a filter leaves
//! few passages, just their vectors are scored. Otherwise each shard is searched by walking its
//! graph, where that is quicker, or else by scanning it. All three give estimates.

use super::scope::Scope;
use super::top_scores::TopScores;
use crate::Result;
use crate::features::QueryVector;
use crate::features::kernel::{self, Kernel};
use crate::store::graph::{WalkLimits, walk};
use crate::store::{BitSet, Shard, Store, StoredVector};

/// The graph search keeps this many nodes beyond the `k` wanted.
const EXTRA_WIDTH: usize = 80;
/// Scoring a passage that a filter passed costs about as much as scanning this many vectors.
const PICK_COST: usize = 10;
/// Vectors scored at a time, so that their scores stay in the first-level cache.
const CHUNK: usize = 1024;

/// When the planner walks a graph.
#[derive(Clone, Copy)]
pub(crate) struct VectorCosts {
    /// Below this many vectors a scan is as quick, and exact.
    pub graph_from: usize,
    /// Scoring a node in the graph costs about as much as scanning this many vectors.
    pub walk: usize,
}

impl VectorCosts {
    pub const MEASURED: VectorCosts = VectorCosts { graph_from: 30_000, walk: 40 };
    /// Never, for an exact search. The graph was built for equal weights, and serves no others.
    pub const SCAN_ONLY: VectorCosts = VectorCosts { graph_from: usize::MAX, ..Self::MEASURED };
}

/// The numbers of the `k` best vectors that have a passage in the scope and of all that may tie with
/// them, in no order; and whether every such vector was looked at.
pub(crate) fn nearest_vectors(
    store: &Store,
    query: &QueryVector,
    scope: &Scope,
    (k, least_score): (usize, f64),
    costs: VectorCosts,
) -> Result<(Vec<u32>, bool)> {
    let mut finder =
        VectorFinder { store, scope, query, costs, best: TopScores::new(k, least_score) };
    let mut is_exact = true;
    if let Some(passing) = &scope.passing
        && passing.len() * PICK_COST < store.dense_count() as usize
    {
        finder.score_passages(passing)?;
    } else {
        for shard in store.shards() {
            if let Some(kernel) = query.kernel()
                && finder.try_graph(shard, kernel, k)?
            {
                is_exact = false;
            } else {
                finder.scan_shard(shard)?;
            }
        }
        finder.scan_sparse()?;
    }
    Ok((finder.best.finish().into_iter().map(|(_, number)| number).collect(), is_exact))
}

/// Whether the scope allows any passage that has the vector of this number.
fn is_allowed(store: &Store, scope: &Scope, number: u32) -> Result<bool> {
    Ok(store.postings()?.members().get(number as usize)?.iter().any(|&id| scope.allows(id)))
}

/// Gathers the numbers of the vectors that are most like the query's.
struct VectorFinder<'a> {
    store: &'a Store,
    scope: &'a Scope,
    query: &'a QueryVector,
    costs: VectorCosts,
    best: TopScores,
}

impl VectorFinder<'_> {
    /// Searches a shard's graph; returns false, having found nothing, if a scan is the better way.
    fn try_graph(&mut self, shard: &Shard, kernel: &Kernel, k: usize) -> Result<bool> {
        let VectorFinder { store, scope, .. } = *self;
        let len = shard.vectors().len();
        let limits = WalkLimits { width: k + EXTRA_WIDTH + k / 4, budget: len / self.costs.walk };
        if len < self.costs.graph_from || limits.width * 4 > limits.budget {
            return Ok(false);
        }
        // With no filter and no vector left over from a removed work, only the probe's own vector
        // can be refused.
        let all_pass = scope.passing.is_none() && !store.has_dead_vectors();
        let found = walk(&shard.graph(), kernel, limits, |node| {
            Ok(all_pass || is_allowed(store, scope, shard.first + node)?)
        })?;
        let Some(mut found) = found else { return Ok(false) };
        found.sort_unstable_by(|(a, _), (b, _)| b.total_cmp(a));
        // One more than `k`, for the probe's own.
        let floor = found.get(k).map_or(f32::MIN, |(score, _)| score - kernel::TOLERANCE);
        for (score, node) in found.into_iter().take_while(|&(score, _)| score >= floor) {
            self.best
                .offer(score, shard.first + node, |number| is_allowed(store, scope, number))?;
        }
        Ok(true)
    }

    fn scan_shard(&mut self, shard: &Shard) -> Result<()> {
        let mut scores = [0.0; CHUNK];
        let chunks = shard.vectors().all()?.chunks(CHUNK);
        for (vectors, first) in chunks.zip((shard.first..).step_by(CHUNK)) {
            let scores = &mut scores[..vectors.len()];
            self.query.estimate(vectors, scores);
            self.best.offer_all(
                scores,
                |position| first + position as u32,
                |number| is_allowed(self.store, self.scope, number),
            )?;
        }
        Ok(())
    }

    /// The sparse vectors are numbered after the dense ones.
    fn scan_sparse(&mut self) -> Result<()> {
        let sparse = self.store.postings()?.sparse();
        for (position, number) in (0..sparse.len()).zip(self.store.dense_count()..) {
            let score = self.query.score_sparse(sparse.get(position)?) as f32;
            self.best.offer(score, number, |number| is_allowed(self.store, self.scope, number))?;
        }
        Ok(())
    }

    /// Scores just the vectors of the passages that a selective filter left.
    fn score_passages(&mut self, passing: &BitSet) -> Result<()> {
        let postings = self.store.postings()?;
        let vector_of = postings.vector_of();
        let mut numbers = BitSet::new(postings.members().len());
        for id in passing.iter().filter(|&id| self.scope.allows(id)) {
            numbers.insert(*vector_of.get(id as usize)?);
        }
        let mut dense_vectors = Vec::new();
        let mut dense_numbers = Vec::new();
        for number in numbers.iter() {
            match self.store.vector(number)? {
                StoredVector::Dense(vector) => {
                    dense_vectors.push(*vector);
                    dense_numbers.push(number);
                }
                StoredVector::Sparse(entries) => {
                    let score = self.query.score_sparse(entries) as f32;
                    self.best.offer(score, number, |_| Ok(true))?;
                }
            }
        }
        let mut scores = vec![0.0; dense_vectors.len()];
        self.query.estimate(&dense_vectors, &mut scores);
        self.best.offer_all(&scores, |position| dense_numbers[position], |_| Ok(true))
    }
}
