//! Scores every pair of a comparison, and keeps only the output.
//!
//! Threads take the targets in batches. For each target the scorer estimates all the sources at
//! once, and only those that may make the cut are scored exactly. When the best pairs of all are
//! wanted, a thread that has enough of them raises the score that later targets must reach.

use std::ops::Range;

use rayon::prelude::*;

use super::comparison::{Cut, Pair};
use super::options::Search;
use super::overlap::Overlap;
use super::pair_sort::{HELD, PairSink};
use super::scope::TargetScopes;
use crate::rank::Hit;
use crate::rank::{Scorer, Wanted, scorer};
use crate::retrieve::best_of;

use crate::Index;
use crate::progress::Progress;
use crate::store::PassageId;
use crate::{Error, Result};

/// The most targets that a thread takes at a time.
const BATCH: usize = 64;
/// The most targets whose pairs are streamed together.
const ROUND: usize = 1024;

/// Finds each target's best sources. It knows both by their positions in the two lists.
pub(super) struct PairFinder<'a> {
    index: &'a Index,
    scorer: Box<dyn Scorer + 'a>,
    /// Present if the shared lemmas are bounded.
    overlap: Option<Overlap>,
    scopes: TargetScopes,
    targets: &'a [PassageId],
    sources: &'a [PassageId],
    search: &'a Search,
    /// The most pairs that one target can add to the output.
    keep: usize,
    progress: &'a dyn Progress,
}

impl<'a> PairFinder<'a> {
    /// Both lists are in corpus order.
    pub fn new(
        index: &'a Index,
        targets: &'a [PassageId],
        sources: &'a [PassageId],
        cut: Cut,
        search: &'a Search,
        progress: &'a dyn Progress,
    ) -> Result<PairFinder<'a>> {
        search.check()?;
        let (Cut::PerLine(keep) | Cut::Top(keep)) = cut;
        if keep == 0 {
            return Err(Error::Usage("at least one pair must be kept".into()));
        }
        let mut notes = Vec::new();
        let scopes = TargetScopes::with_copies(index, search, targets, &mut notes)?;
        for note in &notes {
            progress.note(note);
        }
        // Rankers see all the sources, so that a filter hides pairs and changes no score.
        let scorer =
            scorer(&index.store, index.learnt, (search.rank, search.weights), [targets, sources])?;
        let overlap = search.shared.map(|_| Overlap::new(index, sources)).transpose()?;
        progress.stage("comparing", targets.len() as u64);
        let keep = keep.min(sources.len()).max(1);
        Ok(PairFinder { index, scorer, overlap, scopes, targets, sources, search, keep, progress })
    }

    /// The pairs of some of the targets that make the cut, with their ranks.
    pub fn pairs(&self, targets: Range<usize>, cut: Cut) -> Result<Vec<Pair>> {
        let none = BestPairs { pairs: Vec::new(), cut, least_score: self.search.least_score() };
        let len = (targets.len() / (4 * rayon::current_num_threads())).clamp(1, BATCH);
        let firsts = targets.clone().into_par_iter().step_by(len);
        let best = firsts
            .map(|first| first..targets.end.min(first + len))
            .try_fold(|| none.clone(), |best, batch| self.add_batch(best, batch))
            .try_reduce(|| none.clone(), |a, b| Ok(a.merge(b)))?;
        Ok(best.into_ranked())
    }

    /// Gives `sink` each target's best pairs, a round of targets at a time. It takes one round on
    /// the caller's thread while the next is being found.
    pub fn stream(&self, sink: &mut PairSink) -> Result<()> {
        let len = (HELD / self.keep).min(ROUND).max(rayon::current_num_threads());
        let mut ready = Vec::new();
        for first in (0..self.targets.len()).step_by(len) {
            let round = first..self.targets.len().min(first + len);
            let mut next = Ok(Vec::new());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| next = self.pairs(round, Cut::PerLine(self.keep)));
                if ready.is_empty() { Ok(()) } else { sink(&ready) }
            })?;
            ready = next?;
        }
        sink(&ready)
    }

    fn add_batch(&self, mut best: BestPairs, batch: Range<usize>) -> Result<BestPairs> {
        let mut estimates = vec![0.0; self.sources.len()];
        let mut shared_lemmas = Vec::new();
        for at in batch.clone() {
            if self.progress.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let target = self.targets[at];
            if let Some(overlap) = &self.overlap {
                shared_lemmas.resize(self.sources.len(), 0);
                overlap.count(self.index, target, &mut shared_lemmas)?;
            }
            let hits = self.best_hits(at, best.least_score, &mut estimates, &shared_lemmas)?;
            best.add(hits.into_iter().zip(1..).map(|(hit, rank)| Pair { rank, target, hit }));
        }
        self.progress.advance(batch.len() as u64);
        Ok(best)
    }

    /// A target's best sources, in order, given its shared lemmas with each. `estimates` is scratch.
    fn best_hits(
        &self,
        target: usize,
        least_score: f64,
        estimates: &mut [f32],
        shared_lemmas: &[u32],
    ) -> Result<Vec<Hit>> {
        let id = self.targets[target];
        let passing = self.scopes.of(id);
        let admits = |source: usize| {
            self.sources[source] != id
                && passing.is_none_or(|passing| passing.contains(self.sources[source].0))
                && self.search.shared.is_none_or(|bounds| bounds.allows(shared_lemmas[source]))
        };
        let wanted = Wanted { keep: self.keep, least_score, admits: &admits };
        self.scorer.estimate_best(target, &wanted, estimates)?;
        let candidates = best_of(estimates, self.keep, least_score, admits)?;
        let mut hits = self.scorer.refine(target, &candidates)?;
        hits.retain(|hit| hit.score >= least_score);
        hits.sort_unstable_by(Hit::by_rank);
        hits.truncate(self.keep);
        Ok(hits)
    }
}

/// The pairs kept so far: for [`Cut::Top`], never much more than twice the output.
#[derive(Clone)]
struct BestPairs {
    pairs: Vec<Pair>,
    cut: Cut,
    /// No pair below this can make the cut.
    least_score: f64,
}

impl BestPairs {
    fn add(&mut self, pairs: impl IntoIterator<Item = Pair>) {
        self.pairs.extend(pairs);
        if let Cut::Top(keep) = self.cut
            && self.pairs.len() / 2 > keep
        {
            let (_, last, _) = self.pairs.select_nth_unstable_by(keep - 1, Pair::by_rank);
            self.least_score = last.hit.score;
            self.pairs.truncate(keep);
        }
    }

    fn merge(mut self, later: BestPairs) -> BestPairs {
        self.add(later.pairs);
        self
    }

    fn into_ranked(mut self) -> Vec<Pair> {
        if let Cut::Top(keep) = self.cut {
            self.pairs.sort_unstable_by(Pair::by_rank);
            self.pairs.truncate(keep);
            for (pair, rank) in self.pairs.iter_mut().zip(1..) {
                pair.rank = rank;
            }
        }
        self.pairs
    }
}
