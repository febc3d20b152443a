//! The block bootstrap, which gives a rate its interval.
//!
//! Neighbouring lines are alike (a catalogue is full of names, a speech of negations), so a text is
//! resampled in stretches and never line by line. It is cut into blocks. A resample draws blocks at
//! random, with replacement, and its rate is their total count over their total size. The middle
//! 95% of many resamples' rates is the interval.
//!
//! The draws do not depend on what is counted, so they are made once and kept as weights: how
//! often a resample drew a block, over that resample's size. The resampled rates of any label or
//! run are then a weighted sum of its counts in the blocks.

use std::ops::Range;

use super::choices::RateUnit;
use super::study::{PassageGroup, count_words, rate};
use crate::Index;
use crate::Result;

/// With fewer passages there are under seven blocks, and an interval would be much too narrow.
pub(super) const FEWEST_PASSAGES: usize = 50;
/// More blocks would steady an interval no further, and cost time for every run compared.
const MOST_BLOCKS: usize = 200;
const RESAMPLES: usize = 2000;

/// Cuts `len` passages into about √len stretches of about √len each.
pub(super) fn block_ranges(len: usize) -> impl ExactSizeIterator<Item = Range<usize>> {
    let blocks = len.isqrt().min(MOST_BLOCKS);
    (0..blocks).map(move |at| at * len / blocks..(at + 1) * len / blocks)
}

/// The sizes of a text's blocks.
pub(super) struct BlockSizes {
    passages: Vec<u64>,
    words: Vec<u64>,
    seed: u64,
}

impl BlockSizes {
    pub fn of(index: &Index, group: &PassageGroup) -> Result<BlockSizes> {
        let ids = &group.ids;
        // From the text's own name, so that neither the order of the selections nor the rest of
        // the index moves an interval.
        let name = format!(
            "{}:{}+{}",
            index.store.work_of(ids[0])?.name,
            index.store.locus(ids[0])?,
            ids.len()
        );
        let words = block_ranges(ids.len()).map(|span| count_words(index, &ids[span]));
        Ok(BlockSizes {
            passages: block_ranges(ids.len()).map(|span| span.len() as u64).collect(),
            words: words.collect::<Result<_>>()?,
            seed: crc32fast::hash(name.as_bytes()).into(),
        })
    }

    pub fn resampler(&self, unit: RateUnit) -> Resampler {
        let sizes = match unit {
            RateUnit::Passage => &self.passages,
            RateUnit::Word => &self.words,
        };
        let long_enough = self.passages.iter().sum::<u64>() >= FEWEST_PASSAGES as u64;
        let weights = if long_enough { draw_weights(sizes, self.seed) } else { Vec::new() };
        Resampler { size: sizes.iter().sum(), weights }
    }
}

/// Draws every resample of blocks of these sizes, and gives each block's weight in each.
fn draw_weights(sizes: &[u64], seed: u64) -> Vec<Vec<f64>> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut weights = vec![vec![0.0; RESAMPLES]; sizes.len()];
    for resample in 0..RESAMPLES {
        let mut size = 0;
        // Drawing one block fewer than there are makes the variance unbiased.
        for _ in 1..sizes.len() {
            let block = rng.u32(..sizes.len() as u32) as usize;
            weights[block][resample] += 1.0;
            size += sizes[block];
        }
        for block in &mut weights {
            block[resample] *= rate(1, size);
        }
    }
    weights
}

/// One fixed set of resamples of a text, to be applied to any counts.
pub(super) struct Resampler {
    /// The text's passages or words.
    pub size: u64,
    /// For each block, what one occurrence in it adds to each resample's rate.
    weights: Vec<Vec<f64>>,
}

impl Resampler {
    /// The rate in each resample, from the count in each block. None for too short a text.
    pub fn rates(&self, counts: &[u64]) -> Option<Vec<f64>> {
        let mut rates = vec![0.0; self.weights.first()?.len()];
        for (weights, &count) in self.weights.iter().zip(counts).filter(|(_, count)| **count > 0) {
            for (rate, weight) in rates.iter_mut().zip(weights) {
                *rate += weight * count as f64;
            }
        }
        Some(rates)
    }
}

/// The ends of the interval, from resampled values.
pub(super) fn middle_95_percent(mut values: Vec<f64>) -> [f64; 2] {
    let tail = values.len() / 40;
    [tail, values.len() - 1 - tail].map(|at| {
        let value = *values.select_nth_unstable_by(at, f64::total_cmp).1;
        // Rounding error must not make a label of constant rate, such as `event`, seem to differ.
        (value * 1e12).round() / 1e12 + 0.0
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In these texts a scene of about 20 lines has the label in every line or in none. Resampling
    /// single lines would cover the true rate about one time in three.
    #[test]
    fn intervals_cover_the_true_rate_when_neighbours_are_alike() {
        let mut rng = fastrand::Rng::with_seed(5);
        let passages: Vec<u64> = block_ranges(8000).map(|span| span.len() as u64).collect();
        let blocks = BlockSizes { words: passages.clone(), passages, seed: 1 };
        let resampler = blocks.resampler(RateUnit::Passage);
        let mut covered = 0;
        let mut has_label = false;
        for _ in 0..200 {
            let mut counts = Vec::new();
            for block in block_ranges(8000) {
                let mut count = 0;
                for _ in block {
                    if rng.u8(..20) == 0 {
                        has_label = rng.bool();
                    }
                    count += u64::from(has_label);
                }
                counts.push(count);
            }
            let [low, high] = middle_95_percent(resampler.rates(&counts).unwrap());
            covered += usize::from(low <= 0.5 && 0.5 <= high);
        }
        assert!((170..=198).contains(&covered), "{covered} of 200");
    }
}
