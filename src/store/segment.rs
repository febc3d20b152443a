//! A passages file: texts, trees and analyses in columns. It is all that cannot be derived.

use std::ops::Range;

use bytemuck::cast_slice;
use rustc_hash::FxHashMap;

use super::container::Mapped;
use super::ragged::{Ragged, RaggedBuilder};
use super::tree_code;
use crate::Result;
use crate::grammar::{Label, Tree};
use crate::label::{Passage, Word};
use crate::latin::Morph;

// The sections. The first seven are lists of lists and take two each.
const LOCI: usize = 0;
const TEXTS: usize = 2;
const TREES: usize = 4;
const FORMS: usize = 6;
const LEMMAS: usize = 8;
const LABELLERS: usize = 10;
const WORD_FORMS: usize = 12;
const WORD_LEMMAS: usize = 14;
const WORD_MORPHS: usize = 15;
const WORD_LABELS: usize = 16;
const PASSAGE_LABELLERS: usize = 17;

/// Stands for a word that its tree leaves out.
const NO_LABEL: u8 = 0xff;

/// Numbers distinct strings.
#[derive(Default)]
struct Table {
    numbers: FxHashMap<Box<str>, u32>,
    strings: RaggedBuilder<u8>,
}

impl Table {
    fn number(&mut self, string: &str) -> u32 {
        self.numbers.get(string).copied().unwrap_or_else(|| {
            let number = self.strings.len() as u32;
            self.strings.push(string.as_bytes());
            self.numbers.insert(string.into(), number);
            number
        })
    }
}

#[derive(Default)]
pub(super) struct SegmentBuilder {
    loci: RaggedBuilder<u8>,
    texts: RaggedBuilder<u8>,
    trees: RaggedBuilder<u8>,
    forms: Table,
    lemmas: Table,
    labellers: Table,
    word_forms: RaggedBuilder<u32>,
    word_lemmas: Vec<u32>,
    word_morphs: Vec<u32>,
    word_labels: Vec<u8>,
    passage_labellers: Vec<u32>,
}

impl SegmentBuilder {
    pub fn len(&self) -> u32 {
        self.loci.len() as u32
    }

    /// Bounds the writer's memory, and keeps every column far below 2³² items.
    pub fn is_full(&self) -> bool {
        self.texts.items() + self.trees.items() > 256 << 20
    }

    pub fn locus(&self, at: u32) -> &[u8] {
        self.loci.get(at as usize)
    }

    pub fn push(&mut self, passage: &Passage) {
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
        }
        self.passage_labellers.push(self.labellers.number(&passage.labeller));
    }

    pub fn sections(&self) -> Vec<&[u8]> {
        let tables = [&self.forms.strings, &self.lemmas.strings, &self.labellers.strings];
        let lists = [&self.loci, &self.texts, &self.trees].into_iter().chain(tables);
        let mut sections: Vec<&[u8]> = lists.flat_map(RaggedBuilder::sections).collect();
        sections.extend(self.word_forms.sections());
        sections.extend([
            cast_slice(&self.word_lemmas),
            cast_slice(&self.word_morphs),
            &self.word_labels[..],
        ]);
        sections.push(cast_slice(&self.passage_labellers));
        sections
    }
}

/// The words of a run of passages, in columns of equal length.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    /// Where each passage's words start, counted in the segment, and where the last one's end.
    starts: &'a [u32],
    /// Numbers in [`Segment::forms`].
    pub forms: &'a [u32],
    /// Numbers in [`Segment::lemmas`].
    pub lemmas: &'a [u32],
    /// The bits of a [`Morph`].
    pub morphs: &'a [u32],
    /// For [`Label::from_index`].
    pub labels: &'a [u8],
}

impl Words<'_> {
    /// Which of the words belong to the run's passage `at`.
    #[inline]
    pub fn span(&self, at: usize) -> Range<usize> {
        (self.starts[at] - self.starts[0]) as usize..(self.starts[at + 1] - self.starts[0]) as usize
    }
}

pub(crate) struct Segment(pub(super) Mapped);

impl Segment {
    pub fn len(&self) -> u32 {
        Ragged::<u8>::new(&self.0, LOCI).len() as u32
    }

    pub fn locus(&self, at: u32) -> Result<&str> {
        Ragged::new(&self.0, LOCI).str(at as usize)
    }

    pub fn loci(&self, passages: Range<u32>) -> Result<Vec<&str>> {
        Ragged::new(&self.0, LOCI).strs(passages.start as usize..passages.end as usize)
    }

    pub fn text(&self, at: u32) -> Result<&str> {
        Ragged::new(&self.0, TEXTS).str(at as usize)
    }

    /// The distinct words, as written.
    pub fn forms(&self) -> Ragged<'_, u8> {
        Ragged::new(&self.0, FORMS)
    }

    /// The distinct lemmas, as the labeller or the file spelt them; empty stands for none.
    pub fn lemmas(&self) -> Ragged<'_, u8> {
        Ragged::new(&self.0, LEMMAS)
    }

    pub fn words(&self, passages: Range<u32>) -> Result<Words<'_>> {
        let starts: &[u32] =
            self.0.column(WORD_FORMS).slice(passages.start as usize..passages.end as usize + 1)?;
        let (Some(&first), Some(&last), true) = (starts.first(), starts.last(), starts.is_sorted())
        else {
            return Err(self.0.damaged("its words are out of order"));
        };
        let span = || first as usize..last as usize;
        Ok(Words {
            starts,
            forms: self.0.column(WORD_FORMS + 1).slice(span())?,
            lemmas: self.0.column(WORD_LEMMAS).slice(span())?,
            morphs: self.0.column(WORD_MORPHS).slice(span())?,
            labels: self.0.column(WORD_LABELS).slice(span())?,
        })
    }

    pub(super) fn tree_code(&self, at: u32) -> Result<&[u8]> {
        Ragged::new(&self.0, TREES).get(at as usize)
    }

    pub fn tree(&self, at: u32) -> Result<Tree> {
        let numbers: &[u32] = Ragged::new(&self.0, WORD_FORMS).get(at as usize)?;
        let forms: Vec<_> =
            numbers.iter().map(|&form| self.forms().str(form as usize)).collect::<Result<_>>()?;
        let tree = tree_code::decode(self.tree_code(at)?, forms.into_iter());
        tree.ok_or_else(|| self.0.damaged("a tree in it cannot be read"))
    }

    pub fn passage(&self, at: u32, work: &str) -> Result<Passage> {
        let columns = self.words(at..at + 1)?;
        let word = |n: usize| {
            let lemma = self.lemmas().str(columns.lemmas[n] as usize)?;
            Ok(Word {
                form: self.forms().str(columns.forms[n] as usize)?.to_owned(),
                lemma: (!lemma.is_empty()).then(|| lemma.to_owned()),
                label: Label::from_index(columns.labels[n].into()),
                morph: Morph(columns.morphs[n]),
            })
        };
        let labeller: u32 = *self.0.column(PASSAGE_LABELLERS).get(at as usize)?;
        Ok(Passage {
            work: work.to_owned(),
            locus: self.locus(at)?.to_owned(),
            text: self.text(at)?.to_owned(),
            tree: self.tree(at)?,
            labeller: Ragged::new(&self.0, LABELLERS).str(labeller as usize)?.to_owned(),
            words: columns.span(0).map(word).collect::<Result<_>>()?,
        })
    }
}
