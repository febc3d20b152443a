//! What a format's reader hands on: rows, warnings, or a fault.

use std::path::Path;

use super::document::{Unlabelled, WorkNames};
use super::levels::Levels;
use crate::Error;

/// Why a text cannot be read, before it is known which file it came from.
#[derive(Debug)]
pub(super) struct Fault {
    line: Option<usize>,
    cause: String,
}

pub(super) type Parsed<T> = Result<T, Fault>;

impl Fault {
    pub fn on(line: usize, cause: impl ToString) -> Fault {
        Fault { line: Some(line), cause: cause.to_string() }
    }

    pub fn at(self, path: &Path) -> Error {
        Error::input(path, self.line, self.cause)
    }
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Fault {
        Fault { line: None, cause: cause.to_owned() }
    }
}

/// A line, section or labelled passage as its file gives it.
#[derive(Debug, Default)]
pub(super) struct RawPassage {
    /// Where it starts in the file, from 1.
    pub line: usize,
    /// Set when the file names the row's work.
    pub work: Option<String>,
    /// Set when a file holds both verse and prose, and tells them apart.
    pub prose: Option<bool>,
    /// The bytes of the lines of verse that its text runs together, once they are found.
    pub verses: Vec<std::ops::Range<usize>>,
    pub passage: Unlabelled,
}

impl RawPassage {
    pub fn new(line: usize, locus: impl Into<String>, text: impl Into<String>) -> RawPassage {
        let passage = Unlabelled { locus: locus.into(), text: text.into(), ..Default::default() };
        RawPassage { line, passage, ..RawPassage::default() }
    }
}

#[derive(Debug, Default)]
pub(super) struct RawText {
    pub rows: Vec<RawPassage>,
    pub citation: String,
    pub names: WorkNames,
    /// Set when the format tells verse from prose; otherwise the length of the rows does.
    pub prose: Option<bool>,
    /// Set when the reader knows what the divisions of the loci are.
    pub levels: Option<Levels>,
    pub warnings: Warnings,
}

/// Counts what was changed or passed over: each kind, how often, and its first line.
#[derive(Debug, Default)]
pub(super) struct Warnings {
    kinds: Vec<(&'static str, usize, usize)>,
    /// The words that are accounted for, though they are in no row.
    #[cfg(test)]
    pub left_out: String,
}

impl Warnings {
    pub fn add(&mut self, kind: &'static str, line: usize) {
        match self.kinds.iter_mut().find(|(known, ..)| *known == kind) {
            Some((_, count, first)) => (*count, *first) = (*count + 1, line.min(*first)),
            None => self.kinds.push((kind, 1, line)),
        }
    }

    /// Every reader says through this which words of a file it puts in no row, and a test holds it to that.
    pub fn leave_out(&mut self, kind: &'static str, line: usize, words: &str) {
        self.add(kind, line);
        self.account_for(words);
    }

    /// For words that are no loss, such as those of a heading that became a locus.
    pub fn account_for(&mut self, _words: &str) {
        #[cfg(test)]
        self.left_out.extend([_words, "\n"]);
    }

    pub fn renumber(&mut self, new_line: impl Fn(usize) -> usize) {
        for (_, _, line) in &mut self.kinds {
            *line = new_line(*line);
        }
    }

    pub fn summed(&self) -> Vec<String> {
        let sums = self.kinds.iter().map(|(kind, count, line)| match count {
            1 => format!("{kind} (line {line})"),
            _ => format!("{kind} ({count} times, first on line {line})"),
        });
        sums.collect()
    }
}

/// Parts a warning into its kind and the count and line that [`Warnings::summed`] put after it.
pub(crate) fn kind_of_warning(warning: &str) -> (&str, &str) {
    let details = warning.rfind(" (").filter(|&at| warning[at..].contains("line "));
    warning.split_at(details.unwrap_or(warning.len()))
}

/// The lines that are not blank, trimmed, with their numbers.
pub(super) fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
}

/// Whether a line is a comment, or a fence that a chat program put around its answer.
pub(super) fn is_remark(line: &str) -> bool {
    ["#", "//", ";", "```"].iter().any(|start| line.starts_with(start))
}

/// Turns byte offsets into line numbers; quick as long as the offsets rise.
pub(super) struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl LineCounter<'_> {
    pub fn new(text: &[u8]) -> LineCounter<'_> {
        LineCounter { text, offset: 0, line: 1 }
    }

    pub fn line_at(&mut self, offset: usize) -> usize {
        let offset = offset.min(self.text.len());
        if offset < self.offset {
            *self = LineCounter::new(self.text);
        }
        self.line += self.text[self.offset..offset].iter().filter(|&&byte| byte == b'\n').count();
        self.offset = offset;
        self.line
    }
}
