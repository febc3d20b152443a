//! Work against work: every pair is scored, and only the output is kept.
//!
//! Threads take the targets in batches. For each target the scorer estimates all the sources at
//! once, and only those that may make the cut are scored exactly. When the best pairs of all are
//! wanted, a thread that has enough of them raises the score that later targets must reach.

use rayon::prelude::*;

use super::comparison::{Comparison, ComparisonResults};
pub(crate) use super::comparison::{Cut, Pair};
use super::explanation::Explanation;
use super::options::Search;
use super::overlap::Overlap;
use super::results::Hit;
use super::scope::TargetScopes;
use super::scorer::{Scorer, scorer};
use super::top_scores::TopScores;
use crate::progress::{Progress, Recorder};
use crate::setting::Setting;
use crate::store::{Index, PassageId};
use crate::{Error, Result};

/// Targets that a thread takes at a time.
const BATCH: usize = 64;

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
    pub explain: Option<Explanation>,
}

impl Index {
    pub(crate) fn cited(&self, id: PassageId) -> Result<Cited<'_>> {
        let run = self.run_of(id)?;
        let segment = self.segment(run);
        let at = run.number(id);
        Ok(Cited {
            work: &self.works()[run.work].name,
            locus: segment.locus(at)?,
            text: segment.text(at)?,
        })
    }

    /// With `explain`, the row gives the reasons for that search's score.
    pub(crate) fn pair_row(&self, pair: &Pair, explain: Option<&Search>) -> Result<PairRow<'_>> {
        let explain = match explain {
            Some(search) => {
                Some(self.explain(&self.probe_at(pair.target)?, pair.hit.id, search)?)
            }
            None => None,
        };
        Ok(PairRow {
            rank: pair.rank,
            score: pair.hit.score,
            target: self.cited(pair.target)?,
            source: self.cited(pair.hit.id)?,
            explain,
        })
    }

    /// Scores each target passage against each source passage but itself, and keeps the best.
    ///
    /// ```
    /// use vestigia::{Comparison, Cut, Rank};
    /// # use vestigia::{Index, IndexWriter, Unit};
    /// # let folder = tempfile::tempdir()?;
    /// # let mut writer = IndexWriter::open(folder.path())?;
    /// # writer.add_file("sample/exemplum.nautae.tess", Unit::Auto)?;
    /// # writer.add_file("sample/exemplum.milites.tess", Unit::Auto)?;
    /// # writer.commit()?;
    /// # let index = Index::open(folder.path())?;
    ///
    /// let mut comparison = Comparison::new("exemplum.milites:1", "exemplum.nautae");
    /// comparison.cut = Cut::Top(5);
    /// comparison.search.rank = Rank::Hybrid;
    /// let pairs = index.compare(&comparison)?.pairs;
    /// assert_eq!(pairs.len(), 5);
    /// assert_eq!(index.passage(pairs[0].hit.id)?.work, "exemplum.nautae");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::UnknownWork`], [`Error::AmbiguousWork`] or [`Error::NoPassage`] for the target or
    /// the source, and [`Error::Usage`] for options that cannot be met. The selections and the
    /// filter of its `search` fail as in [`Index::search`].
    pub fn compare(&self, comparison: &Comparison) -> Result<ComparisonResults> {
        self.compare_with_progress(comparison, &())
    }

    /// As [`Index::compare`], telling `progress` of each step, and of each note as it arises.
    pub fn compare_with_progress(
        &self,
        comparison: &Comparison,
        progress: &dyn Progress,
    ) -> Result<ComparisonResults> {
        let Comparison { target, source, cut, search } = comparison;
        let targets = self.select_side(Setting::Target, target)?;
        let sources = self.select_side(Setting::Source, source)?;
        let progress = Recorder::new(progress);
        for note in self.selection_notes(target.iter().chain(source))? {
            progress.note(&note);
        }
        if let Some(warning) = self.mixed_labellers(targets.iter().chain(&sources).copied(), None) {
            progress.warn(&warning);
        }
        let pairs = self.compare_passages(&targets, &sources, *cut, search, &progress)?;
        Ok(ComparisonResults { pairs, notes: progress.into_messages() })
    }

    /// A comparison whose selections are resolved. Both lists are in corpus order.
    pub(crate) fn compare_passages(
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
            return Err(Error::Usage("at least one pair must be kept".into()));
        }
        let mut notes = Vec::new();
        let scopes = TargetScopes::new(self, search, targets, &mut notes)?;
        for note in &notes {
            progress.note(note);
        }
        let finder = PairFinder {
            index: self,
            // Rankers see all the sources, so that a filter hides pairs and changes no score.
            scorer: &*scorer(self, search.rank, search.weights, targets, sources)?,
            overlap: search.shared.map(|_| Overlap::new(self, sources)).transpose()?,
            scopes,
            targets,
            sources,
            search,
            keep,
        };
        progress.stage("comparing", targets.len() as u64);
        let none = BestPairs { pairs: Vec::new(), cut, least_score: search.least_score() };
        let batches = (0..targets.len()).into_par_iter().step_by(BATCH);
        let best = batches
            .try_fold(|| none.clone(), |best, first| finder.add_batch(best, first, progress))
            .try_reduce(|| none.clone(), |a, b| Ok(a.merge(b)))?;
        Ok(best.into_ranked())
    }
}

