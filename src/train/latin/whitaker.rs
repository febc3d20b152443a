//! Whitaker's dictionary and inflection tables, in LASLA's tags.
//!
//! `INFLECTS.LAT` has an ending a line: its part of speech, declension and variant, the codes of its
//! inflection, the number of the stem that it follows, its length and letters, and codes for its age
//! and frequency. `DICTLINE.GEN` has a word a line, in fixed columns: four stems, the part of speech
//! with its declension, variant and gender or kind, and then flags and the meaning.

use std::path::Path;

use super::files::read_file;
use crate::latin::lexicon::inflection::Paradigm;
use crate::latin::morph::{Morph, Upos, VerbForm};
use crate::latin::spelling::{fold, is_spelt_as_latin, lexicon_key};
use crate::{Error, Result};

/// A stem or an ending.
pub(super) struct WordPart {
    pub text: String,
    pub morph: Morph,
    pub paradigm: Paradigm,
    /// From 1, the commonest.
    pub rarity: u32,
}

#[derive(Default)]
pub(super) struct Whitaker {
    /// Each after its word's position in `lemmas`.
    pub stems: Vec<(usize, WordPart)>,
    pub endings: Vec<WordPart>,
    pub lemmas: Vec<String>,
}

/// The number of a verb's stem for the perfect tenses.
const PERFECT_STEM: u16 = 3;
/// A stem number of our own, for a perfect that has lost its `v`: `ama-runt`, `no-sse`.
const CONTRACTED_STEM: u16 = 5;
/// What stands for a stem that a word lacks.
pub(super) const NO_STEM: &str = "zzz";
const ANY_GENDER: &str = "Gender=Fem,Masc,Neut";

/// The words that inflect alike, in Whitaker's codes.
#[derive(Clone, Copy)]
struct Declension<'a> {
    part_of_speech: &'a str,
    number: &'a str,
    variant: &'a str,
}

impl Declension<'_> {
    const ADVERB: Declension<'static> =
        Declension { part_of_speech: "ADV", number: "0", variant: "0" };

    fn paradigm(self, stem: u16) -> Option<Paradigm> {
        let part = ["N", "ADJ", "V", "ADV"].iter().position(|&part| part == self.part_of_speech)?;
        let number: u16 = self.number.parse().ok()?;
        let variant: u16 = self.variant.parse().ok()?;
        Some((part as u16) << 12 | stem << 8 | number << 4 | variant)
    }
}

/// A line of `INFLECTS.LAT`.
struct EndingRule<'a> {
    /// Its first field, which tells participles and supines from other forms of a verb.
    heading: &'a str,
    declension: Declension<'a>,
    inflection: &'a [&'a str],
    stem: u16,
    text: String,
    rarity: u32,
}

impl<'a> EndingRule<'a> {
    /// Pronouns, numerals and particles are passed over: LASLA attests their forms.
    fn parse(fields: &'a [&'a str]) -> Option<EndingRule<'a>> {
        const ADVERB_DEGREES: [&[&str]; 3] = [&["POS"], &["COMP"], &["SUPER"]];
        let (declension, inflection, rest) = match fields {
            ["ADV", "X", stem, ..] => {
                let degree = *ADVERB_DEGREES.get(stem.parse::<usize>().ok()?.checked_sub(1)?)?;
                (Declension::ADVERB, degree, &fields[2..])
            }
            [heading, number, variant, rest @ ..] => {
                let (part_of_speech, codes) = match *heading {
                    "N" => ("N", 3),
                    "ADJ" => ("ADJ", 4),
                    "V" => ("V", 5),
                    "VPAR" => ("V", 6),
                    "SUPINE" => ("V", 3),
                    _ => return None,
                };
                let (inflection, rest) = rest.split_at_checked(codes)?;
                (Declension { part_of_speech, number, variant }, inflection, rest)
            }
            _ => return None,
        };
        let (stem, text, frequency) = match *rest {
            [stem, "0", _age, frequency, ..] => (stem, "", frequency),
            [stem, _length, text, _age, frequency, ..] => (stem, text, frequency),
            _ => return None,
        };
        Some(EndingRule {
            heading: fields[0],
            declension,
            inflection,
            stem: stem.parse().ok()?,
            text: fold(text),
            rarity: 1 + "ABCD".find(frequency).unwrap_or(4) as u32,
        })
    }

    /// Usually one. A later feature overrides an earlier, and an empty value removes it.
    fn morphs(&self) -> Vec<Morph> {
        let mut feats: Vec<&str> = self.inflection.iter().map(|code| features(code)).collect();
        if self.heading != "V" && self.inflection.get(2) == Some(&"X") {
            feats.push(ANY_GENDER);
        }
        let mut is_also_gerund = false;
        match (self.heading, self.inflection) {
            ("SUPINE", _) => feats.push("Aspect=Prosp|VerbForm=Sup|Number=|Gender="),
            ("VPAR", [.., "FUT", "ACTIVE", _]) => feats.push("Aspect=Prosp"),
            ("VPAR", [case, number, gender, "FUT", ..]) => {
                feats.push("Aspect=Prosp|VerbForm=Gdv");
                // Whitaker lists no gerunds: they are spelt as these forms of the gerundive.
                is_also_gerund = *number == "S"
                    && !matches!(*gender, "F" | "M")
                    && !matches!(*case, "NOM" | "VOC");
            }
            _ => {}
        }
        let morph = Morph::from_ud("", &feats.join("|"));
        if is_also_gerund {
            vec![morph, morph.with_verb_form(Some(VerbForm::Ger))]
        } else {
            vec![morph]
        }
    }

    /// What is left of a perfect's ending when it is contracted, if it can be.
    fn contracted_text(&self) -> Option<&str> {
        let contracts = self.declension.part_of_speech == "V"
            && self.stem == PERFECT_STEM
            && self.text != "ere"
            && (self.text.starts_with("is") || self.text.starts_with("er"));
        contracts.then(|| &self.text[1..])
    }
}

