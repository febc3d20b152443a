//! What a TEI file says of itself.

use super::elements::{NOT_EDITION, has_kind, is_division, is_latin, is_modern, language};
use crate::corpus::document::WorkNames;
use crate::corpus::names::{cts_urn, header_name};
use crate::corpus::xml::Element;

pub(super) fn names(document: &Element) -> WorkNames {
    let statement = document.find("titlestmt");
    let author = statement.and_then(|statement| statement.find("author"));
    let title = statement.and_then(|statement| statement.elements().find(|it| is_main_title(it)));
    WorkNames {
        author: author.and_then(|author| header_name(&author.text())),
        title: title.and_then(|title| header_name(&title.text())),
        urn: urn(document),
    }
}

fn is_main_title(element: &Element) -> bool {
    element.name == "title" && !element.attribute("type").starts_with("sub")
}

/// Editions put the URN on their outermost division, on the body, on the text or in the header.
fn urn(document: &Element) -> Option<String> {
    let body = document.find("body");
    let divisions = body.into_iter().flat_map(Element::elements);
    let mut carriers = divisions.chain(body).chain(document.find("text"));
    let in_text = carriers
        .find_map(|it| cts_urn(it.attribute("n")).or_else(|| cts_urn(it.attribute("base"))));
    in_text
        .or_else(|| document.find("publicationstmt")?.elements().find_map(|it| cts_urn(&it.text())))
}

fn outer_divisions(document: &Element) -> impl Iterator<Item = &Element> {
    let body = document.find("body");
    body.into_iter().flat_map(Element::elements).filter(|element| is_division(element))
}

/// Whether a file's only text is a translation into Latin, as the Vulgate is.
pub(super) fn is_translated_into_latin(document: &Element) -> bool {
    outer_divisions(document).all(|division| has_kind(division, NOT_EDITION))
        && outer_divisions(document).any(|division| is_latin_translation(division, document))
}

fn is_latin_translation(division: &Element, document: &Element) -> bool {
    let text = document.find("text");
    let mut languages = [division].into_iter().chain(text).map(language);
    has_kind(division, "translation") && languages.find(|it| !it.is_empty()).is_some_and(is_latin)
}

/// Whether a file is a translation into another language than Latin. `stem` is its name without
/// the extension. The language that a file declares proves nothing alone: some Latin editions
/// declare their editor's.
pub(in crate::corpus) fn is_translation(document: &Element, stem: &str) -> bool {
    if outer_divisions(document).any(|division| has_kind(division, "translation")) {
        return outer_divisions(document).all(|division| has_kind(division, NOT_EDITION))
            && !is_translated_into_latin(document);
    }
    let urn = urn(document);
    if let Some(language) = urn.as_deref().and_then(version_language).or(version_language(stem)) {
        return is_modern(language);
    }
    let editors = document.find("titlestmt").into_iter().flat_map(Element::elements);
    let mut roles = editors.map(|editor| editor.attribute("role"));
    roles.any(|role| role.starts_with("transl"))
        && document.find("text").is_some_and(|text| is_modern(language(text)))
}

/// The `eng` of a version's name, such as `phi0690.phi003.perseus-eng2`.
fn version_language(name: &str) -> Option<&str> {
    let (_, version) = name.rsplit_once('-')?;
    let language = version.trim_end_matches(|c: char| c.is_ascii_digit());
    (language.len() == 3 && version.len() > 3).then_some(language)
}
