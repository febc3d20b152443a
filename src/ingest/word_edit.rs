//! A correction of one word, given without a file.

use super::overlay::Overlay;
use super::writer::IndexWriter;
use crate::grammar::Label;
use crate::label::{Passage, corrected};
use crate::own::correction::{Change, Correction, WordChange};

use crate::{Error, Result};

const LONGEST_LEMMA: usize = 60;
/// Stands in a record for the name of the file that brought it.
const SOURCE: &str = "the reading room";

/// A new lemma or a new label for a word, or both.
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WordEdit {
    work: String,
    locus: String,
    /// The word's position in its passage, from 0.
    word: usize,
    /// The word as its corrector saw it.
    form: String,
    lemma: Option<String>,
    label: Option<String>,
}

/// What came of a [`WordEdit`].
pub(crate) enum Edited {
    /// The number of the new correction.
    Recorded(u64),
    AlreadySo,
    /// The index has no such word at that place; the text says what it has.
    NotThere(String),
}

impl IndexWriter {
    /// Makes the record that indexing an export with the same edit would make.
    pub(crate) fn correct_word(&mut self, edit: &WordEdit) -> Result<Edited> {
        let reference = format!("{}:{}", edit.work, edit.locus);
        self.turn_to(&edit.work)?;
        let mut lines = self.work.all_lines().into_iter();
        let Some(line) = lines.find(|&line| self.work[line].shown().locus == edit.locus) else {
            return Ok(Edited::NotThere(format!("{reference} is not in the index")));
        };
        let stored = &self.work[line];
        let shown = stored.shown();
        if shown.words.get(edit.word).is_none_or(|word| word.form != edit.form) {
            let cause =
                format!("`{}` is not at that place in {reference}: `{}`", edit.form, shown.text);
            return Ok(Edited::NotThere(cause));
        }
        let mut change = edit.change_to(shown)?;
        if change.is_empty() {
            return Ok(Edited::AlreadySo);
        }
        if shown.text != stored.uncorrected.text {
            // Should the file come to be emended likewise, this text still finds the line.
            change.new_text = Some(shown.text.clone());
        }
        let labeller = corrected(&shown.labeller);
        let record = Correction { change, labeller, file: SOURCE.into(), ..Correction::default() };
        let mut overlay = Overlay::new(&self.work, &self.log);
        overlay.record(&self.work, &mut self.log, Some(line), record);
        overlay.apply(&mut self.work, &self.log, line);
        let records = overlay.records(&self.log, Some(line));
        Ok(records.last().map_or(Edited::AlreadySo, |record| Edited::Recorded(record.number)))
    }
}

impl WordEdit {
    /// What the passage, which has the word, does not have already.
    fn change_to(&self, passage: &Passage) -> Result<Change> {
        if self.lemma.is_none() && self.label.is_none() {
            return Err(Error::request("give the word a `lemma`, a `label` or both"));
        }
        let mut change = Change::default();
        if let Some(lemma) = &self.lemma {
            change.words.push(WordChange::lemma(self.word, &self.form, checked_lemma(lemma)?));
            change.words.retain(|word| !word.holds_in(passage));
        }
        let label = self.label.as_deref().map(checked_label).transpose()?;
        if let Some(label) = label.filter(|&it| passage.words[self.word].label != Some(it)) {
            if passage.place_in_tree(self.word).is_none() {
                return Err(Error::request(format!(
                    "the line's tree does not have `{}` as a word of its own; export the line, \
                     edit its tree and index that file",
                    self.form
                )));
            }
            change.words.push(WordChange::role(self.word, &self.form, label));
        }
        Ok(change)
    }
}

fn checked_lemma(lemma: &str) -> Result<&str> {
    let lemma = lemma.trim();
    let is_word = lemma.starts_with(char::is_alphabetic)
        && lemma.chars().all(|c| c.is_alphanumeric() || c == '-');
    if !is_word || lemma.chars().count() > LONGEST_LEMMA {
        let cause = format!("a lemma is one word of at most {LONGEST_LEMMA} letters");
        return Err(Error::request(cause));
    }
    Ok(lemma)
}

fn checked_label(name: &str) -> Result<Label> {
    match name.parse::<Label>() {
        Ok(Label::Event | Label::Trip) => {
            Err(Error::request(format!("`{name}` is no label for a single word")))
        }
        parsed => parsed.map_err(|error| Error::request(error.to_string())),
    }
}
