//! The sections of a page to rows. What is decided for one section is decided for all.

use super::form::Form;
use super::markers::{Marker, Scheme};
use super::number::{Frame, Mark};
use super::paragraph::{Paragraph, paragraphs};
use super::prose::Prose;
use super::section::{PREFACE, Place, Section};
use super::speakers::Speakers;
use super::verse::{Verse, join_broken_words, verses};
use super::{depth, margins, turnover};
use crate::corpus::levels::Levels;
use crate::corpus::names::joined;
use crate::corpus::reading::{RawPassage, Warnings};

pub(super) fn of_page(
    sections: &[Section],
    forms: &[Form],
    speakers: &Speakers,
    levels: Option<&Levels>,
    warnings: &mut Warnings,
) -> Vec<RawPassage> {
    // Each section has its verses or its paragraphs, and none of the other.
    let mut all_verses: Vec<Vec<Verse>> = Vec::new();
    let mut all_paragraphs: Vec<Vec<Paragraph>> = Vec::new();
    for (section, &form) in sections.iter().zip(forms) {
        let (of_verse, of_prose) =
            section.lines.split_at(if form == Form::Verse { section.lines.len() } else { 0 });
        all_verses.push(verses(of_verse, speakers, warnings));
        all_paragraphs.push(paragraphs(of_prose, form, warnings));
    }
    let has_turnovers = speakers.is_dialogue() || turnover::are_common(&all_verses);
    let all_prose: Vec<Prose> = all_paragraphs.iter().map(|it| Prose::new(it)).collect();
    let markers: Vec<&[Marker]> = all_prose.iter().map(|prose| &*prose.markers).collect();
    let scheme = Scheme::of_page(&markers, all_paragraphs.iter().map(Vec::len).sum());

    let mut rows = Vec::new();
    for ((Section { place, .. }, mut verses), prose) in
        sections.iter().zip(all_verses).zip(&all_prose)
    {
        if has_turnovers {
            verses = turnover::join(verses, warnings);
        }
        join_broken_words(&mut verses);
        rows.extend(verse_rows(&verses, place, warnings));
        let is_cut = levels.is_some_and(|levels| levels.0.len() <= place.depth());
        let mut unheard = Warnings::default();
        // Doubts about numbers that will be cut off are of no use.
        let mut of_prose = prose.rows(place, scheme, if is_cut { &mut unheard } else { warnings });
        if let Some(levels) = levels {
            of_prose = depth::shorten(of_prose, levels.0.len(), place);
        }
        rows.extend(of_prose.into_iter().map(|row| RawPassage { prose: Some(true), ..row }));
    }
    rows
}

/// The number that opens a paragraph, unless it is bare as a margin's is, and the words after it.
fn leading_mark(text: &str) -> Option<(Mark, &str)> {
    let (first, rest) = text.split_once(' ')?;
    let mark =
        Mark::parse(first).filter(|it| it.style.frame != Frame::Bare && !it.may_be_initial());
    Some((mark?, rest))
}

pub(super) fn has_numbered_paragraphs(sections: &[Section]) -> bool {
    sections.iter().flat_map(|it| &it.lines).any(|line| leading_mark(&line.text).is_some())
}

/// Prose whose lines must not be split: each has the locus of the last number that opened one.
pub(super) fn of_whole_lines(sections: &[Section]) -> Vec<RawPassage> {
    let mut rows = Vec::new();
    for Section { place, lines } in sections {
        let marks: Vec<_> = lines.iter().map(|line| leading_mark(&line.text)).collect();
        let above = place.above_prefixes(marks.iter().flatten().map(|(mark, _)| &*mark.prefix));
        let mut locus = joined(&place.name(), PREFACE);
        for (line, mark) in lines.iter().zip(&marks) {
            if let Some((Mark { prefix, number, .. }, _)) = mark {
                let outer = if prefix.is_empty() { place.name() } else { joined(&above, prefix) };
                locus = joined(&outer, number);
            }
            let text = mark.as_ref().map_or(&*line.text, |(_, text)| text);
            rows.push(RawPassage::new(line.place, &locus, text));
        }
    }
    rows
}

fn verse_rows(verses: &[Verse], place: &Place, warnings: &mut Warnings) -> Vec<RawPassage> {
    let prefixes = verses.iter().filter_map(prefix);
    let above = place.above_prefixes(prefixes.clone());
    // Verses with another prefix are of another book or poem, and are counted by themselves.
    let mut current = prefixes.clone().next();
    let mut rows = Vec::new();
    let mut rest = verses;
    while !rest.is_empty() {
        let other =
            rest.iter().position(|verse| prefix(verse).is_some_and(|it| Some(it) != current));
        let (run, after) = rest.split_at(other.map_or(rest.len(), |at| start_of_count(rest, at)));
        let name = current.map_or_else(|| place.name(), |prefix| joined(&above, prefix));
        for (verse, number) in run.iter().zip(margins::numbers(run, warnings)) {
            if !verse.text.is_empty() {
                let row = RawPassage::new(verse.place, joined(&name, number), &verse.text);
                rows.push(RawPassage { prose: Some(false), ..row });
            }
        }
        current = after.iter().find_map(prefix);
        rest = after;
    }
    rows
}

/// The `2` of a margin's `2.5`.
fn prefix(verse: &Verse) -> Option<&str> {
    verse.mark.as_ref().map(|mark| &*mark.prefix).filter(|prefix| !prefix.is_empty())
}

/// Where verse 1 is, if the unnumbered verses above `at` reach back to it; or else `at`.
fn start_of_count(verses: &[Verse], at: usize) -> usize {
    let value = verses[at].mark.as_ref().map_or(1, |mark| mark.number.value.max(1));
    let start = at.checked_sub(value as usize - 1);
    start.filter(|&start| verses[start..at].iter().all(|it| it.mark.is_none())).unwrap_or(at)
}
