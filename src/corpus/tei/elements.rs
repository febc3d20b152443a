//! What TEI's elements, and its kinds of division, mean for a text and its loci.

use crate::corpus::clean::has_word;
use crate::corpus::xml::{Content, Element, among};

/// Elements whose words are the editor's, or are not spoken.
pub(super) const NOT_TEXT: &str = "am argument back bibl byline castlist certainty desc docauthor \
    doctitle facsimile figdesc figure front fw gap head index label listapp listbibl listperson \
    listwit note rdg sourcedoc speaker stage standoff teiheader trailer wit witdetail";
/// Kinds of division that stand beside the edition itself.
pub(super) const NOT_EDITION: &str =
    "apparatus bibliography commentary index introduction notes translation";
/// Kinds of division that citations pass over, since the lines are numbered through them.
pub(super) const UNCITED: &str = "act card edition scene";
/// Kinds of division or milestone that a citation names, from the largest to the smallest.
const UNITS: [&str; 5] = ["book", "letter poem", "chapter", "section", "subsection verse"];
/// Elements that part words even where no space is written.
pub(super) const BLOCKS: &str = "ab cell closer dateline item l lg opener p salute signed sp";
/// The languages that editors of Latin write in.
const MODERN_LANGUAGES: &str = "de deu ger en eng es spa fr fra fre it ita";
/// A hexameter has about 37 letters, and a printed line of prose 50 or more.
const MOST_LETTERS_IN_A_VERSE: usize = 44;
/// The lines of an inscription may be as long as a building.
const MOST_LETTERS_IN_AN_INSCRIBED_LINE: usize = 150;

/// `div`, or the older `div1` to `div7`.
pub(super) fn is_division(element: &Element) -> bool {
    element.name.starts_with("div")
}

pub(super) fn has_kind(division: &Element, kinds: &str) -> bool {
    among(kinds, division.attribute("type")) || among(kinds, division.attribute("subtype"))
}

/// What a division or a milestone is one of, such as `book`; it may be empty.
pub(super) fn unit_of(element: &Element) -> String {
    let mut values = ["unit", "subtype", "type"].into_iter().map(|name| element.attribute(name));
    values.find(|value| !value.is_empty()).unwrap_or_default().to_lowercase()
}

/// How small a unit of citation is, from 0 for a book.
pub(super) fn smallness(unit: &str) -> Option<usize> {
    UNITS.iter().position(|units| among(units, unit))
}

/// Whether an element's `n` is a number for a locus.
pub(super) fn is_numbered(element: &Element) -> bool {
    let number = element.attribute("n");
    !number.is_empty() && !number.starts_with("urn:")
}

/// Whether, by custom, a division has a number in a locus: its own, or failing that its position.
pub(super) fn is_usually_cited(division: &Element) -> bool {
    if has_kind(division, UNCITED) || has_kind(division, "speech") {
        return false;
    }
    let is_unit = has_kind(division, "textpart") || UNITS.iter().any(|it| has_kind(division, it));
    is_numbered(division) || is_unit && division.attribute("n").is_empty()
}

/// The language that an element itself declares, without any region; it may be empty.
pub(super) fn language(element: &Element) -> &str {
    element.attribute("lang").split('-').next().unwrap_or_default()
}

pub(super) fn is_latin(language: &str) -> bool {
    among("la lat latin", language)
}

pub(super) fn is_modern(language: &str) -> bool {
    among(MODERN_LANGUAGES, language)
}

/// The reading that the editor prints, out of a `choice`, an `app` or a `subst`.
pub(super) fn chosen_reading(element: &Element) -> Option<&Element> {
    let mut readings = element.elements().filter(|child| !among("note wit witdetail", &child.name));
    let preferred = element.elements().find(|child| among("lem corr reg expan add", &child.name));
    preferred.or_else(|| readings.next())
}

fn own_texts(element: &Element) -> impl Iterator<Item = &str> {
    element.children.iter().filter_map(|child| match child {
        Content::Text(text) => Some(text.as_str()),
        _ => None,
    })
}

/// Whether words stand directly in an element, outside its children.
pub(super) fn has_own_words(element: &Element) -> bool {
    own_texts(element).any(has_word)
}

/// Whether a paragraph or a line is a heading that is not marked as `head`.
pub(super) fn is_heading(block: &Element) -> bool {
    if among("head heading title", block.attribute("type")) {
        return true;
    }
    let mut worded =
        block.elements().filter(|child| !among(NOT_TEXT, &child.name) && has_word(&child.text()));
    !is_numbered(block)
        && !has_own_words(block)
        && block.elements().any(|child| child.name == "title")
        && worded.all(|child| child.name == "title")
}

/// Whether an element is an `<lb/>` that ends a line, and not a paragraph.
pub(super) fn is_line_break(element: &Element) -> bool {
    element.name == "lb" && element.attribute("type") != "paragraph"
}

/// Whether a paragraph's breaks come as often as the ends of verses, and never inside a word, or
/// are those of an inscription.
pub(super) fn is_broken_into_verses(paragraph: &Element) -> bool {
    let breaks: Vec<&Element> = paragraph.elements().filter(|it| is_line_break(it)).collect();
    let letters = own_texts(paragraph).flat_map(str::chars).filter(|c| c.is_alphabetic()).count();
    let letters_a_line = letters / (breaks.len() + 1);
    if paragraph.name == "ab" && !breaks.is_empty() {
        let are_numbered = breaks.iter().any(|it| is_numbered(it));
        return are_numbered || letters_a_line < MOST_LETTERS_IN_AN_INSCRIBED_LINE;
    }
    breaks.len() > 1
        && letters_a_line < MOST_LETTERS_IN_A_VERSE
        && breaks.iter().all(|it| it.attribute("break") != "no")
}
