//! Files Whitaker's English meanings under the lemmas that the tagger gives.

use std::collections::BTreeSet;
use std::path::Path;

use super::files::read_file;
use super::whitaker::{DictionaryLine, DictionaryWord, NO_STEM};
use crate::latin::lexicon::Lexicon;
use crate::latin::lexicon::dictionary::{SEPARATOR, SEQUEL, UNRANKED, is_stem_of};
use crate::latin::lexicon::headword::{spell_by_rule, spell_like};
use crate::latin::lexicon::inflection::Paradigm;
use crate::latin::lexicon::table::{Record, Table};
use crate::latin::model_file::join_sections;
use crate::latin::morph::{Morph, Upos};
use crate::latin::spelling::{fold, is_spelt_as_latin};
use crate::{Error, Result};

/// Common words that Whitaker keeps in his program and not in his dictionary, or parts among
/// several entries. These meanings are ours, and replace any of his in that part of speech.
#[rustfmt::skip]
const SUPPLEMENT: &[(&str, Upos, &str)] = &[
    ("sum", Upos::Verb, "be, exist"),
    ("deus", Upos::Noun, "god"),
    ("unus", Upos::Det, "one; alone, only"),
    ("quis", Upos::Pron, "who? what?; anyone, anything (after si, nisi, num, ne)"),
    ("quisquis", Upos::Pron, "whoever, whatever"),
    ("uterque", Upos::Det, "each of two, both"),
    ("sui", Upos::Det, "his, her or their own people"),
    ("semel", Upos::Adv, "once"),
    ("bis", Upos::Adv, "twice"),
    ("ultimus", Upos::Adj, "farthest, last"),
    ("unusquisque", Upos::Pron, "each one"),
];

/// Each pronoun's lemma, and the first stem and the codes of its entry.
#[rustfmt::skip]
const PRONOUNS: [(&str, &str, &str); 14] = [
    ("ego", "ego", "5 1 PERS"), ("tu", "tu", "5 2 PERS"), ("nos", "n", "5 3 PERS"),
    ("vos", "v", "5 3 PERS"), ("sui", NO_STEM, "5 4 REFLEX"), ("hic", "h", "3 1 ADJECT"),
    ("is", "i", "4 1 PERS"), ("idem", "i", "4 2 DEMONS"), ("ille", "ill", "6 1 ADJECT"),
    ("ipse", "ips", "6 2 X"), ("iste", "ist", "6 1 DEMONS"), ("qui", "qu", "1 0 REL"),
    ("aliquis", "aliqu", "1 0 INDEF"), ("aliqui", "aliqu", "1 0 ADJECT"),
];

/// Whitaker puts this verb in the first conjugation, in which it would make none of its forms.
const MISCONJUGATED: [&str; 4] = ["ed", "ed", "edid", "edit"];

/// How Whitaker names the source of a sense.
const SOURCES: [&str; 9] =
    ["(L+S)", "(OLD)", "(Cal)", "(Ecc)", "(Bee)", "(Def)", "(Souter)", "(Nelson)", "(Collins)"];

/// One meaning of one lemma.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    lemma: String,
    /// The spelling and the meaning, as they are stored.
    tail: String,
    morph: Morph,
    paradigm: Paradigm,
    rarity: u16,
    /// Whether Whitaker has it under another lemma.
    is_moved: bool,
}

impl Entry {
    /// `model` shows where the lemma has a `v` or a capital.
    fn new(lemma: &str, model: &str, english: &str, morph: Morph, rarity: u32) -> Entry {
        let spelling = Some(spell_like(lemma, model)).filter(|it| *it != spell_by_rule(lemma));
        let tail = format!("{}{SEPARATOR}{english}", spelling.unwrap_or_default());
        Entry {
            lemma: lemma.to_owned(),
            tail,
            morph,
            paradigm: 0,
            rarity: rarity as u16,
            is_moved: false,
        }
    }

    /// Of a word that the lexicon has no stems for.
    fn without_stems(headword: &str, upos: Upos, english: &str, rarity: u32) -> Entry {
        let morph = Morph::default().with_upos(Some(upos));
        Entry::new(&fold(headword), headword, english, morph, rarity)
    }

    fn record(&self) -> Record<'_> {
        let Entry { morph, paradigm, rarity, .. } = *self;
        Record { cut: 0, tail: self.tail.as_bytes(), morph, kind: paradigm, count: rarity }
    }
}

