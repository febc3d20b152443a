//! Sorts readings into 61 kinds, by part of speech and the inflection that matters to neighbours.
//!
//! A kind is the models' main feature of a word. Each constant is the first number of a block.

use super::morph::{Case, Mood, Morph, Number, Person, Upos, VerbForm, Voice};

/// Nouns, names and pronouns: six cases by two numbers.
const SUBSTANTIVE: u8 = 0;
/// Adjectives and determiners: six cases by two numbers.
pub(crate) const ADJECTIVE: u8 = 12;
/// Verbs used as adjectives: six cases.
const PARTICIPLE: u8 = 24;
/// "Who" and "which": six cases.
pub(crate) const RELATIVE: u8 = 30;
/// Verbs with a person: active, passive or "to be", by third person or other, by two numbers.
pub(crate) const FINITE: u8 = 36;
const IMPERATIVE: u8 = 48;
/// Active or passive.
pub(crate) const INFINITIVE: u8 = 49;
/// Gerunds and supines.
const VERBAL_NOUN: u8 = 51;
const ADVERB: u8 = 52;
/// With the accusative, with the ablative, or with either.
pub(crate) const PREPOSITION: u8 = 53;
/// "And", "but", "or".
pub(crate) const COORDINATOR: u8 = 56;
/// "If", "when", "because".
pub(crate) const SUBORDINATOR: u8 = 57;
const PARTICLE: u8 = 58;
const INTERJECTION: u8 = 59;
const OTHER: u8 = 60;

pub(crate) fn of(lemma: &str, morph: Morph) -> u8 {
    let plural = u8::from(morph.number() == Some(Number::Plur));
    let passive = u8::from(morph.voice() == Some(Voice::Pass));
    // The locative is too rare to be a kind, and behaves like an ablative.
    let case = morph.case().map(|case| if case == Case::Loc { Case::Abl } else { case } as u8);
    match (morph.upos(), morph.verb_form(), case) {
        (_, Some(VerbForm::Ger | VerbForm::Sup), _) => VERBAL_NOUN,
        (_, Some(VerbForm::Inf), _) => INFINITIVE + passive,
        (_, Some(VerbForm::Fin), _) if morph.mood() == Some(Mood::Imp) => IMPERATIVE,
        (upos, Some(VerbForm::Fin), _) => {
            let voice = if upos == Some(Upos::Aux) { 2 } else { passive };
            let third_person = u8::from(morph.person() == Some(Person::Third));
            FINITE + 4 * voice + 2 * third_person + plural
        }
        (_, Some(_), Some(case)) => PARTICIPLE + case,
        (_, _, Some(case)) if matches!(lemma, "qui" | "quis" | "quisquis" | "quicumque") => {
            RELATIVE + case
        }
        (Some(Upos::Noun | Upos::Propn | Upos::Pron), _, Some(case)) => {
            SUBSTANTIVE + 2 * case + plural
        }
        (_, _, Some(case)) => ADJECTIVE + 2 * case + plural,
        (Some(Upos::Adv), ..) => ADVERB,
        (Some(Upos::Adp), ..) => match lemma {
            "in" | "sub" | "super" | "subter" => PREPOSITION + 2,
            "ab" | "cum" | "de" | "ex" | "pro" | "sine" | "prae" | "coram" | "tenus" => {
                PREPOSITION + 1
            }
            _ => PREPOSITION,
        },
        (Some(Upos::Cconj), ..) => COORDINATOR,
        (Some(Upos::Sconj), ..) => SUBORDINATOR,
        (Some(Upos::Part), ..) => PARTICLE,
        (Some(Upos::Intj), ..) => INTERJECTION,
        _ => OTHER,
    }
}
