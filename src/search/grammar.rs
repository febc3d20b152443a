//! A query by the paper's score: the planner, and its three ways to the best vectors.
//!
//! Many passages have the same vector, so the search is over distinct vectors. If a filter leaves
//! few passages, just their vectors are scored. Otherwise each shard is searched by walking its
//! graph, where that is quicker, or else by scanning it. All three give estimates. The best vectors
//! are then scored exactly and expanded to their passages, whose ties are broken by label order.

use super::options::Search;
use super::order::LabelOrder;
use super::probe::Probe;
use super::results::{Hit, Results};
use super::scope::Scope;
use super::top_scores::TopScores;
use crate::Result;
use crate::features::kernel::{self, Kernel};
use crate::features::{QueryVector, Weights};
use crate::store::graph::{WalkLimits, walk};
use crate::store::{BitSet, Index, PassageId, Shard, StoredVector};

/// Below this many vectors a scan is as quick as the graph, and exact.
const GRAPH_FROM: usize = if cfg!(test) { 200 } else { 30_000 };
/// The graph search keeps this many nodes beyond the `k` wanted.
const EXTRA_WIDTH: usize = 32;
/// Scoring a node in the graph costs about as much as scanning this many vectors.
const WALK_COST: usize = if cfg!(test) { 1 } else { 40 };
/// Scoring a passage that a filter passed costs about as much as scanning this many vectors.
const PICK_COST: usize = 10;
/// Vectors scored at a time, so that their scores stay in the first-level cache.
const CHUNK: usize = 1024;

pub(super) fn search(
    index: &Index,
    probe: &Probe,
    search: &Search,
    scope: &Scope,
) -> Result<Results> {
    let mut finder = VectorFinder {
        index,
        scope,
        query: QueryVector::new(&probe.passage.tree, search.weights),
        best: TopScores::new(search.k, search.least_score()),
    };
    let mut exact = true;
    if let Some(passing) = &scope.passing
        && passing.len() * PICK_COST < index.dense_count() as usize
    {
        finder.score_passages(passing)?;
    } else {
        // The graph was built for strict trees and equal weights.
        let may_walk = !search.exact && search.weights == Weights::default();
        let kernel = finder.query.kernel().copied().filter(|_| may_walk);
        for shard in index.shards() {
            if let Some(kernel) = &kernel
                && finder.try_graph(shard, kernel, search.k)?
            {
                exact = false;
            } else {
                finder.scan_shard(shard)?;
            }
        }
        finder.scan_sparse()?;
    }
    Ok(Results::cut(finder.into_hits(probe, search.k)?, search, exact))
}

/// Whether the scope allows any passage that has the vector of this number.
fn is_allowed(index: &Index, scope: &Scope, number: u32) -> Result<bool> {
    Ok(index.postings().members().get(number as usize)?.iter().any(|&id| scope.allows(id)))
}

/// Gathers the numbers of the vectors that are most like the query's.
struct VectorFinder<'a> {
    index: &'a Index,
    scope: &'a Scope,
    query: QueryVector,
    best: TopScores,
}

impl VectorFinder<'_> {
    /// Searches a shard's graph; returns false, having found nothing, if a scan is the better way.
    fn try_graph(&mut self, shard: &Shard, kernel: &Kernel, k: usize) -> Result<bool> {
        let VectorFinder { index, scope, .. } = *self;
        let len = shard.vectors().len();
        let limits = WalkLimits { width: k + EXTRA_WIDTH + k / 4, budget: len / WALK_COST };
        if len < GRAPH_FROM || limits.width * 4 > limits.budget {
            return Ok(false);
        }
        // With no filter and no vector left over from a removed work, only the probe's own vector
        // can be refused.
        let all_pass = scope.passing.is_none() && !index.has_dead_vectors();
        let found = walk(&shard.graph(), kernel, limits, |node| {
            Ok(all_pass || is_allowed(index, scope, shard.first + node)?)
        })?;
        let Some(mut found) = found else { return Ok(false) };
        found.sort_unstable_by(|(a, _), (b, _)| b.total_cmp(a));
        // One more than `k`, for the probe's own.
        let floor = found.get(k).map_or(f32::MIN, |(score, _)| score - kernel::TOLERANCE);
        for (score, node) in found.into_iter().take_while(|&(score, _)| score >= floor) {
            self.best
                .offer(score, shard.first + node, |number| is_allowed(index, scope, number))?;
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
                |number| is_allowed(self.index, self.scope, number),
            )?;
        }
        Ok(())
    }

    /// The sparse vectors are numbered after the dense ones.
    fn scan_sparse(&mut self) -> Result<()> {
        let sparse = self.index.postings().sparse();
        for (position, number) in (0..sparse.len()).zip(self.index.dense_count()..) {
            let score = self.query.score_sparse(sparse.get(position)?) as f32;
            self.best.offer(score, number, |number| is_allowed(self.index, self.scope, number))?;
        }
        Ok(())
    }

    /// Scores just the vectors of the passages that a selective filter left.
    fn score_passages(&mut self, passing: &BitSet) -> Result<()> {
        let postings = self.index.postings();
        let vector_of = postings.vector_of();
        let mut numbers = BitSet::new(postings.members().len());
        for id in passing.iter().filter(|&id| self.scope.allows(id)) {
            numbers.insert(*vector_of.get(id as usize)?);
        }
        let mut dense_vectors = Vec::new();
        let mut dense_numbers = Vec::new();
        for number in numbers.iter() {
            match self.index.vector(number)? {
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

    /// The passages of the best vectors, exactly scored: at least `k`, and all that tie at the cut.
    fn into_hits(self, probe: &Probe, k: usize) -> Result<Vec<Hit>> {
        let VectorFinder { index, scope, query, best } = self;
        let mut scored = Vec::new();
        for (_, number) in best.finish() {
            scored.push((exact_score(&query, index.vector(number)?), number));
        }
        scored.sort_unstable_by(|(a, _), (b, _)| b.total_cmp(a));
        let labels: Vec<u8> =
            probe.passage.tree.labels().iter().map(|label| label.index() as u8).collect();
        let order = LabelOrder::new(&labels);
        let mut hits = Vec::<Hit>::new();
        for (score, number) in scored {
            if hits.len() >= k && hits.last().is_some_and(|last| last.score > score) {
                break;
            }
            for member in index.postings().ordered_members(number)? {
                let (id, labels) = member?;
                if scope.allows(id) {
                    hits.push(Hit { id: PassageId(id), score, tie_break: order.likeness(labels) });
                }
            }
        }
        Ok(hits)
    }
}

pub(super) fn exact_score(query: &QueryVector, vector: StoredVector) -> f64 {
    match vector {
        StoredVector::Dense(vector) => query.score_dense(vector),
        StoredVector::Sparse(entries) => query.score_sparse(entries),
    }
}
