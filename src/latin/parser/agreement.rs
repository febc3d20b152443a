//! How likely two words are to suit each other in their inflections.

use crate::latin::morph::{Case, Person};
use crate::latin::tagger::tagged::LikelyReading;

// Where each kind of fact starts among the bits of `Inflection::wants` and `Inflection::offers`.
// The bits before them stand for a number and a gender.
const SUBJECT_AND_VERB: u32 = 8;
const TWO_VERBS: u32 = 16;
const GOVERNED_CASE: u32 = 48;

/// A likely reading as sets of bits. Two readings match where they share a bit.
pub(crate) struct Inflection {
    probability: f32,
    agreement: u64,
    pub case: u8,
    /// What it looks for in a head besides agreement, and what it has as a head.
    wants: u64,
    offers: u64,
}

/// The probabilities that a word's inflection suits a head's.
#[derive(Default)]
pub(crate) struct Agreement {
    pub full: f32,
    pub same_case: f32,
    /// In number and gender; as a subject and its verb; as two verbs in one person and mood; or as a
    /// preposition and its noun.
    pub otherwise: f32,
}

pub(crate) fn case_bit(case: Case) -> u8 {
    1 << case as u8
}

impl Inflection {
    pub fn of(likely: &LikelyReading) -> Inflection {
        let reading = likely.reading;
        let morph = reading.morph;
        let case = morph.case().map_or(0, case_bit);
        let person = morph.person().unwrap_or(Person::Third) as u32;
        let person_and_number = 2 * person + morph.number().map_or(0, |number| number as u32);
        let as_subject = 1 << (SUBJECT_AND_VERB + person_and_number);
        let mut wants = reading.number_and_gender_bits();
        let mut offers = wants | u64::from(case) << GOVERNED_CASE;
        if morph.case() == Some(Case::Nom) {
            wants |= as_subject;
        } else if reading.is_finite() {
            let mood = morph.mood().map_or(0, |mood| mood as u32);
            wants = 1 << (TWO_VERBS + 3 * person_and_number + mood);
            offers = wants | as_subject;
        } else if reading.is_preposition() {
            let cases = [Case::Acc, Case::Abl].into_iter().filter(|&it| reading.may_govern(it));
            wants = u64::from(cases.map(case_bit).sum::<u8>()) << GOVERNED_CASE;
        }
        let agreement = reading.agreement_bits();
        Inflection { probability: likely.probability, agreement, case, wants, offers }
    }
}

impl Agreement {
    pub fn between(word: &[Inflection], head: &[Inflection]) -> Agreement {
        let mut sums = Agreement::default();
        for own in word {
            for other in head {
                let both = own.probability * other.probability;
                sums.full += both * f32::from(own.agreement & other.agreement != 0);
                sums.same_case += both * f32::from(own.case & other.case != 0);
                sums.otherwise += both * f32::from(own.wants & other.offers != 0);
            }
        }
        sums
    }
}
