//! How alike two scenes are: the weighted mean of six parts, each at most 1, less a cost of length.

use super::events::order_likeness;
use super::model::{Kind, SceneModel};
use super::options::{Lean, SceneOptions};
use super::profile::Profile;
use super::reader::SceneReader;
use super::scene::Scene;
use super::sums::{Sums, Topic, Weighting, topic_strength};
use super::text::Text;
use super::traits::TRAITS;
use crate::algebra::{add_scaled, dot, inverse_norm};
use crate::rank::model::{DIMENSIONS, Model};

/// A hit gains nothing by being more than so many times as typical of the query's kind as the query
/// is. Without this, every lament would find the same few.
const MOST_TYPICAL: f32 = 1.25;
/// Verse and prose are measured from different means, so a kind is less sure across the two.
const OTHER_FORM: f32 = 0.8;

/// A number for each part of the score.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Parts {
    /// The cosine of the two topics, which needs no shared word.
    pub topic: f32,
    /// The cosine of the weighted counts of lemmas.
    pub lemmas: f32,
    /// The cosine of the traits.
    pub grammar: f32,
    /// How nearly the same share of each is direct speech.
    pub voice: f32,
    /// The chance that the hit is a speech of the query's kind.
    pub kind: f32,
    /// The events that answer each other in order.
    pub order: f32,
    /// Minus the logarithm of how many times longer than the query the hit is. Cosines rise with
    /// length as chance differences even out, and without this a hit would run on past its scene.
    pub length: f32,
}

impl Parts {
    pub fn values(&self) -> [f32; 7] {
        [self.topic, self.lemmas, self.grammar, self.voice, self.kind, self.order, self.length]
    }

    /// Words carry a scene's subject and grammar its kind, so a speech is matched more by its
    /// manner than a narrative is. `as_speech` is from 0 to 1.
    fn weights(as_speech: f32, options: SceneOptions) -> Parts {
        let (subject, manner) = match options.lean {
            Lean::Neither => (1.0, 1.0),
            Lean::Subject => (1.0, 0.25 - 0.22 * as_speech),
            Lean::Manner => (0.02 + 0.08 * as_speech, 1.0),
            Lean::SubjectAlone => (1.0, 0.0),
            Lean::MannerAlone => (0.0, 1.0),
            Lean::LemmasAlone => return Parts { lemmas: 1.0, ..Parts::default() },
        };
        let topic = subject;
        let lemmas = if options.without_shared { 0.0 } else { subject * 1.2 };
        let grammar = manner * (0.1 + 0.5 * as_speech);
        let voice = manner * (0.05 + 0.15 * as_speech);
        let kind = manner * 10.0 * as_speech;
        let order = manner * (0.2 + 0.4 * as_speech);
        let weights = [topic, lemmas, grammar, voice, kind, order];
        let total: f32 = weights.iter().sum();
        let [topic, lemmas, grammar, voice, kind, order] = weights.map(|weight| weight / total);
        Parts { topic, lemmas, grammar, voice, kind, order, length: 0.06 * (1.0 - kind) }
    }
}

/// 0 up to `low`, 1 from `high`, and evenly between.
fn ramp(value: f32, [low, high]: [f32; 2]) -> f32 {
    ((value - low) / (high - low)).clamp(0.0, 1.0)
}

/// How far a scene is treated as one speech, from 0 to 1. Narration with a speech in it is not one.
/// Nor is a tale, which is long, or a description, which keeps to one subject as few speeches do.
fn as_speech(profile: &Profile, model: &SceneModel) -> f32 {
    let words = profile.sums.words;
    let is_spoken = ramp(profile.sums.spoken_share(), [0.65, 0.9]);
    let is_tale = ramp(words, [400.0, 800.0]);
    let is_description = ramp(topic_strength(profile.norms.topic, words), model.strong_topic);
    is_spoken * (1.0 - is_tale) * (1.0 - is_description)
}

/// The scene that is sought, ready to score others.
pub(crate) struct SceneQuery<'a> {
    pub(super) scene: &'a Scene,
    pub(super) profile: Profile,
    pub(super) weights: Parts,
    /// How much each of a hit's words earns.
    pub(super) weighting: Weighting,
    /// The kinds of speech that it may be, each with its share.
    shares: Vec<(String, f32)>,
    /// The model that describes hits, and the blend of its kinds in those shares.
    pub(super) model: &'a SceneModel,
    pub(super) kind: Kind,
    pub(super) vectors: &'static Model<'static>,
    /// The most that a hit earns for its kind.
    most_typical: f32,
}

