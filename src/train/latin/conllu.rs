//! Reads LASLA and the treebanks as their words would be printed.
//!
//! CoNLL-U gives an enclitic a row of its own, and so too each mark of punctuation. Here an enclitic
//! is joined to its host again, and a mark becomes a pause after the word before it. Heads, which
//! the file gives as row ids, are renumbered to match.

use std::ops::RangeInclusive;
use std::path::Path;

use super::annotated::AnnotatedWord;
use super::files::read_file;
use crate::latin::morph::Morph;
use crate::latin::reading::Clitic;
use crate::latin::spelling::fold;
use crate::latin::tagger::sentence::Pause;
use crate::latin::tokens::tokens;
use crate::{Error, Result};

/// The columns that training uses.
struct TokenRow<'a> {
    id: &'a str,
    form: &'a str,
    lemma: &'a str,
    upos: &'a str,
    xpos: &'a str,
    feats: &'a str,
    head: &'a str,
    relation: &'a str,
}

impl<'a> TokenRow<'a> {
    /// `None` if the line has fewer than ten columns.
    fn parse(line: &'a str) -> Option<TokenRow<'a>> {
        let mut cells = line.split('\t');
        let row = TokenRow {
            id: cells.next()?,
            form: cells.next()?,
            lemma: cells.next()?,
            upos: cells.next()?,
            xpos: cells.next()?,
            feats: cells.next()?,
            head: cells.next()?,
            relation: cells.next()?,
        };
        cells.nth(1).map(|_| row)
    }

    /// Folded, and without the number by which a corpus tells homonyms apart.
    fn plain_lemma(&self) -> String {
        fold(self.lemma.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'))
    }

    /// The word that this row annotates. Its head is still a row id.
    fn word(&self, form: &str, host: &str) -> AnnotatedWord {
        AnnotatedWord {
            form: fold(form),
            host: fold(host),
            lemma: self.plain_lemma(),
            morph: Morph::from_ud(self.upos, &self.feats.replace("=Plural", "=Plur")),
            declension: self.xpos.bytes().take(2).fold(0, |code, byte| code << 8 | u16::from(byte)),
            head: self.head.parse().ok(),
            relation: self.relation.to_owned(),
            ..AnnotatedWord::default()
        }
    }
}

/// A row such as `3-4 armaque`, which tells how the next rows are printed.
struct Multiword<'a> {
    form: &'a str,
    ids: RangeInclusive<usize>,
}

impl<'a> Multiword<'a> {
    fn parse(row: &TokenRow<'a>) -> Option<Multiword<'a>> {
        let (first, last) = row.id.split_once('-')?;
        Some(Multiword { form: row.form, ids: first.parse().ok()?..=last.parse().ok()? })
    }
}

/// Calls `visit` with each sentence's id and words; heads count from its first word.
pub(super) fn read(path: &Path, mut visit: impl FnMut(&str, Vec<AnnotatedWord>)) -> Result<()> {
    let text = read_file(path)?;
    let mut sentence_id = "";
    let mut rows = Vec::new();
    for (line, number) in text.lines().chain([""]).zip(1..) {
        if let Some(id) = line.strip_prefix("# sent_id = ") {
            sentence_id = id;
        } else if line.is_empty() {
            visit(sentence_id, printed_words(&rows));
            rows.clear();
        } else if !line.starts_with('#') {
            let Some(row) = TokenRow::parse(line) else {
                return Err(Error::input(path, number, "a CoNLL-U row has ten columns"));
            };
            rows.push(row);
        }
    }
    Ok(())
}

fn printed_words(rows: &[TokenRow]) -> Vec<AnnotatedWord> {
    let mut words: Vec<AnnotatedWord> = Vec::with_capacity(rows.len());
    let mut word_of_id = vec![None; rows.len() + 1];
    let mut last_multiword = None;
    for row in rows {
        if row.id.contains('-') {
            last_multiword = Multiword::parse(row);
        }
        let Some(id) = row.id.parse::<usize>().ok().filter(|&id| id < word_of_id.len()) else {
            continue;
        };
        let multiword = last_multiword.as_ref().filter(|multiword| multiword.ids.contains(&id));
        let is_enclitic = match multiword {
            Some(multiword) => id > *multiword.ids.start(),
            None => row.form == "que",
        };
        let printed = tokens(multiword.map_or(row.form, |multiword| multiword.form));
        match words.last_mut() {
            Some(host) if is_enclitic => {
                host.clitic = Clitic::of_lemma(&row.plain_lemma());
                if multiword.is_none() {
                    host.form.push_str(row.form);
                }
            }
            Some(last) if printed.is_empty() => {
                last.pause_after = last.pause_after.max(Pause::after(&last.form, row.form));
                continue;
            }
            _ => {
                for token in &printed {
                    let host = if multiword.is_some() { row.form } else { &token.form };
                    words.push(row.word(&token.form, host));
                }
            }
        }
        word_of_id[id] = words.len().checked_sub(1);
    }
    for word in &mut words {
        word.head = word.head.and_then(|id| *word_of_id.get(id)?);
    }
    if let Some(last) = words.last_mut() {
        last.ends_sentence = true;
    }
    words
}
