//! What TEI's elements, and its kinds of division, mean for a text and its loci.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::corpus::clean::has_word;
use crate::corpus::plain::scans;
use crate::corpus::xml::{Content, Element, among};

/// What an element makes of the words inside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    /// They are text, like those around it. So it is with any element that is not listed.
    Text,
    /// They are text, and it parts words even where no space is written.
    Block,
    /// It describes the file or a sign, and has no words of the work.
    Description,
    /// They are the editor's, or are not spoken.
    Aside,
    /// The same, and it may stand inside a word.
    Note,
    Heading,
    /// It stands for a space or a symbol between words, unless it holds a letter.
    Sign,
    /// They stand outside the numbering, under this name.
    Apart(&'static str),
    /// One of its children is the reading.
    Choice,
    Deletion,
    Quotation,
    LineBreak,
    PageBreak,
    Milestone,
    Verse,
    Paragraph,
    Division,
}

const MEANINGS: [(Meaning, &str); 17] = [
    (Meaning::Block, "cell closer dateline item lg opener salute signed sp"),
    (
        Meaning::Description,
        "am certainty desc facsimile figdesc index metamark sourcedoc standoff teiheader",
    ),
    (
        Meaning::Aside,
        "back bibl byline castlist docauthor docdate docimprint doctitle figure label listapp listbibl \
       listperson listwit rdg speaker stage surplus titlepage trailer wit witdetail",
    ),
    (Meaning::Note, "fw note"),
    (Meaning::Heading, "head"),
    (Meaning::Sign, "g gap space"),
    (Meaning::Apart("pr"), "front"),
    (Meaning::Apart("arg"), "argument"),
    (Meaning::Choice, "app choice rdggrp subst"),
    (Meaning::Deletion, "del"),
    (Meaning::Quotation, "cit q quote"),
    (Meaning::LineBreak, "lb"),
    (Meaning::PageBreak, "cb pb"),
    (Meaning::Milestone, "milestone"),
    (Meaning::Verse, "l"),
    (Meaning::Paragraph, "ab p"),
    (Meaning::Division, "div div0 div1 div2 div3 div4 div5 div6 div7"),
];

impl Meaning {
    pub fn of(element: &Element) -> Meaning {
        static BY_NAME: LazyLock<FxHashMap<&str, Meaning>> = LazyLock::new(|| {
            let rows = MEANINGS.iter();
            rows.flat_map(|&(meaning, names)| names.split(' ').map(move |it| (it, meaning)))
                .collect()
        });
        BY_NAME.get(&*element.name).copied().unwrap_or(Meaning::Text)
    }

    pub fn parts_words(self) -> bool {
        matches!(self, Meaning::Block | Meaning::Verse | Meaning::Paragraph)
    }

    fn is_text(self) -> bool {
        !matches!(self, Meaning::Description | Meaning::Aside | Meaning::Note | Meaning::Heading)
    }
}

/// Kinds of division that stand beside the edition itself.
pub(super) const NOT_EDITION: &str =
    "apparatus bibliography commentary index introduction notes translation";
/// Kinds of division that citations pass over, since the lines are numbered through them.
pub(super) const UNCITED: &str = "act card edition scene";
/// Kinds of division or milestone that a citation names, from the largest to the smallest.
const UNITS: [&str; 5] = ["book liber", "letter poem", "chapter", "section", "subsection verse"];

/// The languages that editors of Latin write in.
const MODERN_LANGUAGES: &str = "de deu ger en eng es spa fr fra fre it ita";
/// A hexameter has about 37 letters, and a printed line of prose 50 or more.
const MOST_LETTERS_IN_A_VERSE: usize = 44;
/// The lines of an inscription may be as long as a building.
const MOST_LETTERS_IN_AN_INSCRIBED_LINE: usize = 150;

pub(super) fn is_division(element: &Element) -> bool {
    Meaning::of(element) == Meaning::Division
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

/// Whether an element's `n` is a number for a locus, as `?` is not.
pub(super) fn is_numbered(element: &Element) -> bool {
    let number = element.attribute("n");
    has_word(number) && !number.starts_with("urn:")
}

/// Whether, by custom, a division has a number in a locus: its own, or failing that its position.
pub(super) fn is_usually_cited(division: &Element) -> bool {
    if has_kind(division, UNCITED) || has_kind(division, "speech") {
        return false;
    }
    let is_unit = has_kind(division, "textpart") || UNITS.iter().any(|it| has_kind(division, it));
    is_numbered(division) || is_unit && !has_word(division.attribute("n"))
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
    let preferred = element.elements().find(|child| {
        among("lem corr reg expan add", &child.name)
            || child.name == "rdggrp" && child.find("lem").is_some()
    });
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
        block.elements().filter(|child| Meaning::of(child).is_text() && has_word(&child.text()));
    !is_numbered(block)
        && !has_own_words(block)
        && block.elements().any(|child| child.name == "title")
        && worded.all(|child| child.name == "title")
}

/// Whether an element is an `<lb/>` that ends a line, and not a paragraph.
pub(super) fn is_line_break(element: &Element) -> bool {
    element.name == "lb" && element.attribute("type") != "paragraph"
}

/// The words between a paragraph's breaks.
fn printed_lines(paragraph: &Element) -> Vec<String> {
    let mut lines = vec![String::new()];
    for child in &paragraph.children {
        let last = lines.len() - 1;
        match child {
            Content::Element(child) if is_line_break(child) => lines.push(String::new()),
            Content::Element(child) if Meaning::of(child).is_text() => lines[last] += &child.text(),
            Content::Text(text) => lines[last] += text,
            _ => {}
        }
    }
    lines.retain(|line| has_word(line));
    lines
}

/// Whether a paragraph's breaks are those of an inscription, or come as often as the ends of verses,
/// and never inside a word. Where the edition's scheme leaves lines out, they must scan as well.
pub(super) fn is_broken_into_verses(paragraph: &Element, must_scan: bool) -> bool {
    let breaks: Vec<&Element> = paragraph.elements().filter(|it| is_line_break(it)).collect();
    let letters = own_texts(paragraph).flat_map(str::chars).filter(|c| c.is_alphabetic()).count();
    let letters_a_line = letters / (breaks.len() + 1);
    if paragraph.name == "ab" && !breaks.is_empty() {
        let are_numbered = breaks.iter().any(|it| is_numbered(it));
        return are_numbered || letters_a_line < MOST_LETTERS_IN_AN_INSCRIBED_LINE;
    }
    if breaks.len() < 2 || letters_a_line >= MOST_LETTERS_IN_A_VERSE {
        return false;
    }
    let lines = printed_lines(paragraph);
    let sample = &lines[..lines.len().min(12)];
    breaks.iter().all(|it| it.attribute("break") != "no")
        && !lines.iter().any(|line| line.trim_end().ends_with('-'))
        && (!must_scan || sample.iter().filter(|line| scans(line)).count() * 2 > sample.len())
}
