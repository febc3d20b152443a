//! One ranker on a benchmark: tuning on some of its rows, and recall on the others.

use std::ops::Range;

use rayon::prelude::*;

use super::fit::{FitSettings, fit};
use super::recall::{KnownParallel, Recall, best_left_out};
use super::sample::{KnownSource, Sample};
use crate::progress::Progress;
use crate::search::rankers::{LearntRanker, Pairing, PerTerm, Term};

/// Which links and phrases count depends on the weights, so the pairs are sampled this often.
const ROUNDS: usize = 3;
/// One in so many of the targets that have no parallel stands for them all.
const TARGETS_PER_SAMPLE: usize = 4;

/// One block of a cross-validation.
pub(super) struct Fold {
    /// The targets that are scored, and never tuned on.
    pub held_out: Range<usize>,
    /// Weights that owe nothing to those targets.
    pub weights: PerTerm,
}

pub(super) struct Trainer<'a> {
    pub ranker: LearntRanker,
    pub pairing: Pairing<'a>,
    pub parallels: &'a [KnownParallel],
    pub target_count: usize,
}

impl Trainer<'_> {
    /// `start` with weights learnt for `terms` from the targets outside `held_out`.
    pub fn tune(&mut self, terms: &[Term], start: &PerTerm, held_out: &Range<usize>) -> PerTerm {
        let mut weights = *start;
        for &term in terms {
            weights[term] = term.prior();
        }
        let settings = match self.ranker {
            // `shape` runs only from 0 to 1, and has few weights to overfit with.
            LearntRanker::Shape => FitSettings { sharpness: 60.0, pull: 0.5 },
            LearntRanker::Hybrid => FitSettings { sharpness: 4.0, pull: 4.0 },
        };
        for _ in 0..ROUNDS {
            self.pairing.set_weights(&weights);
            let targets = (0..self.target_count).into_par_iter();
            let samples: Vec<Sample> =
                targets.filter_map(|target| self.sample(target, held_out)).collect();
            weights = fit(&samples, terms, &weights, settings);
            match self.ranker {
                // Its score does not depend on the scale of its weights.
                LearntRanker::Shape => scale_to_mean_of_one(&mut weights, terms),
                LearntRanker::Hybrid => {}
            }
        }
        weights
    }

    /// None for a target that is passed over, is held out, or shares a row with one held out.
    fn sample(&self, target: usize, held_out: &Range<usize>) -> Option<Sample> {
        if held_out.contains(&target) {
            return None;
        }
        let mut known = Vec::new();
        for (row, parallel) in self.parallels.iter().enumerate() {
            if parallel.targets.contains(&target) {
                if parallel.targets.iter().any(|other| held_out.contains(other)) {
                    return None;
                }
                known.extend(parallel.sources.iter().map(|&source| KnownSource { row, source }));
            }
        }
        let stands_for = if known.is_empty() { TARGETS_PER_SAMPLE } else { 1 };
        let is_sampled = target.is_multiple_of(stands_for);
        is_sampled.then(|| Sample::new(&self.pairing, target, &known, stands_for as f32))
    }

    /// Scores each fold's targets with weights tuned on the rest, from that fold's weights. The
    /// folds cover the targets in order. Returns them too, with the tuned weights.
    pub fn cross_validate(
        &mut self,
        terms: &[Term],
        folds: &[Fold],
        top_pairs: usize,
        progress: &dyn Progress,
    ) -> (Recall, Vec<Fold>) {
        let mut held_out_scores = Vec::new();
        let mut cuts = Vec::new();
        let mut tuned = Vec::new();
        for Fold { held_out, weights } in folds {
            let weights = self.tune(terms, weights, held_out);
            self.pairing.set_weights(&weights);
            // Scores under different weights are not on one scale, so the top of all pairs is found
            // anew with each fold's.
            let targets = (0..self.target_count).into_par_iter();
            let mut scores: Vec<_> = targets.map(|target| self.pairing.scores(target)).collect();
            cuts.resize(held_out.end, best_left_out(&scores, top_pairs));
            held_out_scores.extend(scores.drain(held_out.clone()));
            tuned.push(Fold { held_out: held_out.clone(), weights });
            progress.advance(1);
        }
        (Recall::of(self.parallels, &held_out_scores, &cuts), tuned)
    }
}

fn scale_to_mean_of_one(weights: &mut PerTerm, terms: &[Term]) {
    let mean = terms.iter().map(|&term| weights[term]).sum::<f32>() / terms.len() as f32;
    if mean > 0.0 {
        for &term in terms {
            weights[term] /= mean;
        }
    }
}
