//! How often each label occurs: the paper's Tables 1, 2 and 4.

use rayon::prelude::*;

use super::bootstrap::{BlockSizes, block_ranges, middle_95_percent};
use super::choices::{Grouping, RateUnit};
use super::study::{Frequency, PassageGroup, Study, TextPart};
use crate::Index;
use crate::Result;
use crate::grammar::Label;

/// The count of every label in one work, book or selection.
pub(crate) struct LabelCounts {
    pub part: TextPart,
    pub(super) blocks: BlockSizes,
    /// For each label, its count in each block.
    by_block: Vec<Vec<u64>>,
}

/// How often one label occurs in one part.
#[derive(serde::Serialize)]
pub(crate) struct LabelRow<'a> {
    #[serde(flatten)]
    pub part: &'a TextPart,
    pub label: Label,
    #[serde(flatten)]
    pub frequency: Frequency,
}

impl LabelCounts {
    pub(super) fn of(index: &Index, group: &PassageGroup) -> Result<LabelCounts> {
        let blocks = block_ranges(group.ids.len());
        let mut by_block = vec![vec![0; blocks.len()]; Label::COUNT];
        let mut labels = Vec::new();
        for (block, range) in blocks.enumerate() {
            labels.clear();
            for &id in &group.ids[range] {
                index.store.label_order(id, &mut labels)?;
            }
            for &label in &labels {
                by_block[usize::from(label)][block] += 1;
            }
        }
        let blocks = BlockSizes::of(index, group)?;
        Ok(LabelCounts { part: group.part.clone(), blocks, by_block })
    }

    pub(super) fn by_block(&self, label: Label) -> &[u64] {
        &self.by_block[label.index()]
    }

    pub fn frequency(&self, label: Label) -> Frequency {
        self.part.frequency(self.by_block(label).iter().sum())
    }

    /// A row for each label of each part.
    pub fn rows<'a>(parts: &'a [LabelCounts], labels: &[Label]) -> Vec<LabelRow<'a>> {
        let mut rows = Vec::new();
        for counts in parts {
            for &label in labels {
                let frequency = counts.frequency(label);
                rows.push(LabelRow { part: &counts.part, label, frequency });
            }
        }
        rows
    }

    /// The 95% interval of each label's rate; none if the part is too short.
    pub fn intervals(&self, labels: &[Label], unit: RateUnit) -> Vec<Option<[f64; 2]>> {
        let resampler = self.blocks.resampler(unit);
        let resampled = labels.iter().map(|&label| resampler.rates(self.by_block(label)));
        resampled.map(|rates| rates.map(middle_95_percent)).collect()
    }
}

impl Study<'_> {
    /// The counts of each part, in the order of the selections and then of the corpus.
    pub fn counts(&self, grouping: Grouping) -> Result<Vec<LabelCounts>> {
        self.groups(grouping)?.par_iter().map(|group| LabelCounts::of(self.index, group)).collect()
    }
}
