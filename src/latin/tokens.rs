//! Text to words as written.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

/// One word of a text. An enclitic stays on its host.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Token<'a> {
    /// The word without the editorial brackets inside it.
    pub form: Cow<'a, str>,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

fn in_word(c: char) -> bool {
    c.is_alphanumeric() || !c.is_ascii() && is_combining_mark(c)
}

/// Marks that an editor or a typesetter puts inside a word.
fn is_editorial(c: char) -> bool {
    matches!(c, '<' | '>' | '[' | ']' | '{' | '}' | '(' | ')' | '⟨' | '⟩' | '〈' | '〉' | '\u{ad}')
}

/// The words of a text: runs of letters and digits, with any brackets or apostrophe inside them.
pub(crate) fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut words = Vec::new();
    let mut from = 0;
    while let Some(offset) = text[from..].find(char::is_alphanumeric) {
        let start = from + offset;
        let mut end = start;
        for (at, c) in text[start..].char_indices() {
            if in_word(c) {
                end = start + at + c.len_utf8();
            } else if !(is_editorial(c) || matches!(c, '\'' | '’') && start + at == end) {
                break;
            }
        }
        let written = &text[start..end];
        let form = match written.contains(is_editorial) {
            true => Cow::Owned(written.replace(is_editorial, "")),
            false => Cow::Borrowed(written),
        };
        words.push(Token { form, span: start..end });
        from = end;
    }
    words
}

#[cfg(test)]
mod tests {
    use super::tokens;

    #[test]
    fn brackets_leave_a_word_and_enclitics_stay() {
        let words = tokens("'susciper<e> (namque) [a]rma—can't, 12.");
        let forms: Vec<_> = words.iter().map(|word| &*word.form).collect();
        assert_eq!(forms, ["suscipere", "namque", "arma", "can't", "12"]);
    }
}
