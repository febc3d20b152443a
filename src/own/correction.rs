//! What a person changed on one line.
//!
//! Most corrections are one word's: its role, lemma or inflection. Two kinds hold more, because the
//! edit does: a tree whose clauses were redrawn, and an emended text. Such a record also repeats
//! whatever earlier corrections its line had. So that each of those can still be undone alone,
//! undoing one notes it in the later records that repeat it, which then leave that word as it is.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};

use crate::grammar::{Label, Tree};
use crate::label::{Passage, corrected, is_corrected};
use crate::latin::{Morph, fold, tokens, wording};

/// One line of the file of corrections. Only `undone` and `without` ever change, and only one way.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Correction {
    /// Counts from 1 in the order that they were made, which is the order in which they apply.
    pub number: u64,
    pub date: String,
    pub work: String,
    /// Where the line stood at the time. Its words are what identifies it.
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
    /// What it only repeats of earlier corrections that have since been undone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<WordChange>,
    /// What a later release wrote, which is kept as it is.
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

/// The parts of a passage that were changed, with their new values.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Change {
    /// The line as emended, by this change or by one that it was made after.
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

fn read_label<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Label, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
}

/// A new lemma, inflection or role for one word.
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
    Lemma {
        lemma: String,
    },
    Inflection {
        upos: String,
        feats: String,
    },
    Role {
        #[serde(deserialize_with = "read_label")]
        label: Label,
    },
}

/// What a correction may set: the tree, or something of the word at a place, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    Tree,
    Lemma(usize),
    Inflection(usize),
    Role(usize),
}

impl WordChange {
    /// `at` counts from 0.
    pub(crate) fn lemma(at: usize, form: &str, lemma: &str) -> WordChange {
        let value = WordValue::Lemma { lemma: lemma.to_owned() };
        WordChange { word: at + 1, form: form.to_owned(), value }
    }

    pub(crate) fn inflection(at: usize, form: &str, morph: Morph) -> WordChange {
        let upos = morph.upos().map_or("", |upos| upos.name()).to_owned();
        let value = WordValue::Inflection { upos, feats: morph.feats() };
        WordChange { word: at + 1, form: form.to_owned(), value }
    }

    pub(crate) fn role(at: usize, form: &str, label: Label) -> WordChange {
        WordChange { word: at + 1, form: form.to_owned(), value: WordValue::Role { label } }
    }

    /// The lemma, the inflection and the role of each of a passage's words.
    pub(crate) fn all_of(passage: &Passage) -> Vec<WordChange> {
        let mut values = Vec::new();
        for (at, word) in passage.words.iter().enumerate() {
            let lemma = word.lemma.as_deref().unwrap_or_default();
            values.push(WordChange::lemma(at, &word.form, lemma));
            values.push(WordChange::inflection(at, &word.form, word.morph));
            values.extend(word.label.map(|label| WordChange::role(at, &word.form, label)));
        }
        values
    }

    /// Where its word stands now: the nearest with its spelling, should an emendation have moved it.
    fn position(&self, passage: &Passage) -> Option<usize> {
        let form = fold(&self.form);
        let places = (0..passage.words.len()).filter(|&at| fold(&passage.words[at].form) == form);
        places.min_by_key(|at| (at + 1).abs_diff(self.word))
    }

    pub(crate) fn apply(&self, passage: &mut Passage) {
        let Some(at) = self.position(passage) else { return };
        let word = &mut passage.words[at];
        match &self.value {
            WordValue::Lemma { lemma } => {
                word.lemma = Some(lemma.clone()).filter(|lemma| !lemma.is_empty());
            }
            WordValue::Inflection { upos, feats } => word.morph = Morph::from_ud(upos, feats),
            WordValue::Role { label } => passage.set_role(at, *label),
        }
    }

