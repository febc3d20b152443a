//! A suffix array over passages' labels, which counts every run of every length at once.
//!
//! The labels of all the passages are written out as one text. A suffix is what follows some
//! position in it, and a *place* is a suffix's rank once all are sorted. The suffixes that begin
//! with a given run then have neighbouring places, and the number of them is the run's count.

use std::ops::Range;

use super::suffix_sort::{END, SortedSuffixes, sort_passages, sort_suffixes};

/// Runs that start at exactly the same places, each one label longer than the last.
pub(super) struct RunGroup {
    /// Their places, in [`SuffixArray::starts`].
    pub places: Range<usize>,
    pub shortest: usize,
    pub longest: usize,
}

/// A [`RunGroup`] whose last place has not been reached yet.
struct OpenGroup {
    first_place: usize,
    longest: usize,
}

/// The positions where a run may start, sorted by what follows them.
pub(super) struct SuffixArray {
    /// Numbers of labels, with [`END`] after each passage; fewer than 2³² in all.
    text: Vec<u8>,
    pub starts: Vec<u32>,
    /// How many labels each suffix shares with the one before it.
    shared: Vec<u32>,
}

impl SuffixArray {
    /// With `opening`, runs start only where a passage does.
    pub fn new(text: Vec<u8>, opening: bool) -> SuffixArray {
        let SortedSuffixes { starts, shared } =
            if opening { sort_passages(&text) } else { sort_suffixes(&text) };
        SuffixArray { text, starts, shared }
    }

    /// The first `len` labels at a place.
    pub fn run(&self, place: usize, len: usize) -> &[u8] {
        &self.text[self.starts[place] as usize..][..len]
    }

    /// The label before the suffix at a place, or [`END`] if that opens a passage.
    pub fn label_before(&self, place: usize) -> u8 {
        self.starts[place].checked_sub(1).map_or(END, |at| self.text[at as usize])
    }

    /// Where a run starts, overlaps included.
    pub fn places(&self, run: &[u8]) -> Range<usize> {
        let first = self.starts.partition_point(|&start| self.prefix(start, run.len()) < run);
        let end = self.starts.partition_point(|&start| self.prefix(start, run.len()) <= run);
        first..end
    }

    fn prefix(&self, start: u32, len: usize) -> &[u8] {
        let suffix = &self.text[start as usize..];
        &suffix[..len.min(suffix.len())]
    }

    /// Visits groups, at most two for each place, so that every distinct run of at least `min_len`
    /// labels is in exactly one.
    ///
    /// The groups are the nodes of the suffix tree, found in one pass over the places. A stack holds
    /// the groups that the present place belongs to, the longest on top. When the next suffix
    /// shares fewer labels with this one than a group's longest run has, that group is complete.
    /// When it shares more than any open group has, a new one opens. A group's runs are those too
    /// long to belong to the group around it.
    pub fn visit_groups(&self, min_len: usize, mut visit: impl FnMut(RunGroup)) {
        let passage_ends: Vec<u32> =
            (0..self.text.len() as u32).filter(|&at| self.text[at as usize] == END).collect();
        let mut open: Vec<OpenGroup> = Vec::new();
        for (place, &start) in self.starts.iter().enumerate() {
            let shared_with_next = self.shared.get(place + 1).map_or(0, |&len| len as usize);
            let passage_end = passage_ends[passage_ends.partition_point(|&end| end < start)];
            // The first group to close is this suffix alone, up to the end of its passage.
            let mut group =
                OpenGroup { first_place: place, longest: (passage_end - start) as usize };
            loop {
                let enclosing = shared_with_next.max(longest_open(&open));
                let shortest = min_len.max(enclosing + 1);
                if shortest <= group.longest {
                    let places = group.first_place..place + 1;
                    visit(RunGroup { places, shortest, longest: group.longest });
                }
                match open.pop_if(|outer| outer.longest > shared_with_next) {
                    Some(outer) => group = outer,
                    None => break,
                }
            }
            if longest_open(&open) < shared_with_next {
                open.push(OpenGroup { first_place: group.first_place, longest: shared_with_next });
            }
        }
    }
}

fn longest_open(open: &[OpenGroup]) -> usize {
    open.last().map_or(0, |group| group.longest)
}

#[cfg(test)]
pub(super) mod tests {
    use std::collections::BTreeMap;

    use super::*;

    /// Passages over very few labels, so that long runs repeat.
    pub(in crate::stats) fn random_text(rng: &mut fastrand::Rng) -> Vec<u8> {
        let rarely = rng.u8(2..40);
        let mut text = Vec::new();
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
    fn groups_hold_every_run_once_with_its_naive_count() {
        let mut rng = fastrand::Rng::with_seed(11);
        for round in 0..60 {
            let text = random_text(&mut rng);
            let min_len = rng.usize(1..20);
            let opening = round % 3 == 0;
            let suffixes = SuffixArray::new(text.clone(), opening);
            let mut found = BTreeMap::new();
            suffixes.visit_groups(min_len, |RunGroup { places, shortest, longest }| {
                assert_eq!(suffixes.places(suffixes.run(places.start, shortest)), places);
                for len in shortest..=longest {
                    assert_eq!(found.insert(suffixes.run(places.start, len), places.len()), None);
                }
            });
            assert_eq!(found, naive(&text, min_len, opening));
        }
    }
}
