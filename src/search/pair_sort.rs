//! Sorts more pairs than memory holds.
//!
//! Pairs gather in memory. Whenever there are enough, they are sorted and written to a temporary file
//! as one run. At the end the runs are merged.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use itertools::{Either, Itertools};
use rayon::prelude::*;

use super::comparison::Pair;
use crate::rank::Hit;
use crate::store::PassageId;
use crate::{Error, Result};

/// About as many pairs as a streamed comparison holds at a time.
pub(super) const HELD: usize = 1 << 19;
/// Pairs that are given out together.
const BLOCK: usize = 1 << 13;

/// Takes each slice of a comparison's pairs in turn.
pub(crate) type PairSink<'a> = dyn FnMut(&[Pair]) -> Result<()> + 'a;

/// The target, the source, the tie break, and the two halves of the score.
type Record = [u32; 5];

fn write(pair: &Pair, run: &mut impl Write) -> io::Result<()> {
    let [low, high] = bytemuck::cast(pair.hit.score);
    let record: Record = [pair.target.0, pair.hit.id.0, pair.hit.tie_break.to_bits(), low, high];
    run.write_all(bytemuck::bytes_of(&record))
}

fn read(run: &mut impl Read) -> io::Result<Pair> {
    let mut record = Record::default();
    run.read_exact(bytemuck::bytes_of_mut(&mut record))?;
    let [target, source, tie_break, low, high] = record;
    let score = bytemuck::cast([low, high]);
    let hit = Hit { id: PassageId(source), score, tie_break: f32::from_bits(tie_break) };
    Ok(Pair { rank: 0, target: PassageId(target), hit })
}

fn file_error(error: io::Error) -> Error {
    let cause = format!("{error}; so many pairs are sorted in temporary files, so ask for fewer");
    Error::input(&std::env::temp_dir(), None, cause)
}

#[derive(Default)]
pub(super) struct PairSorter {
    held: Vec<Pair>,
    /// Each with its number of pairs. They have no names, so they cannot be left behind.
    runs: Vec<(File, usize)>,
}

impl PairSorter {
    pub fn add(&mut self, pairs: &[Pair]) -> Result<()> {
        self.held.extend_from_slice(pairs);
        // Runs grow longer as they grow many, since a process may hold only so many files open.
        let is_full = self.held.len() >= HELD << (self.runs.len() / 32);
        if is_full { self.write_run().map_err(file_error) } else { Ok(()) }
    }

    fn write_run(&mut self) -> io::Result<()> {
        self.held.par_sort_unstable_by(Pair::by_rank);
        let mut run = BufWriter::new(tempfile::tempfile()?);
        self.held.iter().try_for_each(|pair| write(pair, &mut run))?;
        let mut run = run.into_inner()?;
        run.rewind()?;
        self.runs.push((run, self.held.len()));
        self.held.clear();
        Ok(())
    }

    /// Gives out all the pairs, best first, with their ranks.
    pub fn finish(mut self, sink: &mut PairSink) -> Result<()> {
        self.held.par_sort_unstable_by(Pair::by_rank);
        let written = self.runs.into_iter().map(|(file, len)| {
            let mut run = BufReader::new(file);
            Either::Left((0..len).map(move |_| read(&mut run)))
        });
        let runs = written.chain([Either::Right(self.held.into_iter().map(Ok))]);
        let merged = runs.kmerge_by(|a, b| match (a, b) {
            (Ok(a), Ok(b)) => a.by_rank(b).is_lt(),
            _ => a.is_err(),
        });
        let mut block = Vec::with_capacity(BLOCK);
        for (pair, rank) in merged.zip(1u64..) {
            block.push(Pair {
                rank: rank.try_into().unwrap_or(u32::MAX),
                ..pair.map_err(file_error)?
            });
            if block.len() == BLOCK {
                sink(&block)?;
                block.clear();
            }
        }
        sink(&block)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_on_disk_and_pairs_in_memory_come_out_as_one_sorted_list() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut pairs = Vec::from_iter((0..20_000).map(|at| {
            let hit = Hit::new(PassageId(rng.u32(..50)), f64::from(rng.u8(..)) / 7.0);
            Pair { rank: 0, target: PassageId(at), hit }
        }));
        let mut sorter = PairSorter::default();
        for run in pairs.chunks(7000) {
            sorter.write_run().unwrap();
            sorter.add(run).unwrap();
        }
        let mut sorted = Vec::new();
        sorter
            .finish(&mut |block| {
                sorted.extend_from_slice(block);
                Ok(())
            })
            .unwrap();
        pairs.sort_by(Pair::by_rank);
        pairs.iter_mut().zip(1..).for_each(|(pair, rank)| pair.rank = rank);
        assert_eq!(sorted, pairs);
    }
}
