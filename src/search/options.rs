//! What a search asks for.

use std::str::FromStr;

use super::era::Era;
use crate::features::Weights;
use crate::rank::Rank;
use crate::{Error, Result};

/// The most hits that one query returns.
pub(crate) const MAX_K: usize = 100_000;

/// Bounds on how many content lemmas two passages have in common: `0..0`, `2..`, `..1` or `3`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shared {
    pub(crate) min: u32,
    pub(crate) max: u32,
}

impl Shared {
    pub(crate) fn allows(self, lemmas: u32) -> bool {
        (self.min..=self.max).contains(&lemmas)
    }
}

fn parse_bound(text: &str, if_blank: u32) -> Option<u32> {
    let text = text.trim();
    if text.is_empty() { Some(if_blank) } else { text.parse().ok() }
}

impl FromStr for Shared {
    type Err = Error;

    fn from_str(text: &str) -> Result<Shared> {
        let (min, max) = text.split_once("..").unwrap_or((text, text));
        let is_blank = text.trim().is_empty();
        match (parse_bound(min, 0), parse_bound(max, u32::MAX)) {
            (Some(min), Some(max)) if min <= max && !is_blank => Ok(Shared { min, max }),
            _ => Err(Error::request(
                "shared lemmas are bounded as MIN..MAX, the smaller first, such as 0..0 or 2..",
            )),
        }
    }
}

/// The options of a search. Start from [`Search::default`] and set the fields.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// How many hits to return; 10 by default.
    pub k: usize,
    /// How they are scored.
    pub rank: Rank,
    /// The weights of [`Rank::Grammar`].
    pub weights: Weights,
    /// Selections to search, such as `vergil.aeneid:4`, `ovid.*` or `@epic`; none means everything.
    pub within: Vec<String>,
    /// Selections to leave out.
    pub without: Vec<String>,
    /// Search only the works before the probe's own, or after it. The probe must be a passage of
    /// the index; for typed text, put a span of years such as `@..65` in `within`.
    pub era: Option<Era>,
    /// A word filter, such as `lemma:signum -bellum`.
    pub filter: Option<String>,
    /// Bounds on the content lemmas that a hit shares with the probe.
    pub shared: Option<Shared>,
    /// The lowest score to return.
    pub min_score: Option<f64>,
    /// Score every passage, even where an approximate search would be quicker.
    pub exact: bool,
}

impl Default for Search {
    fn default() -> Search {
        Search {
            k: 10,
            rank: Rank::default(),
            weights: Weights::default(),
            within: Vec::new(),
            without: Vec::new(),
            era: None,
            filter: None,
            shared: None,
            min_score: None,
            exact: false,
        }
    }
}

impl Search {
    /// Refuses options that would otherwise be ignored.
    pub(crate) fn check(&self) -> Result<()> {
        if !self.rank.takes_weights() && self.weights != Weights::default() {
            return Err(Error::Usage(format!(
                "weights belong to the grammar ranker, not to {}",
                self.rank
            )));
        }
        if self.min_score.is_some_and(|score| !score.is_finite()) {
            return Err(Error::Usage("the least score must be a number, such as 0.9".into()));
        }
        Ok(())
    }

    pub(crate) fn check_for_query(&self) -> Result<()> {
        if !(1..=MAX_K).contains(&self.k) {
            let cause = format!("k must be from 1 to {MAX_K}; for more, use `compare`");
            return Err(Error::request(cause));
        }
        self.check()
    }

    pub(crate) fn least_score(&self) -> f64 {
        self.min_score.unwrap_or(f32::MIN.into())
    }
}
