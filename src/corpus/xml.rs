//! XML as a tree of elements. Nothing outside the file is ever loaded.
//!
//! An entity must be one of HTML's, such as `&aelig;`, or be declared in the file as plain text.
//! Any other is an error.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::clean::{entity, unescaped};
use super::reading::{Fault, LineCounter, Parsed};

/// Editions nest about ten deep. The bound keeps every walk of the tree within the stack.
const MAX_DEPTH: usize = 200;
/// An entity that the file declares stands for a letter or a word, never for a page.
const MAX_ENTITY_BYTES: usize = 64;

#[derive(Default)]
pub(super) struct Element {
    /// Without its prefix, in lower case.
    pub name: String,
    pub line: usize,
    /// The byte at which it starts, which tells it from every other element of its file.
    pub id: usize,
    attributes: Vec<(String, String)>,
    pub children: Vec<Content>,
}

pub(super) enum Content {
    Text(String),
    Element(Element),
    /// An entity that is external, nested or undeclared, with its line. It is harmless in a header.
    Unresolved(String, usize),
}

impl Element {
    /// The value of an attribute, or an empty string.
    pub fn attribute(&self, name: &str) -> &str {
        self.attributes.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value.trim())
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.children.iter().filter_map(|child| match child {
            Content::Element(element) => Some(element),
            _ => None,
        })
    }

    /// The first element of this name at any depth below.
    pub fn find(&self, name: &str) -> Option<&Element> {
        self.elements()
            .find_map(|child| if child.name == name { Some(child) } else { child.find(name) })
    }

    /// The outermost elements of this name at any depth below.
    pub fn find_all(&self, name: &str) -> Vec<&Element> {
        let mut found = Vec::new();
        for child in self.elements() {
            if child.name == name {
                found.push(child);
            } else {
                found.extend(child.find_all(name));
            }
        }
        found
    }

    /// An error if an entity inside it could not be resolved.
    pub fn check_entities(&self) -> Parsed<()> {
        self.children.iter().try_for_each(|child| match child {
            Content::Text(_) => Ok(()),
            Content::Element(element) => element.check_entities(),
            Content::Unresolved(name, line) => Err(unresolved(name, *line)),
        })
    }

    /// All the text inside it.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for child in &self.children {
            match child {
                Content::Text(piece) => text.push_str(piece),
                Content::Element(element) => text.push_str(&element.text()),
                Content::Unresolved(..) => {}
            }
        }
        text
    }

    fn opened(tag: &BytesStart, line: usize, id: usize) -> Parsed<Element> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(line, error))?;
            attributes.push((
                local_name(attribute.key.as_ref()),
                unescaped(&attribute.value).into_owned(),
            ));
        }
        let name = local_name(tag.name().as_ref());
        Ok(Element { name, line, id, attributes, children: Vec::new() })
    }
}

/// Whether a name is one of a list that spaces part.
pub(super) fn among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

fn local_name(name: &str) -> String {
    name.rsplit(':').next().unwrap_or(name).to_lowercase()
}

pub(super) fn unresolved(entity: &str, line: usize) -> Fault {
    let cause = format!(
        "the entity `&{entity};` is not plain text declared in this file, and nothing outside it \
         is loaded; write its text in its place"
    );
    Fault::on(line, cause)
}

/// A character by one of HTML's names, which are those of the entity sets that old editions load.
fn named_character(name: &str) -> Option<String> {
    let written = format!("&{name};");
    let mut tokens = html5gum::Tokenizer::new(written.as_str());
    let Ok(html5gum::Token::String(text)) = tokens.next()? else { return None };
    let text = String::from_utf8(text.to_vec()).ok()?;
    (text.chars().count() == 1 && !name.starts_with('#')).then_some(text)
}

fn malformed(line: usize, cause: impl std::fmt::Display) -> Fault {
    Fault::on(line, format!("the XML is not well formed: {cause}"))
}

/// The entities that a `DOCTYPE` defines as a short, plain text.
fn declared_entities(doctype: &str) -> FxHashMap<String, String> {
    doctype.split("<!ENTITY").skip(1).filter_map(entity_definition).collect()
}

fn entity_definition(declaration: &str) -> Option<(String, String)> {
    let (name, rest) = declaration.trim_start().split_once(char::is_whitespace)?;
    let mut rest = rest.trim_start().chars();
    let quote = rest.next().filter(|c| matches!(c, '"' | '\''))?;
    let value = unescaped(rest.as_str().split_once(quote)?.0);
    let is_plain = value.len() <= MAX_ENTITY_BYTES && !value.contains(['&', '<']);
    is_plain.then(|| (name.to_owned(), value.into_owned()))
}

/// A nameless element that holds the document's root.
pub(super) fn parse(text: &str) -> Parsed<Element> {
    let mut reader = Reader::from_str(text);
    let mut lines = LineCounter::new(text.as_bytes());
    let mut entities = FxHashMap::default();
    let mut current = Element::default();
    let mut above = Vec::new();
    loop {
        let start = reader.buffer_position() as usize;
        let line = lines.line_at(start);
        let event = reader.read_event();
        let content = match event.map_err(|error| malformed(line, error))? {
            Event::Start(_) if above.len() >= MAX_DEPTH => {
                let cause = format!("the XML is nested deeper than the limit of {MAX_DEPTH}");
                return Err(Fault::on(line, cause));
            }
            Event::Start(tag) => {
                above.push(std::mem::replace(&mut current, Element::opened(&tag, line, start)?));
                continue;
            }
            Event::End(_) => {
                let parent = above.pop().ok_or_else(|| malformed(line, "a stray closing tag"))?;
                Content::Element(std::mem::replace(&mut current, parent))
            }
            Event::Empty(tag) => Content::Element(Element::opened(&tag, line, start)?),
            Event::Text(text) => Content::Text(text.into_inner().into_owned()),
            Event::CData(text) => Content::Text(text.into_inner().into_owned()),
            Event::GeneralRef(name) => {
                let declared = entities.get(&*name).cloned();
                let common = declared.or_else(|| entity(&name).map(String::from));
                match common.or_else(|| named_character(&name)) {
                    Some(text) => Content::Text(text),
                    None => Content::Unresolved(name.chars().take(40).collect(), line),
                }
            }
            Event::DocType(doctype) => {
                entities = declared_entities(&doctype);
                continue;
            }
            Event::Eof if above.is_empty() => return Ok(current),
            Event::Eof => {
                let cause = format!("`<{}>` is never closed; is the file cut short?", current.name);
                return Err(malformed(current.line, cause));
            }
            _ => continue,
        };
        current.children.push(content);
    }
}
