//! The signs with which editors print inscriptions.

use super::line::Line;
use super::markup::replace_spans;
use super::warning;
use crate::corpus::reading::Warnings;

/// Whether a good part of the words are expanded, corrected or broken as on a stone.
pub(super) fn is_inscription(lines: &[Line]) -> bool {
    let words = lines.iter().flat_map(|line| line.text.split(' '));
    words.clone().filter(|word| has_sign(word)).count() * 8 > words.count()
}

fn has_sign(word: &str) -> bool {
    let mut signs = word.match_indices(['(', '{', '/', '=', '·']);
    signs.any(|(at, sign)| {
        word[..at].ends_with(char::is_alphabetic)
            && word[at + sign.len()..].starts_with(char::is_alphabetic)
    })
}

/// Makes words whole: `Corne/lio`, `co<n=M>iux` and `an{n}n(orum)` give the words that were meant.
pub(super) fn resolve_signs(lines: &mut [Line], warnings: &mut Warnings) {
    for line in lines {
        let text = replace_spans(&line.text, ["{", "}"], |_| Some(String::new()));
        if text != line.text {
            warnings.add(warning::SURPLUS_LETTERS, line.place);
        }
        let words: Vec<String> = text.split(' ').map(resolved).collect();
        line.text = words.join(" ");
    }
}

fn resolved(word: &str) -> String {
    let word = replace_spans(word, ["=", ">"], |_| Some(">".to_owned()));
    if word.contains(char::is_alphabetic) { word.replace('/', "") } else { word }
}
