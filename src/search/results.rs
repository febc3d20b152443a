//! What a search returns.

use super::options::Search;
use crate::rank::Hit;

/// The answer to a search.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Results {
    /// Best first.
    pub hits: Vec<Hit>,
    /// How many passages have the score of the last hit, whether returned or not. Unless the
    /// search was `exact` there may be more.
    pub tied: usize,
    /// Whether every passage that passed the filters was scored.
    pub exact: bool,
    /// What the user should know of how the request was read.
    pub notes: Vec<String>,
}

impl Results {
    /// Keeps the best `k` of `hits`, which must include all that tie with the last of those.
    pub(crate) fn cut(mut hits: Vec<Hit>, search: &Search, exact: bool) -> Results {
        hits.retain(|hit| hit.score >= search.least_score());
        let kept = search.k.min(hits.len());
        let mut tied = 0;
        if let Some(last) = kept.checked_sub(1) {
            hits.select_nth_unstable_by(last, Hit::by_rank);
            let score = hits[last].score;
            tied = hits.iter().filter(|hit| hit.score == score).count();
        }
        hits.truncate(kept);
        hits.sort_unstable_by(Hit::by_rank);
        Results { hits, tied, exact, notes: Vec::new() }
    }

    /// Says how many passages tie at the cut, if any of them were left out.
    pub(crate) fn tie_note(&self) -> Option<String> {
        let score = self.hits.last()?.score;
        let shown = self.hits.iter().filter(|hit| hit.score == score).count();
        if self.tied <= shown {
            return None;
        }
        let bound = if self.exact { "" } else { "At least " };
        Some(format!("{bound}{} passages tie at the cut ({score:.6}); {shown} shown.", self.tied))
    }
}
