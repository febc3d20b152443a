//! Divisions that no heading numbers, and those that the user asks for or does not want.

use super::form::is_paragraph;
use super::line::Line;
use super::number::margin;
use super::section::{PREFACE, Place, Section};
use super::warning;
use crate::corpus::levels::{Level, Levels};
use crate::corpus::names::joined;
use crate::corpus::reading::{RawPassage, Warnings};

/// How many divisions the headings give, at most: whether books, and how many inside them.
pub(super) fn of_headings(sections: &[Section]) -> (bool, usize) {
    let has_books = sections.iter().any(|section| section.place.book.is_some());
    (has_books, sections.iter().map(|section| section.place.parts.len()).max().unwrap_or(0))
}

/// How the margin goes on after the breaks in a text.
#[derive(Default)]
struct Votes {
    afresh: usize,
    onward: usize,
}

impl Votes {
    /// Adds those of some lines, each with whether there is a break above it.
    fn add<'a>(&mut self, lines: impl Iterator<Item = (&'a Line, bool)>) {
        let mut count = 0;
        let mut since_break = None;
        for (line, follows_break) in lines {
            if follows_break && count > 0 {
                since_break = Some(0);
            }
            count += 1;
            since_break = since_break.map(|lines: u32| lines + 1);
            let Some(mark) = margin(&line.text).0 else { continue };
            let value = mark.number.value;
            match since_break.take() {
                Some(lines) if value.abs_diff(lines) < value.abs_diff(count) => self.afresh += 1,
                Some(_) => self.onward += 1,
                None => {}
            }
            count = value;
        }
    }
}

/// The margin has the last word on where poems start: it counts afresh in each.
pub(super) fn follow_margin(sections: Vec<Section>, warnings: &mut Warnings) -> Vec<Section> {
    if of_headings(&sections).1 > 0 {
        without_episodes(sections, warnings)
    } else {
        with_titled_poems(sections, warnings)
    }
}

/// Numbered headings that the margin counts through are of episodes or dates, not of poems.
fn without_episodes(mut sections: Vec<Section>, warnings: &mut Warnings) -> Vec<Section> {
    let mut votes = Votes::default();
    for book in sections.chunk_by(|a, b| a.place.book == b.place.book) {
        let lines = book.iter().flat_map(|section| section.lines.iter().enumerate());
        votes.add(lines.map(|(at, line)| (line, at == 0)));
    }
    if votes.onward < 2 || votes.onward <= 2 * votes.afresh {
        return sections;
    }
    for Section { place, lines } in &mut sections {
        if !std::mem::take(&mut place.parts).is_empty() {
            warnings.add(warning::EPISODE, lines[0].place);
        }
        place.apart.take_if(|apart| apart == PREFACE);
    }
    merged(sections)
}

fn with_titled_poems(sections: Vec<Section>, warnings: &mut Warnings) -> Vec<Section> {
    let mut votes = Votes::default();
    for section in &sections {
        votes.add(section.lines.iter().map(|line| (line, line.follows_title)));
    }
    if votes.afresh > votes.onward {
        return count_poems(sections, warnings);
    }
    let later_lines = sections.iter().flat_map(|section| &section.lines[1..]);
    for line in later_lines.filter(|line| line.follows_title && votes.onward == 0) {
        warnings.add(warning::TITLES_IGNORED, line.place);
    }
    sections
}

/// Paragraphs of prose at the head of a poem are its preface, not its first verses.
pub(super) fn part_prose_from_verse(sections: Vec<Section>) -> Vec<Section> {
    let mut parted = Vec::new();
    for Section { place, mut lines } in sections {
        let paragraphs = lines.iter().take_while(|line| is_paragraph(line)).count();
        let rest = &lines[paragraphs..];
        if paragraphs > 0
            && rest.len() > 1
            && !rest.iter().any(is_paragraph)
            && place.apart.is_none()
        {
            let mut preface = place.clone();
            if place.parts.is_empty() {
                preface.apart = Some(PREFACE.to_owned());
            } else {
                preface.parts.push(PREFACE.to_owned());
            }
            parted.push(Section { place: preface, lines: lines.drain(..paragraphs).collect() });
        }
        parted.push(Section { place, lines });
    }
    parted
}

