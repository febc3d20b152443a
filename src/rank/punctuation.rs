//! What a passage's punctuation says of its sentences and clauses.

use crate::latin::tokens;

/// Where sentences end in a passage. In verse they often end part-way through a line.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct SentenceEnds {
    /// Between two of its words.
    pub inside: bool,
    /// After its last word.
    pub at_end: bool,
}

impl SentenceEnds {
    pub fn of(text: &str) -> SentenceEnds {
        let words = text.trim_end_matches(|c: char| !c.is_alphanumeric());
        SentenceEnds {
            inside: words.bytes().any(ends_sentence),
            at_end: text[words.len()..].bytes().any(ends_sentence),
        }
    }
}

/// How far the sense pauses after a word.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Pause {
    #[default]
    None,
    Comma,
    Stop,
}

impl Pause {
    #[inline]
    fn of(byte: u8) -> Pause {
        match byte {
            b',' => Pause::Comma,
            _ if ends_sentence(byte) => Pause::Stop,
            _ => Pause::None,
        }
    }

    #[inline]
    pub(super) fn strongest_in(bytes: &[u8]) -> Pause {
        bytes.iter().map(|&byte| Pause::of(byte)).max().unwrap_or_default()
    }
}

/// A line's first pause with the number of words before it, if those are no more than `most`.
pub(super) fn first_pause(text: &str, most: usize) -> Option<(usize, Pause)> {
    let pauses = text.split_whitespace().map(|word| Pause::strongest_in(word.as_bytes()));
    (1..=most).zip(pauses).find(|&(_, pause)| pause != Pause::None)
}

fn ends_sentence(byte: u8) -> bool {
    matches!(byte, b'.' | b'?' | b'!' | b';' | b':')
}

/// Whether the text holds a mark that ends a clause.
fn has_clause_end(text: &str) -> bool {
    text.bytes().any(|byte| byte == b',' || ends_sentence(byte))
}

/// Whether a clause ends before each of a passage's `len` words, and whether one ends after the last.
pub(super) fn clause_ends(text: &str, len: usize) -> (Vec<bool>, bool) {
    let (inside, after) =
        text.split_at(text.trim_end_matches(|c: char| !c.is_alphanumeric()).len());
    // Without punctuation there is no need to find the words in the text.
    let written_words = if has_clause_end(inside) { tokens(inside) } else { Vec::new() };
    let mut before = vec![false; len];
    let mut read_to = 0;
    for (ends, written) in before.iter_mut().zip(&written_words) {
        *ends = has_clause_end(&inside[read_to..written.span.start]);
        read_to = written.span.end;
    }
    (before, has_clause_end(&inside[read_to..]) || has_clause_end(after))
}
