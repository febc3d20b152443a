//! A document's passages as lines of verse.

use crate::corpus::{Document, Unlabelled, is_long, is_poem};
use crate::label::Scan;
use crate::latin::metre::{Genre, Line, Scanner};
use crate::latin::{Reading, tokens};

/// The pieces of one verse have no more characters than this between them.
const LONGEST_SHARED: usize = 62;

/// Each passage fitted to its metre twice. The tagger hears the line without its edition's
/// capitals, `v` and `j`, so that no label depends on them; the scansion does use them.
pub(super) struct Lines<'a> {
    scanner: &'a Scanner,
    /// `None` for a passage of prose.
    folded: Vec<Option<Line>>,
    printed: Vec<Line>,
}

impl<'a> Lines<'a> {
    pub fn fit(document: &Document, scanner: &'a Scanner) -> Lines<'a> {
        let genre = if document.prose { Genre::Prose } else { Genre::Verse };
        let verses = verses(document);
        let texts =
            verses.iter().map(|pieces| Vec::from_iter(pieces.iter().map(|it| &*it.text)).join(" "));
        let texts: Vec<String> = texts.collect();
        let plain = Vec::from_iter(texts.iter().map(|text| plainly_spelt(text)));
        let folded = scanner.fit(&Vec::from_iter(plain.iter().map(String::as_str)), genre);
        let printed = scanner.fit_like(&Vec::from_iter(texts.iter().map(String::as_str)), &folded);
        let [folded, printed] = [folded, printed].map(|lines| by_passage(lines, &verses));

        // Among prose a passage is verse only in a poem, and among verses unless it is long.
        let mut is_verse = Vec::with_capacity(folded.len());
        for section in
            document.passages.chunk_by(|a, b| section_of(&a.locus) == section_of(&b.locus))
        {
            let is_poem =
                !document.prose || is_poem(&Vec::from_iter(section.iter().map(|it| &*it.text)));
            is_verse.extend(section.iter().map(|read| is_poem && !is_long(&read.text)));
        }
        let folded = folded.into_iter().zip(is_verse);
        let folded = folded.map(|(line, is_verse)| {
            (is_verse || line.scans() || line.metre.is_some() && !line.words.words.is_empty())
                .then_some(line)
        });
        Lines { scanner, folded: folded.collect(), printed }
    }

    /// A passage as the tagger is to hear it, if it is verse.
    pub fn for_tagging(&self, passage: usize) -> Option<&Line> {
        self.folded[passage].as_ref()
    }

    /// The scansion that suits the readings chosen for a passage's words.
    pub fn scan(&self, passage: usize, readings: &[&Reading]) -> Scan {
        let Some(folded) = self.for_tagging(passage) else { return Scan::Prose };
        // An editor's `v` may be wrong. Folding moves no byte, so either line serves.
        let line = Some(&self.printed[passage]).filter(|line| line.scans()).unwrap_or(folded);
        let readings: Vec<_> = readings.iter().map(|it| (&*it.lemma, it.morph)).collect();
        self.scanner.choose(line, &readings).map_or(Scan::Unscanned, Scan::Scanned)
    }
}

/// The passages of each line: one, or those of the speakers who share it.
fn verses(document: &Document) -> Vec<&[Unlabelled]> {
    let sections = document.passages.chunk_by(|a, b| {
        !document.prose && b.locus.contains('#') && section_of(&a.locus) == section_of(&b.locus)
    });
    let verses = sections.flat_map(|pieces| {
        let length: usize = pieces.iter().map(|it| it.text.chars().count()).sum();
        pieces.chunks(if length <= LONGEST_SHARED { pieces.len() } else { 1 })
    });
    verses.collect()
}

/// A locus without the number of its piece.
fn section_of(locus: &str) -> &str {
    locus.split_once('#').map_or(locus, |(section, _)| section)
}

fn by_passage(lines: Vec<Line>, verses: &[&[Unlabelled]]) -> Vec<Line> {
    let mut parts = Vec::with_capacity(lines.len());
    for (line, pieces) in lines.into_iter().zip(verses) {
        if pieces.len() == 1 {
            parts.push(line);
            continue;
        }
        let (mut start, mut token) = (0, 0);
        for Unlabelled { text, .. } in *pieces {
            parts.push(line.part(start..start + text.len(), token));
            (start, token) = (start + text.len() + 1, token + tokens(text).len());
        }
    }
    parts
}

fn plainly_spelt(text: &str) -> String {
    let letters = text.chars().map(|letter| match letter.to_ascii_lowercase() {
        'v' => 'u',
        'j' => 'i',
        other => other,
    });
    letters.collect()
}
