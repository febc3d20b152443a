//! Selections of works by their kind or their date: `@verse`, `@epic`, `@50BC-14`.

use super::bibliography::Bibliography;
use super::facts::{Form, GENRES, WorkFacts};
use super::years::{Precedence, Years};
use crate::{Error, Result};

pub(super) enum Group {
    Form(Form),
    Genre(String),
    Span(Years),
}

/// Whether a work belongs to a group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Membership {
    Sure,
    /// Its years lie partly in the span.
    Overlapping,
    Undated,
    Outside,
}

impl Group {
    /// `name` is what follows the `@`.
    pub fn parse(name: &str, bibliography: &Bibliography) -> Result<Group> {
        let word = name.trim().to_lowercase();
        let mut genres = GENRES.to_vec();
        genres.extend(bibliography.rows().flat_map(|it| &it.facts.genres).map(String::as_str));
        match word.as_str() {
            "verse" => Ok(Group::Form(Form::Verse)),
            "prose" => Ok(Group::Form(Form::Prose)),
            genre if genres.contains(&genre) => Ok(Group::Genre(word)),
            _ if word.contains(|c: char| c.is_ascii_digit()) => {
                Years::parse_open(name.trim()).map(Group::Span).map_err(Error::Request)
            }
            _ => {
                genres.sort_unstable();
                genres.dedup();
                Err(Error::request(format!(
                    "`@{name}` is no kind of work; choose @verse, @prose, years such as @50BC-14, \
                     or a genre: {}",
                    genres.join(", ")
                )))
            }
        }
    }

    pub fn membership(&self, facts: &WorkFacts) -> Membership {
        let is_member = match self {
            Group::Form(form) => [*form, Form::Mixed].contains(&facts.form),
            Group::Genre(genre) => facts.genres.contains(genre),
            Group::Span(span) if facts.years.is_some_and(|years| span.contains(years)) => true,
            Group::Span(span) => match Precedence::of(facts.years, Some(*span)) {
                Precedence::Overlapping => return Membership::Overlapping,
                Precedence::Unknown => return Membership::Undated,
                Precedence::Earlier | Precedence::Later => false,
            },
        };
        if is_member { Membership::Sure } else { Membership::Outside }
    }

    /// Names the works that a span keeps in for want of a surer date.
    pub fn doubts(&self, name: &str, bibliography: &Bibliography) -> Vec<String> {
        let mut notes = Vec::new();
        for (membership, reason) in [
            (Membership::Overlapping, "its years only partly lie in"),
            (Membership::Undated, "it has no date to set against"),
        ] {
            let mut works: Vec<usize> = (0..bibliography.store.works().len()).collect();
            works.retain(|&work| self.membership(bibliography.facts(work)) == membership);
            if !works.is_empty() {
                let listing = bibliography.listing(&works);
                notes.push(format!("a work is included if {reason} @{name}; {listing}"));
            }
        }
        notes
    }
}