/// Finds each target's best sources. It knows both by their positions in the two lists.
struct PairFinder<'a> {
    index: &'a Index,
    scorer: &'a dyn Scorer,
    /// Present if the shared lemmas are bounded.
    overlap: Option<Overlap>,
    scopes: TargetScopes,
    targets: &'a [PassageId],
    sources: &'a [PassageId],
    search: &'a Search,
    /// The most pairs that one target can add to the output.
    keep: usize,
}

impl PairFinder<'_> {
    /// Adds the pairs of the batch of targets that starts at `first`.
    fn add_batch(
        &self,
        mut best: BestPairs,
        first: usize,
        progress: &dyn Progress,
    ) -> Result<BestPairs> {
        let batch = first..self.targets.len().min(first + BATCH);
        let mut estimates = vec![0.0; self.sources.len()];
        let mut shared_lemmas = Vec::new();
        for at in batch.clone() {
            let target = self.targets[at];
            self.scorer.estimate(at, &mut estimates)?;
            if let Some(overlap) = &self.overlap {
                shared_lemmas.resize(self.sources.len(), 0);
                overlap.count(self.index, target, &mut shared_lemmas)?;
            }
            let hits = self.best_hits(at, best.least_score, &estimates, &shared_lemmas)?;
            best.add(hits.into_iter().zip(1..).map(|(hit, rank)| Pair { rank, target, hit }));
        }
        progress.advance(batch.len() as u64);
        Ok(best)
    }

    /// A target's best sources, in order, given its estimate and its shared lemmas with each.
    fn best_hits(
        &self,
        target: usize,
        least_score: f64,
        estimates: &[f32],
        shared_lemmas: &[u32],
    ) -> Result<Vec<Hit>> {
        let mut candidates = TopScores::new(self.keep, least_score);
        candidates.offer_all(
            estimates,
            |source| source as u32,
            |source| Ok(self.admits(target, source as usize, shared_lemmas)),
        )?;
        let mut hits = self.scorer.refine(target, &candidates.finish())?;
        hits.retain(|hit| hit.score >= least_score);
        hits.sort_unstable_by(Hit::by_rank);
        hits.truncate(self.keep);
        Ok(hits)
    }

    fn admits(&self, target: usize, source: usize, shared_lemmas: &[u32]) -> bool {
        let id = self.sources[source];
        let target = self.targets[target];
        id != target
            && self.scopes.of(target).is_none_or(|passing| passing.contains(id.0))
            && self.search.shared.is_none_or(|bounds| bounds.allows(shared_lemmas[source]))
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