/// The bytes of the model file, from Whitaker's folder and the lexicon that was made of it.
pub(super) fn make(folder: &Path, lexicon: &Lexicon) -> Result<Vec<u8>> {
    let path = folder.join("DICTLINE.GEN");
    let text = read_file(&path)?;
    let mut entries = BTreeSet::new();
    let mut sequels = BTreeSet::new();
    let mut above = String::new();
    for line in text.lines().filter_map(DictionaryLine::parse) {
        let english = plain_meaning(line.meaning.trim_start_matches('|'));
        // A bar begins a line that adds senses to the last.
        if line.meaning.starts_with('|') && !english.is_empty() {
            let sequel = Entry::without_stems("", Upos::Noun, &english, 1);
            sequels.insert(Entry { lemma: format!("{SEQUEL}{above}"), ..sequel });
        } else if line.stems == MISCONJUGATED {
            entries.insert(Entry::without_stems("edo", Upos::Verb, &english, 1));
        } else if line.stems.iter().all(|stem| stem.is_ascii()) {
            entries.extend(entries_of(&line, lexicon));
        }
        above = english;
    }
    if entries.is_empty() {
        return Err(Error::input(&path, None, "this is not Whitaker's dictionary"));
    }
    drop_stray_entries(&mut entries);
    for &(headword, upos, english) in SUPPLEMENT {
        entries.retain(|it| it.lemma != headword || it.morph.upos() != Some(upos));
        entries.insert(Entry::without_stems(headword, upos, english, 1));
    }
    entries.retain(|it| is_spelt_as_latin(&it.lemma) && it.tail.len() <= u8::MAX.into());
    entries.append(&mut sequels);
    let table = Table::build(entries.iter().map(|entry| (&*entry.lemma, entry.record())));
    Ok(join_sections(table.sections()))
}

/// A few shared forms lead the lexicon to file *admitto* under *amitto*. So a lemma that is a
/// common word of Whitaker's takes no other's meaning in that part of speech.
fn drop_stray_entries(entries: &mut BTreeSet<Entry>) {
    let own = entries.iter().filter(|it| !it.is_moved && it.rarity <= UNRANKED);
    let taken: BTreeSet<_> = own.map(|it| (it.lemma.clone(), it.morph.upos())).collect();
    entries.retain(|it| !it.is_moved || !taken.contains(&(it.lemma.clone(), it.morph.upos())));
}

fn entries_of(line: &DictionaryLine, lexicon: &Lexicon) -> Vec<Entry> {
    let english = plain_meaning(line.meaning);
    let Some(rarity) = line.rarity().filter(|_| !english.is_empty()) else { return Vec::new() };
    let Some(word) = DictionaryWord::of(line) else {
        let others = other_words(line, &english).into_iter();
        let entries =
            others.map(|(it, upos, english)| Entry::without_stems(&it, upos, &english, rarity));
        return entries.collect();
    };
    let paradigm = word.paradigm(0).unwrap_or_default();
    let model = line.stems[0];
    let own = Entry { paradigm, ..Entry::new(&word.lemma, model, &english, word.morph, rarity) };
    let mut entries = Vec::new();
    for (lemma, morph) in headwords_in_lexicon(&word, &own.record(), lexicon) {
        let is_moved = lemma != word.lemma;
        entries.push(Entry {
            paradigm,
            is_moved,
            ..Entry::new(&lemma, model, &english, morph, rarity)
        });
    }
    entries.push(own);
    entries
}

/// The lemma and part of speech that the lexicon took from LASLA for a word: *arma* for *armum*.
fn headwords_in_lexicon(
    word: &DictionaryWord,
    entry: &Record,
    lexicon: &Lexicon,
) -> BTreeSet<(String, Morph)> {
    let of_each_stem = word.stem_spellings().into_iter().map(|(key, _)| {
        let stems = lexicon.stems.get(&key).filter(|stem| is_stem_of(stem, entry));
        stems.map(|stem| (stem.lemma(&key), stem.morph)).collect::<BTreeSet<_>>()
    });
    of_each_stem.reduce(|shared, next| &shared & &next).unwrap_or_default()
}

