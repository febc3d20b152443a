//! Rows to documents: tidy texts, passages of the chosen unit, and a locus of its own for each.

use std::borrow::Cow;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clean::{clean, has_word};
use super::early_print::respelt;
use super::names::{locus_name, work_name, work_of};
use super::reading::{Fault, Parsed, RawPassage, RawText, Warnings};
use super::verses;
pub(super) use super::verses::is_long;
use super::{Document, Unit};
use crate::latin::tokens;

/// Nearly three times the longest section in the Tesserae corpus.
const MAX_PASSAGE_BYTES: usize = 100_000;
/// The store keeps names in full with every passage.
const MAX_NAME_BYTES: usize = 200;
/// A row with more words is no line of verse, whatever stands around it.
const MOST_WORDS_IN_LINE: usize = 20;

pub(super) fn check_length(text: &str) -> Result<(), String> {
    if text.len() <= MAX_PASSAGE_BYTES {
        return Ok(());
    }
    Err(format!(
        "a passage of {} bytes is over the limit of {MAX_PASSAGE_BYTES}; break it into lines or \
         sentences",
        text.len()
    ))
}

pub(super) fn documents(
    reading: RawText,
    path: &Path,
    unit: Unit,
    work: Option<&str>,
) -> Parsed<Vec<Document>> {
    let RawText { rows, citation, names, prose, levels, mut warnings } = reading;
    let of_file = work_of(path);
    let mut works: Vec<(String, Vec<RawPassage>)> = Vec::new();
    let mut places = FxHashMap::default();
    for row in rows {
        let Some(row) = tidied(row, &mut warnings)? else { continue };
        let name = work.or(row.work.as_deref()).unwrap_or(&of_file);
        let place = places.get(name).copied().unwrap_or(works.len());
        if place == works.len() {
            places.insert(name.to_owned(), place);
            works.push((name.to_owned(), Vec::new()));
        }
        works[place].1.push(row);
    }
    let mut documents = Vec::new();
    for (work, mut rows) in works {
        let is_prose = prose.unwrap_or_else(|| has_long_rows(&rows));
        let split = unit == Unit::Sentence || unit == Unit::Auto && is_prose;
        set_loci_apart(&mut rows, |line| {
            warnings.add("a repeated locus was given a suffix such as `~2`", line);
        });
        if unit == Unit::Auto {
            tell_rows_apart(&mut rows, is_prose);
        }
        if split || unit == Unit::Auto && rows.iter().any(|row| row.prose == Some(true)) {
            rows = into_sentences(rows, unit, is_prose);
            // A piece's locus may be one that the file itself gave to another row.
            set_loci_apart(&mut rows, |_| {});
        }
        for row in &rows {
            check_length(&row.passage.text).map_err(|cause| Fault::on(row.line, cause))?;
        }
        let pieces = rows.iter().filter(|row| row.passage.locus.contains('#')).count();
        let was_cut = split || pieces * 2 > rows.len();
        // Poems whose lines were run together are verse once they are cut.
        let is_verse = !was_cut
            || unit != Unit::Sentence && !has_long_rows(&rows) && verses::are_lines(&texts(&rows));
        documents.push(Document {
            path: path.to_owned(),
            work,
            prose: !is_verse,
            citation: citation.clone(),
            names: names.clone(),
            levels: levels.clone(),
            passages: rows.into_iter().map(|row| row.passage).collect(),
            warnings: Vec::new(),
        });
    }
    let summed = warnings.summed();
    let Some(first) = documents.first_mut() else {
        let why = summed.first().map(|warning| format!(": {warning}")).unwrap_or_default();
        return Err(format!("the file holds no Latin text{why}")[..].into());
    };
    first.warnings = summed;
    Ok(documents)
}

/// The row with its text and names in their one form, unless there is nothing in it to search.
fn tidied(mut row: RawPassage, warnings: &mut Warnings) -> Parsed<Option<RawPassage>> {
    // Labels that come with a row are those of its words as they stand.
    let is_labelled = row.passage.tree.is_some() || row.passage.analysis.is_some();
    let passage = &mut row.passage;
    let mut cleaned = clean(&passage.text);
    if !is_labelled && let Cow::Owned(text) = respelt(&cleaned.text) {
        warnings
            .add("signs of early print or of the ictus gave way to the usual spelling", row.line);
        cleaned.text = text;
        passage.text = respelt(&passage.text).into_owned();
    }
    if cleaned.was_garbled {
        warnings.add("characters garbled by an earlier conversion were mended", row.line);
    }
    if cleaned.had_controls {
        warnings.add("control characters were taken out of a row", row.line);
    }
    row.verses = verses::spaced_lines(&passage.text, &cleaned.text);
    passage.text = cleaned.text;
    if !has_word(&passage.text) && passage.tree.is_none() {
        warnings.add("a row without words was left out", row.line);
        return Ok(None);
    }
    let misfit = passage.analysis.take_if(|given| given.len() != tokens(&passage.text).len());
    if misfit.is_some() {
        warnings.add("an analysis that does not fit its text was made anew", row.line);
    }
    passage.locus = locus_name(&passage.locus);
    if passage.locus.is_empty() {
        warnings.add("a row without a locus was given its line in the file", row.line);
        passage.locus = row.line.to_string();
    }
    row.work = row.work.as_deref().map(work_name).filter(|name| !name.is_empty());
    if passage.locus.len().max(row.work.as_ref().map_or(0, String::len)) > MAX_NAME_BYTES {
        let cause = format!("a locus or a work's name is over the limit of {MAX_NAME_BYTES} bytes");
        return Err(Fault::on(row.line, cause));
    }
    Ok(Some(row))
}

