//! One way to read a form, with what the models ask of it worked out once.

use super::net::hash;
use super::{Case, Class, Gender, Mood, Morph, Number, Person, Upos, VerbForm, Voice};

/// What is written on to the end of a word.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Clitic {
    #[default]
    None,
    /// `-que` or `-ve`.
    And,
    /// The `-ne` of a question.
    Question,
    /// `est` or `es`, as in `verumst`.
    Is,
    /// The `cum` of `mecum`.
    With,
    /// Any other second word, as in `etsi`.
    Other,
}

impl Clitic {
    pub(super) const ALL: [Clitic; 6] =
        [Clitic::None, Clitic::And, Clitic::Question, Clitic::Is, Clitic::With, Clitic::Other];

    pub(super) fn of_lemma(lemma: &str) -> Clitic {
        match lemma {
            "que" | "ue" => Clitic::And,
            "ne" => Clitic::Question,
            "sum" => Clitic::Is,
            "cum" => Clitic::With,
            _ => Clitic::Other,
        }
    }
}

/// A lemma and inflection that a form may have.
#[derive(Debug, Clone)]
pub(crate) struct Reading {
    pub lemma: Box<str>,
    pub morph: Morph,
    pub clitic: Clitic,
    pub class: Option<Class>,
    /// One bit for each case, number and gender that it can be; two words agree if they share one.
    pub(super) cells: u64,
    /// Its part in a clause, below 61: see [`kind`].
    pub(super) kind: u8,
    /// A hash of lemma and part of speech, if it is common enough to have weights of its own.
    pub(super) key: Option<u32>,
    /// How often the verb is passive, which tells whether it takes an object; 0 if unknown.
    pub(super) passivity: u8,
    /// Its probability out of context.
    pub(super) prior: f32,
}

impl Reading {
    pub(super) fn new(lemma: &str, morph: Morph, clitic: Clitic, common: bool) -> Reading {
        let cells = morph.case().map_or(0, |case| {
            let genders = morph.gender().unwrap_or(Gender::Any) as u64 + 1;
            let numbers = morph.number().map_or(0b1001, |number| 1 << (3 * number as u64));
            (genders * numbers) << (6 * case as u64)
        });
        Reading {
            lemma: lemma.into(),
            morph,
            clitic,
            class: Class::of(lemma, morph.upos()),
            cells,
            kind: kind(lemma, morph),
            key: common
                .then(|| hash(lemma).wrapping_add(morph.upos().map_or(0, |upos| upos as u32))),
            passivity: 0,
            prior: 1.0,
        }
    }

    /// Whether the two have the same case, number and gender.
    pub fn agrees(&self, other: &Reading) -> bool {
        self.cells & other.cells != 0
    }

    /// Whether the two have the same number and gender, as a relative and its antecedent do.
    pub fn agrees_but_for_case(&self, other: &Reading) -> bool {
        let shape =
            |reading: &Reading| reading.cells >> (6 * reading.case_code().saturating_sub(1));
        shape(self) & shape(other) != 0
    }

    /// Whether it is a noun, a name, or a pronoun other than the relative.
    pub fn is_substantive(&self) -> bool {
        self.kind < 12
    }

    /// Whether it is an adjective, determiner or participle.
    pub fn is_adjectival(&self) -> bool {
        (12..30).contains(&self.kind)
    }

    pub fn is_relative(&self) -> bool {
        (30..36).contains(&self.kind)
    }

    pub fn is_finite(&self) -> bool {
        (36..=48).contains(&self.kind)
    }

    pub fn is_verb(&self) -> bool {
        matches!(self.morph.upos(), Some(Upos::Verb | Upos::Aux))
    }

    pub(super) fn is_preposition(&self) -> bool {
        (53..=55).contains(&self.kind)
    }

    /// Whether a new phrase or clause may begin with it.
    pub fn is_opener(&self) -> bool {
        self.clitic == Clitic::And || self.is_relative() || matches!(self.kind, 56 | 57)
    }

    /// Whether this is a nominative in the person and number of the finite `verb`.
    pub(super) fn may_be_subject_of(&self, verb: &Reading) -> bool {
        verb.is_finite()
            && self.morph.case() == Some(Case::Nom)
            && self.morph.number() == verb.morph.number()
            && self.morph.person().or(Some(Person::Third)) == verb.morph.person()
    }

    pub(super) fn upos_code(&self) -> usize {
        code(self.morph.upos().map(|upos| upos as usize))
    }

    pub(super) fn class_code(&self) -> usize {
        code(self.class.map(|class| class as usize))
    }

    pub(super) fn case_code(&self) -> usize {
        code(self.morph.case().map(|case| case as usize))
    }

    /// A verb's mood, tense and aspect, or from 56 on another word's gender.
    pub(super) fn detail_code(&self) -> usize {
        let morph = self.morph;
        let Some(form) = morph.verb_form() else {
            return 56 + code(morph.gender().map(|gender| gender as usize));
        };
        let aspect = morph.aspect().map_or(0, |aspect| aspect as usize);
        match (morph.mood(), morph.tense()) {
            (Some(mood), Some(tense)) => mood as usize * 12 + tense as usize * 3 + aspect,
            _ => 36 + form as usize * 3 + aspect,
        }
    }
}

fn code(value: Option<usize>) -> usize {
    value.map_or(0, |value| value + 1)
}

/// Sorts readings into 61 kinds, by part of speech and the inflection that matters to neighbours.
pub(super) fn kind(lemma: &str, morph: Morph) -> u8 {
    let plural = u8::from(morph.number() == Some(Number::Plur));
    let passive = u8::from(morph.voice() == Some(Voice::Pass));
    // The locative is too rare to be a kind, and behaves like an ablative.
    let case = morph.case().map(|case| if case == Case::Loc { Case::Abl } else { case } as u8);
    match (morph.upos(), morph.verb_form(), case) {
        (_, Some(VerbForm::Ger | VerbForm::Sup), _) => 51,
        (_, Some(VerbForm::Inf), _) => 49 + passive,
        (_, Some(VerbForm::Fin), _) if morph.mood() == Some(Mood::Imp) => 48,
        (upos, Some(VerbForm::Fin), _) => {
            let voice = if upos == Some(Upos::Aux) { 2 } else { passive };
            36 + 4 * voice + 2 * u8::from(morph.person() == Some(Person::Third)) + plural
        }
        (_, Some(_), Some(case)) => 24 + case,
        (_, _, Some(case)) if matches!(lemma, "qui" | "quis" | "quisquis" | "quicumque") => {
            30 + case
        }
        (Some(Upos::Noun | Upos::Propn | Upos::Pron), _, Some(case)) => 2 * case + plural,
        (_, _, Some(case)) => 12 + 2 * case + plural,
        (Some(Upos::Adv), ..) => 52,
        (Some(Upos::Adp), ..) => match lemma {
            "in" | "sub" | "super" | "subter" => 55,
            "ab" | "cum" | "de" | "ex" | "pro" | "sine" | "prae" | "coram" | "tenus" => 54,
            _ => 53,
        },
        (Some(Upos::Cconj), ..) => 56,
        (Some(Upos::Sconj), ..) => 57,
        (Some(Upos::Part), ..) => 58,
        (Some(Upos::Intj), ..) => 59,
        _ => 60,
    }
}
