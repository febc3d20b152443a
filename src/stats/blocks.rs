//! The block bootstrap. Neighbouring lines are alike (a catalogue is full of names, a speech of
//! negations), so a text is resampled in stretches and never line by line.

use std::ops::Range;

use super::study::{Group, count_words};
use crate::Result;
use crate::store::Index;

/// With fewer passages there are under seven blocks, and an interval would be much too narrow.
pub(super) const FEWEST_PASSAGES: usize = 50;
/// More blocks would steady an interval no further, and cost time for every run compared.
const MOST_BLOCKS: usize = 200;
const RESAMPLES: usize = 2000;

/// What a count is divided by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Per {
    /// As in the paper
    Passage,
    /// For passages of unlike length, such as verse and prose
    Word,
}

impl Per {
    pub fn name(self) -> &'static str {
        match self {
            Per::Passage => "passage",
            Per::Word => "word",
        }
    }
}

/// A count over a size. Passages without a word have no rate per word, and count as 0.
pub(super) fn rate(count: u64, size: u64) -> f64 {
    if size == 0 { 0.0 } else { count as f64 / size as f64 }
}

/// Cuts `len` passages into about √len stretches of about √len each.
pub(super) fn spans(len: usize) -> impl Iterator<Item = Range<usize>> {
    let blocks = len.isqrt().min(MOST_BLOCKS);
    (0..blocks).map(move |at| at * len / blocks..(at + 1) * len / blocks)
}

/// The sizes of a text's blocks.
pub(super) struct Blocks {
    passages: Vec<u64>,
    words: Vec<u64>,
    seed: u64,
}

impl Blocks {
    pub fn of(index: &Index, Group { part, ids }: &Group) -> Result<Blocks> {
        // From the text's own name, so that neither the order of the selections nor the rest of
        // the index moves an interval.
        let name =
            format!("{}:{}+{}", index.work_of(ids[0])?.name, index.locus(ids[0])?, ids.len());
        let words = spans(part.passages).map(|span| count_words(index, &ids[span]));
        Ok(Blocks {
            passages: spans(part.passages).map(|span| span.len() as u64).collect(),
            words: words.collect::<Result<_>>()?,
            seed: crc32fast::hash(name.as_bytes()).into(),
        })
    }

    pub fn resampler(&self, per: Per) -> Resampler {
        let sizes = if per == Per::Word { &self.words } else { &self.passages };
        let enough = self.passages.iter().sum::<u64>() >= FEWEST_PASSAGES as u64;
        let (mut rng, mut weights) = (fastrand::Rng::with_seed(self.seed), Vec::new());
        if enough {
            weights.resize(sizes.len(), vec![0.0; RESAMPLES]);
            for resample in 0..RESAMPLES {
                let mut size = 0;
                // Drawing one block fewer than there are makes the variance unbiased.
                for _ in 1..sizes.len() {
                    let block = rng.u32(..sizes.len() as u32) as usize;
                    weights[block][resample] += 1.0;
                    size += sizes[block];
                }
                weights.iter_mut().for_each(|block| block[resample] *= rate(1, size));
            }
        }
        Resampler { size: sizes.iter().sum(), weights }
    }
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
            rates.iter_mut().zip(weights).for_each(|(rate, weight)| *rate += weight * count as f64);
        }
        Some(rates)
    }
}

/// The middle 95% of resampled values.
pub(super) fn interval(mut values: Vec<f64>) -> [f64; 2] {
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
        let passages: Vec<u64> = spans(8000).map(|span| span.len() as u64).collect();
        let blocks = Blocks { words: passages.clone(), passages, seed: 1 };
        let resampler = blocks.resampler(Per::Passage);
        let (mut covered, mut has) = (0, false);
        for _ in 0..200 {
            let mut line = |_: &usize| {
                has = if rng.u8(..20) == 0 { rng.bool() } else { has };
                has
            };
            let counts: Vec<u64> =
                spans(8000).map(|span| span.filter(&mut line).count() as u64).collect();
            let [low, high] = interval(resampler.rates(&counts).unwrap());
            covered += usize::from(low <= 0.5 && 0.5 <= high);
        }
        assert!((170..=198).contains(&covered), "{covered} of 200");
    }
}
