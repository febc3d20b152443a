//! The ways to divide a typed reference into a name and a locus, since nothing marks the place.

use super::own_names::is_urn;
use super::standard::StandardName;
use crate::corpus::roman;

/// No name and locus has more words than this.
pub(super) const MAX_WORDS: usize = 12;

const ENCLOSING: [(char, char); 7] =
    [('(', ')'), ('[', ']'), ('<', '>'), ('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

#[derive(Clone, Copy)]
pub(super) struct Split<'a> {
    pub name: &'a str,
    pub locus: &'a str,
}

pub(super) fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// Without the brackets and quotation marks around it, or the punctuation after them.
pub(super) fn unbracketed(mut text: &str) -> &str {
    loop {
        text = text.trim();
        let bare = text.trim_end_matches(['.', ',', ';']);
        let mut pairs = ENCLOSING.iter();
        match pairs.find_map(|&(open, close)| bare.strip_prefix(open)?.strip_suffix(close)) {
            Some(inside) => text = inside,
            None => return text.trim_start_matches('<').trim_end_matches(['>', ',', ';']),
        }
    }
}

/// `Sen. Dial. 10` and `1.1`, where the first number is part of a standard name.
fn after_numbered_title(reference: &str) -> Option<(&str, &str)> {
    let number = reference.find(is_digit)?;
    let end = number + reference[number..].find(|c| !is_digit(c))?;
    let (name, rest) = reference.split_at(end);
    let locus = rest.strip_prefix(['.', ','])?;
    StandardName::read(name).settles_author().then_some((name, locus))
}

/// The likeliest first: at a colon, at each space from the last, and before the first number.
pub(super) fn splits(reference: &str) -> Vec<Split<'_>> {
    let mut all = Vec::new();
    if is_urn(reference) {
        all.extend(reference.rsplit_once([':', ' ']).filter(|(urn, _)| urn.split(':').count() > 3));
    } else {
        all.extend(reference.split_once(':'));
        all.extend(after_numbered_title(reference));
        all.extend(reference.rmatch_indices(' ').map(|(at, _)| reference.split_at(at)));
        let mut digits = reference.match_indices(is_digit).map(|(at, _)| reference.split_at(at));
        all.extend(digits.find(|(name, _)| name.ends_with(|c| !is_digit(c))));
    }
    let mut splits: Vec<Split> = Vec::new();
    for (name, locus) in all {
        let split = Split { name: name.trim(), locus: locus.trim() };
        if !split.locus.is_empty() && splits.iter().all(|known| known.name != split.name) {
            splits.push(split);
        }
    }
    splits
}

/// `IV 628` as `4.628`, and `IV` as `4`. Only I, V and X count, since `C.` and `M.` are titles.
fn with_arabic_book(locus: &str) -> Option<String> {
    let (book, line) = locus.split_once([' ', '.', ',']).unwrap_or((locus, ""));
    let line = line.trim_start();
    if !book.chars().all(|c| "IVXivx".contains(c)) {
        return None;
    }
    let book = roman(&book.to_ascii_uppercase())?;
    if line.is_empty() {
        return Some(book.to_string());
    }
    line.starts_with(is_digit).then(|| format!("{book}.{line}"))
}

/// With single spaces, an Arabic book, and neither brackets nor a closing full stop.
pub(super) fn tidied(reference: &str) -> String {
    let words: Vec<&str> = unbracketed(reference).split_whitespace().take(MAX_WORDS).collect();
    let spaced = words.join(" ");
    let reference = spaced.trim_end_matches('.');
    for (at, _) in reference.match_indices(' ') {
        if let Some(locus) = with_arabic_book(&reference[at + 1..]) {
            return format!("{} {locus}", &reference[..at]);
        }
    }
    reference.to_owned()
}
