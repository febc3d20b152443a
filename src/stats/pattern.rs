//! Runs of consecutive labels: the paper's "subsequences".

use std::fmt;
use std::str::FromStr;

use crate::grammar::Label;
use crate::{Error, Result};

/// One or more labels in a row, by their numbers. It serialises as a list of names.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pattern(pub(super) Vec<u8>);

impl Pattern {
    fn labels(&self) -> impl Iterator<Item = Label> {
        self.0.iter().filter_map(|&number| Label::from_index(number.into()))
    }
}

impl FromStr for Pattern {
    type Err = Error;

    /// Reads labels with commas or spaces between them.
    fn from_str(text: &str) -> Result<Pattern> {
        let names = text.split(|c: char| c == ',' || c.is_whitespace());
        let mut numbers = Vec::new();
        for name in names.filter(|name| !name.is_empty()) {
            let label = name.parse::<Label>().map_err(|error| Error::request(error.to_string()))?;
            numbers.push(label.index() as u8);
        }
        if numbers.is_empty() {
            return Err(Error::request("a run needs at least one label, as in `act,act-neg`"));
        }
        Ok(Pattern(numbers))
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.labels().map(Label::name).collect::<Vec<_>>().join(", "))
    }
}

impl serde::Serialize for Pattern {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.labels())
    }
}

/// Which runs are wanted.
#[derive(Debug, Clone)]
pub(crate) struct PatternSearch {
    pub min_len: usize,
    pub top: usize,
    /// Only runs that start a passage.
    pub opening: bool,
    /// If there are any, these runs and no others, whatever their lengths and counts.
    pub given: Vec<Pattern>,
}

impl Default for PatternSearch {
    /// The paper's choices.
    fn default() -> PatternSearch {
        PatternSearch { min_len: 2, top: 25, opening: false, given: Vec::new() }
    }
}
