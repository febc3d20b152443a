//! What a page needs, beside a row of the command line, to lay out a passage and draw its tree.

use std::ops::Range;

use serde::Serialize;

use super::words::ScannedLine;
use crate::grammar::{Label, Node, Tree};
use crate::latin::tokens;
use crate::{Index, Passage, PassageId, Result, Word};

/// The text cut at the edges of its words, so that piece `2n + 1` is word `n`. Unlike offsets,
/// pieces mean the same in every client's encoding.
pub(super) fn pieces(text: &str) -> Vec<String> {
    let edges = tokens(text).into_iter().flat_map(|token| [token.span.start, token.span.end]);
    let cuts: Vec<usize> = [0].into_iter().chain(edges).chain([text.len()]).collect();
    cuts.windows(2).map(|cut| text[cut[0]..cut[1]].to_owned()).collect()
}

/// Each word's lemma, as a dictionary spells it.
pub(super) fn headwords(passage: &Passage) -> Vec<Option<String>> {
    passage.words.iter().map(Word::headword).collect()
}

#[derive(Serialize)]
#[serde(untagged)]
enum Outline {
    Word(String),
    Label { label: Label, children: Vec<Outline> },
}

impl Outline {
    fn of(tree: &Tree) -> Outline {
        let children = tree.children().iter().map(|node| match node {
            Node::Word(word) => Outline::Word(word.clone()),
            Node::Tree(tree) => Outline::of(tree),
        });
        Outline::Label { label: tree.label(), children: children.collect() }
    }
}

#[derive(Serialize)]
struct Neighbour<'a> {
    locus: &'a str,
    text: &'a str,
}

#[derive(Serialize)]
pub(super) struct Layout<'a> {
    pieces: Vec<String>,
    outline: Outline,
    /// For each word, its lemma as `shared_lemmas` would spell it, if it is a content word.
    keys: Vec<Option<String>>,
    headwords: Vec<Option<String>>,
    scansion: ScannedLine,
    before: Vec<Neighbour<'a>>,
    after: Vec<Neighbour<'a>>,
}

impl<'a> Layout<'a> {
    /// A passage without an `id` is not of the index, and has no neighbours.
    fn new(
        index: &'a Index,
        passage: &Passage,
        id: Option<PassageId>,
        context: usize,
    ) -> Result<Layout<'a>> {
        let mut before = Vec::new();
        let mut after = Vec::new();
        if let Some(id) = id {
            let work = &index.store.work_of(id)?.ids;
            let reach = context as u32;
            before = neighbours(index, id.0.saturating_sub(reach).max(work.start)..id.0)?;
            after = neighbours(index, id.0 + 1..work.end.min(id.0 + 1 + reach))?;
        }
        Ok(Layout {
            pieces: pieces(&passage.text),
            outline: Outline::of(&passage.tree),
            keys: passage.words.iter().map(content_key).collect(),
            headwords: headwords(passage),
            scansion: ScannedLine::of(passage),
            before,
            after,
        })
    }

    /// As [`Layout::new`], if the request asked for a `context`.
    pub fn if_asked(
        index: &'a Index,
        passage: &Passage,
        id: Option<PassageId>,
        context: Option<usize>,
    ) -> Result<Option<Layout<'a>>> {
        context.map(|context| Layout::new(index, passage, id, context)).transpose()
    }
}

fn neighbours(index: &Index, ids: Range<u32>) -> Result<Vec<Neighbour<'_>>> {
    let ids = ids.map(PassageId);
    ids.map(|id| Ok(Neighbour { locus: index.store.locus(id)?, text: index.store.text(id)? }))
        .collect()
}

fn content_key(word: &Word) -> Option<String> {
    Word::is_content(word.morph).then(|| word.key())
}

/// A row of the command line, with its layout if that was asked for.
#[derive(Serialize)]
pub(super) struct WithLayout<'a, T> {
    #[serde(flatten)]
    pub row: T,
    #[serde(flatten)]
    pub layout: Option<Layout<'a>>,
}

impl<'a> WithLayout<'a, Passage> {
    pub fn stored(index: &'a Index, id: PassageId, context: Option<usize>) -> Result<Self> {
        let row = index.passage(id)?;
        let layout = Layout::if_asked(index, &row, Some(id), context)?;
        Ok(WithLayout { row, layout })
    }
}
