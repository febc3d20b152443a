//! A line's scansion, cut so that the page can draw it over the letters.

use serde::Serialize;

use crate::Passage;
use crate::label::Scan;
use crate::latin::metre::{Bar, Scanner, Scansion, written_syllables};

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum State {
    Sure,
    /// It needs a rare licence, or other feet would fit nearly as well.
    Uncertain,
    /// Verse in none of the metres that are scanned.
    Unscanned,
    Prose,
}

#[derive(Serialize)]
pub(in crate::web) struct ScannedLine {
    state: State,
    summary: Option<String>,
    syllables: Vec<Syllable>,
}

#[derive(Serialize)]
struct Syllable {
    /// Its word's position, from 0.
    word: u8,
    /// The letters before its mark, under it and after it. A word's syllables spell its piece.
    letters: [String; 3],
    quantity: &'static str,
    foot: usize,
    /// What stands before it.
    bar: Option<Bar>,
}

impl ScannedLine {
    pub fn of(passage: &Passage) -> ScannedLine {
        let scanned = passage.scan.scansion().and_then(|it| ScannedLine::marked(it, &passage.text));
        let state = match passage.scan {
            Scan::Prose => State::Prose,
            Scan::Unscanned | Scan::Scanned(_) => State::Unscanned,
        };
        scanned.unwrap_or(ScannedLine { state, summary: None, syllables: Vec::new() })
    }

    fn marked(scansion: &Scansion, text: &str) -> Option<ScannedLine> {
        let mut syllables = Vec::new();
        for (syllable, written) in scansion.syllables.iter().zip(written_syllables(scansion, text)?)
        {
            let (span, marked) = (written.span, written.marked);
            let letters = [span.start..marked.start, marked.clone(), marked.end..span.end];
            syllables.push(Syllable {
                word: syllable.word,
                letters: letters.map(|bytes| text[bytes].to_owned()),
                quantity: syllable.quantity.name(),
                foot: written.foot,
                bar: written.bar,
            });
        }
        let is_sure = Scanner::embedded().is_sure(scansion, text);
        let state = if is_sure { State::Sure } else { State::Uncertain };
        Some(ScannedLine { state, summary: Some(scansion.summary()), syllables })
    }
}
