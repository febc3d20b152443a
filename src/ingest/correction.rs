//! What a person changed on one line.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};

use crate::grammar::Tree;
use crate::label::{Passage, Word, corrected};
use crate::latin::Morph;

/// One line of the file of corrections. Only `undone` ever changes.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Correction {
    /// Counts from 1 in the order that they were made, which is the order in which they apply.
    pub number: u64,
    pub date: String,
    pub work: String,
    /// Where the line stood at the time. Its text is what identifies it.
    pub locus: String,
    pub text: String,
    /// Where the work repeats the line: which copy this is, from 1, and how many there were.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub copy: Option<(usize, usize)>,
    #[serde(flatten)]
    pub change: Change,
    /// The labeller that a corrected tree is shown under.
    pub labeller: String,
    /// The name of the file that brought it.
    pub file: String,
    /// Tells one export of the line from another, if the row had a stamp.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub export: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub undone: bool,
    /// What a later release wrote, which is kept as it is.
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

/// The parts of a passage that were changed, with their new values.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Change {
    /// The line as emended.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub new_text: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "read_tree")]
    pub tree: Option<Tree>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub words: Vec<WordChange>,
}

fn read_tree<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Tree>, D::Error> {
    String::deserialize(deserializer)?.parse().map(Some).map_err(D::Error::custom)
}

/// A new lemma or a new inflection for one word.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct WordChange {
    /// The word's place in the line, from 1.
    pub word: usize,
    pub form: String,
    #[serde(flatten)]
    pub value: WordValue,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum WordValue {
    Lemma { lemma: String },
    Inflection { upos: String, feats: String },
}

impl WordChange {
    /// `at` counts from 0.
    pub(super) fn lemma(at: usize, form: &str, lemma: &str) -> WordChange {
        let value = WordValue::Lemma { lemma: lemma.to_owned() };
        WordChange { word: at + 1, form: form.to_owned(), value }
    }

    pub(super) fn inflection(at: usize, form: &str, morph: Morph) -> WordChange {
        let upos = morph.upos().map_or("", |upos| upos.name()).to_owned();
        let value = WordValue::Inflection { upos, feats: morph.feats() };
        WordChange { word: at + 1, form: form.to_owned(), value }
    }

    /// The word at its place, or the nearest with its spelling should words come to be cut otherwise.
    fn find<'a>(&self, words: &'a mut [Word]) -> Option<&'a mut Word> {
        let numbered = (1usize..).zip(words);
        let nearest =
            numbered.min_by_key(|(at, word)| (word.form != self.form, at.abs_diff(self.word)));
        nearest.map(|(_, word)| word)
    }

    fn apply(&self, passage: &mut Passage) {
        let Some(word) = self.find(&mut passage.words) else { return };
        match &self.value {
            WordValue::Lemma { lemma } => {
                word.lemma = Some(lemma.clone()).filter(|lemma| !lemma.is_empty());
            }
            WordValue::Inflection { upos, feats } => word.morph = Morph::from_ud(upos, feats),
        }
    }

    /// Whether the passage already has this value.
    pub(super) fn holds_in(&self, passage: &Passage) -> bool {
        let Some(word) = passage.words.get(self.word.wrapping_sub(1)) else { return false };
        match &self.value {
            WordValue::Lemma { lemma } => word.lemma.as_deref().unwrap_or_default() == lemma,
            WordValue::Inflection { upos, feats } => word.morph == Morph::from_ud(upos, feats),
        }
    }

    fn sets_the_same_field(&self, other: &WordChange) -> bool {
        self.word == other.word
            && std::mem::discriminant(&self.value) == std::mem::discriminant(&other.value)
    }
}

impl Change {
    /// All that must be set to make `to` of `from`. The tree is always part of it.
    pub(super) fn between(from: &Passage, to: &Passage) -> Change {
        let new_text = Some(to.text.clone()).filter(|text| *text != from.text);
        let mut words = Vec::new();
        for (at, word) in to.words.iter().enumerate() {
            let lemma = word.lemma.as_deref().unwrap_or_default();
            words.push(WordChange::lemma(at, &word.form, lemma));
            words.push(WordChange::inflection(at, &word.form, word.morph));
        }
        if new_text.is_none() {
            words.retain(|word| !word.holds_in(from));
        }
        Change { new_text, tree: Some(to.tree.clone()), words }
    }

    pub(super) fn is_empty(&self) -> bool {
        *self == Change::default()
    }

    /// Whether the passage already is as this would make it.
    pub(super) fn holds_in(&self, passage: &Passage) -> bool {
        self.new_text.as_ref().is_none_or(|text| *text == passage.text)
            && self.tree.as_ref().is_none_or(|tree| *tree == passage.tree)
            && self.words.iter().all(|word| word.holds_in(passage))
    }

    /// Whether it sets all that `other` sets, to the same values.
    pub(super) fn includes(&self, other: &Change) -> bool {
        // The analysis of an emended line is a labeller's, and may differ from one run to the next.
        let is_emendation = other.new_text.is_some() && other.tree.is_some();
        (other.new_text.is_none() || other.new_text == self.new_text)
            && (other.tree.is_none() || other.tree == self.tree)
            && (is_emendation && self.words.len() == other.words.len()
                || other.words.iter().all(|word| self.words.contains(word)))
    }

    /// Whether nothing of it shows once the `later` ones are applied.
    pub(super) fn is_hidden_by(&self, later: &[&Change]) -> bool {
        let later_words = later.iter().flat_map(|change| &change.words);
        (self.new_text.is_none() || later.iter().any(|change| change.new_text.is_some()))
            && (self.tree.is_none() || later.iter().any(|change| change.tree.is_some()))
            && self
                .words
                .iter()
                .all(|word| later_words.clone().any(|it| it.sets_the_same_field(word)))
    }
}

impl Correction {
    pub(super) fn apply(&self, passage: &mut Passage) {
        if let Some(text) = self.change.new_text.as_ref().filter(|text| **text != passage.text) {
            passage.set_text(text);
        }
        if let Some(tree) = &self.change.tree {
            passage.set_tree(tree.clone(), &self.labeller);
        } else if passage.labeller != self.labeller {
            passage.labeller = corrected(&passage.labeller);
        }
        for word in &self.change.words {
            word.apply(passage);
        }
    }

    /// Whether both record the same act, though two indexes may have numbered it differently.
    pub(super) fn is_same_act(&self, other: &Correction) -> bool {
        *self == Correction { number: self.number, undone: self.undone, ..other.clone() }
    }
}
