//! Runs of consecutive labels: the paper's "subsequences" and its Table 3.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::fmt;
use std::str::FromStr;

use rayon::prelude::*;

use super::blocks::{Blocks, Per, rate, spans};
use super::difference::{Comparer, Difference, Subject, effect};
use super::study::{By, Group, Part, Study};
use super::suffixes::{END, Family, Suffixes};
use crate::grammar::Label;
use crate::search::compare::Cited;
use crate::store::{Index, PassageId};
use crate::{Error, Result};

/// One or more labels in a row, by their numbers. It serialises as a list of names.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pattern(Vec<u8>);

impl Pattern {
    fn labels(&self) -> impl Iterator<Item = Label> {
        self.0.iter().filter_map(|&number| Label::from_index(number.into()))
    }
}

impl FromStr for Pattern {
    type Err = Error;

    /// Reads labels with commas or spaces between them.
    fn from_str(text: &str) -> Result<Pattern> {
        let names = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|it| !it.is_empty());
        let numbers = names.map(|name| name.parse().map(|label: Label| label.index() as u8));
        match numbers.collect::<Result<Vec<u8>, _>>() {
            Ok(numbers) if numbers.is_empty() => {
                Err(Error::request("a run needs at least one label, as in `act,act-neg`"))
            }
            Ok(numbers) => Ok(Pattern(numbers)),
            Err(error) => Err(Error::request(error.to_string())),
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.labels().map(Label::name).collect::<Vec<_>>().join(", "))
    }
}

impl serde::Serialize for Pattern {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.labels())
    }
}

/// Which runs are wanted.
#[derive(Debug, Clone)]
pub(crate) struct PatternSearch {
    pub min_len: usize,
    pub top: usize,
    /// Only runs that start a passage.
    pub opening: bool,
    /// If there are any, these runs and no others, whatever their lengths and counts.
    pub given: Vec<Pattern>,
}

impl Default for PatternSearch {
    /// The paper's choices.
    fn default() -> PatternSearch {
        PatternSearch { min_len: 2, top: 25, opening: false, given: Vec::new() }
    }
}

/// One row of `vestigia patterns`.
#[derive(serde::Serialize)]
pub(crate) struct PatternRow {
    #[serde(flatten)]
    pub part: Part,
    pub pattern: Pattern,
    pub count: usize,
    pub per_passage: f64,
    pub per_word: f64,
}

impl PatternRow {
    fn new(part: &Part, run: &[u8], count: usize) -> PatternRow {
        PatternRow {
            part: part.clone(),
            pattern: Pattern(run.to_vec()),
            count,
            per_passage: rate(count as u64, part.passages as u64),
            per_word: rate(count as u64, part.words),
        }
    }
}

/// A passage that has a run, and how many times.
#[derive(serde::Serialize)]
pub(crate) struct Occurrence<'a> {
    #[serde(skip)]
    pub id: PassageId,
    #[serde(flatten)]
    pub passage: Cited<'a>,
    pub pattern: &'a Pattern,
    pub count: usize,
}

/// Appends the passages' labels, as [`Suffixes`] takes them.
fn append(index: &Index, ids: &[PassageId], text: &mut Vec<u8>) -> Result<()> {
    for &id in ids {
        index.label_order(id, text)?;
        text.push(END);
    }
    let too_long = |_| Error::request("too many labels to search at once; select fewer works");
    u32::try_from(text.len()).map(drop).map_err(too_long)
}

/// The `top` least of what it is given, in memory for no more than those.
struct Least<T> {
    heap: BinaryHeap<T>,
    top: usize,
}

impl<T: Ord> Least<T> {
    fn new(top: usize) -> Least<T> {
        Least { heap: BinaryHeap::new(), top }
    }

    fn offer(&mut self, item: T) {
        if self.heap.len() < self.top {
            self.heap.push(item);
        } else if let Some(mut worst) = self.heap.peek_mut().filter(|worst| item < **worst) {
            *worst = item;
        }
    }
}

