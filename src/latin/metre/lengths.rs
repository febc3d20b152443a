//! What spelling leaves open about a letter's sound, and how likely each answer is.
//!
//! The rules of thumb here only start the learning. The weights that correct them look at the
//! word's beginning up to the letter (its stem), at the rest of it (its ending) and at the letters
//! round about, so what `amicus` and `regibus` teach carries over to `inimicis` and `legibus`.

use super::letters::{is_vowel, vowel_after};
use super::weights::Weights;

/// What can be asked of one letter of a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Question {
    /// Is this `i` or `u` a consonant?
    Consonant,
    /// Does this vowel make one syllable with the next, as a diphthong or by synizesis?
    Joined,
    /// Is its syllable long, where no two consonants make it so?
    Long,
}

/// How many letters before and after the one in question each feature sees. `ALL` reaches the end
/// of the word.
const WINDOWS: [(usize, usize); 16] = [
    (0, 1),
    (1, 1),
    (0, 3),
    (2, 1),
    (1, 2),
    (2, 2),
    (3, 2),
    (2, 4),
    (ALL, 1),
    (ALL, 2),
    (ALL, 3),
    (ALL, 4),
    (0, ALL),
    (1, ALL),
    (3, ALL),
    (ALL, ALL),
];
const ALL: usize = 32;
pub(crate) const FEATURES: usize = WINDOWS.len();

const LETTER_BITS: usize = 5;
/// Stands before a word and after it.
const EDGE: u128 = 31;

/// A folded word, packed so that any run of its letters is two shifts away.
pub(crate) struct Form<'a> {
    letters: &'a [u8],
    whole: u128,
    /// The word without `-que`, which changes no vowel of its host.
    host: u128,
    host_length: usize,
}

fn packed(letters: &[u8]) -> u128 {
    let codes = letters.iter().rev().map(|letter| u128::from(letter & 31));
    codes.chain([EDGE]).fold(EDGE, |bits, code| bits << LETTER_BITS | code)
}

impl<'a> Form<'a> {
    pub fn new(letters: &'a [u8]) -> Form<'a> {
        let whole = packed(letters);
        match letters.strip_suffix(b"que").filter(|host| host.len() > 3) {
            Some(host) => Form { letters, whole, host: packed(host), host_length: host.len() },
            None => Form { letters, whole, host: whole, host_length: letters.len() },
        }
    }

    pub fn features(&self, question: Question, at: usize) -> [u64; FEATURES] {
        std::array::from_fn(|feature| {
            let (before, after) = WINDOWS[feature];
            let sees_enclitic = at >= self.host_length || feature == FEATURES - 1;
            let word = if sees_enclitic { self.whole } else { self.host };
            let before = before.min(at + 1);
            let from_start = word >> (LETTER_BITS * (at + 1 - before));
            let bits = (LETTER_BITS * (before + 1 + after)).min(127);
            let window = from_start & ((1 << bits) - 1);
            let kind = ((feature * ALL + before) * 4 + question as usize) as u64;
            let overflow = (window >> 64) as u64;
            (window as u64).wrapping_mul(0xff51_afd7_ed55_8ccd)
                ^ (overflow << 12 | kind).wrapping_mul(0xc4ce_b9fe_1a85_ec53)
        })
    }

    /// The log-odds of "yes".
    pub fn log_odds(&self, weights: &Weights, question: Question, at: usize) -> f32 {
        self.rule_of_thumb(question, at) + weights.log_odds(&self.features(question, at))
    }

    /// The log-odds of "yes" that a grammar's first pages give.
    pub fn rule_of_thumb(&self, question: Question, at: usize) -> f32 {
        match question {
            Question::Consonant => consonant_odds(self.letters, at),
            Question::Joined => joined_odds(self.letters, at),
            Question::Long => long_odds(self.letters, at),
        }
    }
}

/// Whether letter `at` is an `i` or a `u` before a vowel.
fn may_be_consonant(word: &[u8], at: usize) -> bool {
    matches!(word.get(at), Some(b'i' | b'u')) && vowel_after(word, at).is_some()
}

fn consonant_odds(word: &[u8], at: usize) -> f32 {
    const PREFIXES: [&[u8]; 8] = [b"ab", b"ad", b"con", b"dis", b"in", b"ob", b"per", b"sub"];
    match (&word[..at], word[at]) {
        ([], _) if word == b"io" => -4.0,
        ([], _) => 4.0,
        // The letter before is itself the consonant: `uia`, `pluuia`, `pinguia`.
        ([b'i' | b'u'] | [.., b'q' | b'g', b'u'], _) => -5.0,
        ([.., before, b'u'], b'i') if is_vowel(*before) || b"blnr".contains(before) => -5.0,
        // Greek adjectives keep the vowel: `Cythereia`.
        ([_, _, _, .., b'e' | b'o'], b'i') => 0.0,
        ([.., before], _) if is_vowel(*before) => 3.0,
        ([.., b'n' | b'r', b'g'], b'u') => 2.0,
        (_, b'i') if word[at + 1] == b'i' => -5.0,
        (before, _) if PREFIXES.contains(&before) => 0.0,
        ([.., b'l' | b'r'], b'u') => -1.0,
        ([.., b's'], b'u') if word[at + 2..].len() > 1 && b"ae".contains(&word[at + 1]) => 0.0,
        _ => -5.0,
    }
}

fn joined_odds(word: &[u8], at: usize) -> f32 {
    match &word[at..] {
        _ if may_be_consonant(word, at + 1) => -5.0,
        [b'a', b'e', b'r', ..] if at == 0 => 0.0,
        [b'o', b'e'] | [b'o', b'e', b'o' | b'u', ..] | [b'a', b'u', b'm'] => -2.0,
        [b'u', b'i', b'c' | b'd' | b'l' | b'q' | b'u', ..] if word.starts_with(b"cui") => 4.0,
        [b'a' | b'o', b'e', ..] | [b'a', b'u', ..] => 4.0,
        _ if matches!(word, b"cui" | b"huic" | b"heu" | b"seu" | b"ceu" | b"neu") => 4.0,
        [b'e', b'u', ..] if at == 0 => 1.0,
        [b'e', b'u' | b'i' | b'e', ..] => -2.0,
        _ => -4.5,
    }
}

fn long_odds(word: &[u8], at: usize) -> f32 {
    match &word[at + 1..] {
        [b'i', ..] if may_be_consonant(word, at + 1) => 3.0,
        [b'u', ..] if may_be_consonant(word, at + 1) => 0.0,
        _ if vowel_after(word, at).is_some() => -2.0,
        [] if word.ends_with(b"que") => -4.0,
        [] if matches!(word[at], b'i' | b'o' | b'u') => 2.0,
        [b's'] if matches!(word[at], b'a' | b'o') => 2.0,
        [b'd' | b'm' | b'r' | b't'] => -2.0,
        _ => 0.0,
    }
}
