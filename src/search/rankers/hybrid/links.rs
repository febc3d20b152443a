//! Links between the words in and beside one target and the words of all the sources.
//!
//! Comparing each word with each would be far too slow, so the search goes by lemma. First, each
//! word of the target lists the sources' lemmas that it matches; these *candidates* are filed under
//! the source's lemma. Then the sources' words that have those lemmas are taken in their order.
//! For each of them, each candidate becomes a link, whose value is that of the two
//! lemmas plus a little for each way in which the two words are used alike. The links come out in
//! the order of the sources' words, so those of one passage, and of one phrase, lie together.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::candidates::{Candidate, Candidates, END};
use super::lemma_match::LemmaMatch;
use super::line::Line;
use super::side::Side;
use super::sides::Hybrid;
use super::token::Token;
use crate::search::rankers::terms::{PerTerm, Term};
use crate::store::BitSet;

/// The most words by which the two halves of a phrase may stand apart.
pub(crate) const MAX_GAP: usize = 5;

/// Two words that answer each other, as positions in their sides' tokens.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub target: u32,
    pub source: u32,
    pub value: f32,
    /// A position in [`Candidates::all`].
    candidate: u32,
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
    /// The first of the sources' passages whose links were sought.
    first_passage: usize,
    /// For each of those, where its links start, and where the last one's end.
    starts: Vec<u32>,
    /// For each of those.
    with_line: Vec<LineLinks>,
    /// The target's words, and those near enough to end a phrase, with their forms numbered as the
    /// sources' are.
    nearby_tokens: Vec<Token>,
    /// The position of the first of those among the targets' tokens.
    pub nearby_start: u32,
    /// Which of them are its own.
    in_line: Range<usize>,
    candidates: Candidates,
}

impl Links {
    /// Finds the candidates, but no link yet.
    pub fn new(hybrid: &Hybrid, weights: &PerTerm, line: &Line) -> Links {
        let Hybrid { targets, vocabulary, .. } = hybrid;
        let line_words = targets.line_words(line);
        let nearby = targets.nearby_words(line);
        let nearby_start = nearby.start;
        let nearby_tokens: Vec<Token> = targets.tokens[nearby]
            .iter()
            .map(|token| Token { form: vocabulary.source_form(token.form), ..*token })
            .collect();
        let in_line = line_words.start - nearby_start..line_words.end - nearby_start;
        let candidates = Candidates::find(hybrid, weights, &nearby_tokens, in_line.clone());
        Links {
            all: Vec::new(),
            first_passage: 0,
            starts: Vec::new(),
            with_line: Vec::new(),
            nearby_tokens,
            nearby_start: nearby_start as u32,
            in_line,
            candidates,
        }
    }

    pub fn find_all(&mut self, hybrid: &Hybrid, weights: &PerTerm) {
        let mut words = BitSet::new(hybrid.sources.tokens.len());
        for candidate in self.candidates() {
            for used in hybrid.vocabulary.uses_of(candidate.source_lemma) {
                words.insert(used.word);
            }
        }
        let passages = 0..hybrid.sources.passage_count();
        self.find(&hybrid.sources, weights, passages, words.to_vec().into_iter());
    }

    /// Finds the links that bear on one source, in place of any found before.
    pub fn find_near(&mut self, sources: &Side, weights: &PerTerm, line: &Line) {
        let words = sources.nearby_words(line).map(|word| word as u32);
        self.find(sources, weights, line.surroundings.clone(), words);
    }

    /// `words` are positions among the sources' tokens, in order, and lie in the `passages`.
    fn find(
        &mut self,
        sources: &Side,
        weights: &PerTerm,
        passages: Range<usize>,
        words: impl Iterator<Item = u32>,
    ) {
        self.first_passage = passages.start;
        let Links {
            all, starts, with_line, nearby_tokens, nearby_start, in_line, candidates, ..
        } = self;
        all.clear();
        starts.clear();
        starts.resize(passages.len() + 1, 0);
        with_line.clear();
        with_line.resize(passages.len(), LineLinks::default());
        for source in words {
            let source_token = &sources.tokens[source as usize];
            let passage = source_token.passage as usize - passages.start;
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
                    let target = *nearby_start + candidate.word;
                    all.push(Link { target, source, value, candidate: position });
                    starts[passage + 1] += 1;
                }
                position = candidate.next;
            }
        }
        // So far these are each passage's count.
        let mut total = 0;
        for start in starts {
            total += *start;
            *start = total;
        }
    }

    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates.all[1..]
    }

    pub fn nearby_token(&self, word: u32) -> &Token {
        &self.nearby_tokens[word as usize]
    }

    /// The positions in `all` of a source's links, those with the target's neighbours included.
    #[inline]
    pub fn positions(&self, source: &Line) -> Range<usize> {
        let at = source.passage - self.first_passage;
        self.starts[at] as usize..self.starts[at + 1] as usize
    }

    #[inline]
    pub fn with_line(&self, source: &Line) -> &LineLinks {
        &self.with_line[source.passage - self.first_passage]
    }

    #[inline]
    pub fn lemmas(&self, link: &Link) -> &LemmaMatch {
        &self.candidates.all[link.candidate as usize].lemmas
    }

    #[inline]
    pub fn target_token(&self, link: &Link) -> &Token {
        &self.nearby_tokens[(link.target - self.nearby_start) as usize]
    }

    /// Visits the terms whose weighted sum is a link's value.
    pub fn terms(&self, link: &Link, sources: &Side, mut visit: impl FnMut(Term, f32)) {
        let lemmas = self.lemmas(link);
        lemmas.lemma_terms(&mut visit);
        lemmas.usage_terms(self.target_token(link), &sources.tokens[link.source as usize], visit);
    }
}
