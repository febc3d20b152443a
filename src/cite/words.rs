//! Names as lists of folded words.

use crate::latin::fold;

pub(super) type Words = Vec<String>;

/// `Verg. Aen.` and `verg_aen` both give `uerg`, `aen`.
pub(super) fn words_of(name: &str) -> Words {
    name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(fold).collect()
}

/// As [`words_of`], with the Roman numerals of titles as digits: `II Sam.` is `2 Sam.`
pub(super) fn title_words(name: &str) -> Words {
    let mut words = words_of(name);
    for word in &mut words {
        let digit = match word.as_str() {
            "i" => "1",
            "ii" => "2",
            "iii" => "3",
            "iu" => "4",
            "ui" => "6",
            _ => continue,
        };
        *word = digit.to_owned();
    }
    words
}

/// As [`title_words`], for a file's name, which may run words together: `VergilAeneid1`.
pub(super) fn file_words(name: &str) -> Words {
    let mut spaced = String::new();
    let mut before = ' ';
    for next in name.chars() {
        if before.is_numeric() != next.is_numeric()
            || (before.is_lowercase() && next.is_uppercase())
        {
            spaced.push(' ');
        }
        spaced.push(next);
        before = next;
    }
    title_words(&spaced)
}

pub(super) fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn letters_in(words: &[String]) -> usize {
    words.iter().filter(|word| !is_number(word)).map(String::len).sum()
}

/// Whether each of `typed` is one of `known`, in order.
pub(super) fn are_among(typed: &[String], known: &[String]) -> bool {
    let mut known = known.iter();
    typed.iter().all(|typed| known.any(|known| known == typed))
}

/// Whether each of `typed` begins one of `known`, in order. A number abbreviates no other.
pub(super) fn abbreviate(typed: &[String], known: &[String]) -> bool {
    let mut known = known.iter();
    typed.iter().all(|typed| {
        known.any(|known| known == typed || (known.starts_with(typed) && !is_number(typed)))
    })
}
