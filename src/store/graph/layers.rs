//! Nodes and links, and a graph of them in memory.

use crate::Result;
use crate::features::kernel::{self, Kernel};
use crate::features::{DenseVector, Weights};

/// The most links that a node has on one layer: as many as fit a cache line in the file.
pub(super) const MAX_LINKS: usize = 21;
/// The room for them in memory, where they are scored in whole eights.
pub(super) const LINK_SLOTS: usize = MAX_LINKS.next_multiple_of(8);
/// HNSW's `M`.
pub(super) const UPPER_LINKS: usize = 9;
/// The most links that HNSW gives a node on the bottom layer. The other slots are for mending.
pub(super) const BOTTOM_LINKS: usize = 2 * UPPER_LINKS;
/// HNSW's `efConstruction`: how many near nodes a new node chooses its links from.
pub(super) const BUILD_WIDTH: usize = 48;

/// A node's links on one layer, filled from the front and padded with [`NO_LINK`].
pub(super) type Links = [u32; LINK_SLOTS];
pub(super) const NO_LINK: u32 = u32::MAX;

pub(super) fn linked_nodes(links: Links) -> impl Iterator<Item = u32> {
    links.into_iter().take_while(|&node| node != NO_LINK)
}

#[inline]
pub(super) fn links_to(nodes: &[u32]) -> Links {
    std::array::from_fn(|slot| nodes.get(slot).copied().unwrap_or(NO_LINK))
}

/// Puts `node` in the first free slot, unless it is there already. False if there is no room.
pub(super) fn add_link(slots: &mut [u32], node: u32) -> bool {
    let Some(slot) = slots.iter_mut().find(|slot| **slot == node || **slot == NO_LINK) else {
        return false;
    };
    *slot = node;
    true
}

/// What a walk needs of a graph, whether mapped or still being built.
pub(crate) trait Layers {
    /// How many nodes it has.
    fn len(&self) -> usize;
    fn layer_count(&self) -> usize;
    fn vector(&self, node: u32) -> Result<&DenseVector>;
    /// Layer 0 is the bottom.
    fn links(&self, layer: usize, node: u32) -> Result<Links>;
    /// Says that a node's links on the bottom layer will soon be wanted.
    fn prefetch_links(&self, node: u32);
}

/// A graph in memory.
pub(in crate::store) struct Graph {
    /// The vector of each node.
    pub vectors: Vec<DenseVector>,
    /// For each layer, the links of each of its nodes.
    pub layers: Vec<Vec<Links>>,
}

impl Graph {
    /// A query for a node's own vector.
    pub(super) fn kernel_for(&self, node: u32) -> Kernel {
        Kernel::new(&self.vectors[node as usize], Weights::default())
    }
}

impl Layers for Graph {
    fn len(&self) -> usize {
        self.vectors.len()
    }

    fn layer_count(&self) -> usize {
        self.layers.len()
    }

    fn vector(&self, node: u32) -> Result<&DenseVector> {
        Ok(&self.vectors[node as usize])
    }

    fn links(&self, layer: usize, node: u32) -> Result<Links> {
        Ok(self.layers[layer][node as usize])
    }

    fn prefetch_links(&self, node: u32) {
        kernel::prefetch(&self.layers[0][node as usize]);
    }
}