fn texts(rows: &[RawPassage]) -> Vec<&str> {
    rows.iter().map(|row| &*row.passage.text).collect()
}

/// A labelled row and a piece of an earlier split are passages already.
fn is_passage_already(RawPassage { passage, .. }: &RawPassage) -> bool {
    passage.tree.is_some()
        || passage.stamp.is_some()
        || passage.analysis.is_some()
        || passage.locus.contains('#')
}

/// Marks the verse among prose and the prose among verse, and the lines that rows run together.
fn tell_rows_apart(rows: &mut [RawPassage], mostly_prose: bool) {
    if mostly_prose {
        let lines = verses::lines_among_prose(&texts(rows));
        for (row, _) in rows.iter_mut().zip(lines).filter(|(_, is_line)| *is_line) {
            row.prose.get_or_insert(false);
        }
    }
    let may_hold_lines = rows.iter_mut().filter(|row| {
        let is_prose = row.prose.unwrap_or(mostly_prose || is_long(&row.passage.text));
        is_prose && !is_passage_already(row)
    });
    let rows: Vec<&mut RawPassage> = may_hold_lines.collect();
    let texts = rows.iter().map(|row| if row.verses.is_empty() { &*row.passage.text } else { "" });
    let found = verses::lines_within(&texts.collect::<Vec<_>>());
    for (row, lines) in rows.into_iter().zip(found) {
        row.verses.extend(lines);
        if !row.verses.is_empty() || row.passage.text.split(' ').count() > MOST_WORDS_IN_LINE {
            row.prose = Some(true);
        }
    }
}

/// A text is prose if a tenth of its rows are too long for verse.
fn has_long_rows(rows: &[RawPassage]) -> bool {
    rows.iter().filter(|row| is_long(&row.passage.text)).count() * 10 > rows.len()
}

/// Gives each repeat of a locus `~2`, `~3`…, and calls `repeated` with its line.
fn set_loci_apart(rows: &mut [RawPassage], mut repeated: impl FnMut(usize)) {
    let mut taken = FxHashSet::default();
    let mut repeats: FxHashMap<String, usize> = FxHashMap::default();
    for RawPassage { line, passage, .. } in rows {
        if taken.insert(passage.locus.clone()) {
            continue;
        }
        repeated(*line);
        let plain = passage.locus.clone();
        let count = repeats.entry(plain.clone()).or_insert(1);
        while !taken.insert(passage.locus.clone()) {
            *count += 1;
            passage.locus = format!("{plain}~{count}");
        }
    }
}

/// Cuts rows into sentences, which in verse run on over the ends of lines within a book.
fn into_sentences(rows: Vec<RawPassage>, unit: Unit, mostly_prose: bool) -> Vec<RawPassage> {
    fn book(row: &RawPassage) -> Option<&str> {
        row.passage.locus.rsplit_once('.').map(|(book, _)| book)
    }
    let is_verse = |row: &RawPassage| !row.prose.unwrap_or(mostly_prose);
    let is_fixed =
        |row: &RawPassage| is_passage_already(row) || unit == Unit::Auto && is_verse(row);
    let runs_on = |row: &RawPassage| is_verse(row) && !is_fixed(row);
    let mut pieces = Vec::new();
    for run in rows.chunk_by(|a, b| runs_on(a) && runs_on(b) && book(a) == book(b)) {
        if is_fixed(&run[0]) {
            pieces.push(RawPassage {
                line: run[0].line,
                passage: run[0].passage.clone(),
                ..RawPassage::default()
            });
            continue;
        }
        let (mut text, mut starts) = (String::new(), Vec::new());
        for row in run {
            text.push_str(if text.is_empty() { "" } else { " " });
            starts.push(text.len());
            text.push_str(&row.passage.text);
        }
        let row_at = |offset| starts.partition_point(|&start| start <= offset) - 1;
        let lines = if unit == Unit::Auto { &run[0].verses[..] } else { &[] };
        for spans in
            verses::pieces(&text, lines).chunk_by(|a, b| row_at(a.start) == row_at(b.start))
        {
            let RawPassage { line, passage, .. } = &run[row_at(spans[0].start)];
            pieces.extend((1..).zip(spans).map(|(number, span): (usize, _)| {
                let locus = match spans.len() {
                    1 => passage.locus.clone(),
                    _ => format!("{}#{number}", passage.locus),
                };
                RawPassage::new(*line, locus, &text[span.clone()])
            }));
        }
    }
    pieces
}
