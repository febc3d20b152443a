//! The loci of a treebank's sentences.

use rustc_hash::FxHashMap;

use crate::corpus::reading::{RawPassage, Warnings};
use crate::corpus::xml::Element;

/// A range that more sentences share is that of the whole file, and not where each of them starts.
const MOST_SENTENCES_IN_A_RANGE: usize = 3;

/// Where a sentence says that it stands: a locus or a range, such as `1.65-66`.
pub(super) fn stated(sentence: &Element) -> &str {
    let mut citations = sentence.find_all("word").into_iter().map(|word| word.attribute("cite"));
    let first_word = citations.find_map(|urn| urn.strip_prefix("urn:cts:")?.split(':').nth(2));
    let place = first_word.filter(|it| !it.is_empty()).unwrap_or(sentence.attribute("subdoc"));
    // As in `poem 10`.
    place
        .split_once(' ')
        .filter(|(unit, _)| unit.chars().all(char::is_alphabetic))
        .map_or(place, |(_, number)| number)
}

/// Replaces what each row's sentence stated with a locus of its own. Sentences that start in one
/// place are numbered as the pieces of a section are.
pub(super) fn settle(rows: &mut [RawPassage], warnings: &mut Warnings) {
    let sharing = counts(rows);
    let mut sentences_in_work: FxHashMap<Option<String>, usize> = FxHashMap::default();
    for row in rows.iter_mut() {
        let count = sentences_in_work.entry(row.work.clone()).or_default();
        *count += 1;
        let is_shared = sharing[&key(row)] > MOST_SENTENCES_IN_A_RANGE;
        let locus = match row.passage.locus.split_once('-') {
            Some((start, end)) if is_shared => enclosing(start, end),
            Some((start, _)) => start.to_owned(),
            None => row.passage.locus.clone(),
        };
        row.passage.locus = if locus.is_empty() {
            let kind = "a sentence that does not say where it stands was numbered, as in `s12`";
            warnings.add(kind, row.line);
            format!("s{count}")
        } else {
            locus
        };
    }
    let totals = counts(rows);
    let mut numbers: FxHashMap<_, usize> = FxHashMap::default();
    for row in rows.iter_mut().filter(|row| totals[&key(row)] > 1) {
        let number = numbers.entry(key(row)).or_default();
        *number += 1;
        row.passage.locus = format!("{}#{number}", row.passage.locus);
    }
}

fn key(row: &RawPassage) -> (Option<String>, String) {
    (row.work.clone(), row.passage.locus.clone())
}

fn counts(rows: &[RawPassage]) -> FxHashMap<(Option<String>, String), usize> {
    let mut counts: FxHashMap<_, usize> = FxHashMap::default();
    for row in rows {
        *counts.entry(key(row)).or_default() += 1;
    }
    counts
}

/// The book or poem that holds all of a range: `2` for `2.1-2.746` and for `2.1-746`.
fn enclosing(start: &str, end: &str) -> String {
    let start: Vec<&str> = start.split('.').collect();
    let end: Vec<&str> = end.split('.').collect();
    let unrepeated = start.len().saturating_sub(end.len());
    let repeated = start[unrepeated..].iter().zip(&end).take_while(|(a, b)| a == b).count();
    start[..unrepeated + repeated].join(".")
}
