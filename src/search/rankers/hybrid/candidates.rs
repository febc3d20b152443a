//! The sources' lemmas with which each word in and beside one target could be linked.

use std::ops::Range;

use super::lemma_match::LemmaMatch;
use super::sides::Hybrid;
use super::token::Token;
use crate::search::rankers::terms::PerTerm;

/// Ends a list of candidates. The candidate at this position is a blank.
pub(super) const END: u32 = 0;

/// A target word's match with one lemma of the sources.
pub(super) struct Candidate {
    /// A position among the target's nearby words.
    pub word: u32,
    pub source_lemma: u32,
    pub lemmas: LemmaMatch,
    /// The weighted value of `lemmas`.
    pub value: f32,
    /// It holds only between two words that are spelt alike, whose lemmas may be mistaken.
    pub needs_same_form: bool,
    /// The next candidate for that lemma, or [`END`].
    pub next: u32,
}

/// A linked list of candidates for each lemma of the sources.
pub(super) struct Candidates {
    first_by_lemma: Vec<u32>,
    pub all: Vec<Candidate>,
}

impl Candidates {
    /// `tokens` are the target's nearby words, and `in_line` the positions among them of its own.
    pub fn find(
        hybrid: &Hybrid,
        weights: &PerTerm,
        tokens: &[Token],
        in_line: Range<usize>,
    ) -> Candidates {
        let Hybrid { targets, sources, vocabulary, .. } = hybrid;
        let lemmas = LemmaMatch::same(0.0);
        let blank = Candidate {
            word: 0,
            source_lemma: 0,
            lemmas,
            value: 0.0,
            needs_same_form: false,
            next: END,
        };
        let mut candidates =
            Candidates { first_by_lemma: vec![END; sources.lemmas.len()], all: vec![blank] };
        for (token, word) in tokens.iter().zip(0..) {
            if let Some(source_lemma) = vocabulary.source_lemma(token.lemma) {
                let lemmas = LemmaMatch::same(targets.lemma_of(token).rarity);
                candidates.add(weights, word, source_lemma, lemmas, false);
            }
            // The neighbouring lines' words are linked only with their own lemmas.
            if in_line.contains(&(word as usize)) {
                for &(source_lemma, lemmas) in vocabulary.related(token.lemma) {
                    candidates.add(weights, word, source_lemma, lemmas, false);
                }
            }
            for source_lemma in vocabulary.lemmas_of_form(token.form) {
                if vocabulary.source_lemma(token.lemma) != Some(source_lemma) {
                    let source_rarity = sources.lemmas[source_lemma as usize].rarity;
                    let lemmas =
                        LemmaMatch::same(source_rarity.min(targets.lemma_of(token).rarity));
                    candidates.add(weights, word, source_lemma, lemmas, true);
                }
            }
        }
        candidates
    }

    fn add(
        &mut self,
        weights: &PerTerm,
        word: u32,
        source_lemma: u32,
        lemmas: LemmaMatch,
        needs_same_form: bool,
    ) {
        let value = lemmas.value(weights);
        if value > 0.0 {
            let first = &mut self.first_by_lemma[source_lemma as usize];
            let next = std::mem::replace(first, self.all.len() as u32);
            self.all.push(Candidate { word, source_lemma, lemmas, value, needs_same_form, next });
        }
    }

    #[inline]
    pub fn first_for(&self, source: &Token) -> u32 {
        self.first_by_lemma[source.lemma as usize]
    }
}
