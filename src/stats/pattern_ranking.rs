//! Picks the commonest runs, or the most telling, without listing all the runs there are.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::difference::effect;
use super::pattern::PatternSearch;
use super::study::rate;
use super::suffix_sort::END;
use super::suffixes::{RunGroup, SuffixArray};

/// The smallest `limit` items of those offered, in memory for no more than those.
struct SmallestItems<T> {
    heap: BinaryHeap<T>,
    limit: usize,
}

impl<T: Ord> SmallestItems<T> {
    fn new(limit: usize) -> SmallestItems<T> {
        SmallestItems { heap: BinaryHeap::new(), limit }
    }

    fn offer(&mut self, item: T) {
        if self.heap.len() < self.limit {
            self.heap.push(item);
        } else if let Some(mut largest) = self.heap.peek_mut()
            && item < *largest
        {
            *largest = item;
        }
    }
}

/// A run of a [`RunGroup`]. The fields are in the order that ranks it, and the best is the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RankedRun {
    count: Reverse<usize>,
    len: usize,
    place: usize,
    /// The length of its group's longest run.
    longest: usize,
}

/// The runs that a search gives, or else the commonest, with their counts. Of equally common runs
/// the shorter comes first, and then the one whose labels come first in the grammar.
///
/// All the runs of a group are equally common, so its shortest is its best, and the best runs all
/// belong to the groups with the best shortest runs. Those go into a queue. Each time the best is
/// taken from it, the next longer run of the same group takes its place.
pub(super) fn commonest_runs<'a>(
    suffixes: &'a SuffixArray,
    search: &'a PatternSearch,
) -> Vec<(&'a [u8], usize)> {
    if !search.given.is_empty() {
        return search.given.iter().map(|run| (&*run.0, suffixes.places(&run.0).len())).collect();
    }
    let mut best = SmallestItems::new(search.top);
    suffixes.visit_groups(search.min_len, |RunGroup { places, shortest, longest }| {
        let count = Reverse(places.len());
        best.offer(RankedRun { count, len: shortest, place: places.start, longest });
    });
    let mut queue: BinaryHeap<_> = best.heap.into_iter().map(Reverse).collect();
    let mut runs = Vec::new();
    while runs.len() < search.top
        && let Some(Reverse(run)) = queue.pop()
    {
        runs.push((suffixes.run(run.place, run.len), run.count.0));
        if run.len < run.longest {
            queue.push(Reverse(RankedRun { len: run.len + 1, ..run }));
        }
    }
    runs
}

/// The runs with the largest effects between the text before `second_start` and the rest, whose
/// `sizes` turn counts into rates.
///
/// A run that is always part of the same longer one would only repeat that one's row, and is left
/// out. So only the longest run of a group is a candidate, and only if the label before it varies
/// or it opens a passage. A group's places are a range of the suffix array, so two running totals
/// over that array tell at once whether the label before it varies, and how many of its places
/// lie in the first text.
pub(super) fn most_telling_runs<'a>(
    suffixes: &'a SuffixArray,
    search: &PatternSearch,
    second_start: u32,
    sizes: [u64; 2],
) -> Vec<&'a [u8]> {
    let mut in_first = vec![0u32];
    let mut changes = vec![0u32];
    let mut previous = END;
    for (place, &start) in suffixes.starts.iter().enumerate() {
        let label_before = suffixes.label_before(place);
        in_first.push(in_first[place] + u32::from(start < second_start));
        changes.push(changes[place] + u32::from(label_before != previous));
        previous = label_before;
    }
    let mut best = SmallestItems::new(search.top);
    suffixes.visit_groups(search.min_len, |RunGroup { places, longest, .. }| {
        let varies = changes[places.end] > changes[places.start + 1];
        if varies || suffixes.label_before(places.start) == END {
            let first = u64::from(in_first[places.end] - in_first[places.start]);
            let second = places.len() as u64 - first;
            let size = effect(rate(first, sizes[0]), rate(second, sizes[1])).abs();
            // Floats that are not negative sort as their bits do.
            best.offer((Reverse(size.to_bits()), longest, places.start));
        }
    });
    let best = best.heap.into_sorted_vec();
    best.into_iter().map(|(_, len, place)| suffixes.run(place, len)).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::suffixes::tests::{naive, random_text};
    use super::*;

    fn random_search(rng: &mut fastrand::Rng) -> PatternSearch {
        let min_len = rng.usize(1..16);
        let top = rng.usize(1..200);
        PatternSearch { min_len, top, opening: rng.u8(..3) == 0, given: Vec::new() }
    }

    #[test]
    fn the_commonest_runs_are_the_first_of_a_naive_ranking() {
        let mut rng = fastrand::Rng::with_seed(12);
        for _ in 0..60 {
            let text = random_text(&mut rng);
            let search = random_search(&mut rng);
            let mut all: Vec<_> =
                naive(&text, search.min_len, search.opening).into_iter().collect();
            all.sort_by_key(|&(run, count)| (Reverse(count), run.len()));
            all.truncate(search.top);
            assert_eq!(
                commonest_runs(&SuffixArray::new(text.clone(), search.opening), &search),
                all
            );
        }
    }

    #[test]
    fn the_telling_runs_are_the_first_of_a_naive_ranking() {
        let mut rng = fastrand::Rng::with_seed(13);
        for _ in 0..40 {
            let first = random_text(&mut rng);
            let search = random_search(&mut rng);
            let text = [first.clone(), random_text(&mut rng)].concat();
            let [in_first, all] =
                [&first, &text].map(|it| naive(it, search.min_len, search.opening));
            let mut repeats = BTreeSet::new();
            for (run, count) in &all {
                let parts = [&run[..run.len() - 1], &run[1..]];
                let parts = parts.into_iter().take(if search.opening { 1 } else { 2 });
                repeats.extend(parts.filter(|part| all.get(part) == Some(count)));
            }
            let size = |run: &[u8]| {
                let first = in_first.get(run).copied().unwrap_or(0);
                ((first as f64 / 7.0).sqrt() - ((all[run] - first) as f64 / 9.0).sqrt()).abs()
            };
            let mut runs: Vec<&[u8]> =
                all.keys().copied().filter(|it| !repeats.contains(it)).collect();
            runs.sort_by(|a, b| size(b).total_cmp(&size(a)).then(a.len().cmp(&b.len())));
            runs.truncate(search.top);
            let suffixes = SuffixArray::new(text.clone(), search.opening);
            assert_eq!(most_telling_runs(&suffixes, &search, first.len() as u32, [7, 9]), runs);
        }
    }
}
