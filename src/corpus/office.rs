//! Word (`.docx`) and OpenDocument (`.odt`) files: zip archives that hold their text as XML.
//!
//! A paragraph or a line break ends a line. Notes, comments, text boxes and deleted words are left
//! out, with a warning; tracked insertions are read. Word gives its styles ids in the user's language,
//! so a heading is known by its style's real name, or by that of one on which it is based.

use std::io::{Cursor, Read};

use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::page::{Page, is_number};
use super::reading::{Fault, Parsed};
use super::xml::{self, Content, Element};

/// The most that the text of a document, or its styles, may unpack to. Nothing else in the archive is unpacked.
const MAX_UNPACKED_BYTES: u64 = 64 << 20;
/// A longer run of spaces says no more about the layout.
const MAX_SPACES: usize = 16;

/// Elements of either format that hold or refer to words beside the text.
const ASIDES: [&str; 11] = [
    "annotation",
    "commentreference",
    "del",
    "deletion",
    "endnotereference",
    "footnotereference",
    "movefrom",
    "note",
    "table-of-content",
    "text-box",
    "txbxcontent",
];
/// Elements that hold settings, the author of a change, the number of an item in a list, or a picture
/// and its description.
const SETTINGS: [&str; 8] =
    ["binary-data", "change-info", "desc", "forms", "number", "ppr", "rpr", "title"];
/// How the real names of styles begin, for headings and for paragraphs beside the text.
const HEADING_STYLES: [&str; 3] = ["heading", "subtitle", "title"];
const ASIDE_STYLES: [&str; 5] = ["caption", "contents", "endnote", "footnote", "toc"];
/// No real style is based on more, and a damaged one may be based on itself.
const MAX_STYLE_DEPTH: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum Kind {
    #[default]
    Word,
    OpenDocument,
}

/// The members of an archive that may hold its text. Word on the web writes the second.
const MEMBERS: [(&str, Kind); 3] = [
    ("word/document.xml", Kind::Word),
    ("word/document2.xml", Kind::Word),
    ("content.xml", Kind::OpenDocument),
];

pub(super) struct OfficeText {
    pub text: String,
    /// Whether notes, comments, text boxes or deleted words were left out.
    pub has_asides: bool,
}

pub(super) fn read(bytes: &[u8]) -> Parsed<OfficeText> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let found = MEMBERS.into_iter().find(|(name, _)| archive.index_for_name(name).is_some());
    let (name, kind) = found.ok_or(
        "this is an Excel or zip file; unpack it, or save it as plain text or CSV, in UTF-8",
    )?;
    let document = unpack(&mut archive, name)?;
    let sheet = ["word/styles.xml", "styles.xml"]
        .into_iter()
        .find(|it| archive.index_for_name(it).is_some());
    let sheet = sheet.map(|name| unpack(&mut archive, name)).transpose()?.unwrap_or_default();
    let styles = [&sheet, &document]
        .into_iter()
        .flat_map(|it| it.find_all("style"))
        .map(Style::read)
        .collect();
    let body = document.find("body");
    let body = if kind == Kind::Word {
        body
    } else {
        body.and_then(|body| body.elements().find(|it| it.name == "text"))
    };
    let body = body
        .ok_or("this is a spreadsheet or a presentation; save it as CSV or plain text, in UTF-8")?;
    body.check_entities()?;
    let mut layout = Layout { kind, styles, ..Layout::default() };
    layout.children(body);
    layout.page.end_line();
    Ok(OfficeText { text: layout.page.text(), has_asides: layout.has_asides })
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    format!("the document is damaged or has a password ({cause}); open it and save it again")
        .as_str()
        .into()
}

fn unpack(archive: &mut ZipArchive<Cursor<&[u8]>>, name: &str) -> Parsed<Element> {
    // The size that an archive states may be false.
    let mut member = archive.by_name(name).map_err(damaged)?.take(MAX_UNPACKED_BYTES + 1);
    let mut content = Vec::new();
    member.read_to_end(&mut content).map_err(damaged)?;
    if content.len() as u64 > MAX_UNPACKED_BYTES {
        let limit = MAX_UNPACKED_BYTES >> 20;
        let cause = format!("the document unpacks to more than the limit of {limit} MiB; split it");
        return Err(cause.as_str().into());
    }
    let content = String::from_utf8(content).map_err(|_| damaged("its text is not UTF-8"))?;
    xml::parse(&content).map_err(|_| damaged("its XML is not well formed"))
}

/// One of the properties of a paragraph (`pPr`) or of a run of text (`rPr`) in Word.
fn property<'a>(element: &'a Element, group: &str, name: &str) -> Option<&'a Element> {
    let group = element.elements().find(|child| child.name == group)?;
    group.elements().find(|child| child.name == name)
}

/// Whether a paragraph, or a style, has a level in the outline. Word's level 9 is none.
fn is_in_outline(element: &Element) -> bool {
    let level = property(element, "ppr", "outlinelvl");
    element.name == "h"
        || level.is_some_and(|level| level.attribute("val") != "9")
        || !element.attribute("default-outline-level").is_empty()
}

struct Style {
    name: String,
    based_on: String,
    is_in_outline: bool,
}

impl Style {
    /// With its id. Word has in elements what OpenDocument has in attributes.
    fn read(style: &Element) -> (String, Style) {
        let value = |in_word: &str, otherwise: &str| {
            style
                .find(in_word)
                .map_or(style.attribute(otherwise), |it| it.attribute("val"))
                .to_owned()
        };
        let id = [style.attribute("styleid"), style.attribute("name")].concat();
        (
            id,
            Style {
                name: value("name", "name"),
                based_on: value("basedon", "parent-style-name"),
                is_in_outline: is_in_outline(style),
            },
        )
    }
}

