//! What a scene needs to know of each lemma.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::cues::Cues;
use super::traits;
use crate::algebra::dot;
use crate::latin::fold;
use crate::rank::model::{DIMENSIONS, Key, Model, VECTOR_NORM};

/// Cues and small words are commoner than this, so rarer lemmas are not looked for among them.
const RAREST_CUE: f32 = 13.0;

#[derive(Clone, Copy)]
pub(crate) struct Lemma {
    /// The same for the same folded lemma.
    pub key: u64,
    /// Lemmas that are used among the same words have like vectors.
    pub vector: &'static [i8; DIMENSIONS],
    /// Minus the logarithm of its share of all words.
    surprisal: f32,
    pub cue: Cues,
    pub own_trait: u8,
    /// Names, and adjectives such as `Troianus`.
    pub has_capital: bool,
}

impl Lemma {
    pub fn new(lemmas: &Model<'static>, written: &str) -> Lemma {
        let folded = fold(written);
        let record = lemmas.lemma(Key::of(&folded));
        let may_be_cue = record.surprisal < RAREST_CUE;
        Lemma {
            key: FxBuildHasher.hash_one(&folded),
            vector: record.vector,
            surprisal: record.surprisal,
            cue: if may_be_cue { Cues::of_lemma(&folded) } else { Cues::default() },
            own_trait: if may_be_cue { traits::of_lemma(&folded) } else { traits::NO_TRAIT },
            has_capital: written.starts_with(char::is_uppercase),
        }
    }

    /// The inverse frequency of tf-idf: minus the logarithm of the share of lines that have it.
    pub fn inverse_frequency(&self) -> f32 {
        const LOG_WORDS_IN_A_LINE: f32 = 1.9;
        self.surprisal - LOG_WORDS_IN_A_LINE
    }

    /// Its weight among a stretch's lemmas. The commonest have none, since any long stretch has them.
    pub fn weight(&self) -> f32 {
        (self.surprisal - 4.5).clamp(0.0, 5.0)
    }

    /// What it means for two lines to share it: nothing for `res`, and 5 for any that is rare.
    pub fn rarity(&self) -> f32 {
        (self.surprisal - 6.0).clamp(0.0, 5.0)
    }

    /// What its vector is multiplied by in a topic: little for `et`, and the same for all that are
    /// rare.
    fn topic_weight(&self) -> f32 {
        (self.surprisal - 3.0).clamp(0.0, 5.0) / VECTOR_NORM
    }

    pub fn add_to_topic(&self, topic: &mut [f32; DIMENSIONS]) {
        let weight = self.topic_weight();
        for (sum, &value) in topic.iter_mut().zip(self.vector) {
            *sum += weight * f32::from(value);
        }
    }

    /// The product of `direction` with what it adds to a topic.
    pub fn along(&self, direction: &[f32]) -> f32 {
        let mut topic = [0.0; DIMENSIONS];
        self.add_to_topic(&mut topic);
        dot(&topic, direction)
    }
}
