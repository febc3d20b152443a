//! Gathers passages in memory, in the columns of a passages file.

use bytemuck::cast_slice;
use rustc_hash::FxHashMap;

use super::columns::{
    CONTENTS, Contents, DEPRELS, GIVEN, HEADS, HISTORY, NO_LABEL, PartExtent, SCANS, UNCORRECTED,
};
use super::heads::with_shown_heads;
use super::part::Part;
use super::ragged::RaggedBuilder;
use super::stored::{Given, StoredPassage};
use super::{codec, tree_code};
use crate::Result;
use crate::label::Passage;

/// Numbers distinct strings.
#[derive(Default)]
struct StringTable {
    numbers: FxHashMap<Box<str>, u32>,
    strings: RaggedBuilder<u8>,
}

impl StringTable {
    fn number(&mut self, string: &str) -> u32 {
        if let Some(&number) = self.numbers.get(string) {
            return number;
        }
        let number = self.strings.len() as u32;
        self.strings.push(string.as_bytes());
        self.numbers.insert(string.into(), number);
        number
    }
}

#[derive(Default)]
pub(super) struct SegmentBuilder {
    loci: RaggedBuilder<u8>,
    texts: RaggedBuilder<u8>,
    trees: RaggedBuilder<u8>,
    forms: StringTable,
    lemmas: StringTable,
    labellers: StringTable,
    word_forms: RaggedBuilder<u32>,
    word_lemmas: Vec<u32>,
    word_morphs: Vec<u32>,
    word_labels: Vec<u8>,
    word_heads: Vec<i16>,
    word_deprels: Vec<u8>,
    passage_labellers: Vec<u32>,
    uncorrected: Vec<u32>,
    given: Vec<u8>,
    history: RaggedBuilder<u32>,
    scans: RaggedBuilder<u8>,
    contents: Contents,
}

impl SegmentBuilder {
    pub fn len(&self) -> u32 {
        self.loci.len() as u32
    }

    /// Bounds the writer's memory, and keeps every column far below 2³² items.
    pub fn is_full(&self) -> bool {
        self.texts.items() + self.trees.items() > 256 << 20
    }

    /// Adds a part's passages as readers see them. The uncorrected forms of the corrected ones
    /// follow, outside the part, where no search looks.
    pub fn push_part(&mut self, part: &Part, passages: &[StoredPassage]) {
        self.contents.parts.push(PartExtent {
            work: part.work.clone(),
            file: part.file.clone(),
            citation: part.citation.clone(),
            prose: part.prose,
            start: self.len(),
            len: passages.len() as u32,
        });
        let start = self.uncorrected.len();
        let shown = with_shown_heads(passages);
        for (stored, shown) in passages.iter().zip(&shown) {
            self.push(shown, stored.given, &stored.history);
        }
        for (at, stored) in passages.iter().enumerate() {
            let has_moved_heads = !shown[at].attachments().eq(stored.uncorrected.attachments());
            if stored.corrected.is_some() || has_moved_heads {
                self.uncorrected[start + at] = self.len();
                self.push(&stored.uncorrected, stored.given, &[]);
            }
        }
    }

    fn push(&mut self, passage: &Passage, given: Given, history: &[u32]) {
        self.uncorrected.push(self.len());
        self.given.push(given.to_byte());
        self.history.push(history);
        self.scans.push(&passage.scan.to_bytes());
        self.loci.push(passage.locus.as_bytes());
        self.texts.push(passage.text.as_bytes());
        let mut code = Vec::with_capacity(128);
        tree_code::encode(&passage.tree, &mut &passage.words[..], &mut code);
        self.trees.push(&code);
        let forms: Vec<u32> =
            passage.words.iter().map(|word| self.forms.number(&word.form)).collect();
        self.word_forms.push(&forms);
        for word in &passage.words {
            self.word_lemmas.push(self.lemmas.number(word.lemma.as_deref().unwrap_or_default()));
            self.word_morphs.push(word.morph.0);
            self.word_labels.push(word.label.map_or(NO_LABEL, |label| label.index() as u8));
            self.word_heads.push(word.attachment.map_or(0, |attachment| attachment.head));
            self.word_deprels.push(word.attachment.map_or(0, |it| it.deprel.code()));
        }
        self.passage_labellers.push(self.labellers.number(&passage.labeller));
    }

    /// Lays out the file's sections, and gives them to `write`.
    pub fn finish<T>(mut self, write: impl FnOnce(&[&[u8]]) -> Result<T>) -> Result<T> {
        let mut sections: Vec<&[u8]> = Vec::new();
        for list in [&self.loci, &self.texts, &self.trees] {
            sections.extend(list.sections());
        }
        for table in [&self.forms, &self.lemmas, &self.labellers] {
            sections.extend(table.strings.sections());
        }
        sections.extend(self.word_forms.sections());
        sections.push(cast_slice(&self.word_lemmas));
        sections.push(cast_slice(&self.word_morphs));
        sections.push(&self.word_labels);
        sections.push(cast_slice(&self.passage_labellers));
        // The table of contents takes this place once it is known.
        sections.push(&[]);
        let is_corrected = !self.uncorrected.iter().copied().eq(0..self.loci.len() as u32);
        // Each says whether it is needed, since a reader knows what some hold if they are not there.
        let named: [(&str, &[&[u8]], bool); _] = [
            (UNCORRECTED, &[cast_slice(&self.uncorrected)], is_corrected),
            (GIVEN, &[&self.given], true),
            (HISTORY, &self.history.sections(), self.history.items() > 0),
            (SCANS, &self.scans.sections(), true),
            (HEADS, &[cast_slice(&self.word_heads)], true),
            (DEPRELS, &[&self.word_deprels], true),
        ];
        for (name, column, _) in named.into_iter().filter(|&(.., is_needed)| is_needed) {
            self.contents.columns.insert(name.to_owned(), sections.len());
            sections.extend(column);
        }
        let contents = codec::json(&self.contents)?;
        sections[CONTENTS] = &contents;
        write(&sections)
    }
}
