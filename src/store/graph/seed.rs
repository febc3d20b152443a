//! The first graph, linked by `hnsw_rs` and then laid out flat.
//!
//! The files of `hnsw_rs` itself are not used, since opening them rebuilds the graph on the heap.

use std::cmp::Reverse;

use hnsw_rs::prelude::{Distance, Hnsw};
use rayon::prelude::*;

use super::layers::{BOTTOM_LINKS, BUILD_WIDTH, Graph, Links, UPPER_LINKS, add_link, links_to};
use crate::features::DenseVector;
use crate::features::kernel::NormedVector;
use crate::progress::Progress;

const MAX_LAYERS: usize = 16;

/// One less the paper's score. To `hnsw_rs`, a point is a slice of one vector.
struct ScoreDistance;

impl Distance<NormedVector> for ScoreDistance {
    fn eval(&self, a: &[NormedVector], b: &[NormedVector]) -> f32 {
        // Rounding can push a score past 1, and `hnsw_rs` panics on a negative distance.
        (1.0 - a[0].score(&b[0])).max(0.0)
    }
}

type Builder<'a> = Hnsw<'a, NormedVector, ScoreDistance>;
/// One vector's neighbours on each layer that it is on, from the bottom up.
type Neighbours = Vec<Vec<u32>>;

/// `vectors` are in an order in which like ones lie together.
pub(super) fn seed_graph(vectors: &[DenseVector], progress: &dyn Progress) -> Graph {
    let hnsw = Hnsw::new(UPPER_LINKS, vectors.len(), MAX_LAYERS, BUILD_WIDTH, ScoreDistance);
    insert_all(&hnsw, vectors, progress);
    flatten(vectors, &read_neighbours(&hnsw, vectors.len()))
}

/// The first few go in alone, since threads that start on an empty graph build islands. Each later
/// pass sweeps the whole space more finely, so the early links are long ones, while one insertion
/// finds in the cache the nodes that the last one met.
fn insert_all(hnsw: &Builder, vectors: &[DenseVector], progress: &dyn Progress) {
    let strides = [vectors.len().div_ceil(256), 64, 8, 1];
    insert(hnsw, vectors, (0..vectors.len()).step_by(strides[0]));
    for pass in 1..strides.len() {
        let done = &strides[..pass];
        let positions: Vec<usize> = (0..vectors.len())
            .step_by(strides[pass])
            .filter(|position| done.iter().all(|&stride| !position.is_multiple_of(stride)))
            .collect();
        positions.par_chunks(256).for_each(|chunk| {
            insert(hnsw, vectors, chunk.iter().copied());
            progress.advance(chunk.len() as u64);
        });
    }
}

fn insert(hnsw: &Builder, vectors: &[DenseVector], positions: impl Iterator<Item = usize>) {
    for position in positions {
        hnsw.insert_slice((&[NormedVector::new(&vectors[position])], position));
    }
}

fn read_neighbours(hnsw: &Builder, len: usize) -> Vec<Neighbours> {
    let mut neighbours = vec![Neighbours::new(); len];
    let points = hnsw.get_point_indexation();
    for top_layer in 0..MAX_LAYERS {
        for point in points.get_layer_iterator(top_layer) {
            let layers = point.get_neighborhood_id().into_iter().take(top_layer + 1);
            for (layer, links) in layers.enumerate() {
                // A few links lead to nodes that are not on the layer.
                let on_layer = links.iter().filter(|link| usize::from(link.p_id.0) >= layer);
                let positions = on_layer.map(|link| link.d_id as u32).collect();
                neighbours[point.get_origin_id()].push(positions);
            }
        }
    }
    neighbours
}

/// Numbers the vectors from the top layer down, and otherwise keeps their order.
fn flatten(vectors: &[DenseVector], neighbours: &[Neighbours]) -> Graph {
    let mut positions: Vec<usize> = (0..vectors.len()).collect();
    positions.sort_by_key(|&position| Reverse(neighbours[position].len()));
    let mut node_at = vec![0; vectors.len()];
    for (&position, node) in positions.iter().zip(0..) {
        node_at[position] = node;
    }

    let mut layers = vec![Vec::new(); neighbours[positions[0]].len()];
    for &position in &positions {
        for (layer, linked) in layers.iter_mut().zip(&neighbours[position]) {
            layer.push(renumbered_links(linked, &node_at));
        }
    }
    Graph { vectors: positions.iter().map(|&position| vectors[position]).collect(), layers }
}

fn renumbered_links(positions: &[u32], node_at: &[u32]) -> Links {
    let mut links = links_to(&[]);
    for &position in positions {
        add_link(&mut links[..BOTTOM_LINKS], node_at[position as usize]);
    }
    links
}
