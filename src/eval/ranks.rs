//! Where a ranker puts each row: among its target's sources, and among all pairs.
//!
//! There are too many pairs to sort, so ranks are counted, in two passes that hold only one
//! target's scores at a time. The first takes the targets that the rows cite, and finds each row's
//! best pair and its rank for that line. The best pairs then serve as thresholds, and the second
//! pass counts how many of all pairs reach each of them. A row's rank is one more than the count at
//! its threshold, less its own pairs there: it comes after every other pair that ties with it.
//!
//! A pair is counted by its estimated score, unless that is too near a threshold to tell.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::resolve::ResolvedParallel;
use crate::Result;
use crate::features::kernel::TOLERANCE;
use crate::progress::Progress;
use crate::rank::{Hit, Scorer};
use crate::store::PassageId;

/// Both are from 1, and are those of the row's best pair.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Ranks {
    pub per_line: u64,
    pub overall: u64,
}

/// The best of some of a row's pairs.
#[derive(Clone, Copy)]
struct BestPair {
    hit: Hit,
    /// How many of those pairs are as good.
    equals: u64,
}

impl BestPair {
    fn or(self, other: BestPair) -> BestPair {
        match self.hit.by_merit(&other.hit) {
            Ordering::Less => self,
            Ordering::Equal => BestPair { equals: self.equals + other.equals, ..self },
            Ordering::Greater => other,
        }
    }
}

/// What the first pass learns of a row, from one or more of its targets.
#[derive(Clone, Copy)]
struct LineResult {
    best: BestPair,
    rank_per_line: u64,
}

impl LineResult {
    fn or(self, other: LineResult) -> LineResult {
        LineResult {
            best: self.best.or(other.best),
            rank_per_line: self.rank_per_line.min(other.rank_per_line),
        }
    }
}

/// Counts the pairs that reach each of a set of thresholds.
#[derive(Clone)]
struct ThresholdCounts {
    /// Best first.
    thresholds: Vec<Hit>,
    /// How many pairs reach each threshold but not the one above. The last is for those that reach
    /// none.
    counts: Vec<u64>,
}

impl ThresholdCounts {
    fn new(bests: impl Iterator<Item = BestPair>) -> ThresholdCounts {
        let mut thresholds: Vec<Hit> = bests.map(|best| best.hit).collect();
        thresholds.sort_unstable_by(Hit::by_merit);
        thresholds.dedup_by(|a, b| a.by_merit(b).is_eq());
        ThresholdCounts { counts: vec![0; thresholds.len() + 1], thresholds }
    }

    /// The position of the highest threshold that a pair reaches.
    fn highest_reached(&self, hit: &Hit) -> usize {
        self.thresholds.partition_point(|threshold| threshold.by_merit(hit).is_lt())
    }

    fn merge(mut self, other: ThresholdCounts) -> ThresholdCounts {
        for (count, more) in self.counts.iter_mut().zip(other.counts) {
            *count += more;
        }
        self
    }

    /// The rank of one of the pairs that gave the thresholds, once all pairs are counted.
    fn rank_of(&self, best: BestPair) -> u64 {
        let at_least_as_good: u64 = self.counts[..=self.highest_reached(&best.hit)].iter().sum();
        at_least_as_good.saturating_sub(best.equals) + 1
    }
}

/// The sources that one row gives for some target.
struct RowSources {
    row: usize,
    sources: Vec<usize>,
}

/// A scorer with the lists that it was made for, which are in corpus order. Targets and sources are
/// known by their positions in those lists.
pub(super) struct RankCounter<'a> {
    pub scorer: &'a dyn Scorer,
    pub targets: &'a [PassageId],
    pub sources: &'a [PassageId],
}

