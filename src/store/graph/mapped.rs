//! A graph as it lies in its file, where a link takes three bytes.

use super::layers::{Graph, Layers, Links, MAX_LINKS, NO_LINK};
use crate::Result;
use crate::features::DenseVector;
use crate::store::lookup::Sections;
use crate::store::mapped::{Column, Mapped};

/// A graph of an earlier format is laid out otherwise, and is built again.
pub(in crate::store) const SINCE_FORMAT: u32 = 3;
/// Three bytes of [`NO_LINK`] must be far from any node's number.
pub(in crate::store) const MAX_NODES: usize = 1 << 23;

type PackedLinks = [u8; 64];

fn packed(links: &Links) -> PackedLinks {
    std::array::from_fn(|at| links[at / 3].to_le_bytes()[at % 3])
}

#[inline]
fn unpacked(bytes: &PackedLinks) -> Links {
    let mut links = [NO_LINK; _];
    for (slot, link) in links[..MAX_LINKS].iter_mut().enumerate() {
        *link = bytemuck::pod_read_unaligned::<u32>(&bytes[3 * slot..][..4]) & 0xff_ffff;
    }
    links
}

impl Graph {
    /// Those of its file.
    pub(in crate::store) fn sections(&self) -> Sections {
        self.layers
            .iter()
            .map(|layer| Vec::from_iter(layer.iter().map(packed)).into_flattened())
            .collect()
    }
}

pub(crate) struct MappedGraph<'a> {
    vectors: Column<'a, DenseVector>,
    bottom: Column<'a, PackedLinks>,
    file: &'a Mapped,
}

impl<'a> MappedGraph<'a> {
    pub(in crate::store) fn new(vectors: Column<'a, DenseVector>, file: &'a Mapped) -> Self {
        MappedGraph { vectors, bottom: file.column(0), file }
    }
}

impl Layers for MappedGraph<'_> {
    fn len(&self) -> usize {
        self.vectors.len()
    }

    fn layer_count(&self) -> usize {
        self.file.sections()
    }

    #[inline]
    fn vector(&self, node: u32) -> Result<&DenseVector> {
        self.vectors.get(node as usize)
    }

    #[inline]
    fn links(&self, layer: usize, node: u32) -> Result<Links> {
        self.file.column(layer).get(node as usize).map(unpacked)
    }

    #[inline]
    fn prefetch_links(&self, node: u32) {
        self.bottom.prefetch(node as usize);
    }
}
