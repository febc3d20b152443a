//! Makes a tagged sentence one tree of Universal Dependencies, and lets the tree choose the readings.
//!
//! Each word but the *root* depends on another, its *head*: a subject or object on its verb, an
//! adjective or preposition on its noun. The [`description`] lists the words and their possible heads,
//! the [`network`] scores those, and [`decoding`] finds the best tree that obeys the [`relations`].

mod agreement;
mod decoding;
pub(crate) mod description;
pub(crate) mod features;
pub(crate) mod lstm;
pub(crate) mod matrix;
pub(crate) mod network;
pub(crate) mod relations;
mod spanning_tree;
pub(crate) mod weights;

use std::ops::Range;

use description::Description;
use network::Encoding;
use weights::Weights;

use super::attachment::Attachment;
use super::model_file::Bytes;
use super::reading::Reading;
use super::tagger::sentence::{Pause, Written};
use super::tagger::tagged::TaggedSentence;

/// Treebanks differ in their conventions, and the parser learns each. Labelling follows this one.
pub(crate) const MAIN_SCHEME: usize = 0;

/// A trained parser.
pub(crate) struct Parser {
    #[cfg(feature = "train")]
    bytes: Bytes,
    weights: Weights,
}

/// Memory that one sentence leaves to the next.
#[derive(Default)]
pub(crate) struct Workspace<'a> {
    pub description: Description<'a>,
    pub encoding: Encoding,
}

impl Parser {
    /// None unless the bytes are those of [`Weights::pack`].
    pub fn open(bytes: Bytes) -> Option<Parser> {
        Some(Parser {
            weights: Weights::unpack(&bytes)?,
            #[cfg(feature = "train")]
            bytes,
        })
    }

    /// The weights are rounded as they are in a file.
    #[cfg(feature = "train")]
    pub fn new(weights: Weights) -> Parser {
        Parser::open(weights.pack()).expect("what was packed can be unpacked")
    }

    /// Stands in while the models before the parser are trained.
    #[cfg(feature = "train")]
    pub fn untrained() -> Parser {
        Parser::new(Weights::zeros())
    }

    #[cfg(feature = "train")]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The reading and the attachment of each word.
    pub fn parse<'a>(
        &self,
        sentence: &TaggedSentence<'a>,
        workspace: &mut Workspace<'a>,
    ) -> Vec<(&'a Reading, Attachment)> {
        let Workspace { description, encoding } = workspace;
        description.set(sentence, MAIN_SCHEME);
        self.weights.encode(description, encoding, |_| ());
        decoding::decode(&self.weights, description, encoding)
    }
}

/// Cuts running text into the sentences that get a tree each. One ends at a full stop; the longer
/// it grows without one, the weaker the pause that will do.
pub(crate) fn whole_sentences(words: &[Written]) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    let mut start = 0;
    for (word, end) in words.iter().zip(1..) {
        let longest = match word.pause_after {
            Pause::Stop => 0,
            Pause::Colon => 60,
            Pause::Comma => 120,
            Pause::None if word.ends_line => 120,
            Pause::None => 200,
        };
        if end - start > longest || end == words.len() {
            ranges.push(start..end);
            start = end;
        }
    }
    ranges
}
