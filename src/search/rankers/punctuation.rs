//! What a passage's punctuation says of its sentences and clauses.

/// Where sentences end in a passage. In verse they often end part-way through a line.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct SentenceEnds {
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

fn ends_sentence(byte: u8) -> bool {
    matches!(byte, b'.' | b'?' | b'!' | b';' | b':')
}

/// Whether the text holds a mark that ends a clause.
pub(super) fn has_clause_end(text: &str) -> bool {
    text.bytes().any(|byte| byte == b',' || ends_sentence(byte))
}
