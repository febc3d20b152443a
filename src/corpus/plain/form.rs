//! Verse or prose: the layout says which, unless the metre or the margin says otherwise.

use super::language::scans;
use super::line::{Line, width};
use super::number::margin;
use super::speakers::Speakers;
use crate::corpus::assemble::is_long;

/// No verse is longer, even with its speakers' names.
const LONGEST_LINE_OF_VERSE: usize = 110;
/// How many lines are scanned.
const SAMPLE: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Verse,
    /// Prose with a paragraph on each line.
    Paragraphs,
    /// Prose that was broken at a margin.
    Wrapped,
}

impl Form {
    pub fn of_page(lines: &[&Line], speakers: &Speakers) -> Form {
        let spoken = lines.iter().map(|line| speakers.spoken(margin(&line.text).1).0);
        let long = spoken.filter(|text| is_long(text)).count();
        let wrapped = is_wrapped(lines);
        if !wrapped && long * 10 <= lines.len() || mostly_scan(lines) {
            Form::Verse
        } else if breaks_words(lines) {
            Form::Wrapped
        } else if is_numbered_by_fives(lines) && !is_mostly_paragraphs(lines) {
            Form::Verse
        } else if wrapped {
            Form::Wrapped
        } else {
            Form::Paragraphs
        }
    }

    /// A book of poems may have a preface in prose, and a book of prose a poem.
    pub fn of_section(self, lines: &[&Line]) -> Form {
        let has_long_line = lines.iter().any(|line| is_long(&line.text));
        match self {
            Form::Verse if is_numbered_by_fives(lines) => Form::Verse,
            Form::Verse if is_mostly_paragraphs(lines) => Form::Paragraphs,
            Form::Verse if is_wide(lines) && is_wrapped(lines) && !mostly_scan(lines) => {
                Form::Wrapped
            }
            Form::Paragraphs | Form::Wrapped if !has_long_line && mostly_scan(lines) => Form::Verse,
            form => form,
        }
    }
}

fn text_width(line: &Line) -> usize {
    width(margin(&line.text).1)
}

pub(super) fn is_paragraph(line: &Line) -> bool {
    text_width(line) > LONGEST_LINE_OF_VERSE
}

fn is_mostly_paragraphs(lines: &[&Line]) -> bool {
    let widths = lines.iter().map(|line| text_width(line));
    let in_paragraphs: usize = widths.clone().filter(|&it| it > LONGEST_LINE_OF_VERSE).sum();
    in_paragraphs * 2 > widths.sum()
}

fn is_wide(lines: &[&Line]) -> bool {
    lines.len() > 2
        && lines.iter().filter(|line| text_width(line) > 64).count() * 3 > lines.len() * 2
}

fn mostly_scan(lines: &[&Line]) -> bool {
    let sample = lines.iter().step_by(lines.len().div_ceil(SAMPLE).max(1));
    let scanning = sample.clone().filter(|line| scans(margin(&line.text).1)).count();
    scanning > 1 && scanning * 2 > sample.count()
}

/// Whether so many wide lines end in a hyphen as only a printer's justified prose has.
fn breaks_words(lines: &[&Line]) -> bool {
    let broken = lines.iter().filter(|line| {
        let before_hyphen = margin(&line.text).1.strip_suffix('-');
        before_hyphen.is_some_and(|text| text.ends_with(char::is_alphabetic) && width(text) > 40)
    });
    let broken = broken.count();
    broken > 1 && broken * 12 > lines.len()
}

/// Whether the margin counts the lines: most of its numbers are five more than the one before.
fn is_numbered_by_fives(lines: &[&Line]) -> bool {
    let marks = lines.iter().filter_map(|line| margin(&line.text).0);
    let values: Vec<u32> = marks.map(|mark| mark.number.value).collect();
    let fives = values.windows(2).filter(|two| two[1] == two[0] + 5).count();
    fives > 0 && fives * 2 >= values.len() && fives * 15 > lines.len()
}

/// Whether the lines are as wide, or as full, as those of prose that was broken at a margin.
fn is_wrapped(lines: &[&Line]) -> bool {
    let Some(widest) = lines.iter().map(|line| text_width(line)).max() else { return false };
    let running: Vec<_> = lines
        .windows(2)
        .filter(|two| !two[0].closes && (two[0].indented || !two[1].indented))
        .collect();
    // A line is full if the next word would not have fitted on it.
    let full = running.iter().filter(|two| {
        let next = two[1].text.split(' ').next().unwrap_or_default();
        text_width(two[0]) + 1 + width(next) > widest
    });
    let wide = running.iter().filter(|two| text_width(two[0]) > 60).count();
    let ends_sentence = running.iter().filter(|two| two[0].text.ends_with(['.', '?', '!'])).count();
    // Hexameters are of much the same length, so narrow lines need more proof than wide ones.
    let filled = running.len() >= 12 && full.count() * 100 >= running.len() * 95;
    (filled || wide * 3 > running.len() * 2 || breaks_words(lines))
        && ends_sentence * 2 < running.len()
}
