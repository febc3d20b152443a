//! A query by the paper's score: the planner, and its three ways to the best vectors.

use super::best::Best;
use super::order::Order;
use super::scope::Scope;
use super::{Hit, Probe, Results, Search};
use crate::Result;
use crate::features::kernel::{self, Kernel};
use crate::features::{DenseVector, QueryVector, Weights};
use crate::store::graph::{Walk, walk};
use crate::store::{BitSet, Index, PassageId, Shard, StoredVector};

/// Below this many rows a scan is as quick as the graph, and exact.
const GRAPH_FROM: usize = if cfg!(test) { 200 } else { 30_000 };
/// The graph search keeps this many nodes beyond the `k` wanted.
const EXTRA_WIDTH: usize = 32;
/// Scoring a node in the graph costs about as much as scanning this many rows.
const WALK_COST: usize = if cfg!(test) { 1 } else { 40 };
/// Scoring a passage that a filter passed costs about as much as scanning this many rows.
const PICK_COST: usize = 10;
/// Rows scored at a time, so that their scores stay in the first-level cache.
const CHUNK: usize = 1024;

struct Finder<'a> {
    index: &'a Index,
    scope: &'a Scope,
    needle: QueryVector,
    best: Best,
}

pub(super) fn search(
    index: &Index,
    probe: &Probe,
    search: &Search,
    scope: &Scope,
) -> Result<Results> {
    let needle = QueryVector::new(&probe.passage.tree, search.weights);
    let mut finder =
        Finder { index, scope, needle, best: Best::new(search.k, search.least_score()) };
    let mut exact = true;
    match scope.passing.as_ref().filter(|set| set.len() * PICK_COST < index.rows() as usize) {
        Some(few) => finder.pick(few)?,
        None => {
            // The graph was built for strict trees and equal weights.
            let fits_graph = !search.exact && search.weights == Weights::default();
            let kernel = finder.needle.kernel().copied().filter(|_| fits_graph);
            for shard in index.shards() {
                match kernel {
                    Some(kernel) if finder.walk(shard, &kernel, search.k)? => exact = false,
                    _ => finder.scan(shard)?,
                }
            }
            finder.scan_sparse()?;
        }
    }
    Ok(Results::cut(finder.hits(probe, search.k)?, search, exact))
}

/// Whether the scope allows any passage that has this vector.
fn is_allowed(index: &Index, scope: &Scope, vector: u32) -> Result<bool> {
    Ok(index.postings().members().get(vector as usize)?.iter().any(|&id| scope.allows(id)))
}

impl Finder<'_> {
    /// Searches a shard's graph; returns false, having found nothing, if a scan is the better way.
    fn walk(&mut self, shard: &Shard, kernel: &Kernel, k: usize) -> Result<bool> {
        let (rows, width) = (shard.rows().len(), k + EXTRA_WIDTH + k / 4);
        let budget = rows / WALK_COST;
        if rows < GRAPH_FROM || width * 4 > budget {
            return Ok(false);
        }
        let allowed = |vector| is_allowed(self.index, self.scope, vector);
        // With no filter and no dead rows only the probe's own vector can be refused.
        let all_pass = self.scope.passing.is_none() && !self.index.has_dead_rows();
        let accept = |node| if all_pass { Ok(true) } else { allowed(shard.first + node) };
        let Some(mut found) = walk(&shard.graph(), kernel, Walk { width, budget }, accept)? else {
            return Ok(false);
        };
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        // One more than `k`, for the probe's own.
        let wanted = found.get(k).map_or(f32::MIN, |last| last.0 - kernel::TOLERANCE);
        for (score, node) in found.into_iter().take_while(|found| found.0 >= wanted) {
            self.best.offer(score, shard.first + node, allowed)?;
        }
        Ok(true)
    }

    fn scan(&mut self, shard: &Shard) -> Result<()> {
        let mut scores = [0.0; CHUNK];
        for (rows, first) in shard.rows().all()?.chunks(CHUNK).zip((shard.first..).step_by(CHUNK)) {
            let scores = &mut scores[..rows.len()];
            self.needle.estimate(rows, scores);
            self.best.offer_all(
                scores,
                |at| first + at as u32,
                |vector| is_allowed(self.index, self.scope, vector),
            )?;
        }
        Ok(())
    }

    fn scan_sparse(&mut self) -> Result<()> {
        let sparse = self.index.postings().sparse();
        for (at, vector) in (0..sparse.len()).zip(self.index.rows()..) {
            let score = self.needle.sparse(sparse.get(at)?) as f32;
            self.best.offer(score, vector, |vector| is_allowed(self.index, self.scope, vector))?;
        }
        Ok(())
    }

    /// Scores just the vectors of the passages that a selective filter left.
    fn pick(&mut self, passing: &BitSet) -> Result<()> {
        let postings = self.index.postings();
        let (vector_of, mut vectors) =
            (postings.vector_of(), BitSet::new(postings.members().len()));
        for id in passing.iter().filter(|&id| self.scope.allows(id)) {
            vectors.insert(*vector_of.get(id as usize)?);
        }
        let (mut rows, mut numbers): (Vec<DenseVector>, Vec<u32>) = Default::default();
        for vector in vectors.iter() {
            match self.index.vector(vector)? {
                StoredVector::Dense(row) => {
                    rows.push(*row);
                    numbers.push(vector);
                }
                StoredVector::Sparse(entries) => {
                    self.best.offer(self.needle.sparse(entries) as f32, vector, |_| Ok(true))?;
                }
            }
        }
        let mut scores = vec![0.0; rows.len()];
        self.needle.estimate(&rows, &mut scores);
        self.best.offer_all(&scores, |at| numbers[at], |_| Ok(true))
    }

    /// The passages of the best vectors, exactly scored: at least `k`, and all that tie at the cut.
    fn hits(self, probe: &Probe, k: usize) -> Result<Vec<Hit>> {
        let Finder { index, scope, needle, best } = self;
        let exactly = |(_, vector)| Ok((exact_score(&needle, index.vector(vector)?), vector));
        let mut vectors: Vec<(f64, u32)> =
            best.finish().into_iter().map(exactly).collect::<Result<_>>()?;
        vectors.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let labels: Vec<u8> =
            probe.passage.tree.labels().iter().map(|label| label.index() as u8).collect();
        let (order, mut hits) = (Order::new(&labels), Vec::<Hit>::new());
        for (score, vector) in vectors {
            if hits.len() >= k && hits.last().is_some_and(|last| last.score > score) {
                break;
            }
            for member in index.postings().ordered_members(vector)? {
                let (id, labels) = member?;
                if scope.allows(id) {
                    hits.push(Hit { id: PassageId(id), score, tie_break: order.likeness(labels) });
                }
            }
        }
        Ok(hits)
    }
}

pub(super) fn exact_score(needle: &QueryVector, vector: StoredVector) -> f64 {
    match vector {
        StoredVector::Dense(row) => needle.row(row),
        StoredVector::Sparse(entries) => needle.sparse(entries),
    }
}
