//! The line whose parallels are sought.

use crate::Index;
use crate::corpus::{self, Document};
use crate::frames::stored_summaries;
use crate::frames::{FrameSummary, summaries};
use crate::grammar::Tree;
use crate::label::builtin::Builtin;
use crate::label::{Labeller, Passage};
use crate::progress::Progress;
use crate::rank::Asked;
use crate::store::PassageId;
use crate::store::Store;
use crate::{Error, Result};

/// What a search looks for: a passage of the index, some Latin, or a tree.
#[derive(Debug, Clone)]
pub struct Probe {
    pub(crate) passage: Passage,
    /// Set when it is a passage of the index.
    pub(crate) id: Option<PassageId>,
}

impl Probe {
    /// Labels a line of Latin with the built-in labeller.
    pub fn text(text: &str) -> Result<Probe> {
        Probe::labelled(&Probe::document(text)?, &Builtin, &())
    }

    /// Takes a tree as it is. Its words, if it has any, serve the word-based options.
    pub fn tree(tree: Tree) -> Result<Probe> {
        let words: Vec<&str> = tree.words().into_iter().map(|(word, _)| word).collect();
        let passage =
            corpus::Unlabelled { text: words.join(" "), tree: Some(tree), ..Default::default() };
        let document = Document { passages: vec![passage], ..Default::default() };
        Probe::labelled(&document, &Builtin, &())
    }

    /// The passage with its tree and analysis.
    pub fn passage(&self) -> &Passage {
        &self.passage
    }

    pub(crate) fn asked(&self) -> Asked<'_> {
        self.id.map_or(Asked::Typed(&self.passage), Asked::Stored)
    }

    /// The frames that it takes part in.
    pub(super) fn frames(&self, store: &Store) -> Result<Vec<FrameSummary>> {
        self.id.map_or_else(|| Ok(summaries(&self.passage)), |id| stored_summaries(store, id))
    }

    /// Typed text as a document of one passage.
    pub(crate) fn document(text: &str) -> Result<Document> {
        corpus::from_text("query", text)
    }

    pub(crate) fn labelled(
        document: &Document,
        labeller: &dyn Labeller,
        progress: &dyn Progress,
    ) -> Result<Probe> {
        let Some(passage) = labeller.label(document, progress)?.pop() else {
            return Err(Error::request("the query could not be labelled"));
        };
        Ok(Probe { passage, id: None })
    }
}

impl Index {
    /// Reads a reference such as `Aen. 4.628`, or else Latin text. What looks like a reference but
    /// names no passage is an error with suggestions, and is never searched as Latin.
    pub fn probe(&self, reference_or_text: &str) -> Result<Probe> {
        match self.resolver().find_if_reference(reference_or_text)? {
            Some(ids) => self.probe_at(ids[0]),
            None => Probe::text(reference_or_text),
        }
    }

    /// A passage of the index as a probe.
    pub fn probe_at(&self, id: PassageId) -> Result<Probe> {
        Ok(Probe { passage: self.passage(id)?, id: Some(id) })
    }
}
