//! A passage that is scored, with what is known of it as a whole.

use std::ops::Range;

use super::lemma::{Lemma, dot};
use super::token::Token;
use crate::features::kernel::prefetch;
use crate::latin::Upos;
use crate::search::rankers::punctuation::SentenceEnds;

/// How many passages on each side are a passage's surroundings.
pub(crate) const REACH: usize = 4;
/// How many of a lemma vector's leading dimensions make a topic.
const TOPIC_DIMENSIONS: usize = 48;
const TOPIC_NORM: f32 = 16384.0;
/// Few lines of verse have more words than this.
const LONG_LINE: f32 = 9.0;
/// The share of lines with which a sentence starts.
const SHARE_OPENING: f32 = 0.3;

/// Its passages are named by their positions among those that its side has read.
pub(crate) struct Line {
    pub passage: usize,
    /// None for typed text.
    pub origin: Option<Origin>,
    /// It and the passages within [`REACH`] of it in its work.
    pub surroundings: Range<usize>,
    /// Those of them over which its sentence runs.
    pub sentence: Range<usize>,
    /// Below one for a long passage, which has more in common with any other by chance.
    pub damping: f32,
    /// The same for its surroundings.
    pub surroundings_damping: f32,
    /// See [`levels`].
    pub levels: [f32; 5],
    pub topic: Topic,
    /// The topic of its surroundings.
    pub scene: Topic,
}

/// Where a line stands in the index.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub work: usize,
    pub id: u32,
}

impl Line {
    /// Starts to bring all of it into the cache.
    #[inline(always)]
    pub fn prefetch(&self) {
        let Line { topic: Topic(topic), scene: Topic(scene), .. } = self;
        for part in
            [&topic[0], &topic[TOPIC_DIMENSIONS - 1], &scene[0], &scene[TOPIC_DIMENSIONS - 1]]
        {
            prefetch(part);
        }
        prefetch(&self.passage);
        prefetch(&self.damping);
    }

    /// Whether a sentence starts with it, less the mean of that over all lines.
    #[inline(always)]
    pub fn opens_sentence(&self) -> f32 {
        f32::from(self.sentence.start == self.passage) - SHARE_OPENING
    }

    /// Whether two lines' surroundings have a passage in common, which is no echo of itself.
    #[inline(always)]
    pub fn shares_surroundings(&self, other: &Line) -> bool {
        let origins = self.origin.zip(other.origin);
        origins.is_some_and(|(a, b)| a.work == b.work && a.id.abs_diff(b.id) as usize <= 2 * REACH)
    }
}

/// How much less a passage of so many words gets for what it shares.
#[inline]
pub(crate) fn length_damping(words: usize) -> f32 {
    (LONG_LINE / (words as f32).max(LONG_LINE)).sqrt().sqrt()
}

/// The passages over which the sentence of `passage` runs. It takes in a line on which it starts
/// or ends, even part-way. `ends` has an entry for each passage read.
pub(super) fn sentence_around(
    passage: usize,
    surroundings: &Range<usize>,
    ends: &[SentenceEnds],
) -> Range<usize> {
    let mut sentence = passage..passage + 1;
    while sentence.end < surroundings.end && !ends[sentence.end - 1].at_end {
        sentence.end += 1;
        if ends[sentence.end - 1].inside {
            break;
        }
    }
    while sentence.start > surroundings.start && !ends[sentence.start - 1].at_end {
        sentence.start -= 1;
        if ends[sentence.start].inside {
            break;
        }
    }
    sentence
}

/// What makes a target score well with any source: its length, its rarity, its stock words, its
/// names, and over how many lines its sentence runs from here. Each is shifted to be about zero for
/// an ordinary line of verse.
pub(super) fn levels(tokens: &[Token], lemmas: &[Lemma], sentence_lines: usize) -> [f32; 5] {
    let rarities = tokens.iter().map(|token| lemmas[token.lemma as usize].rarity);
    let rarity: f32 = rarities.clone().sum();
    let stock: f32 = rarities.map(stock_value).sum();
    let names = tokens.iter().filter(|token| token.upos() == Some(Upos::Propn)).count();
    // A longer passage is measured as if it were one long line.
    let words = (tokens.len() as f32).min(LONG_LINE);
    let share = words / tokens.len().max(1) as f32;
    [
        (words - 6.5) / 2.0,
        rarity * share - 4.5,
        stock * share - 3.0,
        names as f32 * share - 0.4,
        (sentence_lines as f32 - 2.0) / 2.0,
    ]
}

/// Highest for a word that is common enough to be met often, and rare enough to count when it is.
fn stock_value(rarity: f32) -> f32 {
    (1.0 - 2.0 * (rarity - 0.55).abs()).max(0.0)
}

/// The sum of one passage's lemma vectors, each weighted by its rarity.
pub(super) struct TopicSum([f32; TOPIC_DIMENSIONS]);

impl TopicSum {
    pub fn of(tokens: &[Token], lemmas: &[Lemma]) -> TopicSum {
        let mut sums = [0.0; TOPIC_DIMENSIONS];
        for token in tokens {
            let lemma = &lemmas[token.lemma as usize];
            let weight = lemma.rarity.min(1.0);
            for (sum, &x) in sums.iter_mut().zip(&lemma.vector) {
                *sum += weight * f32::from(x);
            }
        }
        TopicSum(sums)
    }
}

/// What some passages are about: the direction of their summed lemma vectors.
pub(crate) struct Topic([i16; TOPIC_DIMENSIONS]);

impl Topic {
    pub(super) fn of(passages: &[TopicSum]) -> Topic {
        let mut totals = [0.0f32; TOPIC_DIMENSIONS];
        for TopicSum(sums) in passages {
            for (total, sum) in totals.iter_mut().zip(sums) {
                *total += sum;
            }
        }
        let norm = totals.iter().map(|x| x * x).sum::<f32>().sqrt();
        let scale = TOPIC_NORM / norm.max(1.0);
        Topic(totals.map(|x| (x * scale) as i16))
    }

    #[inline(always)]
    pub fn cosine(&self, other: &Topic) -> f32 {
        dot(&self.0, &other.0) as f32 * (TOPIC_NORM * TOPIC_NORM).recip()
    }
}