/// The runs that a search asks for, with their counts. Of equally common runs the shorter comes
/// first, and then the one whose labels come first in the grammar.
fn wanted<'a>(suffixes: &'a Suffixes, search: &'a PatternSearch) -> Vec<(&'a [u8], usize)> {
    if !search.given.is_empty() {
        return search.given.iter().map(|run| (&*run.0, suffixes.places(&run.0).len())).collect();
    }
    // A family's shortest run is its best, so the best runs all belong to the best families.
    let mut best = Least::new(search.top);
    suffixes.families(search.min_len, |Family { places, shortest, longest }| {
        best.offer((Reverse(places.len()), shortest, places.start, longest));
    });
    let mut queue: BinaryHeap<_> = best.heap.into_iter().map(Reverse).collect();
    let next = || {
        let Reverse((count, len, place, longest)) = queue.pop()?;
        queue.extend((len < longest).then_some(Reverse((count, len + 1, place, longest))));
        Some((suffixes.run(place, len), count.0))
    };
    std::iter::from_fn(next).take(search.top).collect()
}

/// The runs with the largest effects between the text before `cut` and the text after it. A run
/// that is always part of the same longer one would only repeat that one's row, and is left out.
fn telling<'a>(
    suffixes: &'a Suffixes,
    search: &PatternSearch,
    cut: u32,
    sizes: [u64; 2],
) -> Vec<&'a [u8]> {
    // Running totals over the places: those before the cut, and those with another label before
    // them than the previous place has.
    let (mut firsts, mut changes, mut last) = (vec![0u32], vec![0u32], END);
    let before = |start: u32| start.checked_sub(1).map_or(END, |at| suffixes.text[at as usize]);
    for (at, &start) in suffixes.starts.iter().enumerate() {
        firsts.push(firsts[at] + u32::from(start < cut));
        changes.push(changes[at] + u32::from(before(start) != last));
        last = before(start);
    }
    let mut best = Least::new(search.top);
    suffixes.families(search.min_len, |Family { places, longest, .. }| {
        let varied = changes[places.end] > changes[places.start + 1];
        if varied || before(suffixes.starts[places.start]) == END {
            let first = u64::from(firsts[places.end] - firsts[places.start]);
            let size = effect(rate(first, sizes[0]), rate(places.len() as u64 - first, sizes[1]));
            // Floats that are not negative sort as their bits do.
            best.offer((Reverse(size.abs().to_bits()), longest, places.start));
        }
    });
    best.heap.into_sorted_vec().into_iter().map(|(_, len, at)| suffixes.run(at, len)).collect()
}

