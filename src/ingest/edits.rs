//! Tells what a person changed in a labelled row.
//!
//! A row that Vestigia wrote has a stamp, which says exactly which parts of it were edited. A row
//! without one is compared with its line: whatever the line has never had is taken for an edit. So
//! is a row that was exported with a correction on it, since this index may not have that one yet.

use super::correction::{Change, Correction, WordChange};
use super::history::Fact;
use super::matching::ListedLine;
use super::stamp::{Stamp, digest};
use crate::corpus::Unlabelled;
use crate::label::{corrected, is_automatic, is_corrected, origin};
use crate::latin::tokens;
use crate::store::StoredPassage;

pub(super) struct LabelledRow<'a> {
    pub read: &'a Unlabelled,
    pub stamp: Option<Stamp>,
}

impl<'a> LabelledRow<'a> {
    pub fn new(read: &'a Unlabelled) -> LabelledRow<'a> {
        LabelledRow { read, stamp: read.stamp.as_deref().and_then(Stamp::parse) }
    }

    /// Empty if the row names none.
    pub fn labeller(&self) -> &'a str {
        self.read.labeller.as_deref().unwrap_or_default()
    }

    /// Whether Vestigia wrote it, whatever was done to it since.
    pub fn is_exported(&self) -> bool {
        self.stamp.is_some() || is_automatic(origin(self.labeller()))
    }

    /// Whether it was already corrected when it was exported.
    pub fn carries_correction(&self) -> bool {
        is_corrected(self.labeller())
    }

    /// The digest of the text that was exported, if the row now has another.
    pub fn text_before_editing(&self) -> Option<u32> {
        self.stamp.as_ref().map(Stamp::text).filter(|&text| text != digest(&self.read.text))
    }

    /// Whether its text is what the readers make of its tree when a row has no text.
    pub fn has_only_its_trees_words(&self) -> bool {
        let Some(tree) = &self.read.tree else { return false };
        tree.words().into_iter().map(|(word, _)| word).eq(self.read.text.split(' '))
    }

    /// The row without its stamp, if that is another text's and so tells nothing of this one.
    pub fn on_its_own(&self) -> LabelledRow<'a> {
        let stamp = self.stamp.clone().filter(|_| self.text_before_editing().is_none());
        LabelledRow { read: self.read, stamp }
    }

    pub fn listed(&self) -> ListedLine<'a> {
        ListedLine {
            locus: &self.read.locus,
            text: &self.read.text,
            exported_text: self.text_before_editing(),
            is_copy: self.is_exported(),
        }
    }

    /// Each lemma and inflection that the row gives, and whether its stamp says that it is edited.
    fn word_values(&self) -> Vec<(WordChange, bool)> {
        let Some(analysis) = &self.read.analysis else { return Vec::new() };
        let stamp = self.stamp.as_ref().filter(|stamp| stamp.covers_words(analysis.len()));
        let mut values = Vec::new();
        for (at, (token, word)) in tokens(&self.read.text).iter().zip(analysis).enumerate() {
            if !word.lemma.is_empty() {
                let edited = stamp.is_some_and(|stamp| !stamp.fits_lemma(at, word));
                values.push((WordChange::lemma(at, &token.form, &word.lemma), edited));
            }
            if word.morph.upos().is_some() {
                let edited = stamp.is_some_and(|stamp| !stamp.fits_morph(at, word));
                values.push((WordChange::inflection(at, &token.form, word.morph), edited));
            }
        }
        values
    }

    /// The edits to its tree and words that its stamp shows. Without a stamp there are none.
    pub fn stamped_edits(&self) -> Change {
        let Some(stamp) = &self.stamp else { return Change::default() };
        let edited = self.word_values().into_iter().filter(|&(_, edited)| edited);
        Change {
            new_text: None,
            tree: self.read.tree.clone().filter(|tree| !stamp.fits_tree(tree)),
            words: edited.map(|(word, _)| word).collect(),
        }
    }

    /// Whether its stamp shows that a head or a relation was changed, in a text that was not.
    pub fn has_edited_syntax(&self) -> bool {
        let stamped = self.stamp.as_ref().zip(self.read.analysis.as_ref());
        self.text_before_editing().is_none()
            && stamped.is_some_and(|(stamp, words)| stamp.shows_edited_syntax(words))
    }

    /// What was edited in a row with the same words as a line, which has these records.
    pub fn edits(&self, line: &StoredPassage, records: &[&Correction]) -> Change {
        let mut change = self.stamped_edits();
        let is_compared = self.stamp.is_none() || self.carries_correction();
        if is_compared && change.tree.is_none() && self.tree_is_an_edit(line, records) {
            change.tree.clone_from(&self.read.tree);
        }
        let Some(analysis) = &self.read.analysis else { return change };
        // An export without words may have been given some.
        let is_stamped = self.stamp.as_ref().is_some_and(|it| it.covers_words(analysis.len()));
        if (is_compared || !is_stamped) && !line.has_had(Fact::Words(analysis)) {
            // The rest of a row that this index corrected may be an earlier labeller's.
            if is_stamped && !records.is_empty() && !change.words.is_empty() {
                return change;
            }
            for (word, edited) in self.word_values() {
                let is_known = word.holds_in(line.shown())
                    || word.holds_in(&line.uncorrected)
                    || self.carries_correction()
                        && records.iter().any(|record| record.change.words.contains(&word));
                if !edited && !is_known {
                    change.words.push(word);
                }
            }
        }
        change
    }

    fn tree_is_an_edit(&self, line: &StoredPassage, records: &[&Correction]) -> bool {
        let Some(tree) = &self.read.tree else { return false };
        let is_recorded = records.iter().any(|record| record.change.tree.as_ref() == Some(tree));
        if self.carries_correction() {
            // It is a correction even if the labeller has come to agree with it.
            return records.is_empty() || !is_recorded && !line.has_had(Fact::Tree(tree));
        }
        is_recorded || !line.has_had(Fact::Tree(tree))
    }

    /// The record of a change that the row makes to a line that `labeller` labelled.
    pub fn correction(&self, change: Change, file: &str, labeller: &str) -> Correction {
        let named = if self.labeller().is_empty() { labeller } else { self.labeller() };
        let is_persons_name = !is_automatic(origin(named)) && origin(named) != origin(labeller);
        Correction {
            locus: self.read.locus.clone(),
            text: self.read.text.clone(),
            change,
            labeller: if is_persons_name { named.to_owned() } else { corrected(named) },
            file: file.to_owned(),
            export: self.stamp.as_ref().map(|it| format!("{:08x}", digest(&it.to_string()))),
            ..Correction::default()
        }
    }
}
