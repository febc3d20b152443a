//! How a word is used in its passage, in ten bytes.

use bytemuck::{Pod, Zeroable};

use crate::label::Word;
use crate::latin::{Case, Morph, Number, Upos};
use crate::search::rankers::morphology::inflection;
use crate::search::rankers::outline::OutlineWord;

// The bits of `Usage::kind`.
const CASE: u8 = 0b111;
const PLURAL: u8 = 1 << 3;
const VERB: u8 = 1 << 4;
const NOUN: u8 = 1 << 5;
const CONTENT: u8 = 1 << 6;

/// As much of a `Token` as an estimate needs. What does not fit in a byte is hashed or wraps round,
/// so two words now and then seem more alike than they are.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Usage {
    /// These two count on from passage to passage.
    pub position: u8,
    pub clause: u8,
    pub form: u8,
    pub label: u8,
    /// How many words further on its head stands; zero for none.
    head: i8,
    /// Where it stands in the metre; zero for nowhere.
    place: u8,
    /// Those of the word before, of itself and of the word after; zero for none.
    inflections: [u8; 3],
    kind: u8,
}

// SAFETY: it is all bytes, so it has no padding and any bits are a value.
unsafe impl Zeroable for Usage {}
unsafe impl Pod for Usage {}

impl Usage {
    /// The grammar of the word `at` of a passage whose words have these bits of a [`Morph`].
    pub fn of_grammar(morphs: &[u32], at: usize) -> Usage {
        let morph = Morph(morphs[at]);
        let is_noun = matches!(morph.upos(), Some(Upos::Noun | Upos::Propn | Upos::Pron));
        let kind = morph.case().map_or(0, |case| case as u8 + 1)
            | (PLURAL * u8::from(morph.number() == Some(Number::Plur)))
            | (VERB * u8::from(morph.upos() == Some(Upos::Verb)))
            | (NOUN * u8::from(is_noun))
            | (CONTENT * u8::from(Word::is_content(morph)));
        let around = [at.wrapping_sub(1), at, at + 1];
        let inflections =
            around.map(|word| morphs.get(word).map_or(0, |&it| hash_byte(inflection(it))));
        Usage { inflections, kind, ..Usage::default() }
    }

    pub fn set_structure(&mut self, word: &OutlineWord) {
        self.head = word.attachment.and_then(|it| it.head.try_into().ok()).unwrap_or(0);
        self.place = hash_byte(word.place.filled);
    }

    pub fn is_in_same_place(&self, other: &Usage) -> bool {
        (self.place != 0) & (self.place == other.place)
    }

    /// Whether one is the other's head, or the two have one head.
    pub fn is_tied_to(&self, other: &Usage) -> bool {
        let gap = self.gap_to(other);
        let own_head = i32::from(self.head);
        let other_head = gap + i32::from(other.head);
        let both_have_heads = (self.head != 0) & (other.head != 0);
        (own_head == gap) | (other_head == 0) | (both_have_heads & (own_head == other_head))
    }

    /// How many words further on another stands.
    pub fn gap_to(&self, other: &Usage) -> i32 {
        (other.position.wrapping_sub(self.position) as i8).into()
    }

    pub fn is_content(&self) -> bool {
        self.kind & CONTENT != 0
    }

    pub fn is_verb(&self) -> bool {
        self.kind & VERB != 0
    }

    /// Whether both are verbs, both nouns, or both neither.
    pub fn is_same_part_of_speech(&self, other: &Usage) -> bool {
        (self.kind ^ other.kind) & (VERB | NOUN) == 0
    }

    /// Whether the two are inflected alike, and whether the words before and after them are.
    pub fn inflected_alike(&self, other: &Usage) -> [bool; 3] {
        let own = self.inflections;
        std::array::from_fn(|at| (own[at] != 0) & (own[at] == other.inflections[at]))
    }

    pub fn agrees_with(&self, other: &Usage) -> bool {
        (self.kind & CASE != 0) & ((self.kind ^ other.kind) & (CASE | PLURAL) == 0)
    }

    /// Whether one is a verb, and the other a noun that is not in the genitive.
    pub fn is_verb_and_noun_with(&self, other: &Usage) -> bool {
        (self.is_verb() & other.is_other_noun()) | (other.is_verb() & self.is_other_noun())
    }

    fn is_other_noun(&self) -> bool {
        (self.kind & NOUN != 0) & (self.kind & CASE != Case::Gen as u8 + 1)
    }
}

/// Zero only for zero.
fn hash_byte(bits: u32) -> u8 {
    ((bits.wrapping_mul(0x9e37_79b9) >> 24) as u8).max(u8::from(bits != 0))
}
