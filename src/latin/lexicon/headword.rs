//! Gives a folded lemma back its `v`. The consonant `i` stays `i`, as in `iuvenis`.

/// After one of these, a `u` begins a word of its own.
const PREFIXES: [&str; 9] = ["ab", "ad", "circum", "con", "ex", "in", "ob", "sub", "trans"];

/// Spells a lemma that the dictionary lacks. A `u` before a vowel is a consonant at the start of a
/// word, and after a vowel, `l` or `r`. Going from the end makes `iuuenis` *iuvenis*, since its
/// first `u` then stands before a consonant.
pub(crate) fn spell_by_rule(lemma: &str) -> String {
    let mut letters: Vec<char> = lemma.chars().collect();
    let is_like_ruo = lemma.ends_with("ruo") || lemma.ends_with("luo");
    for at in (0..letters.len().saturating_sub(1)).rev() {
        if letters[at] != 'u' || !is_vowel(letters[at + 1]) {
            continue;
        }
        let is_consonant = match letters[..at] {
            [] => true,
            [.., 'l' | 'r'] => !is_like_ruo,
            [.., last] => {
                is_vowel(last) || lemma.get(..at).is_some_and(|it| PREFIXES.contains(&it))
            }
        };
        if is_consonant {
            letters[at] = 'v';
        }
    }
    letters.into_iter().collect()
}

fn is_vowel(letter: char) -> bool {
    "aeiouy".contains(letter)
}

/// Spells a lemma as `model` is spelt, as far as the two begin alike, and by rule from there on.
/// Both are ASCII.
#[cfg(feature = "train")]
pub(crate) fn spell_like(lemma: &str, model: &str) -> String {
    let folded = crate::latin::fold(model);
    let shared = super::table::shared_prefix(lemma, &folded);
    let beginning = model[..shared].replace('j', "i").replace('J', "I");
    beginning + &spell_by_rule(lemma)[shared..]
}

pub(crate) fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
