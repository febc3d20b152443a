//! A suffix array over passages' labels, which counts every run of every length at once.

use std::ops::Range;

use rayon::prelude::*;

use crate::grammar::Label;

/// Closes each passage. It matches nothing, not even itself, so no run crosses it.
pub(super) const END: u8 = 0xff;
/// The labels that the first sort takes in, at five bits each.
const PACKED: usize = 12;
const _: () = assert!(Label::COUNT < 32);

/// Runs that start at exactly the same places, each one label longer than the last.
pub(super) struct Family {
    /// Their places, in [`Suffixes::starts`].
    pub places: Range<usize>,
    pub shortest: usize,
    pub longest: usize,
}

/// The places where a run may start, sorted by what follows them.
pub(super) struct Suffixes {
    /// Numbers of labels, with [`END`] after each passage; fewer than 2³² in all.
    pub text: Vec<u8>,
    pub starts: Vec<u32>,
    /// How many labels each suffix shares with the one before it.
    shared: Vec<u32>,
}

fn common(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|&(a, b)| a == b && *a != END).count()
}

impl Suffixes {
    /// With `opening`, runs start only where a passage does.
    pub fn new(text: Vec<u8>, opening: bool) -> Suffixes {
        let (starts, shared) = if opening { sort_passages(&text) } else { sort_suffixes(&text) };
        Suffixes { text, starts, shared }
    }

    /// The first `len` labels at a place.
    pub fn run(&self, place: usize, len: usize) -> &[u8] {
        &self.text[self.starts[place] as usize..][..len]
    }

    /// Where a run starts, overlaps included.
    pub fn places(&self, run: &[u8]) -> Range<usize> {
        let head = |&start: &u32| self.text[start as usize..].iter().take(run.len());
        self.starts.partition_point(|start| head(start).lt(run))
            ..self.starts.partition_point(|start| head(start).le(run))
    }

    /// Visits the nodes of the suffix tree, at most two for each place. Every distinct run of at
    /// least `min_len` labels is in exactly one family.
    pub fn families(&self, min_len: usize, mut visit: impl FnMut(Family)) {
        let mut report = |places, above: usize, longest| {
            let shortest = min_len.max(above + 1);
            if shortest <= longest {
                visit(Family { places, shortest, longest });
            }
        };
        let ends: Vec<u32> =
            (0..self.text.len() as u32).filter(|&at| self.text[at as usize] == END).collect();
        // The families that are still growing: their first places and their depths, deepest last.
        let mut open: Vec<(usize, usize)> = Vec::new();
        let depth = |open: &[(usize, usize)]| open.last().map_or(0, |family| family.1);
        for (at, &start) in self.starts.iter().enumerate() {
            let next = self.shared.get(at + 1).map_or(0, |&shared| shared as usize);
            let len = ends[ends.partition_point(|&end| end < start)] - start;
            report(at..at + 1, next.max(depth(&open)), len as usize);
            let mut first = at;
            while let Some((from, longest)) = open.pop_if(|family| family.1 > next) {
                report(from..at + 1, next.max(depth(&open)), longest);
                first = from;
            }
            if depth(&open) < next {
                open.push((first, next));
            }
        }
    }
}

fn sort_passages(text: &[u8]) -> (Vec<u32>, Vec<u32>) {
    let (mut passages, mut start) = (Vec::new(), 0);
    for passage in text.split_inclusive(|&label| label == END) {
        passages.push((passage, start));
        start += passage.len() as u32;
    }
    passages.par_sort_unstable();
    let shared = passages.windows(2).map(|two| common(two[0].0, two[1].0) as u32);
    (passages.iter().map(|passage| passage.1).collect(), [0].into_iter().chain(shared).collect())
}

