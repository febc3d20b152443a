//! Builds a graph with `hnsw_rs`, lays it out flat, and mends it so that every row can be found.

use hnsw_rs::prelude::{Distance, Hnsw};
use rayon::prelude::*;

use super::{Layers, Links, NO_LINK, Walk, walk};
use crate::Result;
use crate::features::kernel::{self, Kernel, Point};
use crate::features::{DenseVector, Weights};
use crate::progress::Progress;
use crate::store::BitSet;

/// HNSW's `M`. The bottom layer gets up to twice as many links, which leaves room for ours.
pub(super) const LINKS: usize = 12;
/// HNSW's `efConstruction`.
pub(super) const BUILD_WIDTH: usize = 64;
/// `hnsw_rs` builds the graph of at most this many rows, spread evenly, and so all the upper
/// layers. The rest are added to the bottom layer once it is flat.
const MAX_SEED: usize = if cfg!(test) { 400 } else { 50_000 };
/// Mending for nearness stops here, so every node keeps a slot for mending reachability.
const MENDED_LINKS: usize = 31;
/// Narrower than any query, so that what this search finds a query finds too.
const TRIAL: Walk = Walk { width: 8, budget: usize::MAX };

struct Apart;

impl Distance<Point> for Apart {
    fn eval(&self, a: &[Point], b: &[Point]) -> f32 {
        // Rounding can push a score past 1, and `hnsw_rs` panics on a negative distance.
        (1.0 - a[0].score(&b[0])).max(0.0)
    }
}

/// Rows in their new order, and each layer's links.
pub(in crate::store) struct Graph {
    pub rows: Vec<DenseVector>,
    pub layers: Vec<Vec<Links>>,
}

impl Layers for Graph {
    fn len(&self) -> usize {
        self.rows.len()
    }

    fn layers(&self) -> usize {
        self.layers.len()
    }

    fn row(&self, node: u32) -> Result<&DenseVector> {
        Ok(&self.rows[node as usize])
    }

    fn links(&self, layer: usize, node: u32) -> Result<&Links> {
        Ok(&self.layers[layer][node as usize])
    }

    fn expect(&self, node: u32) {
        kernel::prefetch(&self.layers[0][node as usize]);
    }
}

/// `rows` are distinct, and there is at least one.
pub(in crate::store) fn build(rows: &[DenseVector], progress: &dyn Progress) -> Result<Graph> {
    progress.stage("building the graph", rows.len() as u64);
    let mut rows = rows.to_vec();
    super::locality::arrange(&mut rows);
    let stride = rows.len().div_ceil(MAX_SEED);
    let seed: Vec<DenseVector> = rows.iter().step_by(stride).copied().collect();
    let rest: Vec<DenseVector> =
        rows.chunks(stride).flat_map(|chunk| &chunk[1..]).copied().collect();
    let mut graph = flatten(&seed, connect(&seed, progress));
    graph.grow(&rest, progress)?;
    graph.mend_nearness()?;
    graph.mend_reachability()?;
    Ok(graph)
}

/// For each row, its neighbours on each layer that it is on.
fn connect(rows: &[DenseVector], progress: &dyn Progress) -> Vec<Vec<Vec<u32>>> {
    const MAX_LAYERS: usize = 16;
    let hnsw = Hnsw::new(LINKS, rows.len(), MAX_LAYERS, BUILD_WIDTH, Apart);
    let insert = |at: usize| hnsw.insert_slice((&[Point::new(&rows[at])], at));
    // The first few go in alone, since threads that start on an empty graph build islands. Each
    // later pass sweeps the whole space more finely, so the early links are long ones, while one
    // insertion finds in the cache the nodes that the last one met.
    let strides = [rows.len().div_ceil(256), 64, 8, 1];
    (0..rows.len()).step_by(strides[0]).for_each(insert);
    for pass in 1..strides.len() {
        let is_new = |at: &usize| strides[..pass].iter().all(|stride| !at.is_multiple_of(*stride));
        let batch: Vec<usize> = (0..rows.len()).step_by(strides[pass]).filter(is_new).collect();
        batch.par_chunks(256).for_each(|chunk| {
            chunk.iter().copied().for_each(insert);
            progress.advance(chunk.len() as u64);
        });
    }

    let mut neighbours = vec![Vec::new(); rows.len()];
    let points = hnsw.get_point_indexation();
    for level in 0..MAX_LAYERS {
        for point in points.get_layer_iterator(level) {
            let layers = point.get_neighborhood_id().into_iter().take(level + 1).enumerate();
            neighbours[point.get_origin_id()] = layers
                .map(|(layer, links)| {
                    // A few links lead to nodes that are not on the layer.
                    let on_layer = links.iter().filter(|link| usize::from(link.p_id.0) >= layer);
                    on_layer.map(|link| link.d_id as u32).collect()
                })
                .collect();
        }
    }
    neighbours
}

