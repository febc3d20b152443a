//! Whitaker's dictionary and inflection tables, in LASLA's tags.

use std::path::Path;

use super::conllu::read_file;
use crate::latin::lexicon::{Paradigm, is_spelt_as_latin};
use crate::latin::spelling::lexicon_key;
use crate::latin::{Morph, Upos, fold};
use crate::{Error, Result};

/// A stem or an ending.
pub(super) struct Piece {
    pub text: String,
    pub morph: Morph,
    pub paradigm: Paradigm,
    /// From 1, the commonest.
    pub rarity: u32,
    /// For a stem, its word's position in [`Whitaker::lemmas`].
    pub word: usize,
}

#[derive(Default)]
pub(super) struct Whitaker {
    pub stems: Vec<Piece>,
    pub endings: Vec<Piece>,
    pub lemmas: Vec<String>,
}

/// A stem number of our own, for a perfect that has lost its `v`: `ama-runt`, `no-sse`.
const CONTRACTED: u16 = 5;

fn paradigm(part: &str, stem: u16, declension: &str, variant: &str) -> Option<Paradigm> {
    let part = ["N", "ADJ", "V", "ADV"].iter().position(|&known| known == part)? as u16;
    Some(
        part << 12
            | stem << 8
            | declension.parse::<u16>().ok()? << 4
            | variant.parse::<u16>().ok()?,
    )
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
            whitaker.read_ending(&rule.split_whitespace().collect::<Vec<_>>());
        }
        for line in read_file(&folder.join("DICTLINE.GEN"))?.lines() {
            whitaker.read_word(line);
        }
        match whitaker.stems.is_empty() || whitaker.endings.is_empty() {
            true => Err(Error::input(folder, None, "these are not Whitaker's tables")),
            false => Ok(whitaker),
        }
    }

    /// Pronouns, numerals and particles are passed over: LASLA attests their forms.
    fn read_ending(&mut self, fields: &[&str]) -> Option<()> {
        let (part, declension, variant, codes, rest) = match fields {
            ["ADV", "X", stem, ..] => {
                let degree = [["POS"], ["COMP"], ["SUPER"]].get(stem.parse::<usize>().ok()? - 1)?;
                ("ADV", "0", "0", &degree[..], &fields[2..])
            }
            [part, declension, variant, rest @ ..] => {
                let (part, count) = match *part {
                    "N" => ("N", 3),
                    "ADJ" => ("ADJ", 4),
                    "V" => ("V", 5),
                    "VPAR" => ("V", 6),
                    "SUPINE" => ("V", 3),
                    _ => return None,
                };
                (part, *declension, *variant, rest.get(..count)?, &rest[count..])
            }
            _ => return None,
        };
        let (stem, text, frequency) = match *rest {
            [stem, "0", _, frequency, ..] => (stem.parse().ok()?, String::new(), frequency),
            [stem, _, text, _, frequency, ..] => (stem.parse().ok()?, fold(text), frequency),
            _ => return None,
        };
        let mut feats: Vec<&str> = codes.iter().map(|code| features(code)).collect();
        if fields[0] != "V" && codes.get(2) == Some(&"X") {
            feats.push("Gender=Fem,Masc,Neut");
        }
        let mut readings = vec![""];
        match (fields[0], codes) {
            ("SUPINE", _) => readings = vec!["Aspect=Prosp|VerbForm=Sup|Number=|Gender="],
            ("VPAR", [.., "FUT", "ACTIVE", _]) => feats.push("Aspect=Prosp"),
            ("VPAR", [case, number, gender, "FUT", ..]) => {
                feats.push("Aspect=Prosp|VerbForm=Gdv");
                if *number == "S"
                    && !matches!(*gender, "F" | "M")
                    && !matches!(*case, "NOM" | "VOC")
                {
                    readings.push("VerbForm=Ger");
                }
            }
            _ => {}
        }
        let rarity = 1 + "ABCD".find(frequency).unwrap_or(4) as u32;
        for extra in readings {
            let morph = Morph::from_ud("", &format!("{}|{extra}", feats.join("|")));
            let mut add = |text: &str, stem| {
                let paradigm = paradigm(part, stem, declension, variant)?;
                self.endings.push(Piece {
                    text: text.to_owned(),
                    morph,
                    paradigm,
                    rarity,
                    word: 0,
                });
                Some(())
            };
            add(&text, stem)?;
            if part == "V"
                && stem == 3
                && text != "ere"
                && (text.starts_with("is") || text.starts_with("er"))
            {
                add(&text[1..], CONTRACTED)?;
            }
        }
        Some(())
    }

    fn read_word(&mut self, line: &str) -> Option<()> {
        let stems: Vec<&str> =
            (0..4).filter_map(|at| Some(line.get(at * 19..at * 19 + 19)?.trim())).collect();
        let codes: Vec<&str> = line.get(76..100)?.split_whitespace().collect();
        let flags: Vec<&str> = line.get(100..110)?.split_whitespace().collect();
        let name = stems.first()?.starts_with(char::is_uppercase);
        let (upos, declension, variant, feats) = match codes[..] {
            ["N", declension, variant, code, ..] => {
                let feats = if code == "X" { "Gender=Fem,Masc,Neut" } else { gender(code) };
                (if name { Upos::Propn } else { Upos::Noun }, declension, variant, feats)
            }
            ["ADJ", declension, variant, _] if declension != "0" => {
                (Upos::Adj, declension, variant, "")
            }
            ["V", declension, variant, "DEP"] => (Upos::Verb, declension, variant, "Voice=Pass"),
            ["V", declension, variant, _] => (Upos::Verb, declension, variant, ""),
            ["ADV", _] => (Upos::Adv, "0", "0", ""),
            _ => return None,
        };
        // Abbreviations, and spellings that he lists only to catch scribes' errors.
        if (declension, variant) == ("9", "8") || flags.get(3) == Some(&"Z") {
            return None;
        }
        let morph = Morph::from_ud(upos.name(), feats);
        let ending = citation_ending(codes[0], declension, variant, feats);
        let lemma = fold(stems[0]) + ending;
        if stems[0] == "zzz" || !is_spelt_as_latin(&lemma) {
            return None;
        }
        let late = flags.first().is_some_and(|age| "EFGH".contains(age));
        let rarity = if late { 8 } else { 1 + "ABCDEF".find(flags.get(3)?).unwrap_or(6) as u32 };
        let word = self.lemmas.len();
        self.lemmas.push(lemma);
        for (stem, number) in
            stems.iter().zip(1..).filter(|(stem, _)| !matches!(**stem, "" | "zzz"))
        {
            let text = lexicon_key(&fold(stem));
            let mut forms = vec![(text.as_str(), number)];
            if let Some(short) =
                text.strip_suffix('u').filter(|_| upos == Upos::Verb && number == 3)
            {
                forms.extend(short.ends_with(['a', 'e', 'i', 'o']).then_some((short, CONTRACTED)));
                forms.extend(short.ends_with('i').then_some((short, number)));
            }
            for (text, number) in forms.into_iter().filter(|(text, _)| is_spelt_as_latin(text)) {
                let paradigm = paradigm(codes[0], number, declension, variant)?;
                self.stems.push(Piece { text: text.to_owned(), morph, paradigm, rarity, word });
            }
        }
        Some(())
    }
}

/// What the first stem takes to make the form that dictionaries cite.
fn citation_ending(part: &str, declension: &str, variant: &str, feats: &str) -> &'static str {
    match (part, declension, variant) {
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
