//! The paragraphs of prose, from lines that may have been broken at a margin.

use rustc_hash::FxHashMap;

use super::form::Form;
use super::language::before_break;
use super::line::{Line, runs_on};
use super::number::{Frame, margin};
use super::warning;
use crate::corpus::reading::Warnings;

pub(super) struct Paragraph {
    /// Where it starts in the file.
    pub place: usize,
    pub text: String,
}

pub(super) fn paragraphs(lines: &[Line], form: Form, warnings: &mut Warnings) -> Vec<Paragraph> {
    let is_wrapped = form == Form::Wrapped;
    let indents = lines.iter().filter(|line| line.indented).count() * 2 <= lines.len();
    let least_gap = if is_wrapped { usual_gap(lines) } else { 1 };
    let mut paragraphs: Vec<Paragraph> = Vec::new();
    let counts_lines = margin_counts_lines(lines);
    for line in lines {
        let above = paragraphs.last_mut();
        let mut text = &*line.text;
        if counts_lines {
            text = margin(text).1;
        } else if is_wrapped {
            text = without_line_number(text, above.as_ref().map_or("", |above| &above.text));
        }
        if text.len() < line.text.len() {
            warnings.add(warning::STRAY, line.place);
        }
        let starts_with_number = text.starts_with(|c: char| c.is_ascii_digit() || c == '[');
        let is_parted = line.gap >= least_gap || line.opens() && starts_with_number;
        let continues = is_wrapped && !is_parted && !(indents && line.indented);
        let Some(above) = above else {
            paragraphs.push(Paragraph { place: line.place, text: text.to_owned() });
            continue;
        };
        if let Some(start) = before_break(&above.text, text) {
            above.text.truncate(start.len());
            above.text.push_str(text);
        } else if continues || (is_wrapped || !line.opens()) && runs_on(&above.text, text) {
            above.text.extend([" ", text]);
        } else {
            paragraphs.push(Paragraph { place: line.place, text: text.to_owned() });
        }
    }
    paragraphs
}

/// How many blank lines most often part paragraphs. Where that is two, one marks a lesser break.
fn usual_gap(lines: &[Line]) -> usize {
    let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
    for line in lines.iter().skip(1).filter(|line| line.opens()) {
        *counts.entry(line.gap).or_default() += 1;
    }
    let commonest = counts.into_iter().max_by_key(|&(gap, count)| (count, std::cmp::Reverse(gap)));
    commonest.filter(|&(_, count)| count > 4).map_or(1, |(gap, _)| gap.min(2))
}

/// Whether the only numbers at the ends of the lines are the count of every fifth.
fn margin_counts_lines(lines: &[Line]) -> bool {
    (1..).zip(lines).all(|(count, line)| {
        margin(&line.text).0.is_none_or(|mark| mark.number.is_round() && mark.number.value == count)
    })
}

/// An edition counts the lines of its pages by fives, in the middle of a sentence as a rule.
fn without_line_number<'a>(line: &'a str, above: &str) -> &'a str {
    let (Some(mark), text) = margin(line) else { return line };
    let before = if line.ends_with(text) { above } else { text };
    let is_in_sentence = before.ends_with(|c: char| c.is_alphabetic() || c == '-');
    let is_bare = mark.style.frame == Frame::Bare && mark.prefix.is_empty();
    let is_line_number = is_bare && mark.number.is_round() && mark.number.value <= 45;
    if is_line_number && is_in_sentence && !text.is_empty() { text } else { line }
}