/// Whitaker's codes as Universal Dependencies features.
fn features(code: &str) -> &'static str {
    match code {
        "NOM" => "Case=Nom",
        "GEN" => "Case=Gen",
        "DAT" => "Case=Dat",
        "ACC" => "Case=Acc",
        "ABL" => "Case=Abl",
        "VOC" => "Case=Voc",
        "LOC" => "Case=Loc",
        "S" => "Number=Sing",
        "P" => "Number=Plur",
        "POS" => "Degree=Pos",
        "COMP" => "Degree=Cmp",
        "SUPER" => "Degree=Abs",
        "PRES" => "Aspect=Imp|Tense=Pres",
        "IMPF" => "Aspect=Imp|Tense=Past",
        "FUT" => "Aspect=Imp|Tense=Fut",
        "PERF" => "Aspect=Perf|Tense=Past",
        "PLUP" => "Aspect=Perf|Tense=Pqp",
        "FUTP" => "Aspect=Perf|Tense=Fut",
        "ACTIVE" => "Voice=Act",
        "PASSIVE" => "Voice=Pass",
        "IND" => "Mood=Ind|VerbForm=Fin",
        "SUB" => "Mood=Sub|VerbForm=Fin",
        "IMP" => "Mood=Imp|VerbForm=Fin",
        "INF" => "Tense=|VerbForm=Inf",
        "PPL" => "Tense=|VerbForm=Part|Degree=Pos",
        "1" => "Person=1",
        "2" => "Person=2",
        "3" => "Person=3",
        _ => gender(code),
    }
}

fn gender(code: &str) -> &'static str {
    match code {
        "M" => "Gender=Masc",
        "F" => "Gender=Fem",
        "N" => "Gender=Neut",
        "C" => "Gender=Fem,Masc",
        _ => "",
    }
}

impl Whitaker {
    pub fn read(folder: &Path) -> Result<Whitaker> {
        let mut whitaker = Whitaker::default();
        for line in read_file(&folder.join("INFLECTS.LAT"))?.lines() {
            let rule = line.split("--").next().unwrap_or_default();
            let fields: Vec<&str> = rule.split_whitespace().collect();
            if let Some(rule) = EndingRule::parse(&fields) {
                whitaker.add_endings(&rule);
            }
        }
        for line in read_file(&folder.join("DICTLINE.GEN"))?.lines() {
            if let Some(word) = DictionaryLine::parse(line).as_ref().and_then(DictionaryWord::of) {
                whitaker.add_word(word);
            }
        }
        if whitaker.stems.is_empty() || whitaker.endings.is_empty() {
            return Err(Error::input(folder, None, "these are not Whitaker's tables"));
        }
        Ok(whitaker)
    }

    fn add_endings(&mut self, rule: &EndingRule) {
        let contracted = rule.contracted_text().map(|text| (text, CONTRACTED_STEM));
        for (text, stem) in std::iter::once((&*rule.text, rule.stem)).chain(contracted) {
            let Some(paradigm) = rule.declension.paradigm(stem) else { continue };
            for morph in rule.morphs() {
                let text = text.to_owned();
                self.endings.push(WordPart { text, morph, paradigm, rarity: rule.rarity });
            }
        }
    }

    fn add_word(&mut self, word: DictionaryWord) {
        let DictionaryWord { morph, rarity, .. } = word;
        for (text, number) in word.stem_spellings() {
            if is_spelt_as_latin(&text)
                && let Some(paradigm) = word.paradigm(number)
            {
                self.stems.push((self.lemmas.len(), WordPart { text, morph, paradigm, rarity }));
            }
        }
        self.lemmas.push(word.lemma);
    }
}

/// A line of `DICTLINE.GEN`.
pub(super) struct DictionaryLine<'a> {
    /// Always four.
    pub stems: Vec<&'a str>,
    pub codes: Vec<&'a str>,
    flags: Vec<&'a str>,
    pub meaning: &'a str,
}

