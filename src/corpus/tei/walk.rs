//! A walk through an edition's elements that gathers its verses and its prose.

use super::broken_words::INTERRUPTION;
use super::divisions::{self, Role};
use super::elements::{
    Meaning, chosen_reading, has_kind, has_own_words, is_broken_into_verses, is_division,
    is_heading, is_latin, is_line_break, is_modern, language, unit_of,
};
use super::header::is_translated_into_latin;
use super::pieces::{Piece, into_rows};
use super::place::{Level, Place};
use super::scheme::Scheme;
use crate::corpus::clean::has_word;
use crate::corpus::names::joined;
use crate::corpus::plain::is_modern_language;
use crate::corpus::reading::{Parsed, RawText, Warnings};
use crate::corpus::xml::{Content, Element, among, unresolved};

const EDITORS_WORDS: &str =
    "a heading, note, speaker's name or rejected reading was left out of the text";
const EDITORS_LANGUAGE: &str = "a passage in the editor's language was left out";
const COUNTED: &str = "doubtful numbering: divisions without numbers were counted";

/// A word that is broken at the end of a line. It stays whole on the line above.
struct Broken {
    /// That of the line that starts inside it.
    number: String,
    has_resumed: bool,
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
    broken: Option<Broken>,
    /// Whether a bracket is to open before the next word.
    opens_bracket: bool,
    /// Whether this is front matter or an argument, which may be the editor's.
    is_apart: bool,
    /// Whether the last verse is shared between speakers and awaits its next part.
    unfinished: bool,
}

pub(super) fn read(document: &Element, scheme: Scheme) -> Parsed<RawText> {
    let (is_declared, cites_lines) = (scheme.is_declared(), scheme.cites_lines);
    let mut walk = Walk {
        scheme,
        reads_translation: is_translated_into_latin(document),
        place: Place::new(document),
        ..Walk::default()
    };
    for root in document.elements() {
        walk.element(root, Role::Uncited)?;
    }
    Ok(into_rows(walk.pieces, is_declared, cites_lines, walk.warnings))
}

