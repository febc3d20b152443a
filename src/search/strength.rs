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
//! One line's gaps give the step only roughly, so it is averaged with that of a fixed sample of the
//! work's lines against a fixed sample of the passages.
//!
//! Nothing here depends on a ranker's scale. Among few passages the best is no accident and no
//! parallel either, so a small search is judged as one of [`SAMPLE`]: others from all over the
//! index are scored with it, and if the index is smaller still the count is scaled up.

use std::fmt;

use super::comparison::Cut;
use super::options::Search;
use super::probe::Probe;
use super::same_verse::by_verse;
use super::scope;
use crate::rank::Hit;

use crate::Index;
use crate::Result;
use crate::store::{BitSet, PassageId};

/// How many of a line's best hits are read.
pub(super) const DEPTH: usize = 30;
/// One gap in so many is taken for possibly more than chance.
const SUSPECT_GAPS: usize = 6;
/// How many passages a sample has at most, and how many lines are scored against it.
const SAMPLE: usize = 2000;
const SAMPLE_LINES: usize = 32;
/// The most passages that chance may bring to a strong hit's score, and to a likely one's.
const STRONG: f64 = 0.05;
const LIKELY: f64 = 0.5;
/// How often, at the least, a commentator notes a strong hit, and a likely one.
const OFTEN_NOTED: f32 = 0.08;
const SOMETIMES_NOTED: f32 = 0.032;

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

/// The passages whose scores show what chance gives.
pub(super) struct Background {
    passages: BitSet,
    /// How many passages each of those stands for.
    scale: f64,
    /// The step of most lines, if the index is large enough to show one.
    usual_step: Option<f64>,
}

/// At most `most` of the numbers, evenly spaced.
fn spread(numbers: impl Iterator<Item = u32>, len: usize, most: usize) -> Vec<PassageId> {
    numbers.step_by(len.div_ceil(most).max(1)).map(PassageId).collect()
}

impl Background {
    /// The passages of a search, and if those are few, others from all over the index.
    pub fn padded(index: &Index, mut passages: BitSet) -> BitSet {
        if passages.len() < SAMPLE {
            for id in
                spread(0..index.store.len() as u32, index.store.len(), SAMPLE - passages.len())
            {
                passages.insert(id.0);
            }
        }
        passages
    }

    /// For `line` and the others of its work, or else for typed text.
    pub fn new(
        index: &Index,
        search: &Search,
        line: Option<PassageId>,
        passages: BitSet,
    ) -> Result<Background> {
        let passages = Background::padded(index, passages);
        let len = passages.len();
        let lines = match line.map(|line| index.store.work_of(line)).transpose()? {
            Some(work) => spread(work.ids.clone(), work.passages, SAMPLE_LINES),
            None => spread(passages.iter(), len, SAMPLE_LINES),
        };
        let sample = spread(passages.iter(), len, SAMPLE);
        let plain = Search { rank: search.rank, weights: search.weights, ..Search::default() };
        let pairs = index.compare_passages(&lines, &sample, Cut::PerLine(DEPTH), &plain, &())?;
        let mut steps = Vec::new();
        for of_line in pairs.chunk_by(|a, b| a.target == b.target) {
            steps.extend(step_of(&Vec::from_iter(of_line.iter().map(|pair| pair.hit.score))));
        }
        let usual_step =
            (!steps.is_empty()).then(|| steps.iter().sum::<f64>() / steps.len() as f64);
        let scale = (SAMPLE as f64 / len as f64).max(1.0);
        Ok(Background { passages, scale, usual_step })
    }

    /// `best` are a line's best hits among these passages. A verse that is quoted counts once.
    pub fn chance(&self, index: &Index, line: Option<PassageId>, best: &[Hit]) -> Result<Chance> {
        let verses = by_verse(index, line, &best[..best.len().min(DEPTH)])?;
        let scores: Vec<f64> = verses.iter().map(|hits| hits[0].score).collect();
        Ok(Chance::fitted(&scores, self.scale, self.usual_step))
    }
}

