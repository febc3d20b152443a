//! How often runs of labels occur in the texts of a study, and where: the paper's Table 3.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rayon::prelude::*;

use super::bootstrap::{BlockSizes, block_ranges};
use super::choices::{Grouping, RateUnit};
use super::difference::{ComparedItem, Difference, RateComparer};
use super::pattern::{Pattern, PatternSearch};
use super::pattern_ranking::{commonest_runs, most_telling_runs};
use super::study::{Frequency, PassageGroup, Study, TextPart};
use super::suffix_sort::END;
use super::suffixes::SuffixArray;
use crate::Index;
use crate::search::Cited;
use crate::store::PassageId;
use crate::{Error, Result};

/// How often one run occurs in one part.
#[derive(serde::Serialize)]
pub(crate) struct PatternRow {
    #[serde(flatten)]
    pub part: TextPart,
    pub pattern: Pattern,
    #[serde(flatten)]
    pub frequency: Frequency,
}

impl PatternRow {
    fn new(part: &TextPart, run: &[u8], count: usize) -> PatternRow {
        let frequency = part.frequency(count as u64);
        PatternRow { part: part.clone(), pattern: Pattern(run.to_vec()), frequency }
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

/// Appends the passages' labels, as a [`SuffixArray`] takes them.
fn append_labels(index: &Index, ids: &[PassageId], text: &mut Vec<u8>) -> Result<()> {
    for &id in ids {
        index.store.label_order(id, text)?;
        text.push(END);
    }
    if u32::try_from(text.len()).is_err() {
        return Err(Error::request("too many labels to search at once; select fewer works"));
    }
    Ok(())
}

/// A run's count in each block of the text, given where the blocks end.
fn counts_by_block(suffixes: &SuffixArray, run: &[u8], block_ends: &[u32]) -> Vec<u64> {
    let mut counts = vec![0; block_ends.len()];
    for start in &suffixes.starts[suffixes.places(run)] {
        counts[block_ends.partition_point(|end| end <= start)] += 1;
    }
    counts
}

impl<'a> Study<'a> {
    fn suffix_array(&self, group: &PassageGroup, opening: bool) -> Result<SuffixArray> {
        let mut text = Vec::new();
        append_labels(self.index, &group.ids, &mut text)?;
        Ok(SuffixArray::new(text, opening))
    }

    fn patterns_of(&self, group: &PassageGroup, search: &PatternSearch) -> Result<Vec<PatternRow>> {
        let suffixes = self.suffix_array(group, search.opening)?;
        let runs = commonest_runs(&suffixes, search).into_iter();
        Ok(runs.map(|(run, count)| PatternRow::new(&group.part, run, count)).collect())
    }

    /// The commonest runs of each part in turn.
    pub fn patterns(&self, grouping: Grouping, search: &PatternSearch) -> Result<Vec<PatternRow>> {
        let groups = self.groups(grouping)?;
        let rows: Result<Vec<_>> =
            groups.par_iter().map(|group| self.patterns_of(group, search)).collect();
        Ok(rows?.into_iter().flatten().collect())
    }

    /// For each run that is among the commonest of any part, its row in every part. None if there
    /// are more than `most_parts`.
    pub fn patterns_side_by_side(
        &self,
        grouping: Grouping,
        search: &PatternSearch,
        most_parts: usize,
    ) -> Result<Option<Vec<Vec<PatternRow>>>> {
        let groups = self.groups(grouping)?;
        if groups.len() > most_parts {
            return Ok(None);
        }
        let arrays = groups.par_iter().map(|group| self.suffix_array(group, search.opening));
        let arrays: Vec<SuffixArray> = arrays.collect::<Result<_>>()?;
        let mut seen = BTreeSet::new();
        let mut lines: Vec<Vec<PatternRow>> = Vec::new();
        for (run, _) in arrays.iter().flat_map(|suffixes| commonest_runs(suffixes, search)) {
            if seen.insert(run) {
                let counts = arrays.iter().map(|suffixes| suffixes.places(run).len());
                let rows = groups.iter().zip(counts);
                lines.push(
                    rows.map(|(group, count)| PatternRow::new(&group.part, run, count)).collect(),
                );
            }
        }
        if search.given.is_empty() {
            lines.sort_by_key(|line| {
                Reverse(line.iter().map(|row| row.frequency.count).sum::<u64>())
            });
        }
        Ok(Some(lines))
    }

    /// The runs that most tell the two selections apart, the largest effect first.
    pub fn telling_patterns(
        &self,
        search: &PatternSearch,
        unit: RateUnit,
    ) -> Result<Vec<Difference>> {
        let pair = self.pair()?;
        // One text holds the blocks of the first selection, and then those of the second.
        let mut text = Vec::new();
        let mut block_ends = Vec::new();
        for group in pair {
            for block in block_ranges(group.ids.len()) {
                append_labels(self.index, &group.ids[block], &mut text)?;
                block_ends.push(text.len() as u32);
            }
        }
        let blocks_in_first = block_ranges(pair[0].ids.len()).len();
        let [first, second] = pair.map(|group| BlockSizes::of(self.index, group));
        let resamplers = [first?.resampler(unit), second?.resampler(unit)];
        let suffixes = SuffixArray::new(text, search.opening);
        let runs = if search.given.is_empty() {
            let sizes = resamplers.each_ref().map(|resampler| resampler.size);
            most_telling_runs(&suffixes, search, block_ends[blocks_in_first - 1], sizes)
        } else {
            search.given.iter().map(|run| &*run.0).collect()
        };
        let comparer = RateComparer { parts: pair.map(|group| &group.part), resamplers, unit };
        let differences = runs.into_par_iter().map(|run| {
            let counts = counts_by_block(&suffixes, run, &block_ends);
            let item = ComparedItem::Pattern(Pattern(run.to_vec()));
            comparer.compare(item, counts.split_at(blocks_in_first).into())
        });
        Ok(differences.collect())
    }

    /// The passages of any selection that have a run, once each, in corpus order.
    pub fn occurrences(&self, pattern: &'a Pattern, opening: bool) -> Result<Vec<Occurrence<'a>>> {
        let ids: BTreeSet<PassageId> = self.passages().collect();
        let starts_tried = if opening { 1 } else { usize::MAX };
        let mut found = Vec::new();
        let mut labels = Vec::new();
        for id in ids {
            labels.clear();
            self.index.store.label_order(id, &mut labels)?;
            let runs = labels.windows(pattern.0.len()).take(starts_tried);
            let count = runs.filter(|run| *run == pattern.0).count();
            if count > 0 {
                found.push(Occurrence { id, passage: Cited::of(self.index, id)?, pattern, count });
            }
        }
        Ok(found)
    }
}
