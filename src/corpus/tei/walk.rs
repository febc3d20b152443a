//! A walk through an edition's elements that gathers its verses and its prose.

use super::broken_words::INTERRUPTION;
use super::elements::{
    BLOCKS, NOT_EDITION, NOT_TEXT, chosen_reading, has_kind, has_own_words, is_broken_into_verses,
    is_division, is_heading, is_latin, is_line_break, is_modern, language, unit_of,
};
use super::header::is_translated_into_latin;
use super::pieces::{Piece, into_rows};
use super::place::{Level, Place};
use super::scheme::Scheme;
use crate::corpus::clean::has_word;
use crate::corpus::reading::{Parsed, RawText, Warnings};
use crate::corpus::xml::{Content, Element, among, unresolved};

/// Where a division stands among the cited divisions beside it.
#[derive(Clone, Copy)]
struct Position {
    /// From 1.
    count: usize,
    next_number: Option<u32>,
}

#[derive(Default)]
struct Walk {
    scheme: Scheme,
    /// Whether the translation is the file's Latin text.
    reads_translation: bool,
    place: Place,
    pieces: Vec<Piece>,
    warnings: Warnings,
    /// Whether the nearest element that declares a language declares Latin.
    in_latin: bool,
    /// The number that a line break has announced for the next verse.
    announced: String,
    /// The line of the element last opened.
    line: usize,
    paragraphs: usize,
    in_verse: bool,
    in_prose: bool,
    /// Whether `<lb/>` starts a verse here, rather than a printer's line.
    breaks_are_verses: bool,
    /// The number of a line that starts inside a word, which stays whole on the line above.
    broken: Option<String>,
    /// Whether the last verse is shared between speakers and awaits its next part.
    unfinished: bool,
}

pub(super) fn read(document: &Element, scheme: Scheme) -> Parsed<RawText> {
    let absorbs_verse = scheme.is_declared() && !scheme.cites_lines;
    let mut walk = Walk {
        scheme,
        reads_translation: is_translated_into_latin(document),
        place: Place::new(document),
        ..Walk::default()
    };
    for root in document.elements() {
        walk.element(root, Position { count: 1, next_number: None })?;
    }
    Ok(into_rows(walk.pieces, absorbs_verse, walk.warnings))
}

impl Walk {
    fn start_verse(&mut self, number: &str) {
        let announced = std::mem::take(&mut self.announced);
        let number = if number.is_empty() { announced } else { number.to_owned() };
        let line = self.line;
        let place = self.place.locus();
        self.pieces.push(Piece { line, place, is_verse: true, number, text: String::new() });
    }

    fn append(&mut self, text: &str) {
        if let Some(piece) = self.pieces.last_mut() {
            piece.text.push_str(text);
        }
    }

    fn text(&mut self, mut text: &str) {
        if let Some(number) = self.broken.take() {
            text = text.trim_start();
            let (end_of_word, rest) =
                text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
            self.append(end_of_word);
            if rest.is_empty() {
                self.broken = Some(number);
            } else if self.breaks_are_verses {
                self.start_verse(&number);
            }
            text = rest;
        }
        if !self.in_verse && has_word(text) {
            let place = self.place.locus();
            if self.pieces.last().is_none_or(|last| last.is_verse || last.place != place) {
                self.pieces.push(Piece { line: self.line, place, ..Piece::default() });
            }
        }
        self.append(text);
    }

    fn children(&mut self, element: &Element) -> Parsed<()> {
        let divisions: Vec<&Element> =
            element.elements().filter(|it| is_division(it) && self.scheme.cites(it)).collect();
        let mut count = 0;
        for child in &element.children {
            match child {
                Content::Text(text) => self.text(text),
                Content::Element(child) => {
                    count += usize::from(divisions.get(count).is_some_and(|it| it.id == child.id));
                    let next_number =
                        divisions.get(count).and_then(|it| it.attribute("n").parse().ok());
                    self.element(child, Position { count, next_number })?;
                }
                Content::Unresolved(name, line) => return Err(unresolved(name, *line)),
            }
        }
        Ok(())
    }

    fn element(&mut self, element: &Element, position: Position) -> Parsed<()> {
        self.line = element.line;
        let is_block = among(BLOCKS, &element.name);
        if is_block || element.name == "gap" {
            self.append(" ");
        }
        let was_in_latin = self.in_latin;
        let language = language(element);
        // The language of a whole edition is often that of its editor.
        let is_part = is_block || has_kind(element, "textpart");
        if is_part && was_in_latin && is_modern(language) {
            self.warnings.add("a passage in the editor's language was left out", element.line);
            return Ok(());
        }
        if !language.is_empty() {
            self.in_latin = is_latin(language);
        }
        self.content(element, position)?;
        self.in_latin = was_in_latin;
        if is_block {
            self.broken = None;
            self.append(" ");
        }
        Ok(())
    }

