//! Trains the scanner on the editions' verse and the annotated texts.

use std::path::Path;

use super::annotated::AnnotatedText;
use super::files::{files_named, read_file};
use crate::Result;
use crate::latin::verse::{AnnotatedLine, Scanner};

/// `corpus` is the folder of editions.
pub(super) fn train_scanner(corpus: &Path, annotated: &[AnnotatedText]) -> Result<Scanner> {
    let files = files_named(corpus, ".tess")?;
    let files: Vec<String> = files.iter().map(|path| read_file(path)).collect::<Result<_>>()?;
    let texts: Vec<Vec<&str>> =
        files.iter().map(|tess| tess.lines().map(untagged).collect()).collect();
    let poems = annotated.iter().filter(|text| text.is_poetry()).map(annotated_lines);
    Ok(Scanner::learn(&texts, &poems.collect::<Vec<_>>()))
}

fn untagged(row: &str) -> &str {
    row.split_once('>').map_or(row, |(_tag, text)| text)
}

fn annotated_lines(text: &AnnotatedText) -> Vec<AnnotatedLine<'_>> {
    let lines = text.lines().zip(text.line_texts()).map(|(words, text)| AnnotatedLine {
        text,
        readings: words.iter().map(|word| (&*word.lemma, word.morph)).collect(),
    });
    lines.collect()
}
