//! The traits by which a manner of telling is counted: mood, person, tense, small words and roles.
//!
//! A trait is a number below [`TRAITS`]. The model has a weight for each, so it must be learnt
//! again whenever they change.

use crate::grammar::Label;
use crate::latin::{Aspect, Case, Mood, Morph, Number, Person, Tense, VerbForm, Voice, headword};

/// Words that show who speaks and how the telling moves, whatever is told.
#[rustfmt::skip]
const SMALL_WORDS: [&str; 47] = [
    "ego", "meus", "tu", "tuus", "nos", "noster", "uos", "uester", "o", "heu", "si", "ne", "non",
    "nunc", "quis", "iam", "tum", "an", "nec", "neque", "sed", "at", "cum", "dum", "ut", "uelut",
    "qualis", "sic", "ceu", "hic", "ille", "iste", "ipse", "is", "nam", "enim", "ecce", "en", "cur",
    "saltem", "modo", "ubi", "inde", "atque", "aut", "quod", "tamen",
];

const MOODS: [&str; 3] = ["indicative", "subjunctive", "imperative"];
const PERSONS: [&str; 3] = ["first", "second", "third"];
const NUMBERS: [&str; 2] = ["singular", "plural"];
const TENSES: [&str; 5] = ["present", "imperfect", "perfect", "pluperfect", "future"];
const NON_FINITE: [&str; 3] = ["infinitives", "participles", "gerunds and gerundives"];

// Where each family of traits starts.
const PERSON: usize = 0;
const TENSE: usize = PERSON + MOODS.len() * PERSONS.len() * NUMBERS.len();
const VERB_FORM: usize = TENSE + MOODS.len() * TENSES.len() * 2;
const VOCATIVE: usize = VERB_FORM + NON_FINITE.len() * 2;
const SMALL_WORD: usize = VOCATIVE + NUMBERS.len();
pub(crate) const QUESTION: usize = SMALL_WORD + SMALL_WORDS.len();
pub(crate) const EXCLAMATION: usize = QUESTION + 1;
/// From here on are the traits of which every word has one: its role and its part of speech.
pub(crate) const ROLE: usize = EXCLAMATION + 1;
const PART_OF_SPEECH: usize = ROLE + Label::COUNT;
pub(crate) const TRAITS: usize = PART_OF_SPEECH + 17;

/// Stands where a word lacks a trait.
pub(crate) const NO_TRAIT: u8 = u8::MAX;

/// The trait of a folded lemma.
pub(crate) fn of_lemma(lemma: &str) -> u8 {
    let place = SMALL_WORDS.iter().position(|&small| small == lemma);
    place.map_or(NO_TRAIT, |place| (SMALL_WORD + place) as u8)
}

/// The trait of a stored label.
pub(crate) fn of_label(label: u8) -> u8 {
    if usize::from(label) < Label::COUNT { ROLE as u8 + label } else { NO_TRAIT }
}

/// The traits of an inflection.
pub(crate) fn of_morph(morph: Morph) -> [u8; 3] {
    let part_of_speech = morph.upos().map(|upos| PART_OF_SPEECH + upos as usize);
    let plural = usize::from(morph.number() == Some(Number::Plur));
    let vocative = (morph.case() == Some(Case::Voc)).then_some(VOCATIVE + plural);
    let traits = match morph.mood().zip(morph.person()) {
        Some((mood, person)) => [
            part_of_speech,
            Some(PERSON + (mood as usize * PERSONS.len() + person as usize) * 2 + plural),
            tense_trait(morph, mood, person),
        ],
        None => [part_of_speech, vocative, verb_form_trait(morph)],
    };
    traits.map(|number| number.map_or(NO_TRAIT, |number| number as u8))
}

/// A tense in the third person tells a story, and in the others a speaker's own affairs.
fn tense_trait(morph: Morph, mood: Mood, person: Person) -> Option<usize> {
    let tense = match morph.tense()? {
        Tense::Pres => 0,
        Tense::Past if morph.aspect() == Some(Aspect::Imp) => 1,
        Tense::Past => 2,
        Tense::Pqp => 3,
        Tense::Fut => 4,
    };
    Some(TENSE + (mood as usize * TENSES.len() + tense) * 2 + usize::from(person == Person::Third))
}

fn verb_form_trait(morph: Morph) -> Option<usize> {
    let form = match morph.verb_form()? {
        VerbForm::Fin => return None,
        VerbForm::Inf => 0,
        VerbForm::Part => 1,
        VerbForm::Ger | VerbForm::Gdv | VerbForm::Sup => 2,
    };
    Some(VERB_FORM + form * 2 + usize::from(morph.voice() == Some(Voice::Pass)))
}

/// What a reader would call a trait, such as `imperatives`. Several traits may share a name, and
/// those that would tell a reader little have none.
pub(crate) fn name(number: usize) -> Option<String> {
    Some(match number {
        PERSON..TENSE => {
            let mood = number / 2 / PERSONS.len();
            let person = number / 2 % PERSONS.len();
            if mood == Mood::Imp as usize {
                "imperatives".to_owned()
            } else if person == Person::Third as usize {
                return None;
            } else {
                format!("the {} person {}", PERSONS[person], NUMBERS[number % 2])
            }
        }
        TENSE..VERB_FORM => {
            let mood = (number - TENSE) / 2 / TENSES.len();
            let tense = TENSES[(number - TENSE) / 2 % TENSES.len()];
            match mood {
                0 => format!("the {tense} tense"),
                1 => format!("the {tense} subjunctive"),
                _ => "imperatives".to_owned(),
            }
        }
        VERB_FORM..VOCATIVE => NON_FINITE[(number - VERB_FORM) / 2].to_owned(),
        VOCATIVE..SMALL_WORD => "vocatives".to_owned(),
        SMALL_WORD..QUESTION => {
            format!("`{}`", headword(SMALL_WORDS[number - SMALL_WORD], Morph::default()))
        }
        QUESTION => "questions".to_owned(),
        EXCLAMATION => "exclamations".to_owned(),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(upos: &str, feats: &str) -> Vec<String> {
        let traits = of_morph(Morph::from_ud(upos, feats));
        traits.into_iter().filter_map(|number| name(number.into())).collect()
    }

    #[test]
    fn traits_are_named_as_they_were_numbered() {
        assert_eq!(
            names("VERB", "Aspect=Imp|Mood=Sub|Number=Plur|Person=1|Tense=Past"),
            ["the first person plural", "the imperfect subjunctive"]
        );
        assert_eq!(names("VERB", "Mood=Ind|Person=3|Tense=Fut"), ["the future tense"]);
        assert_eq!(names("VERB", "Case=Voc|VerbForm=Part"), ["vocatives", "participles"]);
        assert_eq!(name(of_lemma("tamen").into()).unwrap(), "`tamen`");
        assert_eq!(usize::from(of_morph(Morph::from_ud("PUNCT", ""))[0]), TRAITS - 1);
    }
}
