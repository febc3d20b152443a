//! Pedecerto's XML: verses, word by word. Their scansion is not read.
//!
//! A number at the end of the title is the book, so the first line of `amores 2` is `2.1.1`.

use super::document::WorkNames;
use super::names::{header_name, joined};
use super::reading::{Parsed, RawPassage, RawText};
use super::xml::Element;

pub(super) fn read(root: &Element) -> Parsed<RawText> {
    let title = header_field(root, "title");
    let (title, book) = title.as_deref().map_or(("", ""), title_and_book);
    let names = WorkNames {
        author: header_field(root, "author"),
        title: header_name(title),
        ..WorkNames::default()
    };
    let mut reading = RawText { names, prose: Some(false), ..RawText::default() };
    let body = root.find("body").unwrap_or(root);
    body.check_entities()?;
    add_lines(body, book, &mut reading.rows);
    Ok(reading)
}

fn header_field(root: &Element, name: &str) -> Option<String> {
    header_name(&root.find("head")?.find(name)?.text())
}

/// A book of poems is a file of its own, and only its title gives its number: `amores 2`.
fn title_and_book(title: &str) -> (&str, &str) {
    title.rsplit_once(' ').filter(|(_, book)| book.parse::<u8>().is_ok()).unwrap_or((title, ""))
}

fn add_lines(parent: &Element, place: &str, rows: &mut Vec<RawPassage>) {
    for child in parent.elements() {
        if child.name == "line" {
            let words: Vec<String> =
                child.find_all("word").into_iter().map(Element::text).collect();
            let text = if words.is_empty() { child.text() } else { words.join(" ") };
            // A line without a number is reported as a row without a locus.
            let locus = match child.attribute("name") {
                "" => String::new(),
                number => joined(place, number),
            };
            rows.push(RawPassage::new(child.line, locus, text));
        } else if child.name == "division" && !child.attribute("title").is_empty() {
            add_lines(child, &joined(place, child.attribute("title")), rows);
        } else {
            add_lines(child, place, rows);
        }
    }
}
