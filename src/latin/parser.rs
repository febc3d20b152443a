//! Links each word of a tagged sentence to its *head*, the word that it depends on.
//!
//! A subject or object depends on its verb, and an adjective or preposition on its noun. First each
//! word chooses a head from the plausible words around it, or chooses none. Then, from left to
//! right, each chooses its relation to that head, seeing what else depends on the two of them. The
//! words choose alone, so links may cross, as they do in verse, and may even form a cycle: whoever
//! follows a chain of heads must limit its length.

use super::decision::Decision;
use super::morph::Upos;
use super::network::Network;
use super::parser_features::ParserFeatures;
use super::reading::Reading;
use super::syntax::{Link, Relation};
use super::tagged::TaggedSentence;

/// Treebanks differ in their conventions, and the parser learns each. Labelling follows this one's.
pub(super) const MAIN_TREEBANK: usize = 0;

/// Fills in the probabilities of the parser's decisions about the word `at`.
pub(super) trait LinkScorer {
    /// The candidates are `heads`.
    fn score_heads(&mut self, at: usize, heads: &[Option<usize>], decision: &mut Decision);
    /// The candidates are [`Relation::ALL`].
    fn score_relations(&mut self, at: usize, decision: &mut Decision);
}

/// A trained parser.
pub(super) struct Parser {
    pub heads: Network,
    pub relations: Network,
}

impl LinkScorer for &Parser {
    fn score_heads(&mut self, _: usize, _: &[Option<usize>], decision: &mut Decision) {
        self.heads.score(decision);
    }

    fn score_relations(&mut self, _: usize, decision: &mut Decision) {
        self.relations.score(decision);
    }
}

/// The link of each word, given its chosen reading, by the conventions of `treebank`.
pub(super) fn parse(
    sentence: &TaggedSentence,
    readings: &[&Reading],
    treebank: usize,
    decision: &mut Decision,
    mut scorer: impl LinkScorer,
) -> Vec<Link> {
    let features = ParserFeatures { sentence, readings, treebank };
    let mut links = Vec::with_capacity(readings.len());
    let mut heads = Vec::new();
    for (at, reading) in readings.iter().enumerate() {
        if let Some(relation) = evident_relation(reading) {
            links.push(Link::headless(relation));
            continue;
        }
        features.describe_heads(at, &mut heads, decision);
        scorer.score_heads(at, &heads, decision);
        // The next loop gives every word but a preposition its true relation.
        links.push(Link { head: heads[decision.best()], relation: Relation::Preposition });
    }
    for (at, reading) in readings.iter().enumerate() {
        if evident_relation(reading).is_none() && !reading.is_preposition() {
            features.describe_relations(at, &links, decision);
            scorer.score_relations(at, decision);
            links[at].relation = Relation::ALL[decision.best()];
        }
    }
    links
}

/// The relation of a word whose part of speech settles it, and which needs no head.
fn evident_relation(reading: &Reading) -> Option<Relation> {
    match reading.morph.upos() {
        Some(Upos::Verb) if reading.is_finite() => Some(Relation::Clause),
        Some(Upos::Adv | Upos::Part | Upos::Cconj | Upos::Sconj | Upos::Intj | Upos::X) | None => {
            Some(Relation::Particle)
        }
        _ => None,
    }
}
