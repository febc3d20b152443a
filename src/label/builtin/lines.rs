//! A document's passages as lines of verse.

use crate::corpus::{Document, is_long};
use crate::label::Scan;
use crate::latin::Reading;
use crate::latin::metre::{Genre, Line, Scanner};

/// Each passage fitted to the metres twice. The tagger hears the line without its edition's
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
        let texts: Vec<&str> = document.passages.iter().map(|read| &*read.text).collect();
        let plain: Vec<String> = texts.iter().map(|text| plainly_spelt(text)).collect();
        let fitted = scanner.fit(&plain.iter().map(String::as_str).collect::<Vec<_>>(), genre);
        // Among prose a passage is verse only if it scans, and among verses unless it is long.
        let folded: Vec<Option<Line>> = (fitted.into_iter().zip(&texts))
            .map(|(line, text)| (line.scans() || !document.prose && !is_long(text)).then_some(line))
            .collect();
        let has_verse = folded.iter().any(Option::is_some);
        let printed = if has_verse { scanner.fit(&texts, genre) } else { Vec::new() };
        Lines { scanner, folded, printed }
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

fn plainly_spelt(text: &str) -> String {
    let letters = text.chars().map(|letter| match letter.to_ascii_lowercase() {
        'v' => 'u',
        'j' => 'i',
        other => other,
    });
    letters.collect()
}
