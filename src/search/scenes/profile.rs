//! A scene as it is compared: its topic, lemmas, traits, voice and events.

use rustc_hash::FxHashMap;

use super::events::{Event, events};
use super::model::{Kind, SceneModel};
use super::scene::Scene;
use super::sums::{Summer, Sums, Topic, Weighting, setting};
use super::text::Text;
use crate::algebra::{dot, normalise};
use crate::rank::model::Model;

/// The norms that a profile's vectors had before they were scaled. None is zero.
pub(super) struct VectorNorms {
    pub topic: f32,
    pub traits: f32,
    pub lemmas: f32,
}

fn norm(vector: &[f32]) -> f32 {
    dot(vector, vector).sqrt().max(1e-3)
}

pub(super) struct Profile {
    /// Its topic and its traits each have a norm of one.
    pub sums: Sums,
    /// The topic of the lines around it, of norm one; zeros for typed text.
    pub setting: Topic,
    /// The weighted counts of its lemmas, of norm one, by their keys.
    pub lemmas: FxHashMap<u64, f32>,
    pub norms: VectorNorms,
    pub events: Vec<Event>,
}

impl Profile {
    pub fn of(
        vectors: &Model<'static>,
        scene: &Scene,
        model: &SceneModel,
        weighting: &Weighting,
    ) -> Profile {
        let text = Text::of_passages(vectors, &scene.surrounded, scene.is_prose);
        let spoken = model.speech.chances(&text);
        let summer = Summer { text: &text, spoken, norms: &model.norms, weighting };
        let mut sums = summer.sums(scene.own.clone());
        let mut setting = setting(&summer.before(scene.own.start), &summer.after(scene.own.end));
        normalise(&mut setting);

        let words = text.words_of(scene.own.clone());
        let mut lemmas: FxHashMap<u64, f32> = FxHashMap::default();
        for word in words.iter().filter(|word| !weighting.mutes(word)) {
            *lemmas.entry(word.lemma.key).or_default() += weighting.of(&word.lemma);
        }
        let norms = VectorNorms {
            topic: norm(&sums.topic),
            traits: norm(&sums.traits),
            lemmas: norm(&Vec::from_iter(lemmas.values().copied())),
        };
        normalise(&mut sums.topic);
        normalise(&mut sums.traits);
        lemmas.values_mut().for_each(|weight| *weight /= norms.lemmas);
        Profile { sums, setting, lemmas, norms, events: events(scene.passages(), words, weighting) }
    }

    pub fn lemma_weight(&self, key: u64) -> f32 {
        self.lemmas.get(&key).copied().unwrap_or(0.0)
    }

    /// The chance that it is a speech of this kind, if it is a speech.
    pub fn chance_of(&self, kind: &Kind) -> f32 {
        let chance = kind.constant
            + dot(kind.topic(), &self.sums.topic)
            + dot(kind.setting(), &self.setting)
            + dot(kind.traits(), &self.sums.traits);
        chance.clamp(0.0, 1.0)
    }
}
