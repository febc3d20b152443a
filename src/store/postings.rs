//! The postings file: which passages have which vector. Each commit writes it anew.
//!
//! Vectors are numbered through the shards in order; the sparse ones, kept here, come last.

use bytemuck::cast_slice;

use super::mapped::{Column, Mapped};
use super::ragged::{Ragged, RaggedBuilder};
use crate::Result;
use crate::features::Vector;

const VECTOR_OF: usize = 0;
const MEMBERS: usize = 1;
const ORDERS: usize = 3;
const SPARSE: usize = 5;

pub(super) struct PostingsBuilder {
    vector_of: Vec<u32>,
    members: RaggedBuilder<u32>,
    orders: RaggedBuilder<u8>,
    sparse: RaggedBuilder<[u32; 2]>,
}

impl PostingsBuilder {
    /// `vector_of` and `orders` have an entry a passage; `vectors` counts the sparse ones too.
    pub fn new(
        vector_of: Vec<u32>,
        orders: &RaggedBuilder<u8>,
        vectors: usize,
        sparse: &[Vector],
    ) -> Self {
        let mut by_vector: Vec<(u32, u32)> = vector_of.iter().copied().zip(0..).collect();
        by_vector.sort_unstable();
        let mut builder = PostingsBuilder {
            vector_of,
            members: RaggedBuilder::default(),
            orders: RaggedBuilder::default(),
            sparse: RaggedBuilder::default(),
        };
        let mut rest = by_vector.into_iter().peekable();
        let mut members = Vec::new();
        for vector in 0..vectors as u32 {
            members.clear();
            while let Some((_, passage)) = rest.next_if(|&(next, _)| next == vector) {
                members.push(passage);
            }
            for &passage in &members {
                let is_shared = members.len() > 1;
                builder.orders.push(if is_shared { orders.get(passage as usize) } else { &[] });
            }
            builder.members.push(&members);
        }
        for vector in sparse {
            builder.sparse.push(vector.entries());
        }
        builder
    }

    pub fn sections(&self) -> Vec<&[u8]> {
        let lists = [self.members.sections(), self.orders.sections(), self.sparse.sections()];
        [&[cast_slice(&self.vector_of)], lists.as_flattened()].concat()
    }
}

pub(crate) struct Postings(pub(super) Mapped);

impl Postings {
    /// The vector of each passage.
    pub fn vector_of(&self) -> Column<'_, u32> {
        self.0.column(VECTOR_OF)
    }

    /// The passages of each vector, in corpus order. A vector may have lost them all.
    #[inline]
    pub fn members(&self) -> Ragged<'_, u32> {
        Ragged::new(&self.0, MEMBERS)
    }

    /// A vector's passages, each with its labels' numbers in written order. These lie together on
    /// disk, because ties are broken by them. A passage that has its vector to itself has none here.
    pub fn ordered_members(
        &self,
        vector: u32,
    ) -> Result<impl Iterator<Item = Result<(u32, &[u8])>>> {
        let orders = Ragged::new(&self.0, ORDERS);
        let members =
            self.members().get(vector as usize)?.iter().zip(self.members().span(vector as usize)?);
        Ok(members.map(move |(&passage, at)| Ok((passage, orders.get(at)?))))
    }

    /// The vectors of loose or enormous trees, which have no dense form.
    pub fn sparse(&self) -> Ragged<'_, [u32; 2]> {
        Ragged::new(&self.0, SPARSE)
    }
}
