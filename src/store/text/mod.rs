//! The `tantivy` index of a segment's words and lemmas. Document `n` is the segment's passage `n`.

mod build;
mod directory;
mod terms;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use tantivy::postings::{Postings, TermInfo};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocSet, InvertedIndexReader, SegmentReader};

pub(super) use build::build;
pub(crate) use terms::{LemmaKey, WordTerm};

use super::bitset::BitSet;
use super::mapped::Mapped;
use crate::Result;
use directory::Packed;
use terms::{FORM, HOST, LEMMA};

struct Reader {
    forms: Arc<InvertedIndexReader>,
    lemmas: Arc<InvertedIndexReader>,
}

pub(crate) struct TextIndex {
    file: Arc<Mapped>,
    /// Opened by the first filter or phrase, so that other queries pay nothing.
    reader: OnceLock<Reader>,
}

impl TextIndex {
    pub(super) fn new(file: Mapped) -> TextIndex {
        TextIndex { file: Arc::new(file), reader: OnceLock::new() }
    }

    pub(super) fn size(&self) -> u64 {
        self.file.size()
    }

    fn guard<T>(&self, action: impl FnOnce() -> tantivy::Result<T>) -> Result<T> {
        action()
            .map_err(|error| self.file.damaged(format!("its text index cannot be read ({error})")))
    }

    fn open(&self) -> Result<tantivy::Index> {
        let directory = Packed::new(Arc::clone(&self.file))?;
        self.guard(|| tantivy::Index::open(directory))
    }

    fn reader(&self) -> Result<&Reader> {
        if let Some(reader) = self.reader.get() {
            return Ok(reader);
        }
        let index = self.open()?;
        let segments = self.guard(|| index.searchable_segments())?;
        let [segment] = &segments[..] else {
            return Err(self.file.damaged("it should hold one segment"));
        };
        let reader = self.guard(|| {
            let segment = SegmentReader::open(segment)?;
            Ok(Reader {
                forms: segment.inverted_index(FORM)?,
                lemmas: segment.inverted_index(LEMMA)?,
            })
        })?;
        Ok(self.reader.get_or_init(|| reader))
    }

    /// Tests the checksums that `tantivy` keeps of its own files.
    pub(super) fn verify(&self) -> Result<()> {
        let index = self.open()?;
        match self.guard(|| index.validate_checksum())?.iter().next() {
            Some(name) => {
                Err(self.file.damaged(format!("the checksum of {} is wrong", name.display())))
            }
            None => Ok(()),
        }
    }

    /// Each wanted term that is `stem` and at most two bytes of ending, or with `prefix` that merely
    /// begins with it.
    fn terms<'a>(
        &'a self,
        field: &'a InvertedIndexReader,
        (stem, prefix): (&str, bool),
        wanted: impl Fn(&[u8]) -> bool,
    ) -> Result<Uses<'a>> {
        let end = [stem.as_bytes(), &[if prefix { 0xff } else { LemmaKey::MARKS[1] + 1 }]].concat();
        self.guard(|| {
            let mut terms = Vec::new();
            let mut stream = field.terms().range().ge(stem).lt(end).into_stream()?;
            while let Some((term, info)) = stream.next() {
                if wanted(term) {
                    terms.push(info.clone());
                }
            }
            Ok(Uses { index: self, field, terms })
        })
    }

    /// A folded word with or without an enclitic, or any word that begins so.
    pub fn word(&self, word: &str, prefix: bool) -> Result<Uses<'_>> {
        self.terms(&self.reader()?.forms, (word, prefix), |term| {
            prefix || term.strip_suffix(&[HOST]).unwrap_or(term) == word.as_bytes()
        })
    }

    /// The wanted uses of a folded lemma, or of any lemma that begins so.
    pub fn lemma(
        &self,
        lemma: &str,
        prefix: bool,
        wanted: impl Fn(&LemmaKey) -> bool,
    ) -> Result<Uses<'_>> {
        self.terms(&self.reader()?.lemmas, (lemma, prefix), |term| {
            LemmaKey::parse(term)
                .is_some_and(|key| (prefix || key.lemma == lemma.as_bytes()) && wanted(&key))
        })
    }

    pub fn uses(&self, term: &WordTerm) -> Result<Uses<'_>> {
        let (word, ending): (_, &[u8]) = match term {
            WordTerm::Lemma(lemma) => return self.lemma(lemma, false, |_| true),
            WordTerm::Form(word) => (word, &[]),
            WordTerm::Host(word) => (word, &[HOST]),
        };
        self.terms(&self.reader()?.forms, (word, false), |term| &term[word.len()..] == ending)
    }
}

/// The uses of some terms in a segment, which have been looked up and not yet read.
pub(crate) struct Uses<'a> {
    index: &'a TextIndex,
    field: &'a InvertedIndexReader,
    terms: Vec<TermInfo>,
}

impl Uses<'_> {
    /// At least as many as the passages that have any.
    pub fn passages(&self) -> usize {
        self.terms.iter().map(|term| term.doc_freq as usize).sum()
    }

    pub fn add_passages(&self, found: &mut BitSet) -> Result<()> {
        self.index.guard(|| {
            for term in &self.terms {
                let mut blocks =
                    self.field.read_block_postings_from_terminfo(term, IndexRecordOption::Basic)?;
                while !blocks.docs().is_empty() {
                    blocks.docs().iter().for_each(|&passage| _ = found.insert(passage));
                    blocks.advance();
                }
            }
            Ok(())
        })
    }

    /// Visits each use within some passages, with its passage and its position there. The ranges
    /// are in order and do not overlap, and so are the uses of each term.
    pub fn for_each(&self, within: &[Range<u32>], mut visit: impl FnMut(u32, u32)) -> Result<()> {
        self.index.guard(|| {
            let mut positions = Vec::new();
            for term in &self.terms {
                let record = IndexRecordOption::WithFreqsAndPositions;
                let mut postings = self.field.read_postings_from_terminfo(term, record)?;
                let mut rest = within;
                while let Some(passages) = rest.first() {
                    let passage = postings.doc();
                    if passage < passages.start {
                        postings.seek(passages.start);
                    } else if passage < passages.end {
                        postings.positions(&mut positions);
                        positions.iter().for_each(|&position| visit(passage, position));
                        postings.advance();
                    } else if rest.get(1).is_some_and(|next| next.end <= passage) {
                        rest = &rest[rest.partition_point(|it| it.end <= passage)..];
                    } else {
                        rest = &rest[1..];
                    }
                }
            }
            Ok(())
        })
    }
}
