//! How much likelier the words of a stretch are if it is a passage's model than if it is not.
//!
//! By chance a stretch has a lemma as often as the lemma's frequency and the stretch's length bring
//! it. A model has besides some share of the imitation's lemmas, however rare they are. The evidence
//! is the logarithm of the ratio of those two chances, summed over the imitation's lemmas: much for a
//! rare one that is there, little for a common one, and a little less for each that is missing.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::window::is_telling;
use crate::Result;
use crate::rank::model::{Key, LemmaRecord, Model};
use crate::rank::text::Text;
use crate::store::{PassageId, Store};

/// About so many of an imitation's lemmas are taken from one model, and at most such a share.
const TAKEN: f32 = 4.0;
const MOST_TAKEN: f32 = 0.15;
/// A word comes again where it has come once, so none is counted as rarer than this share of all.
const LEAST_FREQUENCY: f32 = 2e-5;
/// A stretch counts as having at least so many words, or any one line with two rare ones would win.
const LEAST_WORDS: usize = 60;

/// The telling lemmas of some passages.
pub(crate) struct Vocabulary<'a> {
    store: &'a Store,
    model: &'a Model<'a>,
    /// Each with the position of the first passage that has it, in that order.
    lemmas: Vec<(usize, Key)>,
}

impl<'a> Vocabulary<'a> {
    pub fn of(store: &'a Store, model: &'a Model<'a>, ids: &[PassageId]) -> Result<Vocabulary<'a>> {
        let tokens = Text::read(store, ids, 0)?.tokens;
        let telling =
            tokens.iter().filter(|token| is_telling(token)).unique_by(|token| token.lemma);
        Ok(Vocabulary {
            store,
            model,
            lemmas: telling.map(|token| (token.passage as usize, token.lemma)).collect(),
        })
    }

    fn read(&self, stretch: Range<u32>) -> Result<Lemmas> {
        let tokens = Text::read(self.store, &Vec::from_iter(stretch.map(PassageId)), 0)?.tokens;
        Ok(Lemmas {
            keys: tokens.iter().map(|token| token.lemma).collect(),
            words: tokens.len().max(LEAST_WORDS) as f32,
            taken: (TAKEN / self.lemmas.len() as f32).min(MOST_TAKEN),
        })
    }

    /// In nats. It is below zero for most stretches.
    pub fn evidence(&self, stretch: Range<u32>) -> Result<f32> {
        let theirs = self.read(stretch)?;
        let shared = self.lemmas.iter().filter(|(_, key)| theirs.keys.contains(key));
        let gains = shared.map(|&(_, key)| theirs.gain(&self.model.lemma(key)));
        Ok(gains.sum::<f32>() + self.lemmas.len() as f32 * (1.0 - theirs.taken).ln())
    }

    /// How evenly a stretch answers all the lines: the sum of the square root of what each line's
    /// lemmas gain. Here a word of like meaning gains a share too.
    pub fn spread(&self, stretch: Range<u32>) -> Result<f32> {
        let theirs = self.read(stretch)?;
        let records = Vec::from_iter(theirs.keys.iter().map(|&key| self.model.lemma(key)));
        let gain = |&(_, key): &(usize, Key)| {
            let own = self.model.lemma(key);
            let nearest =
                records.iter().map(|other| (own.nearness(other), other)).filter(|it| it.0 > 0.0);
            let gains = nearest
                .map(|(nearness, other)| nearness * theirs.gain(&own).min(theirs.gain(other)));
            if theirs.keys.contains(&key) { theirs.gain(&own) } else { gains.fold(0.0, f32::max) }
        };
        let lines = self.lemmas.chunk_by(|a, b| a.0 == b.0);
        Ok(lines.map(|line| line.iter().map(gain).sum::<f32>().sqrt()).sum())
    }
}

/// Those of a stretch.
struct Lemmas {
    keys: FxHashSet<Key>,
    words: f32,
    /// The share of the imitation's lemmas that it would have as its model.
    taken: f32,
}

impl Lemmas {
    /// How much more the evidence is if the stretch has a lemma than if it lacks it.
    fn gain(&self, lemma: &LemmaRecord) -> f32 {
        let frequency = (-lemma.surprisal).exp().max(LEAST_FREQUENCY);
        let by_chance = -(-frequency * self.words).exp_m1();
        (self.taken / (1.0 - self.taken) / by_chance).ln_1p()
    }
}
