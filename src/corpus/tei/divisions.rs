//! What each of an element's divisions is to the edition, and the number that it has in a locus.
//!
//! A division's number is its `n`, or else what its heading or its kind says, or else the one after
//! that of the division before it.

use super::elements::{
    NOT_EDITION, UNCITED, has_kind, is_division, is_numbered, smallness, unit_of,
};
use super::scheme::Scheme;
use crate::corpus::plain::{is_latin, is_modern_language, number_in, roman};
use crate::corpus::xml::Element;

pub(super) enum Role {
    /// With the warning.
    LeftOut(&'static str),
    Uncited,
    Cited {
        number: String,
        /// That of the cited division after it.
        next_number: Option<u32>,
        /// Whether nothing but its place gives it the number.
        is_counted: bool,
    },
}

/// The kinds of division that stand outside the numbering, by their names in a locus.
const APART: [(&str, &str); 3] = [
    ("pr", "dedication praefatio preface prooemium"),
    ("arg", "argument argumentum"),
    ("ep", "epilogue epilogus"),
];

fn heading(division: &Element) -> Option<&Element> {
    division.elements().find(|child| child.name == "head")
}

/// `XIVa` as `14a`.
fn in_figures(number: &str) -> Option<String> {
    let numeral = number.trim_end_matches(char::is_lowercase);
    Some(format!("{}{}", roman(numeral)?, &number[numeral.len()..]))
}

/// `C` and `D` are numerals only among others.
fn are_roman(divisions: &[&Element]) -> bool {
    let mut numbers = divisions.iter().filter(|it| is_numbered(it)).map(|it| it.attribute("n"));
    numbers.clone().count() > 1 && numbers.all(|number| in_figures(number).is_some())
}

fn given_number(division: &Element, is_roman: bool) -> Option<String> {
    if is_numbered(division) {
        let number = division.attribute("n");
        return if is_roman { in_figures(number) } else { Some(number.to_owned()) };
    }
    let by_kind = APART.iter().find(|(_, kinds)| has_kind(division, kinds));
    let is_book = smallness(&unit_of(division)).map(|smallness| smallness == 0);
    by_kind
        .map(|(name, _)| (*name).to_owned())
        .or_else(|| number_in(&heading(division)?.text(), is_book))
}

/// Whether a division that no rule cites is a text of its own, and not a stretch of a longer one.
fn stands_by_itself(division: &Element) -> bool {
    let counts_on = division
        .find_all("l")
        .iter()
        .enumerate()
        .find(|(_, line)| is_numbered(line))
        .is_some_and(|(above, line)| line.attribute("n") != (above + 1).to_string());
    heading(division).is_some()
        && !counts_on
        && !has_kind(division, UNCITED)
        && !has_kind(division, "speech")
}

fn is_second_edition(division: &Element, all: &[&Element]) -> bool {
    let is_primary = |it: &Element| {
        it.attribute("type") == "edition" && matches!(it.attribute("subtype"), "" | "primary")
    };
    division.attribute("type") == "edition"
        && !is_primary(division)
        && all.iter().any(|it| is_primary(it))
}

/// An ancient commentary is an edition's text, and a modern one stands beside it.
fn is_edited_commentary(division: &Element, is_only_text: bool) -> bool {
    has_kind(division, "commentary") && (is_only_text || has_kind(division, "textpart")) && {
        let text = division.text();
        is_latin(&text) && !is_modern_language(&text)
    }
}

/// One for each division among the children. With `reads_translation`, that is the file's Latin.
pub(super) fn roles(parent: &Element, scheme: &Scheme, reads_translation: bool) -> Vec<Role> {
    let all: Vec<&Element> = parent.elements().filter(|it| is_division(it)).collect();
    let has_editions = all.iter().filter(|it| it.attribute("type") == "edition").count() > 1;
    let are_texts =
        !scheme.is_declared() && all.len() > 1 && all.iter().all(|it| stands_by_itself(it));
    let is_roman = are_roman(&all);
    let mut count = 0;
    let roles = all.iter().map(|division| {
        let is_text = reads_translation && has_kind(division, "translation")
            || is_edited_commentary(division, all.len() == 1 && parent.name == "body");
        if has_kind(division, NOT_EDITION) && !is_text {
            return Role::LeftOut("a commentary, apparatus or translation was left out");
        }
        if has_editions && is_second_edition(division, &all) {
            return Role::LeftOut("a second edition of the text was left out");
        }
        let is_apart = APART.iter().any(|(_, kinds)| has_kind(division, kinds));
        if !scheme.cites(division) && !are_texts && !is_apart {
            return Role::Uncited;
        }
        let given = given_number(division, is_roman);
        count = given
            .as_ref()
            .map_or(count + 1, |number| number.parse::<u32>().map_or(count, u64::from));
        let is_counted = given.is_none();
        Role::Cited {
            number: given.unwrap_or_else(|| u64::to_string(&count)),
            next_number: None,
            is_counted,
        }
    });
    let mut roles: Vec<Role> = roles.collect();
    let mut next = None;
    for role in roles.iter_mut().rev() {
        if let Role::Cited { number, next_number, .. } = role {
            *next_number = std::mem::replace(&mut next, number.parse().ok());
        }
    }
    roles
}
