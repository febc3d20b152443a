//! A scanned line as a school edition prints it.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::letters::is_mute_and_liquid;
use super::metre::Metre;
use super::scansion::{Licence, Quantity, Scansion, Syllable};
use crate::latin::tokens::tokens;

/// Where a pentameter's second half starts.
const SECOND_HALF: u8 = 10;

/// The bytes of each syllable in the line, or `None` if the scansion is not of this text.
pub(crate) fn syllable_spans(scansion: &Scansion, text: &str) -> Option<Vec<Range<usize>>> {
    let words = tokens(text);
    let mut spans = Vec::with_capacity(scansion.syllables.len());
    for syllables in scansion.syllables.chunk_by(|a, b| a.word == b.word) {
        let word = &words.get(usize::from(syllables[0].word))?.span;
        let mut start = word.start;
        for (at, syllable) in syllables.iter().enumerate() {
            let vowel = vowel_of(syllable);
            let end = match syllables.get(at + 1).map(vowel_of) {
                // Two vowels may share a ligature.
                Some(next) if next.start < vowel.end => vowel.end,
                Some(next) => vowel.end + kept(text.get(vowel.end..next.start)?, syllable.quantity),
                None => word.end,
            };
            text.get(vowel)?;
            text.get(spans.last().map_or(0, |last: &Range<usize>| last.end)..start)?;
            text.get(start..end)?;
            spans.push(start..end);
            start = end;
        }
    }
    Some(spans)
}

fn vowel_of(syllable: &Syllable) -> Range<usize> {
    syllable.vowel.start.into()..syllable.vowel.end.into()
}

/// How many bytes of the consonants between two vowels stay with the first.
fn kept(consonants: &str, quantity: Quantity) -> usize {
    if quantity == Quantity::Short || !consonants.is_ascii() {
        return 0;
    }
    let letters = consonants.to_ascii_lowercase().into_bytes();
    let opening = match letters[..] {
        [.., b'x'] => 0,
        [.., b'c' | b'p' | b't', b'h', b'l' | b'r'] => 3,
        [.., b'c' | b'p' | b'r' | b't', b'h'] | [.., b'g' | b'q' | b's', b'u' | b'v'] => 2,
        [.., mute, liquid] if is_mute_and_liquid(mute, liquid) => 2,
        _ => 1,
    };
    letters.len().saturating_sub(opening)
}

/// Two rows of equal columns: the quantities, and under them the line with its feet and main
/// caesura barred and its elided letters in brackets.
pub(crate) fn marked(scansion: &Scansion, text: &str) -> Option<[String; 2]> {
    let spans = syllable_spans(scansion, text)?;
    let pause = match scansion.metre {
        Metre::Pentameter => Some(SECOND_HALF),
        _ => scansion.caesura().map(|caesura| caesura as u8),
    };
    let mut marks = String::new();
    let mut line = String::new();
    let mut written = 0;
    let mut barred = 0;
    for (syllable, span) in scansion.syllables.iter().zip(spans) {
        let gap = &text[written..span.start];
        written = span.end;
        // An elided syllable stays with its word, before the bar.
        let is_new = syllable.place > barred && syllable.quantity != Quantity::Elided;
        let bar = if !is_new {
            ""
        } else if pause == Some(syllable.place) {
            "‖"
        } else if scansion.metre.feet().contains(&syllable.place) {
            "|"
        } else {
            ""
        };
        if is_new {
            barred = syllable.place;
        }
        match gap.rsplit_once(' ').filter(|_| !bar.is_empty()) {
            Some((closing, opening)) => line.extend([closing, " ", bar, " ", opening]),
            None => line.extend([gap, bar]),
        }
        let vowel = vowel_of(syllable).start.clamp(span.start, span.end);
        line.push_str(&text[span.start..vowel]);
        let rest = &text[vowel..span.end];
        let mark = match syllable.quantity {
            Quantity::Long => '–',
            Quantity::Short => '∪',
            Quantity::Either => '×',
            Quantity::Elided => {
                let lost = match syllable.licence {
                    Some(Licence::Prodelision) => syllable.vowel.len(),
                    _ => rest.len(),
                };
                let (lost, left) = rest.split_at_checked(lost)?;
                line.extend(["(", lost, ")", left]);
                continue;
            }
        };
        marks.push_str(&" ".repeat(line.width().saturating_sub(marks.width())));
        marks.push(mark);
        line.push_str(rest);
    }
    line.push_str(&text[written..]);
    Some([marks, line])
}
