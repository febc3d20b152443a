//! What the ceilings ask of a word, in few bytes. Reading its token, its structure and the words
//! around it would miss the cache.

use super::side::Side;
use super::structure::Structures;
use super::token::Token;
use super::vocabulary::SharedVocabulary;
use crate::search::rankers::morphology::agreement_code;

/// Stands for the lemma of a word that is not there.
pub(super) const NO_LEMMA: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub(super) struct WordSketch {
    /// Its position among its side's tokens.
    pub word: u32,
    pub passage: u32,
    /// The low bits of its form.
    pub form: u16,
    /// That of the nearest word that agrees with it, or [`NO_LEMMA`].
    pub agreeing_lemma: u32,
    /// Hashes of the inflections just before and after it in its passage; zero for none.
    pub inflections_beside: [u8; 2],
    /// How far off its head is; zero for none.
    head: i16,
    /// The low bits of its clause.
    pub clause: u8,
    /// The same for words that agree; zero for one without a case.
    agreement: u8,
    pub label: u8,
    pub has_verb: bool,
    pub is_other_noun: bool,
}

impl WordSketch {
    /// One for each of the sources' words, in the order of the vocabulary's uses.
    pub fn of_uses(
        vocabulary: &SharedVocabulary,
        sources: &Side,
        structures: &Structures,
    ) -> Vec<WordSketch> {
        let mut heads = vec![0; sources.tokens.len()];
        for (at, line) in sources.lines.iter().enumerate() {
            for (word, structure) in sources.line_words(line).zip(structures.words_from(at)) {
                heads[word] = structure.head();
            }
        }
        let words = vocabulary.uses().iter().map(|used| used.word as usize);
        words.map(|word| WordSketch::new(sources, word, heads[word])).collect()
    }

    pub fn new(side: &Side, word: usize, head: i16) -> WordSketch {
        let token = &side.tokens[word];
        let agreeing = &side.tokens[word.wrapping_add_signed(token.agreeing_offset.into())];
        let before = (!token.is_first).then(|| &side.tokens[word - 1]);
        let after = (token.words_after > 0).then(|| &side.tokens[word + 1]);
        WordSketch {
            word: word as u32,
            passage: token.passage,
            form: token.form as u16,
            agreeing_lemma: if token.agreeing_offset == 0 { NO_LEMMA } else { agreeing.lemma },
            inflections_beside: [before, after].map(|beside| beside.map_or(0, inflection_hash)),
            head,
            clause: token.clause as u8,
            agreement: agreement_code(token.inflection),
            label: token.label,
            has_verb: token.verb_offset != 0,
            is_other_noun: token.is_other_noun,
        }
    }

    #[inline(always)]
    pub fn agrees_with(&self, other: &WordSketch) -> bool {
        (self.agreement != 0) & (self.agreement == other.agreement)
    }

    /// Whether one is the other's head, or both have one head.
    #[inline(always)]
    pub fn is_tied_to(&self, other: &WordSketch) -> bool {
        let own_head = self.word.wrapping_add_signed(self.head.into());
        let other_head = other.word.wrapping_add_signed(other.head.into());
        (own_head == other.word) | (other_head == self.word) | (own_head == other_head)
    }
}

/// Zero only for a word without analysis.
fn inflection_hash(token: &Token) -> u8 {
    let hash = (token.inflection.wrapping_mul(0x9e37_79b9) >> 24) as u8;
    hash.max(u8::from(token.inflection != 0))
}
