//! No Latin is dropped in silence.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Unit, decode, read, rows};
use crate::latin::{Models, fold, tokens};

/// The Latin words that stand whole in a file: no tag, hyphen or other sign touches or breaks them.
fn plain_words(file: &str) -> Vec<String> {
    let mut in_tag = false;
    let text = file.split_once("</teiHeader>").map_or(file, |(_, text)| text);
    let text = text
        .split("<!--")
        .enumerate()
        .map(|(at, it)| if at == 0 { it } else { it.split_once("-->").map_or("", |it| it.1) });
    let marked = text.flat_map(str::chars).map(|c| {
        let was_in_tag = in_tag;
        in_tag = c == '<' || in_tag && !matches!(c, '>');
        if in_tag || was_in_tag { '§' } else { c }
    });
    let marked: String = marked.collect();
    let chunks: Vec<&str> = marked.split_whitespace().collect();
    let whole = chunks
        .windows(3)
        .filter(|three| !three[0].ends_with(['-', '=', '§']) && !three[2].starts_with('§'));
    let words = whole.map(|three| three[1].trim_end_matches([',', '.', ':', '?', '!']));
    let words =
        words.filter(|word| word.len() > 2 && word.bytes().all(|it| it.is_ascii_lowercase()));
    words.filter(|word| Models::embedded().knows(word)).map(fold).collect()
}

/// The words that a file has more often than its passages and what is reported as left out.
fn lost_in(path: &Path) -> Vec<String> {
    let file = decode::read_document(path).unwrap().text;
    let left_out = rows(path, &file, &Unit::Auto.into()).unwrap().warnings.left_out;
    let documents = read(path, Unit::Auto, None).unwrap();
    let passages = documents.iter().flat_map(|document| &document.passages);
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    for token in passages.map(|passage| &passage.text).chain([&left_out]).flat_map(|it| tokens(it))
    {
        *counts.entry(fold(&token.form)).or_default() += 1;
    }
    let mut words = plain_words(&file);
    words.retain(|word| {
        counts.get_mut(word).filter(|count| **count > 0).map(|count| *count -= 1).is_none()
    });
    words
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

#[test]
#[ignore = "needs the real data"]
fn every_latin_word_is_in_a_passage_or_reported() {
    let folders = ["corpus", "more", "pages", "tei"].map(super::seneca_tests::data);
    let mut files: Vec<PathBuf> = folders.iter().flat_map(|folder| files_in(folder)).collect();
    files.retain(|path| path.extension().is_some_and(|it| it != "md"));
    assert!(files.len() > 700);
    let losses = files.par_iter().map(|path| (path, lost_in(path))).filter(|it| !it.1.is_empty());
    assert_eq!(losses.collect::<Vec<_>>(), []);
}
