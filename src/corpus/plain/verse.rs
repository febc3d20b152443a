//! The verses of a section: a line each, without margins and speakers, and with words made whole.

use super::language::before_break;
use super::line::{Line, width};
use super::number::{Mark, margin};
use super::speakers::Speakers;
use super::warning;
use crate::corpus::clean::has_word;
use crate::corpus::reading::Warnings;

#[derive(Debug, Default)]
pub(super) struct Verse {
    /// Where it starts in the file.
    pub place: usize,
    /// Empty if the verse is lost and only its number is printed.
    pub text: String,
    pub mark: Option<Mark>,
    /// Whether the mark stands out in the margin, as that of a footnote does not.
    pub is_mark_set_off: bool,
    /// How many rows of dots or stars stand between it and the verse above.
    pub lacunae: usize,
    pub opens: bool,
    pub indented: bool,
}

pub(super) fn verses(lines: &[Line], speakers: &Speakers, warnings: &mut Warnings) -> Vec<Verse> {
    let mut verses: Vec<Verse> = Vec::new();
    let numbers_follow = lone_numbers_follow(lines);
    let mut waiting_mark = None;
    let mut lacunae = 0;
    let mut awaits_speech = false;
    for line in lines {
        let (mark, written) = margin(&line.text);
        let (text, ends_with_speaker) = speakers.spoken(written);
        if text.len() < written.len() {
            let names = written.split(' ').filter(|word| !text.contains(word));
            warnings.leave_out(warning::SPEAKER, line.place, &names.collect::<Vec<_>>().join(" "));
        }
        if text.is_empty() {
            let above = verses.last_mut().filter(|_| numbers_follow && written.is_empty());
            let slot = above.map_or(&mut waiting_mark, |above| &mut above.mark);
            if mark.is_some() && std::mem::replace(slot, mark).is_some() {
                warnings.add(warning::STRAY, line.place);
            }
            continue;
        }
        if !has_word(&text) {
            warnings.add(warning::WORDLESS, line.place);
            if mark.is_none() {
                lacunae += usize::from(text.contains(['*', '.', '…']));
                continue;
            }
        }
        let verse = Verse {
            place: line.place,
            is_mark_set_off: mark.is_some() && line.has_wide_margin,
            mark: mark.or(waiting_mark.take()),
            text: if has_word(&text) { text } else { String::new() },
            lacunae: std::mem::take(&mut lacunae),
            opens: line.opens(),
            indented: line.indented,
        };
        match verses.last_mut().filter(|above| awaits_speech && above.mark.is_none()) {
            Some(above) => above.append(verse, warnings),
            None => verses.push(verse),
        }
        awaits_speech = ends_with_speaker;
    }
    if let (Some(_), Some(last)) = (waiting_mark, lines.last()) {
        warnings.add(warning::STRAY, last.place);
    }
    verses
}

/// Whether a number on a line of its own belongs to the verse above it, going by the first.
fn lone_numbers_follow(lines: &[Line]) -> bool {
    let mut count = 0;
    for line in lines {
        match margin(&line.text) {
            (Some(mark), "") => return mark.number.value <= count || line.closes && !line.opens(),
            (Some(mark), _) => count = mark.number.value,
            (None, text) => count += u32::from(has_word(text)),
        }
    }
    false
}

impl Verse {
    /// Takes in the rest of the verse from the next line.
    pub fn append(&mut self, rest: Verse, warnings: &mut Warnings) {
        warnings.add(warning::TURNOVER, rest.place);
        match before_break(&self.text, &rest.text) {
            Some(start) => self.text.truncate(start.len()),
            None => self.text.push(' '),
        }
        self.text.push_str(&rest.text);
        if rest.mark.is_some() {
            self.mark = rest.mark;
            self.is_mark_set_off = rest.is_mark_set_off;
        }
    }

    pub fn width(&self) -> usize {
        width(&self.text)
    }
}

/// A word that is broken at the end of a line goes to the line where it starts.
pub(super) fn join_broken_words(verses: &mut [Verse]) {
    for at in (1..verses.len()).rev() {
        let Some(start) = before_break(&verses[at - 1].text, &verses[at].text) else { continue };
        let below = &verses[at].text;
        let (end, rest) = below.split_once(' ').unwrap_or((below, ""));
        let whole = format!("{start}{end}");
        verses[at].text = rest.to_owned();
        verses[at - 1].text = whole;
    }
}
