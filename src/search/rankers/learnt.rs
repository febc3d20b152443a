//! Which of the rankers with weighted terms is meant.

use std::sync::LazyLock;

use super::terms::{PerTerm, Term};
use crate::search::options::Rank;

/// A ranker whose score is a weighted sum of [`Term`]s.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LearntRanker {
    Shape,
    Hybrid,
    /// `hybrid`'s terms under [`EVENT_WEIGHTS`].
    Event,
}

/// What `event` makes of `hybrid`'s terms; the others count for nothing. Commentators record few
/// parallels of event alone, so these are set by judgement. A shared word counts as a synonym does,
/// and sound, wording and the lemmas of the lines around count for nothing.
const EVENT_WEIGHTS: [(Term, f32); 21] = [
    (Term::SameAction, 1.2),
    (Term::NearVerbs, 2.5),
    (Term::LikeThings, 0.5),
    (Term::NearThings, 1.0),
    (Term::WholeEvent, 1.1),
    (Term::Lemma, 0.1),
    (Term::ContentLemma, 1.4),
    (Term::Nearness, 0.4),
    (Term::Synonym, 0.6),
    (Term::Substitute, 0.5),
    (Term::RareNearness, 0.6),
    (Term::FirstLink, 0.8),
    (Term::SecondLink, 1.0),
    (Term::FurtherLink, 0.8),
    (Term::LinkInRole, 0.5),
    (Term::LinkInAction, 0.5),
    (Term::BothTied, 0.6),
    (Term::TiedAlike, 0.3),
    (Term::Topic, 6.0),
    (Term::Scene, 2.0),
    (Term::Shape, 3.0),
];

impl LearntRanker {
    /// None for `grammar`.
    pub fn of(rank: Rank) -> Option<LearntRanker> {
        match rank {
            Rank::Grammar => None,
            Rank::Shape => Some(LearntRanker::Shape),
            Rank::Hybrid => Some(LearntRanker::Hybrid),
            Rank::Event => Some(LearntRanker::Event),
        }
    }

    pub fn rank(self) -> Rank {
        match self {
            LearntRanker::Shape => Rank::Shape,
            LearntRanker::Hybrid => Rank::Hybrid,
            LearntRanker::Event => Rank::Event,
        }
    }

    /// The terms whose weights are its own.
    pub fn terms(self) -> &'static [Term] {
        match self {
            LearntRanker::Shape => &Term::ALL[..Term::SHAPES],
            LearntRanker::Hybrid | LearntRanker::Event => &Term::ALL[Term::SHAPES..],
        }
    }

    /// The weights that are built in. All three have the same for `shape`'s terms.
    pub fn weights(self) -> &'static PerTerm {
        static EVENT: LazyLock<PerTerm> = LazyLock::new(|| {
            let mut weights = *PerTerm::learnt();
            weights.0[Term::SHAPES..].fill(0.0);
            for (term, weight) in EVENT_WEIGHTS {
                weights[term] = weight;
            }
            weights
        });
        match self {
            LearntRanker::Shape | LearntRanker::Hybrid => PerTerm::learnt(),
            LearntRanker::Event => &EVENT,
        }
    }
}
