//! Signs that a model's habits, not the authors', are shaping the labels.

use std::collections::BTreeMap;

use crate::grammar::{Label, Tree};
use crate::setting::Setting;

/// In fewer words than this, any share may be chance.
const ENOUGH_WORDS: usize = 40;

/// No label holds a fifth of the words in the paper's examples, or in ours.
const CATCH_ALL_SHARE: f64 = 0.4;

/// For each work, how many words stand straight under each label.
#[derive(Default)]
pub(super) struct LabelCounts {
    by_work: BTreeMap<String, [usize; Label::COUNT]>,
}

/// How much of one work a label holds.
#[derive(Clone, Copy)]
struct WorkShare<'a> {
    work: &'a str,
    share: f64,
    words: f64,
}

impl WorkShare<'_> {
    /// Twice the other's share, eight points above it, and four standard errors from chance.
    fn is_far_above(self, low: WorkShare) -> bool {
        let pooled = (self.share * self.words + low.share * low.words) / (self.words + low.words);
        let variance = pooled * (1.0 - pooled) * (1.0 / self.words + 1.0 / low.words);
        let gap = self.share - low.share;
        gap > low.share && gap > 0.08 && gap > 4.0 * variance.sqrt()
    }
}

impl LabelCounts {
    pub fn add(&mut self, work: &str, tree: &Tree) {
        let counts = self.by_work.entry(work.to_owned()).or_insert([0; Label::COUNT]);
        for (_, label) in tree.words() {
            counts[label.index()] += 1;
        }
    }

    fn shares(&self, label: Label) -> Vec<WorkShare<'_>> {
        let mut shares = Vec::new();
        for (work, counts) in &self.by_work {
            let words: usize = counts.iter().sum();
            if words >= ENOUGH_WORDS {
                let words = words as f64;
                shares.push(WorkShare { work, share: counts[label.index()] as f64 / words, words });
            }
        }
        shares
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for &label in Label::ALL {
            let shares = self.shares(label);
            for large in shares.iter().filter(|work| work.share > CATCH_ALL_SHARE) {
                warnings.push(format!(
                    "`{label}` covers {:.0}% of the words of {}: the model may be using it as a \
                     catch-all; say when to use it with {}",
                    100.0 * large.share,
                    large.work,
                    Setting::Instructions
                ));
            }
            if let Some((low, high)) = widest_drift(&shares) {
                warnings.push(format!(
                    "`{label}` drifts from {:.0}% of the words of {} to {:.0}% of {}: read some \
                     trees before taking that for style",
                    100.0 * low.share,
                    low.work,
                    100.0 * high.share,
                    high.work
                ));
            }
        }
        warnings
    }
}

/// Of the pairs of works whose shares are far apart, the farthest, with the lower share first.
fn widest_drift<'a>(shares: &[WorkShare<'a>]) -> Option<(WorkShare<'a>, WorkShare<'a>)> {
    let mut widest = None;
    let mut widest_gap = 0.0;
    for &high in shares {
        for &low in shares {
            let gap = high.share - low.share;
            if gap >= widest_gap && high.is_far_above(low) {
                widest = Some((low, high));
                widest_gap = gap;
            }
        }
    }
    widest
}

#[cfg(test)]
mod tests {
    use super::*;

    fn warnings(lines: usize) -> Vec<String> {
        let mut counts = LabelCounts::default();
        for (work, last) in [("a", "unk"), ("b", "obj-char")] {
            let tree = format!("(event (subj x) (act x) (obj x) (act-verb x) ({last} x))");
            for _ in 0..lines {
                counts.add(work, &tree.parse().unwrap());
            }
        }
        counts.warnings()
    }

    #[test]
    fn a_gap_counts_only_when_it_cannot_be_chance() {
        assert_eq!(warnings(10), [""; 0]);
        let many = warnings(100);
        assert_eq!(many.len(), 2);
        assert!(many[0].starts_with("`obj-char` drifts from 0% of the words of a to 20% of b"));
    }
}
