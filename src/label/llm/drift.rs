//! Signs that a model's habits, not the authors', are shaping the labels.

use std::collections::BTreeMap;

use crate::grammar::{Label, Tree};

/// In fewer words than this, any share may be chance.
const ENOUGH_WORDS: usize = 40;

/// No label holds a fifth of the words in the paper's examples, or in ours.
const SWALLOWING_SHARE: f64 = 0.4;

/// For each work, how many words stand straight under each label.
#[derive(Default)]
pub(super) struct Drift {
    works: BTreeMap<String, [usize; Label::COUNT]>,
}

#[derive(Clone, Copy)]
struct Rate<'a> {
    work: &'a str,
    share: f64,
    words: f64,
}

impl Rate<'_> {
    /// Twice the other's share, eight points above it, and four standard errors from chance.
    fn is_far_above(self, low: Rate) -> bool {
        let pooled = (self.share * self.words + low.share * low.words) / (self.words + low.words);
        let error = (pooled * (1.0 - pooled) * (1.0 / self.words + 1.0 / low.words)).sqrt();
        self.share - low.share > low.share.max(0.08).max(4.0 * error)
    }
}

impl Drift {
    pub fn count(&mut self, work: &str, tree: &Tree) {
        let counts = self.works.entry(work.to_owned()).or_insert([0; Label::COUNT]);
        tree.words().iter().for_each(|(_, label)| counts[label.index()] += 1);
    }

    fn rates(&self, label: Label) -> Vec<Rate<'_>> {
        let rates = self.works.iter().filter_map(|(work, counts)| {
            let words: usize = counts.iter().sum();
            let share = counts[label.index()] as f64 / words as f64;
            (words >= ENOUGH_WORDS).then_some(Rate { work, share, words: words as f64 })
        });
        rates.collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for &label in Label::ALL {
            let rates = self.rates(label);
            for rate in rates.iter().filter(|rate| rate.share > SWALLOWING_SHARE) {
                warnings.push(format!(
                    "`{label}` covers {:.0}% of the words of {}: the model may be using it as a \
                     catch-all; say when to use it with --instructions",
                    100.0 * rate.share,
                    rate.work
                ));
            }
            let gap = |(high, low): &(Rate, Rate)| high.share - low.share;
            let pairs = rates.iter().flat_map(|&high| rates.iter().map(move |&low| (high, low)));
            let far = pairs.filter(|&(high, low)| high.is_far_above(low));
            if let Some((high, low)) = far.max_by(|a, b| gap(a).total_cmp(&gap(b))) {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn warnings(lines: usize) -> Vec<String> {
        let mut drift = Drift::default();
        for (work, last) in [("a", "unk"), ("b", "obj-char")] {
            let tree = format!("(event (subj x) (act x) (obj x) (act-verb x) ({last} x))");
            (0..lines).for_each(|_| drift.count(work, &tree.parse().unwrap()));
        }
        drift.warnings()
    }

    #[test]
    fn a_gap_counts_only_when_it_cannot_be_chance() {
        assert_eq!(warnings(10), [""; 0]);
        let many = warnings(100);
        assert_eq!(many.len(), 2);
        assert!(many[0].starts_with("`obj-char` drifts from 0% of the words of a to 20% of b"));
    }
}
