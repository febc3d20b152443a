//! Indexes of random labelled passages, for tests.

use std::path::Path;

use crate::corpus::{Document, Unlabelled};
use crate::grammar::{Node, Tree, random_tree};
use crate::ingest::Update;
use crate::label::Passage;
use crate::latin::{Analysis, Morph};
use crate::{Index, IndexWriter, PassageId, Result, Unit};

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
    (0..index.store.len() as u32).map(|id| index.passage(PassageId(id))).collect()
}

/// The two poems of the sample, in two segments, of which the first also holds a removed work.
pub(crate) fn sample_index() -> (tempfile::TempDir, Index) {
    let folder = tempfile::tempdir().unwrap();
    let sailors = std::fs::read_to_string("sample/exemplum.nautae.tess").unwrap();
    let copied: Vec<&str> = sailors.lines().take(30).collect();
    let mut writer = IndexWriter::open(folder.path()).unwrap();
    writer.add_text("copy.tess", &copied.join("\n"), Unit::Auto).unwrap();
    writer.add_file("sample/exemplum.nautae.tess", Unit::Auto).unwrap();
    writer.commit().unwrap();
    let mut writer = IndexWriter::open(folder.path()).unwrap();
    writer.remove("copy").unwrap();
    writer.add_file("sample/exemplum.milites.tess", Unit::Auto).unwrap();
    writer.commit().unwrap();
    let index = Index::open(folder.path()).unwrap();
    (folder, index)
}
