//! Finds the runs of one section that follow runs of another: a local alignment of their lines.
//!
//! This is Smith and Waterman's method. Think of a table with a row for each target line and a
//! column for each source line. A run is a path through it that moves only down and to the right.
//! It gains what each pair of lines on it has in common, and pays for every line that it passes,
//! so it thrives only where likenesses keep coming in the same order. Each cell holds the best path
//! that ends there. A path is given up when it is worth nothing, or has fallen far below its own
//! best, which keeps a strong run from dragging on into the next. Only one row of cells is kept:
//! a path remembers its pairs as a linked list.

use rustc_hash::FxHashMap;

/// What it costs to pair two lines, and to pass over a line on one side.
const PAIR_COST: f32 = 0.5;
const GAP_COST: f32 = 0.35;
/// A path ends when it has lost so much, which takes some twenty lines with nothing in common.
const GREATEST_FALL: f32 = 10.0;

/// A target line and a source line that add to a run, by their positions or their numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LinePair {
    pub target: u32,
    pub source: u32,
    /// What they have in common.
    pub evidence: f32,
}

struct ChainEnd {
    pair: LinePair,
    /// Positions among the links: the one before it on its path, and the path's first.
    before: Option<u32>,
    first: u32,
}

#[derive(Clone, Copy, Default)]
struct Path {
    score: f32,
    /// The highest score that it has had.
    peak: f32,
    /// A position among the links. It means nothing unless the score is above zero.
    last: u32,
}

impl Path {
    fn after(self, gain: f32) -> Path {
        let score = self.score + gain;
        if score <= 0.0 || score < self.peak - GREATEST_FALL {
            return Path::default();
        }
        Path { score, peak: self.peak.max(score), last: self.last }
    }
}

/// The best path from each first pair, if it scores `least` or more, with its pairs in order.
/// `evidence` fills in a target line's row of the table.
pub(super) fn chains(
    [targets, sources]: [usize; 2],
    least: f32,
    evidence: impl Fn(usize, &mut [f32]),
) -> Vec<(f32, Vec<LinePair>)> {
    let mut links: Vec<ChainEnd> = Vec::new();
    let mut best_by_first: FxHashMap<u32, Path> = FxHashMap::default();
    let mut row = vec![0.0; sources];
    let mut paths = vec![Path::default(); sources];
    for target in 0..targets {
        evidence(target, &mut row);
        let mut diagonal = Path::default();
        let mut left = Path::default();
        for (source, (cell, &evidence)) in paths.iter_mut().zip(&row).enumerate() {
            let above = *cell;
            let skipping = if left.score > above.score { left } else { above }.after(-GAP_COST);
            let mut path = diagonal.after(evidence - PAIR_COST);
            if path.score <= skipping.score {
                path = skipping;
            } else if evidence > PAIR_COST {
                let before = (diagonal.score > 0.0).then_some(diagonal.last);
                path.last = links.len() as u32;
                let first = before.map_or(path.last, |before| links[before as usize].first);
                let pair = LinePair { target: target as u32, source: source as u32, evidence };
                links.push(ChainEnd { pair, before, first });
                if path.score >= least {
                    let best = best_by_first.entry(first).or_default();
                    if path.score > best.score {
                        *best = path;
                    }
                }
            }
            diagonal = above;
            left = path;
            *cell = path;
        }
    }
    best_by_first.values().map(|path| (path.score, pairs_to(path.last, &links))).collect()
}

fn pairs_to(last: u32, links: &[ChainEnd]) -> Vec<LinePair> {
    let backwards = std::iter::successors(Some(last), |&at| links[at as usize].before);
    let mut pairs: Vec<LinePair> = backwards.map(|at| links[at as usize].pair).collect();
    pairs.reverse();
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The runs of a table of 200 by 200 in which only these pairs have anything in common.
    fn runs(pairs: &[(u32, u32)], evidence: f32) -> Vec<Vec<(u32, u32)>> {
        let found = chains([200, 200], 8.0, |target, row| {
            row.fill(0.0);
            for &(_, source) in pairs.iter().filter(|pair| pair.0 as usize == target) {
                row[source as usize] = evidence;
            }
        });
        let pairs = found.iter().map(|(_, pairs)| pairs.iter().map(|it| (it.target, it.source)));
        let mut runs: Vec<Vec<_>> = pairs.map(Iterator::collect).collect();
        runs.sort();
        runs
    }

    #[test]
    fn weak_pairs_make_a_run_only_in_order() {
        let in_order: Vec<_> = (0..10).map(|at| (5 + at, 20 + 2 * at)).collect();
        assert_eq!(runs(&in_order, 2.0), std::slice::from_ref(&in_order));
        let reversed: Vec<_> =
            in_order.iter().map(|&(target, source)| (target, 60 - source)).collect();
        assert!(runs(&reversed, 2.0).is_empty());
    }

    #[test]
    fn a_strong_run_does_not_swallow_a_later_one() {
        let first: Vec<_> = (0..20).map(|at| (at, at)).collect();
        let second: Vec<_> = (60..64).map(|at| (at, at)).collect();
        assert_eq!(runs(&[&first[..], &second].concat(), 6.0), [first, second]);
    }
}
