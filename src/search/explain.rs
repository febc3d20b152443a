//! Works out why a hit has its score.

use std::cmp::Reverse;

use super::explanation::{Contribution, Cosines, Explanation, SharedFeature};
use super::options::{Rank, Search};
use super::probe::Probe;
use super::rankers::{self, LearntRanker};
use crate::Result;
use crate::features::{Vector, Weights};
use crate::store::{Index, PassageId};

/// The blocks of a vector, in order.
const BLOCKS: [&str; 3] = ["nodes", "edges", "paths"];

/// For each block, the features that both vectors have, weightiest first.
fn shared_features(query: &Vector, hit: &Vector) -> [Vec<SharedFeature>; 3] {
    let mut blocks: [Vec<SharedFeature>; 3] = Default::default();
    for (feature, in_query) in query.counts() {
        let in_hit = hit.count(feature);
        if in_hit > 0 {
            let shared =
                SharedFeature { feature: feature.to_string(), query: in_query, hit: in_hit };
            blocks[feature.block()].push(shared);
        }
    }
    for block in &mut blocks {
        block.sort_by_key(|shared| Reverse(u64::from(shared.query) * u64::from(shared.hit)));
    }
    blocks
}

fn as_evidence(shared: &SharedFeature) -> String {
    let SharedFeature { feature, query, hit } = shared;
    if *query == 1 && *hit == 1 { feature.clone() } else { format!("{feature} {query}×{hit}") }
}

/// The paper's score has a part for each block.
fn grammar_parts(
    weights: Weights,
    cosines: [f64; 3],
    shared: &[Vec<SharedFeature>; 3],
) -> Vec<Contribution> {
    let mut parts = Vec::new();
    for (block, name) in BLOCKS.into_iter().enumerate() {
        parts.push(Contribution {
            name: name.to_owned(),
            value: weights.0[block] * cosines[block],
            evidence: shared[block].iter().map(as_evidence).collect(),
        });
    }
    parts
}

impl Index {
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
        let shared = shared_features(&query_vector, &hit_vector);
        let parts = match search.rank {
            Rank::Grammar => grammar_parts(search.weights, cosines, &shared),
            Rank::Shape => rankers::explain(self, LearntRanker::Shape, probe, id)?,
            Rank::Hybrid => rankers::explain(self, LearntRanker::Hybrid, probe, id)?,
            Rank::Event => rankers::explain(self, LearntRanker::Event, probe, id)?,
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
            query_frames: self.frames_of_probe(probe)?,
            frames: self.frames(id)?,
        })
    }
}
