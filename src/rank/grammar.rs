//! The paper's score: the mean of three cosines of two trees' vectors, which `features` works out.
//! Equal scores are told apart by the [order of their labels](super::label_order).

use std::cmp::Reverse;

use super::explanation::{Contribution, SharedFeature};
use super::hit::Hit;
use super::label_order::LabelOrder;
use crate::Result;
use crate::features::{DenseVector, QueryVector, TransposedVectors, Vector, Weights};
use crate::grammar::Tree;
use crate::retrieve::Scope;
use crate::store::{PassageId, Store, StoredVector};

#[cfg(test)]
pub(crate) use super::label_order::tests::naive_likeness;

fn exact_score(query: &QueryVector, vector: StoredVector) -> f64 {
    match vector {
        StoredVector::Dense(vector) => query.score_dense(vector),
        StoredVector::Sparse(entries) => query.score_sparse(entries),
    }
}

/// The passages in the scope that have the best of some vectors, with their exact scores: at least
/// `k` if there are so many, and all that tie at the cut. `query` is the vector of `tree`.
pub(crate) fn hits(
    store: &Store,
    (tree, query): (&Tree, &QueryVector),
    vectors: Vec<u32>,
    scope: &Scope,
    k: usize,
) -> Result<Vec<Hit>> {
    let mut scored = Vec::new();
    for number in vectors {
        scored.push((exact_score(query, store.vector(number)?), number));
    }
    scored.sort_unstable_by(|(a, _), (b, _)| b.total_cmp(a));
    let labels: Vec<u8> = tree.labels().iter().map(|label| label.index() as u8).collect();
    let order = LabelOrder::new(&labels);
    let mut hits = Vec::<Hit>::new();
    let mut own_labels = Vec::new();
    for (score, number) in scored {
        if hits.len() >= k && hits.last().is_some_and(|last| last.score > score) {
            break;
        }
        for member in store.postings()?.ordered_members(number)? {
            let (id, mut labels) = member?;
            if scope.allows(id) {
                if labels.is_empty() {
                    own_labels.clear();
                    store.label_order(PassageId(id), &mut own_labels)?;
                    labels = &own_labels;
                }
                hits.push(Hit { id: PassageId(id), score, tie_break: order.likeness(labels) });
            }
        }
    }
    Ok(hits)
}

/// The blocks of a vector, in order.
const BLOCKS: [&str; 3] = ["nodes", "edges", "paths"];

/// For each block, the features that both vectors have, weightiest first.
pub(crate) fn shared_features(query: &Vector, hit: &Vector) -> [Vec<SharedFeature>; 3] {
    let mut blocks: [Vec<SharedFeature>; 3] = Default::default();
    for (feature, in_query) in query.counts() {
        let in_hit = hit.count(feature);
        if in_hit > 0 {
            let shared =
                SharedFeature { feature: feature.to_string(), query: in_query, hit: in_hit };
            blocks[feature.block()].push(shared);
        }
    }
    for block in &mut blocks {
        block.sort_by_key(|shared| Reverse(u64::from(shared.query) * u64::from(shared.hit)));
    }
    blocks
}

fn as_evidence(shared: &SharedFeature) -> String {
    let SharedFeature { feature, query, hit } = shared;
    if *query == 1 && *hit == 1 { feature.clone() } else { format!("{feature} {query}×{hit}") }
}

/// The paper's score has a part for each block.
pub(crate) fn parts(
    weights: Weights,
    cosines: [f64; 3],
    shared: &[Vec<SharedFeature>; 3],
) -> Vec<Contribution> {
    let mut parts = Vec::new();
    for (block, name) in BLOCKS.into_iter().enumerate() {
        parts.push(Contribution {
            name: name.to_owned(),
            value: weights.0[block] * cosines[block],
            evidence: shared[block].iter().map(as_evidence).collect(),
        });
    }
    parts
}

/// The vectors and label orders of a list of passages.
struct StoredTrees<'a> {
    vectors: Vec<StoredVector<'a>>,
    labels: Vec<u8>,
    /// Where each passage's labels start, and where the last one's end.
    label_starts: Vec<usize>,
}

impl<'a> StoredTrees<'a> {
    fn read(store: &'a Store, ids: &[PassageId]) -> Result<StoredTrees<'a>> {
        let mut trees =
            StoredTrees { vectors: Vec::new(), labels: Vec::new(), label_starts: vec![0] };
        for &id in ids {
            let number = *store.postings()?.vector_of().get(id.0 as usize)?;
            trees.vectors.push(store.vector(number)?);
            store.label_order(id, &mut trees.labels)?;
            trees.label_starts.push(trees.labels.len());
        }
        Ok(trees)
    }

    fn labels(&self, passage: usize) -> &[u8] {
        &self.labels[self.label_starts[passage]..self.label_starts[passage + 1]]
    }
}

/// Some targets and some sources, which it knows by their positions.
pub(super) struct GrammarScorer<'a> {
    weights: Weights,
    targets: StoredTrees<'a>,
    sources: StoredTrees<'a>,
    source_ids: &'a [PassageId],
    /// A vector for each source, blank for those in `sparse_sources`.
    dense_sources: TransposedVectors,
    sparse_sources: Vec<usize>,
}

impl<'a> GrammarScorer<'a> {
    pub fn new(
        store: &'a Store,
        weights: Weights,
        target_ids: &[PassageId],
        source_ids: &'a [PassageId],
    ) -> Result<Self> {
        let (targets, sources) = rayon::join(
            || StoredTrees::read(store, target_ids),
            || StoredTrees::read(store, source_ids),
        );
        let targets = targets?;
        let sources = sources?;
        let mut dense = vec![DenseVector::default(); source_ids.len()];
        let mut sparse_sources = Vec::new();
        for (source, stored) in sources.vectors.iter().enumerate() {
            match *stored {
                StoredVector::Dense(vector) => dense[source] = *vector,
                StoredVector::Sparse(_) => sparse_sources.push(source),
            }
        }
        let dense_sources = TransposedVectors::new(dense);
        Ok(GrammarScorer { weights, targets, sources, source_ids, dense_sources, sparse_sources })
    }

    fn query(&self, target: usize) -> QueryVector {
        match self.targets.vectors[target] {
            StoredVector::Dense(vector) => QueryVector::of_dense(vector, self.weights),
            StoredVector::Sparse(entries) => QueryVector::of_sparse(entries, self.weights),
        }
    }

    /// Fills in a target's score with each source, to within `kernel::TOLERANCE`.
    pub fn estimate(&self, target: usize, scores: &mut [f32]) {
        let query = self.query(target);
        query.estimate_transposed(&self.dense_sources, scores);
        for &source in &self.sparse_sources {
            scores[source] = exact_score(&query, self.sources.vectors[source]) as f32;
        }
    }

    /// A target's exact scores and tie breaks with some sources.
    pub fn hits(&self, target: usize, sources: impl Iterator<Item = usize>) -> Vec<Hit> {
        let query = self.query(target);
        let order = LabelOrder::new(self.targets.labels(target));
        let hits = sources.map(|source| Hit {
            id: self.source_ids[source],
            score: exact_score(&query, self.sources.vectors[source]),
            tie_break: order.likeness(self.sources.labels(source)),
        });
        hits.collect()
    }
}