impl RankCounter<'_> {
    /// The ranks of each row; none for one that is not resolved. Advances a step for each target.
    pub fn ranks(
        &self,
        rows: &[&ResolvedParallel],
        progress: &dyn Progress,
    ) -> Result<Vec<Option<Ranks>>> {
        let results = self.rank_per_line(rows)?;
        let thresholds = ThresholdCounts::new(results.iter().flatten().map(|result| result.best));
        let counts = self.count_all_pairs(&thresholds, progress)?;
        let ranks = results.into_iter().map(|result| {
            let LineResult { best, rank_per_line } = result?;
            Some(Ranks { per_line: rank_per_line, overall: counts.rank_of(best) })
        });
        Ok(ranks.collect())
    }

    /// The first pass.
    fn rank_per_line(&self, rows: &[&ResolvedParallel]) -> Result<Vec<Option<LineResult>>> {
        let by_target = self.rows_by_target(rows);
        let by_line = by_target.par_iter().map(|(&target, rows)| self.rank_for_line(target, rows));
        let mut results: Vec<Option<LineResult>> = vec![None; rows.len()];
        for (row, result) in by_line.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            results[row] = Some(results[row].map_or(result, |earlier| result.or(earlier)));
        }
        Ok(results)
    }

    fn rows_by_target(&self, rows: &[&ResolvedParallel]) -> BTreeMap<usize, Vec<RowSources>> {
        let mut by_target: BTreeMap<usize, Vec<RowSources>> = BTreeMap::new();
        for (row, resolved) in rows.iter().enumerate() {
            for target in &resolved.targets {
                let others = resolved.sources.iter().filter(|&source| source != target);
                let sources = others.filter_map(|id| self.sources.binary_search(id).ok()).collect();
                if let Ok(target) = self.targets.binary_search(target) {
                    by_target.entry(target).or_default().push(RowSources { row, sources });
                }
            }
        }
        by_target
    }

    /// For each row that cites this target, its number and how it fares.
    fn rank_for_line(
        &self,
        target: usize,
        rows: &[RowSources],
    ) -> Result<Vec<(usize, LineResult)>> {
        let mut estimates = vec![0.0; self.sources.len()];
        self.scorer.estimate(target, &mut estimates)?;
        let mut bests = Vec::new();
        for RowSources { row, sources } in rows {
            let own: Vec<_> = sources.iter().map(|&at| (estimates[at], at as u32)).collect();
            let hits = self.scorer.refine(target, &own)?;
            let pairs = hits.into_iter().map(|hit| BestPair { hit, equals: 1 });
            if let Some(best) = pairs.reduce(BestPair::or) {
                bests.push((*row, best));
            }
        }
        let mut counts = ThresholdCounts::new(bests.iter().map(|&(_, best)| best));
        self.count_pairs(target, &estimates, &mut counts)?;
        let results = bests
            .into_iter()
            .map(|(row, best)| (row, LineResult { best, rank_per_line: counts.rank_of(best) }));
        Ok(results.collect())
    }

    /// The second pass. `empty` has the thresholds, with nothing counted yet.
    fn count_all_pairs(
        &self,
        empty: &ThresholdCounts,
        progress: &dyn Progress,
    ) -> Result<ThresholdCounts> {
        let by_thread = (0..self.targets.len()).into_par_iter().try_fold(
            || (empty.clone(), vec![0.0; self.sources.len()]),
            |(mut counts, mut estimates), target| -> Result<_> {
                self.scorer.estimate(target, &mut estimates)?;
                self.count_pairs(target, &estimates, &mut counts)?;
                progress.advance(1);
                Ok((counts, estimates))
            },
        );
        let counts = by_thread.map(|folded| folded.map(|(counts, _)| counts));
        counts.try_reduce(|| empty.clone(), |a, b| Ok(a.merge(b)))
    }

    /// Counts a target's pairs, given its estimate with each source.
    fn count_pairs(
        &self,
        target: usize,
        estimates: &[f32],
        counts: &mut ThresholdCounts,
    ) -> Result<()> {
        let tolerance = f64::from(TOLERANCE);
        let itself = self.sources.binary_search(&self.targets[target]).ok();
        let mut too_near = Vec::new();
        for (source, &estimate) in estimates.iter().enumerate() {
            if Some(source) == itself {
                continue;
            }
            let at_most = f64::from(estimate) + tolerance;
            let at_least = f64::from(estimate) - tolerance;
            let highest = counts.thresholds.partition_point(|hit| hit.score > at_most);
            if counts.thresholds.get(highest).is_some_and(|hit| hit.score >= at_least) {
                too_near.push((estimate, source as u32));
            } else {
                counts.counts[highest] += 1;
            }
        }
        for hit in self.scorer.refine(target, &too_near)? {
            let highest = counts.highest_reached(&hit);
            counts.counts[highest] += 1;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::known::KnownParallel;
    use super::super::resolve::LocatedBy;
    use super::*;

    /// Scores with many ties and near-ties, and estimates that are as wrong as they may be.
    struct Matrix(Vec<Vec<Hit>>);

    impl Scorer for Matrix {
        fn estimate(&self, target: usize, scores: &mut [f32]) -> Result<()> {
            let mut rng = Rng::with_seed(target as u64);
            for (score, hit) in scores.iter_mut().zip(&self.0[target]) {
                *score = hit.score as f32 + (rng.f32() - 0.5) * 1.9 * TOLERANCE;
            }
            Ok(())
        }

        fn refine(&self, target: usize, estimates: &[(f32, u32)]) -> Result<Vec<Hit>> {
            Ok(estimates.iter().map(|&(_, at)| self.0[target][at as usize]).collect())
        }
    }

    impl Matrix {
        /// A row's rank among all the pairs of some targets, found by sorting them.
        fn sorted_rank(&self, row: &ResolvedParallel, targets: &[PassageId]) -> Option<u64> {
            let mut pairs = Vec::new();
            for &target in targets {
                for hit in self.0[target.0 as usize].iter().filter(|hit| hit.id != target) {
                    pairs.push((hit, row.pairs().any(|pair| pair == (target, hit.id))));
                }
            }
            pairs.sort_by(|a, b| a.0.by_merit(b.0).then(a.1.cmp(&b.1)));
            pairs.iter().position(|&(_, is_own)| is_own).map(|at| at as u64 + 1)
        }
    }

    fn random_hit(id: PassageId, rng: &mut Rng) -> Hit {
        let score = f64::from(rng.u8(..5)) / 5.0 + f64::from(rng.u8(..3)) * 1e-6;
        Hit { id, score, tie_break: f32::from(rng.u8(..2)) }
    }

    fn random_span(ids: &[PassageId], rng: &mut Rng) -> Vec<PassageId> {
        ids[rng.usize(..ids.len() - 3)..][..rng.usize(1..4)].to_vec()
    }

    #[test]
    fn counted_ranks_are_those_of_the_whole_matrix() {
        let mut rng = Rng::with_seed(4);
        // The lists overlap, so some targets are among their own sources.
        let targets: Vec<_> = (0..12).map(PassageId).collect();
        let sources: Vec<_> = (8..40).map(PassageId).collect();
        let mut matrix = Matrix(Vec::new());
        for _ in &targets {
            matrix.0.push(sources.iter().map(|&id| random_hit(id, &mut rng)).collect());
        }
        let known = KnownParallel::default();
        let rows = (0..200).map(|_| ResolvedParallel {
            known: &known,
            targets: random_span(&targets, &mut rng),
            sources: random_span(&sources, &mut rng),
            located_by: [LocatedBy::Citation; 2],
            fault: None,
        });
        let rows: Vec<_> = rows.collect();

        let counter = RankCounter { scorer: &matrix, targets: &targets, sources: &sources };
        let ranks = counter.ranks(&rows.iter().collect::<Vec<_>>(), &()).unwrap();
        for (row, ranks) in rows.iter().zip(ranks) {
            let per_line = row.targets.iter().filter_map(|&id| matrix.sorted_rank(row, &[id]));
            assert_eq!(ranks.map(|ranks| ranks.per_line), per_line.min());
            assert_eq!(ranks.map(|ranks| ranks.overall), matrix.sorted_rank(row, &targets));
        }
    }
}
