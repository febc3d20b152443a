//! Which of the rankers with learnt weights is meant.

use super::terms::Term;
use crate::search::options::Rank;

/// A ranker whose score is a weighted sum of [`Term`]s.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LearntRanker {
    Shape,
    Hybrid,
}

impl LearntRanker {
    pub fn rank(self) -> Rank {
        match self {
            LearntRanker::Shape => Rank::Shape,
            LearntRanker::Hybrid => Rank::Hybrid,
        }
    }

    /// The terms whose weights are its own to learn.
    pub fn terms(self) -> &'static [Term] {
        match self {
            LearntRanker::Shape => &Term::ALL[..Term::SHAPES],
            LearntRanker::Hybrid => &Term::ALL[Term::SHAPES..],
        }
    }
}
