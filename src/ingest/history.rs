//! What a line has looked like before.
//!
//! A row without a stamp does not say what was edited in it. But whatever the index itself once
//! showed on that line was not a person's edit, so each line keeps digests of its earlier states.

use super::stamp::digest;
use crate::grammar::Tree;
use crate::label::{Passage, Word, origin};
use crate::latin::Analysis;
use crate::store::StoredPassage;

/// One thing that may have been true of a line.
#[derive(Clone, Copy)]
pub(super) enum Fact<'a> {
    /// By its [`digest`].
    Text(u32),
    Tree(&'a Tree),
    Words(&'a [Analysis]),
    Labeller(&'a str),
    TreeBy(&'a Tree, &'a str),
}

impl Fact<'_> {
    /// Indexes store these, so they may never change.
    fn digest(self) -> u32 {
        match self {
            Fact::Text(digest) => digest,
            Fact::Tree(tree) => digest(&format!("tree {tree}")),
            Fact::Words(words) => {
                let words = words.iter().map(|word| format!(" {} {}", word.lemma, word.morph.0));
                digest(&format!("words{}", words.collect::<String>()))
            }
            Fact::Labeller(name) => digest(&format!("labeller {}", origin(name))),
            Fact::TreeBy(tree, name) => digest(&format!("tree {tree} by {}", origin(name))),
        }
    }
}

fn digests(passage: &Passage) -> [u32; 5] {
    let words: Vec<Analysis> = passage.words.iter().map(Word::analysis).collect();
    let facts = [
        Fact::Text(digest(&passage.text)),
        Fact::Tree(&passage.tree),
        Fact::Words(&words),
        Fact::Labeller(&passage.labeller),
        Fact::TreeBy(&passage.tree, &passage.labeller),
    ];
    facts.map(Fact::digest)
}

impl StoredPassage {
    /// Whether this is true of the line now, in either layer, or was before.
    pub(super) fn has_had(&self, fact: Fact) -> bool {
        let wanted = fact.digest();
        let mut layers = self.corrected.iter().chain([&self.uncorrected]);
        self.history.contains(&wanted) || layers.any(|layer| digests(layer).contains(&wanted))
    }

    /// Notes an earlier state of the line.
    pub(super) fn remember(&mut self, earlier: &Passage) {
        if *earlier == self.uncorrected {
            return;
        }
        let present = digests(&self.uncorrected);
        for digest in digests(earlier) {
            if !present.contains(&digest) && !self.history.contains(&digest) {
                self.history.push(digest);
            }
        }
    }

    /// Takes over the history of the passage whose place it takes.
    pub(super) fn succeed(&mut self, old: &StoredPassage) {
        self.history.extend(&old.history);
        self.history.sort_unstable();
        self.history.dedup();
        for layer in old.corrected.iter().chain([&old.uncorrected]) {
            self.remember(layer);
        }
    }

    /// Puts new labels under the corrections.
    pub(super) fn replace_labels(&mut self, labelled: Passage) {
        let earlier = std::mem::replace(&mut self.uncorrected, labelled);
        self.remember(&earlier);
    }
}
