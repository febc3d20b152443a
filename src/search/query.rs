//! One probe against the index, by any ranker.

use super::options::Search;
use super::probe::Probe;
use super::results::Results;
use super::scope;
use super::shortlist::{Effort, Shortlist};
use crate::Index;
use crate::Result;
use crate::features::Vector;
use crate::features::{QueryVector, Weights};
use crate::frames::stored_summaries;
use crate::rank::{Cosines, Explanation};
use crate::rank::{Rank, Ranker, grammar};
use crate::retrieve::{Scope, VectorCosts, nearest_vectors};
use crate::store::Store;
use crate::store::{BitSet, PassageId};

/// A scope of no more passages than this, such as one epic, is scored in full.
const SMALL_SCOPE: usize = 12_000;
/// So is one that has no more than so many passages for each hit wanted.
const PASSAGES_PER_HIT: usize = 40;

impl Index {
    /// The passages most like `probe`, best first. Filters apply before the top `k` are taken,
    /// and a probe that is a passage of the index is left out.
    pub fn search(&self, probe: &Probe, search: &Search) -> Result<Results> {
        search.check_for_query()?;
        let mut notes = Vec::new();
        let scope = scope::of_search(self, probe, search, &mut notes)?;
        Ok(Results { notes, ..self.search_scope(probe, search, &scope, &Effort::QUERY)? })
    }

    /// Why a passage has its score for `probe`, under the ranker and weights of `search`. Any
    /// passage can be explained, whether or not a search would return it.
    ///
    /// ```
    /// # use vestigia::{Index, IndexWriter, Search, Unit};
    /// # let folder = tempfile::tempdir()?;
    /// # let mut writer = IndexWriter::open(folder.path())?;
    /// # writer.add_file("sample/exemplum.nautae.tess", Unit::Auto)?;
    /// # writer.commit()?;
    /// # let index = Index::open(folder.path())?;
    /// let probe = index.probe("ferox hostis altam portam frangit")?;
    /// let search = Search::default();
    /// let best = index.search(&probe, &search)?.hits[0];
    ///
    /// let explanation = index.explain(&probe, best.id, &search)?;
    /// let sum: f64 = explanation.parts.iter().map(|part| part.value).sum();
    /// assert!((sum - best.score).abs() < 1e-6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn explain(&self, probe: &Probe, id: PassageId, search: &Search) -> Result<Explanation> {
        search.check()?;
        let passage = self.passage(id)?;
        let query_vector = Vector::of(&probe.passage.tree);
        let hit_vector = Vector::of(&passage.tree);
        let cosines = query_vector.cosines(hit_vector.entries());
        let shared = grammar::shared_features(&query_vector, &hit_vector);
        let parts = match self.ranker(search.rank) {
            Some(ranker) => ranker.target(probe.asked())?.explain(&[id])?.concat(),
            None => grammar::parts(search.weights, cosines, &shared),
        };
        let hit_lemmas = passage.content_lemmas();
        let mut shared_lemmas = probe.passage.content_lemmas();
        shared_lemmas.retain(|lemma| hit_lemmas.contains(lemma));
        let [nodes, edges, paths] = cosines;
        Ok(Explanation {
            query_tree: probe.passage.tree.clone(),
            cosines: Cosines { nodes, edges, paths },
            shared_features: shared.concat(),
            shared_lemmas,
            parts,
            query_frames: probe.frames(&self.store)?,
            frames: stored_summaries(&self.store, id)?,
        })
    }

    /// As [`Index::search`], with `scope` in place of the search's selections and filters.
    pub(super) fn search_scope(
        &self,
        probe: &Probe,
        search: &Search,
        scope: &Scope,
        effort: &Effort,
    ) -> Result<Results> {
        match self.ranker(search.rank) {
            Some(ranker) => by_terms(&ranker, probe, search, scope, effort),
            None => by_grammar(&self.store, probe, search, scope, VectorCosts::MEASURED),
        }
    }
}

pub(super) fn by_grammar(
    store: &Store,
    probe: &Probe,
    search: &Search,
    scope: &Scope,
    costs: VectorCosts,
) -> Result<Results> {
    let tree = &probe.passage.tree;
    let query = QueryVector::new(tree, search.weights);
    let may_walk = !search.exact && search.weights == Weights::default();
    let costs = if may_walk { costs } else { VectorCosts::SCAN_ONLY };
    let wanted = (search.k, search.least_score());
    let (vectors, is_exact) = nearest_vectors(store, &query, scope, wanted, costs)?;
    let hits = grammar::hits(store, (tree, &query), vectors, scope, search.k)?;
    Ok(Results::cut(hits, search, is_exact))
}

pub(super) fn by_terms(
    ranker: &Ranker,
    probe: &Probe,
    search: &Search,
    scope: &Scope,
    effort: &Effort,
) -> Result<Results> {
    let (store, target) = (ranker.store, &ranker.target(probe.asked())?);
    let in_scope = scope.passing.as_ref().map_or(store.len(), BitSet::len);
    if !search.exact && in_scope > SMALL_SCOPE.max(PASSAGES_PER_HIT * search.k) {
        let is_without_words =
            search.rank == Rank::Event || search.shared.is_some_and(|it| it.max == 0);
        let (k, least_score) = (search.k, search.least_score());
        let hits =
            Shortlist { store, target, scope, k, least_score, is_without_words, effort }.hits()?;
        if hits.len() >= k {
            return Ok(Results::cut(hits, search, false));
        }
    }
    let sources: Vec<PassageId> = scope.to_set(store).iter().map(PassageId).collect();
    Ok(Results::cut(target.hits(&sources)?, search, true))
}