impl<'a> DictionaryLine<'a> {
    pub fn parse(line: &'a str) -> Option<DictionaryLine<'a>> {
        const STEM_WIDTH: usize = 19;
        let columns = (0..4).map(|at| line.get(at * STEM_WIDTH..(at + 1) * STEM_WIDTH));
        Some(DictionaryLine {
            stems: columns.map(|column| column.map(str::trim)).collect::<Option<_>>()?,
            codes: line.get(76..100)?.split_whitespace().collect(),
            flags: line.get(100..110)?.split_whitespace().collect(),
            meaning: line.get(110..)?.trim(),
        })
    }

    /// From 1, the commonest. `None` for a scribe's error.
    pub fn rarity(&self) -> Option<u32> {
        /// Rarer than any classical word.
        const LATE_RARITY: u32 = 8;
        let frequency = self.flags.get(3);
        if frequency == Some(&"Z") {
            return None;
        }
        let is_late = self.flags.first().is_some_and(|age| "EFGH".contains(age));
        Some(if is_late { LATE_RARITY } else { 1 + "ABCDEF".find(frequency?).unwrap_or(6) as u32 })
    }
}

/// A noun, adjective, verb or adverb.
pub(super) struct DictionaryWord<'a> {
    pub lemma: String,
    stems: Vec<&'a str>,
    declension: Declension<'a>,
    pub morph: Morph,
    rarity: u32,
}

impl<'a> DictionaryWord<'a> {
    /// `None` for a word that the lexicon does not take.
    pub fn of(line: &DictionaryLine<'a>) -> Option<DictionaryWord<'a>> {
        let DictionaryLine { stems, codes, .. } = line;
        let first_stem = stems[0];
        let (upos, feats) = match codes[..] {
            ["N", _, _, code, ..] => {
                let is_name = first_stem.starts_with(char::is_uppercase);
                let upos = if is_name { Upos::Propn } else { Upos::Noun };
                (upos, if code == "X" { ANY_GENDER } else { gender(code) })
            }
            ["ADJ", number, _, _] if number != "0" => (Upos::Adj, ""),
            ["V", _, _, "DEP"] => (Upos::Verb, "Voice=Pass"),
            ["V", _, _, _] => (Upos::Verb, ""),
            ["ADV", _] => (Upos::Adv, ""),
            _ => return None,
        };
        let declension = match codes[..] {
            [part_of_speech, number, variant, ..] => Declension { part_of_speech, number, variant },
            _ => Declension::ADVERB,
        };
        let is_abbreviation = declension.number == "9" && declension.variant == "8";
        let lemma = fold(first_stem) + citation_ending(declension, feats);
        if is_abbreviation || first_stem == NO_STEM || !is_spelt_as_latin(&lemma) {
            return None;
        }
        let rarity = line.rarity()?;
        let morph = Morph::from_ud(upos.name(), feats);
        Some(DictionaryWord { lemma, stems: stems.clone(), declension, morph, rarity })
    }

    pub fn paradigm(&self, stem: u16) -> Option<Paradigm> {
        self.declension.paradigm(stem)
    }

    /// Each stem's key and number, and those of a perfect stem without its `v`.
    pub fn stem_spellings(&self) -> Vec<(String, u16)> {
        let mut spellings = Vec::new();
        for (&stem, number) in self.stems.iter().zip(1..) {
            if matches!(stem, "" | NO_STEM) {
                continue;
            }
            let key = lexicon_key(&fold(stem));
            let is_perfect = self.morph.upos() == Some(Upos::Verb) && number == PERFECT_STEM;
            if is_perfect && let Some(short) = key.strip_suffix('u') {
                if short.ends_with(['a', 'e', 'i', 'o']) {
                    spellings.push((short.to_owned(), CONTRACTED_STEM));
                }
                // After `i` the usual endings may follow too, as in `audi-it`.
                if short.ends_with('i') {
                    spellings.push((short.to_owned(), PERFECT_STEM));
                }
            }
            spellings.push((key, number));
        }
        spellings
    }
}

/// What the first stem takes to make the form that dictionaries cite.
fn citation_ending(declension: Declension, feats: &str) -> &'static str {
    match (declension.part_of_speech, declension.number, declension.variant) {
        ("N", "1", "6") | ("ADJ", "2", "1") => "e",
        ("N", "1", "7") | ("N", "5", _) | ("ADJ", "2", "3") => "es",
        ("N", "1", "8") if feats == "Gender=Masc" => "as",
        ("N", "1", _) | ("ADJ", "2", "2") => "a",
        ("N", "2", "3" | "7") | ("ADJ", "1", "2" | "4") => "",
        ("N" | "ADJ", "2", "6") | ("ADJ", "2", "7") => "os",
        ("N" | "ADJ", "2", "8") => "on",
        ("N", "2", "2" | "4") if feats == "Gender=Neut" => "um",
        ("N", "4", "2") => "u",
        ("N", "2" | "4", _) | ("ADJ", "1", _) => "us",
        ("ADJ", "3", "2") => "is",
        ("V", "5", _) => "um",
        ("V", "2", _) if feats == "Voice=Pass" => "eor",
        ("V", "2", _) => "eo",
        ("V", ..) if feats == "Voice=Pass" => "or",
        ("V", ..) => "o",
        _ => "",
    }
}
