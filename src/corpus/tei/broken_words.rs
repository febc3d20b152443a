//! Words that the printed book broke at the end of a line or a page, or around a note.
//!
//! A hyphen before white space may also be a dash, and a break often has no hyphen at all. So the
//! lexicon decides: see [`is_one_word`].

use crate::corpus::reading::Warnings;
use crate::latin::Models;

/// Stands in a text where a page ended or a note stood. It is invisible, so cleaning takes it out.
pub(super) const INTERRUPTION: &str = "\u{2063}";
const HYPHENS: [char; 4] = ['-', '\u{ad}', '\u{2010}', '¬'];
/// No word has more letters, and the bound keeps a run of broken words from being read again.
const LONGEST_WORD: usize = 40;

fn is_gap(c: char) -> bool {
    c.is_whitespace() || INTERRUPTION.contains(c)
}

fn last_word(text: &str) -> &str {
    let letters = text.char_indices().rev().take_while(|(_, c)| c.is_alphabetic());
    letters.take(LONGEST_WORD).last().map_or("", |(start, _)| &text[start..])
}

fn first_word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default()
}

/// Whether the letters that end `before` and those that begin `after` are one word. Without a
/// hyphen, they must make a known word, and not be two. With one, either is enough.
fn is_one_word(before: &str, after: &str, has_hyphen: bool) -> bool {
    let start = last_word(before);
    let end = first_word(after);
    if start.is_empty() || end.is_empty() {
        return false;
    }
    let models = Models::embedded();
    let is_known = models.knows(&format!("{start}{end}"));
    let are_two_words = models.knows(start) && models.knows(end);
    let opens_word = end.starts_with(char::is_uppercase) && start.ends_with(char::is_lowercase);
    if has_hyphen {
        is_known || !are_two_words && !opens_word
    } else {
        is_known && !are_two_words && !opens_word
    }
}

/// The text with its broken words whole, and with single spaces.
pub(super) fn join_within(text: &str, line: usize, warnings: &mut Warnings) -> String {
    let mut joined = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(gap_start) = rest.find(is_gap) {
        joined.push_str(&rest[..gap_start]);
        let after = rest[gap_start..].trim_start_matches(is_gap);
        let gap = &rest[gap_start..rest.len() - after.len()];
        rest = after;
        let has_space = gap.contains(char::is_whitespace);
        if let Some(before) = joined.strip_suffix(HYPHENS).filter(|it| is_one_word(it, after, true))
        {
            joined.truncate(before.len());
        } else if has_space && gap.contains(INTERRUPTION) && is_one_word(&joined, after, false) {
            warnings.add("the halves of a word broken at a page or a note were joined", line);
        } else if has_space {
            joined.push(' ');
        }
    }
    joined + rest
}

/// Moves the end of a hyphenated word from the start of one row to the row above.
pub(super) fn join_across(above: &mut String, below: &mut String) {
    let Some(before) = above.trim_end().strip_suffix(HYPHENS) else { return };
    let after = below.trim_start();
    if is_one_word(before, after, true) {
        let (end_of_word, rest) = after.split_once(' ').unwrap_or((after, ""));
        *above = format!("{before}{end_of_word}");
        *below = rest.to_owned();
    }
}
