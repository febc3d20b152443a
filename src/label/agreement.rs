//! How far two labellings of the same passages agree, word by word.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};
use std::path::Path;

use rustc_hash::FxHashMap;

use super::Word;
use crate::corpus::{self, Unit};
use crate::grammar::{Label, Tree};
use crate::latin::{fold, tokens};
use crate::progress::Progress;
use crate::{Error, Result};

/// A passage that has a tree.
struct LabelledPassage {
    work: String,
    locus: String,
    text: String,
    tree: Tree,
    /// Its folded words, sorted: people reorder them in trees.
    words: Vec<String>,
}

/// One figure. The first labelling is the standard, against which the second is measured.
#[derive(Debug, Default, serde::Serialize)]
pub(crate) struct AgreementRow {
    /// `branch` or `leaf` for all words, `label` for one label, or `confusion`.
    pub kind: &'static str,
    /// The label in the first labelling; for all words, the commonest one there.
    pub label: Option<Label>,
    /// For a confusion, the label in the second.
    pub other: Option<Label>,
    /// The words that the row counts in the first labelling, in the second, and in both.
    pub in_a: usize,
    pub in_b: usize,
    pub in_both: usize,
    /// The share of words that agree; for one label, its F1.
    pub agreement: Option<f64>,
    pub precision: Option<f64>,
    pub recall: Option<f64>,
    /// The agreement of always answering `label`.
    pub baseline: Option<f64>,
    /// Cohen's kappa: agreement beyond chance.
    pub kappa: Option<f64>,
}

/// The words of the paired passages, counted by their two labels.
pub(crate) struct Agreement {
    pub passages: usize,
    counts: BTreeMap<(Label, Label), usize>,
}

impl Agreement {
    /// Compares two files. What cannot be compared is reported through `progress`.
    pub fn of_files(a_path: &Path, b_path: &Path, progress: &dyn Progress) -> Result<Agreement> {
        let a = read(a_path, progress)?;
        let b = read(b_path, progress)?;
        let partners = find_partners(&a, &b);
        let mut agreement =
            Agreement { passages: partners.iter().flatten().count(), counts: BTreeMap::new() };
        let mut paired = vec![false; b.len()];
        let mut unmatched = 0;
        for (a, partner) in a.iter().zip(&partners) {
            let Some(partner) = *partner else { continue };
            paired[partner] = true;
            let labels = label_pairs(a, &b[partner]);
            unmatched += a.words.len().max(b[partner].words.len()).saturating_sub(labels.len());
            for pair in labels {
                *agreement.counts.entry(pair).or_default() += 1;
            }
        }
        if agreement.counts.is_empty() {
            return Err(Error::request(format!(
                "{} and {} have no passage in common; give two labellings of the same text",
                a_path.display(),
                b_path.display()
            )));
        }
        warn_unpaired(a_path, &a, partners.iter().map(Option::is_some), progress);
        warn_unpaired(b_path, &b, paired.into_iter(), progress);
        if unmatched > 0 {
            progress.warn(&format!(
                "{unmatched} word(s) stand in only one of the two trees, and are left out"
            ));
        }
        Ok(agreement)
    }

    /// Agreement on branches, and on innermost labels.
    pub fn levels(&self) -> [AgreementRow; 2] {
        [self.level("branch", Label::branch), self.level("leaf", |label| label)]
    }

    fn count(&self, test: impl Fn(Label, Label) -> bool) -> usize {
        self.counts.iter().filter(|((a, b), _)| test(*a, *b)).map(|(_, count)| count).sum()
    }

    fn level(&self, kind: &'static str, to_level: fn(Label) -> Label) -> AgreementRow {
        let words = self.count(|_, _| true);
        let in_both = self.count(|a, b| to_level(a) == to_level(b));
        let totals = Label::ALL.iter().map(|&label| {
            (
                self.count(|a, _| to_level(a) == label),
                self.count(|_, b| to_level(b) == label),
                label,
            )
        });
        let commonest = totals.clone().min_by_key(|&(in_a, ..)| Reverse(in_a));
        let chance =
            totals.map(|(a, b, _)| a as f64 * b as f64).sum::<f64>() / (words as f64).powi(2);
        let agreement = share(in_both, words);
        AgreementRow {
            kind,
            label: commonest.map(|(_, _, label)| label),
            in_a: words,
            in_b: words,
            in_both,
            agreement,
            baseline: commonest.and_then(|(in_a, ..)| share(in_a, words)),
            kappa: agreement.filter(|_| chance < 1.0).map(|seen| (seen - chance) / (1.0 - chance)),
            ..AgreementRow::default()
        }
    }

    /// Figures for each label in use. A label counts every word anywhere below it.
    pub fn labels(&self) -> Vec<AgreementRow> {
        let rows = Label::ALL.iter().filter(|label| !matches!(label, Label::Event | Label::Trip));
        let rows = rows.map(|&label| {
            let in_a = self.count(|a, _| is_under(a, label));
            let in_b = self.count(|_, b| is_under(b, label));
            let in_both = self.count(|a, b| is_under(a, label) && is_under(b, label));
            AgreementRow {
                kind: "label",
                label: Some(label),
                in_a,
                in_b,
                in_both,
                agreement: share(2 * in_both, in_a + in_b),
                precision: share(in_both, in_b),
                recall: share(in_both, in_a),
                ..AgreementRow::default()
            }
        });
        rows.filter(|row| row.in_a + row.in_b > 0).collect()
    }

