//! How often each label occurs: the paper's Tables 1, 2 and 4.

use rayon::prelude::*;

use super::blocks::{Blocks, rate, spans};
use super::study::{By, Group, Part, Study};
use crate::Result;
use crate::grammar::Label;
use crate::store::Index;

/// The count of every label in one work, book or selection.
pub(crate) struct Counts {
    pub part: Part,
    pub(super) blocks: Blocks,
    /// For each label, its count in each block.
    by_block: Vec<Vec<u64>>,
}

/// One row of `vestigia stats`.
#[derive(serde::Serialize)]
pub(crate) struct LabelRow<'a> {
    #[serde(flatten)]
    pub part: &'a Part,
    pub label: Label,
    pub count: u64,
    pub per_passage: f64,
    pub per_word: f64,
}

impl Counts {
    pub(super) fn of(index: &Index, group: &Group) -> Result<Counts> {
        let (mut by_block, mut order) = (vec![Vec::new(); Label::COUNT], Vec::new());
        for span in spans(group.ids.len()) {
            order.clear();
            group.ids[span].iter().try_for_each(|&id| index.label_order(id, &mut order))?;
            let mut counts = [0; Label::COUNT];
            order.iter().for_each(|&label| counts[usize::from(label)] += 1);
            by_block.iter_mut().zip(counts).for_each(|(blocks, count)| blocks.push(count));
        }
        Ok(Counts { part: group.part.clone(), blocks: Blocks::of(index, group)?, by_block })
    }

    pub(super) fn by_block(&self, label: Label) -> &[u64] {
        &self.by_block[label.index()]
    }

    pub fn row(&self, label: Label) -> LabelRow<'_> {
        let count = self.by_block(label).iter().sum();
        LabelRow {
            part: &self.part,
            label,
            count,
            per_passage: rate(count, self.part.passages as u64),
            per_word: rate(count, self.part.words),
        }
    }
}

impl Study<'_> {
    /// The counts of each part, in the order of the selections and then of the corpus.
    pub fn counts(&self, by: By) -> Result<Vec<Counts>> {
        self.groups(by)?.par_iter().map(|group| Counts::of(self.index, group)).collect()
    }
}
