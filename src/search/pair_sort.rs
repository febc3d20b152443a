//! Sorts more pairs than memory holds.
//!
//! Pairs gather in memory. Whenever there are enough, they are sorted and appended to a temporary
//! file as one run. At the end a heap holds the next pair of each run and gives them out in order.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::comparison::Pair;
use super::results::Hit;
use crate::store::PassageId;
use crate::{Error, Result};

/// About as many pairs as a streamed comparison holds at a time.
pub(super) const HELD: usize = if cfg!(test) { 700 } else { 1 << 19 };
/// Pairs that are read, written or given out together.
const BLOCK: usize = if cfg!(test) { 64 } else { 1024 };

/// Takes each slice of a comparison's pairs in turn.
pub(crate) type PairSink<'a> = dyn FnMut(&[Pair]) -> Result<()> + 'a;

/// The target, the source, the tie break, and the two halves of the score.
type Record = [u32; 5];

fn record_of(pair: &Pair) -> Record {
    let [low, high] = bytemuck::cast(pair.hit.score);
    [pair.target.0, pair.hit.id.0, pair.hit.tie_break.to_bits(), low, high]
}

fn pair_of([target, source, tie_break, low, high]: Record) -> Pair {
    let score = bytemuck::cast([low, high]);
    let hit = Hit { id: PassageId(source), score, tie_break: f32::from_bits(tie_break) };
    Pair { rank: 0, target: PassageId(target), hit }
}

fn file_error(error: io::Error) -> Error {
    let cause = format!("{error}; so many pairs are sorted in a temporary file, so ask for fewer");
    Error::input(&std::env::temp_dir(), None, cause)
}

#[derive(Default)]
pub(super) struct PairSorter {
    held: Vec<Pair>,
    /// Made when the first run is written. It has no name, so it cannot be left behind.
    file: Option<File>,
    /// Where each run lies in the file, counted in records.
    runs: Vec<Range<u64>>,
}

impl PairSorter {
    pub fn add(&mut self, pairs: &[Pair]) -> Result<()> {
        self.held.extend_from_slice(pairs);
        if self.held.len() >= HELD { self.write_run().map_err(file_error) } else { Ok(()) }
    }

    fn write_run(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        self.held.par_sort_unstable_by(Pair::by_rank);
        for pairs in self.held.chunks(BLOCK) {
            let records: Vec<Record> = pairs.iter().map(record_of).collect();
            file.write_all(bytemuck::cast_slice(&records))?;
        }
        let start = self.runs.last().map_or(0, |run| run.end);
        self.runs.push(start..start + self.held.len() as u64);
        self.held.clear();
        Ok(())
    }

    /// Gives out all the pairs, best first, with their ranks.
    pub fn finish(mut self, sink: &mut PairSink) -> Result<()> {
        self.held.par_sort_unstable_by(|a, b| b.by_rank(a));
        let mut runs = vec![Run { ahead: self.held, unread: 0..0 }];
        for unread in self.runs {
            let mut run = Run { ahead: Vec::new(), unread };
            run.read_on(&mut self.file).map_err(file_error)?;
            runs.push(run);
        }
        runs.retain(|run| !run.ahead.is_empty());
        let mut runs = BinaryHeap::from(runs);
        let mut block = Vec::with_capacity(BLOCK);
        let mut rank = 0u32;
        while let Some(mut best) = runs.peek_mut() {
            rank = rank.saturating_add(1);
            block.extend(best.ahead.pop().map(|pair| Pair { rank, ..pair }));
            best.read_on(&mut self.file).map_err(file_error)?;
            if best.ahead.is_empty() {
                PeekMut::pop(best);
            }
            if block.len() == BLOCK {
                sink(&block)?;
                block.clear();
            }
        }
        sink(&block)
    }
}

/// What is left of one run. The run whose next pair is better is the greater.
struct Run {
    /// Its next few pairs, the best last.
    ahead: Vec<Pair>,
    unread: Range<u64>,
}

impl Run {
    /// Reads another block if the last is used up.
    fn read_on(&mut self, file: &mut Option<File>) -> io::Result<()> {
        let len = (self.unread.end - self.unread.start).min(BLOCK as u64);
        let Some(file) = file.as_mut().filter(|_| self.ahead.is_empty() && len > 0) else {
            return Ok(());
        };
        let mut records = vec![Record::default(); len as usize];
        file.seek(SeekFrom::Start(self.unread.start * size_of::<Record>() as u64))?;
        file.read_exact(bytemuck::cast_slice_mut(&mut records))?;
        self.unread.start += len;
        self.ahead.extend(records.into_iter().rev().map(pair_of));
        Ok(())
    }
}

impl Ord for Run {
    fn cmp(&self, other: &Run) -> Ordering {
        match (self.ahead.last(), other.ahead.last()) {
            (Some(own), Some(others)) => others.by_rank(own),
            (own, others) => own.is_some().cmp(&others.is_some()),
        }
    }
}

impl PartialOrd for Run {
    fn partial_cmp(&self, other: &Run) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Run {
    fn eq(&self, other: &Run) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Run {}
