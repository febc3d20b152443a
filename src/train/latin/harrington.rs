//! Reads Harrington's treebank with its own relations, which tell the kinds of circumstance apart.

use std::path::Path;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::annotated::{AnnotatedText, AnnotatedWord};
use super::editions::Editions;
use super::files::{files_named, read_file};
use crate::latin::spelling::fold;
use crate::latin::tagger::sentence::Pause;
use crate::latin::tokens::tokens;
use crate::{Error, Result};

/// Parts of the names of documents: Ovid's *Metamorphoses*, which is held out.
const REPORTED: [&str; 2] = ["phi0959.phi006", "Ovid. Met"];
/// The lines of that poem whose sentences name no document.
const REPORTED_LINES: [&str; 3] = ["1.568-569", "1.569", "1.574-576"];
/// Catullus, Sulpicia and Ovid. The sentences that name no document are verse too.
const VERSE: [&str; 4] = ["phi0472", "phi0660", "phi0959", "Ovid"];

/// Runs of sentences from one document. A word has its form and Harrington's relation.
#[derive(Default)]
pub(crate) struct Harrington {
    pub training: Vec<AnnotatedText>,
    pub reported: Vec<AnnotatedText>,
}

impl Harrington {
    pub(super) fn read(folder: &Path, editions: &Editions) -> Result<Harrington> {
        let mut harrington = Harrington::default();
        for path in files_named(folder, "harrington.xml")? {
            for mut text in read_texts(&path)? {
                editions.punctuate(&mut text);
                if REPORTED.iter().any(|name| text.name.contains(name)) {
                    harrington.reported.push(text);
                } else {
                    harrington.training.push(text);
                }
            }
        }
        Ok(harrington)
    }
}

fn read_texts(path: &Path) -> Result<Vec<AnnotatedText>> {
    let xml = read_file(path)?;
    let mut reader = Reader::from_str(&xml);
    let mut texts: Vec<AnnotatedText> = Vec::new();
    loop {
        let event = reader.read_event().map_err(|error| {
            let before = xml.bytes().take(reader.error_position() as usize);
            let line = 1 + before.filter(|&byte| byte == b'\n').count();
            Error::input(path, line, error.to_string())
        })?;
        let element = match event {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return Ok(texts),
            _ => continue,
        };
        match (element.name().as_ref(), texts.last_mut()) {
            ("sentence", last) => {
                let name = document(&element);
                if last.is_none_or(|last| last.name != name) {
                    let is_verse = name.is_empty() || VERSE.iter().any(|part| name.contains(part));
                    texts.push(AnnotatedText { name, is_verse, ..AnnotatedText::default() });
                }
            }
            ("word", Some(text)) => add_word(&element, &mut text.words),
            _ => {}
        }
    }
}

fn document(sentence: &BytesStart) -> String {
    let name = attribute(sentence, "document_id");
    let lines = attribute(sentence, "subdoc");
    let is_reported = REPORTED_LINES.contains(&lines.as_str());
    if name.is_empty() && is_reported { REPORTED[0].to_owned() } else { name }
}

/// An enclitic joins its host again, and a mark becomes a pause. A supplied word is left out.
fn add_word(element: &BytesStart, words: &mut Vec<AnnotatedWord>) {
    let form = attribute(element, "form");
    let is_supplied = !attribute(element, "artificial").is_empty()
        || form.len() > 1 && form.starts_with(['(', '[']);
    if is_supplied {
        return;
    }
    match (tokens(&form).first(), words.last_mut()) {
        (Some(token), Some(host)) if form.starts_with('-') => host.form += &fold(&token.form),
        (Some(token), _) => {
            // A suffix tells that the word is one of several, as in `AB-MEANS_CO`.
            let relation = attribute(element, "relation");
            let relation = relation.split('_').next().unwrap_or_default().to_owned();
            words.push(AnnotatedWord { form: fold(&token.form), relation, ..Default::default() });
        }
        (None, Some(last)) => {
            last.pause_after = last.pause_after.max(Pause::after(&last.form, &form));
        }
        (None, None) => {}
    }
}

/// Empty if the element lacks it.
fn attribute(element: &BytesStart, name: &str) -> String {
    let found = element.try_get_attribute(name).ok().flatten();
    let text = found.and_then(|found| Some(quick_xml::escape::unescape(&found.value).ok()?.into()));
    text.unwrap_or_default()
}
