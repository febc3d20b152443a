//! What every reader produces.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::levels::Levels;
use crate::grammar::Tree;
use crate::latin::Analysis;

/// How a text is cut into passages.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// Lines for verse and sentences for prose, told apart row by row.
    #[default]
    Auto,
    /// A passage a row, never split.
    Line,
    /// Sentences, and the clauses of long ones.
    Sentence,
}

/// What a file's header calls its work, as written there. Indexes store it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct WorkNames {
    /// Such as `P. Vergilius Maro`.
    pub author: Option<String>,
    /// Such as `Aeneid`.
    pub title: Option<String>,
    /// The CTS URN, without a passage: `urn:cts:latinLit:phi0690.phi003.perseus-lat2`.
    pub urn: Option<String>,
}

impl WorkNames {
    pub fn is_empty(&self) -> bool {
        *self == WorkNames::default()
    }
}

/// How to read a file.
#[derive(Debug, Clone, Default)]
pub(crate) struct Options {
    pub unit: Unit,
    /// The divisions of a plain text, in place of the reader's guess.
    pub levels: Option<Levels>,
}

impl From<Unit> for Options {
    fn from(unit: Unit) -> Options {
        Options { unit, levels: None }
    }
}

/// Starts every warning that some loci may be wrong.
pub(crate) const DOUBT: &str = "doubtful numbering";

/// The passages of one work that one file holds.
#[derive(Debug, Clone, Default)]
pub(crate) struct Document {
    pub path: PathBuf,
    pub work: String,
    /// Whether it was cut into sentences rather than lines.
    pub prose: bool,
    /// What the file's own tags put before the locus, such as `verg. aen.`; empty if nothing.
    pub citation: String,
    pub names: WorkNames,
    /// What the divisions of its loci are, if the reader knows.
    pub levels: Option<Levels>,
    /// In the order of the text, each with a locus of its own.
    pub passages: Vec<Unlabelled>,
    /// What the reader changed or passed over, summed by kind, each with its first line.
    pub warnings: Vec<String>,
}

impl Document {
    /// Whether the file gave a tree for every passage.
    pub fn has_trees(&self) -> bool {
        self.passages.iter().all(|passage| passage.tree.is_some())
    }

    /// Whether the file brings trees, or is an export whose trees were taken out.
    pub fn is_labelled(&self) -> bool {
        self.passages.iter().any(|passage| passage.tree.is_some() || passage.stamp.is_some())
    }

    pub fn has_doubtful_numbering(&self) -> bool {
        self.warnings.iter().any(|warning| warning.starts_with(DOUBT))
    }

    pub fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The same file, as if it held only these passages.
    pub fn with_passages(&self, passages: Vec<Unlabelled>) -> Document {
        Document {
            path: self.path.clone(),
            work: self.work.clone(),
            prose: self.prose,
            citation: self.citation.clone(),
            names: self.names.clone(),
            levels: self.levels.clone(),
            passages,
            warnings: Vec::new(),
        }
    }
}

/// A passage as read, with whatever labelling its file supplied.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Unlabelled {
    pub locus: String,
    pub text: String,
    /// A given tree, which is kept as it is.
    pub tree: Option<Tree>,
    /// Who made the given tree, if the file says.
    pub labeller: Option<String>,
    /// A given analysis: one entry for each of `latin::tokens(text)`.
    pub analysis: Option<Vec<Analysis>>,
    /// The stamp that the row got when it was exported, as it is written.
    pub stamp: Option<String>,
}

impl Unlabelled {
    /// Whether the file gave a head and a relation for any of its words.
    pub fn has_syntax(&self) -> bool {
        self.analysis.iter().flatten().any(|word| word.dependency.is_some())
    }
}
