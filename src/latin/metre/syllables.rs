//! Where a scanned line's syllables, feet and caesura fall in its text.

use std::ops::Range;

use super::letters::is_mute_and_liquid;
use super::scansion::{Licence, Quantity, Scansion, Syllable};

use crate::latin::tokens::tokens;

/// What an edition prints before a syllable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Bar {
    Foot,
    /// The main caesura, or the middle of a line that falls in two.
    Caesura,
}

/// A syllable in its text.
pub(crate) struct WrittenSyllable {
    pub span: Range<usize>,
    /// The letters that take its mark: the vowel, or all that an elision drops.
    pub marked: Range<usize>,
    pub bar: Option<Bar>,
    /// From 1. An elided syllable stays with its word, before any bar.
    pub foot: usize,
}

/// One for each syllable of the scansion, or `None` if that is not of this text.
pub(crate) fn written_syllables(scansion: &Scansion, text: &str) -> Option<Vec<WrittenSyllable>> {
    let mut written = Vec::new();
    let mut reached = scansion.syllables.first()?.place;
    for (syllable, span) in scansion.syllables.iter().zip(syllable_spans(scansion, text)?) {
        let is_elided = syllable.quantity == Quantity::Elided;
        let mut bar = None;
        if syllable.place > reached && !is_elided {
            reached = syllable.place;
            bar = bar_at(scansion, reached);
        }
        let vowel = vowel_of(syllable);
        let loses_ending = is_elided && syllable.licence != Some(Licence::Prodelision);
        let start = vowel.start.clamp(span.start, span.end);
        let end = if loses_ending { span.end } else { vowel.end.clamp(start, span.end) };
        written.push(WrittenSyllable {
            span,
            marked: start..end,
            bar,
            foot: scansion.foot(reached),
        });
    }
    Some(written)
}

fn bar_at(scansion: &Scansion, place: u8) -> Option<Bar> {
    let pause = scansion.metre.diaeresis().or(scansion.caesura().map(|caesura| caesura as u8));
    if pause == Some(place) {
        return Some(Bar::Caesura);
    }
    scansion.metre.feet().contains(&place).then_some(Bar::Foot)
}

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
