//! How much of one file's text stands in another.
//!
//! A text is taken as its runs of four words, whatever their capitals, punctuation and division into
//! passages. Two editions of a work share most of those, while an imitation, and even a cento, shares
//! few. Each file gives an even sample of its runs, and one pass over all the files marks which of
//! each sample's runs they hold. So the time is linear in the texts, however many pairs there are.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

const RUN: usize = 4;
/// A bit of a mask for each.
const SAMPLE: usize = u128::BITS as usize;
/// A shorter text may be quoted whole, and is no copy for that.
const FEWEST_RUNS: usize = 200;

/// A hash of each run of words. None for a text that repeats itself so much that it would fit any other.
fn runs(passages: &[&str]) -> Vec<u64> {
    let words = passages.iter().flat_map(|text| text.split(|c: char| !c.is_alphabetic()));
    let hashes = words.filter(|word| !word.is_empty()).map(|word| {
        word.bytes().fold(0u64, |hash, letter| {
            let letter = match letter.to_ascii_lowercase() {
                b'v' => b'u',
                b'j' => b'i',
                letter => letter,
            };
            (hash ^ u64::from(letter)).wrapping_mul(0x100_0000_01b3)
        })
    });
    let hashes: Vec<u64> = hashes.collect();
    let runs = hashes
        .windows(RUN)
        .map(|run| run.iter().fold(0, |all: u64, word| all.rotate_left(13) ^ word));
    let runs: Vec<u64> = runs.collect();
    let distinct = FxHashSet::from_iter(&runs).len();
    if distinct * 5 < runs.len() * 4 { Vec::new() } else { runs }
}

/// Files go by their positions.
pub(super) struct Overlaps {
    /// How many runs each file has.
    sizes: Vec<usize>,
    /// For each file, the others that hold any of its sample, and which of it.
    held: Vec<FxHashMap<usize, u128>>,
}

impl Overlaps {
    /// Each file is the texts of its passages.
    pub fn of(files: &[&[&str]]) -> Overlaps {
        let sampled = files.par_iter().map(|file| {
            let runs = runs(file);
            let sample = (0..SAMPLE).filter_map(|at| runs.get(at * runs.len() / SAMPLE).copied());
            (runs.len(), sample.collect::<Vec<_>>())
        });
        let (sizes, samples): (Vec<usize>, Vec<Vec<u64>>) = sampled.unzip();
        let mut owners: FxHashMap<u64, FxHashMap<usize, u128>> = FxHashMap::default();
        for (file, sample) in samples.iter().enumerate() {
            for (bit, &run) in sample.iter().enumerate() {
                *owners.entry(run).or_default().entry(file).or_default() |= 1 << bit;
            }
        }
        let holdings = files.par_iter().map(|file| {
            let mut found = runs(file);
            found.retain(|run| owners.contains_key(run));
            found.sort_unstable();
            found.dedup();
            found
        });
        let mut held = vec![FxHashMap::default(); files.len()];
        for (holder, found) in holdings.collect::<Vec<_>>().into_iter().enumerate() {
            for (&file, mask) in found.iter().flat_map(|run| &owners[run]) {
                *held[file].entry(holder).or_default() |= mask;
            }
        }
        Overlaps { sizes, held }
    }

    pub fn size(&self, files: &[usize]) -> usize {
        files.iter().map(|&file| self.sizes[file]).sum()
    }

    /// The files that hold anything of one.
    pub fn holders(&self, file: usize) -> impl Iterator<Item = usize> {
        self.held[file].keys().copied()
    }

    /// Whether most of the text of some files stands in the `others`.
    pub fn lies_in(&self, files: &[usize], others: &[usize]) -> bool {
        let shares = files.iter().map(|&file| {
            let masks = others.iter().filter_map(|other| self.held[file].get(other));
            masks.fold(0, |all, mask| all | mask).count_ones() as usize * self.sizes[file]
        });
        let size = self.size(files);
        size >= FEWEST_RUNS && shares.sum::<usize>() * 2 > size * SAMPLE
    }
}
