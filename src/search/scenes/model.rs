//! What a scene search knows of Latin at large, so that no score depends on what an index holds.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::speech::SpeechModel;
use crate::rank::model::DIMENSIONS;
#[cfg(any(test, feature = "train"))]
use crate::rank::model::Model;

/// What the average word adds to a stretch's sums.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Mean {
    pub topic: Vec<f32>,
    pub traits: Vec<f32>,
}

/// What is usual in the corpus. A stretch is described by how it differs from that.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Norms {
    pub(crate) verse: Mean,
    pub(crate) prose: Mean,
    /// What each trait's count is multiplied by, so that rare ones count for more.
    pub(crate) scales: Vec<f32>,
}

impl Norms {
    pub(crate) fn mean(&self, is_prose: bool) -> &Mean {
        if is_prose { &self.prose } else { &self.verse }
    }
}

/// A kind of speech, such as a prayer. The chance that a speech is one is linear in its features.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Kind {
    pub name: String,
    pub constant: f32,
    /// For its topic, the topic of the lines around it, and its traits, each of norm one.
    pub weights: Vec<f32>,
}

impl Kind {
    pub fn topic(&self) -> &[f32] {
        &self.weights[..DIMENSIONS]
    }

    pub fn setting(&self) -> &[f32] {
        &self.weights[DIMENSIONS..2 * DIMENSIONS]
    }

    pub fn traits(&self) -> &[f32] {
        &self.weights[2 * DIMENSIONS..]
    }
}

/// The contents of `models/scenes.json`.
#[derive(Serialize, Deserialize)]
pub(crate) struct SceneModel {
    /// Topics are sums of the rankers' lemma vectors, and mean nothing beside other vectors.
    pub(crate) vectors_checksum: u32,
    /// The works whose speeches it was learnt from.
    pub works: Vec<String>,
    pub norms: Norms,
    pub(crate) speech: SpeechModel,
    pub(crate) kinds: Vec<Kind>,
    /// The strengths of topic that few speeches exceed, and that hardly any do.
    pub(crate) strong_topic: [f32; 2],
}

impl SceneModel {
    pub fn embedded() -> &'static SceneModel {
        static MODEL: LazyLock<SceneModel> = LazyLock::new(|| {
            serde_json::from_str(include_str!("../../../models/scenes.json"))
                .expect("every test of scenes reads the embedded model")
        });
        &MODEL
    }

    /// For each of its works, a model that was learnt from the others.
    pub fn left_out() -> Vec<SceneModel> {
        let lines = include_str!("../../../models/scenes-left-out.jsonl").lines();
        lines.map(|line| serde_json::from_str(line).expect("a test reads them")).collect()
    }

    /// Whether it has learnt to tell speeches of this type.
    pub fn knows(&self, kind: &str) -> bool {
        self.kinds.iter().any(|known| known.name == kind)
    }
}

/// A checksum of the lemma vectors .
#[cfg(any(test, feature = "train"))]
pub(crate) fn vectors_checksum(lemmas: &Model) -> u32 {
    let mut checksum = crc32fast::Hasher::new();
    for (_, lemma) in lemmas.lemmas() {
        checksum.update(bytemuck::cast_slice(lemma.vector));
    }
    checksum.finalize()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_model_was_learnt_with_these_lemma_vectors_and_traits() {
        let model = SceneModel::embedded();
        let remedy = "run `vestigia-train scenes` on the whole corpus, and build again";
        assert_eq!(
            model.vectors_checksum,
            vectors_checksum(&crate::rank::Learnt::embedded().model),
            "{remedy}"
        );
        assert_eq!(SceneModel::left_out().len(), model.works.len(), "{remedy}");
        assert_eq!(model.norms.scales.len(), super::super::traits::TRAITS, "{remedy}");
    }
}
