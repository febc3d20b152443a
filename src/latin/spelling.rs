//! One spelling for what editions print in many ways.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Lower-cases a word, writes `u` for `v` and `i` for `j`, opens ligatures and drops accents.
///
/// Indexes store folded words, so what this returns is part of their format.
pub(crate) fn fold(word: &str) -> String {
    let mut folded = String::with_capacity(word.len());
    if word.is_ascii() {
        for letter in word.chars() {
            push_folded(&mut folded, letter.to_ascii_lowercase());
        }
    } else {
        let unaccented = word.nfkd().filter(|&letter| !is_combining_mark(letter));
        for letter in unaccented.flat_map(char::to_lowercase) {
            push_folded(&mut folded, letter);
        }
    }
    folded
}

#[inline]
fn push_folded(folded: &mut String, lower_case: char) {
    match lower_case {
        'v' => folded.push('u'),
        'j' => folded.push('i'),
        'æ' => folded.push_str("ae"),
        'œ' => folded.push_str("oe"),
        'ς' => folded.push('σ'),
        '’' => folded.push('\''),
        letter => folded.push(letter),
    }
}

/// Whether a folded form could be a Latin word.
pub(crate) fn is_spelt_as_latin(form: &str) -> bool {
    const LONGEST_WORD: usize = 40;
    (1..=LONGEST_WORD).contains(&form.len())
        && form.bytes().all(|letter| letter.is_ascii_lowercase() || letter == b'\'')
}

/// Beginnings that editions print assimilated or not, and the spelling that the lexicon uses.
#[rustfmt::skip]
const PREFIXES: &[(&str, &str)] = &[
    ("adsp", "asp"), ("adsc", "asc"), ("adst", "ast"), ("adgn", "agn"), ("adc", "acc"),
    ("adf", "aff"), ("adg", "agg"), ("adl", "all"), ("adn", "ann"), ("adp", "app"), ("adq", "acq"),
    ("adr", "arr"), ("ads", "ass"), ("adt", "att"), ("conb", "comb"), ("conl", "coll"),
    ("conm", "comm"), ("conp", "comp"), ("conr", "corr"), ("ecf", "eff"), ("exs", "ex"),
    ("inb", "imb"), ("inl", "ill"), ("inm", "imm"), ("inp", "imp"), ("inr", "irr"), ("obc", "occ"),
    ("obf", "off"), ("obp", "opp"), ("subc", "succ"), ("subf", "suff"), ("subg", "sugg"),
    ("subm", "summ"), ("subp", "supp"), ("subr", "surr"),
];

/// Older and variant spellings inside a word.
#[rustfmt::skip]
const INFIXES: &[(&str, &str)] = &[
    ("uolt", "uult"), ("uoln", "uuln"), ("uolg", "uulg"), ("uolp", "uulp"), ("uols", "uuls"),
    ("uolc", "uulc"), ("uort", "uert"), ("uors", "uers"), ("uost", "uest"), ("unqu", "umqu"), ("anqu", "amqu"),
    ("issuma", "issima"), ("issume", "issime"), ("issumi", "issimi"), ("issumo", "issimo"),
    ("issumus", "issimus"), ("issumum", "issimum"), ("lacrum", "lacrim"), ("lachrym", "lacrim"), ("lacrym", "lacrim"),
    ("coel", "cael"), ("sylu", "silu"),
];

/// The spelling under which the lexicon files a folded form or stem.
pub(crate) fn lexicon_key(form: &str) -> String {
    let mut key = match PREFIXES.iter().find(|(old, _)| begins(form.as_bytes(), old)) {
        Some((old, new)) => [new, &form[old.len()..]].concat(),
        None => form.to_owned(),
    };
    let letters = letter_set(form);
    for (old, new) in INFIXES {
        // Comparing sets of letters is much quicker than searching.
        let possible = letter_set(old) & !letters == 0;
        if possible && key.contains(old) {
            key = key.replace(old, new);
        }
    }
    key
}

/// A bit for each letter in `text`.
fn letter_set(text: &str) -> u32 {
    text.bytes().fold(0, |letters, letter| letters | 1 << (letter & 31))
}

/// `starts_with`, which spares the call to compare when the first letters differ.
fn begins(word: &[u8], prefix: &str) -> bool {
    word.first() == prefix.as_bytes().first() && word.starts_with(prefix.as_bytes())
}

/// The words that are written on to the end of another: "and", "or", and the mark of a question.
pub(crate) const ENCLITICS: [&str; 3] = ["que", "ue", "ne"];

/// A folded word less an ending that may be an enclitic; whether it is one is for the caller to judge.
pub(crate) fn without_enclitic(word: &str) -> Option<&str> {
    ENCLITICS.iter().find_map(|enclitic| word.strip_suffix(enclitic))
}

/// A word less a final `que`, if that leaves enough to be a word.
pub(crate) fn without_que(key: &str) -> &str {
    key.strip_suffix("que").filter(|host| host.len() > 2).unwrap_or(key)
}

#[cfg(test)]
mod tests {
    use super::{fold, lexicon_key};

    #[test]
    fn variant_spellings_share_a_key() {
        for (a, b) in [("inpius", "impius"), ("uolnus", "uulnus"), ("adspicio", "aspicio")] {
            assert_eq!(lexicon_key(a), lexicon_key(b));
        }
    }

    #[test]
    fn only_a_superlative_changes_its_u() {
        assert_eq!(lexicon_key("altissumus"), "altissimus");
        for word in ["passum", "possumus", "missumque"] {
            assert_eq!(lexicon_key(word), word);
        }
    }

    #[test]
    fn editions_fold_alike() {
        for spelling in ["Juvencæ", "IVVENCAE", "iŭvēncae", "iuve\u{304}ncae"] {
            assert_eq!(fold(spelling), "iuuencae");
        }
    }
}
