//! Texts whose words people have annotated, and their turning into what the models see.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::latin::attachment::Attachment;
use crate::latin::deprel::Deprel;
use crate::latin::habits::is_medieval;
use crate::latin::lexicon::clues::{Capital, Clues};
use crate::latin::metre::{Genre, Scanner};
use crate::latin::models::Models;
use crate::latin::morph::Morph;
use crate::latin::reading::Clitic;
use crate::latin::reading::Entry;
use crate::latin::tagger::sentence::{Pause, Written};

/// A printed word with the annotation of its host.
#[derive(Debug, Clone, Default)]
pub(crate) struct AnnotatedWord {
    /// Folded, as are `host` and `lemma`.
    pub form: String,
    /// The form without its enclitic.
    pub(super) host: String,
    pub lemma: String,
    pub morph: Morph,
    pub(super) clitic: Clitic,
    /// LASLA's declension or conjugation.
    pub(super) declension: u16,
    /// A position in the text.
    pub(super) head: Option<usize>,
    /// In Universal Dependencies spelling, or in Harrington's.
    pub relation: String,
    pub(super) capital: Capital,
    pub(super) pause_after: Pause,
    pub(super) ends_line: bool,
    pub(super) ends_sentence: bool,
}

/// The words of one file, or of one work in a treebank.
#[derive(Debug, Clone, Default)]
pub(crate) struct AnnotatedText {
    pub(super) name: String,
    pub is_verse: bool,
    /// Whether it is one of the École des chartes' texts.
    pub(super) is_late: bool,
    /// The number of the conventions that its syntax follows. LASLA has the main ones.
    pub(super) scheme: usize,
    pub words: Vec<AnnotatedWord>,
}

impl AnnotatedText {
    /// Adds a sentence whose heads count from its first word.
    pub(super) fn append(&mut self, sentence: Vec<AnnotatedWord>) {
        let start = self.words.len();
        for mut word in sentence {
            word.head = word.head.map(|head| start + head);
            self.words.push(word);
        }
    }

    /// Whether it is narrative, lyric or tragic verse: the kind that users search.
    pub(super) fn is_poetry(&self) -> bool {
        self.is_verse && !self.name.starts_with("Plautus")
    }

    /// The annotators' syntax.
    pub fn attachments(&self) -> Vec<Attachment> {
        let attachments = self.words.iter().enumerate().map(|(at, word)| {
            let deprel = Deprel::parse(&word.relation).unwrap_or(Deprel::Dep);
            word.head.and_then(|head| Attachment::between(at, head, deprel))
        });
        attachments.map(|attachment| attachment.unwrap_or(Attachment::ROOT)).collect()
    }

    /// The text as it would be printed; the annotation is not looked at.
    pub fn as_printed(&self, models: &Models) -> Vec<Written> {
        let is_medieval = is_medieval(self.words.iter().map(|word| &*word.form), models);
        let entries = self.words.iter().map(|word| {
            (models.entry_with(&word.form, Clues::new(word.capital, is_medieval)), word.capital)
        });
        self.with_entries(entries, &models.scanner)
    }

    /// The same text in lower case.
    pub fn without_capitals(&self) -> AnnotatedText {
        let mut text = self.clone();
        for word in &mut text.words {
            word.capital = Capital::Untelling;
        }
        text
    }

    /// The text with each word's annotated reading alone.
    pub fn as_annotated(&self, models: &Models) -> Vec<Written> {
        let mut known = FxHashMap::default();
        let entries = self.words.iter().map(|word| {
            let entry = known
                .entry((&word.form, &word.lemma, word.morph))
                .or_insert_with(|| models.given_entry(&word.form, &word.lemma, word.morph));
            (Arc::clone(entry), Capital::Untelling)
        });
        self.with_entries(entries, &models.scanner)
    }

    /// The words of each line; of prose, all as one.
    pub(super) fn lines(&self) -> impl Iterator<Item = &[AnnotatedWord]> {
        self.words.split_inclusive(|word| word.ends_line)
    }

    /// Each line as the scanner reads it.
    pub(super) fn line_texts(&self) -> Vec<String> {
        let forms = self.lines().map(|line| line.iter().map(|word| &*word.form));
        forms.map(|forms| forms.collect::<Vec<_>>().join(" ")).collect()
    }

    /// The text as the models see it, given each word's entry and capital.
    pub(super) fn with_entries(
        &self,
        entries: impl Iterator<Item = (Arc<Entry>, Capital)>,
        scanner: &Scanner,
    ) -> Vec<Written> {
        /// Longer runs are lines whose end was not found in the edition.
        const LONGEST_LINE: usize = 14;
        let words = entries.zip(&self.words).map(|((entry, capital), word)| {
            Written::new(entry, word.pause_after).with_capital(capital)
        });
        let mut words: Vec<Written> = words.collect();
        if !self.is_verse {
            return words;
        }
        let texts = self.line_texts();
        let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
        let mut start = 0;
        for (line, fitted) in self.lines().zip(scanner.fit(&texts, Genre::Verse)) {
            if line.len() <= LONGEST_LINE {
                Written::set_in_verse(&mut words[start..start + line.len()], &fitted, scanner);
            }
            start += line.len();
        }
        words
    }
}

#[rustfmt::skip]
const VERSE: [&str; 20] = [
    "Catullus", "Horatius", "Lucretius", "Ovidius", "Persius", "Plautus", "Propertius", "Tibullus",
    "Vergilius", "SenAgamn", "SenHer", "SenMedea", "SenOedip", "SenPhaed", "SenPhoen", "SenThyes",
    "SenTroad", "_poetry", "phi0620", "phi0975",
];

pub(super) fn is_among(name: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| name.contains(part))
}

pub(super) fn empty_text(name: String) -> AnnotatedText {
    AnnotatedText { is_verse: is_among(&name, &VERSE), name, ..AnnotatedText::default() }
}