/// `scores` are in falling order. None if too few of them differ.
fn step_of(scores: &[f64]) -> Option<f64> {
    let ranked = scores.windows(2).zip(1..);
    let gaps = ranked.map(|(pair, rank)| (pair[0] - pair[1]) * f64::from(rank));
    // Equal scores are one mark of a coarse scale, and say nothing of its size.
    let mut gaps: Vec<f64> = gaps.filter(|&gap| gap > 0.0).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    let trusted = gaps.len() - gaps.len().div_ceil(SUSPECT_GAPS);
    let widest = *gaps[..trusted].last()?;
    Some(gaps.iter().map(|gap| gap.min(widest)).sum::<f64>() / trusted as f64)
}

/// What chance gives one line.
pub(super) struct Chance {
    /// So many passages reach `floor`.
    count: f64,
    floor: f64,
    step: Option<f64>,
}

impl Chance {
    /// `scores` are in falling order.
    pub fn fitted(scores: &[f64], scale: f64, usual_step: Option<f64>) -> Chance {
        let step = match (step_of(scores), usual_step) {
            (Some(own), Some(usual)) => Some((own * usual).sqrt()),
            (own, usual) => own.or(usual),
        };
        let floor = scores.last().copied().unwrap_or_default();
        Chance { count: scores.len() as f64 * scale, floor, step }
    }

    /// Where many of the best may be no accidents, as storms for a storm are not: the step is read from
    /// the lower two thirds of the `scores` alone.
    pub fn of_tail(scores: &[f64]) -> Chance {
        let gaps =
            scores.windows(2).zip(1..).map(|(pair, rank)| (pair[0] - pair[1]) * f64::from(rank));
        let tail = Vec::from_iter(gaps.skip(scores.len() / 3));
        let step = Some(tail.iter().sum::<f64>() / tail.len() as f64).filter(|&step| step > 0.0);
        Chance { step, ..Chance::fitted(scores, 1.0, None) }
    }

    /// How many of the passages searched would reach a score by chance.
    pub fn reaching(&self, score: f64) -> f64 {
        match self.step {
            Some(step) if score > self.floor => self.count * (-(score - self.floor) / step).exp(),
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
        let background = Background::new(self, rivals, probe.id, searched)?;
        let accidents = match known {
            Some(known) => known.to_vec(),
            None => {
                let scope = scope::among(self, probe, rivals, Some(background.passages.clone()))?;
                self.search_scope(probe, rivals, &scope)?.hits
            }
        };
        let chance = background.chance(self, probe.id, &accidents)?;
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
    fn accidents_pass_a_threshold_about_as_often_as_it_says() {
        let mut rng = fastrand::Rng::with_seed(1);
        for passages in [500, 4000] {
            let mut below = [0; 2];
            for _ in 0..400 {
                let scores = accidents(&mut rng, passages);
                let chance = Chance::fitted(&scores, 1.0, Some(1.5));
                for (count, limit) in below.iter_mut().zip([0.2, 1.0]) {
                    *count += scores.iter().filter(|&&it| chance.reaching(it) < limit).count();
                }
            }
            assert!((55..130).contains(&below[0]) && (320..500).contains(&below[1]), "{below:?}");
        }
    }

    #[test]
    fn the_same_score_means_less_among_more_passages() {
        let mut rng = fastrand::Rng::with_seed(3);
        let strengths = [2000, 400_000].map(|passages| {
            let chance = Chance::fitted(&accidents(&mut rng, passages), 1.0, Some(1.5));
            Strength::of(chance.reaching(22.0))
        });
        assert_eq!(strengths, [Strength::Strong, Strength::Faint]);
    }

    #[test]
    fn a_few_borrowings_do_not_hide_each_other() {
        let mut scores = vec![45.0, 40.0, 33.0, 30.0];
        scores.extend(accidents(&mut fastrand::Rng::with_seed(2), 4000));
        let chance = Chance::fitted(&scores[..DEPTH], 1.0, None);
        assert_eq!(Strength::of(chance.reaching(30.0)), Strength::Strong);
    }

    #[test]
    fn ties_and_short_lists_are_faint() {
        for scores in [&[1.0; DEPTH][..], &[9.0, 1.0], &[9.0], &[]] {
            let by_chance =
                Chance::fitted(scores, 1.0, None).reaching(*scores.first().unwrap_or(&0.0));
            assert_eq!(Strength::of(by_chance), Strength::Faint);
        }
    }
}
