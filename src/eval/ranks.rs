//! Where a ranker puts each row: among its target's sources, and among all pairs.
//!
//! Ranks are counted rather than sorted for, so only one target's scores are held at a time. A row
//! comes after every pair that ties with it, its own excepted.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::resolve::Resolved;
use crate::features::kernel::TOLERANCE;
use crate::progress::Progress;
use crate::search::{Hit, Scorer};
use crate::store::PassageId;
use crate::{Error, Result};

/// Both are from 1, and are those of the row's best pair.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ranks {
    pub per_line: u64,
    pub overall: u64,
}

/// The best of some of a row's pairs, and how many of them have that merit.
#[derive(Clone, Copy)]
struct Best {
    hit: Hit,
    pairs: u64,
}

impl Best {
    fn or(self, other: Best) -> Best {
        match self.hit.by_merit(&other.hit) {
            std::cmp::Ordering::Less => self,
            std::cmp::Ordering::Equal => Best { pairs: self.pairs + other.pairs, ..self },
            std::cmp::Ordering::Greater => other,
        }
    }
}

/// Counts the pairs that reach each of a set of merits.
#[derive(Clone)]
struct Ladder {
    /// Best first.
    rungs: Vec<Hit>,
    /// How many pairs reach each rung but not the one above; the last is for those that reach none.
    counts: Vec<u64>,
}

impl Ladder {
    fn new(bests: impl Iterator<Item = Best>) -> Ladder {
        let mut rungs: Vec<Hit> = bests.map(|best| best.hit).collect();
        rungs.sort_unstable_by(Hit::by_merit);
        rungs.dedup_by(|a, b| a.by_merit(b).is_eq());
        Ladder { counts: vec![0; rungs.len() + 1], rungs }
    }

    fn rung(&self, hit: &Hit) -> usize {
        self.rungs.partition_point(|rung| rung.by_merit(hit).is_lt())
    }

    /// Counts a target's pairs, scoring exactly those whose estimate is too near a rung to tell.
    fn add(&mut self, job: &Job, target: usize, scores: &[f32]) -> Result<()> {
        let (tolerance, mut near) = (f64::from(TOLERANCE), Vec::new());
        let itself = job.sources.binary_search(&job.targets[target]).ok();
        for (at, &estimate) in scores.iter().enumerate().filter(|&(at, _)| Some(at) != itself) {
            let score = f64::from(estimate);
            let below = self.rungs.partition_point(|rung| rung.score > score + tolerance);
            match self.rungs.get(below) {
                Some(rung) if rung.score >= score - tolerance => near.push((estimate, at as u32)),
                _ => self.counts[below] += 1,
            }
        }
        for hit in job.scorer.refine(target, &near)? {
            let rung = self.rung(&hit);
            self.counts[rung] += 1;
        }
        Ok(())
    }

    fn merge(mut self, other: Ladder) -> Ladder {
        self.counts.iter_mut().zip(other.counts).for_each(|(count, more)| *count += more);
        self
    }

    /// Gives the rank of any of the merits that the ladder was made with.
    fn ranks(mut self) -> impl Fn(Best) -> u64 {
        (1..self.counts.len()).for_each(|at| self.counts[at] += self.counts[at - 1]);
        move |best| self.counts[self.rung(&best.hit)].saturating_sub(best.pairs) + 1
    }
}

/// A scorer with the lists that it was made for, which are in corpus order.
pub(super) struct Job<'a> {
    pub scorer: &'a dyn Scorer,
    pub targets: &'a [PassageId],
    pub sources: &'a [PassageId],
}

/// A row's number, and the places of its sources.
type Wanted = (usize, Vec<usize>);

