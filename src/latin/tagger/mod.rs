//! Chooses each word's reading in context.
//!
//! Every word starts from its readings' probabilities out of context. A pass goes through the
//! sentence from left to right, and weighs the readings of each doubtful word again, given the
//! probabilities that its neighbours then have. Nothing is fixed until the end, so the second pass,
//! which has its own network, can undo a mistake with what the first found further on.

pub(crate) mod context;
pub(crate) mod network;
pub(crate) mod prior;
pub(crate) mod sentence;
pub(crate) mod tagged;

use context::TaggerFeatures;
use network::Decision;
use network::Network;
use sentence::{Written, sentences};
use tagged::TaggedSentence;

pub(crate) const PASSES: usize = 2;

/// For each pass, the probability of one reading from which a word is left alone.
const SETTLED: [f32; PASSES] = [0.993, 0.96];

/// Tags a sentence. `score` is given the pass, a word's position, and the decision to score.
pub(crate) fn tag<'a>(
    words: &'a [Written],
    decision: &mut Decision,
    mut score: impl FnMut(usize, usize, &mut Decision),
) -> TaggedSentence<'a> {
    let mut sentence = TaggedSentence::from_priors(words);
    for (pass, settled) in SETTLED.into_iter().enumerate() {
        let mut features = TaggerFeatures::for_pass(&sentence);
        for at in 0..words.len() {
            if sentence.probabilities[at].iter().all(|&probability| probability < settled) {
                features.describe(&sentence, at, decision);
                score(pass, at, decision);
                let revised = &decision.probabilities;
                sentence.probabilities[at][..revised.len()].copy_from_slice(revised);
            }
        }
    }
    sentence
}

/// Tags one of the parser's sentences, which may hold several of the tagger's.
pub(crate) fn tag_whole<'a>(
    networks: &[Network; PASSES],
    words: &'a [Written],
    decision: &mut Decision,
) -> TaggedSentence<'a> {
    let mut probabilities = Vec::with_capacity(words.len());
    for range in sentences(words) {
        let tagged = tag(&words[range], decision, |pass, _, it| networks[pass].score(it));
        probabilities.extend(tagged.probabilities);
    }
    TaggedSentence { words, probabilities }
}
