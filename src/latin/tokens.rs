//! Text to words as written.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use super::spelling::fold;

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
        let end = start + word_length(&text[start..]);
        let written = &text[start..end];
        let form = if written.contains(is_editorial) {
            Cow::Owned(written.replace(is_editorial, ""))
        } else {
            Cow::Borrowed(written)
        };
        words.push(Token { form, span: start..end });
        from = end;
    }
    words
}

/// The bytes of the word that begins `text`, up to its last letter or digit.
fn word_length(text: &str) -> usize {
    let mut length = 0;
    for (at, c) in text.char_indices() {
        if in_word(c) {
            length = at + c.len_utf8();
            continue;
        }
        let is_apostrophe_after_letter = matches!(c, '\'' | '’') && at == length;
        if !is_editorial(c) && !is_apostrophe_after_letter {
            break;
        }
    }
    length
}

/// A text's folded words, which stay the same when it is pointed or capitalised anew.
pub(crate) fn wording(text: &str) -> Vec<String> {
    tokens(text).iter().map(|token| fold(&token.form)).collect()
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