impl Job<'_> {
    /// The ranks of each row; none for one that is not resolved. Advances a step for each target.
    pub fn ranks(&self, rows: &[&Resolved], progress: &dyn Progress) -> Result<Vec<Option<Ranks>>> {
        let mut wanted: BTreeMap<usize, Vec<Wanted>> = BTreeMap::new();
        for (number, row) in rows.iter().enumerate() {
            for target in &row.targets {
                let others = row.sources.iter().filter(|&source| source != target);
                let places = others.filter_map(|id| self.sources.binary_search(id).ok()).collect();
                if let Ok(target) = self.targets.binary_search(target) {
                    wanted.entry(target).or_default().push((number, places));
                }
            }
        }
        let by_line = wanted.par_iter().map(|(&target, wanted)| self.for_line(target, wanted));
        let mut bests: Vec<Option<(Best, u64)>> = vec![None; rows.len()];
        for (number, best, rank) in by_line.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            let with = |(other, least): (Best, u64)| (best.or(other), rank.min(least));
            bests[number] = Some(bests[number].map_or((best, rank), with));
        }

        let empty = Ladder::new(bests.iter().flatten().map(|&(best, _)| best));
        let start = || (empty.clone(), vec![0.0; self.sources.len()]);
        let targets = (0..self.targets.len()).into_par_iter();
        let ladders = targets.try_fold(start, |(mut ladder, mut scores), target| {
            self.scorer.estimate(target, &mut scores)?;
            ladder.add(self, target, &scores)?;
            progress.advance(1);
            Ok::<_, Error>((ladder, scores))
        });
        let ladders = ladders.map(|folded| folded.map(|(ladder, _)| ladder));
        let overall = ladders.try_reduce(|| empty.clone(), |a, b| Ok(a.merge(b)))?.ranks();
        let ranks = |(best, per_line)| Ranks { per_line, overall: overall(best) };
        Ok(bests.into_iter().map(|best| best.map(ranks)).collect())
    }

    /// Each row's number, its best pair with this target, and that pair's rank for the target.
    fn for_line(&self, target: usize, wanted: &[Wanted]) -> Result<Vec<(usize, Best, u64)>> {
        let mut scores = vec![0.0; self.sources.len()];
        self.scorer.estimate(target, &mut scores)?;
        let mut bests = Vec::new();
        for (number, places) in wanted {
            let estimates: Vec<_> = places.iter().map(|&at| (scores[at], at as u32)).collect();
            let hits = self.scorer.refine(target, &estimates)?.into_iter();
            let best = hits.map(|hit| Best { hit, pairs: 1 }).reduce(Best::or);
            bests.extend(best.map(|best| (*number, best)));
        }
        let mut ladder = Ladder::new(bests.iter().map(|&(_, best)| best));
        ladder.add(self, target, &scores)?;
        let rank = ladder.ranks();
        Ok(bests.into_iter().map(|(number, best)| (number, best, rank(best))).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::super::benchmark::Row;
    use super::super::resolve::Basis;
    use super::*;

    /// Scores with many ties and near-ties, and estimates that are as wrong as they may be.
    struct Matrix(Vec<Vec<Hit>>);

    impl Scorer for Matrix {
        fn estimate(&self, target: usize, scores: &mut [f32]) -> Result<()> {
            let mut rng = fastrand::Rng::with_seed(target as u64);
            for (score, hit) in scores.iter_mut().zip(&self.0[target]) {
                *score = hit.score as f32 + (rng.f32() - 0.5) * 1.9 * TOLERANCE;
            }
            Ok(())
        }

        fn refine(&self, target: usize, estimates: &[(f32, u32)]) -> Result<Vec<Hit>> {
            Ok(estimates.iter().map(|&(_, at)| self.0[target][at as usize]).collect())
        }
    }

    #[test]
    fn counted_ranks_are_those_of_the_whole_matrix() {
        let mut rng = fastrand::Rng::with_seed(4);
        // The lists overlap, and ids start at 0 among the targets and at 8 among the sources.
        let [targets, sources] = [0..12, 8..40].map(|ids| ids.map(PassageId).collect::<Vec<_>>());
        let mut hit = |&id| Hit {
            id,
            score: f64::from(rng.u8(..5)) / 5.0 + f64::from(rng.u8(..3)) * 1e-6,
            tie_break: f32::from(rng.u8(..2)),
        };
        let matrix =
            Matrix(targets.iter().map(|_| sources.iter().map(&mut hit).collect()).collect());
        let (target, source) = Default::default();
        let row = Row { line: 1, target, source, grade: None, commented: false };
        let mut span =
            |ids: &[PassageId]| ids[rng.usize(..ids.len() - 3)..][..rng.usize(1..4)].to_vec();
        let mut resolved = |_| Resolved {
            row: &row,
            targets: span(&targets),
            sources: span(&sources),
            bases: [Basis::Citation; 2],
            fault: None,
        };
        let rows: Vec<Resolved> = (0..200).map(&mut resolved).collect();

        let job = Job { scorer: &matrix, targets: &targets, sources: &sources };
        let ranks = job.ranks(&rows.iter().collect::<Vec<_>>(), &()).unwrap();
        for (row, ranks) in rows.iter().zip(ranks) {
            let place_among = |among: &[PassageId]| {
                let pairs = among.iter().flat_map(|&t| {
                    let others = matrix.0[t.0 as usize].iter().filter(move |hit| hit.id != t);
                    others.map(move |hit| (hit, row.pairs().any(|pair| pair == (t, hit.id))))
                });
                let mut pairs: Vec<_> = pairs.collect();
                pairs.sort_by(|a, b| a.0.by_merit(b.0).then(a.1.cmp(&b.1)));
                pairs.iter().position(|&(_, own)| own).map(|at| at as u64 + 1)
            };
            let per_line = row.targets.iter().filter_map(|&t| place_among(&[t])).min();
            assert_eq!(ranks.map(|ranks| ranks.per_line), per_line);
            assert_eq!(ranks.map(|ranks| ranks.overall), place_among(&targets));
        }
    }
}
