//! What a comparison asks for, and what it returns.

use std::cmp::Ordering;

use super::options::Search;
use crate::rank::Hit;
use crate::store::PassageId;

/// Which pairs to keep.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cut {
    /// The best so many sources for each target, in the targets' order.
    PerLine(usize),
    /// The best so many pairs of all, best first.
    Top(usize),
}

impl Cut {
    /// Every pair, best first.
    pub(crate) const ALL: Cut = Cut::Top(usize::MAX);
}

impl Default for Cut {
    fn default() -> Cut {
        Cut::PerLine(10)
    }
}

/// The options of a comparison. Start from [`Comparison::new`] and set the fields.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// Selections of the later text, the one that alludes.
    pub target: Vec<String>,
    /// Selections of the earlier text.
    pub source: Vec<String>,
    /// Which pairs to keep; by default, ten for each target.
    pub cut: Cut,
    /// The ranker and the filters, which narrow the sources. Its `k` and `exact` play no part: the
    /// cut decides how many pairs are kept, and every pair is scored.
    pub search: Search,
}

impl Comparison {
    /// One selection against another, such as `lucan.bellum_civile:1` against `vergil.aeneid`.
    pub fn new(target: impl Into<String>, source: impl Into<String>) -> Comparison {
        Comparison { target: vec![target.into()], source: vec![source.into()], ..Self::default() }
    }
}

/// A target passage, and a source passage that is like it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// From 1: among the target's pairs for [`Cut::PerLine`], among all for [`Cut::Top`].
    pub rank: u32,
    /// The passage of the later text.
    pub target: PassageId,
    /// The source and the score.
    pub hit: Hit,
}

impl Pair {
    /// The better pair is the lesser, and corpus order decides between equals.
    pub(super) fn by_rank(&self, other: &Pair) -> Ordering {
        let by_merit = self.hit.by_merit(&other.hit);
        by_merit.then(self.target.cmp(&other.target)).then(self.hit.id.cmp(&other.hit.id))
    }
}

/// The answer to a comparison.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ComparisonResults {
    /// In the order that the [`Cut`] gives.
    pub pairs: Vec<Pair>,
    /// What the user should know: how a filter was read, or that the texts were labelled unalike.
    pub notes: Vec<String>,
}
