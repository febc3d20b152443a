//! A list of lists, stored as two sections: where each starts, and all their items.

use std::ops::Range;

use bytemuck::Pod;

use super::mapped::{Column, Mapped};
use crate::Result;

pub(super) struct RaggedBuilder<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for RaggedBuilder<T> {
    fn default() -> Self {
        RaggedBuilder { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Pod> RaggedBuilder<T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn items(&self) -> usize {
        self.items.len()
    }

    /// Callers keep the items under 2³² in all.
    pub fn push(&mut self, list: &[T]) {
        self.items.extend_from_slice(list);
        self.starts.push(self.items.len() as u32);
    }

    pub fn get(&self, at: usize) -> &[T] {
        &self.items[self.starts[at] as usize..self.starts[at + 1] as usize]
    }

    pub fn sections(&self) -> [&[u8]; 2] {
        [bytemuck::cast_slice(&self.starts), bytemuck::cast_slice(&self.items)]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Ragged<'a, T> {
    starts: Column<'a, u32>,
    items: Column<'a, T>,
}

impl<'a, T: Pod> Ragged<'a, T> {
    /// The lists in `section` and the one after it.
    #[inline]
    pub(super) fn new(file: &'a Mapped, section: usize) -> Self {
        Ragged { starts: file.column(section), items: file.column(section + 1) }
    }

    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    #[inline]
    pub fn prefetch(&self, at: usize) {
        self.starts.prefetch(at);
    }

    /// Which of all the items make list `at`.
    #[inline]
    pub fn span(&self, at: usize) -> Result<Range<usize>> {
        let ends = self.starts.slice(at..at + 2)?;
        Ok(ends[0] as usize..ends[1] as usize)
    }

    #[inline]
    pub fn get(&self, at: usize) -> Result<&'a [T]> {
        self.items.slice(self.span(at)?)
    }
}

impl<'a> Ragged<'a, u8> {
    /// Many strings in a row, for the price of one check.
    pub fn strs(&self, range: Range<usize>) -> Result<Vec<&'a str>> {
        let starts = self.starts.slice(range.start..range.end + 1)?;
        let first = starts[0] as usize;
        let last = starts[starts.len() - 1] as usize;
        let all = str::from_utf8(self.items.slice(first..last)?).ok();
        let strs = starts.windows(2).map(|ends| {
            all?.get((ends[0] as usize).checked_sub(first)?..(ends[1] as usize).checked_sub(first)?)
        });
        strs.collect::<Option<_>>().ok_or_else(|| self.items.damaged("a text in it is not UTF-8"))
    }

    pub fn str(&self, at: usize) -> Result<&'a str> {
        str::from_utf8(self.get(at)?).map_err(|_| self.items.damaged("a text in it is not UTF-8"))
    }
}
