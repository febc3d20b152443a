//! One ranker on a benchmark: tuning on some of its rows, and recall on the others.

use std::ops::Range;

use rayon::prelude::*;

use super::fit::{Sample, fit};
use crate::Rank;
use crate::progress::Progress;
use crate::search::rankers::{Pairing, PerTerm, Term};

/// Which links and phrases count depends on the weights, so the pairs are sampled this often.
const ROUNDS: usize = 3;
/// A target's rivals are sampled in bands: the rank at which each ends, and how many to take.
const BANDS: [(usize, usize); 3] = [(50, 50), (1000, 40), (usize::MAX, 30)];
/// One in so many of the targets that have no parallel stands for them all.
const STRIDE: usize = 4;

/// A row of the benchmark, which is found if any of its targets finds any of its sources.
pub(super) struct Parallel {
    pub targets: Vec<usize>,
    pub sources: Vec<usize>,
}

/// How many rows were found. A row that ties with other pairs is ranked after them.
#[derive(Default, serde::Serialize)]
pub(crate) struct Recall {
    pub rows: usize,
    /// Among the best pairs of all.
    pub top_pairs: usize,
    /// Among a target's best sources.
    pub top_1: usize,
    pub top_10: usize,
    pub top_100: usize,
    pub top_10_percent: usize,
    /// The geometric mean of the resolved rows' ranks for their targets.
    pub typical_rank: f64,
}

pub(super) struct Trial<'a> {
    pub rank: Rank,
    pub pairing: Pairing<'a>,
    pub parallels: &'a [Parallel],
    pub targets: usize,
}

/// Some of the sources that are not `known`, each with how many it stands for.
fn rivals(scores: &[f32], known: &[(usize, usize)]) -> Vec<(usize, f32)> {
    let is_rival = |source: &usize| known.iter().all(|(_, other)| other != source);
    let mut ranked: Vec<usize> = (0..scores.len()).filter(is_rival).collect();
    let (mut rest, mut start, mut rivals) = (&mut ranked[..], 0, Vec::new());
    for (end, wanted) in BANDS {
        let len = rest.len().min(end - start);
        if len < rest.len() {
            rest.select_nth_unstable_by(len, |&a, &b| {
                scores[b].total_cmp(&scores[a]).then(a.cmp(&b))
            });
        }
        let (band, later) = rest.split_at_mut(len);
        band.sort_unstable();
        let taken = wanted.min(len);
        rivals.extend((0..taken).map(|at| (band[at * len / taken], len as f32 / taken as f32)));
        (rest, start) = (later, end);
    }
    rivals
}

impl Trial<'_> {
    /// `start` with weights learnt for `terms` from the targets outside `held_out`.
    pub fn tune(&mut self, terms: &[Term], start: &PerTerm, held_out: &Range<usize>) -> PerTerm {
        let mut weights = *start;
        terms.iter().for_each(|&term| weights[term] = term.prior());
        let is_shape = self.rank == Rank::Shape;
        // `shape` runs only from 0 to 1, and has few weights to overfit with.
        let (sharpness, pull) = if is_shape { (60.0, 0.5) } else { (4.0, 4.0) };
        for _ in 0..ROUNDS {
            self.pairing.reweigh(&weights);
            weights = fit(&self.samples(held_out), terms, &weights, sharpness, pull);
            let mean = terms.iter().map(|&term| weights[term]).sum::<f32>() / terms.len() as f32;
            if is_shape && mean > 0.0 {
                terms.iter().for_each(|&term| weights[term] /= mean);
            }
        }
        weights
    }

    fn samples(&self, held_out: &Range<usize>) -> Vec<Sample> {
        let sample = |target: usize| {
            let rows =
                self.parallels.iter().enumerate().filter(|(_, row)| row.targets.contains(&target));
            let (mut known, mut may_train) = (Vec::new(), !held_out.contains(&target));
            for (number, row) in rows {
                known.extend(row.sources.iter().map(|&source| (number, source)));
                may_train &= !row.targets.iter().any(|target| held_out.contains(target));
            }
            if !may_train || known.is_empty() && !target.is_multiple_of(STRIDE) {
                return None;
            }
            let mut counts = Vec::new();
            let pairs = self.pairing.slopes(target, |scores| {
                let sources: Vec<usize>;
                (sources, counts) = rivals(scores, &known).into_iter().unzip();
                known.iter().map(|&(_, source)| source).chain(sources).collect()
            });
            let stands_for = if known.is_empty() { STRIDE as f32 } else { 1.0 };
            let rows = known.iter().map(|&(row, _)| row).collect();
            Some(Sample { pairs, rows, counts, stands_for })
        };
        (0..self.targets).into_par_iter().filter_map(sample).collect()
    }

    /// Scores each block of targets with weights tuned on the rest, from that block's start.
    /// Returns those weights too.
    pub fn cross_validate(
        &mut self,
        terms: &[Term],
        blocks: &[(Range<usize>, PerTerm)],
        top: usize,
        progress: &dyn Progress,
    ) -> (Recall, Vec<(Range<usize>, PerTerm)>) {
        let (mut matrix, mut cuts, mut learnt) = (Vec::new(), Vec::new(), Vec::new());
        for (block, start) in blocks {
            let weights = self.tune(terms, start, block);
            self.pairing.reweigh(&weights);
            // Scores under different weights are not on one scale, so the top of all pairs is found
            // anew with each block's.
            let mut all: Vec<_> =
                (0..self.targets).into_par_iter().map(|at| self.pairing.scores(at)).collect();
            cuts.resize(block.end, best_left_out(&all, top));
            matrix.extend(all.drain(block.clone()));
            learnt.push((block.clone(), weights));
            progress.advance(1);
        }
        (recall(self.parallels, &matrix, &cuts), learnt)
    }
}