    /// Whether the passage already has this value.
    pub(crate) fn holds_in(&self, passage: &Passage) -> bool {
        let Some(word) = self.position(passage).map(|at| &passage.words[at]) else { return false };
        match &self.value {
            WordValue::Lemma { lemma } => word.lemma.as_deref().unwrap_or_default() == lemma,
            WordValue::Inflection { upos, feats } => word.morph == Morph::from_ud(upos, feats),
            WordValue::Role { label } => word.label == Some(*label),
        }
    }

    /// What the same field of the same word is in a passage.
    fn value_in(&self, passage: &Passage) -> Option<WordChange> {
        let moved = WordChange { word: self.position(passage)? + 1, ..self.clone() };
        WordChange::all_of(passage).into_iter().find(|it| it.field() == moved.field())
    }

    pub(crate) fn field(&self) -> Field {
        match self.value {
            WordValue::Lemma { .. } => Field::Lemma(self.word),
            WordValue::Inflection { .. } => Field::Inflection(self.word),
            WordValue::Role { .. } => Field::Role(self.word),
        }
    }

    pub(crate) fn is_role(&self) -> bool {
        matches!(self.value, WordValue::Role { .. })
    }
}

impl Change {
    /// All that must be set to make `to` of `from`. The tree is always part of it.
    pub(crate) fn between(from: &Passage, to: &Passage) -> Change {
        let new_text = Some(to.text.clone()).filter(|text| *text != from.text);
        let mut words = WordChange::all_of(to);
        words.retain(|word| !word.is_role() && (new_text.is_some() || !word.holds_in(from)));
        Change { new_text, tree: Some(to.tree.clone()), words }
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Change::default()
    }

    /// Whether it changes the tree, as a whole or by a word's role.
    pub(crate) fn changes_tree(&self) -> bool {
        self.tree.is_some() || self.words.iter().any(WordChange::is_role)
    }

    /// An emendation brings a tree, and the lemma and the inflection of every word.
    pub(crate) fn is_emendation(&self) -> bool {
        let is_analysed = |text: &String| self.words.len() >= 2 * tokens(text).len();
        self.tree.is_some() && self.new_text.as_ref().is_some_and(is_analysed)
    }

    /// Whether it sets this field of every word, as a tree does the roles and an emendation all.
    pub(crate) fn covers(&self, word: &WordChange) -> bool {
        self.is_emendation() || self.tree.is_some() && word.is_role()
    }

    /// The corrections that it makes: one for the tree, and one for each word.
    pub(crate) fn pieces(mut self) -> Vec<Change> {
        if self.is_emendation() {
            return vec![self];
        }
        let piece = |tree, words| Change { new_text: self.new_text.clone(), tree, words };
        let mut pieces = Vec::from_iter(self.tree.map(|tree| piece(Some(tree), Vec::new())));
        self.words.sort_by_key(|it| it.word);
        let words = self.words.chunk_by(|a, b| a.word == b.word);
        pieces.extend(words.map(|values| piece(None, values.to_vec())));
        pieces
    }

    /// Without the text of an emendation that it was only made after.
    pub(crate) fn as_recorded(&self) -> Change {
        Change { new_text: self.new_text.clone().filter(|_| self.is_emendation()), ..self.clone() }
    }

    /// What it does to a passage, with a tree that only gives some words other roles told as those.
    pub(crate) fn as_made_to(&self, passage: &Passage) -> Change {
        let mut change = self.as_recorded();
        if let Some(tree) = self.tree.as_ref().filter(|_| !self.is_emendation())
            && let Some(roles) = role_changes(passage, tree).filter(|roles| !roles.is_empty())
        {
            change.tree = None;
            change.words.extend(roles);
        }
        change
    }

    /// Whether the passage already is as this would make it.
    pub(crate) fn holds_in(&self, passage: &Passage) -> bool {
        self.new_text.as_ref().is_none_or(|text| *text == passage.text)
            && self.tree.as_ref().is_none_or(|tree| *tree == passage.tree)
            && self.words.iter().all(|word| word.holds_in(passage))
    }

