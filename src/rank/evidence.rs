//! What the terms of `hybrid` are measured on: two lines, a link between their words, two links, or
//! the lemmas around them. Each type here is the argument of one group of [terms](super::terms).
//!
//! Conditions are often joined by `&` and `|`. This code runs for millions of pairs, and a branch
//! that the processor cannot predict costs more than the test that it would spare.

use super::model::{LemmaRecord, Model};
use super::reading::LONG_LINE;
use super::text::{Line, MAX_GAP, REACH, Text, Token, Topics};
use crate::latin::{Deprel, Upos};

/// Two lemmas that are the same, or that resemble each other.
#[derive(Debug, Clone, Copy)]
pub(super) struct LemmaMatch {
    pub is_same: bool,
    /// For two different lemmas, how alike they are in each way, from 0 to 1.
    pub stem: f32,
    pub meaning: f32,
    /// That of the commoner.
    pub rarity: f32,
}

impl LemmaMatch {
    pub fn same(rarity: f32) -> LemmaMatch {
        LemmaMatch { is_same: true, stem: 0.0, meaning: 0.0, rarity }
    }

    /// An amount that only one lemma earns.
    #[inline(always)]
    pub fn if_same(&self, amount: f32) -> f32 {
        amount * f32::from(self.is_same)
    }
}

/// Two words whose lemmas match.
pub(super) struct WordPair<'a> {
    pub lemmas: &'a LemmaMatch,
    pub target: &'a Token,
    pub source: &'a Token,
}

/// Two words that answer each other, as positions in their texts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub target: u32,
    pub source: u32,
    /// The weighted sum of the terms for its lemmas and its words.
    pub value: f32,
    pub lemmas: LemmaMatch,
}

impl Link {
    #[inline(always)]
    pub fn is_near_in_source(&self, other: &Link) -> bool {
        self.source.abs_diff(other.source) as usize <= MAX_GAP
    }

    /// Whether it could make a phrase with a link that is near it in the source.
    #[inline(always)]
    pub fn may_join(&self, other: &Link) -> bool {
        (1..=MAX_GAP).contains(&(self.target.abs_diff(other.target) as usize))
            & (self.source != other.source)
    }
}

/// A line in its text.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub text: &'a Text,
    pub line: &'a Line,
}

impl<'a> Side<'a> {
    #[inline(always)]
    pub fn token(&self, word: u32) -> &'a Token {
        &self.text.tokens[word as usize]
    }

    /// The lemma of a word in an event, which is given by its distance from the line's first word.
    #[inline(always)]
    pub fn lemma_at<'m>(&self, model: &Model<'m>, offset: i16) -> LemmaRecord<'m> {
        let word = self.text.tokens.get(self.line.words.start.wrapping_add_signed(offset.into()));
        model.lemma(word.map(|word| word.lemma).unwrap_or_default())
    }

    /// The word so many after `word`, if it is in the line.
    #[inline(always)]
    fn beside(&self, word: u32, offset: i32) -> Option<&'a Token> {
        let other = word.wrapping_add_signed(offset);
        self.line.words.contains(&(other as usize)).then(|| self.token(other))
    }

    /// The nearest wanted word in the line and the clause of `word`, within four of it.
    #[inline(always)]
    fn companion(
        &self,
        word: u32,
        is_wanted: impl Fn(&Token, &Token) -> bool,
    ) -> Option<&'a Token> {
        let own = self.token(word);
        let mut others =
            [1, -1, 2, -2, 3, -3, 4, -4].into_iter().filter_map(|it| self.beside(word, it));
        others.find(|other| other.clause == own.clause && is_wanted(own, other))
    }

    /// The position of a word's head, and its relation.
    #[inline(always)]
    fn head_of(&self, word: u32) -> Option<(u32, Deprel)> {
        let attachment = self.token(word).attachment.filter(|it| it.head != 0)?;
        Some((word.wrapping_add_signed(attachment.head.into()), attachment.deprel.base()))
    }

    #[inline(always)]
    fn tie(&self, a: u32, b: u32) -> Option<Tie> {
        match (self.head_of(a), self.head_of(b)) {
            (Some((head, relation)), _) if head == b => Some(Tie::FirstDepends(relation)),
            (_, Some((head, relation))) if head == a => Some(Tie::SecondDepends(relation)),
            (Some((first, _)), Some((second, _))) if first == second => Some(Tie::OneHead),
            _ => None,
        }
    }
}

/// What two words are to each other in their sentence's tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tie {
    FirstDepends(Deprel),
    SecondDepends(Deprel),
    OneHead,
}

/// The two lines that are scored.
#[derive(Clone, Copy)]
pub(super) struct LinePair<'a> {
    pub model: &'a Model<'a>,
    pub target: Side<'a>,
    pub source: Side<'a>,
}

/// A link between the two lines themselves.
pub(super) struct OneLink<'a> {
    pub lines: &'a LinePair<'a>,
    pub link: &'a Link,
}

impl OneLink<'_> {
    /// Whether its two words have the same of something, which is not zero.
    #[inline(always)]
    pub fn share<T: Default + PartialEq>(&self, of: impl Fn(&Token) -> T) -> bool {
        let own = of(self.lines.target.token(self.link.target));
        (own != T::default()) & (own == of(self.lines.source.token(self.link.source)))
    }

    /// The cosine of the nearest words to its two ends that are wanted, given that end and the word.
    #[inline(always)]
    pub fn companions(&self, is_wanted: impl Fn(&Token, &Token) -> bool + Copy) -> f32 {
        let LinePair { model, target, source } = self.lines;
        let Some(own) = target.companion(self.link.target, is_wanted) else { return 0.0 };
        let Some(theirs) = source.companion(self.link.source, is_wanted) else { return 0.0 };
        model.lemma(own.lemma).cosine(&model.lemma(theirs.lemma)).max(0.0)
    }

    /// Whether the words so many after its two ends are inflected alike.
    #[inline(always)]
    pub fn inflected_alike(&self, offset: i32) -> bool {
        let own = self.lines.target.beside(self.link.target, offset);
        let both = own.zip(self.lines.source.beside(self.link.source, offset));
        both.is_some_and(|(a, b)| (a.inflection != 0) & (a.inflection == b.inflection))
    }
}

