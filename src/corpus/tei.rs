//! TEI and EpiDoc editions, in verse, prose or both.

use super::clean::has_word;
use super::names::joined;
use super::numbering::counted;
use super::reading::{Fault, Parsed, RawPassage, RawText, Warnings};
use super::tei_header;
use super::xml::{self, Content, Element};

/// Elements whose words are the editor's, or are not spoken.
const NOT_TEXT: &str = "am argument back bibl byline castlist certainty desc docauthor doctitle \
    facsimile figdesc figure front fw gap head index label listapp listbibl listwit note rdg \
    sourcedoc speaker stage standoff teiheader trailer wit witdetail";
/// Kinds of division that stand beside the edition itself.
const NOT_EDITION: &str = "apparatus bibliography commentary index introduction notes translation";
/// Kinds of division that citations pass over, since the lines are numbered through them.
const UNCITED: &str = "act card edition scene speech";
/// Kinds of division or milestone that a citation names.
const CITED: &str = "book chapter letter poem section subsection textpart verse";
/// Elements that part words even where no space is written.
const BLOCKS: &str = "ab cell closer dateline item l lg opener p salute signed sp";

fn among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// A verse, or the prose under one locus.
#[derive(Default)]
struct Piece {
    line: usize,
    /// The locus of the divisions around it.
    place: String,
    is_verse: bool,
    /// A verse's number, where the edition gives one.
    number: String,
    text: String,
}

