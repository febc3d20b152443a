//! The lines of a page, with what their layout shows.

use crate::corpus::clean::{is_invisible, unescaped, without_markup};
use crate::corpus::reading::Warnings;

/// The characters, beside `\n`, with which word processors end a line.
const BREAKS: [char; 4] = ['\u{b}', '\u{c}', '\u{2028}', '\u{2029}'];

/// A line that is not blank.
#[derive(Debug, Clone, Default)]
pub(super) struct Line {
    /// Where it is in the file, from 1.
    pub place: usize,
    /// With single spaces between its words.
    pub text: String,
    /// How many blank lines are above it. The top of the file counts as one.
    pub gap: usize,
    /// Whether a blank line, or the end of the file, is below it.
    pub closes: bool,
    pub indented: bool,
    /// Whether a tab or several spaces set its first or last word off from the rest.
    pub has_wide_margin: bool,
    /// Whether markup calls it a heading.
    pub marked: bool,
    /// Whether a title without a number stood just above it.
    pub follows_title: bool,
}

impl Line {
    pub fn opens(&self) -> bool {
        self.gap > 0
    }

    pub fn is_alone(&self) -> bool {
        self.opens() && self.closes
    }
}

pub(super) fn split(text: &str) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    let mut gap = 1;
    for (place, written) in (1..).zip(text.lines()) {
        for written in without_markup(&unescaped(written)).replace(is_invisible, "").split(BREAKS) {
            if written.trim().is_empty() {
                gap += 1;
                continue;
            }
            if let Some(above) = lines.last_mut() {
                above.closes = gap > 0;
            }
            lines.push(Line {
                place,
                text: with_whole_numbers(written),
                gap: std::mem::take(&mut gap),
                closes: true,
                indented: written.starts_with(char::is_whitespace),
                has_wide_margin: has_wide_margin(written.trim()),
                ..Line::default()
            });
        }
    }
    lines
}

fn has_wide_margin(text: &str) -> bool {
    let after_first = text.trim_start_matches(|c: char| !c.is_whitespace());
    let before_last = text.trim_end_matches(|c: char| !c.is_whitespace());
    let left = &after_first[..after_first.len() - after_first.trim_start().len()];
    let right = &before_last[before_last.trim_end().len()..];
    [left, right].iter().any(|space| space.contains('\t') || space.chars().count() > 1)
}

/// Single spaces, and none inside `[ 1 ]`, `§ 1` or `1 .`, as a link around a number leaves them.
/// `[1]Arma` gets one.
fn with_whole_numbers(written: &str) -> String {
    let mut text = String::with_capacity(written.len());
    let mut before = "";
    for word in written.split_whitespace() {
        let opened = matches!(before, "[" | "(" | "§") && is_numeral(word);
        let closed = matches!(word, "]" | ")" | ".") && is_numeral(before);
        if !(text.is_empty() || opened || closed) {
            text.push(' ');
        }
        match word.split_once(']').filter(|_| word.starts_with('[')) {
            Some((number, rest))
                if number.contains(char::is_numeric) && rest.starts_with(char::is_alphabetic) =>
            {
                text.extend([number, "] ", rest]);
            }
            _ => text.push_str(word),
        }
        before = word;
    }
    text
}

fn is_numeral(word: &str) -> bool {
    let inner = word.trim_matches(['[', ']', '(', ')', '.']);
    inner.starts_with(|c: char| c.is_ascii_digit())
        || !inner.is_empty() && inner.chars().all(|c| "IVXLC".contains(c))
}

/// Takes out the lines that are `unwanted`, with a warning. The blank lines around them stay.
pub(super) fn leave_out(
    lines: &mut Vec<Line>,
    unwanted: &[bool],
    warning: &'static str,
    warnings: &mut Warnings,
) {
    let mut gap = 0;
    for (mut line, &is_unwanted) in std::mem::take(lines).into_iter().zip(unwanted) {
        gap = gap.max(line.gap);
        if is_unwanted {
            warnings.leave_out(warning, line.place, &line.text);
            continue;
        }
        if let Some(above) = lines.last_mut() {
            above.closes = gap > 0;
        }
        line.gap = std::mem::take(&mut gap);
        line.closes = true;
        lines.push(line);
    }
}

/// The runs of letters and digits.
pub(super) fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

pub(super) fn width(text: &str) -> usize {
    text.chars().count()
}

pub(super) fn is_capitals(text: &str) -> bool {
    text.contains(char::is_uppercase) && !text.contains(char::is_lowercase)
}

/// Whether a line has few words, and all but the little ones start with a capital.
pub(super) fn is_title_case(text: &str) -> bool {
    const LITTLE: [&str; 12] =
        ["a", "ad", "and", "by", "de", "et", "ex", "in", "of", "on", "pro", "the"];
    let words = words(text);
    words.len() <= 8
        && words.first().is_some_and(|word| !word.starts_with(char::is_lowercase))
        && words.iter().all(|word| !word.starts_with(char::is_lowercase) || LITTLE.contains(word))
}

pub(super) fn is_unpunctuated(text: &str) -> bool {
    text.ends_with(|c: char| c.is_alphanumeric() || c == ')')
}

/// Whether a sentence runs on from one text into the other.
pub(super) fn runs_on(above: &str, below: &str) -> bool {
    above.ends_with(|c: char| c.is_alphabetic() || matches!(c, ',' | '-'))
        && below.starts_with(char::is_lowercase)
}