/// Numbers the rows from the top layer down, and otherwise keeps their order.
fn flatten(rows: &[DenseVector], neighbours: Vec<Vec<Vec<u32>>>) -> Graph {
    let mut order: Vec<u32> = (0..rows.len() as u32).collect();
    order.sort_by_key(|&node| std::cmp::Reverse(neighbours[node as usize].len()));
    let mut number = vec![0; rows.len()];
    order.iter().zip(0..).for_each(|(&node, new)| number[node as usize] = new);

    let depth = neighbours[order[0] as usize].len();
    let layer = |layer: usize| {
        let lists = order.iter().map_while(|&node| neighbours[node as usize].get(layer));
        let flat = lists.map(|list| {
            let mut links = [NO_LINK; 32];
            list.iter().for_each(|&node| _ = link(&mut links[..2 * LINKS], number[node as usize]));
            links
        });
        flat.collect()
    };
    Graph {
        rows: order.iter().map(|&node| rows[node as usize]).collect(),
        layers: (0..depth).map(layer).collect(),
    }
}

/// Returns whether `links` now lead to `node`.
fn link(links: &mut [u32], node: u32) -> bool {
    links.iter_mut().find(|slot| [node, NO_LINK].contains(slot)).map(|slot| *slot = node).is_some()
}

impl Graph {
    /// What a narrow search for `node`'s own row finds among the accepted, best first.
    fn trial(&self, node: u32, accept: impl Fn(u32) -> bool) -> Result<Vec<u32>> {
        let kernel = Kernel::new(&self.rows[node as usize], Weights::default());
        let mut found = walk(self, &kernel, TRIAL, |node| Ok(accept(node)))?.unwrap_or_default();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(found.into_iter().map(|(_, node)| node).collect())
    }

    /// Adds the reverse of each link where there is room, then links each row that a search for
    /// it misses from the nearest that the search did find.
    fn mend_nearness(&mut self) -> Result<()> {
        for layer in &mut self.layers {
            for node in 0..layer.len() {
                for other in layer[node].into_iter().take_while(|&other| other != NO_LINK) {
                    link(&mut layer[other as usize][..2 * LINKS + 2], node as u32);
                }
            }
        }
        let missed = (0..self.rows.len() as u32).into_par_iter().filter_map(|node| {
            let found = self.trial(node, |_| true);
            found.map(|found| (!found.contains(&node)).then_some((node, found))).transpose()
        });
        for (node, found) in missed.collect::<Result<Vec<_>>>()? {
            _ = found
                .iter()
                .any(|&near| link(&mut self.layers[0][near as usize][..MENDED_LINKS], node));
        }
        Ok(())
    }

    /// Links in whatever cannot be reached from node 0 on the bottom layer.
    fn mend_reachability(&mut self) -> Result<()> {
        let mut reached = BitSet::new(self.rows.len());
        // The node reached last has had no link added, so its spare slot is free.
        let mut latest = 0;
        for start in 0..self.rows.len() as u32 {
            if start > 0 && !reached.contains(start) {
                let near = self.trial(start, |node| reached.contains(node))?;
                _ = near
                    .into_iter()
                    .chain([latest])
                    .any(|near| link(&mut self.layers[0][near as usize], start));
            }
            let mut pending = vec![start];
            while let Some(node) = pending.pop() {
                if reached.insert(node) {
                    latest = node;
                    pending.extend(
                        self.layers[0][node as usize].iter().filter(|&&next| next != NO_LINK),
                    );
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::*;
    use crate::features::kernel::tests::random_row;

    fn search(graph: &Graph, row: &DenseVector, width: usize) -> Vec<(f32, u32)> {
        let kernel = Kernel::new(row, Weights::default());
        walk(graph, &kernel, Walk { width, budget: usize::MAX }, |_| Ok(true)).unwrap().unwrap()
    }

    #[test]
    fn the_graph_finds_every_row_and_what_a_scan_finds() {
        let mut rng = fastrand::Rng::with_seed(7);
        for len in [1, 2, 40, 1000] {
            let rows: FxHashSet<DenseVector> = (0..len).map(|_| random_row(&mut rng, 2)).collect();
            let graph = build(&Vec::from_iter(rows.clone()), &()).unwrap();
            assert_eq!(FxHashSet::from_iter(graph.rows.clone()), rows);
            for (row, node) in graph.rows.iter().zip(0..) {
                assert!(search(&graph, row, 32).iter().any(|found| found.1 == node));
            }
            let (mut hits, k) = (0, len.min(10));
            for _ in 0..50 {
                let query = random_row(&mut rng, 2);
                let mut scores = vec![0.0; len];
                kernel::scan(&Kernel::new(&query, Weights::default()), &graph.rows, &mut scores);
                scores.sort_by(|a, b| b.total_cmp(a));
                hits += search(&graph, &query, 48)
                    .iter()
                    .filter(|found| found.0 >= scores[k - 1])
                    .count()
                    .min(k);
            }
            assert!(hits * 100 >= 50 * k * 98, "{hits} of {}", 50 * k);
        }
    }

    #[test]
    fn a_graph_without_links_is_mended_until_all_can_be_reached() {
        let mut rng = fastrand::Rng::with_seed(8);
        let rows: Vec<DenseVector> = (0..200).map(|_| random_row(&mut rng, 3)).collect();
        let mut graph = flatten(&rows, vec![vec![vec![]]; rows.len()]);
        assert_eq!(search(&graph, &rows[0], 200).len(), 1);
        graph.mend_reachability().unwrap();
        assert_eq!(search(&graph, &rows[0], 200).len(), 200);
    }
}
