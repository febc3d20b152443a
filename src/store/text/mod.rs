//! The `tantivy` index of a segment's words and lemmas. Document `n` is the segment's passage `n`.

mod build;
mod directory;
mod terms;

use std::sync::{Arc, OnceLock};

use tantivy::query::{EnableScoring, PhraseQuery, Query};
use tantivy::schema::IndexRecordOption;
use tantivy::{InvertedIndexReader, SegmentReader, Term};

pub(super) use build::build;
pub(crate) use terms::LemmaKey;

use super::bitset::BitSet;
use super::mapped::Mapped;
use crate::Result;
use directory::Packed;
use terms::{FORM, LEMMA};

struct Reader {
    segment: SegmentReader,
    forms: Arc<InvertedIndexReader>,
    lemmas: Arc<InvertedIndexReader>,
}

pub(crate) struct TextIndex {
    file: Arc<Mapped>,
    /// Opened by the first filter, so that other queries pay nothing.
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
                segment,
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

    /// Adds the passages of each wanted term that is `stem` and at most two bytes of ending, or
    /// with `prefix` that merely begins with it.
    fn collect(
        &self,
        field: &InvertedIndexReader,
        (stem, prefix): (&str, bool),
        wanted: impl Fn(&[u8]) -> bool,
        found: &mut BitSet,
    ) -> Result<()> {
        let end = [stem.as_bytes(), &[if prefix { 0xff } else { LemmaKey::MARKS[1] + 1 }]].concat();
        self.guard(|| {
            let mut terms = field.terms().range().ge(stem).lt(end).into_stream()?;
            while let Some((term, info)) = terms.next() {
                if wanted(term) {
                    let mut blocks =
                        field.read_block_postings_from_terminfo(info, IndexRecordOption::Basic)?;
                    while !blocks.docs().is_empty() {
                        blocks.docs().iter().for_each(|&passage| _ = found.insert(passage));
                        blocks.advance();
                    }
                }
            }
            Ok(())
        })
    }

    /// Adds the passages with a folded word, or with a word that begins so.
    pub fn word(&self, word: &str, prefix: bool, found: &mut BitSet) -> Result<()> {
        self.collect(
            &self.reader()?.forms,
            (word, prefix),
            |term| prefix || term == word.as_bytes(),
            found,
        )
    }

    /// Adds the passages with a wanted use of a folded lemma, or of a lemma that begins so.
    pub fn lemma(
        &self,
        lemma: &str,
        prefix: bool,
        wanted: impl Fn(&LemmaKey) -> bool,
        found: &mut BitSet,
    ) -> Result<()> {
        self.collect(
            &self.reader()?.lemmas,
            (lemma, prefix),
            |term| {
                LemmaKey::parse(term)
                    .is_some_and(|key| (prefix || key.lemma == lemma.as_bytes()) && wanted(&key))
            },
            found,
        )
    }

    pub(super) fn has_lemma(&self, lemma: &str) -> Result<bool> {
        // Noting the term and refusing it spares reading its passages.
        let seen = std::cell::Cell::new(false);
        self.lemma(
            lemma,
            false,
            |_| {
                seen.set(true);
                false
            },
            &mut BitSet::new(0),
        )?;
        Ok(seen.get())
    }

    /// Adds the passages in which these folded words stand in a row.
    pub fn phrase(&self, words: &[String], found: &mut BitSet) -> Result<()> {
        if words.len() < 2 {
            return words.iter().try_for_each(|word| self.word(word, false, found));
        }
        let segment = &self.reader()?.segment;
        let query =
            PhraseQuery::new(words.iter().map(|word| Term::from_field_text(FORM, word)).collect());
        self.guard(|| {
            let weight = query.weight(EnableScoring::disabled_from_schema(segment.schema()))?;
            weight.for_each_no_score(segment, &mut |passages| {
                passages.iter().for_each(|&n| _ = found.insert(n))
            })
        })
    }
}
