//! A passage with all that a writer keeps of it.

use crate::corpus::Unlabelled;
use crate::label::Passage;

/// Which of a passage's labels its file supplied. No labeller can make those again.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Given {
    pub tree: bool,
    /// The lemmas and the morphology.
    pub words: bool,
    /// The heads and the relations.
    pub syntax: bool,
}

impl Given {
    pub(super) fn to_byte(self) -> u8 {
        u8::from(self.tree) | u8::from(self.words) << 1 | u8::from(self.syntax) << 2
    }

    pub(super) fn from_byte(byte: u8) -> Given {
        Given { tree: byte & 1 != 0, words: byte & 2 != 0, syntax: byte & 4 != 0 }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct StoredPassage {
    /// As the labeller or the file left it.
    pub uncorrected: Passage,
    /// With the corrections laid over it, if it has any.
    pub corrected: Option<Passage>,
    pub given: Given,
    /// Digests of the texts and labels that the line has had before.
    pub history: Vec<u32>,
}

impl StoredPassage {
    pub fn new(uncorrected: Passage, given: Given) -> StoredPassage {
        StoredPassage { uncorrected, corrected: None, given, history: Vec::new() }
    }

    /// What readers of the index see.
    pub fn shown(&self) -> &Passage {
        self.corrected.as_ref().unwrap_or(&self.uncorrected)
    }
}

/// What can still be read of a passage in a damaged segment.
pub(crate) enum Salvaged {
    Whole(Box<StoredPassage>),
    /// The text, with the labels that are left.
    Partly {
        read: Unlabelled,
        /// None if that is lost too.
        given: Option<Given>,
    },
    Lost,
}
