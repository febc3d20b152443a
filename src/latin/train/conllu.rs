//! LASLA and the treebanks, as words would be printed: enclitics joined to their hosts.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::latin::{Clitic, Link, Morph, Pause, fold, links_from_ud, tokens};
use crate::{Error, Result};

/// A printed word with the annotation of its host.
#[derive(Debug, Clone, Default)]
pub(crate) struct Gold {
    /// Folded, as are `host` and `lemma`.
    pub form: String,
    pub(super) host: String,
    pub lemma: String,
    pub morph: Morph,
    pub(super) clitic: Clitic,
    /// LASLA's declension or conjugation.
    pub(super) paradigm: u16,
    /// A position in the text.
    pub(super) head: Option<usize>,
    pub relation: String,
    pub pause: Pause,
    pub ends_line: bool,
    pub(super) ends_sentence: bool,
}

/// The words of one file, or of one work in a treebank.
#[derive(Debug, Clone, Default)]
pub(crate) struct Text {
    pub name: String,
    pub verse: bool,
    pub words: Vec<Gold>,
}

/// The files of a folder whose names hold `part`, in order; there must be some.
pub(super) fn files(folder: &Path, part: &str) -> Result<Vec<PathBuf>> {
    let missing = || {
        Error::input(folder, None, format!("no {part} files are here; see `vestigia fetch --help`"))
    };
    if !folder.is_dir() {
        return Err(missing());
    }
    let entries = std::fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(Error::io(folder))?;
    paths.retain(|path| file_name(path).contains(part));
    paths.sort();
    if paths.is_empty() { Err(missing()) } else { Ok(paths) }
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A training file's text, unpacked if need be.
pub(super) fn read_file(path: &Path) -> Result<String> {
    let mut bytes = std::fs::read(path).map_err(Error::io(path))?;
    if path.extension().is_some_and(|extension| extension == "gz") {
        let packed = std::mem::take(&mut bytes);
        flate2::read::MultiGzDecoder::new(&*packed)
            .read_to_end(&mut bytes)
            .map_err(Error::io(path))?;
    }
    // Whitaker's glosses hold a few Latin-1 bytes.
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}

/// Calls `visit` with each sentence's id and words; heads count from its first word.
pub(super) fn read(path: &Path, mut visit: impl FnMut(&str, Vec<Gold>)) -> Result<()> {
    let text = read_file(path)?;
    let (mut id, mut rows) = ("", Vec::new());
    for (line, number) in text.lines().chain([""]).zip(1..) {
        if let Some(name) = line.strip_prefix("# sent_id = ") {
            id = name;
        } else if line.is_empty() {
            visit(id, sentence(&rows));
            rows.clear();
        } else if !line.starts_with('#') {
            let mut cells = line.split('\t');
            let row: [Option<&str>; 10] = std::array::from_fn(|_| cells.next());
            if row[9].is_none() {
                return Err(Error::input(path, number, "a CoNLL-U row has ten columns"));
            }
            rows.push(row.map(Option::unwrap_or_default));
        }
    }
    Ok(())
}

fn sentence(rows: &[[&str; 10]]) -> Vec<Gold> {
    let mut words: Vec<Gold> = Vec::with_capacity(rows.len());
    // For each id, the word that it is part of.
    let mut places = vec![None; rows.len() + 1];
    let mut joined: Option<(&str, usize, usize)> = None;
    for &[id, form, lemma, upos, xpos, feats, head, relation, ..] in rows {
        if let Some((first, last)) = id.split_once('-') {
            joined =
                first.parse().ok().zip(last.parse().ok()).map(|(first, last)| (form, first, last));
        }
        let Some(id) = id.parse::<usize>().ok().filter(|&id| id < places.len()) else { continue };
        let whole = joined.filter(|&(_, first, last)| (first..=last).contains(&id));
        let lemma = fold(lemma.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'));
        let second = whole.map_or(form == "que", |(_, first, _)| id > first);
        let printed = tokens(whole.map_or(form, |whole| whole.0));
        match words.last_mut() {
            Some(host) if second => {
                host.clitic = Clitic::of_lemma(&lemma);
                host.form.push_str(if whole.is_none() { form } else { "" });
            }
            Some(last) if printed.is_empty() => {
                last.pause = last.pause.max(Pause::after(&last.form, form));
                continue;
            }
            _ => words.extend(printed.iter().map(|token| Gold {
                form: fold(&token.form),
                host: if whole.is_some() { fold(form) } else { fold(&token.form) },
                lemma: lemma.clone(),
                morph: Morph::from_ud(upos, &feats.replace("=Plural", "=Plur")),
                paradigm: xpos.bytes().take(2).fold(0, |code, byte| code << 8 | u16::from(byte)),
                head: head.parse().ok(),
                relation: relation.to_owned(),
                ..Gold::default()
            })),
        }
        places[id] = words.len().checked_sub(1);
    }
    for word in &mut words {
        word.head = word.head.and_then(|id| *places.get(id)?);
    }
    if let Some(last) = words.last_mut() {
        last.ends_sentence = true;
    }
    words
}

impl Text {
    /// The annotators' syntax, simplified.
    pub fn links(&self) -> Vec<Link> {
        let tree = self.words.iter().map(|word| (word.head, &*word.relation, word.morph));
        links_from_ud(&tree.collect::<Vec<_>>())
    }

    pub(super) fn append(&mut self, sentence: Vec<Gold>) {
        let start = self.words.len();
        let placed = |word: Gold| Gold { head: word.head.map(|head| start + head), ..word };
        self.words.extend(sentence.into_iter().map(placed));
    }
}
