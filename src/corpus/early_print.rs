//! The signs of early print, and marks of the ictus, spelt out as a modern edition has them.
//!
//! A sign may stand for several things: `ũ` is *um* in *cũ* and *un* in *sũt*. So each word's readings
//! are tried on the lexicon, the usual one first, and that one is taken if the lexicon has none.

use std::borrow::Cow;

use itertools::Itertools;
use unicode_normalization::char::is_combining_mark;

use crate::latin::{Models, fold};

/// Each with what it may stand for, the usual reading first.
const SIGNS: [(char, &[&str]); 11] = [
    ('ſ', &["s"]),
    ('ꝑ', &["per", "par", "por"]),
    ('ꝓ', &["pro"]),
    ('ꝗ', &["qui"]),
    ('ꝙ', &["quod"]),
    ('ꝝ', &["rum"]),
    ('ꝯ', &["con", "com", "us"]),
    ('ꝰ', &["us"]),
    ('ꝫ', &["ue", "us", "et", "m"]),
    ('⁊', &["et"]),
    ('ꝛ', &["r"]),
];
const NASALS: [(char, [&str; 2]); 5] = [
    ('ã', ["am", "an"]),
    ('ẽ', ["em", "en"]),
    ('ĩ', ["im", "in"]),
    ('õ', ["om", "on"]),
    ('ũ', ["um", "un"]),
];
const MOST_READINGS: usize = 32;
const LONGEST_WORD_BYTES: usize = 80;

fn knows(word: &str) -> bool {
    Models::embedded().knows(word)
}

fn is_vowel(letter: char) -> bool {
    fold(letter.encode_utf8(&mut [0; 4])).starts_with(['a', 'e', 'i', 'o', 'u', 'y'])
        && !"vjVJ".contains(letter)
}

fn in_word(c: char) -> bool {
    c.is_alphabetic() || is_combining_mark(c) || matches!(c, '/' | '&' | '⁊')
}

pub(crate) fn respelt(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && !text.contains(['/', '&', ';']) {
        return Cow::Borrowed(text);
    }
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(start) = rest.find(in_word) {
        let (before, from_word) = rest.split_at(start);
        let (word, after) =
            from_word.split_at(from_word.find(|c| !in_word(c)).unwrap_or(from_word.len()));
        out.push_str(before);
        rest = after;
        // Such is part of a tag, an entity or an address.
        if word.len() > LONGEST_WORD_BYTES
            || before.ends_with(['<', '='])
            || after.starts_with(['#', '>'])
        {
            out.push_str(word);
            continue;
        }
        let mut word = spelt_out(&without_ictus(word));
        if after.starts_with(';')
            && let Some(whole) = with_ending(&word)
        {
            (word, rest) = (whole, &after[1..]);
        }
        out.push_str(&word);
    }
    out.push_str(rest);
    if out == text { Cow::Borrowed(text) } else { Cow::Owned(out) }
}

/// `Pa/tria` is one word, while `amo/amas` and `et/aut` are two.
fn without_ictus(word: &str) -> Cow<'_, str> {
    let Some((stressed, _)) = word.rsplit_once('/') else { return Cow::Borrowed(word) };
    let joined = word.replace('/', "");
    let are_words = word.split('/').all(|part| part.is_empty() || knows(part));
    let follow_vowels = stressed.split('/').all(|part| part.ends_with(is_vowel));
    if follow_vowels && (knows(&joined) || !are_words) { joined.into() } else { word.into() }
}

/// The word whose ending a semicolon stands for: `virumq;`, `omnib;`.
fn with_ending(word: &str) -> Option<String> {
    let word = word.trim_end_matches(is_combining_mark);
    let (stem, last) = word.split_at(word.char_indices().next_back()?.0);
    match last {
        _ if stem.is_empty() => None,
        "q" => Some(format!("{word}ue")),
        "Q" if !stem.contains(char::is_lowercase) => Some(format!("{word}VE")),
        "b" if !knows(word) => Some(format!("{word}us")).filter(|whole| knows(whole)),
        _ => None,
    }
}

/// What a letter may stand for before the `next` one. Nothing, if it is no sign.
fn readings(letter: char, next: Option<char>) -> Vec<&'static str> {
    let letter = letter.to_lowercase().next().unwrap_or(letter);
    match NASALS.iter().find(|(sign, _)| *sign == letter) {
        // As in Portuguese names.
        Some(_) if next.is_some_and(|next| "aeoAEO".contains(next)) => Vec::new(),
        Some(&(_, [m, n])) if next.is_none_or(|next| "bmpqBMPQ".contains(next)) => vec![m, n],
        Some(&(_, [m, n])) => vec![n, m],
        None => {
            SIGNS.iter().find(|(sign, _)| *sign == letter).map_or(Vec::new(), |it| it.1.to_vec())
        }
    }
}

fn spelt_out(word: &str) -> String {
    match word {
        "&" => return "et".to_owned(),
        "&c" => return "etc".to_owned(),
        _ if word.is_ascii() => return word.to_owned(),
        _ => {}
    }
    let is_capitals = !word.contains(char::is_lowercase) && word.chars().count() > 1;
    let nexts = word.chars().skip(1).map(Some).chain([None]);
    let choices = word.chars().zip(nexts).map(|(letter, next)| {
        let cased = readings(letter, next).into_iter().map(|reading| match letter.is_uppercase() {
            true if is_capitals => reading.to_uppercase(),
            true => reading[..1].to_uppercase() + &reading[1..],
            false => reading.to_owned(),
        });
        cased.pad_using(1, |_| letter.to_string()).collect::<Vec<_>>()
    });
    let words = choices.multi_cartesian_product().take(MOST_READINGS).map(|parts| parts.concat());
    let words: Vec<String> = words.collect();
    let known = words.iter().filter(|_| words.len() > 1).find(|word| knows(word));
    known.or(words.first()).cloned().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::respelt;

    #[test]
    fn signs_are_spelt_out() {
        for (printed, meant) in [
            ("Roſa & lilia, &c.", "Rosa et lilia, etc."),
            ("ventiq; manib; ſuis atq\u{301}; ab; Q;", "ventique manibus suis atque ab; Q;"),
            ("Tamẽ nõ sũt ĩ tẽplo cũctã", "Tamen non sunt in templo cunctam"),
            ("CÕSVL Ĩperator ꝑ", "CONSVL Imperator per"),
            ("No/cte ve/ni/t a/d me/ lupus", "Nocte venit ad me lupus"),
        ] {
            assert_eq!(respelt(printed), meant);
        }
    }

    #[test]
    fn other_uses_of_the_signs_stay() {
        for text in
            ["amo/amas et/aut 1/2 cano / Troiae", "AT&T &amp; &#38; </b>", "João, aër, τῶν; dixit;"]
        {
            assert_eq!(respelt(text), text);
        }
    }
}
