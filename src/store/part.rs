//! What the manifest knows of one file's passages.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::corpus::WorkNames;

/// The passages of one work that came from one file.
///
/// Its serialised fields are those of format 1 and never change. New ones go in [`PartAdditions`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Part {
    pub work: String,
    /// The file's name. With the work, it identifies the part wherever the file is moved.
    pub file: String,
    /// A hash of the passages as they were read.
    pub fingerprint: [u8; 32],
    pub citation: String,
    pub prose: bool,
    /// That of the labeller that was asked for, though the file may have given some of the trees.
    /// Empty if asking for it again would change something.
    pub recipe: String,
    /// Those that made its trees.
    pub labellers: Vec<String>,
    /// The number of its segment's passages file.
    pub segment: u64,
    /// Its first passage in that segment.
    pub start: u32,
    pub len: u32,
    pub words: u64,
    #[serde(skip)]
    pub additions: PartAdditions,
}

/// The fields that came after format 1. They are JSON, so that more can follow.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct PartAdditions {
    /// Whether each passage records what its file gave and how it stood before any correction.
    /// Format 1 did not.
    pub has_provenance: bool,
    /// Whether the file brought trees with its text, as an export does.
    pub from_labelled_file: bool,
    /// Recipes besides [`Part::recipe`] that made some of its trees.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub other_recipes: Vec<String>,
    #[serde(skip_serializing_if = "WorkNames::is_empty")]
    pub names: WorkNames,
    /// A digest of where the file lay, which tells a rewritten file from another of its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path_digest: Option<u32>,
    /// The work that has the same text, and is searched in this one's place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub copy_of: Option<String>,
    /// What a later release wrote, which is kept as it is.
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

impl Part {
    /// Whether both stand for the same file of the same work.
    pub fn is_same_file(&self, other: &Part) -> bool {
        self.work == other.work && self.file == other.file
    }

    /// The numbers of its passages in their segment.
    pub(super) fn numbers(&self) -> Range<u32> {
        self.start..self.start.saturating_add(self.len)
    }

    /// Every recipe that may have made one of its trees.
    pub fn recipes(&self) -> impl Iterator<Item = &String> {
        self.additions.other_recipes.iter().chain([&self.recipe]).filter(|it| !it.is_empty())
    }
}
