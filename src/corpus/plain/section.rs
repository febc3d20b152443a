//! The text of a page, parted at its headings.

use super::heading::Apart;
use super::language::closing_metre;
use super::line::{Line, words};
use super::number::Mark;
use super::outline::Role;
use super::warning;
use crate::corpus::levels::Level;
use crate::corpus::names::joined;
use crate::corpus::reading::Warnings;

/// In a locus, what stands before the first number of its book, poem or chapter.
pub(super) const PREFACE: &str = "pr";
const FRAGMENTS: &str = "fr";
/// As in `LIBER TERTIVS DECIMVS`. A longer heading has a title too.
const MOST_WORDS_OF_A_NUMBER: usize = 3;

/// The divisions that a line is in.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub book: Option<u32>,
    /// The name of a text outside the numbering, such as a preface.
    pub apart: Option<String>,
    /// The poem, letter or chapter, and any division of it.
    pub parts: Vec<String>,
}

impl Place {
    /// The start of the loci here; empty on a page without headings.
    pub fn name(&self) -> String {
        let book = self.book.map(|book| book.to_string());
        let divisions: Vec<&str> =
            book.iter().chain(&self.apart).chain(&self.parts).map(String::as_str).collect();
        divisions.join(".")
    }

    pub fn is_apart(&self) -> bool {
        self.apart.is_some() || self.parts.iter().any(|part| part == PREFACE)
    }

    /// How many numbered divisions it is in.
    pub fn depth(&self) -> usize {
        usize::from(self.book.is_some()) + self.parts.len()
    }

    /// Where numbers such as `2.5` put their lines. If their `prefixes` do not repeat the
    /// headings, they number something under them.
    pub fn above_prefixes<'a>(&self, mut prefixes: impl Iterator<Item = &'a str>) -> String {
        let name = self.name();
        let start = joined(&name, "");
        let repeat = prefixes.all(|prefix| prefix == name || prefix.starts_with(&start));
        if repeat { String::new() } else { name }
    }
}

/// Lines with no numbered heading between them.
#[derive(Debug, Default)]
pub(super) struct Section {
    pub place: Place,
    /// Never empty.
    pub lines: Vec<Line>,
}

/// What the headings call the parts of a page, if they do.
pub(super) fn part_level(roles: &[Role]) -> Option<Level> {
    roles.iter().find_map(|role| if let Role::Part { level, .. } = role { *level } else { None })
}

pub(super) fn split(lines: Vec<Line>, roles: &[Role], warnings: &mut Warnings) -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();
    let mut place = Place::default();
    let mut follows_title = false;
    for (mut line, role) in lines.into_iter().zip(roles) {
        let has_text = sections.last().is_some_and(|section| section.place == place);
        if has_text && ends_apart(&place, &line, role) {
            place.apart = None;
        }
        if matches!(role, Role::Book(_) | Role::Part { .. } | Role::Apart(..)) {
            if words(&line.text).len() > MOST_WORDS_OF_A_NUMBER {
                warnings.leave_out(warning::TITLE, line.place, &line.text);
            } else {
                warnings.account_for(&line.text);
            }
        }
        match *role {
            Role::Text => {
                line.follows_title = std::mem::take(&mut follows_title);
                match sections.last_mut().filter(|section| section.place == place) {
                    Some(section) => section.lines.push(line),
                    None => sections.push(Section { place: place.clone(), lines: vec![line] }),
                }
            }
            Role::Title | Role::Scene => {
                follows_title |= *role == Role::Title;
                warnings.leave_out(warning::TITLE, line.place, &line.text);
            }
            Role::Book(book) if place.book == Some(book) && place.apart.is_none() => {}
            Role::Book(book) => place = Place { book: Some(book), ..Place::default() },
            Role::Part { book, depth, number, .. } => {
                place.book = book.or(place.book);
                place.apart.take_if(|apart| apart != FRAGMENTS);
                place.parts.resize(depth, PREFACE.to_owned());
                place.parts.push(number.to_string());
            }
            // Straight under a poem's number, `Prologus` is its title.
            Role::Apart(..) if !has_text && !place.parts.is_empty() => {
                warnings.leave_out(warning::TITLE, line.place, &line.text);
            }
            Role::Apart(apart, number) => place = place_apart(place.book, apart, number),
        }
    }
    end_prefaces(&mut sections);
    name_leading_text(&mut sections, warnings);
    for book in sections.chunk_by(|a, b| a.place.book == b.place.book) {
        if let [Section { place: Place { book: Some(_), apart: Some(_), .. }, lines }] = book {
            warnings.add(warning::ENDLESS_PREFACE, lines[0].place);
        }
    }
    sections
}

fn place_apart(book: Option<u32>, apart: Apart, number: Option<u32>) -> Place {
    let name = apart.name().to_owned();
    let (book, name) = match (apart, number) {
        (Apart::Preface | Apart::Prologue, _) => (number.or(book), name),
        (Apart::Argument, Some(number)) => (book, format!("{name}{number}")),
        _ => (book, name),
    };
    Place { book, apart: Some(name), parts: Vec::new() }
}

/// A preface ends at a title or at the number 1, and an argument with its paragraph as well.
fn ends_apart(place: &Place, line: &Line, role: &Role) -> bool {
    let Some(apart) = place.apart.as_deref().filter(|&apart| apart != FRAGMENTS) else {
        return false;
    };
    let first = line.text.split(' ').next().and_then(Mark::parse);
    matches!(role, Role::Title | Role::Scene)
        || first.is_some_and(|mark| mark.number.value == 1)
        || apart.starts_with("arg") && line.opens()
}

/// A preface that nothing else ends does so at a blank line under which the metre changes.
fn end_prefaces(sections: &mut Vec<Section>) {
    for at in (0..sections.len()).rev() {
        let Section { place, lines } = &sections[at];
        let is_last = sections.get(at + 1).is_none_or(|next| next.place.book != place.book);
        if !is_last || place.apart.as_deref() != Some(PREFACE) || !place.parts.is_empty() {
            continue;
        }
        let mut paragraphs = lines.chunk_by(|_, next| !next.opens());
        let own = paragraphs.next().and_then(closing_metre);
        let Some(poem) = paragraphs.find(|it| closing_metre(it).is_some_and(|it| Some(it) != own))
        else {
            continue;
        };
        let start = lines.partition_point(|line| line.place < poem[0].place);
        if start > 0 {
            let place = Place { apart: None, ..place.clone() };
            let lines = sections[at].lines.split_off(start);
            sections.insert(at + 1, Section { place, lines });
        }
    }
}

/// Text above the first book, or above a book's first poem, must not share their loci.
fn name_leading_text(sections: &mut [Section], warnings: &mut Warnings) {
    for at in (1..sections.len()).rev() {
        let next = sections[at].place.clone();
        let Section { place, lines } = &mut sections[at - 1];
        if place.apart.is_some() || next.apart.is_some() || !place.parts.is_empty() {
            continue;
        }
        if place.book.is_none() && next.book == Some(2) {
            place.book = Some(1);
            warnings.add(warning::NO_FIRST_HEADING, lines[0].place);
        } else if place.book == next.book && next.parts == ["2"] {
            place.parts = vec!["1".to_owned()];
            warnings.add(warning::NO_FIRST_HEADING, lines[0].place);
        } else if place.book.is_none() || place.book == next.book {
            place.apart = Some(PREFACE.to_owned());
        }
    }
}
