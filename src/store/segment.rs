//! Reads a passages file: texts, trees and analyses in columns. It is all that cannot be derived.

use std::ops::Range;
use std::sync::OnceLock;

use super::columns::*;
use super::heads::Dependencies;
use super::mapped::{Column, Mapped};
use super::ragged::Ragged;
use super::stored::{Given, Salvaged, StoredPassage};
use super::tree_code;
use crate::Result;
use crate::corpus::Unlabelled;
use crate::grammar::{Label, Tree};
use crate::label::{Passage, Scan, Word};
use crate::latin::{Morph, fold, tokens};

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
    /// Where they lie among all the segment's words.
    pub fn in_segment(&self) -> Range<usize> {
        self.starts[0] as usize..self.starts[0] as usize + self.forms.len()
    }

    /// Which of the words belong to the run's passage `at`.
    #[inline]
    pub fn span(&self, at: usize) -> Range<usize> {
        (self.starts[at] - self.starts[0]) as usize..(self.starts[at + 1] - self.starts[0]) as usize
    }
}

pub(crate) struct Segment {
    file: Mapped,
    /// Read when a named column is first asked for, so that other queries pay nothing.
    contents: OnceLock<Contents>,
    /// Those of the heads and the relations, which a search asks for thousands of times.
    dependency_sections: OnceLock<Option<[usize; 2]>>,
}

impl Segment {
    pub(super) fn new(file: Mapped) -> Segment {
        Segment { file, contents: OnceLock::new(), dependency_sections: OnceLock::new() }
    }

    pub(super) fn size(&self) -> u64 {
        self.file.size()
    }

    pub(super) fn contents(&self) -> Result<&Contents> {
        if let Some(contents) = self.contents.get() {
            return Ok(contents);
        }
        let contents = self.file.json(CONTENTS)?;
        Ok(self.contents.get_or_init(|| contents))
    }

    /// The first section of a named column. None if the file was written without it.
    fn section_named(&self, name: &str) -> Result<Option<usize>> {
        let section = self.contents()?.columns.get(name).copied();
        Ok(section.map(|section| section.min(self.file.sections())))
    }

    fn dependency_sections(&self) -> Result<Option<[usize; 2]>> {
        if let Some(&sections) = self.dependency_sections.get() {
            return Ok(sections);
        }
        let sections = self.section_named(HEADS)?.zip(self.section_named(DEPRELS)?);
        Ok(*self.dependency_sections.get_or_init(|| sections.map(Into::into)))
    }

    pub fn len(&self) -> u32 {
        Ragged::<u8>::new(&self.file, LOCI).len() as u32
    }

    pub fn locus(&self, at: u32) -> Result<&str> {
        Ragged::new(&self.file, LOCI).str(at as usize)
    }

    pub fn loci(&self, passages: Range<u32>) -> Result<Vec<&str>> {
        Ragged::new(&self.file, LOCI).strs(passages.start as usize..passages.end as usize)
    }

    pub fn text(&self, at: u32) -> Result<&str> {
        Ragged::new(&self.file, TEXTS).str(at as usize)
    }