impl Study<'_> {
    fn suffixes(&self, group: &Group, opening: bool) -> Result<Suffixes> {
        let mut text = Vec::new();
        append(self.index, &group.ids, &mut text)?;
        Ok(Suffixes::new(text, opening))
    }

    /// The commonest runs of each part in turn.
    pub fn patterns(&self, by: By, search: &PatternSearch) -> Result<Vec<PatternRow>> {
        let rows = |group: &Group| {
            let suffixes = self.suffixes(group, search.opening)?;
            let runs = wanted(&suffixes, search).into_iter();
            Ok(runs.map(|(run, count)| PatternRow::new(&group.part, run, count)).collect())
        };
        let rows: Result<Vec<Vec<_>>> = self.groups(by)?.par_iter().map(rows).collect();
        Ok(rows?.into_iter().flatten().collect())
    }

    /// For each run that is among the commonest of any part, its row in every part. None if there
    /// are more than `most` parts.
    pub fn patterns_side_by_side(
        &self,
        by: By,
        search: &PatternSearch,
        most: usize,
    ) -> Result<Option<Vec<Vec<PatternRow>>>> {
        let groups = self.groups(by)?;
        if groups.len() > most {
            return Ok(None);
        }
        let all = groups.par_iter().map(|group| self.suffixes(group, search.opening));
        let all: Vec<Suffixes> = all.collect::<Result<_>>()?;
        let mut seen = BTreeSet::new();
        let runs =
            all.iter().flat_map(|it| wanted(it, search)).filter(|(run, _)| seen.insert(*run));
        let line = |(run, _)| {
            let row = |(group, it): (&Group, &Suffixes)| {
                PatternRow::new(&group.part, run, it.places(run).len())
            };
            groups.iter().zip(&all).map(row).collect()
        };
        let mut lines: Vec<Vec<PatternRow>> = runs.map(line).collect();
        if search.given.is_empty() {
            lines.sort_by_key(|line| Reverse(line.iter().map(|row| row.count).sum::<usize>()));
        }
        Ok(Some(lines))
    }

    /// The runs that most tell the two selections apart, the largest effect first.
    pub fn telling_patterns(&self, search: &PatternSearch, per: Per) -> Result<Vec<Difference>> {
        let pair = self.pair()?;
        // Where each block of the first selection ends, and then each of the second.
        let (mut text, mut ends) = (Vec::new(), Vec::new());
        for group in pair {
            for span in spans(group.ids.len()) {
                append(self.index, &group.ids[span], &mut text)?;
                ends.push(text.len() as u32);
            }
        }
        let first_blocks = spans(pair[0].ids.len()).count();
        let [first, second] = pair.map(|group| Blocks::of(self.index, group));
        let resamplers = [first?.resampler(per), second?.resampler(per)];
        let suffixes = Suffixes::new(text, search.opening);
        let runs = if search.given.is_empty() {
            let sizes = resamplers.each_ref().map(|it| it.size);
            telling(&suffixes, search, ends[first_blocks - 1], sizes)
        } else {
            search.given.iter().map(|run| &*run.0).collect()
        };
        let comparer = Comparer { names: pair.map(|group| group.part.name()), resamplers, per };
        let compare = |run: &[u8]| {
            let mut counts = vec![0; ends.len()];
            for start in &suffixes.starts[suffixes.places(run)] {
                counts[ends.partition_point(|end| end <= start)] += 1;
            }
            let subject = Subject::Pattern(Pattern(run.to_vec()));
            comparer.compare(subject, counts.split_at(first_blocks).into())
        };
        Ok(runs.into_par_iter().map(compare).collect())
    }
}

impl<'a> Study<'a> {
    /// The passages of any selection that have a run, once each, in corpus order.
    pub fn occurrences(&self, pattern: &'a Pattern, opening: bool) -> Result<Vec<Occurrence<'a>>> {
        let groups = self.groups(By::Selection)?;
        let ids: BTreeSet<PassageId> = groups.into_iter().flat_map(|group| group.ids).collect();
        let (mut found, mut order) = (Vec::new(), Vec::new());
        for id in ids {
            order.clear();
            self.index.label_order(id, &mut order)?;
            let runs = order.windows(pattern.0.len()).take(if opening { 1 } else { usize::MAX });
            let count = runs.filter(|run| *run == pattern.0).count();
            if count > 0 {
                found.push(Occurrence { id, passage: self.index.cited(id)?, pattern, count });
            }
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use super::super::suffixes::tests::{naive, random_text};
    use super::*;

    fn random_search(rng: &mut fastrand::Rng) -> PatternSearch {
        let (min_len, top) = (rng.usize(1..16), rng.usize(1..200));
        PatternSearch { min_len, top, opening: rng.u8(..3) == 0, given: Vec::new() }
    }

    #[test]
    fn the_commonest_runs_are_the_first_of_a_naive_ranking() {
        let mut rng = fastrand::Rng::with_seed(12);
        for _ in 0..60 {
            let (text, search) = (random_text(&mut rng), random_search(&mut rng));
            let mut all: Vec<_> =
                naive(&text, search.min_len, search.opening).into_iter().collect();
            all.sort_by_key(|&(run, count)| (Reverse(count), run.len()));
            all.truncate(search.top);
            assert_eq!(wanted(&Suffixes::new(text.clone(), search.opening), &search), all);
        }
    }

    #[test]
    fn the_telling_runs_are_the_first_of_a_naive_ranking() {
        let mut rng = fastrand::Rng::with_seed(13);
        for _ in 0..40 {
            let (first, search) = (random_text(&mut rng), random_search(&mut rng));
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
            let suffixes = Suffixes::new(text.clone(), search.opening);
            assert_eq!(telling(&suffixes, &search, first.len() as u32, [7, 9]), runs);
        }
    }
}
