//! Adds rows to the bottom layer of a flat graph, by HNSW's own rule.
//!
//! `hnsw_rs` chases a pointer and updates a reference count for each neighbour that it looks at,
//! which on a graph larger than the cache costs several times as much as this, and ten times the memory.

use rayon::prelude::*;

use super::build::{BUILD_WIDTH, Graph, LINKS};
use super::{Links, NO_LINK, Walk, walk};
use crate::Result;
use crate::features::kernel::{self, Kernel};
use crate::features::{DenseVector, Weights};
use crate::progress::Progress;

/// Rows that are added at once do not see each other, so they are at most this share of the graph.
const BATCH_SHARE: usize = 12;

impl Graph {
    /// `rows` are in an order in which like ones lie together.
    pub(super) fn grow(&mut self, rows: &[DenseVector], progress: &dyn Progress) -> Result<()> {
        let mut linked = self.rows.len();
        let mut waiting: Vec<u32> = (linked as u32..).take(rows.len()).collect();
        fastrand::Rng::with_seed(0).shuffle(&mut waiting);
        self.rows.extend(rows);
        self.layers[0].resize(self.rows.len(), [NO_LINK; 32]);
        while !waiting.is_empty() {
            let mut batch =
                waiting.split_off(waiting.len().saturating_sub(linked.div_ceil(BATCH_SHARE)));
            // In order, each search finds in the cache much of what the last one met.
            batch.sort_unstable();
            self.add(&batch)?;
            linked += batch.len();
            progress.advance(batch.len() as u64);
        }
        Ok(())
    }

    fn kernel(&self, node: u32) -> Kernel {
        Kernel::new(&self.rows[node as usize], Weights::default())
    }

    fn add(&mut self, batch: &[u32]) -> Result<()> {
        let search = Walk { width: BUILD_WIDTH, budget: usize::MAX };
        let links_of = |&node: &u32| {
            let found = walk(self, &self.kernel(node), search, |_| Ok(true))?.unwrap_or_default();
            Ok(self.diverse(node, found.into_iter().map(|(_, near)| near).collect()))
        };
        let chosen: Vec<Links> = batch.par_iter().map(links_of).collect::<Result<_>>()?;
        let mut reverse = Vec::new();
        for (&node, links) in batch.iter().zip(chosen) {
            reverse.extend(used(&links).map(|near| (near, node)));
            self.layers[0][node as usize] = links;
        }
        reverse.par_sort_unstable();
        let relinked = |incoming: &[(u32, u32)]| {
            let node = incoming[0].0;
            let all: Vec<u32> = used(&self.layers[0][node as usize])
                .chain(incoming.iter().map(|link| link.1))
                .collect();
            (node, if all.len() > 2 * LINKS { self.diverse(node, all) } else { padded(&all) })
        };
        let changed: Vec<(u32, Links)> =
            reverse.par_chunk_by(|a, b| a.0 == b.0).map(relinked).collect();
        changed.into_iter().for_each(|(node, links)| self.layers[0][node as usize] = links);
        Ok(())
    }

    /// The best of `candidates`, less each that is more like a chosen one than like `node`.
    fn diverse(&self, node: u32, candidates: Vec<u32>) -> Links {
        let rows: Vec<DenseVector> =
            candidates.iter().map(|&near| self.rows[near as usize]).collect();
        let (mut scores, mut rival) = (vec![0.0; rows.len()], vec![0.0; rows.len()]);
        kernel::scan(&self.kernel(node), &rows, &mut scores);
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_unstable_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        let mut chosen = Vec::with_capacity(2 * LINKS);
        while let Some(best) = order.pop().filter(|_| chosen.len() < 2 * LINKS) {
            chosen.push(candidates[best]);
            kernel::scan(&self.kernel(candidates[best]), &rows, &mut rival);
            order.retain(|&at| rival[at] <= scores[at]);
        }
        padded(&chosen)
    }
}

fn used(links: &Links) -> impl Iterator<Item = u32> {
    links.iter().copied().take_while(|&node| node != NO_LINK)
}

fn padded(nodes: &[u32]) -> Links {
    std::array::from_fn(|at| nodes.get(at).copied().unwrap_or(NO_LINK))
}
