//! Perseus treebank XML: sentences with a lemma, a tag and a head for each word.
//!
//! A sentence is a passage. Enclitics are joined to their hosts, and words that the annotator
//! supplied are left out. A file that annotates several texts gives a work for each, named after
//! its `document_id`.

mod dependencies;
mod function;
mod loci;
mod spelling;
mod token;

use rustc_hash::FxHashSet;

use super::document::WorkNames;
use super::names::{cts_urn, header_name};
use super::reading::{Parsed, RawPassage, RawText, Warnings};
use super::xml::Element;
use crate::latin::{self, Analysis, Dependency};
use spelling::Spelt;
use token::Token;

pub(super) fn read(root: &Element) -> Parsed<RawText> {
    let sentences = root.find_all("sentence");
    let sources: FxHashSet<String> = sentences.iter().filter_map(|it| source(it)).collect();
    let mut reading = RawText { prose: Some(true), ..RawText::default() };
    for sentence in &sentences {
        let tokens = token::tokens_of(sentence)?;
        let spelt = spelling::spelt(&tokens);
        let mut row =
            RawPassage::new(sentence.line, loci::stated(sentence), spelling::text(&spelt));
        // A file that is only tokenised leaves the analysis to our tagger.
        if tokens.iter().any(|token| token.morph.upos().is_some()) {
            row.passage.analysis =
                Some(analyses(&tokens, &spelt, sentence.line, &mut reading.warnings));
        }
        row.work = source(sentence).filter(|_| sources.len() > 1);
        reading.rows.push(row);
    }
    loci::settle(&mut reading.rows, &mut reading.warnings);
    if sources.len() <= 1 {
        reading.names = WorkNames {
            author: header_field(root, "author"),
            title: header_field(root, "title"),
            urn: sentences.iter().find_map(|sentence| cts_urn(sentence.attribute("document_id"))),
        };
    }
    Ok(reading)
}

/// The name of the text that a sentence is from: the end of its URN, if it has one.
fn source(sentence: &Element) -> Option<String> {
    let id = sentence.attribute("document_id");
    header_name(cts_urn(id).as_deref().and_then(|urn| urn.rsplit(':').next()).unwrap_or(id))
}

/// The header describes the treebank first, and the edition that it annotates inside that.
fn header_field(root: &Element, name: &str) -> Option<String> {
    header_name(&root.find("header")?.find("monogr")?.find(name)?.text())
}

/// One analysis for each of the `latin::tokens` of the sentence's text.
fn analyses(
    tokens: &[Token],
    spelt: &[Spelt],
    line: usize,
    warnings: &mut Warnings,
) -> Vec<Analysis> {
    // For each token that is a written word, its position among those.
    let mut positions = vec![None; tokens.len()];
    let mut words = Vec::new();
    for word in spelt {
        for _ in latin::tokens(&word.form) {
            positions[word.host].get_or_insert(words.len());
            words.push(word);
        }
    }
    let is_written: Vec<bool> = positions.iter().map(Option::is_some).collect();
    let mut links = None;
    if tokens.iter().any(|token| token.head.is_some()) {
        links = dependencies::convert(tokens, &is_written);
        if links.is_none() {
            warnings.add("a sentence whose heads form a circle was parsed anew", line);
        }
    }
    let mut analyses = Vec::new();
    for (at, word) in words.into_iter().enumerate() {
        let dependency = links.as_ref().map(|links| {
            let (head, relation) = links[word.host];
            let head = head.and_then(|head| positions[head]).unwrap_or(at);
            Dependency { head: head as i32 - at as i32, relation: relation.to_owned() }
        });
        let mut analysis = Analysis { dependency, ..Analysis::default() };
        if !word.is_fused && tokens[word.host].morph.upos().is_some() {
            analysis.lemma.clone_from(&tokens[word.host].lemma);
            analysis.morph = tokens[word.host].morph;
        }
        analyses.push(analysis);
    }
    analyses
}
