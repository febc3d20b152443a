//! A passage quoted for the sake of some of its words.

use std::ops::{Range, RangeInclusive};

use crate::Index;
use crate::Result;
use crate::latin::tokens;
use crate::rank::echo::WordPlace;
use crate::store::PassageId;

/// A longer passage is cut down to the marked words and a few on either side.
const MOST_WORDS: usize = 14;
const MARGIN: usize = 3;
/// Words between two that are quoted are left out only if they are so many.
const LONGEST_GAP: usize = 10;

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

/// Which of some words to quote, given the places of those that are marked and of a passage's `own`.
/// That passage is quoted whole if it is short, and any other only as far as the marks reach.
fn quoted_words(len: usize, marked: &[usize], own: Range<usize>) -> Vec<bool> {
    let mut quoted = vec![false; len];
    if own.len() <= MOST_WORDS || marked.is_empty() {
        quoted[own.start..own.end.min(own.start + MOST_WORDS)].fill(true);
    } else {
        for &word in marked {
            quoted[word.saturating_sub(MARGIN)..len.min(word + MARGIN + 1)].fill(true);
        }
    }
    marked.iter().for_each(|&word| quoted[word] = true);
    let kept = Vec::from_iter((0..len).filter(|&word| quoted[word]));
    for gap in kept.windows(2).filter(|gap| gap[1] - gap[0] <= LONGEST_GAP) {
        quoted[gap[0]..gap[1]].fill(true);
    }
    quoted
}

/// A passage and the marked words around it, with a bar at the end of a verse.
pub(crate) fn quotation(index: &Index, id: PassageId, marked: &[WordPlace]) -> Result<Vec<Piece>> {
    // Each word with its place, and what stands between it and the one before.
    let mut words: Vec<(WordPlace, [&str; 3], &str)> = Vec::with_capacity(32);
    let mut last_stop = "";
    let line_end = if index.store.work_of(id)?.prose { " " } else { " | " };
    for passage in lines_of(id, marked).map(PassageId) {
        let text = index.store.text(passage)?;
        let mut done = 0;
        for (word, token) in tokens(text).into_iter().enumerate() {
            let before = &text[done..token.span.start];
            let before = if word == 0 { [last_stop, line_end, before] } else { ["", "", before] };
            done = token.span.end;
            words.push((WordPlace { passage, word }, before, &text[token.span]));
        }
        last_stop = text[done..].trim_end();
    }
    let is_marked = |at: usize| marked.contains(&words[at].0);
    let own = words.partition_point(|it| it.0.passage < id)
        ..words.partition_point(|it| it.0.passage <= id);
    let is_long = own.len() > MOST_WORDS;
    let quoted = quoted_words(
        words.len(),
        &Vec::from_iter((0..words.len()).filter(|&at| is_marked(at))),
        own,
    );
    let mut pieces = Vec::new();
    for (at, (_, before, word)) in words.iter().enumerate().filter(|&(at, _)| quoted[at]) {
        let lead = match at.checked_sub(1).map(|before| quoted[before]) {
            Some(true) => *before,
            Some(false) if !pieces.is_empty() => ["", "", " … "],
            Some(false) if is_long => ["", "", "… "],
            _ => [""; 3],
        };
        lead.into_iter().filter(|it| !it.is_empty()).for_each(|it| push(&mut pieces, it, false));
        push(&mut pieces, word, is_marked(at));
    }
    if is_long && quoted.last() == Some(&false) {
        push(&mut pieces, " …", false);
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
