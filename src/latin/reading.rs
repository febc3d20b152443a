//! One way to read a form, with what the models ask of it worked out once.

use super::classes::Class;
use super::features::hash;
use super::kind;
use super::morph::{Case, Gender, Morph, Person, Upos};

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
    pub(crate) const ALL: [Clitic; 6] =
        [Clitic::None, Clitic::And, Clitic::Question, Clitic::Is, Clitic::With, Clitic::Other];

    #[cfg(feature = "train")]
    pub(crate) fn of_lemma(lemma: &str) -> Clitic {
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
    /// See [`agreement_bits`].
    agreement_bits: u64,
    /// Its [`kind`].
    pub(crate) kind: u8,
    /// A hash of lemma and part of speech, if it is common enough to have weights of its own.
    pub(crate) lemma_hash: Option<u32>,
    /// How often the verb is passive, which tells whether it takes an object; 0 if unknown.
    pub(crate) passivity: u8,
    /// Its probability out of context.
    pub(crate) prior: f32,
}

/// Three genders in each of two numbers.
const BITS_PER_CASE: u64 = 6;

/// One bit for each combination of case, number and gender that an inflection can stand for. Two
/// words agree if they share a bit.
fn agreement_bits(morph: Morph) -> u64 {
    let Some(case) = morph.case() else { return 0 };
    let genders = u64::from(morph.gender().unwrap_or(Gender::Any).bits());
    let in_one_case = match morph.number() {
        Some(number) => genders << (3 * number as u64),
        None => genders | genders << 3,
    };
    in_one_case << (BITS_PER_CASE * case as u64)
}

impl Reading {
    pub(crate) fn new(lemma: &str, morph: Morph, clitic: Clitic, is_common: bool) -> Reading {
        let upos = morph.upos().map_or(0, |upos| upos as u32);
        Reading {
            lemma: lemma.into(),
            morph,
            clitic,
            class: Class::of(lemma, morph.upos()),
            agreement_bits: agreement_bits(morph),
            kind: kind::of(lemma, morph),
            lemma_hash: is_common.then(|| hash(lemma).wrapping_add(upos)),
            passivity: 0,
            prior: 1.0,
        }
    }

    pub fn has_case(&self) -> bool {
        self.agreement_bits != 0
    }

    /// Whether the two have the same case, number and gender.
    pub fn agrees(&self, other: &Reading) -> bool {
        self.agreement_bits & other.agreement_bits != 0
    }

    /// Whether the two have the same number and gender, as a relative and its antecedent do.
    pub fn agrees_but_for_case(&self, other: &Reading) -> bool {
        self.number_and_gender_bits() & other.number_and_gender_bits() != 0
    }

    /// See [`agreement_bits`].
    pub(crate) fn agreement_bits(&self) -> u64 {
        self.agreement_bits
    }

    pub(crate) fn number_and_gender_bits(&self) -> u64 {
        let case = self.morph.case().map_or(0, |case| case as u64);
        self.agreement_bits >> (BITS_PER_CASE * case)
    }

    /// Whether one of the two could be the other's adjective.
    pub(crate) fn pairs_with(&self, other: &Reading) -> bool {
        self.agrees(other) && self.is_substantive() != other.is_substantive()
    }

    /// Whether it is a noun, a name, or a pronoun other than the relative.
    pub fn is_substantive(&self) -> bool {
        self.kind < kind::ADJECTIVE
    }

    pub fn is_name(&self) -> bool {
        self.morph.upos() == Some(Upos::Propn)
    }

    /// Whether it is an adjective, determiner or participle.
    pub fn is_adjectival(&self) -> bool {
        (kind::ADJECTIVE..kind::RELATIVE).contains(&self.kind)
    }

    pub fn is_relative(&self) -> bool {
        (kind::RELATIVE..kind::FINITE).contains(&self.kind)
    }

    /// Whether it is a verb with a person, such as can make a sentence alone.
    pub fn is_finite(&self) -> bool {
        (kind::FINITE..kind::INFINITIVE).contains(&self.kind)
    }

    pub fn is_verb(&self) -> bool {
        matches!(self.morph.upos(), Some(Upos::Verb | Upos::Aux))
    }

    pub(crate) fn is_preposition(&self) -> bool {
        (kind::PREPOSITION..kind::COORDINATOR).contains(&self.kind)
    }

    /// Whether this preposition takes a case.
    pub(crate) fn may_govern(&self, case: Case) -> bool {
        match case {
            Case::Acc => self.kind != kind::PREPOSITION + 1,
            Case::Abl => self.kind != kind::PREPOSITION,
            _ => false,
        }
    }

    /// Whether a new phrase or clause may begin with it.
    pub fn is_opener(&self) -> bool {
        self.clitic == Clitic::And
            || self.is_relative()
            || matches!(self.kind, kind::COORDINATOR | kind::SUBORDINATOR)
    }

    /// Whether this is a nominative in the person and number of the finite `verb`.
    pub(crate) fn may_be_subject_of(&self, verb: &Reading) -> bool {
        verb.is_finite()
            && self.morph.case() == Some(Case::Nom)
            && self.morph.number() == verb.morph.number()
            && self.morph.person().or(Some(Person::Third)) == verb.morph.person()
    }

    /// The lemma's hash, if it is a common word of grammar, such as a pronoun or a preposition.
    pub(crate) fn function_word_hash(&self) -> Option<u32> {
        self.lemma_hash.filter(|_| !self.morph.is_content())
    }

    // A code is a feature's value: 0 for none, and otherwise a position from 1.

    pub(crate) fn upos_code(&self) -> usize {
        self.morph.upos().map_or(0, |upos| upos as usize + 1)
    }

    pub(crate) fn class_code(&self) -> usize {
        self.class.map_or(0, |class| class as usize + 1)
    }

    pub(crate) fn case_code(&self) -> usize {
        self.morph.case().map_or(0, |case| case as usize + 1)
    }

    /// What the kind leaves out: a verb's mood, tense and aspect, or another word's gender.
    pub(crate) fn detail_code(&self) -> usize {
        const FIRST_NON_FINITE: usize = 36;
        const FIRST_GENDER: usize = 56;
        let morph = self.morph;
        let Some(form) = morph.verb_form() else {
            return FIRST_GENDER + morph.gender_bits() as usize;
        };
        let aspect = morph.aspect().map_or(0, |aspect| aspect as usize);
        match (morph.mood(), morph.tense()) {
            (Some(mood), Some(tense)) => mood as usize * 12 + tense as usize * 3 + aspect,
            _ => FIRST_NON_FINITE + form as usize * 3 + aspect,
        }
    }
}

/// The most readings that the tagger chooses among.
pub(crate) const MOST_READINGS: usize = 10;

#[derive(Debug)]
pub(crate) struct Entry {
    /// At least one, the likeliest first.
    pub readings: Vec<Reading>,
    /// The hash of a common form. A rarer one is known only by its `ending_hash`.
    pub form_hash: u32,
    /// The hash of its last two letters.
    pub ending_hash: u32,
    pub syllables: u8,
    /// Whether LASLA or Whitaker has the form.
    pub is_listed: bool,
    /// Whether its likeliest reading is that of another spelling.
    pub is_respelt: bool,
}