#[derive(Default)]
struct Walk {
    pieces: Vec<Piece>,
    warnings: Warnings,
    /// The numbers of the open divisions.
    divisions: Vec<String>,
    /// The unit and number of each milestone in force, the largest unit first.
    milestones: Vec<(String, String)>,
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

pub(super) fn read(text: &str) -> Parsed<RawText> {
    let document = xml::parse(text)?;
    let roots = "tei tei.2 teicorpus text body div";
    if !document.elements().any(|root| among(roots, &root.name)) {
        return Err("this XML is not TEI: its root is not `<TEI>`; save the Latin as text".into());
    }
    let mut walk = Walk::default();
    for root in document.elements() {
        walk.element(root, 1)?;
    }
    let Walk { mut pieces, warnings, .. } = walk;
    // An empty verse stands for a lost one, and counts.
    pieces.retain(|piece| piece.is_verse || has_word(&piece.text));
    let mut reading =
        RawText { warnings, names: tei_header::names(&document), ..RawText::default() };
    for run in pieces.chunk_by(|a, b| a.place == b.place) {
        let verses = run.iter().filter(|piece| piece.is_verse);
        let mut numbers = counted(&verses.map(|verse| value(&verse.number)).collect::<Vec<_>>());
        for piece in run {
            let count = if piece.is_verse { numbers.next() } else { None };
            let locus = match count {
                None if piece.place.is_empty() => "pr".to_owned(),
                None => piece.place.clone(),
                Some(count) if piece.number.is_empty() => joined(&piece.place, count),
                Some(_) if piece.number.starts_with(&joined(&piece.place, "")) => {
                    piece.number.clone()
                }
                Some(_) => joined(&piece.place, &piece.number),
            };
            let row = RawPassage::new(piece.line, locus, &*piece.text);
            reading.rows.push(RawPassage { prose: Some(!piece.is_verse), ..row });
        }
    }
    let prose: usize = pieces.iter().filter(|p| !p.is_verse).map(|p| p.text.len()).sum();
    reading.prose = Some(prose * 2 > pieces.iter().map(|piece| piece.text.len()).sum());
    Ok(reading)
}

/// The line that a number such as `565a` or `1.5` counts as.
fn value(number: &str) -> Option<u32> {
    number.rsplit('.').next()?.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// The reading that the editor prints, out of a `choice`, an `app` or a `subst`.
fn chosen(element: &Element) -> Option<&Element> {
    let mut readings = element.elements().filter(|child| !among("note wit witdetail", &child.name));
    let preferred = element.elements().find(|child| among("lem corr reg expan add", &child.name));
    preferred.or_else(|| readings.next())
}

/// Whether a paragraph's breaks come as often as the ends of verses, and never inside a word.
fn is_broken_into_verses(paragraph: &Element) -> bool {
    let breaks = || paragraph.elements().filter(|child| child.name == "lb");
    let letters = paragraph.children.iter().map(|child| match child {
        Content::Text(text) => text.chars().filter(|c| c.is_alphabetic()).count(),
        _ => 0,
    });
    let count = breaks().count();
    count > 0 && paragraph.name == "ab"
        || count > 1
            && letters.sum::<usize>() < 44 * (count + 1)
            && breaks().all(|lb| lb.attribute("break") != "no")
}

impl Walk {
    fn place(&self) -> String {
        let milestones = self.milestones.iter().map(|(_, number)| number);
        self.divisions.iter().chain(milestones).fold(String::new(), |place, number| {
            // Some editions repeat the whole locus at each level.
            let is_whole = !place.is_empty() && number.starts_with(&joined(&place, ""));
            if is_whole { number.clone() } else { joined(&place, number) }
        })
    }

    fn start_verse(&mut self, number: &str) {
        let announced = std::mem::take(&mut self.announced);
        let number = if number.is_empty() { announced } else { number.to_owned() };
        let (line, place) = (self.line, self.place());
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
            let place = self.place();
            if self.pieces.last().is_none_or(|last| last.is_verse || last.place != place) {
                self.pieces.push(Piece { line: self.line, place, ..Piece::default() });
            }
        }
        self.append(text);
    }

    fn children(&mut self, element: &Element) -> Parsed<()> {
        let mut divisions = 0;
        for child in &element.children {
            match child {
                Content::Text(text) => self.text(text),
                Content::Element(child) => {
                    divisions += usize::from(child.name.starts_with("div") && is_cited(child));
                    self.element(child, divisions)?;
                }
                Content::Unresolved(name, line) => {
                    let cause = format!(
                        "the entity `&{name};` is not plain text declared in this file, and \
                         nothing outside it is loaded; write its text in its place"
                    );
                    return Err(Fault::on(*line, cause));
                }
            }
        }
        Ok(())
    }

    /// Reads an element; `position` is its place among the cited divisions beside it.
    fn element(&mut self, element: &Element, position: usize) -> Parsed<()> {
        self.line = element.line;
        let (name, number) = (&*element.name, element.attribute("n"));
        let is_block = among(BLOCKS, name);
        if is_block || name == "gap" {
            self.append(" ");
        }
        match name {
            _ if among(NOT_TEXT, name) => {}
            "choice" | "app" | "subst" | "rdggrp" => match chosen(element) {
                Some(group) if group.name == "rdggrp" => self.element(group, position)?,
                Some(reading) => self.children(reading)?,
                None => {}
            },
            "lb" => self.line_break(element),
            "milestone" => self.milestone(element),
            // Verse that is quoted inside a paragraph belongs to the paragraph.
            "l" if !self.in_prose && !self.in_verse => self.verse(element)?,
            "p" | "ab" if !self.in_prose && !self.in_verse => self.paragraph(element)?,
            "lg" if among(CITED, element.attribute("type")) && !number.is_empty() => {
                self.within(Some(number.to_owned()), element)?;
            }
            _ if name.starts_with("div") => self.division(element, position)?,
            _ => self.children(element)?,
        }
        if is_block {
            self.broken = None;
            self.append(" ");
        }
        Ok(())
    }

    fn division(&mut self, element: &Element, position: usize) -> Parsed<()> {
        if kinds(element).any(|kind| among(NOT_EDITION, kind)) {
            self.warnings.add("a commentary, apparatus or translation was left out", element.line);
            return Ok(());
        }
        let number = match element.attribute("n") {
            "" => position.to_string(),
            number => number.to_owned(),
        };
        self.append(" ");
        self.within(Some(number).filter(|_| is_cited(element)), element)
    }

    /// Reads an element that may add a number to the locus.
    fn within(&mut self, number: Option<String>, element: &Element) -> Parsed<()> {
        let Some(number) = number else { return self.children(element) };
        let depth = self.divisions.len();
        let outer = std::mem::take(&mut self.milestones);
        self.divisions.extend(outer.iter().map(|(_, number)| number.clone()).chain([number]));
        self.children(element)?;
        self.divisions.truncate(depth);
        self.milestones = outer;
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
        let has_own_words = element.children.iter().any(|child| match child {
            Content::Text(text) => has_word(text),
            _ => false,
        });
        if !has_own_words && element.elements().any(|child| among("l lg", &child.name)) {
            return self.children(element);
        }
        let mut number = Some(element.attribute("n").to_owned()).filter(|n| !n.is_empty());
        if is_broken_into_verses(element) {
            (self.breaks_are_verses, self.in_verse) = (true, true);
            self.start_verse("");
        } else {
            self.in_prose = true;
            self.paragraphs += 1;
            let has_milestones = element.elements().any(is_cited_milestone);
            if self.place().is_empty() && !has_milestones {
                number = number.or(Some(self.paragraphs.to_string()));
            }
        }
        self.within(number, element)?;
        if self.breaks_are_verses {
            self.pieces.pop_if(|last| last.number.is_empty() && !has_word(&last.text));
        }
        (self.in_prose, self.in_verse, self.breaks_are_verses) = (false, false, false);
        Ok(())
    }

    fn line_break(&mut self, element: &Element) {
        let number = element.attribute("n");
        if element.attribute("break") == "no" || element.attribute("type") == "inWord" {
            if let Some(piece) = self.pieces.last_mut() {
                piece.text.truncate(piece.text.trim_end().trim_end_matches('-').len());
            }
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
        let unit = element.attribute("unit");
        if unit == "line" {
            self.line_break(element);
        } else if is_cited_milestone(element) {
            if let Some(level) = self.milestones.iter().position(|(known, _)| known == unit) {
                self.milestones.truncate(level);
            }
            self.milestones.push((unit.to_owned(), element.attribute("n").to_owned()));
        }
    }
}

fn kinds(division: &Element) -> impl Iterator<Item = &str> {
    ["type", "subtype"].into_iter().map(|name| division.attribute(name))
}

/// Whether a division has a number in a locus: its own, or failing that its position.
fn is_cited(division: &Element) -> bool {
    let number = division.attribute("n");
    let is_unnumbered = || kinds(division).any(|kind| among(CITED, kind));
    !kinds(division).any(|kind| among(UNCITED, kind))
        && !number.starts_with("urn:")
        && (!number.is_empty() || is_unnumbered())
}

fn is_cited_milestone(element: &Element) -> bool {
    element.name == "milestone"
        && among(CITED, element.attribute("unit"))
        && !element.attribute("n").is_empty()
}
