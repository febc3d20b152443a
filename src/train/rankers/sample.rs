//! The few of a target's pairs that stand for them all in tuning.
//!
//! A target has thousands of sources, and only those that score near or above a known parallel
//! bear on its rank. So these *rivals* are sampled by rank: all of the best, some of the next, and
//! a few of the rest, each standing for as many as were passed over.

use crate::Result;
use crate::rank::{Pairing, ScoreGradient};

/// The strata of a target's ranked rivals: the rank at which each ends, and how many to take.
const STRATA: [(usize, usize); 3] = [(50, 50), (1000, 40), (usize::MAX, 30)];

/// A source that a row of the benchmark gives for a target.
pub(super) struct KnownSource {
    pub row: usize,
    /// How many times the row counts in the loss.
    pub weight: f32,
    pub source: usize,
}

/// Some of one target's pairs.
pub(super) struct Sample {
    /// First the known pairs, then the rivals, all at the weights from which a fit starts.
    pub pairs: Vec<ScoreGradient>,
    /// The row of the benchmark for each known pair.
    pub known_rows: Vec<usize>,
    /// How many times each of those rows counts.
    pub known_weights: Vec<f32>,
    /// How many pairs each rival stands for.
    pub rival_counts: Vec<f32>,
    /// How many targets this one stands for.
    pub target_count: f32,
}

impl Sample {
    pub fn new(
        pairing: &Pairing,
        target: usize,
        known: &[KnownSource],
        target_count: f32,
    ) -> Result<Self> {
        let mut rival_counts = Vec::new();
        let pairs = pairing.gradients(target, |scores| {
            let mut sources: Vec<usize> = known.iter().map(|known| known.source).collect();
            for (source, count) in sample_rivals(scores, &sources) {
                sources.push(source);
                rival_counts.push(count);
            }
            sources
        })?;
        let known_rows = known.iter().map(|known| known.row).collect();
        let known_weights = known.iter().map(|known| known.weight).collect();
        Ok(Sample { pairs, known_rows, known_weights, rival_counts, target_count })
    }

    /// The position in `pairs` of the first rival.
    pub fn first_rival(&self) -> usize {
        self.known_rows.len()
    }
}

/// Some of the sources that are not `known`, each with how many it stands for.
fn sample_rivals(scores: &[f32], known: &[usize]) -> Vec<(usize, f32)> {
    let mut sources: Vec<usize> =
        (0..scores.len()).filter(|source| !known.contains(source)).collect();
    let mut rest = &mut sources[..];
    let mut start_rank = 0;
    let mut rivals = Vec::new();
    for (end_rank, wanted) in STRATA {
        let len = rest.len().min(end_rank - start_rank);
        if len < rest.len() {
            rest.select_nth_unstable_by(len, |&a, &b| {
                scores[b].total_cmp(&scores[a]).then(a.cmp(&b))
            });
        }
        let (stratum, worse) = rest.split_at_mut(len);
        // Evenly spaced in corpus order, which needs no random numbers.
        stratum.sort_unstable();
        let taken = wanted.min(len);
        rivals
            .extend((0..taken).map(|nth| (stratum[nth * len / taken], len as f32 / taken as f32)));
        rest = worse;
        start_rank = end_rank;
    }
    rivals
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sampled_rivals_stand_for_all_and_leave_out_the_known() {
        let scores: Vec<f32> = (0..5000).map(|source| (source * 37 % 5000) as f32).collect();
        let best = scores.iter().position(|&score| score == 4999.0).unwrap();
        let rivals = sample_rivals(&scores, &[best]);
        assert!(rivals.iter().all(|&(source, _)| source != best));
        assert!((rivals.iter().map(|&(_, count)| count).sum::<f32>() - 4999.0).abs() < 0.1);
    }
}
