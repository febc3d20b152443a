//! What a page needs, beside a row of the command line, to set a passage and draw its tree.

use serde::Serialize;

use super::params::Params;
use super::reply::Answer;
use crate::grammar::{Label, Node, Tree};
use crate::latin::tokens;
use crate::{Index, Passage, PassageId, Result, Word};

/// The most passages shown on either side of one.
const MAX_CONTEXT: usize = 5;

/// Reads `context`. Without it, rows have no [`Setting`].
pub(super) fn context(params: &mut Params) -> Answer<Option<usize>> {
    params.number("context", 0..=MAX_CONTEXT)
}

/// The text cut at the edges of its words, so that piece `2n + 1` is word `n`. Unlike offsets,
/// pieces mean the same in every client's encoding.
pub(super) fn pieces(text: &str) -> Vec<String> {
    let edges = tokens(text).into_iter().flat_map(|token| [token.span.start, token.span.end]);
    let cuts: Vec<usize> = [0].into_iter().chain(edges).chain([text.len()]).collect();
    cuts.windows(2).map(|cut| text[cut[0]..cut[1]].to_owned()).collect()
}

#[derive(Serialize)]
#[serde(untagged)]
enum Outline {
    Word(String),
    Label { label: Label, children: Vec<Outline> },
}

impl Outline {
    fn of(tree: &Tree) -> Outline {
        let child = |node: &Node| match node {
            Node::Word(word) => Outline::Word(word.clone()),
            Node::Tree(tree) => Outline::of(tree),
        };
        Outline::Label {
            label: tree.label(),
            children: tree.children().iter().map(child).collect(),
        }
    }
}

#[derive(Serialize)]
struct Neighbour<'a> {
    locus: &'a str,
    text: &'a str,
}

#[derive(Serialize)]
pub(super) struct Setting<'a> {
    pieces: Vec<String>,
    outline: Outline,
    /// For each word, its lemma as `shared_lemmas` would spell it, if it is a content word.
    keys: Vec<Option<String>>,
    before: Vec<Neighbour<'a>>,
    after: Vec<Neighbour<'a>>,
}

impl<'a> Setting<'a> {
    /// A passage without an `id` is not of the index, and has no neighbours.
    pub fn new(
        index: &'a Index,
        passage: &Passage,
        id: Option<PassageId>,
        context: usize,
    ) -> Result<Setting<'a>> {
        let (mut before, mut after) = (0..0, 0..0);
        if let Some(id) = id {
            let (work, reach) = (&index.work_of(id)?.ids, context as u32);
            before = id.0.saturating_sub(reach).max(work.start)..id.0;
            after = id.0 + 1..work.end.min(id.0 + 1 + reach);
        }
        let neighbour = |id| Ok(Neighbour { locus: index.locus(id)?, text: index.text(id)? });
        let key = |word: &Word| Word::is_content(word.morph).then(|| word.key());
        Ok(Setting {
            pieces: pieces(&passage.text),
            outline: Outline::of(&passage.tree),
            keys: passage.words.iter().map(key).collect(),
            before: before.map(PassageId).map(neighbour).collect::<Result<_>>()?,
            after: after.map(PassageId).map(neighbour).collect::<Result<_>>()?,
        })
    }
}

/// A row of the command line, with its setting if that was asked for.
#[derive(Serialize)]
pub(super) struct Set<'a, Row> {
    #[serde(flatten)]
    pub row: Row,
    #[serde(flatten)]
    pub setting: Option<Setting<'a>>,
}

impl<'a> Set<'a, Passage> {
    pub fn stored(index: &'a Index, id: PassageId, context: Option<usize>) -> Result<Self> {
        let row = index.passage(id)?;
        let setting =
            context.map(|lines| Setting::new(index, &row, Some(id), lines)).transpose()?;
        Ok(Set { row, setting })
    }
}
