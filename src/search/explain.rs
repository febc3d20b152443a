//! Why a hit has its score.

use serde::Serialize;

use super::{Probe, Rank, Search, rankers};
use crate::Result;
use crate::features::Vector;
use crate::grammar::Tree;
use crate::store::{Index, PassageId};

/// One part of a score.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Contribution {
    pub name: String,
    /// The parts' values sum to the score.
    pub value: f64,
    /// The words, roles or features that earned it, weightiest first.
    pub evidence: Vec<String>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Cosines {
    pub nodes: f64,
    pub edges: f64,
    pub paths: f64,
}

/// A node, edge or path that both trees have, and how often each has it.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct SharedFeature {
    /// Labels from the top down, joined by `>`.
    pub feature: String,
    pub query: u32,
    pub hit: u32,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Explanation {
    pub query_tree: Tree,
    /// The paper's three, whatever the ranker.
    pub cosines: Cosines,
    pub shared_features: Vec<SharedFeature>,
    /// The content lemmas in common, folded.
    pub shared_lemmas: Vec<String>,
    pub parts: Vec<Contribution>,
}

impl Index {
    pub(crate) fn explain(
        &self,
        probe: &Probe,
        id: PassageId,
        search: &Search,
    ) -> Result<Explanation> {
        let passage = self.passage(id)?;
        let (own, other) = (Vector::of(&probe.passage.tree), Vector::of(&passage.tree));
        let cosines = own.cosines(other.entries());
        let counts = own.counts().map(|(feature, query)| (feature, query, other.count(feature)));
        let mut shared: Vec<_> = counts.filter(|&(_, _, hit)| hit > 0).collect();
        shared.sort_by_key(|&(feature, query, hit)| {
            (feature.block(), std::cmp::Reverse(u64::from(query) * u64::from(hit)))
        });
        let part = |(block, name): (usize, &str)| Contribution {
            name: name.to_owned(),
            value: search.weights.0[block] * cosines[block],
            evidence: (shared.iter().filter(|(feature, ..)| feature.block() == block))
                .map(|&(feature, query, hit)| match (query, hit) {
                    (1, 1) => feature.to_string(),
                    _ => format!("{feature} {query}×{hit}"),
                })
                .collect(),
        };
        let parts = match search.rank {
            Rank::Grammar => {
                ["nodes", "edges", "paths"].into_iter().enumerate().map(part).collect()
            }
            rank => rankers::explain(self, rank, probe, id)?,
        };
        let (mut shared_lemmas, lemmas) =
            (probe.passage.content_lemmas(), passage.content_lemmas());
        shared_lemmas.retain(|lemma| lemmas.contains(lemma));
        let feature = |(feature, query, hit): (crate::features::Feature, _, _)| SharedFeature {
            feature: feature.to_string(),
            query,
            hit,
        };
        Ok(Explanation {
            query_tree: probe.passage.tree.clone(),
            cosines: Cosines { nodes: cosines[0], edges: cosines[1], paths: cosines[2] },
            shared_features: shared.into_iter().map(feature).collect(),
            shared_lemmas,
            parts,
        })
    }
}
