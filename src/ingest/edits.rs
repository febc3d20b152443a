//! Tells what a person changed in a labelled row.
//!
//! A row that Vestigia wrote has a stamp, which says exactly which parts of it were edited. A row
//! without one is compared with its line: whatever the line has never had is taken for an edit. A row
//! that was exported with corrections on it brings those too, since this index may not have them yet.

use super::history::Fact;
use super::matching::ListedLine;
use super::stamp::{Stamp, digest};
use crate::corpus::Unlabelled;
use crate::grammar::Tree;
use crate::label::{Passage, corrected, is_automatic, is_corrected, origin};
use crate::latin::{Morph, fold, tokens, wording};
use crate::own::correction::{Change, Correction, Field, WordChange, role_changes};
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

    /// Its tree, without any roles that its stamp shows to be edited.
    pub fn unedited_tree(&self) -> Option<Tree> {
        let tree = self.read.tree.as_ref()?;
        Some(self.stamp.as_ref().and_then(|it| it.exported_tree(tree)).unwrap_or(tree.clone()))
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
        let mut change =
            Change { words: edited.map(|(word, _)| word).collect(), ..Change::default() };
        if let Some(tree) = self.read.tree.as_ref().filter(|tree| !stamp.fits_tree(tree)) {
            let exported =
                stamp.exported_tree(tree).map(|tree| Passage::of_tree(&self.read.text, tree));
            match exported.and_then(|exported| role_changes(&exported, tree)) {
                Some(roles) => change.words.extend(roles),
                None => change.tree = Some(tree.clone()),
            }
        }
        change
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
        if let Some(carried) = self.stamp.as_ref().and_then(Stamp::corrected) {
            self.add_carried(carried, line, records, &mut change);
            return change;
        }
        let is_compared = self.stamp.is_none() || self.carries_correction();
        if is_compared && !change.changes_tree() && self.tree_is_an_edit(line, records) {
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

    /// Adds the corrections that the row was exported with, and that the line's records lack.
    fn add_carried(
        &self,
        carried: &[Field],
        line: &StoredPassage,
        records: &[&Correction],
        change: &mut Change,
    ) {
        let recorded = Vec::from_iter(records.iter().flat_map(|record| &record.change.words));
        let mut values: Vec<WordChange> =
            self.word_values().into_iter().map(|(it, _)| it).collect();
        let tree = self.unedited_tree().filter(|_| change.tree.is_none());
        if let Some(tree) =
            tree.filter(|it| records.is_empty() || !self.is_made_by(records, line, it))
        {
            let row = Passage::of_tree(&self.read.text, tree);
            let mut roles = WordChange::all_of(&row);
            roles.retain(|it| it.is_role() && carried.contains(&it.field()));
            // The same roles may have been laid over another labeller's tree.
            let is_known = !roles.is_empty() && roles.iter().all(|it| recorded.contains(&it));
            if carried.contains(&Field::Tree) && !is_known {
                change.tree = Some(row.tree);
            } else {
                values.extend(roles);
            }
        }
        values.retain(|value| {
            let is_edited = change.words.iter().any(|edit| edit.field() == value.field());
            carried.contains(&value.field()) && !is_edited && !recorded.contains(&value)
        });
        change.words.extend(values);
    }

    fn tree_is_an_edit(&self, line: &StoredPassage, records: &[&Correction]) -> bool {
        let Some(tree) = &self.read.tree else { return false };

        if self.carries_correction() {
            let is_known = self.is_made_by(records, line, tree) || line.has_had(Fact::Tree(tree));
            // It is a correction even if the labeller has come to agree with it.
            return records.is_empty() || !is_known;
        }
        records.iter().any(|record| record.change.tree.as_ref() == Some(tree))
            || !line.has_had(Fact::Tree(tree))
    }

    /// Whether some of a line's records, undone or not, make this tree of it.
    fn is_made_by(&self, records: &[&Correction], line: &StoredPassage, tree: &Tree) -> bool {
        let row = Passage::of_tree(&self.read.text, tree.clone());
        let words = records.iter().flat_map(|record| &record.change.words);
        let roles: Vec<_> = words.filter(|word| word.is_role() && word.holds_in(&row)).collect();
        let recorded = records.iter().filter_map(|record| record.change.tree.as_ref());
        recorded.chain([&line.uncorrected.tree]).any(|start| {
            let mut made = Passage::of_tree(&self.read.text, start.clone());
            roles.iter().for_each(|role| role.apply(&mut made));
            made.tree == *tree
        })
    }

    /// The row of an emended line, without what its new words have from those that they replace: a
    /// search-and-replace changes a word's spelling, and leaves its lemma or else overwrites it.
    pub fn without_stale_analyses(&self, line: &Passage) -> Unlabelled {
        let mut read = self.read.clone();
        let (old_words, new_words) = (wording(&line.text), wording(&read.text));
        let replaced = line.words.iter().filter(|word| !new_words.contains(&fold(&word.form)));
        let given = read.analysis.iter_mut().flatten().zip(&new_words);
        for (given, form) in given.filter(|(_, form)| !old_words.contains(form)) {
            for old in replaced.clone() {
                let is_overwritten = old.key() == fold(&old.form) && fold(&given.lemma) == *form;
                if old.key() == fold(&given.lemma) || is_overwritten {
                    given.lemma.clear();
                }
                if old.morph == given.morph {
                    given.morph = Morph::default();
                }
            }
        }
        read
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
