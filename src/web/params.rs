//! A request's parameters. Each is taken once, so that a mistyped one is noticed.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use axum::extract::Query;
use axum::http::Uri;
use clap::ValueEnum;

use super::reply::{Answer, Refusal};
use crate::Search;

/// The most times that a parameter such as `in` may be repeated.
const MAX_REPEATS: usize = 64;
/// The most rows in one JSON answer.
pub(super) const MAX_ROWS: usize = 1000;

pub(super) struct Params {
    given: Vec<(String, String)>,
    /// The names taken so far.
    known: Vec<&'static str>,
}

impl Params {
    pub fn of(uri: &Uri) -> Answer<Params> {
        let Query(given) =
            Query::try_from_uri(uri).map_err(|fault| Refusal::bad(fault.body_text()))?;
        Ok(Params { given, known: Vec::new() })
    }

    pub fn all(&mut self, name: &'static str) -> Answer<Vec<String>> {
        self.known.push(name);
        let taken = self.given.extract_if(.., |(key, _)| key == name);
        let values: Vec<String> = taken.map(|(_, value)| value).collect();
        if values.len() > MAX_REPEATS {
            return Err(Refusal::bad(format!("`{name}` may be given {MAX_REPEATS} times at most")));
        }
        Ok(values)
    }

    /// As [`Params::all`], for selections of which there must be one at least.
    pub fn selections(&mut self, name: &'static str) -> Answer<Vec<String>> {
        Some(self.all(name)?).filter(|values| !values.is_empty()).ok_or_else(|| {
            Refusal::bad(format!("`{name}` is missing; give a selection such as vergil.aeneid:4"))
        })
    }

    pub fn one<T: FromStr<Err: Display>>(&mut self, name: &'static str) -> Answer<Option<T>> {
        match &self.all(name)?[..] {
            [] => Ok(None),
            [value] => {
                value.parse().map(Some).map_err(|cause| Refusal::bad(format!("`{name}`: {cause}")))
            }
            _ => Err(Refusal::bad(format!("`{name}` may be given only once"))),
        }
    }

    pub fn number(
        &mut self,
        name: &'static str,
        range: RangeInclusive<usize>,
    ) -> Answer<Option<usize>> {
        let read = |text: String| {
            text.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
                let (least, most) = (range.start(), range.end());
                Refusal::bad(format!("`{name}` must be a whole number from {least} to {most}"))
            })
        };
        self.one(name)?.map(read).transpose()
    }

    /// One of the values that the command line's option of this name takes.
    pub fn choice<T: ValueEnum>(&mut self, name: &'static str) -> Answer<Option<T>> {
        let read = |text: String| {
            T::from_str(&text, true).map_err(|_| {
                let values = T::value_variants().iter().filter_map(T::to_possible_value);
                let names: Vec<String> = values.map(|value| value.get_name().into()).collect();
                Refusal::bad(format!("`{name}` must be one of {}", names.join(", ")))
            })
        };
        self.one(name)?.map(read).transpose()
    }

    /// How many rows to pass over.
    pub fn offset(&mut self) -> Answer<usize> {
        Ok(self.number("offset", 0..=u32::MAX as usize)?.unwrap_or(0))
    }

    pub fn flag(&mut self, name: &'static str) -> Answer<bool> {
        match self.one::<String>(name)?.as_deref() {
            None | Some("false" | "0") => Ok(false),
            Some("true" | "1" | "") => Ok(true),
            Some(_) => Err(Refusal::bad(format!("`{name}` must be true or false"))),
        }
    }

    /// The options that queries and comparisons share.
    pub fn search(&mut self) -> Answer<Search> {
        let search = Search {
            rank: self.one("rank")?.unwrap_or_default(),
            weights: self.one("weights")?.unwrap_or_default(),
            within: self.all("in")?,
            without: self.all("not_in")?,
            filter: self.one("filter")?,
            shared: self.one("shared")?,
            min_score: self.one("min_score")?,
            ..Search::default()
        };
        search.check()?;
        Ok(search)
    }

    /// Refuses whatever was not taken.
    pub fn finish(self) -> Answer<()> {
        let Some((name, _)) = self.given.first() else { return Ok(()) };
        let known = if self.known.is_empty() { "none".to_owned() } else { self.known.join(", ") };
        Err(Refusal::bad(format!("`{name}` is no parameter of this route, which takes {known}")))
    }
}
