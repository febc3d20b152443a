//! A graph as it lies in its file.

use super::layers::{Layers, Links};
use crate::Result;
use crate::features::DenseVector;
use crate::store::mapped::{Column, Mapped};

pub(crate) struct MappedGraph<'a> {
    vectors: Column<'a, DenseVector>,
    bottom: Column<'a, Links>,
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
    fn links(&self, layer: usize, node: u32) -> Result<&Links> {
        self.file.column(layer).get(node as usize)
    }

    #[inline]
    fn prefetch_links(&self, node: u32) {
        self.bottom.prefetch(node as usize);
    }
}
