//! What is known of one word: lemma, part of speech, inflection and syntax.

/// Declares one category of [`Morph`]: its values in Universal Dependencies spelling, and the
/// bits that hold it. Indexes store these bits, so add new values at the end of a list.
macro_rules! category {
    ($name:ident, $get:ident, $with:ident, $shift:literal, $bits:literal:
     $($variant:ident $ud:literal),+) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum $name { $($variant),+ }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant),+];

            pub fn name(self) -> &'static str {
                match self { $($name::$variant => $ud),+ }
            }

            pub fn parse(name: &str) -> Option<$name> {
                $name::ALL.iter().copied().find(|value| value.name() == name)
            }
        }

        impl Morph {
            pub fn $get(self) -> Option<$name> {
                let code = (self.0 >> $shift) as usize & ((1 << $bits) - 1);
                $name::ALL.get(code.wrapping_sub(1)).copied()
            }

            pub fn $with(self, value: Option<$name>) -> Morph {
                let code = value.map_or(0, |value| value as u32 + 1);
                Morph(self.0 & !(((1 << $bits) - 1) << $shift) | code << $shift)
            }
        }
    };
}

/// Part of speech and inflection, packed in 32 bits. The default knows nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Morph(pub u32);

category!(Upos, upos, with_upos, 0, 5: Noun "NOUN", Propn "PROPN", Adj "ADJ", Det "DET",
    Pron "PRON", Num "NUM", Verb "VERB", Aux "AUX", Adv "ADV", Adp "ADP", Cconj "CCONJ",
    Sconj "SCONJ", Part "PART", Intj "INTJ", X "X", Sym "SYM", Punct "PUNCT");
category!(Case, case, with_case, 5, 3: Nom "Nom", Gen "Gen", Dat "Dat", Acc "Acc", Abl "Abl",
    Voc "Voc", Loc "Loc");
category!(Number, number, with_number, 8, 2: Sing "Sing", Plur "Plur");
// In this order a value's code is a set of bits: see `Gender::bits`.
category!(Gender, gender, with_gender, 10, 3: Masc "Masc", Fem "Fem", Common "Fem,Masc",
    Neut "Neut", MascNeut "Masc,Neut", FemNeut "Fem,Neut", Any "Fem,Masc,Neut");
category!(Person, person, with_person, 13, 2: First "1", Second "2", Third "3");
category!(VerbForm, verb_form, with_verb_form, 15, 3: Fin "Fin", Inf "Inf", Part "Part",
    Ger "Ger", Gdv "Gdv", Sup "Sup");
category!(Mood, mood, with_mood, 18, 2: Ind "Ind", Sub "Sub", Imp "Imp");
category!(Tense, tense, with_tense, 20, 3: Pres "Pres", Past "Past", Fut "Fut", Pqp "Pqp");
category!(Aspect, aspect, with_aspect, 23, 2: Imp "Imp", Perf "Perf", Prosp "Prosp");
category!(Voice, voice, with_voice, 25, 2: Act "Act", Pass "Pass");
category!(Degree, degree, with_degree, 27, 2: Pos "Pos", Cmp "Cmp", Abs "Abs");

impl Gender {
    /// The genders that it may be: 1 masculine, 2 feminine, 4 neuter.
    pub(crate) fn bits(self) -> u32 {
        self as u32 + 1
    }

    pub(crate) fn from_bits(bits: u32) -> Option<Gender> {
        Gender::ALL.get((bits as usize).wrapping_sub(1)).copied()
    }
}

impl Morph {
    /// Reads CoNLL-U's `UPOS` and `FEATS` columns, keeping the categories above.
    pub fn from_ud(upos: &str, feats: &str) -> Morph {
        let mut morph = Morph::default().with_upos(Upos::parse(upos));
        for (key, value) in feats.split('|').filter_map(|pair| pair.split_once('=')) {
            morph = match key {
                "Aspect" => morph.with_aspect(Aspect::parse(value)),
                "Case" => morph.with_case(Case::parse(value)),
                "Degree" => morph.with_degree(Degree::parse(value)),
                "Gender" => morph.with_gender(Gender::parse(value)),
                "Mood" => morph.with_mood(Mood::parse(value)),
                "Number" => morph.with_number(Number::parse(value)),
                "Person" => morph.with_person(Person::parse(value)),
                "Tense" => morph.with_tense(Tense::parse(value)),
                "VerbForm" => morph.with_verb_form(VerbForm::parse(value)),
                "Voice" => morph.with_voice(Voice::parse(value)),
                _ => morph,
            };
        }
        morph
    }