/// Two links, of which the first joins the two lines themselves.
#[derive(Clone, Copy)]
pub(super) struct TwoLinks<'a> {
    pub lines: &'a LinePair<'a>,
    pub first: &'a Link,
    pub second: &'a Link,
}

impl<'a> TwoLinks<'a> {
    /// How many words after the first's the second's stand, in the target and in the source.
    #[inline(always)]
    pub fn gaps(&self) -> [i32; 2] {
        let TwoLinks { first, second, .. } = self;
        [second.target.wrapping_sub(first.target), second.source.wrapping_sub(first.source)]
            .map(|gap| gap as i32)
    }

    /// One if the words are side by side in both texts.
    #[inline(always)]
    pub fn closeness(&self) -> f32 {
        let [target, source] = self.gaps();
        2.0 / (target.abs() + source.abs()) as f32
    }

    #[inline(always)]
    pub fn weaker(&self) -> &'a Link {
        if self.second.value < self.first.value { self.second } else { self.first }
    }

    /// Whether something holds of the two words in the target, and whether it does in the source.
    #[inline(always)]
    pub fn each(&self, holds: impl Fn(&Token, &Token) -> bool) -> [bool; 2] {
        let TwoLinks { lines: LinePair { target, source, .. }, first, second } = self;
        [
            holds(target.token(first.target), target.token(second.target)),
            holds(source.token(first.source), source.token(second.source)),
        ]
    }

    #[inline(always)]
    pub fn both(&self, holds: impl Fn(&Token, &Token) -> bool) -> bool {
        let [target, source] = self.each(holds);
        target & source
    }

    /// How the two words are tied in the target's tree and in the source's, if they are in both.
    #[inline(always)]
    pub fn ties(&self) -> Option<(Tie, Tie)> {
        let TwoLinks { lines, first, second } = self;
        let own = lines.target.tie(first.target, second.target)?;
        Some((own, lines.source.tie(first.source, second.source)?))
    }

    /// Whether the second link reaches into a following line, and into no preceding one.
    #[inline(always)]
    pub fn runs_on(&self) -> bool {
        let (target, source) = (&self.lines.target.line.words, &self.lines.source.line.words);
        let (own, theirs) = (self.second.target as usize, self.second.source as usize);
        ((own >= target.end) | (theirs >= source.end))
            & (own >= target.start)
            & (theirs >= source.start)
    }
}

/// The target by itself. A longer passage is measured as if it were one long line.
pub(super) struct TargetLine<'a> {
    pub model: &'a Model<'a>,
    pub side: Side<'a>,
}

impl TargetLine<'_> {
    pub fn words(&self) -> f32 {
        (self.side.line.words.len() as f32).min(LONG_LINE)
    }

    /// The sum of something over its words, given each and its rarity.
    pub fn sum(&self, of: impl Fn(&Token, f32) -> f32) -> f32 {
        let tokens = &self.side.text.tokens[self.side.line.words.clone()];
        let sum: f32 = tokens.iter().map(|it| of(it, self.model.lemma(it.lemma).rarity())).sum();
        sum * (self.words() / tokens.len().max(1) as f32)
    }

    pub fn names(&self) -> f32 {
        self.sum(|token, _| f32::from(token.upos() == Some(Upos::Propn)))
    }
}

/// What is known of every source at once, and so costs a pair nothing.
pub(super) struct Overlaps {
    pub source_opens: f32,
    pub shape: f32,
    pub letters: f32,
    pub word_pairs: f32,
}

/// The two lines as wholes.
pub(super) struct WholeLines<'a> {
    pub lines: &'a LinePair<'a>,
    pub target: &'a Topics,
    pub source: &'a Topics,
}

/// Which of the lemmas around the target each region around a line has, a bit each.
pub(super) struct Regions {
    pub line: u64,
    pub previous: u64,
    pub next: u64,
    /// The sentence from the line on, and up to the line.
    pub ahead: u64,
    pub behind: u64,
    pub all: u64,
}

impl Regions {
    /// `masks` has one for each passage of a line's surroundings. The line's own is at `centre`, and
    /// its sentence runs from the first of `sentence` to the second.
    #[inline(always)]
    pub fn new(masks: &[u64], centre: usize, sentence: [usize; 2]) -> Regions {
        let own = masks[centre];
        let previous = masks.get(centre.wrapping_sub(1)).copied().unwrap_or(0);
        let next = masks.get(centre + 1).copied().unwrap_or(0);
        let mut regions = Regions { line: own, previous, next, ahead: own, behind: own, all: own };
        // A loop of one length, since a sentence's cannot be predicted.
        for step in 1..=REACH {
            let (earlier, later) = (centre.saturating_sub(step), centre + step);
            regions.behind |= masks[earlier.max(sentence[0])];
            regions.ahead |= masks[later.min(sentence[1])];
            regions.all |= masks[earlier] | masks[later.min(masks.len() - 1)];
        }
        regions
    }

    /// `masks` has one for each passage of the line's text.
    #[inline(always)]
    pub fn of_line(line: &Line, masks: &[u64]) -> Regions {
        let first = line.surroundings.start;
        let sentence = [line.sentence.start - first, line.sentence.end - 1 - first];
        Regions::new(&masks[line.surroundings.clone()], line.passage - first, sentence)
    }
}
