//! One probe against the index, by any ranker.

use super::grammar;
use super::options::{Rank, Search};
use super::probe::Probe;
use super::rankers::{self, LearntRanker};
use super::results::Results;
use super::scope::Scope;
use crate::Result;
use crate::store::Index;

impl Index {
    /// The passages most like `probe`, best first. Filters apply before the top `k` are taken,
    /// and a probe that is a passage of the index is left out.
    pub fn search(&self, probe: &Probe, search: &Search) -> Result<Results> {
        search.check_for_query()?;
        let mut notes = Vec::new();
        let scope = Scope::new(self, probe, search, &mut notes)?;
        let mut results = self.search_scope(probe, search, &scope)?;
        results.notes.extend(notes);
        Ok(results)
    }

    /// As [`Index::search`], with `scope` in place of the search's selections and filters.
    pub(super) fn search_scope(
        &self,
        probe: &Probe,
        search: &Search,
        scope: &Scope,
    ) -> Result<Results> {
        match search.rank {
            Rank::Grammar => grammar::search(self, probe, search, scope),
            Rank::Shape => rankers::search(self, LearntRanker::Shape, probe, search, scope),
            Rank::Hybrid => rankers::search(self, LearntRanker::Hybrid, probe, search, scope),
            Rank::Event => rankers::search(self, LearntRanker::Event, probe, search, scope),
        }
    }
}
