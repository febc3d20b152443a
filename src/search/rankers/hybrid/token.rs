//! One word of a text, with all that `hybrid` asks of it worked out beforehand.

use crate::label::Word;
use crate::latin::{Case, Morph, Upos};
use crate::search::rankers::morphology::{agree, inflection};

/// Where to look for a word's companions, the nearest first.
const COMPANION_OFFSETS: [i8; 8] = [1, -1, 2, -2, 3, -3, 4, -4];

/// The numbers of a word's spelling and of its lemma, in its side's tables.
#[derive(Clone, Copy)]
pub(crate) struct WordNumbers {
    pub form: u32,
    pub lemma: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Token {
    /// As in [`WordNumbers`].
    pub form: u32,
    pub lemma: u32,
    /// Zero for a word without analysis.
    pub inflection: u32,
    /// Its passage's position among those that its side has read.
    pub passage: u32,
    /// Rises at each mark of punctuation.
    pub clause: u32,
    pub label: u8,
    /// Whether it is a noun, name, adjective or full verb.
    pub is_content: bool,
    pub is_verb: bool,
    /// Whether it is a noun or pronoun in the genitive, the case that means "of …".
    pub is_genitive: bool,
    /// Whether it is a noun or pronoun in any other case.
    pub is_other_noun: bool,
    pub is_first: bool,
    /// How many words follow it in the passage, up to 255.
    pub words_after: u8,
    /// How far off in its clause is the nearest word that agrees with it; zero for none.
    pub agreeing_offset: i8,
    /// The same for the nearest verb.
    pub verb_offset: i8,
}

impl Token {
    /// Its clause, place and companions are filled in once its whole passage has been read.
    #[inline]
    pub fn new(numbers: WordNumbers, morph: Morph, label: u8, passage: u32) -> Token {
        let is_noun = matches!(morph.upos(), Some(Upos::Noun | Upos::Propn | Upos::Pron));
        Token {
            form: numbers.form,
            lemma: numbers.lemma,
            inflection: inflection(morph.0),
            passage,
            clause: 0,
            label,
            is_content: Word::is_content(morph),
            is_verb: morph.upos() == Some(Upos::Verb),
            is_genitive: is_noun && morph.case() == Some(Case::Gen),
            is_other_noun: is_noun && morph.case() != Some(Case::Gen),
            is_first: false,
            words_after: 0,
            agreeing_offset: 0,
            verb_offset: 0,
        }
    }

    /// Its part of speech.
    #[inline]
    pub fn upos(&self) -> Option<Upos> {
        Morph(self.inflection).upos()
    }
}

/// Fills in, for each word of a passage, where its agreeing word and its verb stand.
pub(super) fn find_companions(passage: &mut [Token]) {
    for word in 0..passage.len() {
        let inflection = passage[word].inflection;
        passage[word].agreeing_offset =
            nearest_in_clause(passage, word, |other| agree(inflection, other.inflection));
        passage[word].verb_offset = nearest_in_clause(passage, word, |other| other.is_verb);
    }
}

/// The offset from `word` of the nearest wanted word in its clause, or zero.
fn nearest_in_clause(passage: &[Token], word: usize, is_wanted: impl Fn(&Token) -> bool) -> i8 {
    for offset in COMPANION_OFFSETS {
        if let Some(other) = passage.get(word.wrapping_add_signed(offset.into()))
            && other.clause == passage[word].clause
            && is_wanted(other)
        {
            return offset;
        }
    }
    0
}
