//! What printed macrons show of a word's quantities, in verse or in prose.

use super::answers::Answer;
use super::lengths::Question;
use super::letters::{Letters, is_vowel};
use super::readings::misfit;
use super::weights::Weights;
use crate::latin::morph::Morph;

/// An editor's mark counts so many times as much as what a scansion suggests.
const OBEDIENCE: f32 = 5.0;

/// Which long vowels a text marks, and so what the lack of a mark means.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Macrons {
    /// None, or a stray one.
    #[default]
    Few,
    /// The `-ā` of the ablative.
    FinalA,
    All,
}

impl Macrons {
    /// Judges by the share of words that have one.
    pub fn of<'a>(words: impl ExactSizeIterator<Item = &'a str>) -> Macrons {
        let total = words.len();
        let mut on_final_a = 0;
        let mut elsewhere = 0;
        for letters in words.filter(|word| !word.is_ascii()).filter_map(Letters::read) {
            let word = letters.folded();
            on_final_a += usize::from(letters.macrons.iter().any(|at| is_final_a(word, at)));
            elsewhere += usize::from(letters.macrons.iter().any(|at| !is_final_a(word, at)));
        }
        // Over half of Latin's words have a long vowel, and one in thirty ends in a long `a`.
        if elsewhere * 3 > total {
            Macrons::All
        } else if on_final_a * 60 > total {
            Macrons::FinalA
        } else {
            Macrons::Few
        }
    }
}

fn is_final_a(word: &[u8], at: usize) -> bool {
    matches!(word.get(at..), Some(b"a" | b"aque"))
}

/// What the marks on one word say.
pub(crate) struct Marked {
    letters: Letters,
    printed: Vec<Answer>,
    /// The vowels that are short because they have no mark.
    implied: Vec<Answer>,
}

impl Marked {
    /// `None` if marks say nothing of the word.
    pub fn read(written: &str, habit: Macrons) -> Option<Marked> {
        if habit == Macrons::Few && written.is_ascii() {
            return None;
        }
        let letters = Letters::read(written)?;
        let word = letters.folded();
        let mut printed = Vec::new();
        let mut implied = Vec::new();
        for letter in (0..word.len()).filter(|&at| decides_its_syllable(word, at)) {
            let yes = letters.macrons.has(letter);
            let answer = Answer { word: 0, question: Question::Long, letter, yes };
            match (yes, letters.breves.has(letter)) {
                (true, true) => {}
                (true, false) | (false, true) => printed.push(answer),
                _ if habit == Macrons::All => implied.push(answer),
                _ if habit == Macrons::FinalA && is_final_a(word, letter) => implied.push(answer),
                _ => {}
            }
        }
        Some(Marked { letters, printed, implied })
    }

    /// In nats, how far the marks speak against a reading.
    pub(crate) fn misfit(&self, weights: &Weights, lemma: &str, morph: Morph) -> f32 {
        let word = self.letters.folded();
        OBEDIENCE * misfit(weights, word, &self.printed, lemma, morph)
            + misfit(weights, word, &self.implied, lemma, morph)
    }
}

/// Whether a letter is a lone vowel before at most one consonant. Only of those does verse teach
/// the length.
fn decides_its_syllable(word: &[u8], at: usize) -> bool {
    let is_lone = match word[..=at] {
        [.., b'a' | b'o', b'e'] | [.., b'a' | b'q', b'u'] => false,
        _ => is_vowel(word[at]),
    };
    is_lone
        && match word[at + 1..] {
            [] => true,
            [b'm'] | [b'x' | b'z', ..] => false,
            [last] => !is_vowel(last),
            [first, second, ..] => (!is_vowel(first) || first == b'u') && is_vowel(second),
        }
}