/// Whether an element is a deletion that the next one corrects.
fn is_replaced(element: &Element, after: &[Content]) -> bool {
    let is_space = |it: &&Content| matches!(it, Content::Text(text) if text.trim().is_empty());
    element.name == "del"
        && matches!(after.iter().find(|it| !is_space(it)), Some(Content::Element(next)) if next.name == "add")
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
        if let Some(Broken { number, has_resumed }) = self.broken.take() {
            if !has_resumed {
                text = text.trim_start();
            }
            let (end_of_word, rest) =
                text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
            self.append(end_of_word);
            if rest.is_empty() {
                self.broken =
                    Some(Broken { number, has_resumed: has_resumed || !end_of_word.is_empty() });
            } else if self.breaks_are_verses {
                self.start_verse(&number);
            }
            text = rest;
        }
        if !self.in_verse && has_word(text) {
            let place = self.place.locus();
            // What follows the last paragraph, such as a letter's farewell, is cited with it.
            let closes = |last: &Piece| {
                !self.in_prose && (place.is_empty() || last.place.starts_with(&joined(&place, "")))
            };
            if self
                .pieces
                .last()
                .is_none_or(|last| last.is_verse || last.place != place && !closes(last))
            {
                self.pieces.push(Piece { line: self.line, place, ..Piece::default() });
            }
        }
        if has_word(text) && std::mem::take(&mut self.opens_bracket) {
            let words = text.trim_start();
            self.append(&text[..text.len() - words.len()]);
            self.append("[");
            text = words;
        }
        self.append(text);
    }

    fn children(&mut self, element: &Element) -> Parsed<()> {
        let mut roles = divisions::roles(element, &self.scheme, self.reads_translation).into_iter();
        for (at, child) in element.children.iter().enumerate() {
            match child {
                Content::Text(text) => self.text(text),
                Content::Element(child) if is_replaced(child, &element.children[at + 1..]) => {
                    self.leave_out(EDITORS_WORDS, child)
                }
                Content::Element(child) => {
                    let role = if is_division(child) { roles.next() } else { None };
                    self.element(child, role.unwrap_or(Role::Uncited))?;
                }
                Content::Unresolved(name, line) => return Err(unresolved(name, *line)),
            }
        }
        Ok(())
    }

    fn leave_out(&mut self, warning: &'static str, element: &Element) {
        let words = element.text();
        if words.contains(char::is_alphabetic) {
            self.warnings.leave_out(warning, element.line, &words);
        }
    }

    /// `role` is that of a division.
    fn element(&mut self, element: &Element, role: Role) -> Parsed<()> {
        self.line = element.line;
        let meaning = Meaning::of(element);
        if meaning.parts_words() {
            self.append(" ");
        }
        let was_in_latin = self.in_latin;
        let language = language(element);
        // The language of a whole edition is often that of its editor.
        let is_part = meaning.parts_words() || has_kind(element, "textpart");
        let is_editors = if self.is_apart {
            is_modern(language) || is_part && is_modern_language(&element.text())
        } else {
            is_part && was_in_latin && is_modern(language)
        };
        if is_editors {
            self.leave_out(EDITORS_LANGUAGE, element);
            return Ok(());
        }
        if !language.is_empty() {
            self.in_latin = is_latin(language);
        }
        self.content(element, meaning, role)?;
        self.in_latin = was_in_latin;
        if meaning.parts_words() {
            self.broken = None;
            self.append(" ");
        }
        Ok(())
    }

    fn content(&mut self, element: &Element, meaning: Meaning, role: Role) -> Parsed<()> {
        let is_outermost = !self.in_prose && !self.in_verse;
        match meaning {
            Meaning::Description => self.warnings.account_for(&element.text()),
            Meaning::Aside => self.leave_out(EDITORS_WORDS, element),
            Meaning::Note => {
                self.append(INTERRUPTION);
                self.leave_out(EDITORS_WORDS, element);
            }
            Meaning::Heading => self.heading(element),
            Meaning::Sign => self.sign(element),
            Meaning::Apart(name) => self.apart(element, name)?,
            Meaning::Choice => self.choice(element)?,
            Meaning::Deletion => self.deletion(element)?,
            Meaning::Quotation if is_outermost && self.follows_prose() => {
                self.in_prose = true;
                self.children(element)?;
                self.in_prose = false;
            }
            Meaning::PageBreak if element.attribute("break") == "no" => self.page_break_in_word(),
            Meaning::PageBreak => self.append(INTERRUPTION),
            Meaning::LineBreak if is_line_break(element) => self.line_break(element),
            Meaning::LineBreak => self.append(" "),
            Meaning::Milestone => self.milestone(element),
            Meaning::Verse | Meaning::Paragraph if is_outermost && is_heading(element) => {
                self.heading(element)
            }
            Meaning::Verse if is_outermost => self.verse(element)?,
            // Verse that is quoted inside a paragraph belongs to the paragraph.
            Meaning::Verse => self.children(element)?,
            Meaning::Paragraph if is_outermost => self.paragraph(element)?,
            Meaning::Division => self.division(element, role)?,
            _ if self.scheme.declares(element) || is_outermost && self.scheme.cites(element) => {
                self.within(element, element.attribute("n").to_owned(), None)?;
            }
            _ => self.children(element)?,
        }
        Ok(())
    }

    /// Whether this is amid the prose of one locus, in an edition that is not cited by its lines.
    fn follows_prose(&self) -> bool {
        let last = self.pieces.last();
        !self.scheme.cites_lines
            && last.is_some_and(|it| !it.is_verse && it.place == self.place.locus())
    }

    /// Leaves a heading out, but not the milestones in it.
    fn heading(&mut self, element: &Element) {
        self.leave_out(EDITORS_WORDS, element);
        for milestone in element.find_all("milestone") {
            self.milestone(milestone);
        }
    }

    /// A `g` may hold the letter that it draws, or the name of a symbol.
    fn sign(&mut self, element: &Element) {
        let text = element.text();
        if (1..=2).contains(&text.chars().count()) && text.chars().all(char::is_alphabetic) {
            self.text(&text);
        } else {
            self.warnings.account_for(&text);
            self.append(" ");
        }
    }

    fn apart(&mut self, element: &Element, name: &str) -> Parsed<()> {
        if is_modern(language(element)) {
            self.leave_out(EDITORS_LANGUAGE, element);
            return Ok(());
        }
        let was_apart = std::mem::replace(&mut self.is_apart, true);
        self.within(element, name.to_owned(), None)?;
        self.is_apart = was_apart;
        Ok(())
    }

    fn choice(&mut self, element: &Element) -> Parsed<()> {
        let chosen = chosen_reading(element);
        for reading in element.elements() {
            match Meaning::of(reading) {
                _ if chosen.is_none_or(|it| it.id != reading.id) => {
                    self.leave_out(EDITORS_WORDS, reading)
                }
                Meaning::Choice => self.choice(reading)?,
                _ => self.children(reading)?,
            }
        }
        Ok(())
    }

    /// What an editor deletes still has its number, and is printed in brackets.
    fn deletion(&mut self, element: &Element) -> Parsed<()> {
        let text = element.text();
        let needs_brackets = has_word(&text) && !text.contains('[');
        self.opens_bracket = needs_brackets;
        self.children(element)?;
        let was_opened = !std::mem::take(&mut self.opens_bracket);
        if let Some(piece) = self.pieces.last_mut().filter(|_| needs_brackets && was_opened) {
            piece.text.insert(piece.text.trim_end().len(), ']');
        }
        Ok(())
    }

    fn division(&mut self, element: &Element, role: Role) -> Parsed<()> {
        self.append(" ");
        match role {
            Role::LeftOut(warning) => self.leave_out(warning, element),
            Role::Cited { number, next_number, is_counted }
                if !self.place.is_named_apart(&number) =>
            {
                if is_counted {
                    self.warnings.add(COUNTED, element.line);
                }
                self.within(element, number, next_number)?;
            }
            _ => self.children(element)?,
        }
        Ok(())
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
        if is_broken_into_verses(element, self.scheme.is_declared() && !self.scheme.cites_lines) {
            self.breaks_are_verses = true;
            self.in_verse = true;
            self.start_verse("");
        } else {
            self.in_prose = true;
            self.paragraphs += usize::from(self.place.locus().is_empty());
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
            self.broken = Some(Broken { number: String::new(), has_resumed: false });
        }
    }

    fn line_break(&mut self, element: &Element) {
        let number = element.attribute("n");
        if element.attribute("break") == "no" || element.attribute("type") == "inWord" {
            self.trim_broken_word();
            self.broken = Some(Broken { number: number.to_owned(), has_resumed: false });
        } else if self.breaks_are_verses {
            if let Some(Broken { number, .. }) = self.broken.take() {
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