/// Prefix doubling, so that a long passage of one repeated label costs no more than any other.
/// Suffixes that are equal up to their ends are ordered by position.
fn sort_suffixes(text: &[u8]) -> (Vec<u32>, Vec<u32>) {
    // A key of ones stands for the end and all beyond it.
    const ENDED: u64 = (1 << (5 * PACKED)) - 1;
    let (mut keyed, mut key) = (Vec::with_capacity(text.len()), ENDED);
    for (at, &label) in text.iter().enumerate().rev() {
        key = if label == END { ENDED } else { key >> 5 | u64::from(label) << (5 * (PACKED - 1)) };
        keyed.push((key, at as u32));
    }
    keyed.par_sort_unstable();

    // A suffix's rank is the first place of those that it has not yet been told from.
    let (mut ranks, mut tied) = (vec![0; text.len()], Vec::new());
    let settle = |keyed: &[(u64, u32)], mut place, ranks: &mut [u32], tied: &mut Vec<_>, first| {
        for equal in keyed.chunk_by(|a, b| a.0 == b.0 && !(first && a.0 & 31 == 31)) {
            equal.iter().for_each(|&(_, start)| ranks[start as usize] = place as u32);
            if equal.len() > 1 {
                tied.push(place..place + equal.len());
            }
            place += equal.len();
        }
    };
    settle(&keyed, 0, &mut ranks, &mut tied, true);
    let mut known = PACKED;
    while !tied.is_empty() {
        for places in std::mem::take(&mut tied) {
            // Tied suffixes have no end among their `known` labels, so this stays in the text.
            let equal = &mut keyed[places.clone()];
            equal.iter_mut().for_each(|(key, start)| *key = ranks[*start as usize + known].into());
            equal.sort_unstable();
            settle(equal, places.start, &mut ranks, &mut tied, false);
        }
        known *= 2;
    }
    let starts: Vec<u32> = keyed.iter().map(|&(_, start)| start).collect();
    drop(keyed);

    // Kasai's method: the next suffix of the text shares at most one label fewer.
    let (mut shared, mut len) = (vec![0; text.len()], 0);
    for (start, &rank) in ranks.iter().enumerate() {
        len = match (rank as usize).checked_sub(1) {
            Some(before) => {
                len + common(&text[start + len..], &text[starts[before] as usize + len..])
            }
            None => 0,
        };
        shared[rank as usize] = len as u32;
        len = len.saturating_sub(1);
    }
    (starts, shared)
}

#[cfg(test)]
pub(super) mod tests {
    use std::collections::BTreeMap;

    use super::*;

    /// Passages over very few labels, so that long runs repeat.
    pub(in crate::stats) fn random_text(rng: &mut fastrand::Rng) -> Vec<u8> {
        let (rarely, mut text) = (rng.u8(2..40), Vec::new());
        for _ in 0..rng.usize(1..8) {
            let len = rng.usize(1..60);
            text.extend(
                (0..len).map(|_| if rng.u8(..rarely) == 0 { rng.u8(..27) % 3 * 13 } else { 5 }),
            );
            text.push(END);
        }
        text
    }

    pub(in crate::stats) fn naive(
        text: &[u8],
        min_len: usize,
        opening: bool,
    ) -> BTreeMap<&[u8], usize> {
        let mut counts = BTreeMap::new();
        for passage in text.split(|&label| label == END) {
            for len in min_len..=passage.len() {
                for run in passage.windows(len).take(if opening { 1 } else { usize::MAX }) {
                    *counts.entry(run).or_default() += 1;
                }
            }
        }
        counts
    }

    #[test]
    fn families_hold_every_run_once_with_its_naive_count() {
        let mut rng = fastrand::Rng::with_seed(11);
        for round in 0..60 {
            let (text, min_len, opening) =
                (random_text(&mut rng), rng.usize(1..20), round % 3 == 0);
            let (suffixes, mut found) = (Suffixes::new(text.clone(), opening), BTreeMap::new());
            suffixes.families(min_len, |Family { places, shortest, longest }| {
                assert_eq!(suffixes.places(suffixes.run(places.start, shortest)), places);
                for len in shortest..=longest {
                    assert_eq!(found.insert(suffixes.run(places.start, len), places.len()), None);
                }
            });
            assert_eq!(found, naive(&text, min_len, opening));
        }
    }
}
