//! A hit's strength, and how often its score arises by chance.
//!
//! A hit of `hybrid` is as strong as a commentator is likely to note it, which
//! [`echoes`](super::echoes) works out. No lists exist for the other scores, so those go by chance.
//!
//! Nearly all of a line's best hits are accidents, so they show what chance can do for this line
//! among these passages. The top of such a list thins out exponentially: each further step of some
//! size in the score leaves 1/e as many passages. In that case the gap between the scores at ranks
//! `r` and `r + 1`, times `r`, has the step as its mean at every rank. The widest gaps may lie under
//! real borrowings, so they count only as being at least as wide as the rest. From the step, and
//! the last score with its rank, follows how many passages chance would bring to any higher score.
//!
//! One line's gaps give the step only roughly. That doubt is allowed for, which makes the tail a little
//! fatter than an exponential one.
//!
//! Nothing here depends on a ranker's scale. Among few passages the best is no accident and no
//! parallel either, so a small search is judged as one of [`SAMPLE`]: others from all over the
//! index are scored with it, and if the index is smaller still the count is scaled up.

use std::fmt;

use super::options::Search;
use super::probe::Probe;
use super::same_verse::by_verse;
use super::scope;
use super::shortlist::Effort;
use crate::rank::Hit;

use crate::Index;
use crate::Result;
use crate::store::{BitSet, PassageId};

/// How many of a line's best hits are read.
pub(super) const DEPTH: usize = 30;
/// One gap in so many is taken for possibly more than chance.
const SUSPECT_GAPS: usize = 6;
/// The fewest passages among which a hit is judged.
const SAMPLE: usize = 2000;
/// The most passages that chance may bring to a strong hit's score, and to a likely one's.
const STRONG: f64 = 0.05;
const LIKELY: f64 = 0.5;
/// How often, at the least, a commentator notes a strong hit, and a likely one.
const OFTEN_NOTED: f32 = 0.08;
const SOMETIMES_NOTED: f32 = 0.034;

/// How much a hit is worth reading. For `hybrid` that is how often a commentator notes such a hit,
/// and for any other score how far it stands out from what chance gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Strength {
    /// Seldom noted; or chance gives it in every other search.
    Faint,
    /// Between the two.
    Likely,
    /// Often noted; or chance gives it in under one search in twenty.
    Strong,
}

impl Strength {
    pub(super) fn of_likelihood(likelihood: f32) -> Strength {
        match likelihood {
            OFTEN_NOTED.. => Strength::Strong,
            SOMETIMES_NOTED.. => Strength::Likely,
            _ => Strength::Faint,
        }
    }

    /// `by_chance` is how many passages chance would bring to the score.
    pub(super) fn of(by_chance: f64) -> Strength {
        if by_chance < STRONG {
            Strength::Strong
        } else if by_chance < LIKELY {
            Strength::Likely
        } else {
            Strength::Faint
        }
    }
}

impl fmt::Display for Strength {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Strength::Faint => "faint",
            Strength::Likely => "likely",
            Strength::Strong => "strong",
        })
    }
}

/// The passages whose scores show what chance gives: those of a search, and if those are few, others
/// from all over the index.
pub(super) fn padded(index: &Index, mut passages: BitSet) -> BitSet {
    if let Some(lacking @ 1..) = SAMPLE.checked_sub(passages.len()) {
        let len = index.store.len();
        (0..len as u32)
            .step_by(len.div_ceil(lacking).max(1))
            .for_each(|id| _ = passages.insert(id));
    }
    passages
}

/// The step, and how many gaps it rests on. `scores` are in falling order. None if too few of them differ.
fn step_of(scores: &[f64]) -> Option<(f64, f64)> {
    let ranked = scores.windows(2).zip(1..);
    let gaps = ranked.map(|(pair, rank)| (pair[0] - pair[1]) * f64::from(rank));
    // Equal scores are one mark of a coarse scale, and say nothing of its size.
    let mut gaps: Vec<f64> = gaps.filter(|&gap| gap > 0.0).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    let trusted = gaps.len() - gaps.len().div_ceil(SUSPECT_GAPS);
    let widest = *gaps[..trusted].last()?;
    Some((gaps.iter().map(|gap| gap.min(widest)).sum::<f64>() / trusted as f64, trusted as f64))
}

/// What chance gives one line.
pub(super) struct Chance {
    /// So many passages reach `floor`.
    count: f64,
    floor: f64,
    /// With the number of gaps that it rests on.
    step: Option<(f64, f64)>,
}

impl Chance {
    /// `best` are a line's best hits among so many [`padded`] passages. A verse that is quoted counts once.
    pub fn of_hits(
        index: &Index,
        line: Option<PassageId>,
        best: &[Hit],
        passages: usize,
    ) -> Result<Chance> {
        let verses = by_verse(index, line, &best[..best.len().min(DEPTH)])?;
        let chance = Chance::fitted(&Vec::from_iter(verses.iter().map(|hits| hits[0].score)));
        Ok(Chance { count: chance.count * (SAMPLE as f64 / passages as f64).max(1.0), ..chance })
    }