/// The headwords, with their parts of speech and meanings, of a line that the lexicon passes over.
fn other_words(line: &DictionaryLine, english: &str) -> Vec<(String, Upos, String)> {
    let stem = line.stems[0];
    let (headword, upos) = match line.codes[..] {
        ["CONJ"] => (stem.to_owned(), Upos::Cconj),
        ["INTERJ"] => (stem.to_owned(), Upos::Intj),
        ["PREP", case] => {
            let english = format!("(with {}.) {english}", case.to_lowercase());
            return vec![(stem.to_owned(), Upos::Adp, english)];
        }
        ["V", _, _, "PERFDEF" | "IMPERS"] if stem == NO_STEM => {
            (format!("{}i", line.stems[2]), Upos::Verb)
        }
        ["ADJ", "0", _, "COMP"] => (format!("{stem}or"), Upos::Adj),
        ["ADJ", "0", _, "SUPER"] => (format!("{stem}mus"), Upos::Adj),
        ["ADJ", ..] if stem == NO_STEM => (format!("{}or", line.stems[2]), Upos::Adj),
        ["PRON", ..] => {
            let codes = line.codes[1..].join(" ");
            let found = PRONOUNS.iter().filter(|pronoun| (pronoun.1, pronoun.2) == (stem, &codes));
            return found.map(|it| (it.0.to_owned(), Upos::Pron, english.to_owned())).collect();
        }
        ["PACK", ..] => return compound_pronouns(line.meaning, english),
        ["NUM", number, variant, kind, ..] => {
            return numerals(&line.stems, (number, variant), kind, english);
        }
        _ => return Vec::new(),
    };
    vec![(headword, upos, english.to_owned())]
}

/// The meaning of *quidam* and *quisque* begins with the suffix, as `(w/-dam)`.
fn compound_pronouns(meaning: &str, english: &str) -> Vec<(String, Upos, String)> {
    let suffix = meaning.strip_prefix("(w/-").and_then(|rest| rest.split_once(')'));
    let Some((suffix, _)) = suffix else { return Vec::new() };
    ["qui", "quis"].map(|it| (format!("{it}{suffix}"), Upos::Pron, english.to_owned())).to_vec()
}

/// A numeral of kind `X` has four stems: the cardinal, ordinal, distributive and adverb.
fn numerals(
    stems: &[&str],
    declension: (&str, &str),
    kind: &str,
    english: &str,
) -> Vec<(String, Upos, String)> {
    let cardinal = match declension {
        ("1", "1") => "us",
        ("1", "2") => "o",
        ("1", "3") => "es",
        ("1", "4") => "i",
        _ => "",
    };
    let adverb = if matches!(stems[3], "semel" | "bis" | "ter" | "quater") { "" } else { "iens" };
    let number = english.split([';', ',', '(']).next().unwrap_or_default().trim();
    let forms = match kind {
        "X" => vec![
            (stems[0], cardinal, english.to_owned()),
            (stems[1], "us", format!("the ordinal of {number}")),
            (stems[2], "i", format!("{number} each")),
            (stems[2], "us", format!("{number} each")),
            (stems[3], adverb, format!("{number} times")),
        ],
        "ORD" => vec![(stems[0], "us", english.to_owned())],
        "DIST" => vec![(stems[0], "i", english.to_owned())],
        "ADVERB" => vec![(stems[0], "iens", english.to_owned())],
        _ => vec![(stems[0], cardinal, english.to_owned())],
    };
    let present = forms.into_iter().filter(|(stem, ..)| !matches!(*stem, "" | NO_STEM));
    present.map(|(stem, ending, english)| ([stem, ending].concat(), Upos::Num, english)).collect()
}

/// A meaning without its examples in square brackets, its sources and its notes to the program.
fn plain_meaning(meaning: &str) -> String {
    let note = meaning.strip_prefix("(w/-").and_then(|rest| rest.split_once(')'));
    let meaning = note.map_or(meaning, |(_, rest)| rest);
    let mut plain = String::new();
    for (at, piece) in meaning.split('[').enumerate() {
        let after_example = piece.split_once(']').map_or("", |(_, after)| after);
        plain.push_str(if at == 0 { piece } else { after_example });
    }
    for source in SOURCES {
        plain = plain.replace(&format!(" {source}"), "");
    }
    let senses = plain.split(';').map(str::trim).filter(|sense| !sense.is_empty());
    senses.collect::<Vec<_>>().join("; ").replace('_', " ")
}
