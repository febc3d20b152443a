//! A request's parameters. Each is taken once, so that a mistyped one is noticed.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use axum::extract::Query;
use axum::http::Uri;

use super::reply::{ApiError, ApiResult, ResponseFormat};
use crate::search::request::{Key, Options, Request};
use crate::stats::Choice;
use crate::{Error, Rank};

/// The most times that a parameter such as `in` may be repeated.
const MAX_REPEATS: usize = 64;
/// The most passages shown on either side of one.
const MAX_CONTEXT: usize = 5;
/// The most rows in one JSON answer.
pub(super) const MAX_ROWS: usize = 1000;

pub(super) struct Params {
    given: Vec<(String, String)>,
    /// The names taken so far.
    known: Vec<&'static str>,
}

impl Params {
    pub fn of(uri: &Uri) -> ApiResult<Params> {
        let Query(given) =
            Query::try_from_uri(uri).map_err(|fault| ApiError::bad_request(fault.body_text()))?;
        Ok(Params { given, known: Vec::new() })
    }

    pub fn has(&self, name: &str) -> bool {
        self.given.iter().any(|(key, _)| key == name)
    }

    pub fn has_value(&self, name: &str, value: &str) -> bool {
        self.given.iter().any(|(key, given)| key == name && given == value)
    }

    /// Whether it asks for an exact search, or for more rows than a reader is shown.
    pub fn asks_much(&self) -> bool {
        const MANY_ROWS: usize = 100;
        self.given.iter().any(|(key, value)| match &**key {
            "exact" => !matches!(&**value, "false" | "0"),
            "k" => value.parse().is_ok_and(|k: usize| k > MANY_ROWS),
            _ => false,
        })
    }

    pub fn all(&mut self, name: &'static str) -> ApiResult<Vec<String>> {
        self.known.push(name);
        let taken = self.given.extract_if(.., |(key, _)| key == name);
        let values: Vec<String> = taken.map(|(_, value)| value).collect();
        if values.len() > MAX_REPEATS {
            return Err(ApiError::bad_request(format!(
                "`{name}` may be given {MAX_REPEATS} times at most"
            )));
        }
        Ok(values)
    }

    /// As [`Params::all`], for selections of which there must be one at least.
    pub fn selections(&mut self, name: &'static str) -> ApiResult<Vec<String>> {
        let selections = self.all(name)?;
        if selections.is_empty() {
            let message = format!("`{name}` is missing; give a selection such as vergil.aeneid:4");
            return Err(ApiError::bad_request(message));
        }
        Ok(selections)
    }

    pub fn one<T: FromStr<Err: Display>>(&mut self, name: &'static str) -> ApiResult<Option<T>> {
        match &self.all(name)?[..] {
            [] => Ok(None),
            [value] => value
                .parse()
                .map(Some)
                .map_err(|cause| ApiError::bad_request(format!("`{name}`: {cause}"))),
            _ => Err(ApiError::bad_request(format!("`{name}` may be given only once"))),
        }
    }

    pub fn number(
        &mut self,
        name: &'static str,
        range: RangeInclusive<usize>,
    ) -> ApiResult<Option<usize>> {
        let Some(text) = self.one::<String>(name)? else { return Ok(None) };
        match text.parse() {
            Ok(number) if range.contains(&number) => Ok(Some(number)),
            _ => Err(ApiError::bad_request(format!(
                "`{name}` must be a whole number from {} to {}",
                range.start(),
                range.end()
            ))),
        }
    }

    /// One of a few values, by its name in either case.
    pub fn choice<T: Choice>(&mut self, name: &'static str) -> ApiResult<Option<T>> {
        let Some(text) = self.one::<String>(name)? else { return Ok(None) };
        if let Some(&chosen) = T::ALL.iter().find(|value| value.name().eq_ignore_ascii_case(&text))
        {
            return Ok(Some(chosen));
        }
        let names: Vec<&str> = T::ALL.iter().map(|value| value.name()).collect();
        Err(ApiError::bad_request(format!("`{name}` must be one of {}", names.join(", "))))
    }

    pub fn format(&mut self) -> ApiResult<ResponseFormat> {
        Ok(self.choice("format")?.unwrap_or_default())
    }

    /// How many neighbours to give on either side of a passage. Without it, rows have no layout.
    pub fn context(&mut self) -> ApiResult<Option<usize>> {
        self.number("context", 0..=MAX_CONTEXT)
    }

    /// How many rows to pass over.
    pub fn offset(&mut self) -> ApiResult<usize> {
        Ok(self.number("offset", 0..=u32::MAX as usize)?.unwrap_or(0))
    }

    pub fn flag(&mut self, name: &'static str) -> ApiResult<bool> {
        match self.one::<String>(name)?.as_deref() {
            None | Some("false" | "0") => Ok(false),
            Some("true" | "1" | "") => Ok(true),
            Some(_) => Err(ApiError::bad_request(format!("`{name}` must be true or false"))),
        }
    }

    /// The options of a job. `usual` is its ranker, and `most` the most rows that it gives.
    pub fn request(
        &mut self,
        keys: &'static [Key],
        usual: Rank,
        most: usize,
    ) -> ApiResult<Request> {
        let mut options = Options::default();
        for key in keys {
            let values = match key.name {
                "k" => Vec::from_iter(self.number("k", 1..=most)?.map(|k| k.to_string())),
                name => self.all(name)?,
            };
            for value in values {
                let added = options.add(key, &value);
                added.map_err(|error| match error {
                    Error::Usage(cause) => {
                        ApiError::bad_request(format!("`{}`: {cause}", key.name))
                    }
                    other => other.into(),
                })?;
            }
        }
        Ok(options.request(usual)?)
    }

    /// Refuses whatever was not taken.
    pub fn finish(self) -> ApiResult<()> {
        let Some((name, _)) = self.given.first() else { return Ok(()) };
        let known = if self.known.is_empty() { "none".to_owned() } else { self.known.join(", ") };
        Err(ApiError::bad_request(format!(
            "`{name}` is no parameter of this route, which takes {known}"
        )))
    }
}
