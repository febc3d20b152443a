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
struct Labelled {
    work: String,
    locus: String,
    text: String,
    tree: Tree,
    /// Its folded words, sorted: people reorder them in trees.
    words: Vec<String>,
}

/// One figure. The first labelling is the standard, against which the second is measured.
#[derive(Debug, Default, serde::Serialize)]
pub(crate) struct Row {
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
        let (a, b) = (read(a_path, progress)?, read(b_path, progress)?);
        let partners = pair(&a, &b);
        let mut agreement =
            Agreement { passages: partners.iter().flatten().count(), counts: BTreeMap::new() };
        let (mut paired, mut unmatched) = (vec![false; b.len()], 0);
        for (a, partner) in a.iter().zip(&partners) {
            let Some(partner) = *partner else { continue };
            paired[partner] = true;
            let labels = aligned(a, &b[partner]);
            unmatched += a.words.len().max(b[partner].words.len()).saturating_sub(labels.len());
            labels.into_iter().for_each(|pair| *agreement.counts.entry(pair).or_default() += 1);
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
    pub fn levels(&self) -> [Row; 2] {
        [self.level("branch", Label::branch), self.level("leaf", |label| label)]
    }

    fn count(&self, test: impl Fn(Label, Label) -> bool) -> usize {
        self.counts.iter().filter(|((a, b), _)| test(*a, *b)).map(|(_, count)| count).sum()
    }

    fn level(&self, kind: &'static str, up: fn(Label) -> Label) -> Row {
        let (words, in_both) = (self.count(|_, _| true), self.count(|a, b| up(a) == up(b)));
        let totals = Label::ALL.iter().map(|&label| {
            (self.count(|a, _| up(a) == label), self.count(|_, b| up(b) == label), label)
        });
        let commonest = totals.clone().min_by_key(|&(in_a, ..)| Reverse(in_a));
        let chance =
            totals.map(|(a, b, _)| a as f64 * b as f64).sum::<f64>() / (words as f64).powi(2);
        let agreement = share(in_both, words);
        Row {
            kind,
            label: commonest.map(|found| found.2),
            in_a: words,
            in_b: words,
            in_both,
            agreement,
            baseline: commonest.and_then(|found| share(found.0, words)),
            kappa: agreement.filter(|_| chance < 1.0).map(|seen| (seen - chance) / (1.0 - chance)),
            ..Row::default()
        }
    }

    /// Figures for each label in use. A label counts every word anywhere below it.
    pub fn labels(&self) -> Vec<Row> {
        let rows = Label::ALL.iter().filter(|label| !matches!(label, Label::Event | Label::Trip));
        let rows = rows.map(|&label| {
            let under = |inner: Label| inner.ancestry().any(|above| above == label);
            let (in_a, in_b) = (self.count(|a, _| under(a)), self.count(|_, b| under(b)));
            let in_both = self.count(|a, b| under(a) && under(b));
            Row {
                kind: "label",
                label: Some(label),
                in_a,
                in_b,
                in_both,
                agreement: share(2 * in_both, in_a + in_b),
                precision: share(in_both, in_b),
                recall: share(in_both, in_a),
                ..Row::default()
            }
        });
        rows.filter(|row| row.in_a + row.in_b > 0).collect()
    }

    /// The `top` commonest disagreements.
    pub fn confusions(&self, top: usize) -> Vec<Row> {
        let mut pairs: Vec<_> = self.counts.iter().filter(|((a, b), _)| a != b).collect();
        pairs.sort_by_key(|&(_, count)| Reverse(count));
        let rows = pairs.into_iter().take(top).map(|(&(label, other), &in_both)| Row {
            kind: "confusion",
            label: Some(label),
            other: Some(other),
            in_a: self.count(|a, _| a == label),
            in_b: self.count(|_, b| b == other),
            in_both,
            ..Row::default()
        });
        rows.collect()
    }
}

fn share(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

fn read(path: &Path, progress: &dyn Progress) -> Result<Vec<Labelled>> {
    let (mut labelled, mut bare) = (Vec::new(), 0);
    for document in corpus::read(path, Unit::Line, None)? {
        for warning in &document.warnings {
            progress.warn(&format!("{}: {warning}", path.display()));
        }
        for passage in document.passages {
            let Some(tree) = passage.tree else {
                bare += 1;
                continue;
            };
            let mut words: Vec<_> =
                tokens(&passage.text).iter().map(|word| fold(&word.form)).collect();
            words.sort_unstable();
            let (work, locus, text) = (document.work.clone(), passage.locus, passage.text);
            labelled.push(Labelled { work, locus, text, tree, words });
        }
    }
    if labelled.is_empty() {
        let remedy = "it holds no trees; label it first, with `vestigia label FILE --format jsonl`";
        return Err(Error::input(path, None, remedy));
    }
    if bare > 0 {
        progress
            .warn(&format!("{}: {bare} passage(s) have no tree, and are left out", path.display()));
    }
    Ok(labelled)
}

fn warn_unpaired(
    path: &Path,
    passages: &[Labelled],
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
fn pair(a: &[Labelled], b: &[Labelled]) -> Vec<Option<usize>> {
    let by_reference: FxHashMap<_, _> =
        b.iter().zip(0..).map(|(b, at)| ((&b.work, &b.locus), at)).collect();
    let mut by_words: FxHashMap<&[String], VecDeque<usize>> = FxHashMap::default();
    b.iter().zip(0..).for_each(|(b, at)| by_words.entry(&b.words).or_default().push_back(at));
    let (mut partners, mut taken) = (vec![None; a.len()], vec![false; b.len()]);
    for way in [Way::Reference, Way::Words, Way::Order] {
        let mut next = 0;
        for (a, partner) in a.iter().zip(&mut partners) {
            if partner.is_none() {
                let found = match way {
                    Way::Reference => by_reference.get(&(&a.work, &a.locus)).copied(),
                    Way::Words => by_words.get_mut(&*a.words).and_then(|same| {
                        std::iter::from_fn(|| same.pop_front()).find(|&at| !taken[at])
                    }),
                    Way::Order => (next < b.len()).then_some(next),
                };
                *partner = found.filter(|&at| !taken[at] && alike(&a.words, &b[at].words));
            }
            if let Some(at) = *partner {
                (taken[at], next) = (true, at + 1);
            }
        }
    }
    partners
}

#[derive(Clone, Copy)]
enum Way {
    Reference,
    Words,
    Order,
}

fn alike(a: &[String], b: &[String]) -> bool {
    2 * a.iter().filter(|word| b.binary_search(word).is_ok()).count() >= a.len().max(b.len())
}

/// The two labels of each word that both trees have. One may have split an enclitic that the
/// other keeps, so the words are taken from whichever text matches more of them.
fn aligned(a: &Labelled, b: &Labelled) -> Vec<(Label, Label)> {
    let on = |text: &str| -> Vec<(Label, Label)> {
        let labels =
            |tree| Word::aligned(text, tree, Vec::new()).into_iter().map(|word| word.label);
        labels(&a.tree).zip(labels(&b.tree)).filter_map(|(a, b)| a.zip(b)).collect()
    };
    let (on_a, on_b) = (on(&a.text), on(&b.text));
    if on_b.len() > on_a.len() { on_b } else { on_a }
}