/// Starts a poem at each title or, if there is none, after each blank line.
fn count_poems(sections: Vec<Section>, warnings: &mut Warnings) -> Vec<Section> {
    let has_titles = sections.iter().any(|it| it.lines[1..].iter().any(|line| line.follows_title));
    let mut poems = Vec::new();
    for section in sections {
        if section.place.apart.is_some() {
            poems.push(section);
            continue;
        }
        warnings.add(warning::TITLES_COUNTED, section.lines[0].place);
        let runs =
            section.lines.chunk_by(|_, next| !next.follows_title && (has_titles || !next.opens()));
        for (number, lines) in (1_u32..).zip(runs) {
            let mut place = section.place.clone();
            place.parts.push(number.to_string());
            poems.push(Section { place, lines: lines.to_vec() });
        }
    }
    poems
}

/// Gives the sections the divisions that `levels` asks for, as far as the page shows them.
pub(super) fn impose(
    levels: &Levels,
    mut sections: Vec<Section>,
    warnings: &mut Warnings,
) -> Vec<Section> {
    let (has_books, parts) = of_headings(&sections);
    let wants_books = levels.0[0] == Level::Book;
    let above_last = levels.0.len() - 1;
    let found = usize::from(has_books) + parts;
    // Where the count is right, a page's bare numerals are its books, or its "books" its poems.
    let is_renaming = found == above_last && (levels.is_verse() || wants_books);
    if has_books && !wants_books && !is_renaming {
        for section in &mut sections {
            section.place.book = None;
        }
    } else if wants_books && !has_books && found < above_last {
        count_books(&mut sections, warnings);
    }
    if levels.is_verse() {
        let wanted = above_last.saturating_sub(usize::from(of_headings(&sections).0));
        if parts < wanted {
            sections = count_poems(sections, warnings);
        }
        for Section { place, .. } in &mut sections {
            place.parts.truncate(wanted);
        }
    }
    merged(sections)
}

/// Starts a book wherever the numbers of the parts start again.
fn count_books(sections: &mut [Section], warnings: &mut Warnings) {
    let mut book = 1;
    let mut last: Option<Vec<String>> = None;
    for Section { place, lines } in sections {
        let is_first = !place.parts.is_empty() && place.parts.iter().all(|part| part == "1");
        book += u32::from(is_first && last.is_some_and(|parts| !parts.is_empty()));
        if is_first || book == 1 && place.parts.is_empty() {
            warnings.add(warning::BOOKS_COUNTED, lines[0].place);
        }
        place.book = Some(book);
        last = Some(place.parts.clone());
    }
}

fn merged(sections: Vec<Section>) -> Vec<Section> {
    let mut merged: Vec<Section> = Vec::new();
    for section in sections {
        match merged.last_mut().filter(|last| last.place == section.place) {
            Some(last) => last.lines.extend(section.lines),
            None => merged.push(section),
        }
    }
    merged
}

/// Cuts the loci of prose to `depth` divisions, and joins the rows that then have the same.
pub(super) fn shorten(rows: Vec<RawPassage>, depth: usize, place: &Place) -> Vec<RawPassage> {
    let depth = depth.max(if place.is_apart() { place.name().split('.').count() + 1 } else { 0 });
    let mut shortened: Vec<RawPassage> = Vec::new();
    for mut row in rows {
        let divisions = row.passage.locus.split('.').take(depth);
        let locus = divisions.fold(String::new(), |outer, division| joined(&outer, division));
        match shortened.last_mut().filter(|last| last.passage.locus == locus) {
            Some(last) => last.passage.text.extend([" ", &row.passage.text]),
            None => {
                row.passage.locus = locus;
                shortened.push(row);
            }
        }
    }
    shortened
}