    /// The distinct words, as written.
    pub fn forms(&self) -> Ragged<'_, u8> {
        Ragged::new(&self.file, FORMS)
    }

    /// The distinct lemmas, as the labeller or the file spelt them; empty stands for none.
    pub fn lemmas(&self) -> Ragged<'_, u8> {
        Ragged::new(&self.file, LEMMAS)
    }

    /// Where each passage's words start among all of the segment's, and where the last one's end.
    pub fn word_starts(&self) -> Column<'_, u32> {
        self.file.column(WORD_FORMS)
    }

    /// [`Words::forms`] alone, which spares reading the other columns.
    pub fn word_forms(&self, passages: Range<u32>) -> Result<&[u32]> {
        let [first, end] =
            [passages.start, passages.end].map(|at| self.word_starts().get(at as usize));
        self.file.column(WORD_FORMS + 1).slice(*first? as usize..*end? as usize)
    }

    /// Starts to bring the words of some passages into the cache, and says where they lie.
    pub fn prefetch_words(&self, passages: Range<u32>) -> Result<Range<usize>> {
        let starts = self.word_starts();
        let words = *starts.get(passages.start as usize)? as usize
            ..*starts.get(passages.end as usize)? as usize;
        for section in [WORD_FORMS + 1, WORD_LEMMAS, WORD_MORPHS] {
            self.file.column::<u32>(section).prefetch_some(words.clone());
        }
        self.file.column::<u8>(WORD_LABELS).prefetch_some(words.clone());
        if let Some([heads, deprels]) = self.dependency_sections()? {
            self.file.column::<i16>(heads).prefetch_some(words.clone());
            self.file.column::<u8>(deprels).prefetch_some(words.clone());
        }
        Ok(words)
    }

    pub fn words(&self, passages: Range<u32>) -> Result<Words<'_>> {
        let starts =
            self.word_starts().slice(passages.start as usize..passages.end as usize + 1)?;
        let (Some(&first), Some(&last), true) = (starts.first(), starts.last(), starts.is_sorted())
        else {
            return Err(self.file.damaged("its words are out of order"));
        };
        let span = first as usize..last as usize;
        Ok(Words {
            starts,
            forms: self.file.column(WORD_FORMS + 1).slice(span.clone())?,
            lemmas: self.file.column(WORD_LEMMAS).slice(span.clone())?,
            morphs: self.file.column(WORD_MORPHS).slice(span.clone())?,
            labels: self.file.column(WORD_LABELS).slice(span.clone())?,
        })
    }

    /// The lemma of one of some words, folded. A word without one stands for its own.
    pub fn folded_lemma(&self, words: &Words, at: usize) -> Result<String> {
        match self.lemmas().str(words.lemmas[at] as usize)? {
            "" => self.forms().str(words.forms[at] as usize).map(fold),
            lemma => Ok(fold(lemma)),
        }
    }

    /// The number of each passage, with those of all that came from its file. The uncorrected form of a
    /// passage stands alone.
    pub fn numbers_in_files(&self) -> Result<impl Iterator<Item = (u32, Range<u32>)>> {
        let files = &self.contents()?.parts;
        Ok((0..self.len()).map(|number| {
            let file = files[..files.partition_point(|file| file.start <= number)].last();
            let numbers =
                file.map(|file| file.start..file.start.saturating_add(file.len).min(self.len()));
            (number, numbers.filter(|it| it.contains(&number)).unwrap_or(number..number + 1))
        }))
    }

    /// The heads and relations of the same words as [`Segment::words`]. None if the passages were
    /// stored without any, in a language that the parser does not read.
    pub fn dependencies(&self, passages: Range<u32>) -> Result<Option<Dependencies<'_>>> {
        let Some([heads, deprels]) = self.dependency_sections()? else { return Ok(None) };
        let starts = self.word_starts();
        let first = *starts.get(passages.start as usize)? as usize;
        let last = *starts.get(passages.end as usize)? as usize;
        let heads = self.file.column(heads).slice(first..last)?;
        let deprels: &[u8] = self.file.column(deprels).slice(first..last)?;
        let is_parsed = deprels.is_empty() || deprels.iter().any(|&code| code != 0);
        Ok(is_parsed.then_some(Dependencies { heads, deprels }))
    }

    pub(super) fn tree_code(&self, at: u32) -> Result<&[u8]> {
        Ragged::new(&self.file, TREES).get(at as usize)
    }

    pub fn tree(&self, at: u32) -> Result<Tree> {
        let numbers: &[u32] = Ragged::new(&self.file, WORD_FORMS).get(at as usize)?;
        let forms: Vec<_> =
            numbers.iter().map(|&form| self.forms().str(form as usize)).collect::<Result<_>>()?;
        let tree = tree_code::decode(self.tree_code(at)?, forms.into_iter());
        tree.ok_or_else(|| self.file.damaged("a tree in it cannot be read"))
    }

    fn labeller(&self, at: u32) -> Result<&str> {
        let number: u32 = *self.file.column(PASSAGE_LABELLERS).get(at as usize)?;
        Ragged::new(&self.file, LABELLERS).str(number as usize)
    }

    fn words_of(&self, at: u32) -> Result<Vec<Word>> {
        let columns = self.words(at..at.saturating_add(1))?;
        let mut words = Vec::with_capacity(columns.forms.len());
        for n in 0..columns.forms.len() {
            let lemma = self.lemmas().str(columns.lemmas[n] as usize)?;
            words.push(Word {
                form: self.forms().str(columns.forms[n] as usize)?.to_owned(),
                lemma: (!lemma.is_empty()).then(|| lemma.to_owned()),
                label: Label::from_index(columns.labels[n].into()),
                morph: Morph(columns.morphs[n]),
                attachment: None,
            });
        }
        Ok(words)
    }

    fn parsed_words_of(&self, at: u32) -> Result<Vec<Word>> {
        let mut words = self.words_of(at)?;
        if let Some(dependencies) = self.dependencies(at..at.saturating_add(1))? {
            for (n, word) in words.iter_mut().enumerate() {
                word.attachment = dependencies.get(n);
            }
        }
        Ok(words)
    }

    pub fn passage(&self, at: u32, work: &str) -> Result<Passage> {
        Ok(Passage {
            work: work.to_owned(),
            locus: self.locus(at)?.to_owned(),
            text: self.text(at)?.to_owned(),
            tree: self.tree(at)?,
            labeller: self.labeller(at)?.to_owned(),
            words: self.parsed_words_of(at)?,
            scan: self.scan(at)?,
        })
    }

    pub fn scan(&self, at: u32) -> Result<Scan> {
        let Some(section) = self.section_named(SCANS)? else { return Ok(Scan::Unscanned) };
        Ragged::new(&self.file, section).get(at as usize).map(Scan::from_bytes)
    }

    pub(super) fn is_scanned(&self, passages: Range<u32>) -> Result<bool> {
        let Some(section) = self.section_named(SCANS)? else { return Ok(false) };
        let scans = Ragged::<u8>::new(&self.file, section);
        for at in passages {
            if scans.get(at as usize)?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn uncorrected(&self, at: u32) -> Result<u32> {
        let Some(section) = self.section_named(UNCORRECTED)? else { return Ok(at) };
        self.file.column(section).get(at as usize).copied()
    }

    fn given(&self, at: u32) -> Result<Given> {
        let Some(section) = self.section_named(GIVEN)? else { return Ok(Given::default()) };
        Ok(Given::from_byte(*self.file.column(section).get(at as usize)?))
    }

    fn history(&self, at: u32) -> Result<&[u32]> {
        let Some(section) = self.section_named(HISTORY)? else { return Ok(&[]) };
        Ragged::new(&self.file, section).get(at as usize)
    }

    pub(super) fn stored(&self, at: u32, work: &str) -> Result<StoredPassage> {
        let uncorrected_at = self.uncorrected(at)?;
        let uncorrected = self.passage(uncorrected_at, work)?;
        let mut corrected = (uncorrected_at != at).then(|| self.passage(at, work)).transpose()?;
        // A writer sees the heads as they were before any emendation moved them.
        if let Some(shown) = corrected.as_mut() {
            let has_moved_heads = !shown.attachments().eq(uncorrected.attachments());
            if shown.text != uncorrected.text {
                shown.set_attachments(std::iter::repeat(None));
            } else {
                shown.set_attachments(uncorrected.attachments());
            }
            corrected.take_if(|shown| has_moved_heads && *shown == uncorrected);
        }
        Ok(StoredPassage {
            uncorrected,
            corrected,
            given: self.given(at)?,
            history: self.history(at)?.to_vec(),
        })
    }

    /// Reads a passage column by column, and keeps what passes its checksums.
    pub(super) fn salvage(&self, at: u32, work: &str) -> Salvaged {
        if let Ok(stored) = self.stored(at, work) {
            return Salvaged::Whole(Box::new(stored));
        }
        let given = self.given(at).ok();
        let at = self.uncorrected(at).unwrap_or(at);
        let (Ok(locus), Ok(text)) = (self.locus(at), self.text(at)) else { return Salvaged::Lost };
        // The forms are the text's own words, so a tree does not need their columns.
        let forms = tokens(text);
        let code = self.tree_code(at).ok();
        let has_given_syntax = given.is_some_and(|given| given.syntax);
        let parsed = self.parsed_words_of(at).ok().filter(|_| has_given_syntax);
        let words = parsed.or_else(|| self.words_of(at).ok());
        let read = Unlabelled {
            locus: locus.to_owned(),
            text: text.to_owned(),
            tree: code.and_then(|code| tree_code::decode(code, forms.iter().map(|it| &*it.form))),
            labeller: self.labeller(at).ok().map(str::to_owned),
            analysis: words.map(|words| words.iter().map(Word::analysis_with_syntax).collect()),
            stamp: None,
        };
        Salvaged::Partly { read, given }
    }
}
