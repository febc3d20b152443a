//! A query's hits, with their passages and reasons.

use super::explanation::Explanation;
use super::options::Search;
use super::probe::Probe;
use super::results::Results;
use crate::Result;
use crate::label::Passage;
use crate::store::Index;

/// A hit with its passage: one row of a query's output.
#[derive(serde::Serialize)]
pub(crate) struct Parallel {
    pub rank: usize,
    pub score: f64,
    #[serde(flatten)]
    pub passage: Passage,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<Explanation>,
}

impl Index {
    /// The rows of a query's output, with the reasons for each if `explain` is set.
    pub(crate) fn parallels<'a>(
        &'a self,
        probe: &'a Probe,
        search: &'a Search,
        results: &'a Results,
        explain: bool,
    ) -> impl Iterator<Item = Result<Parallel>> + 'a {
        results.hits.iter().zip(1..).map(move |(hit, rank)| {
            Ok(Parallel {
                rank,
                score: hit.score,
                passage: self.passage(hit.id)?,
                explain: explain.then(|| self.explain(probe, hit.id, search)).transpose()?,
            })
        })
    }
}