/// The best score that is not among the `top` best.
fn best_left_out(matrix: &[Vec<f32>], top: usize) -> f32 {
    let mut all = matrix.concat();
    match top < all.len() {
        true => *all.select_nth_unstable_by(top, |a, b| b.total_cmp(a)).1,
        false => f32::NEG_INFINITY,
    }
}

/// `matrix` has each target's scores, and `cuts` the score that they must beat to be top pairs.
fn recall(parallels: &[Parallel], matrix: &[Vec<f32>], cuts: &[f32]) -> Recall {
    let (mut recall, mut logs) =
        (Recall { rows: parallels.len(), ..Recall::default() }, Vec::new());
    for row in parallels {
        let best = |target: usize| {
            row.sources.iter().map(|&source| matrix[target][source]).fold(f32::MIN, f32::max)
        };
        let rank_for = |&target: &usize| {
            let best = best(target);
            matrix[target].iter().filter(|&&score| score >= best).count()
        };
        let Some(rank) = row.targets.iter().map(rank_for).min() else { continue };
        recall.top_pairs += usize::from(row.targets.iter().any(|&at| best(at) > cuts[at]));
        recall.top_1 += usize::from(rank <= 1);
        recall.top_10 += usize::from(rank <= 10);
        recall.top_100 += usize::from(rank <= 100);
        recall.top_10_percent += usize::from(rank <= matrix[0].len() / 10);
        logs.push((rank as f64).ln());
    }
    Recall { typical_rank: (logs.iter().sum::<f64>() / logs.len() as f64).exp(), ..recall }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_count_against_a_row_and_an_unresolved_row_is_a_miss() {
        let row = |targets: &[usize], source| Parallel {
            targets: targets.to_vec(),
            sources: vec![source],
        };
        let matrix = [vec![3.0, 1.0, 0.0], vec![2.0, 2.0, 0.0]];
        let cuts = [best_left_out(&matrix, 2); 2];
        let found = recall(&[row(&[0], 0), row(&[1], 1), row(&[], 0)], &matrix, &cuts);
        assert_eq!((found.rows, found.top_pairs, found.top_1, found.top_10), (3, 1, 1, 2));
    }

    #[test]
    fn sampled_rivals_stand_for_all_and_leave_out_the_known() {
        let scores: Vec<f32> = (0..5000).map(|at| (at * 37 % 5000) as f32).collect();
        let best = scores.iter().position(|&score| score == 4999.0).unwrap();
        let rivals = rivals(&scores, &[(0, best)]);
        assert!(rivals.iter().all(|&(source, _)| source != best));
        assert!((rivals.iter().map(|&(_, count)| count).sum::<f32>() - 4999.0).abs() < 0.1);
    }
}