    /// [`Gender::bits`], or 0 for a word without gender.
    pub(crate) fn gender_bits(self) -> u32 {
        self.gender().map_or(0, Gender::bits)
    }

    pub(crate) fn is_noun_or_name(self) -> bool {
        matches!(self.upos(), Some(Upos::Noun | Upos::Propn))
    }

    /// Whether the word is of a gender, or has a form that serves for it among others.
    pub fn may_be(self, gender: Gender) -> bool {
        self.gender_bits() & gender.bits() != 0
    }

    /// Whether two words have the same case, and a number and a gender that may be the same.
    pub fn agrees(self, other: Morph) -> bool {
        let numbers = self.number().zip(other.number());
        let genders = self.gender().zip(other.gender());
        self.case().is_some()
            && self.case() == other.case()
            && numbers.is_none_or(|(own, other)| own == other)
            && genders.is_none_or(|(own, other)| own.bits() & other.bits() != 0)
    }

    /// The part that tells readings apart: sources differ on gender and degree.
    pub(crate) fn distinguishing_part(self) -> Morph {
        self.with_gender(None).with_degree(None)
    }

    /// Whether two words are inflected alike, whatever their parts of speech.
    pub(crate) fn inflects_like(self, other: Morph) -> bool {
        self.distinguishing_part().with_upos(None) == other.distinguishing_part().with_upos(None)
    }

    /// The part by which a lemma's uses are counted.
    pub(crate) fn counted_part(self) -> Morph {
        let kept = Morph::default().with_upos(self.upos());
        match self.upos() {
            Some(Upos::Verb | Upos::Aux) => {
                kept.with_verb_form(self.verb_form()).with_voice(self.voice())
            }
            Some(Upos::Noun | Upos::Propn) => {
                kept.with_case(self.case()).with_number(self.number()).with_gender(self.gender())
            }
            _ => kept,
        }
    }

    /// The five bits of mood and tense, as one number.
    pub(crate) fn mood_and_tense_code(self) -> usize {
        (self.0 >> 18) as usize & 31
    }

    /// The five bits of gender and person, as one number.
    pub(crate) fn gender_and_person_code(self) -> usize {
        (self.0 >> 10) as usize & 31
    }

    /// Whether the word carries meaning of its own: a noun, name, adjective or full verb.
    pub fn is_content(self) -> bool {
        matches!(self.upos(), Some(Upos::Noun | Upos::Propn | Upos::Adj | Upos::Verb))
    }

    /// CoNLL-U's `FEATS` column; empty when the word is not inflected.
    pub fn feats(self) -> String {
        let pairs = [
            ("Aspect", self.aspect().map(Aspect::name)),
            ("Case", self.case().map(Case::name)),
            ("Degree", self.degree().map(Degree::name)),
            ("Gender", self.gender().map(Gender::name)),
            ("Mood", self.mood().map(Mood::name)),
            ("Number", self.number().map(Number::name)),
            ("Person", self.person().map(Person::name)),
            ("Tense", self.tense().map(Tense::name)),
            ("VerbForm", self.verb_form().map(VerbForm::name)),
            ("Voice", self.voice().map(Voice::name)),
        ];
        let known = pairs.iter().filter_map(|(key, value)| Some(format!("{key}={}", (*value)?)));
        known.collect::<Vec<_>>().join("|")
    }
}

/// The reading of one word as written; with an enclitic, that of its host.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Analysis {
    /// Empty where there is none.
    pub lemma: String,
    pub morph: Morph,
    /// Present when a treebank or another parser supplied it.
    pub dependency: Option<Dependency>,
}

/// A word's place in a Universal Dependencies tree.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Dependency {
    /// How many words after this one its head stands (negative: before), counted across the
    /// passages of the document. Zero for a root.
    pub head: i32,
    /// The relation with its subtype, such as `nsubj:pass`.
    pub relation: String,
}
