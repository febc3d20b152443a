//! The grammarian's names for parts of speech and inflections.

use crate::latin::{Aspect, Case, Degree, Gender, Mood, Morph, Number, Person, Tense, Upos};
use crate::latin::{VerbForm, Voice};

/// Its names, the fullest first, and whether a word is so inflected.
pub(super) type Inflection = (&'static [&'static str], fn(Morph) -> bool);

/// The narrower come first: the first that fits a word describes it best.
const PARTS_OF_SPEECH: &[Inflection] = &[
    (&["name", "propn"], |it| it.upos() == Some(Upos::Propn)),
    (&["noun"], |it| matches!(it.upos(), Some(Upos::Noun | Upos::Propn))),
    (&["adjective", "adj"], |it| it.upos() == Some(Upos::Adj)),
    (&["pronoun", "pron", "det"], |it| matches!(it.upos(), Some(Upos::Pron | Upos::Det))),
    (&["numeral", "num"], |it| it.upos() == Some(Upos::Num)),
    (&["finite", "fin"], |it| it.verb_form() == Some(VerbForm::Fin)),
    (&["infinitive", "inf"], |it| it.verb_form() == Some(VerbForm::Inf)),
    (&["participle", "ptc"], |it| it.verb_form() == Some(VerbForm::Part)),
    (&["gerund"], |it| it.verb_form() == Some(VerbForm::Ger)),
    (&["gerundive"], |it| it.verb_form() == Some(VerbForm::Gdv)),
    (&["supine"], |it| it.verb_form() == Some(VerbForm::Sup)),
    (&["verb"], |it| matches!(it.upos(), Some(Upos::Verb | Upos::Aux))),
    (&["adverb", "adv"], |it| it.upos() == Some(Upos::Adv)),
    (&["preposition", "prep", "adp"], |it| it.upos() == Some(Upos::Adp)),
    (&["conjunction", "conj"], |it| matches!(it.upos(), Some(Upos::Cconj | Upos::Sconj))),
    (&["particle"], |it| it.upos() == Some(Upos::Part)),
    (&["interjection", "intj"], |it| it.upos() == Some(Upos::Intj)),
];

const CASES: &[Inflection] = &[
    (&["nominative", "nom"], |it| it.case() == Some(Case::Nom)),
    (&["genitive", "gen"], |it| it.case() == Some(Case::Gen)),
    (&["dative", "dat"], |it| it.case() == Some(Case::Dat)),
    (&["accusative", "acc"], |it| it.case() == Some(Case::Acc)),
    (&["ablative", "abl"], |it| it.case() == Some(Case::Abl)),
    (&["vocative", "voc"], |it| it.case() == Some(Case::Voc)),
    (&["locative", "loc"], |it| it.case() == Some(Case::Loc)),
];

const NUMBERS: &[Inflection] = &[
    (&["singular", "sing", "sg"], |it| it.number() == Some(Number::Sing)),
    (&["plural", "plur", "pl"], |it| it.number() == Some(Number::Plur)),
];

const GENDERS: &[Inflection] = &[
    (&["masculine", "masc"], |it| it.may_be(Gender::Masc)),
    (&["feminine", "fem"], |it| it.may_be(Gender::Fem)),
    (&["neuter", "neut"], |it| it.may_be(Gender::Neut)),
];

const PERSONS: &[Inflection] = &[
    (&["1st"], |it| it.person() == Some(Person::First)),
    (&["2nd"], |it| it.person() == Some(Person::Second)),
    (&["3rd"], |it| it.person() == Some(Person::Third)),
];

const MOODS: &[Inflection] = &[
    (&["indicative"], |it| it.mood() == Some(Mood::Ind)),
    (&["subjunctive"], |it| it.mood() == Some(Mood::Sub)),
    (&["imperative"], |it| it.mood() == Some(Mood::Imp)),
];

const VOICES: &[Inflection] = &[
    (&["active"], |it| it.voice() == Some(Voice::Act)),
    (&["passive"], |it| it.voice() == Some(Voice::Pass)),
];

const DEGREES: &[Inflection] = &[
    (&["comparative"], |it| it.degree() == Some(Degree::Cmp)),
    (&["superlative"], |it| it.degree() == Some(Degree::Abs)),
];

const TENSES: &[Inflection] = &[
    // Participles and infinitives have an aspect and no tense.
    (&["present"], |it| matches!(time(it), (Some(Tense::Pres) | None, Some(Aspect::Imp)))),
    (&["imperfect"], |it| time(it) == (Some(Tense::Past), Some(Aspect::Imp))),
    (&["future"], |it| {
        matches!(time(it), (Some(Tense::Fut), Some(Aspect::Imp)) | (_, Some(Aspect::Prosp)))
    }),
    (&["perfect"], |it| {
        matches!(time(it), (Some(Tense::Past | Tense::Pres) | None, Some(Aspect::Perf)))
    }),
    (&["pluperfect"], |it| it.tense() == Some(Tense::Pqp)),
    (&["future-perfect"], |it| time(it) == (Some(Tense::Fut), Some(Aspect::Perf))),
];

/// The inflections other than case, each kind under its name.
pub(super) const OTHERS: [(&str, &[Inflection]); 7] = [
    ("number", NUMBERS),
    ("gender", GENDERS),
    ("person", PERSONS),
    ("mood", MOODS),
    ("voice", VOICES),
    ("degree", DEGREES),
    ("tense", TENSES),
];

fn time(morph: Morph) -> (Option<Tense>, Option<Aspect>) {
    (morph.tense(), morph.aspect())
}

/// The names of a word's part of speech, and those of its case.
pub(super) fn terms_for(morph: Morph) -> [Option<&'static [&'static str]>; 2] {
    let fitting = |table: &[Inflection]| table.iter().find(|(_, fits)| fits(morph)).map(|it| it.0);
    [fitting(PARTS_OF_SPEECH), fitting(CASES)]
}

/// A word's part of speech and case for a reader, such as `abl. noun`.
pub(in crate::search) fn grammatical_name(morph: Morph) -> Option<String> {
    let [part, case] = terms_for(morph);
    let part = match part?[0] {
        "finite" => "verb",
        "name" => "noun",
        part => part,
    };
    Some(case.map_or(part.to_owned(), |case| format!("{}. {part}", case[1])))
}

pub(super) fn all() -> impl Iterator<Item = &'static Inflection> {
    PARTS_OF_SPEECH.iter().chain(CASES).chain(OTHERS.into_iter().flat_map(|(_, table)| table))
}
