//! Trains the networks that choose a word's reading: out of context, and then in it.

use super::annotated::{AnnotatedText, AnnotatedWord};
use super::folds::HeldOutLookups;
use super::learner::Learner;
use super::schedule::Schedule;
use crate::latin::morph::Morph;
use crate::latin::reading::Clitic;
use crate::latin::tagger::context;
use crate::latin::tagger::network::Decision;
use crate::latin::tagger::network::Network;
use crate::latin::tagger::prior::{self, Evidence};
use crate::latin::tagger::sentence::{Pause, Written, sentences};
use crate::latin::tagger::{PASSES, tag};
use crate::progress::Progress;

/// The chance, in 256, that a feature of the context is hidden from one example.
const TAGGER_DROPOUT: u8 = 16;

pub(super) fn train_prior(
    texts: &[AnnotatedText],
    lookups: &HeldOutLookups,
    progress: &dyn Progress,
) -> Network {
    let mut examples: Vec<(&AnnotatedWord, &Evidence)> = Vec::new();
    for (number, text) in texts.iter().enumerate() {
        // A third of the prose is enough to learn how far counts can be trusted. What the lexicon
        // lacks is rare there, and the late texts have the most to teach of it.
        let copies = if text.is_late { 3 } else { 1 };
        for (at, (word, evidence)) in text.words.iter().zip(lookups.of_text(number)).enumerate() {
            let is_wanted = text.is_poetry() || text.is_late || at % 3 == 0 || !evidence.is_plain();
            if is_wanted && evidence.proposals.len() > 1 {
                examples.extend(std::iter::repeat_n((word, evidence), copies));
            }
        }
    }
    let mut learner = Learner::new(prior::LAYOUT, 0);
    let mut decision = Decision::default();
    let schedule = Schedule { stage: "Weighing readings", epochs: 2 };
    schedule.run(&mut examples, progress, |(word, evidence), rate| {
        let likeness = evidence
            .proposals
            .iter()
            .map(|proposal| likeness(word, &proposal.lemma, proposal.morph, proposal.clitic));
        evidence.describe(&mut decision);
        learn_nearest(&mut learner, &mut decision, rate, likeness.collect());
    });
    learner.finish()
}

/// `running_texts` holds each of `texts` as the tagger sees it.
pub(super) fn train_tagger(
    texts: &[AnnotatedText],
    running_texts: &[Vec<Written>],
    progress: &dyn Progress,
) -> [Network; PASSES] {
    let schedule = Schedule { stage: "Training the tagger", epochs: 4 };
    fit_tagger(texts.iter().zip(running_texts), &schedule, progress)
}

pub(super) fn fit_tagger<'a>(
    texts: impl Iterator<Item = (&'a AnnotatedText, &'a Vec<Written>)>,
    schedule: &Schedule,
    progress: &dyn Progress,
) -> [Network; PASSES] {
    let mut examples: Vec<(&[Written], &[AnnotatedWord])> = Vec::new();
    for (text, words) in texts {
        let copies = if text.is_poetry() || text.is_late { 2 } else { 1 };
        for range in sentences(words) {
            let example = (&words[range.clone()], &text.words[range]);
            examples.extend(std::iter::repeat_n(example, copies));
        }
    }
    let mut learners: [Learner; PASSES] =
        std::array::from_fn(|_| Learner::new(context::LAYOUT, TAGGER_DROPOUT));
    let mut decision = Decision::default();
    schedule.run(&mut examples, progress, |&(words, annotated), rate| {
        tag(words, &mut decision, |pass, at, decision| {
            let likeness = words[at].entry.readings.iter().map(|reading| {
                likeness(&annotated[at], &reading.lemma, reading.morph, reading.clitic)
            });
            learn_nearest(&mut learners[pass], decision, rate, likeness.collect());
        });
    });
    learners.map(Learner::finish)
}

/// Some users' texts have no punctuation, so one stretch of 100 words in 16 loses its own.
pub(super) fn remove_some_punctuation(words: &mut [Written]) {
    for word in words.chunks_mut(100).skip(7).step_by(16).flatten() {
        word.pause_after = Pause::None;
    }
}

/// How near a reading comes to the annotated one.
fn likeness(word: &AnnotatedWord, lemma: &str, morph: Morph, clitic: Clitic) -> u8 {
    2 * u8::from(lemma == word.lemma)
        + 2 * u8::from(morph.upos() == word.morph.upos())
        + 2 * u8::from(morph.case() == word.morph.case())
        + u8::from(morph.inflects_like(word.morph))
        + u8::from(clitic == word.clitic)
}

/// The annotated reading is not always a candidate, so those that come nearest count as right.
fn learn_nearest(learner: &mut Learner, decision: &mut Decision, rate: f32, likeness: Vec<u8>) {
    let greatest = likeness.iter().max();
    learner.learn(decision, rate, |candidate| likeness.get(candidate) == greatest);
}
