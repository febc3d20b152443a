//! Work against work: every pair is scored, and only the output is kept.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::best::Best;
use super::overlap::Overlap;
use super::{Hit, Scorer, Search, scope, scorer};
use crate::progress::Progress;
use crate::store::{Index, PassageId};
use crate::{Error, Result};

/// Targets that a thread takes at a time.
const BATCH: usize = 64;

/// Which pairs to keep.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cut {
    /// The best so many sources for each target, in the targets' order.
    PerLine(usize),
    /// The best so many pairs of all, best first.
    Top(usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pair {
    /// From 1: among the target's pairs for [`Cut::PerLine`], among all for [`Cut::Top`].
    pub rank: u32,
    pub target: PassageId,
    /// The source and the score.
    pub hit: Hit,
}

impl Pair {
    fn by_rank(&self, other: &Pair) -> Ordering {
        self.hit
            .by_merit(&other.hit)
            .then((self.target, self.hit.id).cmp(&(other.target, other.hit.id)))
    }
}

/// One side of a row of `compare`'s output.
#[derive(serde::Serialize)]
pub(crate) struct Cited<'a> {
    pub work: &'a str,
    pub locus: &'a str,
    pub text: &'a str,
}

/// One row of `compare`'s output.
#[derive(serde::Serialize)]
pub(crate) struct PairRow<'a> {
    pub rank: u32,
    pub score: f64,
    pub target: Cited<'a>,
    pub source: Cited<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<super::Explanation>,
}

impl Index {
    pub(crate) fn cited(&self, id: PassageId) -> Result<Cited<'_>> {
        let run = self.run_of(id)?;
        let (segment, at) = (self.segment(run), run.number(id));
        Ok(Cited {
            work: &self.works()[run.work].name,
            locus: segment.locus(at)?,
            text: segment.text(at)?,
        })
    }

    /// With `explain`, the row gives the reasons for that search's score.
    pub(crate) fn pair_row(&self, pair: &Pair, explain: Option<&Search>) -> Result<PairRow<'_>> {
        let reasons = |search| self.explain(&self.probe_at(pair.target)?, pair.hit.id, search);
        Ok(PairRow {
            rank: pair.rank,
            score: pair.hit.score,
            target: self.cited(pair.target)?,
            source: self.cited(pair.hit.id)?,
            explain: explain.map(reasons).transpose()?,
        })
    }

    /// Scores each target against each source but itself. Both lists are in corpus order. The
    /// selections and the filter of `search` narrow the sources; its `k` plays no part.
    pub(crate) fn compare(
        &self,
        targets: &[PassageId],
        sources: &[PassageId],
        cut: Cut,
        search: &Search,
        progress: &dyn Progress,
    ) -> Result<Vec<Pair>> {
        search.check()?;
        let (Cut::PerLine(keep) | Cut::Top(keep)) = cut;
        if keep == 0 {
            return Err(Error::request("at least one pair must be kept"));
        }
        let mut notes = Vec::new();
        let passing = scope::passing(self, search, &mut notes)?;
        notes.iter().for_each(|note| progress.note(note));
        let job = Job {
            index: self,
            // Rankers see all the sources, so that a filter hides pairs and changes no score.
            scorer: &*scorer(self, search.rank, search.weights, targets, sources)?,
            overlap: search.shared.map(|_| Overlap::new(self, sources)).transpose()?,
            admits: &|at| passing.as_ref().is_none_or(|set| set.contains(sources[at].0)),
            targets,
            sources,
            search,
        };
        progress.stage("comparing", targets.len() as u64);
        let batches = (0..targets.len()).into_par_iter().step_by(BATCH);
        let add_batch = |kept: &mut Kept, first: usize| {
            let batch = first..targets.len().min(first + BATCH);
            let (mut scores, mut counts) = (vec![0.0; sources.len()], Vec::new());
            for target in batch.clone() {
                let hits = job.best(target, keep, kept.least_score, &mut scores, &mut counts)?;
                kept.add(hits.into_iter().zip(1..).map(|(hit, rank)| Pair {
                    rank,
                    target: targets[target],
                    hit,
                }));
            }
            progress.advance(batch.len() as u64);
            Ok::<_, Error>(())
        };
        let start = || Kept { pairs: Vec::new(), cut, least_score: search.least_score() };
        let merge = |mut a: Kept, b: Kept| {
            a.add(b.pairs);
            Ok(a)
        };
        let kept =
            batches.try_fold(start, |mut kept, first| add_batch(&mut kept, first).map(|()| kept));
        Ok(kept.try_reduce(start, merge)?.finish())
    }
}

struct Job<'a> {
    index: &'a Index,
    scorer: &'a dyn Scorer,
    overlap: Option<Overlap>,
    admits: &'a (dyn Fn(usize) -> bool + Sync),
    targets: &'a [PassageId],
    sources: &'a [PassageId],
    search: &'a Search,
}

impl Job<'_> {
    /// A target's best sources, in order. `scores` and `counts` are scratch space.
    fn best(
        &self,
        target: usize,
        keep: usize,
        least: f64,
        scores: &mut [f32],
        counts: &mut Vec<u32>,
    ) -> Result<Vec<Hit>> {
        self.scorer.estimate(target, scores)?;
        if let Some(overlap) = &self.overlap {
            counts.resize(scores.len(), 0);
            overlap.count(self.index, self.targets[target], counts)?;
        }
        let admits = |at: usize| {
            self.sources[at] != self.targets[target]
                && (self.admits)(at)
                && self.search.shared.is_none_or(|bounds| bounds.allows(counts[at]))
        };
        let mut best = Best::new(keep, least);
        best.offer_all(scores, |at| at as u32, |at| Ok(admits(at as usize)))?;
        let mut hits = self.scorer.refine(target, &best.finish())?;
        hits.retain(|hit| hit.score >= least);
        hits.sort_unstable_by(Hit::by_rank);
        hits.truncate(keep);
        Ok(hits)
    }
}

/// The pairs kept so far: for [`Cut::Top`], never much more than twice the output.
struct Kept {
    pairs: Vec<Pair>,
    cut: Cut,
    least_score: f64,
}

impl Kept {
    fn add(&mut self, pairs: impl IntoIterator<Item = Pair>) {
        self.pairs.extend(pairs);
        if let Cut::Top(keep) = self.cut
            && self.pairs.len() / 2 > keep
        {
            self.least_score =
                self.pairs.select_nth_unstable_by(keep - 1, Pair::by_rank).1.hit.score;
            self.pairs.truncate(keep);
        }
    }

    fn finish(mut self) -> Vec<Pair> {
        if let Cut::Top(keep) = self.cut {
            self.pairs.sort_unstable_by(Pair::by_rank);
            self.pairs.truncate(keep);
            self.pairs.iter_mut().zip(1..).for_each(|(pair, rank)| pair.rank = rank);
        }
        self.pairs
    }
}