    /// `scores` are in falling order.
    pub fn fitted(scores: &[f64]) -> Chance {
        let floor = scores.last().copied().unwrap_or_default();
        Chance { count: scores.len() as f64, floor, step: step_of(scores) }
    }

    /// Where many of the best may be no accidents, as storms for a storm are not: the step is read from
    /// the lower two thirds of the `scores` alone.
    pub fn of_tail(scores: &[f64]) -> Chance {
        let gaps =
            scores.windows(2).zip(1..).map(|(pair, rank)| (pair[0] - pair[1]) * f64::from(rank));
        let tail = Vec::from_iter(gaps.skip(scores.len() / 3));
        let step = Some(tail.iter().sum::<f64>() / tail.len() as f64).filter(|&step| step > 0.0);
        Chance { step: step.map(|step| (step, tail.len() as f64)), ..Chance::fitted(scores) }
    }

    /// How many of the passages searched would reach a score by chance.
    pub fn reaching(&self, score: f64) -> f64 {
        match self.step {
            Some((step, gaps)) if score > self.floor => {
                // A hit's own gap has widened the step already, so half the doubt is left.
                let certainty = 2.0 * gaps;
                self.count * (1.0 + (score - self.floor) / (step * certainty)).powf(-certainty)
            }
            // Below the scores that were read the curve is unknown, and a hit is only faint.
            _ => self.count.max(1.0),
        }
    }
}

/// The search that shows what chance gives: a filter hides hits, and changes no strength.
pub(super) fn unfiltered(search: &Search) -> Search {
    Search { k: DEPTH, filter: None, shared: None, min_score: None, ..search.clone() }
}

impl Index {
    /// The strengths of some hits, where those of `rivals` among the `searched` passages show what
    /// chance gives. They may be `known` already.
    pub(super) fn strengths_by_chance(
        &self,
        probe: &Probe,
        rivals: &Search,
        searched: Option<BitSet>,
        known: Option<&[Hit]>,
        hits: &[Hit],
    ) -> Result<Vec<Strength>> {
        let searched = searched.unwrap_or_else(|| BitSet::full(self.store.len()));
        let known = known.filter(|_| searched.len() >= SAMPLE);
        let searched = padded(self, searched);
        let len = searched.len();
        let accidents = match known {
            Some(known) => known.to_vec(),
            None => {
                let scope = scope::among(self, probe, rivals, Some(searched))?;
                self.search_scope(probe, rivals, &scope, &Effort::HEADING)?.hits
            }
        };
        let chance = Chance::of_hits(self, probe.id, &accidents, len)?;
        Ok(hits.iter().map(|hit| Strength::of(chance.reaching(hit.score))).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The best of many scores that thin out exponentially.
    fn accidents(rng: &mut fastrand::Rng, passages: usize) -> Vec<f64> {
        let mut scores: Vec<f64> = (0..passages).map(|_| 3.0 - 1.5 * rng.f64().ln()).collect();
        scores.sort_unstable_by(|a, b| b.total_cmp(a));
        scores.truncate(DEPTH);
        scores
    }

    #[test]
    fn accidents_pass_a_threshold_a_little_less_often_than_it_says() {
        let mut rng = fastrand::Rng::with_seed(1);
        for passages in [500, 4000] {
            let mut below = [0; 2];
            for _ in 0..400 {
                let scores = accidents(&mut rng, passages);
                let chance = Chance::fitted(&scores);
                for (count, limit) in below.iter_mut().zip([0.2, 1.0]) {
                    *count += scores.iter().filter(|&&it| chance.reaching(it) < limit).count();
                }
            }
            // The thresholds say 80 and 400, for a tail that may be fatter than this one.
            assert!((45..=80).contains(&below[0]) && (290..=400).contains(&below[1]), "{below:?}");
        }
    }

    #[test]
    fn the_same_score_means_less_among_more_passages() {
        let mut rng = fastrand::Rng::with_seed(3);
        let strengths = [2000, 400_000].map(|passages| {
            let chance = Chance::fitted(&accidents(&mut rng, passages));
            Strength::of(chance.reaching(22.0))
        });
        assert_eq!(strengths, [Strength::Likely, Strength::Faint]);
    }

    #[test]
    fn a_few_borrowings_do_not_hide_each_other() {
        let mut scores = vec![45.0, 40.0, 33.0, 30.0];
        scores.extend(accidents(&mut fastrand::Rng::with_seed(2), 4000));
        let chance = Chance::fitted(&scores[..DEPTH]);
        let strengths = [33.0, 30.0, scores[4]].map(|score| Strength::of(chance.reaching(score)));
        assert_eq!(strengths, [Strength::Strong, Strength::Likely, Strength::Faint]);
    }

    #[test]
    fn ties_and_short_lists_are_faint() {
        for scores in [&[1.0; DEPTH][..], &[9.0, 1.0], &[9.0], &[]] {
            let by_chance = Chance::fitted(scores).reaching(*scores.first().unwrap_or(&0.0));
            assert_eq!(Strength::of(by_chance), Strength::Faint);
        }
    }
}