fn is_hidden(run: &Element) -> bool {
    property(run, "rpr", "vanish").is_some_and(|it| !matches!(it.attribute("val"), "0" | "false"))
}

#[derive(Default)]
struct Layout {
    kind: Kind,
    /// By their ids.
    styles: FxHashMap<String, Style>,
    page: Page,
    has_asides: bool,
    /// Whether the paragraphs at hand are the cells of one row, and so make one line.
    in_row: bool,
    follows_capital: bool,
}

impl Layout {
    fn children(&mut self, element: &Element) {
        for child in &element.children {
            match child {
                Content::Element(child) => self.element(child),
                Content::Text(text) if self.kind == Kind::OpenDocument => {
                    self.page.push_flowing(text)
                }
                _ => {}
            }
        }
    }

    fn element(&mut self, element: &Element) {
        match element.name.as_str() {
            name if ASIDES.contains(&name) => self.has_asides = true,
            name if SETTINGS.contains(&name) => {}
            "p" | "h" => self.paragraph(element),
            "tr" | "table-row" => self.row(element),
            "r" if is_hidden(element) => self.has_asides = true,
            "r" | "span" if self.is_number_set_apart(element) => {
                self.page.push_number(&element.text())
            }
            "t" => self.page.push_exact(&element.text()),
            "br" if element.attribute("type") == "page" => self.page.end_line(),
            "br" | "cr" | "line-break" => self.page.break_line(),
            "tab" | "ptab" => self.page.push_exact("\t"),
            "nobreakhyphen" => self.page.push_exact("-"),
            "s" => {
                let count: usize = element.attribute("c").parse().unwrap_or(1);
                self.page.push_exact(&" ".repeat(count.min(MAX_SPACES)));
            }
            _ => self.children(element),
        }
    }

    /// Whether a run is a number in type of its own, such as a raised one. Word also cuts runs
    /// wherever they were edited, so there being a run proves nothing.
    fn is_number_set_apart(&self, run: &Element) -> bool {
        let has_own_type =
            self.kind == Kind::OpenDocument || property(run, "rpr", "vertalign").is_some();
        has_own_type
            && run.elements().all(|child| child.name == "t" || child.name == "rpr")
            && is_number(&run.text())
    }

    /// The names of a paragraph's style and of those on which it is based, and whether any is in the outline.
    fn styles_of(&self, paragraph: &Element) -> (Vec<String>, bool) {
        let in_word = property(paragraph, "ppr", "pstyle").map(|style| style.attribute("val"));
        let id = in_word.unwrap_or(paragraph.attribute("style-name"));
        let chain = std::iter::successors(self.styles.get(id), |it| self.styles.get(&it.based_on));
        let chain: Vec<&Style> = chain.take(MAX_STYLE_DEPTH).collect();
        let bases = chain.iter().flat_map(|style| [&*style.name, &style.based_on]);
        let names = bases.chain([id]).map(str::to_lowercase).collect();
        (names, is_in_outline(paragraph) || chain.iter().any(|style| style.is_in_outline))
    }

    /// Verse is typed as a paragraph a line, or as a paragraph a stanza with breaks inside it. So
    /// only a paragraph with breaks, or a heading, is set off by blank lines.
    fn paragraph(&mut self, paragraph: &Element) {
        if self.in_row {
            self.children(paragraph);
            self.page.end_cell();
            return;
        }
        let (styles, is_in_outline) = self.styles_of(paragraph);
        let has_style = |starts: &[&str]| {
            styles.iter().any(|name| starts.iter().any(|it| name.starts_with(it)))
        };
        if has_style(&ASIDE_STYLES) {
            self.has_asides = true;
            return;
        }
        // A drop capital is a paragraph of its own, on the line of the next.
        let frame = property(paragraph, "ppr", "framepr");
        if frame.is_some_and(|it| matches!(it.attribute("dropcap"), "drop" | "margin")) {
            self.children(paragraph);
            self.follows_capital = true;
            return;
        }
        let follows_capital = std::mem::take(&mut self.follows_capital);
        let is_heading = is_in_outline || has_style(&HEADING_STYLES);
        let is_stanza = has_line_break(paragraph);
        if (is_heading || is_stanza) && !follows_capital {
            self.page.end_paragraph();
        }
        self.children(paragraph);
        if is_heading && !is_stanza {
            self.page.mark_heading();
        }
        let end_is_deleted =
            property(paragraph, "ppr", "rpr").is_some_and(|it| it.find("del").is_some());
        if is_heading || is_stanza {
            self.page.end_paragraph();
        } else if !end_is_deleted {
            self.page.break_line();
        }
    }

    /// A row whose cells have a line each, such as a number and a verse, is one line.
    fn row(&mut self, row: &Element) {
        let was_in_row = self.in_row;
        self.in_row =
            !has_line_break(row) && row.elements().all(|cell| cell.find_all("p").len() <= 1);
        self.children(row);
        self.page.end_line();
        self.in_row = was_in_row;
    }
}

fn has_line_break(element: &Element) -> bool {
    element.elements().any(|child| match child.name.as_str() {
        "br" => child.attribute("type") != "page",
        "cr" | "line-break" => true,
        name => !ASIDES.contains(&name) && has_line_break(child),
    })
}
