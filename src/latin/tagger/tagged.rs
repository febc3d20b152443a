//! A sentence with the probability of each reading of each word.

use super::sentence::Written;
use crate::latin::reading::MOST_READINGS;
use crate::latin::reading::Reading;

/// Readings less likely than this are not shown to a word's neighbours.
const NEGLIGIBLE: f32 = 0.04;

/// A number for each of a word's readings, in the order of its entry; zero past the last.
pub(crate) type PerReading = [f32; MOST_READINGS];

pub(crate) struct TaggedSentence<'a> {
    pub words: &'a [Written],
    pub probabilities: Vec<PerReading>,
}

/// A reading that is still worth a look.
#[derive(Clone, Copy)]
pub(crate) struct LikelyReading<'a> {
    /// Its position in the word's entry.
    pub index: usize,
    pub reading: &'a Reading,
    pub probability: f32,
}

impl<'a> TaggedSentence<'a> {
    /// A sentence whose readings have the probabilities that their forms and quantities give.
    pub fn from_priors(words: &'a [Written]) -> TaggedSentence<'a> {
        TaggedSentence { words, probabilities: words.iter().map(priors).collect() }
    }

    pub fn likely_readings(&self, at: usize) -> impl Iterator<Item = LikelyReading<'a>> {
        let readings = self.words[at].entry.readings.iter().zip(&self.probabilities[at]);
        readings
            .enumerate()
            .map(|(index, (reading, &probability))| LikelyReading { index, reading, probability })
            .filter(|likely| likely.probability >= NEGLIGIBLE)
    }
}

fn priors(word: &Written) -> PerReading {
    let readings = &word.entry.readings;
    let mut shares: PerReading =
        std::array::from_fn(|index| readings.get(index).map_or(0.0, |reading| reading.prior));
    if word.has_misfits() {
        for (index, share) in shares.iter_mut().enumerate() {
            *share *= (-word.misfit(index)).exp();
        }
        let total: f32 = shares.iter().sum();
        shares = shares.map(|share| share / total);
    }
    shares
}
