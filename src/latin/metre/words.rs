//! The words of a text, each with the ways in which it can be said.

use std::ops::Range;

use super::letters::{Edition, Letters};
use super::schemes::{Element, Scheme};
use super::speaker::Speaker;
use super::ways::{Coda, NEVER, Onset, Speech, Way};
use super::weights::Weights;
use crate::latin::tokens::{Token, tokens};

/// A word that takes time to say.
#[derive(Debug, Clone, Default)]
pub(crate) struct Word {
    /// Its number among the text's tokens.
    pub token: usize,
    /// Its bytes in the text.
    pub span: Range<usize>,
    pub letters: Letters,
    /// In [`Speech::ways`], the cheapest first. Empty if it cannot be read, as Greek cannot.
    pub ways: Range<usize>,
    is_read: bool,
    /// Followed by what prodelision leaves of `est`, printed apart: `bona 'st`.
    has_st: bool,
}

/// The words of a text.
#[derive(Debug, Clone, Default)]
pub(crate) struct Words {
    pub words: Vec<Word>,
    pub speech: Speech,
}

impl Words {
    pub fn read(text: &str, edition: Edition, weights: &Weights) -> Words {
        let mut all = Words::unread(text);
        all.speech.ways.reserve(2 * all.words.len());
        all.speech.nuclei.reserve(5 * all.words.len());
        all.read_some(0..all.words.len(), text, edition, weights);
        all
    }

    /// The words of a text, none of which has a way to be said until it is read.
    pub fn unread(text: &str) -> Words {
        let tokens = tokens(text);
        let mut words: Vec<Word> = Vec::with_capacity(tokens.len());
        for (token, Token { form, span }) in tokens.into_iter().enumerate() {
            let is_number = form.bytes().all(|byte| byte.is_ascii_digit());
            if let Some(last) = words.last_mut().filter(|_| form == "st") {
                last.has_st = true;
            } else if !is_number {
                let seam = span.start + seam(&text[span.clone()]);
                let parts = [span.start..seam, seam..span.end].into_iter();
                let parts = parts.filter(|span| !span.is_empty());
                words.extend(parts.map(|span| Word { token, span, ..Word::default() }));
            }
        }
        Words { words, ..Words::default() }
    }

    /// Reads those of some words that are not read yet.
    pub fn read_some(
        &mut self,
        some: Range<usize>,
        text: &str,
        edition: Edition,
        weights: &Weights,
    ) {
        for at in some.start..some.end.min(self.words.len()) {
            if std::mem::replace(&mut self.words[at].is_read, true) {
                continue;
            }
            let span = self.words[at].span.clone();
            let Some(letters) = Letters::read(&text[span.clone()]) else { continue };
            let first = self.speech.ways.len();
            let is_clipped = text[span.end..].starts_with(['\'', '’']);
            Speaker::new(&letters, edition, weights, is_clipped).add_ways(&mut self.speech);
            if self.words[at].has_st {
                for way in &mut self.speech.ways[first..] {
                    way.coda = Coda::Cluster;
                }
            }
            self.words[at].letters = letters;
            self.words[at].ways = first..self.speech.ways.len();
        }
    }

    /// Whether they can have as many syllables as a scheme takes. It spares the search most metres.
    pub fn may_fill(&self, scheme: Scheme) -> bool {
        let (mut fewest, mut most) = (0, 0);
        for word in &self.words {
            let ways = self.speech.ways[word.ways.clone()].iter();
            let may_elide = |way: &Way| usize::from(matches!(way.coda, Coda::Vowel | Coda::M));
            fewest += ways.clone().map(|way| way.nuclei.len() - may_elide(way)).min().unwrap_or(0);
            most += ways.map(|way| way.nuclei.len()).max().unwrap_or(0);
        }
        let with = |has_two: fn(&Element) -> bool| {
            1 + scheme.len() + scheme.iter().filter(|it| has_two(it)).count()
        };
        most >= with(|it| it.long.min(it.short) == NEVER)
            && fewest <= with(|it| it.two_shorts < NEVER)
    }

    /// Whether the text may begin with a vowel, so that a line before it can elide into it.
    pub fn opens_with_vowel(&self) -> bool {
        self.speech.ways.first().is_some_and(|way| way.onset == Onset::Vowel)
    }
}

/// Where a capital shows that two words have lost the space between them; else nought.
fn seam(word: &str) -> usize {
    let is_seam = |three: &[u8]| {
        three[0].is_ascii_lowercase()
            && three[1].is_ascii_uppercase()
            && three[2].is_ascii_lowercase()
    };
    word.as_bytes().windows(3).position(is_seam).map_or(0, |before| before + 1)
}
