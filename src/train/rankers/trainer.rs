//! One ranker on a benchmark: tuning on some of its rows, and recall on the others.

use std::ops::Range;

use rayon::prelude::*;

use super::fit::{FitSettings, fit};
use super::recall::{KnownParallel, Outcome, best_left_out};
use super::sample::{KnownSource, Sample};
use crate::Result;
use crate::progress::Progress;
use crate::rank::{Pairing, PerTerm, Rank, Term};

/// Which links and phrases count depends on the weights, so the pairs are sampled this often.
const ROUNDS: usize = 3;
/// One in so many of the targets that have no parallel stands for them all.
const TARGETS_PER_SAMPLE: usize = 4;
/// A row with no lemma in common counts so many times for its rank among its target's sources.
/// Commentators note few of these, since they are hard to find, and a word search finds none.
const NO_SHARED_LEMMA_WEIGHT: f32 = 4.0;

/// One block of a cross-validation.
pub(super) struct Fold {
    /// The targets that are scored, and never tuned on.
    pub held_out: Range<usize>,
    /// Weights that owe nothing to those targets.
    pub weights: PerTerm,
}

/// The targets against one work of the sources. A row is ranked among the lines of its own work.
pub(super) struct AgainstWork<'a> {
    pub pairing: Pairing<'a>,
    pub parallels: &'a [KnownParallel],
}

pub(super) struct Trainer<'a> {
    pub ranker: Rank,
    pub works: Vec<AgainstWork<'a>>,
    pub target_count: usize,
}

impl Trainer<'_> {
    /// The terms whose weights are its ranker's own.
    pub fn terms(&self) -> &'static [Term] {
        let (shapes, others) = Term::ALL.split_at(Term::SHAPES);
        if self.ranker == Rank::Shape { shapes } else { others }
    }

    /// `start` with weights learnt for `terms` from the targets outside `held_out`.
    pub fn tune(
        &mut self,
        terms: &[Term],
        start: &PerTerm,
        held_out: &Range<usize>,
    ) -> Result<PerTerm> {
        let mut weights = *start;
        for &term in terms {
            weights[term] = term.row().prior;
        }
        let settings = match self.ranker {
            // `shape` runs only from 0 to 1. Its families overlap, and with a weak pull a few find
            // turns of phrase as well as all do, but not lines that are alike throughout.
            Rank::Shape => FitSettings { sharpness: 80.0, pull: 60.0 },
            _ => FitSettings { sharpness: 4.0, pull: 4.0 },
        };
        for _ in 0..ROUNDS {
            self.set_weights(&weights);
            let pairs = (0..self.works.len() * self.target_count).into_par_iter();
            let samples: Vec<Sample> = pairs
                .filter_map(|at| {
                    self.sample(at / self.target_count, at % self.target_count, held_out)
                })
                .collect::<Result<_>>()?;
            weights = fit(&samples, terms, &weights, settings);
            if self.ranker == Rank::Shape {
                // Its score does not depend on the scale of its weights.
                scale_to_mean_of_one(&mut weights, terms);
            }
        }
        Ok(weights)
    }

    fn set_weights(&mut self, weights: &PerTerm) {
        for work in &mut self.works {
            work.pairing.set_weights(weights);
        }
    }

    /// None for a target that is passed over, is held out, or shares a row with one held out.
    fn sample(
        &self,
        work: usize,
        target: usize,
        held_out: &Range<usize>,
    ) -> Option<Result<Sample>> {
        if held_out.contains(&target) {
            return None;
        }
        let AgainstWork { pairing, parallels } = &self.works[work];
        let mut known = Vec::new();
        for parallel in parallels.iter().filter(|parallel| parallel.targets.contains(&target)) {
            if parallel.targets.iter().any(|other| held_out.contains(other)) {
                return None;
            }
            let row = parallel.row;
            let weight = if parallel.shares_no_lemma { NO_SHARED_LEMMA_WEIGHT } else { 1.0 };
            known.extend(parallel.sources.iter().map(|&source| KnownSource {
                row,
                weight,
                source,
            }));
        }
        let stands_for = if known.is_empty() { TARGETS_PER_SAMPLE * self.works.len() } else { 1 };
        let is_sampled = (target + work * TARGETS_PER_SAMPLE).is_multiple_of(stands_for);
        is_sampled.then(|| Sample::new(pairing, target, &known, stands_for as f32))
    }

    /// Scores each fold's targets with weights tuned on the rest, from that fold's weights. The
    /// folds cover the targets in order. Returns how the rows of each work fared, and the folds
    /// with the tuned weights.
    pub fn cross_validate(
        &mut self,
        terms: &[Term],
        folds: &[Fold],
        top_pairs: usize,
        progress: &dyn Progress,
    ) -> Result<(Vec<Vec<Outcome>>, Vec<Fold>)> {
        let mut tuned = Vec::new();
        for Fold { held_out, weights } in folds {
            let weights = self.tune(terms, weights, held_out)?;
            tuned.push(Fold { held_out: held_out.clone(), weights });
            progress.advance(1);
        }
        let works = self.works.iter_mut();
        let outcomes = works.map(|work| work.outcomes(&tuned, self.target_count, top_pairs));
        Ok((outcomes.collect::<Result<_>>()?, tuned))
    }
}

impl AgainstWork<'_> {
    fn outcomes(
        &mut self,
        folds: &[Fold],
        target_count: usize,
        top_pairs: usize,
    ) -> Result<Vec<Outcome>> {
        let mut held_out_scores = Vec::new();
        let mut cuts = Vec::new();
        for Fold { held_out, weights } in folds {
            self.pairing.set_weights(weights);
            // Scores under different weights are not on one scale, so the top of all pairs is found
            // anew with each fold's.
            let targets = (0..target_count).into_par_iter();
            let mut scores: Vec<_> =
                targets.map(|target| self.pairing.scores(target)).collect::<Result<_>>()?;
            cuts.resize(held_out.end, best_left_out(&scores, top_pairs));
            held_out_scores.extend(scores.drain(held_out.clone()));
        }
        Ok(self
            .parallels
            .iter()
            .map(|parallel| parallel.outcome(&held_out_scores, &cuts))
            .collect())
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
