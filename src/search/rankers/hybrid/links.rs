//! Links between the words in and beside one target and the words of all the sources.
//!
//! Comparing each word with each would be far too slow, so the search goes by lemma. First, each
//! word of the target lists the sources' lemmas that it matches; these *candidates* are filed under
//! the source's lemma. Then one pass over all the sources' words looks up each word's lemma. Most
//! have no candidate. For the rest, each candidate becomes a link, whose value is that of the two
//! lemmas plus a little for each way in which the two words are used alike. The links come out in
//! the order of the sources' words, so those of one passage, and of one phrase, lie together.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::lemma_match::LemmaMatch;
use super::line::Line;
use super::side::Side;
use super::sides::Hybrid;
use super::token::Token;
use crate::search::rankers::positions::true_positions;
use crate::search::rankers::terms::{PerTerm, Term};

/// The most words by which the two halves of a phrase may stand apart.
pub(crate) const MAX_GAP: usize = 5;

/// Ends a list of candidates. The candidate at this position is a blank.
const END: u32 = 0;

/// Two words that answer each other, as positions in their sides' tokens.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub target: u32,
    pub source: u32,
    pub value: f32,
    /// A position in [`Candidates::all`].
    candidate: u32,
}

/// A target word's match with one lemma of the sources.
struct Candidate {
    /// A position in [`Links::nearby_tokens`].
    word: u32,
    lemmas: LemmaMatch,
    /// The weighted value of `lemmas`.
    value: f32,
    /// It holds only between two words that are spelt alike, whose lemmas may be mistaken.
    needs_same_form: bool,
    /// The next candidate for that lemma, or [`END`].
    next: u32,
}

/// A linked list of candidates for each lemma of the sources.
struct Candidates {
    first_by_lemma: Vec<u32>,
    all: Vec<Candidate>,
}

impl Candidates {
    /// `tokens` are the target's nearby words, and `in_line` the positions among them of its own.
    fn find(
        hybrid: &Hybrid,
        weights: &PerTerm,
        tokens: &[Token],
        in_line: Range<usize>,
    ) -> Candidates {
        let Hybrid { targets, sources, vocabulary, .. } = hybrid;
        let lemmas = LemmaMatch::same(0.0);
        let blank = Candidate { word: 0, lemmas, value: 0.0, needs_same_form: false, next: END };
        let mut candidates =
            Candidates { first_by_lemma: vec![END; sources.lemmas.len()], all: vec![blank] };
        for (token, word) in tokens.iter().zip(0..) {
            if let Some(source_lemma) = vocabulary.source_lemma(token.lemma) {
                let lemmas = LemmaMatch::same(targets.lemma_of(token).rarity);
                candidates.add(weights, word, source_lemma, lemmas, false);
            }
            // The neighbouring lines' words are linked only with their own lemmas.
            if in_line.contains(&(word as usize)) {
                for &(source_lemma, lemmas) in vocabulary.related(token.lemma, targets, sources) {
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
            self.all.push(Candidate { word, lemmas, value, needs_same_form, next });
        }
    }

    #[inline]
    fn first_for(&self, source: &Token) -> u32 {
        self.first_by_lemma[source.lemma as usize]
    }
}

/// A source passage's links with the words of the target line itself.
#[derive(Clone, Copy, Default)]
pub(super) struct LineLinks {
    /// The position of the best in [`Links::all`].
    pub best: u32,
    best_value: f32,
    pub count: u32,
}

impl LineLinks {
    /// Counts a link if `is_in_line`, without a branch.
    #[inline(always)]
    fn note(&mut self, position: u32, value: f32, is_in_line: bool) {
        let is_best = is_in_line & (value > self.best_value);
        (self.best, self.best_value) =
            select_unpredictable(is_best, (position, value), (self.best, self.best_value));
        self.count += u32::from(is_in_line);
    }
}

/// All the links of one target.
pub(super) struct Links {
    /// In the order of the sources' words.
    pub all: Vec<Link>,
    /// For each passage that the sources hold, where its links start, and where the last one's end.
    starts: Vec<u32>,
    /// For each passage that the sources hold.
    with_line: Vec<LineLinks>,
    /// The target's words, and those near enough to end a phrase, with their forms numbered as the
    /// sources' are.
    nearby_tokens: Vec<Token>,
    /// The position of the first of those among the targets' tokens.
    nearby_start: usize,
    candidates: Candidates,
}

impl Links {
    pub fn new(hybrid: &Hybrid, weights: &PerTerm, line: &Line) -> Links {
        let Hybrid { targets, sources, vocabulary, .. } = hybrid;
        let line_words = targets.line_words(line);
        let nearby = targets.nearby_words(line);
        let nearby_start = nearby.start;
        let nearby_tokens: Vec<Token> = targets.tokens[nearby]
            .iter()
            .map(|token| Token { form: vocabulary.source_form(token.form), ..*token })
            .collect();
        let in_line = line_words.start - nearby_start..line_words.end - nearby_start;
        let candidates = Candidates::find(hybrid, weights, &nearby_tokens, in_line.clone());

        let linked_words =
            true_positions(sources.tokens.iter().map(|token| candidates.first_for(token) != END));
        let mut all = Vec::with_capacity(linked_words.len() * 2);
        let mut starts = vec![0u32; sources.passage_count() + 1];
        let mut with_line = vec![LineLinks::default(); sources.passage_count()];
        for source in linked_words {
            let source_token = &sources.tokens[source as usize];
            let passage = source_token.passage as usize;
            let mut position = candidates.first_for(source_token);
            while position != END {
                let candidate = &candidates.all[position as usize];
                let target_token = &nearby_tokens[candidate.word as usize];
                if !candidate.needs_same_form | (target_token.form == source_token.form) {
                    let mut value = candidate.value;
                    candidate.lemmas.usage_terms(target_token, source_token, |term, amount| {
                        value += weights[term] * amount;
                    });
                    let is_in_line = in_line.contains(&(candidate.word as usize));
                    with_line[passage].note(all.len() as u32, value, is_in_line);
                    let target = nearby_start as u32 + candidate.word;
                    all.push(Link { target, source, value, candidate: position });
                    starts[passage + 1] += 1;
                }
                position = candidate.next;
            }
        }
        // So far these are each passage's count.
        for passage in 1..starts.len() {
            starts[passage] += starts[passage - 1];
        }
        Links { all, starts, with_line, nearby_tokens, nearby_start, candidates }
    }

    /// The positions in `all` of a source's links, those with the target's neighbours included.
    #[inline]
    pub fn positions(&self, source: &Line) -> Range<usize> {
        self.starts[source.passage] as usize..self.starts[source.passage + 1] as usize
    }

    #[inline]
    pub fn with_line(&self, source: &Line) -> &LineLinks {
        &self.with_line[source.passage]
    }

    #[inline]
    pub fn lemmas(&self, link: &Link) -> &LemmaMatch {
        &self.candidates.all[link.candidate as usize].lemmas
    }

    #[inline]
    pub fn target_token(&self, link: &Link) -> &Token {
        &self.nearby_tokens[link.target as usize - self.nearby_start]
    }

    /// Visits the terms whose weighted sum is a link's value.
    pub fn terms(&self, link: &Link, sources: &Side, mut visit: impl FnMut(Term, f32)) {
        let lemmas = self.lemmas(link);
        lemmas.lemma_terms(&mut visit);
        lemmas.usage_terms(self.target_token(link), &sources.tokens[link.source as usize], visit);
    }
}
