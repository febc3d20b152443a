//! What can mislead a reader of two selections' differences.

use std::fmt;

use super::bootstrap::FEWEST_PASSAGES;
use super::choices::RateUnit;
use super::study::Study;
use crate::Result;

/// Passages that are this many times as long differ in every count for that reason alone.
const UNLIKE_LENGTH: f64 = 1.25;

/// A reason to doubt a comparison of two selections.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Caution {
    SharedPassages {
        count: usize,
    },
    TooShort {
        name: String,
        passages: usize,
    },
    /// The mean words in a passage of each. Rates per word are the remedy.
    UnlikeLengths {
        first: f64,
        second: f64,
    },
}

impl fmt::Display for Caution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Caution::SharedPassages { count } => write!(
                f,
                "the selections share {count} of their passages; intervals assume separate texts"
            ),
            Caution::TooShort { name, passages } => write!(
                f,
                "{name} is too short for intervals, which need {FEWEST_PASSAGES} passages; \
                 it has {passages}"
            ),
            Caution::UnlikeLengths { first, second } => write!(
                f,
                "the passages average {first:.1} and {second:.1} words, so rates per passage \
                 mostly measure length; compare rates per word"
            ),
        }
    }
}

impl Study<'_> {
    /// What a reader of the two selections' differences should be warned of.
    pub fn cautions(&self, unit: RateUnit) -> Result<Vec<Caution>> {
        let [first, second] = self.pair()?;
        let mut cautions = Vec::new();
        let count = first.ids.iter().filter(|id| second.ids.binary_search(id).is_ok()).count();
        if count > 0 {
            cautions.push(Caution::SharedPassages { count });
        }
        for part in [&first.part, &second.part] {
            if part.passages < FEWEST_PASSAGES {
                cautions.push(Caution::TooShort {
                    name: part.heading.clone(),
                    passages: part.passages,
                });
            }
        }
        let first = first.part.words_per_passage();
        let second = second.part.words_per_passage();
        if unit == RateUnit::Passage && first.max(second) > UNLIKE_LENGTH * first.min(second) {
            cautions.push(Caution::UnlikeLengths { first, second });
        }
        Ok(cautions)
    }
}
