//! Two stretches in two columns, with the lines that answer each other level.

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use crate::Result;
use crate::cli::output::{Output, printable};
use crate::label::Passage;

/// A hexameter seldom has more letters. Longer passages are wrapped.
const TEXT_WIDTH: usize = 56;

/// A line of each stretch, by position, and the mark that stands between them.
pub(super) struct MarkedPair {
    pub left: usize,
    pub right: usize,
    pub mark: String,
}

/// The rows that a passage takes, each of one width, with its locus before the first.
fn cells(passage: Option<&Passage>, locus_width: usize) -> Vec<String> {
    let mut rows = vec![String::new()];
    for word in printable(passage.map_or("", |it| &it.text)).split_whitespace() {
        match rows.last_mut() {
            Some(row) if row.is_empty() => row.push_str(word),
            Some(row) if row.width() + word.width() < TEXT_WIDTH => *row += &format!(" {word}"),
            _ => rows.push(word.to_owned()),
        }
    }
    let mut locus = printable(passage.map_or("", |it| &it.locus)).into_owned();
    for row in &mut rows {
        let gap = " ".repeat(TEXT_WIDTH.saturating_sub(row.width()));
        *row = format!("{:>locus_width$} {row}{gap}", std::mem::take(&mut locus));
    }
    rows
}

fn locus_width(passages: &[Passage]) -> usize {
    passages.iter().map(|passage| passage.locus.chars().count()).max().unwrap_or(0)
}

/// `links` are in order on both sides. One whose line is already taken is not drawn.
pub(super) fn print(
    out: &mut Output,
    [left, right]: [&[Passage]; 2],
    links: &[MarkedPair],
) -> Result<()> {
    let widths = [locus_width(left), locus_width(right)];
    let end = MarkedPair { left: left.len(), right: right.len(), mark: String::new() };
    let mut next = [0, 0];
    for link in links.iter().chain([&end]) {
        if link.left < next[0] || link.right < next[1] {
            continue;
        }
        let between = [&left[next[0]..link.left], &right[next[1]..link.right]];
        for at in 0..between[0].len().max(between[1].len()) {
            print_pair(out, between.map(|side| side.get(at)), widths, "")?;
        }
        if link.left < left.len() {
            print_pair(out, [left.get(link.left), right.get(link.right)], widths, &link.mark)?;
        }
        next = [left.len().min(link.left + 1), right.len().min(link.right + 1)];
    }
    Ok(())
}

fn print_pair(
    out: &mut Output,
    pair: [Option<&Passage>; 2],
    widths: [usize; 2],
    mark: &str,
) -> Result<()> {
    let left = cells(pair[0], widths[0]);
    let right = cells(pair[1], widths[1]);
    let blank = &cells(None, widths[0])[0];
    let style = if mark.is_empty() { Style::new() } else { Style::new().bold() };
    for at in 0..left.len().max(right.len()) {
        let mark = if at == 0 { mark } else { "" };
        let right = right.get(at).map_or("", |cell| cell);
        let row = format!("    {} {mark:^4} {right}", left.get(at).unwrap_or(blank));
        out.line(out.paint(style, row.trim_end()))?;
    }
    Ok(())
}