    fn content(&mut self, element: &Element, position: Position) -> Parsed<()> {
        let is_outermost = !self.in_prose && !self.in_verse;
        match element.name.as_str() {
            "pb" | "cb" if element.attribute("break") == "no" => self.page_break_in_word(),
            "pb" | "cb" | "note" | "fw" => self.append(INTERRUPTION),
            "head" => self.heading(element),
            name if among(NOT_TEXT, name) => {}
            "choice" | "app" | "subst" | "rdggrp" => match chosen_reading(element) {
                Some(group) if group.name == "rdggrp" => self.element(group, position)?,
                Some(reading) => self.children(reading)?,
                None => {}
            },
            "lb" if is_line_break(element) => self.line_break(element),
            "lb" => self.append(" "),
            "milestone" => self.milestone(element),
            "l" | "p" | "ab" if is_outermost && is_heading(element) => self.heading(element),
            "l" if is_outermost => self.verse(element)?,
            // Verse that is quoted inside a paragraph belongs to the paragraph.
            "l" => self.children(element)?,
            "p" | "ab" if is_outermost => self.paragraph(element)?,
            _ if is_division(element) => self.division(element, position)?,
            _ if self.scheme.declares(element) || is_outermost && self.scheme.cites(element) => {
                self.within(element, element.attribute("n").to_owned(), None)?;
            }
            _ => self.children(element)?,
        }
        Ok(())
    }

    /// Leaves a heading out, but not the milestones in it.
    fn heading(&mut self, element: &Element) {
        for milestone in element.find_all("milestone") {
            self.milestone(milestone);
        }
    }

    fn division(&mut self, element: &Element, position: Position) -> Parsed<()> {
        let is_text = self.reads_translation && has_kind(element, "translation");
        if has_kind(element, NOT_EDITION) && !is_text {
            self.warnings.add("a commentary, apparatus or translation was left out", element.line);
            return Ok(());
        }
        self.append(" ");
        if !self.scheme.cites(element) {
            return self.children(element);
        }
        let number = match element.attribute("n") {
            "" => position.count.to_string(),
            number => number.to_owned(),
        };
        self.within(element, number, position.next_number)
    }

    /// Reads an element that adds a number to the locus.
    fn within(
        &mut self,
        element: &Element,
        number: String,
        next_number: Option<u32>,
    ) -> Parsed<()> {
        let unit = Some(unit_of(element)).filter(|unit| !unit.is_empty() && unit != "textpart");
        let unit = unit.unwrap_or_else(|| element.name.clone());
        self.place.open(Level { unit, number, next_number });
        self.children(element)?;
        self.place.close();
        Ok(())
    }

    fn verse(&mut self, element: &Element) -> Parsed<()> {
        let part = element.attribute("part");
        if !(self.unfinished && matches!(part, "M" | "F")) {
            self.start_verse(element.attribute("n"));
        }
        self.unfinished = matches!(part, "I" | "M");
        self.in_verse = true;
        self.children(element)?;
        self.in_verse = false;
        Ok(())
    }

    fn paragraph(&mut self, element: &Element) -> Parsed<()> {
        if !has_own_words(element) && element.elements().any(|child| among("l lg", &child.name)) {
            if self.scheme.declares(element) {
                return self.within(element, element.attribute("n").to_owned(), None);
            }
            return self.children(element);
        }
        let mut number = self.scheme.cites(element).then(|| element.attribute("n").to_owned());
        if is_broken_into_verses(element) {
            self.breaks_are_verses = true;
            self.in_verse = true;
            self.start_verse("");
        } else {
            self.in_prose = true;
            self.paragraphs += 1;
            let has_numbers_inside = element.elements().any(|child| {
                self.scheme.declares(child)
                    || child.name == "milestone" && self.scheme.cites_milestone(child)
            });
            if self.place.locus().is_empty() && !has_numbers_inside {
                number = number.or(Some(self.paragraphs.to_string()));
            }
        }
        match number {
            Some(number) => self.within(element, number, None)?,
            None => self.children(element)?,
        }
        if self.breaks_are_verses {
            self.pieces.pop_if(|last| last.number.is_empty() && !has_word(&last.text));
        }
        self.in_prose = false;
        self.in_verse = false;
        self.breaks_are_verses = false;
        Ok(())
    }

    /// Takes the hyphen and any space off the first half of a word.
    fn trim_broken_word(&mut self) {
        if let Some(piece) = self.pieces.last_mut() {
            let kept = piece.text.trim_end_matches(|c: char| {
                c.is_whitespace() || c == '-' || INTERRUPTION.contains(c)
            });
            piece.text.truncate(kept.len());
        }
    }

    fn page_break_in_word(&mut self) {
        // Among verses, the break of the line follows and does the same.
        if !self.breaks_are_verses {
            self.trim_broken_word();
            self.broken = Some(String::new());
        }
    }

    fn line_break(&mut self, element: &Element) {
        let number = element.attribute("n");
        if element.attribute("break") == "no" || element.attribute("type") == "inWord" {
            self.trim_broken_word();
            self.broken = Some(number.to_owned());
        } else if self.breaks_are_verses {
            if let Some(number) = self.broken.take() {
                self.start_verse(&number);
            }
            self.pieces.pop_if(|last| last.number.is_empty() && !has_word(&last.text));
            self.start_verse(number);
        } else {
            self.append(" ");
            match self.pieces.last_mut().filter(|_| self.in_verse) {
                Some(verse) if verse.number.is_empty() => verse.number = number.to_owned(),
                None if !self.in_prose => self.announced = number.to_owned(),
                _ => {}
            }
        }
    }

    fn milestone(&mut self, element: &Element) {
        let unit = unit_of(element);
        if unit == "line" {
            self.line_break(element);
        } else if self.scheme.cites_milestone(element) {
            let number = element.attribute("n").to_owned();
            self.place.pass(Level { unit, number, next_number: None });
        } else {
            self.append(INTERRUPTION);
        }
    }
}
