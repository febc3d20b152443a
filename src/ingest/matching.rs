//! Which of the lines that a work holds each row of another listing stands for.
//!
//! The listing is an export, or an earlier state of a file. A row stands for the line with its
//! locus and words. Failing that, it stands for a line with its text elsewhere, since lines get
//! renumbered; but poets also repeat verses, so that is believed only where most of the row's book
//! is found too. Failing that, a line at its locus with half its words is the same line emended.
//! A row that is still unmatched is a new line, unless its neighbours show that it was deleted.

use rustc_hash::{FxHashMap, FxHashSet};

use super::stamp::digest;
use super::work::{LineId, OpenWork};
use crate::latin::wording;
use crate::store::StoredPassage;

/// At the start or end of a book, no more unmatched rows than this are taken for a deletion.
const MAX_DELETED_AT_EDGE: usize = 3;

pub(super) struct ListedLine<'a> {
    pub locus: &'a str,
    pub text: &'a str,
    /// The digest of the text before a person edited it, if the row tells.
    pub exported_text: Option<u32>,
    /// Whether it was copied from an index. If not, it is matched by its locus alone.
    pub is_copy: bool,
}

impl<'a> ListedLine<'a> {
    pub fn of(stored: &'a StoredPassage) -> ListedLine<'a> {
        let passage = &stored.uncorrected;
        ListedLine {
            locus: &passage.locus,
            text: &passage.text,
            exported_text: None,
            is_copy: true,
        }
    }

    fn book(&self) -> &str {
        self.locus.rsplit_once('.').map_or("", |(book, _)| book)
    }

    fn has_text_of(&self, stored: &StoredPassage) -> bool {
        let mut layers = [&stored.uncorrected, stored.shown()].into_iter();
        layers.any(|it| it.has_words_of(self.text) || self.exported_text == Some(digest(&it.text)))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Match {
    Same(LineId),
    /// The line at its locus, whose text is not quite the row's.
    Similar(LineId),
    Deleted,
    New,
}

impl Match {
    pub fn line(self) -> Option<LineId> {
        match self {
            Match::Same(line) | Match::Similar(line) => Some(line),
            Match::Deleted | Match::New => None,
        }
    }
}

pub(super) fn folded_words(text: &str) -> Vec<String> {
    let mut words = wording(text);
    words.sort_unstable();
    words
}

fn shares_half_its_words(a: &str, b: &str) -> bool {
    let a = folded_words(a);
    let b = folded_words(b);
    let shared = b.iter().filter(|word| a.binary_search(word).is_ok()).count();
    shared * 2 >= a.len().max(b.len())
}

struct Matcher<'a> {
    work: &'a OpenWork,
    by_locus: FxHashMap<&'a str, LineId>,
    by_text: FxHashMap<Vec<String>, Vec<LineId>>,
    /// The lines that a row already stands for.
    taken: FxHashSet<LineId>,
}

/// A match for each row among `lines`.
pub(super) fn match_lines(rows: &[ListedLine], work: &OpenWork, lines: &[LineId]) -> Vec<Match> {
    let mut matcher = Matcher::new(work, lines);
    let mut matches: Vec<Match> = rows.iter().map(|row| matcher.in_its_place(row)).collect();
    let mut start = 0;
    for book in rows.chunk_by(|a, b| a.book() == b.book()) {
        let matches = &mut matches[start..start + book.len()];
        matcher.match_the_rest(book, matches);
        start += book.len();
    }
    matches
}

impl<'a> Matcher<'a> {
    fn new(work: &'a OpenWork, lines: &[LineId]) -> Matcher<'a> {
        let mut by_locus = FxHashMap::default();
        let mut by_text: FxHashMap<_, Vec<LineId>> = FxHashMap::default();
        for &line in lines {
            let stored = &work[line];
            by_locus.insert(&*stored.uncorrected.locus, line);
            by_text.entry(wording(&stored.uncorrected.text)).or_default().push(line);
            if stored.shown().text != stored.uncorrected.text {
                by_text.entry(wording(&stored.shown().text)).or_default().push(line);
            }
        }
        Matcher { work, by_locus, by_text, taken: FxHashSet::default() }
    }

    fn in_its_place(&mut self, row: &ListedLine) -> Match {
        match self.by_locus.get(row.locus) {
            Some(&line) if row.has_text_of(&self.work[line]) => {
                self.taken.insert(line);
                Match::Same(line)
            }
            _ => Match::New,
        }
    }

    fn copies_of(&self, row: &ListedLine) -> &[LineId] {
        self.by_text.get(&wording(row.text)).filter(|_| row.is_copy).map_or(&[], Vec::as_slice)
    }

    fn elsewhere(&mut self, row: &ListedLine) -> Option<LineId> {
        let copies = self.copies_of(row);
        let line = *copies.iter().find(|line| !self.taken.contains(line)).or(copies.first())?;
        self.taken.insert(line);
        Some(line)
    }

    fn emended(&self, row: &ListedLine) -> Option<LineId> {
        let line = *self.by_locus.get(row.locus)?;
        shares_half_its_words(row.text, &self.work[line].shown().text).then_some(line)
    }

    /// Matches the rows of one book that are not in their places.
    fn match_the_rest(&mut self, rows: &[ListedLine], matches: &mut [Match]) {
        let found = rows.iter().zip(&*matches).filter(|&(row, &matched)| {
            matched != Match::New || !self.copies_of(row).is_empty() || self.emended(row).is_some()
        });
        let is_same_book = found.count() * 2 >= rows.len();
        for (row, matched) in rows.iter().zip(&mut *matches) {
            if *matched != Match::New {
                continue;
            }
            if is_same_book && let Some(line) = self.elsewhere(row) {
                *matched = Match::Same(line);
            } else if let Some(line) = self.emended(row) {
                *matched = Match::Similar(line);
            }
        }
        if is_same_book || rows.len() <= MAX_DELETED_AT_EDGE {
            self.mark_deleted(rows, matches);
        }
    }

    fn mark_deleted(&self, rows: &[ListedLine], matches: &mut [Match]) {
        let mut start = 0;
        while start < rows.len() {
            let len = matches[start..].iter().take_while(|&&it| it == Match::New).count();
            let before = start.checked_sub(1).and_then(|at| matches[at].line());
            let after = matches.get(start + len).and_then(|matched| matched.line());
            let is_gap = match (before, after) {
                (Some(_), Some(_)) => true,
                // Another export may simply have stopped there.
                (Some(line), None) | (None, Some(line)) => {
                    len <= MAX_DELETED_AT_EDGE
                        && !self.work.parts[line.part].part.additions.from_labelled_file
                }
                (None, None) => false,
            };
            for at in start..start + len {
                if rows[at].is_copy && (is_gap || self.by_locus.contains_key(rows[at].locus)) {
                    matches[at] = Match::Deleted;
                }
            }
            start += len + 1;
        }
    }
}
