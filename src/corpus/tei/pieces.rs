//! The verses and stretches of prose that a walk has gathered, made into rows.

use super::broken_words::{join_across, join_within};
use crate::corpus::clean::has_word;
use crate::corpus::names::joined;
use crate::corpus::numbering::counted;
use crate::corpus::reading::{RawPassage, RawText, Warnings};

/// A verse, or the prose under one locus.
#[derive(Default)]
pub(super) struct Piece {
    pub line: usize,
    /// The locus of the divisions around it.
    pub place: String,
    pub is_verse: bool,
    /// A verse's number, where the edition gives one.
    pub number: String,
    pub text: String,
}

/// Unless the edition is cited by lines, verse that a section's prose quotes becomes part of it.
pub(super) fn into_rows(
    mut pieces: Vec<Piece>,
    has_scheme: bool,
    cites_lines: bool,
    mut warnings: Warnings,
) -> RawText {
    // An empty verse stands for a lost one, and counts.
    pieces.retain(|piece| piece.is_verse || has_word(&piece.text));
    for piece in &mut pieces {
        piece.text = join_within(&piece.text, piece.line, &mut warnings);
    }
    let is_prose = is_mostly_prose(&pieces);
    let mut rows = Vec::new();
    for run in pieces.chunk_by_mut(|a, b| a.place == b.place) {
        let is_in_prose = is_prose && run.iter().any(|piece| !piece.is_verse);
        let is_unnumbered = run.iter().all(|piece| piece.number.is_empty());
        if !cites_lines && (has_scheme && is_in_prose || is_unnumbered && is_framed_by_prose(run)) {
            let texts: Vec<&str> = run.iter().map(|piece| piece.text.as_str()).collect();
            rows.push(row(&run[0], prose_locus(&run[0]), &texts.join(" "), true));
            continue;
        }
        if is_prose_in_lines(run) {
            for at in 1..run.len() {
                let (above, below) = run.split_at_mut(at);
                join_across(&mut above[at - 1].text, &mut below[0].text);
            }
        }
        add_numbered(run, &mut rows);
    }
    for at in 1..rows.len() {
        let (above, below) = rows.split_at_mut(at);
        if above[at - 1].prose == Some(true) && below[0].prose == Some(true) {
            join_across(&mut above[at - 1].passage.text, &mut below[0].passage.text);
        }
    }
    RawText { rows, prose: Some(is_prose), warnings, ..RawText::default() }
}

fn is_mostly_prose(pieces: &[Piece]) -> bool {
    let prose: usize = pieces.iter().filter(|it| !it.is_verse).map(|it| it.text.len()).sum();
    prose * 2 > pieces.iter().map(|piece| piece.text.len()).sum()
}

/// Whether prose leads to verses and goes on after them, and is more than their headings.
fn is_framed_by_prose(run: &[Piece]) -> bool {
    let length = |is_verse| {
        run.iter().filter(|it| it.is_verse == is_verse).map(|it| it.text.len()).sum::<usize>()
    };
    matches!(run, [first, _, .., last] if !first.is_verse && !last.is_verse)
        && length(false) * 2 >= length(true)
}

fn row(piece: &Piece, locus: String, text: &str, is_prose: bool) -> RawPassage {
    RawPassage { prose: Some(is_prose), ..RawPassage::new(piece.line, locus, text) }
}

fn prose_locus(piece: &Piece) -> String {
    if piece.place.is_empty() { "pr".to_owned() } else { piece.place.clone() }
}

/// Whether the lines are a printer's, as in Martial's prefaces. A poet too may run a word over the
/// end of a verse, but seldom, and his verses stay as he made them.
fn is_prose_in_lines(run: &[Piece]) -> bool {
    let hyphenated = run.iter().filter(|piece| piece.text.trim_end().ends_with('-')).count();
    hyphenated > 1 && hyphenated * 10 > run.len()
}

/// Adds a row for each of the pieces under one place.
fn add_numbered(run: &[Piece], rows: &mut Vec<RawPassage>) {
    let verses = run.iter().filter(|piece| piece.is_verse);
    let given: Vec<Option<u32>> = verses.map(|verse| line_value(&verse.number)).collect();
    let mut numbers = counted(&given);
    for piece in run {
        let count = if piece.is_verse { numbers.next() } else { None };
        let locus = match count {
            None => prose_locus(piece),
            Some(count) if piece.number.is_empty() => joined(&piece.place, count),
            Some(_) if piece.number.starts_with(&joined(&piece.place, "")) => piece.number.clone(),
            Some(_) => joined(&piece.place, &piece.number),
        };
        rows.push(row(piece, locus, &piece.text, !piece.is_verse));
    }
}

/// The line that a number such as `565a` or `1.5` counts as.
fn line_value(number: &str) -> Option<u32> {
    number.rsplit('.').next()?.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
