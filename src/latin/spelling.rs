//! One spelling for what editions print in many ways.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Lower-cases a word, writes `u` for `v` and `i` for `j`, opens ligatures and drops accents.
///
/// Indexes store folded words, so what this returns is part of their format.
pub(crate) fn fold(word: &str) -> String {
    let mut folded = String::with_capacity(word.len());
    let mut push = |c| match c {
        'v' => folded.push('u'),
        'j' => folded.push('i'),
        'æ' => folded.push_str("ae"),
        'œ' => folded.push_str("oe"),
        'ς' => folded.push('σ'),
        '’' => folded.push('\''),
        c => folded.push(c),
    };
    if word.is_ascii() {
        word.chars().for_each(|c| push(c.to_ascii_lowercase()));
    } else {
        word.nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase).for_each(push);
    }
    folded
}

#[cfg(test)]
mod tests {
    use super::fold;

    #[test]
    fn editions_fold_alike() {
        for spelling in ["Juvencæ", "IVVENCAE", "iŭvēncae", "iuve\u{304}ncae"] {
            assert_eq!(fold(spelling), "iuuencae");
        }
    }
}
