//! What a TEI file says of itself.

use super::document::WorkNames;
use super::names::{cts_urn, header_name};
use super::xml::Element;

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