    /// The `top` commonest disagreements.
    pub fn confusions(&self, top: usize) -> Vec<AgreementRow> {
        let mut pairs: Vec<_> = self.counts.iter().filter(|((a, b), _)| a != b).collect();
        pairs.sort_by_key(|&(_, count)| Reverse(count));
        let rows = pairs.into_iter().take(top).map(|(&(label, other), &in_both)| AgreementRow {
            kind: "confusion",
            label: Some(label),
            other: Some(other),
            in_a: self.count(|a, _| a == label),
            in_b: self.count(|_, b| b == other),
            in_both,
            ..AgreementRow::default()
        });
        rows.collect()
    }
}

fn is_under(inner: Label, outer: Label) -> bool {
    inner.ancestry().any(|above| above == outer)
}

fn share(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

fn read(path: &Path, progress: &dyn Progress) -> Result<Vec<LabelledPassage>> {
    let mut labelled = Vec::new();
    let mut without_tree = 0;
    for document in corpus::read(path, Unit::Line, None)? {
        for warning in &document.warnings {
            progress.warn(&format!("{}: {warning}", path.display()));
        }
        for passage in document.passages {
            let Some(tree) = passage.tree else {
                without_tree += 1;
                continue;
            };
            let mut words: Vec<_> =
                tokens(&passage.text).iter().map(|word| fold(&word.form)).collect();
            words.sort_unstable();
            labelled.push(LabelledPassage {
                work: document.work.clone(),
                locus: passage.locus,
                text: passage.text,
                tree,
                words,
            });
        }
    }
    if labelled.is_empty() {
        let remedy = "it holds no trees; label it first, with `vestigia label`, and keep the result as jsonl";
        return Err(Error::input(path, None, remedy));
    }
    if without_tree > 0 {
        progress.warn(&format!(
            "{}: {without_tree} passage(s) have no tree, and are left out",
            path.display()
        ));
    }
    Ok(labelled)
}

fn warn_unpaired(
    path: &Path,
    passages: &[LabelledPassage],
    paired: impl Iterator<Item = bool>,
    progress: &dyn Progress,
) {
    let mut alone = passages.iter().zip(paired).filter(|(_, paired)| !paired);
    if let Some((first, _)) = alone.next() {
        progress.warn(&format!(
            "{}: {} passage(s) are not in the other file, and are left out; the first is {}:{}",
            path.display(),
            1 + alone.count(),
            first.work,
            first.locus
        ));
    }
}

/// For each passage of `a`, its partner in `b`: the one with its reference, else one with its
/// words, else the one that follows the last partner. Partners share at least half their words.
fn find_partners(a: &[LabelledPassage], b: &[LabelledPassage]) -> Vec<Option<usize>> {
    let by_reference: FxHashMap<_, _> =
        b.iter().zip(0..).map(|(b, at)| ((&b.work, &b.locus), at)).collect();
    let mut by_words: FxHashMap<&[String], VecDeque<usize>> = FxHashMap::default();
    for (at, passage) in b.iter().enumerate() {
        by_words.entry(&passage.words).or_default().push_back(at);
    }
    let mut partners = vec![None; a.len()];
    let mut taken = vec![false; b.len()];
    for rule in [PairingRule::SameReference, PairingRule::SameWords, PairingRule::NextInOrder] {
        let mut next = 0;
        for (a, partner) in a.iter().zip(&mut partners) {
            if partner.is_none() {
                let found = match rule {
                    PairingRule::SameReference => by_reference.get(&(&a.work, &a.locus)).copied(),
                    PairingRule::SameWords => by_words.get_mut(&*a.words).and_then(|same| {
                        std::iter::from_fn(|| same.pop_front()).find(|&at| !taken[at])
                    }),
                    PairingRule::NextInOrder => (next < b.len()).then_some(next),
                };
                *partner = found
                    .filter(|&at| !taken[at] && share_half_their_words(&a.words, &b[at].words));
            }
            if let Some(at) = *partner {
                taken[at] = true;
                next = at + 1;
            }
        }
    }
    partners
}

#[derive(Clone, Copy)]
enum PairingRule {
    SameReference,
    SameWords,
    NextInOrder,
}

fn share_half_their_words(a: &[String], b: &[String]) -> bool {
    2 * a.iter().filter(|word| b.binary_search(word).is_ok()).count() >= a.len().max(b.len())
}

/// The two labels of each word that both trees have. One may have split an enclitic that the
/// other keeps, so the words are taken from whichever text matches more of them.
fn label_pairs(a: &LabelledPassage, b: &LabelledPassage) -> Vec<(Label, Label)> {
    let on_a = label_pairs_on(&a.text, &a.tree, &b.tree);
    let on_b = label_pairs_on(&b.text, &a.tree, &b.tree);
    if on_b.len() > on_a.len() { on_b } else { on_a }
}

fn label_pairs_on(text: &str, a: &Tree, b: &Tree) -> Vec<(Label, Label)> {
    let in_a = Word::aligned(text, a, Vec::new());
    let in_b = Word::aligned(text, b, Vec::new());
    in_a.iter().zip(&in_b).filter_map(|(a, b)| a.label.zip(b.label)).collect()
}