impl<'a> SceneQuery<'a> {
    pub fn new(reader: &SceneReader, scene: &'a Scene, options: SceneOptions) -> SceneQuery<'a> {
        SceneQuery::by_model(reader, scene, options, reader.model)
    }

    /// With another model than the reader's own.
    pub fn by_model(
        reader: &SceneReader,
        scene: &'a Scene,
        options: SceneOptions,
        model: &'a SceneModel,
    ) -> SceneQuery<'a> {
        let vectors = reader.vectors();
        let mut weighting = Weighting {
            mutes_names: options.without_names,
            is_baseline: options.lean == Lean::LemmasAlone,
            ..Weighting::default()
        };
        let profile = Profile::of(vectors, scene, model, &weighting);
        if options.without_shared {
            let words = Text::of_passages(vectors, scene.passages(), scene.is_prose).words;
            let content = words.iter().filter(|word| word.is_content);
            weighting.muted_lemmas = content.map(|word| word.lemma.key).collect();
        }
        let shares = kind_shares(&profile, model);
        let kind = blend(&shares, model);
        let most_typical = (MOST_TYPICAL * profile.chance_of(&kind)).min(1.0);
        let weights = Parts::weights(as_speech(&profile, model), options);
        SceneQuery {
            scene,
            profile,
            weights,
            weighting,
            kind,
            most_typical,
            shares,
            model,
            vectors,
        }
    }

    /// Has another model describe the hits, so that each poet can be left out of his own.
    pub fn describe_hits_by(&mut self, model: &'a SceneModel) {
        self.kind = blend(&self.shares, model);
        self.model = model;
    }

    /// What the kind of a hit in prose, or in verse, is multiplied by.
    pub(super) fn trust_in_kind(&self, is_prose: bool) -> f32 {
        if is_prose == self.scene.is_prose { 1.0 } else { OTHER_FORM }
    }

    /// All parts but `order`. The setting is asked for only if it counts.
    pub(super) fn parts(&self, hit: &Sums, lemmas: f32, setting: impl FnOnce() -> Topic) -> Parts {
        let own = &self.profile.sums;
        let topic_scale = inverse_norm(&hit.topic);
        let traits_scale = inverse_norm(&hit.traits);
        let mut kind = 0.0;
        if self.weights.kind > 0.0 {
            let setting = setting();
            kind = self.kind.constant
                + dot(self.kind.topic(), &hit.topic) * topic_scale
                + dot(self.kind.traits(), &hit.traits) * traits_scale
                + dot(self.kind.setting(), &setting) * inverse_norm(&setting);
        }
        Parts {
            topic: dot(&own.topic, &hit.topic) * topic_scale,
            lemmas,
            grammar: dot(&own.traits, &hit.traits) * traits_scale,
            voice: 1.0 - (own.spoken_share() - hit.spoken_share()).abs(),
            kind: kind.min(self.most_typical)
                * hit.spoken_share()
                * self.trust_in_kind(hit.is_prose),
            order: 0.0,
            length: -(hit.words / own.words.max(1.0)).max(1.0).ln(),
        }
    }

    pub(super) fn profile_of(&self, hit: &Scene) -> Profile {
        Profile::of(self.vectors, hit, self.model, &self.weighting)
    }

    pub(super) fn all_parts(&self, hit: &Profile) -> Parts {
        let shared =
            hit.lemmas.iter().map(|(&key, weight)| weight * self.profile.lemma_weight(key));
        Parts {
            order: order_likeness(&self.profile.events, &hit.events),
            ..self.parts(&hit.sums, shared.sum(), || hit.setting)
        }
    }

    pub(super) fn score(&self, parts: &Parts) -> f32 {
        dot(&self.weights.values(), &parts.values())
    }
}

/// The chances are cubed, so that the likeliest two or three kinds have nearly all the share.
fn kind_shares(profile: &Profile, model: &SceneModel) -> Vec<(String, f32)> {
    let chances = model.kinds.iter().map(|kind| profile.chance_of(kind).powi(3));
    let chances: Vec<f32> = chances.collect();
    let total = chances.iter().sum::<f32>().max(f32::MIN_POSITIVE);
    model.kinds.iter().zip(chances).map(|(kind, it)| (kind.name.clone(), it / total)).collect()
}

fn blend(shares: &[(String, f32)], model: &SceneModel) -> Kind {
    let weights = vec![0.0; 2 * DIMENSIONS + TRAITS];
    let mut blend = Kind { name: String::new(), constant: 0.0, weights };
    for (name, share) in shares {
        if let Some(kind) = model.kinds.iter().find(|kind| kind.name == *name) {
            blend.constant += share * kind.constant;
            add_scaled(&mut blend.weights, &kind.weights, *share);
        }
    }
    blend
}
