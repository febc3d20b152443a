//! The two spans that a pair of passages belong to, and the words that those share.
//!
//! A borrowing seldom keeps to one line. So each passage is read in a [`Window`] of those around it,
//! and the spans reach as far as the best [`chain`](super::chain) of shared words does.
//!
//! A span of verse keeps to its poem. One of prose is made of whole sentences, whatever section
//! marks they run over.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::chain::{Link, Windows};
use super::window::{LONGEST, Window, WordPlace, is_initial, is_telling};
use crate::Result;

use crate::rank::model::{Key, Model};

use crate::rank::text::{Asked, Text};
use crate::retrieve::{Clue, ClueSearch};
use crate::store::{LookupKind, PassageId, Store};

/// How many passages a span may have beside its first.
const REACH: usize = Spans::LONGEST - 1;
/// What a link is worth beyond its rarity, and what more if its words are spelt alike.
const LEAST_WORTH: f32 = 0.1;
const SAME_FORM: f32 = 0.1;
/// Of a clue's weight, the share for a word beside the line, and for one beside the source.
const CLUE_BESIDE: f32 = 0.7;

/// A word of the target, and the one that answers it in the source.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SharedWord {
    pub target: WordPlace,
    pub source: WordPlace,
    /// Zero for a small word, which cannot carry a phrase.
    pub worth: f32,
    pub is_spelt_alike: bool,

    /// Those of the two words among all of their segments.
    positions: [u32; 2],
}

impl SharedWord {
    /// How many words apart two of one pair of spans stand, in the text in which they are further.
    pub fn distance(&self, other: &SharedWord) -> usize {
        (0..2)
            .map(|side| self.positions[side].abs_diff(other.positions[side]) as usize)
            .max()
            .unwrap_or(0)
    }
}

/// The two sides of a parallel. Typed text stands at passage 0.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Spans {
    pub target: Range<u32>,
    pub source: Range<u32>,
    /// In the target's order.
    pub words: Vec<SharedWord>,
    /// That of the links, less the cost of the words between them.
    pub worth: f32,
    /// The most words that stand in a row in both, letter for letter.
    pub verbatim: usize,
    /// How near in meaning the other words among and beside the shared ones are, summed.
    pub nearness: f32,
    /// The worth of the links that were not taken: within the two spans, and in the rest of the
    /// windows.
    pub passed_over: [f32; 2],

    /// How many words the target's line or sentence has, and the source's.
    pub lengths: [usize; 2],
}

impl Spans {
    /// The most passages that a span has.
    pub const LONGEST: usize = LONGEST;

    /// Whether it has every telling word of the target that `other` has, if that has any.
    pub fn has_words_of(&self, other: &Spans) -> bool {
        let mut telling = other.words.iter().filter(|word| word.worth > 0.0).peekable();
        telling.peek().is_some()
            && telling.all(|word| self.words.iter().any(|own| own.target == word.target))
    }
}

/// A line, ready to be joined with any passages.
pub(crate) struct SpanFinder<'a> {
    store: &'a Store,
    model: &'a Model<'a>,
    id: Option<PassageId>,
    text: Text,
    /// The telling words in and around it, each under its lemma and under its form.
    by_key: FxHashMap<Key, Vec<usize>>,
}

impl<'a> SpanFinder<'a> {
    pub fn new(store: &'a Store, model: &'a Model<'a>, asked: Asked) -> Result<SpanFinder<'a>> {
        let (id, text) = match asked {
            Asked::Stored(id) => (Some(id), Text::read(store, &[id], REACH)?),
            Asked::Typed(_) => (None, Text::of_asked(store, asked)?),
        };
        let mut by_key = FxHashMap::<Key, Vec<usize>>::default();
        for (at, token) in text.tokens.iter().enumerate().filter(|(_, token)| is_telling(token)) {
            for key in [token.lemma, Key(!token.form.0)] {
                by_key.entry(key).or_default().push(at);
            }
        }
        Ok(SpanFinder { store, model, id, text, by_key })
    }

    /// What a source is likely to have if its words are scattered over a few lines.
    pub fn clues(&self) -> ClueSearch<'static> {
        let line = &self.text.lines[0];
        let mut clues = Vec::new();
        for at in self.text.nearby_words(line).filter(|&at| is_telling(&self.text.tokens[at])) {
            let lemma = self.text.tokens[at].lemma;
            let share = if line.words.contains(&at) { 1.0 } else { CLUE_BESIDE };
            let weight = share * self.model.lemma(lemma).rarity();
            clues.push(Clue { key: lemma.0, weight, beside: CLUE_BESIDE * weight });
        }
        clues.sort_unstable_by(|a, b| a.key.cmp(&b.key).then(b.weight.total_cmp(&a.weight)));
        clues.dedup_by_key(|clue| clue.key);
        ClueSearch::new(LookupKind::Lemmas, clues)
    }

