//! Pages on which every paragraph or verse has its full citation, above it or before it.

use super::form::Form;
use super::heading;
use super::line::{Line, is_capitals};
use super::section::PREFACE;
use super::speakers::Speakers;
use super::warning;
use crate::corpus::names::natural_order;
use crate::corpus::reading::{RawPassage, Warnings};

const FEWEST_CITATIONS: usize = 3;

/// A line that opens like `Dig. 5.1.1pr.`
struct Citation<'a> {
    work: &'a str,
    locus: String,
    rest: &'a str,
}

fn citation(text: &str) -> Option<Citation<'_>> {
    let (work, after) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    let is_abbreviation = work.starts_with(char::is_uppercase)
        && work.ends_with(". ")
        && work.split(' ').count() <= 4;
    let (written, rest) = after.split_once(' ').unwrap_or((after, ""));
    let written = written.trim_end_matches('.');
    let numbers = written.strip_suffix(PREFACE).unwrap_or(written).trim_end_matches('.');
    let is_locus = numbers.contains('.')
        && numbers.split('.').all(|it| it.starts_with(|c: char| c.is_ascii_digit()));
    let locus = if written.ends_with(PREFACE) {
        format!("{numbers}.{PREFACE}")
    } else {
        numbers.to_owned()
    };
    (is_abbreviation && is_locus).then_some(Citation { work, locus, rest })
}

/// Whether they are the page's own loci. The sources of fragments name many works, in no order, and
/// the headings of poems stand over many verses.
fn are_loci(lines: &[Line], citations: &[&Citation]) -> bool {
    let in_order = citations.windows(2).filter(|two| {
        two[0].work == two[1].work && natural_order(&two[0].locus, &two[1].locus).is_lt()
            || two[0].locus.ends_with(PREFACE)
    });
    let lines: Vec<&Line> = lines.iter().collect();
    citations.len() >= FEWEST_CITATIONS
        && in_order.count() * 10 >= (citations.len() - 1) * 9
        && (citations.len() * 3 >= lines.len()
            || Form::of_page(&lines, &Speakers::default()) != Form::Verse)
}

pub(super) fn rows(lines: &[Line], warnings: &mut Warnings) -> Option<Vec<RawPassage>> {
    let citations = Vec::from_iter(lines.iter().map(|line| citation(&line.text)));
    if !are_loci(lines, &Vec::from_iter(citations.iter().flatten())) {
        return None;
    }
    let mut rows: Vec<RawPassage> = Vec::new();
    for (line, citation) in lines.iter().zip(&citations) {
        let is_heading = line.marked
            || line.is_alone() && (is_capitals(&line.text) || heading::parse(line).is_some());
        match (citation, rows.last_mut()) {
            (Some(Citation { work, locus, rest }), _) => {
                warnings.account_for(work);
                rows.push(RawPassage::new(line.place, locus, *rest));
            }
            _ if is_heading => warnings.leave_out(warning::TITLE, line.place, &line.text),
            (None, Some(row)) => row.passage.text.extend([" ", &line.text]),
            (None, None) => rows.push(RawPassage::new(line.place, PREFACE, &line.text)),
        }
    }
    Some(rows)
}
