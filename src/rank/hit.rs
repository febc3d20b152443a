//! The rankers by name, and what they give.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::store::PassageId;
use crate::{Error, Result};

/// How parallels are scored.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rank {
    /// The paper's score: the same narrative structure.
    #[default]
    Grammar,
    /// Labels, morphology, syntax and place in the metre, but never a word's identity.
    Shape,
    /// Shape, lemmas, sound, related meaning and neighbouring lines: for allusions.
    Hybrid,
    /// One class of action, with like things in like roles, whatever the words.
    Event,
}

impl Rank {
    pub(crate) const ALL: [Rank; 4] = [Rank::Grammar, Rank::Shape, Rank::Hybrid, Rank::Event];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Rank::Grammar => "grammar",
            Rank::Shape => "shape",
            Rank::Hybrid => "hybrid",
            Rank::Event => "event",
        }
    }

    /// Whether the user's [`Weights`] play a part in its score.
    pub(crate) fn takes_weights(self) -> bool {
        match self {
            Rank::Grammar => true,
            Rank::Shape | Rank::Hybrid | Rank::Event => false,
        }
    }
}

impl fmt::Display for Rank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Rank {
    type Err = Error;

    fn from_str(name: &str) -> Result<Rank> {
        let rank = Rank::ALL.into_iter().find(|rank| rank.name().eq_ignore_ascii_case(name));
        rank.ok_or_else(|| {
            let [others @ .., last] = Rank::ALL.map(Rank::name);
            Error::request(format!("`{name}` is no ranker; choose {} or {last}", others.join(", ")))
        })
    }
}

/// A passage that a search found.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// For [`Store::passage`].
    pub id: PassageId,
    /// The ranker's exact score.
    pub score: f64,
    /// Orders equal scores; corpus order decides after it.
    pub(crate) tie_break: f32,
}

impl Hit {
    pub(crate) fn new(id: PassageId, score: f64) -> Hit {
        Hit { id, score, tie_break: 0.0 }
    }

    /// The better hit is the lesser.
    pub(crate) fn by_merit(&self, other: &Hit) -> Ordering {
        other.score.total_cmp(&self.score).then(other.tie_break.total_cmp(&self.tie_break))
    }

    pub(crate) fn by_rank(&self, other: &Hit) -> Ordering {
        self.by_merit(other).then(self.id.cmp(&other.id))
    }
}

/// Which of one target's scores matter.
pub(crate) struct Wanted<'a> {
    /// So many of the best, at least one.
    pub keep: usize,
    pub least_score: f64,
    /// Whether the source at a position takes part.
    pub admits: &'a dyn Fn(usize) -> bool,
}
