//! Tells verse from prose row by row, and finds the lines in a row that runs them together.
//!
//! A text is prose if more than a tenth of its rows are too long for verse, or if it is
//! hard-wrapped. Each row is then judged on its own:
//!
//! | row | becomes |
//! |---|---|
//! | a poem whose lines are parted by two spaces or more (Boethius) | its lines, in any metre |
//! | lines run together, as in Petronius | its lines, by the metre, and the sentences around them |
//! | more than 20 words among verses | sentences |
//! | a line that scans with its neighbour, or one of eight short rows that run on | one passage |
//!
//! A single line inside prose stays prose, since chance makes as many. In a text with many poems,
//! line ends are also sought by iambic, trochaic, anapaestic, Sapphic and asclepiad metres. Those
//! are looser, so their line ends are less sure.

use std::ops::Range;

use rayon::prelude::*;

use super::clean::{clean, has_word};
use super::sentences;
use crate::latin::metre::{Genre, Line, Repertoire, Scanner};

/// No line of verse has more characters; comedy's long lines reach 65.
const LONGEST_VERSE: usize = 75;
/// Two hendecasyllables have at least this many bytes.
const SHORTEST_PAIR: usize = 50;
/// A text of which this share is in dactyls or hendecasyllables is searched for other metres too.
const SHARE_OF_POEMS: f64 = 0.03;
/// So many short rows together, or wide gaps in one row, are no accident of prose.
const RUN_OF_ROWS: usize = 8;
const RUN_OF_GAPS: usize = 4;

pub(crate) fn is_long(text: &str) -> bool {
    text.chars().nth(LONGEST_VERSE).is_some()
}

fn ends_sentence(text: &str) -> bool {
    text.trim_end_matches(|c: char| !c.is_alphanumeric() && !".?!".contains(c))
        .ends_with(['.', '?', '!'])
}

/// Whether pieces of text are laid out as verse: they are short, and the sense runs on.
fn is_laid_out_as_verse(pieces: &[&str]) -> bool {
    let long = pieces.iter().filter(|piece| is_long(piece)).count();
    let finished = pieces.iter().filter(|piece| ends_sentence(piece)).count();
    let single = pieces.iter().filter(|piece| !piece.contains(' ')).count();
    long * 10 <= pieces.len() && finished * 3 < pieces.len() * 2 && single * 4 < pieces.len()
}

/// Whether the pieces of one section of prose are the lines of a poem, in whatever metre. Prose is
/// cut only at punctuation, and a poem's lines often end without any.
pub(crate) fn is_poem(pieces: &[&str]) -> bool {
    let unpointed = pieces.iter().filter(|piece| piece.ends_with(char::is_alphabetic)).count();
    pieces.len() >= RUN_OF_GAPS && 4 * unpointed > pieces.len() && is_laid_out_as_verse(pieces)
}

/// The lines of a poem that a row parts by wide gaps, as bytes of its `cleaned` text.
pub(super) fn spaced_lines(raw: &str, cleaned: &str) -> Vec<Range<usize>> {
    if !is_long(cleaned) || raw.matches("  ").nth(RUN_OF_GAPS - 2).is_none() {
        return Vec::new();
    }
    let pieces: Vec<&str> = raw.split("  ").map(str::trim).filter(|it| has_word(it)).collect();
    if pieces.len() < RUN_OF_GAPS || !is_laid_out_as_verse(&pieces) {
        return Vec::new();
    }
    let mut starts = vec![0];
    let mut end = 0;
    for piece in pieces {
        let piece = clean(piece).text;
        // Cleaning a piece may differ from cleaning the whole, where markup spans a gap.
        let Some(offset) = cleaned[end..].find(&piece) else { return Vec::new() };
        if end > 0 {
            starts.push(end + offset);
        }
        end += offset + piece.len();
    }
    starts.push(cleaned.len());
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// Which rows of a text that is mostly prose are each a line of verse.
pub(super) fn lines_among_prose(rows: &[&str]) -> Vec<bool> {
    let lines = Scanner::embedded().fit(rows, Genre::Prose);
    let mut is_line = Vec::from_iter(lines.iter().map(Line::scans));
    // A poem's other lines, and poems in other metres, are known by their layout.
    let mut start = 0;
    for run in rows.chunk_by(|a, b| !is_long(a) && !is_long(b)) {
        let marks = &mut is_line[start..start + run.len()];
        let scanned = marks.iter().filter(|&&scans| scans).count();
        if 2 * scanned >= run.len() || run.len() >= RUN_OF_ROWS && is_laid_out_as_verse(run) {
            marks.fill(true);
        }
        start += run.len();
    }
    is_line
}

/// Whether a third of some passages scan, which no prose comes near.
pub(super) fn are_lines(passages: &[&str]) -> bool {
    let lines = Scanner::embedded().fit(passages, Genre::Prose);
    lines.iter().filter(|line| line.scans()).count() * 3 > passages.len()
}

/// For each row, the bytes of the lines of verse that it runs together.
pub(super) fn lines_within(rows: &[&str]) -> Vec<Vec<Range<usize>>> {
    let scanned = find_in_each(rows, Repertoire::Common);
    let verse: usize = scanned.iter().flatten().map(Range::len).sum();
    let all: usize = rows.iter().map(|row| row.len()).sum();
    if verse == 0 || (verse as f64) < SHARE_OF_POEMS * all as f64 {
        return scanned;
    }
    find_in_each(rows, Repertoire::All)
}

fn find_in_each(rows: &[&str], repertoire: Repertoire) -> Vec<Vec<Range<usize>>> {
    let found = rows.par_iter().with_min_len(8).map(|row| {
        if row.len() < SHORTEST_PAIR {
            return Vec::new();
        }
        Scanner::embedded().find_lines(row, repertoire)
    });
    found.collect()
}

/// The pieces of a row: its `lines`, and the sentences of the prose around them.
pub(super) fn pieces(text: &str, lines: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut pieces: Vec<Range<usize>> = Vec::new();
    let mut end = 0;
    for line in lines.iter().cloned().chain(std::iter::once(text.len()..text.len())) {
        let prose = text[end..line.start].trim_end();
        if has_word(prose) {
            let found = sentences::split(prose).into_iter();
            pieces.extend(found.map(|sentence| end + sentence.start..end + sentence.end));
            end = line.start;
        }
        if !line.is_empty() {
            pieces.push(end..end + text[end..line.end].trim_end().len());
        }
        end = line.end;
    }
    pieces
}

/// The lines of a text that was typed in: those it is broken into, or else those that it holds.
pub(crate) fn typed_lines(typed: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for row in typed.split(['\n', '/']).map(|row| clean(row).text).filter(|row| has_word(row)) {
        let found = Scanner::embedded().find_lines(&row, Repertoire::Common);
        if found.is_empty() {
            lines.push(row);
        } else {
            lines.extend(pieces(&row, &found).into_iter().map(|piece| row[piece].to_owned()));
        }
    }
    lines
}
