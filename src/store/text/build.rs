//! Builds a segment's text index in memory.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tantivy::directory::RamDirectory;
use tantivy::schema::{IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::tokenizer::{Token, TokenStream, Tokenizer, TokenizerManager};
use tantivy::{Directory, TantivyDocument};

use super::terms::{FORM, HOST, LEMMA, LemmaKey};
use crate::grammar::Label;
use crate::label::Word;
use crate::latin::{Case, Morph, fold, lemmas_of, without_enclitic};
use crate::progress::Progress;
use crate::store::codec;
use crate::store::ragged::Ragged;
use crate::store::segment::Segment;
use crate::{Error, Result};

/// Ends a term and its position.
const NEXT: char = '\n';
/// Ends a term whose position the next one shares.
const SAME: char = '\t';

/// Splits terms that are already folded.
#[derive(Clone, Default)]
struct Terms(Token);

struct TermStream<'a> {
    rest: &'a str,
    position: usize,
    token: &'a mut Token,
}

impl Tokenizer for Terms {
    type TokenStream<'a> = TermStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> TermStream<'a> {
        TermStream { rest: text, position: 0, token: &mut self.0 }
    }
}

impl TokenStream for TermStream<'_> {
    fn advance(&mut self) -> bool {
        let Some(end) = self.rest.find([NEXT, SAME]) else { return false };
        self.token.text.replace_range(.., &self.rest[..end]);
        self.token.position = self.position;
        self.position += usize::from(self.rest[end..].starts_with(NEXT));
        self.rest = &self.rest[end + 1..];
        true
    }

    fn token(&self) -> &Token {
        self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        self.token
    }
}

/// The word without its enclitic, if what is left belongs to the same lemma.
fn host<'a>(form: &'a str, lemma: &str, morph: Morph) -> Option<&'a str> {
    let host = without_enclitic(form)?;
    // `ratione` is not `ratio` with `-ne`.
    let is_ablative = host == lemma && form.ends_with("one") && morph.case() == Some(Case::Abl);
    (!is_ablative && lemmas_of(host).iter().any(|known| known == lemma)).then_some(host)
}

fn folded(table: Ragged<u8>) -> Result<Vec<String>> {
    (0..table.len()).map(|at| Ok(fold(table.str(at)?).replace([NEXT, SAME], " "))).collect()
}

fn failed(error: impl std::fmt::Display) -> Error {
    Error::Index(format!("cannot build the text index: {error}"))
}

/// The sections of a text file: the names of `tantivy`'s files, then each of them.
pub(in crate::store) fn build(segment: &Segment, progress: &dyn Progress) -> Result<Vec<Vec<u8>>> {
    progress.stage("indexing the words", segment.len().into());
    let mut schema = Schema::builder();
    for name in ["form", "lemma"] {
        let record = IndexRecordOption::WithFreqsAndPositions;
        let indexing = TextFieldIndexing::default().set_tokenizer("terms").set_fieldnorms(false);
        schema.add_text_field(
            name,
            TextOptions::default().set_indexing_options(indexing.set_index_option(record)),
        );
    }
    let tokenizers = TokenizerManager::new();
    tokenizers.register("terms", Terms::default());
    let directory = RamDirectory::create();
    let index = tantivy::Index::builder().schema(schema.build()).tokenizers(tokenizers);
    // The budget only sizes the first hash table.
    let mut writer =
        index.single_segment_index_writer(directory.clone(), 32 << 20).map_err(failed)?;

    let forms = folded(segment.forms())?;
    let lemmas = folded(segment.lemmas())?;
    let words = segment.words(0..segment.len())?;
    let mut hosts = FxHashMap::default();
    let mut form_terms = String::new();
    let mut lemma_terms = String::new();
    for passage in 0..segment.len() as usize {
        form_terms.clear();
        lemma_terms.clear();
        for at in words.span(passage) {
            let form = &forms[words.forms[at] as usize];
            let lemma = &lemmas[words.lemmas[at] as usize];
            let morph = Morph(words.morphs[at]);
            let key = (words.forms[at], words.lemmas[at], morph.case());
            if form.ends_with('e')
                && let Some(host) = hosts.entry(key).or_insert_with(|| host(form, lemma, morph))
            {
                form_terms.push_str(host);
                form_terms.extend([HOST.into(), SAME]);
            }
            form_terms.push_str(form);
            form_terms.push(NEXT);
            // A word without analysis stands for its own lemma, as it does when shared lemmas are counted.
            lemma_terms.push_str(if lemma.is_empty() { form } else { lemma });
            let ending = LemmaKey::ending(
                Label::from_index(words.labels[at].into()),
                Word::is_content(morph),
            );
            lemma_terms.extend(ending.map(char::from).into_iter().chain([NEXT]));
        }
        let mut document = TantivyDocument::new();
        document.add_text(FORM, &form_terms);
        document.add_text(LEMMA, &lemma_terms);
        writer.add_document(document).map_err(failed)?;
        if passage % 1024 == 1023 {
            progress.advance(1024);
        }
    }

    let index = writer.finalize().map_err(failed)?;
    let mut names: Vec<PathBuf> = index.directory().list_managed_files().into_iter().collect();
    names.push(Path::new(".managed.json").to_owned());
    names.retain(|name| directory.exists(name).unwrap_or(true));
    names.sort();
    let files = names.iter().map(|name| directory.atomic_read(name).map_err(failed));
    std::iter::once(codec::encode(&names).map_err(failed)).chain(files).collect()
}
