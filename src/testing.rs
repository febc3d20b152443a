//! Indexes of random labelled passages, for tests.

use std::path::Path;

use crate::corpus::{Document, Unlabelled};
use crate::grammar::{Node, Tree, random_tree};
use crate::ingest::Update;
use crate::label::Passage;
use crate::latin::{Analysis, Morph};
use crate::{Index, IndexWriter, PassageId, Result};

/// Each word's form, lemma and part of speech.
pub(crate) const VOCABULARY: [(&str, &str, &str); 8] = [
    ("arma", "arma", "NOUN"),
    ("armis", "arma", "NOUN"),
    ("armat", "armo", "VERB"),
    ("signa", "signum", "NOUN"),
    ("bellum", "bellum", "NOUN"),
    ("et", "et", "CCONJ"),
    ("in", "in", "ADP"),
    ("rara", "rarus", "ADJ"),
];

fn respell(tree: &mut Tree, rng: &mut fastrand::Rng, analysis: &mut Vec<Analysis>) {
    for child in &mut tree.children {
        match child {
            Node::Tree(tree) => respell(tree, rng, analysis),
            Node::Word(word) => {
                let (form, lemma, upos) =
                    VOCABULARY[if rng.u8(..) == 0 { 7 } else { rng.usize(..7) }];
                *word = form.to_owned();
                analysis.push(Analysis {
                    lemma: lemma.into(),
                    morph: Morph::from_ud(upos, ""),
                    dependency: None,
                });
            }
        }
    }
}

/// A labelled document with books of 100 lines, a few of whose trees are loose.
pub(crate) fn random_document(rng: &mut fastrand::Rng, work: &str, len: usize) -> Document {
    let passages = (0..len).map(|at| {
        let loose = rng.u8(..5) == 0;
        let mut tree = random_tree(rng, loose);
        let mut analysis = Vec::new();
        respell(&mut tree, rng, &mut analysis);
        Unlabelled {
            locus: format!("{}.{}", at / 100 + 1, at % 100 + 1),
            text: tree.words().iter().map(|&(word, _)| word).collect::<Vec<_>>().join(" "),
            tree: Some(tree),
            labeller: None,
            analysis: Some(analysis),
            stamp: None,
        }
    });
    let passages = passages.collect();
    Document {
        path: format!("{work}.jsonl").into(),
        work: work.into(),
        passages,
        ..Document::default()
    }
}

/// Indexes documents in one commit.
pub(crate) fn add(folder: &Path, documents: Vec<Document>) -> Result<()> {
    let mut writer = IndexWriter::open(folder)?;
    writer.update(documents, &Update::builtin(&()))?;
    writer.commit()
}

pub(crate) fn all_passages(index: &Index) -> Result<Vec<Passage>> {
    (0..index.len() as u32).map(|id| index.passage(PassageId(id))).collect()
}
