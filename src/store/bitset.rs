//! A set of passages or of vectors, by their numbers.

use std::ops::Range;

use fixedbitset::FixedBitSet;

/// A set of numbers below a fixed bound. Numbers are read from files, so one out of bounds is
/// simply no member.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct BitSet(FixedBitSet);

impl BitSet {
    pub fn new(bound: usize) -> BitSet {
        BitSet(FixedBitSet::with_capacity(bound))
    }

    /// Every number below the bound.
    pub fn full(bound: usize) -> BitSet {
        let mut set = BitSet::new(bound);
        set.invert();
        set
    }

    /// Returns whether `number` is new.
    #[inline]
    pub fn insert(&mut self, number: u32) -> bool {
        (number as usize) < self.0.len() && !self.0.put(number as usize)
    }

    pub fn insert_range(&mut self, numbers: Range<u32>) {
        self.0.insert_range(numbers.start as usize..numbers.end as usize);
    }

    pub fn remove_range(&mut self, numbers: &Range<u32>) {
        self.0.remove_range(numbers.start as usize..numbers.end as usize);
    }

    pub fn has_all(&self, numbers: &Range<u32>) -> bool {
        self.0.contains_all_in_range(numbers.start as usize..numbers.end as usize)
    }

    pub fn remove(&mut self, number: u32) {
        self.0.remove(number as usize);
    }

    #[inline]
    pub fn contains(&self, number: u32) -> bool {
        self.0.contains(number as usize)
    }

    pub fn has_any(&self, numbers: &Range<u32>) -> bool {
        self.0.contains_any_in_range(numbers.start as usize..numbers.end as usize)
    }

    pub fn len(&self) -> usize {
        self.0.count_ones(..)
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.ones().map(|number| number as u32)
    }

    pub fn invert(&mut self) {
        self.0.toggle_range(..);
    }

    pub fn intersect(&mut self, other: &BitSet) {
        self.0.intersect_with(&other.0);
    }

    pub fn unite(&mut self, other: &BitSet) {
        self.0.union_with(&other.0);
    }
}