    /// Its spans with each of some passages.
    pub fn spans(&self, sources: &[PassageId]) -> Result<Vec<Spans>> {
        let text = Text::read(self.store, sources, REACH)?;
        let own = Window::new(self.store, &self.text, &self.text.lines[0], self.id)?;
        let spans = text.lines.iter().zip(sources).map(|(line, &id)| {
            let own =
                Window { sentence: own.sentence.clone(), passages: own.passages.clone(), ..own };
            let mut windows = Windows([own, Window::new(self.store, &text, line, Some(id))?]);
            // The lines around two neighbours are the same lines.
            if windows.0[0].line.shares_surroundings(line) {
                windows.0.iter_mut().for_each(|window| window.passages = window.sentence.clone());
            }
            self.spans_in(&windows)
        });
        spans.collect()
    }

    fn links(&self, windows: &Windows) -> Vec<Link> {
        let [target, source] = &windows.0;
        let own_words = target.words();
        let mut links = Vec::new();
        for at in source.words() {
            let token = &source.text.tokens[at];
            let with_key = |key| self.by_key.get(&key).into_iter().flatten().copied();
            // A spelling links too, since the labeller may read one form in two ways.
            let spelt_alike = with_key(Key(!token.form.0))
                .filter(|&own| self.text.tokens[own].lemma != token.lemma);
            for own in with_key(token.lemma).chain(spelt_alike).filter(|it| own_words.contains(it))
            {
                let tokens = windows.tokens([own, at]);
                let [a, b] = tokens.map(|token| self.model.lemma(token.lemma).rarity());
                // The commonest adverbs are small words.
                if (tokens[0].is_content() || a.min(b) > 0.4) && !is_initial(tokens[1]) {
                    let alike = f32::from(windows.is_spelt_alike([own, at]));
                    links.push(Link {
                        words: [own, at],
                        worth: LEAST_WORTH + a.min(b) + SAME_FORM * alike,
                    });
                }
            }
        }
        links
    }

    fn spans_in(&self, windows: &Windows) -> Result<Spans> {
        let [target, source] = &windows.0;
        let all_links = self.links(windows);
        let chain = windows.best_chain(&all_links).or_else(|| windows.small_phrase());
        let span = |side: usize| {
            let window = &windows.0[side];
            let passages = chain.as_ref().map(|chain| window.passages_with(&chain.extents[side]));
            window.span(self.store, passages.unwrap_or(window.sentence.clone()))
        };
        let mut links = chain.as_ref().map_or(Vec::new(), |chain| chain.links.clone());
        links.sort_unstable_by_key(|link| link.words);
        let firsts = [target.first_position(self.store)?, source.first_position(self.store)?];
        let words = links.iter().map(|&Link { words, worth }| SharedWord {
            positions: [0, 1].map(|side| firsts[side].wrapping_add(words[side] as u32)),
            target: target.place_of(words[0]),
            source: source.place_of(words[1]),
            worth,
            is_spelt_alike: windows.is_spelt_alike(words),
        });
        Ok(Spans {
            target: span(0)?,
            source: span(1)?,
            words: words.collect(),
            worth: chain.as_ref().map_or(0.0, |chain| chain.worth),
            verbatim: windows.longest_verbatim(&links),
            nearness: chain.as_ref().map_or(0.0, |chain| windows.nearness(self.model, chain)),
            passed_over: windows.passed_over(all_links, chain.as_ref()),

            lengths: [target, source].map(|it| it.text.words(it.sentence.clone()).len()),
        })
    }
}
