//! The tests that a word of a line passes, of which a reader keeps some to make a pattern.

use super::inflections::{self, terms_for};
use super::spellings::is_plain_word;
use super::stretch::pauses_in;
use crate::label::{Passage, Word};
use crate::latin::{Class, Deprel, Pause, Upos, fold};

/// One thing that is true of a word.
#[derive(Debug)]
pub(crate) struct Feature {
    /// Such as `case`. A word has one feature of a kind at most.
    pub kind: &'static str,
    /// As a pattern writes it: `ablative`, `foot:5`.
    pub test: String,
    /// The position of the word that the test names.
    pub other: Option<usize>,
}

impl Feature {
    fn new(kind: &'static str, test: impl Into<String>) -> Feature {
        Feature { kind, test: test.into(), other: None }
    }

    fn bond(kind: &'static str, words: &[Word], other: usize) -> Feature {
        Feature { kind, test: format!("{kind}:{}", name_of(words, other)), other: Some(other) }
    }
}

/// Each word's features.
pub(super) fn of_passage(passage: &Passage) -> Vec<Vec<Feature>> {
    let pauses = pauses_in(&passage.text);
    let mut all = Vec::new();
    for (at, word) in passage.words.iter().enumerate() {
        let mut features = lexical(word);
        features.extend(grammatical(word));
        features.extend(metrical(passage, at));
        features.extend(syntactic(&passage.words, at));
        if at + 1 < passage.words.len() && pauses.get(at) >= Some(&Pause::Colon) {
            features.push(Feature::new("stop", "before:stop"));
        }
        all.push(features);
    }
    all
}

fn lexical(word: &Word) -> Vec<Feature> {
    let mut features = Vec::new();
    if is_plain_word(&word.form) {
        features.push(Feature::new("form", format!("word:{}", word.form.to_lowercase())));
    }
    let Some(lemma) = word.lemma.as_deref() else { return features };
    if let Some(headword) = word.headword().filter(|it| is_plain_word(it)) {
        features.push(Feature::new("lemma", format!("lemma:{}", headword.to_lowercase())));
    }
    let upos = word.morph.upos();
    if matches!(upos, Some(Upos::Noun | Upos::Propn)) {
        let class = Class::as_noun(Class::of(&fold(lemma), upos), word.morph);
        if Class::of_nouns().contains(&class) {
            features.push(Feature::new("class", format!("class:{}", class.name())));
        }
    }
    features
}

fn grammatical(word: &Word) -> Vec<Feature> {
    let mut features = Vec::new();
    for (kind, names) in ["part", "case"].into_iter().zip(terms_for(word.morph)) {
        features.extend(names.map(|names| Feature::new(kind, names[0])));
    }
    for (kind, table) in inflections::OTHERS {
        let fitting = table.iter().filter(|(_, fits)| fits(word.morph));
        let names: Vec<&str> = fitting.map(|(names, _)| names[0]).collect();
        // A word that may be of any gender says nothing by it.
        if (1..table.len()).contains(&names.len()) {
            features.push(Feature::new(kind, names.join("|")));
        }
    }
    features.extend(word.label.map(|label| Feature::new("role", label.to_string())));
    features
}

fn metrical(passage: &Passage, at: usize) -> Vec<Feature> {
    let Some(verse) = passage.scan.scansion() else { return Vec::new() };
    let Some((start, _)) = verse.places_of(at) else { return Vec::new() };
    let syllables = verse.syllables.iter().filter(|it| usize::from(it.word) == at).count();
    vec![
        Feature::new("foot", format!("foot:{}", verse.foot(start))),
        Feature::new("syllables", format!("syllables:{syllables}")),
    ]
}

fn syntactic(words: &[Word], at: usize) -> Vec<Feature> {
    let head = words[at].attachment.and_then(|it| it.head_among(at, words.len()));
    let agreement = noun_of(words, at).map(|noun| Feature::bond("agrees", words, noun));
    agreement.into_iter().chain(head.map(|head| Feature::bond("head", words, head))).collect()
}

/// The noun in the same passage that an adjective or a participle describes.
fn noun_of(words: &[Word], at: usize) -> Option<usize> {
    let word = &words[at];
    let noun = match word.attachment {
        Some(it)
            if matches!(it.deprel, Deprel::Amod | Deprel::Det | Deprel::Acl | Deprel::Nummod) =>
        {
            it.head_among(at, words.len())
        }
        None if word.morph.upos() == Some(Upos::Adj) => words.iter().position(|noun| {
            noun.morph.upos() == Some(Upos::Noun) && noun.morph.agrees(word.morph)
        }),
        _ => None,
    };
    noun.filter(|&noun| words[noun].morph.agrees(word.morph))
}

/// A word is named by its own spelling, with its number where that alone would not do.
pub(super) fn name_of(words: &[Word], at: usize) -> String {
    let mut name = fold(&words[at].form);
    let is_shared = words.iter().filter(|word| fold(&word.form) == name).count() > 1;
    if is_shared || !name.bytes().all(|letter| letter.is_ascii_lowercase()) || is_keyword(&name) {
        name.retain(|letter| letter.is_ascii_lowercase());
        name += &(at + 1).to_string();
    }
    name
}

fn is_keyword(name: &str) -> bool {
    matches!(name, "and" | "or" | "near" | "stop" | "pause")
}
