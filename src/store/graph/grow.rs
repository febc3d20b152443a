//! Adds vectors to the bottom layer of a flat graph, by HNSW's own rule.
//!
//! A new node searches the graph for its nearest nodes, links to a diverse few of them, and they
//! link back. Nodes are added in batches: all of a batch search the graph as it stood, in parallel,
//! and only then are the links written, so no lock is needed.
//!
//! `hnsw_rs` chases a pointer and updates a reference count for each neighbour that it looks at,
//! which on a graph larger than the cache costs several times as much as this, and ten times the memory.

use rayon::prelude::*;

use super::layers::{BOTTOM_LINKS, BUILD_WIDTH, Graph, Links, linked_nodes, links_to};
use super::walk::{WalkLimits, walk};
use crate::Result;
use crate::features::{DenseVector, kernel};
use crate::progress::Progress;

/// The nodes of a batch do not see each other, so there is at most one for so many in the graph.
const NODES_PER_NEW_NODE: usize = 12;

impl Graph {
    /// `vectors` are in an order in which like ones lie together.
    pub(super) fn grow(&mut self, vectors: &[DenseVector], progress: &dyn Progress) -> Result<()> {
        let mut linked = self.vectors.len();
        let mut waiting: Vec<u32> = (linked as u32..).take(vectors.len()).collect();
        fastrand::Rng::with_seed(0).shuffle(&mut waiting);
        self.vectors.extend(vectors);
        self.layers[0].resize(self.vectors.len(), links_to(&[]));
        while !waiting.is_empty() {
            let batch_len = linked.div_ceil(NODES_PER_NEW_NODE);
            let mut batch = waiting.split_off(waiting.len().saturating_sub(batch_len));
            // In order, each search finds in the cache much of what the last one met.
            batch.sort_unstable();
            self.link_batch(&batch)?;
            linked += batch.len();
            progress.advance(batch.len() as u64);
        }
        Ok(())
    }

    fn link_batch(&mut self, batch: &[u32]) -> Result<()> {
        let chosen: Vec<Links> =
            batch.par_iter().map(|&node| self.links_for_new_node(node)).collect::<Result<_>>()?;
        let mut back_links = Vec::new();
        for (&node, links) in batch.iter().zip(chosen) {
            back_links.extend(linked_nodes(links).map(|old_node| (old_node, node)));
            self.layers[0][node as usize] = links;
        }
        back_links.par_sort_unstable();
        let changed: Vec<(u32, Links)> = back_links
            .par_chunk_by(|(a, _), (b, _)| a == b)
            .map(|from_one_node| self.with_back_links(from_one_node))
            .collect();
        for (node, links) in changed {
            self.layers[0][node as usize] = links;
        }
        Ok(())
    }

    fn links_for_new_node(&self, node: u32) -> Result<Links> {
        let limits = WalkLimits::unbounded(BUILD_WIDTH);
        let found = walk(self, &self.kernel_for(node), limits, |_| Ok(true))?.unwrap_or_default();
        let candidates: Vec<u32> = found.into_iter().map(|(_, near)| near).collect();
        Ok(self.diverse_links(node, &candidates))
    }

    /// An old node, and its links once it has been offered these `(old node, new node)` pairs.
    fn with_back_links(&self, back_links: &[(u32, u32)]) -> (u32, Links) {
        let (node, _) = back_links[0];
        let mut candidates: Vec<u32> = linked_nodes(self.layers[0][node as usize]).collect();
        candidates.extend(back_links.iter().map(|&(_, new_node)| new_node));
        if candidates.len() > BOTTOM_LINKS {
            (node, self.diverse_links(node, &candidates))
        } else {
            (node, links_to(&candidates))
        }
    }

    /// The best of `candidates`, less each that is more like a chosen one than like `node`: a
    /// search can reach that one through the chosen one.
    fn diverse_links(&self, node: u32, candidates: &[u32]) -> Links {
        let vectors: Vec<DenseVector> =
            candidates.iter().map(|&near| self.vectors[near as usize]).collect();
        let mut with_node = vec![0.0; vectors.len()];
        let mut with_chosen = vec![0.0; vectors.len()];
        kernel::scan(&self.kernel_for(node), &vectors, &mut with_node);
        // The best is last.
        let mut remaining: Vec<usize> = (0..vectors.len()).collect();
        remaining.sort_unstable_by(|&a, &b| with_node[a].total_cmp(&with_node[b]));
        let mut chosen = Vec::with_capacity(BOTTOM_LINKS);
        while chosen.len() < BOTTOM_LINKS
            && let Some(best) = remaining.pop()
        {
            chosen.push(candidates[best]);
            kernel::scan(&self.kernel_for(candidates[best]), &vectors, &mut with_chosen);
            remaining.retain(|&candidate| with_chosen[candidate] <= with_node[candidate]);
        }
        links_to(&chosen)
    }
}
