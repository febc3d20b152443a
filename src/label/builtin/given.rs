//! The analyses and the syntax that a file brings, which stand in place of the models'.
//!
//! A subtype that no Latin treebank uses is dropped, and a relation that Universal Dependencies
//! lacks becomes `dep`. A sentence is parsed anew if its heads form a circle, or reach into lines
//! that the file lacks.

use rustc_hash::FxHashSet;

use crate::corpus::{Document, Unlabelled};
use crate::latin::{Analysis, Attachment, Pause, Token, Written, connected_runs, drop_unsound};

pub(super) fn given_analysis(read: &Unlabelled, at: usize) -> Option<&Analysis> {
    read.analysis.as_ref()?.get(at)
}

/// For each word of the document, the attachment that its file gives. A sentence has none unless
/// it is whole: an export may hold a few lines only, and their heads count words that it lacks.
pub(super) fn given_attachments(
    document: &Document,
    tokens: &[Vec<Token>],
) -> Vec<Option<Attachment>> {
    let mut attachments = Vec::new();
    let mut starts = Vec::new();
    for (read, tokens) in document.passages.iter().zip(tokens) {
        starts.push(attachments.len());
        let dependencies =
            (0..tokens.len()).map(|at| given_analysis(read, at)?.dependency.as_ref());
        attachments.extend(dependencies.map(|given| given.and_then(Attachment::given)));
    }
    if attachments.iter().all(Option::is_none) {
        return attachments;
    }
    let gaps: Vec<usize> = passages_after_gaps(document).map(|passage| starts[passage]).collect();
    let runs = connected_runs(&attachments);
    drop_unsound(&mut attachments);
    for run in runs {
        let next_gap = gaps.get(gaps.partition_point(|&gap| gap <= run.start));
        if next_gap.is_some_and(|&gap| gap < run.end) || attachments[run.clone()].contains(&None) {
            attachments[run].fill(None);
        }
    }
    attachments
}

/// Keeps the parser from joining any word to a sentence whose tree is given.
pub(super) fn end_sentences_at_given_ones(words: &mut [Written], given: &[Option<Attachment>]) {
    for (word, pair) in words.iter_mut().zip(given.windows(2)) {
        if pair[0].is_some() != pair[1].is_some() {
            word.pause_after = Pause::Stop;
        }
    }
}

/// The passages whose number shows that the one before them is not in the document.
fn passages_after_gaps(document: &Document) -> impl Iterator<Item = usize> {
    // A section of prose may be cut into `3#1`, `3#2`.
    let loci = document.passages.iter().filter_map(|read| read.locus.split('#').next());
    let known: FxHashSet<&str> = loci.collect();
    (1..document.passages.len()).filter(move |&at| {
        locus_before(&document.passages[at].locus).is_some_and(|before| !known.contains(&*before))
    })
}

/// `1.9` for `1.10`. None for the first of a book, and for a locus that ends in no number.
fn locus_before(locus: &str) -> Option<String> {
    let stem = locus.trim_end_matches(|c: char| c.is_ascii_digit());
    let number: u32 = locus[stem.len()..].parse().ok()?;
    let is_counted = stem.is_empty() || stem.ends_with('.');
    (is_counted && number > 1).then(|| format!("{stem}{}", number - 1))
}
