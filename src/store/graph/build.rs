//! Builds a graph, in four steps.
//!
//! The vectors are first [ordered](super::locality) so that like ones lie together, which keeps
//! each step's memory in the cache. An even sample of them, the [seed](super::seed), is linked by
//! `hnsw_rs` and laid out flat; it gives the graph all its upper layers. The rest are
//! [added](super::grow) to the bottom layer. HNSW may leave a node that no search arrives at, which
//! would hide its passages from every query, so last the graph is [mended](super::mend).

use super::layers::Graph;
use super::locality::order_by_likeness;
use super::seed::seed_graph;
use crate::Result;
use crate::features::DenseVector;
use crate::progress::Progress;

/// The most vectors in the seed.
const MAX_SEED: usize = 50_000;

/// `vectors` are distinct, and there is at least one. The graph has them in an order of its own.
pub(in crate::store) fn build(vectors: &[DenseVector], progress: &dyn Progress) -> Result<Graph> {
    build_from_seed(vectors, MAX_SEED, progress)
}

fn build_from_seed(vectors: &[DenseVector], most: usize, progress: &dyn Progress) -> Result<Graph> {
    progress.stage("building the graph", vectors.len() as u64);
    let mut vectors = vectors.to_vec();
    order_by_likeness(&mut vectors);
    let stride = vectors.len().div_ceil(most);
    let seed: Vec<DenseVector> = vectors.iter().step_by(stride).copied().collect();
    let rest: Vec<DenseVector> =
        vectors.chunks(stride).flat_map(|chunk| &chunk[1..]).copied().collect();
    let mut graph = seed_graph(&seed, progress);
    graph.grow(&rest, progress)?;
    graph.add_reverse_links();
    graph.link_missed_nodes()?;
    graph.link_unreachable_nodes()?;
    Ok(graph)
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::*;
    use crate::features::Weights;
    use crate::features::kernel::tests::random_vector;
    use crate::features::kernel::{self, Kernel};
    use crate::store::graph::layers::links_to;
    use crate::store::graph::walk::{WalkLimits, walk};

    fn search(graph: &Graph, query: &DenseVector, width: usize) -> Vec<(f32, u32)> {
        let kernel = Kernel::new(query, Weights::default());
        walk(graph, &kernel, WalkLimits::unbounded(width), |_| Ok(true)).unwrap().unwrap()
    }

    #[test]
    fn the_graph_finds_every_vector_and_what_a_scan_finds() {
        let mut rng = fastrand::Rng::with_seed(7);
        for len in [1, 2, 40, 1000] {
            let vectors: FxHashSet<DenseVector> =
                (0..len).map(|_| random_vector(&mut rng, 2)).collect();
            let graph = build_from_seed(&Vec::from_iter(vectors.clone()), 400, &()).unwrap();
            assert_eq!(FxHashSet::from_iter(graph.vectors.clone()), vectors);
            for (vector, node) in graph.vectors.iter().zip(0..) {
                assert!(search(&graph, vector, 32).iter().any(|&(_, found)| found == node));
            }
            let k = len.min(10);
            let mut hits = 0;
            for _ in 0..50 {
                let query = random_vector(&mut rng, 2);
                let mut scores = vec![0.0; len];
                kernel::scan(&Kernel::new(&query, Weights::default()), &graph.vectors, &mut scores);
                scores.sort_by(|a, b| b.total_cmp(a));
                let found = search(&graph, &query, 48);
                hits += found.iter().filter(|&&(score, _)| score >= scores[k - 1]).count().min(k);
            }
            assert!(hits * 100 >= 50 * k * 98, "{hits} of {}", 50 * k);
        }
    }

    #[test]
    fn a_graph_without_links_is_mended_until_all_can_be_reached() {
        let mut rng = fastrand::Rng::with_seed(8);
        let vectors: Vec<DenseVector> = (0..200).map(|_| random_vector(&mut rng, 3)).collect();
        let query = vectors[0];
        let mut graph = Graph { vectors, layers: vec![vec![links_to(&[]); 200]] };
        assert_eq!(search(&graph, &query, 200).len(), 1);
        graph.link_unreachable_nodes().unwrap();
        assert_eq!(search(&graph, &query, 200).len(), 200);
    }
}
