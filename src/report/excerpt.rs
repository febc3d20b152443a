//! A passage quoted for the sake of some of its words.

use std::ops::RangeInclusive;

use crate::Index;
use crate::Result;
use crate::latin::tokens;
use crate::search::WordPlace;
use crate::store::PassageId;

/// A longer passage is cut down to the marked words and a few on either side.
const MOST_WORDS: usize = 14;
const MARGIN: usize = 3;

/// Some of a quotation, which is either all marked or all not.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Piece {
    pub text: String,
    pub is_marked: bool,
}

/// The passage, and any line around it that has one of the words.
pub(super) fn lines_of(id: PassageId, marked: &[WordPlace]) -> RangeInclusive<u32> {
    let ids = marked.iter().map(|place| place.passage.0);
    ids.clone().fold(id.0, u32::min)..=ids.fold(id.0, u32::max)
}

fn push(pieces: &mut Vec<Piece>, text: &str, is_marked: bool) {
    // Marked words with only a space between them make one piece.
    if let [.., before, space] = &mut pieces[..]
        && is_marked
        && before.is_marked
        && space.text == " "
    {
        before.text = format!("{} {text}", before.text);
        pieces.pop();
    } else if let Some(last) = pieces.last_mut().filter(|last| last.is_marked == is_marked) {
        last.text += text;
    } else if !text.is_empty() {
        pieces.push(Piece { text: text.to_owned(), is_marked });
    }
}

/// Which of a passage's `len` words to quote. A line that is there only for the end of a phrase
/// is quoted only that far.
fn quoted_words(len: usize, marked: &[usize], line: PassageId, own: PassageId) -> (usize, usize) {
    let first = marked.first().copied().unwrap_or(0);
    let last = marked.last().copied().unwrap_or(MOST_WORDS - MARGIN - 1);
    if line < own {
        (first, len - 1)
    } else if line > own {
        (0, last.min(len - 1))
    } else if len <= MOST_WORDS {
        (0, len - 1)
    } else {
        (first.saturating_sub(MARGIN), (last + MARGIN).min(len - 1))
    }
}

/// From a first word to a last, with a bar at the end of a line.
pub(crate) fn quotation(index: &Index, id: PassageId, marked: &[WordPlace]) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    for line in lines_of(id, marked).map(PassageId) {
        let text = index.store.text(line)?;
        let words = tokens(text);
        let marked = marked.iter().filter(|place| place.passage == line).map(|place| place.word);
        let marked: Vec<usize> = marked.filter(|&word| word < words.len()).collect();
        if words.is_empty() {
            continue;
        }
        if !pieces.is_empty() {
            push(&mut pieces, " | ", false);
        }
        let (first, last) = quoted_words(words.len(), &marked, line, id);
        if line == id && first > 0 {
            push(&mut pieces, "… ", false);
        }
        let mut done = words[first].span.start;
        for (at, word) in words.iter().enumerate().take(last + 1).skip(first) {
            push(&mut pieces, &text[done..word.span.start], false);
            push(&mut pieces, &text[word.span.clone()], marked.contains(&at));
            done = word.span.end;
        }
        if line == id && last + 1 < words.len() {
            push(&mut pieces, " …", false);
        }
    }
    Ok(pieces)
}

/// The words that head a note: those marked, or if there are none the passage's first and last.
pub(crate) fn headwords(index: &Index, id: PassageId, marked: &[WordPlace]) -> Result<String> {
    let last = tokens(index.store.text(id)?).len().saturating_sub(1);
    let mut ends = [0, last].map(|word| WordPlace { passage: id, word }).to_vec();
    ends.dedup();
    let mut text = String::new();
    let mut next = None;
    for place in if marked.is_empty() { &ends } else { marked } {
        let words = tokens(index.store.text(place.passage)?);
        let Some(word) = words.get(place.word) else { continue };
        text += &match next {
            None => String::new(),
            // One word is hardly longer than the sign for leaving it out.
            Some(WordPlace { passage, word })
                if passage == place.passage && word + 1 == place.word =>
            {
                format!("{}{} ", if word == 0 { " | " } else { " " }, words[word].form)
            }
            Some(next) if next != *place => " … ".into(),
            Some(_) if place.word == 0 => " | ".into(),
            Some(_) => " ".into(),
        };
        text += &word.form;
        next = Some(if place.word + 1 < words.len() {
            WordPlace { word: place.word + 1, ..*place }
        } else {
            WordPlace { passage: PassageId(place.passage.0 + 1), word: 0 }
        });
    }
    Ok(text)
}
