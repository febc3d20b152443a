//! Patterns in how words are spelt: runs of four letters, stems, and two words in a row.
//!
//! All the words here are *folded*: lower case, without accents, `u` for `v` and `i` for `j`.

use super::grams::Gram;
use crate::latin::fold;

/// These bits keep the two kinds of gram apart from each other, and from `shape`'s first family,
/// in the model's table.
const LETTER_GRAM: u64 = 1 << 47;
const WORD_PAIR_GRAM: u64 = 1 << 46;

/// A folded form without the suffix `-que`, which means "and".
pub(crate) fn bare_form(written: &str) -> String {
    let mut form = fold(written);
    if form.len() > 5 && form.ends_with("que") {
        form.truncate(form.len() - 3);
    }
    form
}

/// A word's letters, a byte each.
fn letters(word: &str) -> impl Iterator<Item = u8> {
    // Beyond ASCII a letter is told by its low bits, which is enough within one alphabet.
    word.chars().map(|c| if c.is_ascii() { c as u8 } else { c as u8 | 0x80 })
}

/// Each run of four letters, packed into a number. A mark for the word's start counts as a letter.
fn letter_runs(letters: impl Iterator<Item = u8>) -> impl Iterator<Item = u32> {
    let runs = letters.scan(u32::from(b'^'), |run, letter| {
        *run = *run << 8 | u32::from(letter);
        Some(*run)
    });
    runs.skip(2)
}

/// Adds the grams by which the word at position `word` sounds like others.
pub(crate) fn add_letter_grams(form: &str, word: usize, grams: &mut Vec<Gram>) {
    let runs = letter_runs(letters(form).chain(Some(b'$')));
    grams.extend(runs.map(|run| Gram::new(0, LETTER_GRAM | u64::from(run), word..word + 1)));
}

/// Tells words apart in the keys of their pairs (FNV-1a).
pub(crate) fn fingerprint(form: &str) -> u32 {
    form.bytes().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// The gram of two words in a row, by their fingerprints; the first is at position `word`.
pub(crate) fn word_pair_gram(first: u32, second: u32, word: usize) -> Gram {
    let mixed = (u64::from(first) << 32 | u64::from(second)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    Gram::new(0, WORD_PAIR_GRAM | mixed >> 18, word..word + 2)
}

/// The runs of four letters in a lemma's stem, up to twelve.
pub(super) fn stem_runs(lemma: &str) -> Vec<u32> {
    // These are cut off, or all lemmas that end alike would have a run in common.
    const ENDINGS: [&str; 9] = ["us", "um", "is", "es", "or", "er", "a", "o", "e"];
    let mut stems = ENDINGS.iter().filter_map(|ending| lemma.strip_suffix(ending));
    letter_runs(letters(stems.find(|stem| stem.len() >= 3).unwrap_or(lemma))).take(12).collect()
}

/// The share of two stems' runs that both have, or zero if it is too small to make them one stem.
pub(super) fn stem_share(shared_runs: usize, runs_of_both: usize) -> f32 {
    const LEAST: f32 = 0.34;
    let share = 2.0 * shared_runs as f32 / runs_of_both as f32;
    if share >= LEAST { share.min(1.0) } else { 0.0 }
}
