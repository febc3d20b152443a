//! The reasons for a score.

use serde::Serialize;

use crate::frames::FrameSummary;
use crate::grammar::Tree;

/// Why a passage has its score for a probe.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The probe's tree.
    pub query_tree: Tree,
    /// The paper's three, whatever the ranker.
    pub cosines: Cosines,
    /// What both trees have: nodes, then edges, then paths, each weightiest first.
    pub shared_features: Vec<SharedFeature>,
    /// The content lemmas in common, in lower case and with `u` for `v` and `i` for `j`.
    pub shared_lemmas: Vec<String>,
    /// What the score is made of.
    pub parts: Vec<Contribution>,
    /// The frames of the clauses that the probe takes part in, and those of the hit.
    pub(crate) query_frames: Vec<FrameSummary>,
    pub(crate) frames: Vec<FrameSummary>,
}

/// One part of a score.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Contribution {
    /// Such as `edges` or `sound`. Each ranker has its own parts.
    pub name: String,
    /// The parts' values sum to the score.
    pub value: f64,
    /// The words, roles or features that earned it, weightiest first.
    pub evidence: Vec<String>,
}

/// How alike two trees are in each of the things that the paper counts, from 0 to 1.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Cosines {
    /// In their labels.
    pub nodes: f64,
    /// In their pairs of parent and child.
    pub edges: f64,
    /// In their downward chains of three labels.
    pub paths: f64,
}

/// A node, edge or path that both trees have.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SharedFeature {
    /// Labels from the top down, joined by `>`.
    pub feature: String,
    /// How often the probe's tree has it.
    pub query: u32,
    /// How often the hit's tree has it.
    pub hit: u32,
}
