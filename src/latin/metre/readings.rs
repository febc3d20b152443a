//! How well a word's lemma and inflection suit its quantities: `vēnit` is a perfect, `silvā` an
//! ablative and `mālum` an apple.
//!
//! The questions are those of [`super::lengths`], asked again with the reading known. The weights
//! are learnt from annotated verse, as the scanner scans it.

use super::answers::Answer;
use super::lengths::Question;
use super::weights::Weights;
use crate::latin::features::hash;
use crate::latin::morph::Morph;

pub(crate) const FEATURES: usize = 8;

/// The features of one answer about `word`, under one reading.
pub(crate) fn features(word: &[u8], answer: &Answer, lemma: &str, morph: Morph) -> [u64; FEATURES] {
    let host = word.strip_suffix(b"que").filter(|host| host.len() > answer.letter).unwrap_or(word);
    let stem = bytes_key(&host[..host.len().min(answer.letter + 2)]);
    let ending = bytes_key(&host[answer.letter..]);
    let name = u64::from(hash(lemma));
    let declension = bytes_key(&lemma.as_bytes()[lemma.len().saturating_sub(2)..]);
    let inflection = morph.with_gender(None).with_degree(None);
    let kind = Morph::default().with_upos(morph.upos());
    let tense_stem = kind.with_aspect(morph.aspect());
    let case = Morph::default().with_case(morph.case()).with_number(morph.number());
    let parts = [
        [stem, name, 0],
        [stem, name, kind.0.into()],
        [stem, name, tense_stem.0.into()],
        [ending, name, inflection.0.into()],
        [ending, declension, inflection.0.into()],
        [ending, 0, inflection.0.into()],
        [ending, 0, case.0.into()],
        [ending, 0, 0],
    ];
    let mut feature = 0;
    parts.map(|parts| {
        feature += 1;
        parts.into_iter().fold(feature * 4 + answer.question as u64, mix)
    })
}

fn mix(key: u64, part: u64) -> u64 {
    (key.rotate_left(23) ^ part).wrapping_mul(0xff51_afd7_ed55_8ccd)
}

fn bytes_key(letters: &[u8]) -> u64 {
    letters.iter().fold(0, |key, &letter| key.rotate_left(7) ^ u64::from(letter))
}

/// Whether a reading can bear on an answer. Synizesis is the poet's choice, not the word's.
pub(crate) fn bears_on(answer: &Answer, word: &[u8]) -> bool {
    answer.question != Question::Joined || word[answer.letter] == b'a'
}

/// In nats, how much likelier the opposite answers are under a reading. Nought if it suits them,
/// and so too if nothing is known of it.
pub(crate) fn misfit(
    weights: &Weights,
    word: &[u8],
    answers: &[Answer],
    lemma: &str,
    morph: Morph,
) -> f32 {
    /// Less than this is noise in the table, or a quantity that varies.
    const DOUBT: f32 = 1.0;
    let against = answers.iter().filter(|answer| bears_on(answer, word)).map(|answer| {
        let log_odds = weights.log_odds(&features(word, answer, lemma, morph));
        if answer.yes { -log_odds } else { log_odds }
    });
    against.map(|log_odds| (log_odds - DOUBT).max(0.0)).sum()
}
