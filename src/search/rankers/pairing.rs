//! Some targets and some sources, ready to be scored. Every command goes through this, so a pair
//! has one score wherever it is met.

use super::Targets;
use super::hybrid::{Hybrid, Reason, Tally, Target};
use super::links::Link;
use super::model::Model;
use super::reasons::{Clerk, Ledger};
use super::shape::{Shape, families};
use super::terms::{PerTerm, Term};
use crate::Result;
use crate::search::{Contribution, Hit, Rank, Scorer};
use crate::store::{Index, PassageId};

pub(crate) struct Pairing<'a> {
    weights: PerTerm,
    sources: &'a [PassageId],
    shape: Shape<'a>,
    /// None for `shape`, which thus never reads a word.
    hybrid: Option<Hybrid<'a>>,
}

/// How fast one pair's score changes with each weight.
struct Slopes<'a>(&'a Target<'a>, PerTerm);

impl Tally for Slopes<'_> {
    fn add(&mut self, term: Term, amount: f32, _: Reason) {
        self.1[term] += amount;
    }

    fn add_link(&mut self, term: Term, link: &Link, scale: f32, _: Reason) {
        let Slopes(target, slopes) = self;
        slopes[term] += scale * link.value;
        target.links.terms(link, &target.hybrid.sources, |inner, amount| {
            slopes[inner] += target.weights[term] * scale * amount;
        });
    }
}

impl<'a> Pairing<'a> {
    pub fn new(
        index: &'a Index,
        rank: Rank,
        (model, weights): (&'a Model<'a>, &PerTerm),
        targets: Targets,
        sources: &'a [PassageId],
    ) -> Result<Pairing<'a>> {
        let (shape, hybrid) = rayon::join(
            || Shape::new(index, model, weights, targets, sources),
            || (rank == Rank::Hybrid).then(|| Hybrid::new(index, model, targets, sources)),
        );
        Ok(Pairing { weights: *weights, sources, shape: shape?, hybrid: hybrid.transpose()? })
    }

    pub fn reweigh(&mut self, weights: &PerTerm) {
        self.weights = *weights;
        self.shape.reweigh(weights);
    }

    fn target(&self, target: usize) -> Option<Target<'_>> {
        Some(self.hybrid.as_ref()?.target(target, &self.weights, self.shape.scores(target)))
    }

    fn scores_of(&self, target: usize, prepared: Option<&Target>) -> Vec<f32> {
        match prepared {
            Some(prepared) => prepared.scores(),
            None => self.shape.scores(target),
        }
    }

    /// A target's score with each source.
    pub fn scores(&self, target: usize) -> Vec<f32> {
        self.scores_of(target, self.target(target).as_ref())
    }

    /// For each source that `pick` chooses by the scores: its score, and how fast that changes
    /// with each weight. For `shape`, the passages' own weights are held still.
    pub fn slopes(
        &self,
        target: usize,
        pick: impl FnOnce(&[f32]) -> Vec<usize>,
    ) -> Vec<(f32, PerTerm)> {
        let prepared = self.target(target);
        let scores = self.scores_of(target, prepared.as_ref());
        let sources = pick(&scores);
        let mut rows: Vec<_> = sources.iter().map(|&at| (scores[at], PerTerm::ZERO)).collect();
        match &prepared {
            Some(prepared) => {
                for (row, &source) in rows.iter_mut().zip(&sources) {
                    let mut slopes = Slopes(prepared, PerTerm::ZERO);
                    prepared.tally(source, &mut slopes);
                    row.1 = slopes.1;
                }
            }
            None => self.shape.shared(target, &sources, |row, gram, amount| {
                rows[row].1.0[gram.family()] += amount;
            }),
        }
        rows
    }

    /// The parts of the first target's score with the first source.
    pub(super) fn explain(&self) -> Vec<Contribution> {
        let (mut ledger, prepared) = (Ledger::default(), self.target(0));
        match &prepared {
            Some(target) => target.tally(0, &mut Clerk { target, ledger: &mut ledger }),
            None => {
                let (outline, weights) = (&self.shape.targets[0], families(&self.weights));
                self.shape.shared(0, &[0], |_, gram, amount| {
                    let (part, weight) = (Term::ALL[gram.family()].part(), weights[gram.family()]);
                    ledger.credit(part, outline.describe(gram), weight * amount);
                });
            }
        }
        ledger.parts(self.scores_of(0, prepared.as_ref())[0])
    }
}

impl Scorer for Pairing<'_> {
    fn estimate(&self, target: usize, scores: &mut [f32]) -> Result<()> {
        scores.copy_from_slice(&self.scores(target));
        Ok(())
    }

    fn refine(&self, _: usize, estimates: &[(f32, u32)]) -> Result<Vec<Hit>> {
        let hit = |&(score, at): &(f32, u32)| Hit::new(self.sources[at as usize], score.into());
        Ok(estimates.iter().map(hit).collect())
    }
}
