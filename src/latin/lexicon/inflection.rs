//! Reads a form as a stem and an ending from Whitaker's dictionary.
//!
//! A word has up to four stems, and belongs to a *declension* (for a verb, a conjugation), which
//! has variants. Each ending is for one stem of one declension, and says how it inflects the word.

use super::table::{Record, Table};
use crate::latin::morph::{Degree, Morph, Upos, VerbForm, Voice};

/// From the top, four bits each: part of speech, stem number, declension and variant.
pub(crate) type Paradigm = u16;

const STEM_BITS: Paradigm = 0xf00;
const DECLENSION_BITS: Paradigm = 0xf0;
const VARIANT_BITS: Paradigm = 0x0f;
const LONGEST_ENDING: usize = 8;

/// One way to make up a form.
pub(crate) struct Split<'a> {
    pub stem_text: &'a str,
    pub stem: Record<'a>,
    pub ending: Record<'a>,
    pub morph: Morph,
}

/// Calls `visit` with each stem and ending that make up `key` and fit each other.
pub(crate) fn for_each_split<'a>(
    stems: &'a Table,
    endings: &'a Table,
    key: &'a str,
    mut visit: impl FnMut(Split<'a>),
) {
    stems.prefixes(key, |length, stems| {
        let (stem_text, ending_text) = key.split_at(length);
        if ending_text.len() > LONGEST_ENDING {
            return;
        }
        for ending in endings.get(ending_text) {
            for stem in stems.clone() {
                if let Some(morph) = inflect(&stem, &ending) {
                    visit(Split { stem_text, stem, ending, morph });
                }
            }
        }
    });
}

/// What all the stems of a word have in common.
pub(crate) fn without_stem(paradigm: Paradigm) -> Paradigm {
    paradigm & !STEM_BITS
}

/// An ending's declension or variant of 0 stands for all.
fn paradigms_match(stem: Paradigm, ending: Paradigm) -> bool {
    let parts = [DECLENSION_BITS, VARIANT_BITS].into_iter();
    let ignored: Paradigm = parts.filter(|bits| ending & bits == 0).sum();
    stem & !ignored == ending
}

/// The inflection that an ending gives to a stem, if it fits.
fn inflect(stem: &Record, ending: &Record) -> Option<Morph> {
    if !paradigms_match(stem.kind, ending.kind) {
        return None;
    }
    let morph = ending.morph.with_upos(stem.morph.upos());
    if stem.morph.is_noun_or_name() {
        let genders_fit = stem.morph.gender_bits() & ending.morph.gender_bits() != 0;
        return genders_fit.then(|| morph.with_gender(stem.morph.gender()).with_degree(None));
    }
    // A deponent verb is passive in all its forms but the participles.
    let is_deponent = stem.morph.voice() == Some(Voice::Pass);
    if is_deponent && morph.voice() == Some(Voice::Act) && morph.verb_form() != Some(VerbForm::Part)
    {
        return None;
    }
    if matches!(morph.upos(), Some(Upos::Adj | Upos::Adv)) && morph.degree().is_none() {
        return Some(morph.with_degree(Some(Degree::Pos)));
    }
    Some(morph)
}
