//! A word's grammar as numbers that can be compared. Each `morph` is the bits of a [`Morph`].
//!
//! A Latin word's ending gives its *case*, which is its job in the clause (subject, object, "of …"),
//! and its number. Word order is free, so an adjective may stand far from its noun; what ties the
//! two is that they *agree*, having the same case and number.

use crate::grammar::Label;
use crate::latin::Morph;

/// Zero for none.
#[inline]
pub(super) fn part_of_speech(morph: u32) -> u32 {
    Morph(morph).upos().map_or(0, |upos| upos as u32 + 1)
}

/// A part of speech with its case and verb form, in 11 bits.
#[inline]
pub(super) fn class(morph: u32) -> u32 {
    let part_of_speech = part_of_speech(morph);
    let morph = Morph(morph);
    let case = morph.case().map_or(0, |case| case as u32 + 1);
    let verb_form = morph.verb_form().map_or(0, |form| form as u32 + 1);
    part_of_speech | case << 5 | verb_form << 8
}

/// All of a word's morphology but its gender, which belongs to the lemma.
#[inline]
pub(super) fn inflection(morph: u32) -> u32 {
    Morph(morph).with_gender(None).0
}

/// Whether two words have the same case and number.
#[inline]
pub(super) fn agree(a: u32, b: u32) -> bool {
    let a = Morph(a);
    let b = Morph(b);
    a.case().is_some() && a.case() == b.case() && a.number() == b.number()
}

/// A label as an index stores it.
pub(super) fn label_code(label: Option<Label>) -> u8 {
    label.map_or(u8::MAX, |label| label.index() as u8)
}