    /// Whether it sets all that `other` sets, to the same values.
    pub(crate) fn includes(&self, other: &Change) -> bool {
        (other.new_text.is_none() || other.new_text == self.new_text)
            && (other.tree.is_none() || other.tree == self.tree)
            // The analysis of an emended line is a labeller's, and may differ from run to run.
            && (other.is_emendation() && self.is_emendation()
                || other.words.iter().all(|word| self.words.contains(word)))
    }

    /// Whether both set the tree, or one field of one word.
    pub(crate) fn overlaps(&self, other: &Change) -> bool {
        self.tree.is_some() && other.tree.is_some()
            || self.words.iter().any(|own| other.words.iter().any(|it| it.field() == own.field()))
    }

    /// Whether nothing of it shows once the `later` ones are applied, which leave the line `shown`.
    pub(crate) fn is_hidden_by(&self, later: &[&Change], shown: &Passage) -> bool {
        let has_later_tree = later.iter().any(|change| change.tree.is_some());
        (!self.is_emendation() || later.iter().any(|change| change.is_emendation()))
            && (self.tree.is_none() || has_later_tree)
            && (self.is_emendation() || self.words.iter().all(|word| !word.holds_in(shown)))
    }
}

/// The roles that make `tree` of a passage's own. None if the clauses were redrawn, or if most words
/// have another role: that is a new reading of the whole line, to be kept and undone as one.
pub(crate) fn role_changes(passage: &Passage, tree: &Tree) -> Option<Vec<WordChange>> {
    let mut edited = passage.clone();
    edited.set_tree(tree.clone(), "");
    let mut roles = WordChange::all_of(&edited);
    roles.retain(|word| word.is_role() && !word.holds_in(passage));
    let mut moved = passage.clone();
    roles.iter().for_each(|role| role.apply(&mut moved));
    (moved.tree == *tree && roles.len() <= (passage.words.len() / 2).max(2)).then_some(roles)
}

impl Correction {
    pub(crate) fn apply(&self, passage: &mut Passage) {
        let Change { new_text, tree, words } = &self.change;
        let beneath: Vec<_> = self.without.iter().filter_map(|it| it.value_in(passage)).collect();
        if let Some(text) = new_text.as_ref().filter(|_| self.change.is_emendation()) {
            passage.set_text(text);
        }
        // A tree of an emended line has other words than the line, once that emendation is undone.
        let fits = new_text.as_ref().is_none_or(|text| passage.has_words_of(text));
        if let Some(tree) = tree.as_ref().filter(|_| fits) {
            passage.set_tree(tree.clone(), &self.labeller);
        } else if self.change.changes_tree() && !is_corrected(&self.labeller) {
            passage.labeller.clone_from(&self.labeller);
        } else if passage.labeller != self.labeller {
            passage.labeller = corrected(&passage.labeller);
        }
        for word in words.iter().chain(&beneath) {
            word.apply(passage);
        }
    }

    /// Whether it was made on a line with these words.
    pub(crate) fn is_about(&self, text: &str) -> bool {
        wording(&self.text) == wording(text)
    }

    /// Whether both record the same act, though two indexes may have numbered it differently.
    pub(crate) fn is_same_act(&self, other: &Correction) -> bool {
        let Correction { number, undone, ref without, .. } = *self;
        *self == Correction { number, undone, without: without.clone(), ..other.clone() }
    }

    /// Takes over what was undone in another copy of itself. Returns whether that was anything new.
    pub(crate) fn follow_undoing(&mut self, copy: &Correction) -> bool {
        let before = (self.undone, self.without.len());
        self.undone |= copy.undone;
        let new: Vec<_> = copy.without.iter().filter(|it| !self.without.contains(it)).collect();
        self.without.extend(new.into_iter().cloned().collect::<Vec<_>>());
        before != (self.undone, self.without.len())
    }
}
