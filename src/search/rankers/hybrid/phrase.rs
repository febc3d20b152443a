//! The best phrase of two lines: two links whose words stand close together in both texts.
//!
//! One link, the *anchor*, is among the best that join the two lines themselves. Its *partner* is
//! any link within [`MAX_GAP`] words of it on both sides, and may reach into the line before or
//! after, since a borrowed phrase is often broken across a line's end. Links are sorted by their
//! source words, so the partners are found by stepping outwards from the anchor. Each possible
//! phrase is scored, and only the best counts.

use std::ops::Range;

use super::line::Line;
use super::links::{Link, Links, MAX_GAP};
use super::side::Side;
use super::sink::{Evidence, TermSink, WeightedSum};
use super::token::Token;
use crate::search::rankers::morphology::agree;
use crate::search::rankers::terms::{PerTerm, Term};

#[derive(Clone, Copy)]
pub(super) struct Phrase<'a> {
    anchor: &'a Link,
    partner: &'a Link,
}

/// Looks for phrases between one target and one source. Its ranges are of positions of words.
pub(super) struct PhraseFinder<'a> {
    sources: &'a Side,
    links: &'a Links,
    target_words: Range<u32>,
    source_words: Range<u32>,
    source_surroundings: Range<usize>,
    /// False if the two lines are neighbours, for then the lines around them are the same lines.
    may_leave_lines: bool,
}

impl<'a> PhraseFinder<'a> {
    #[inline(always)]
    pub fn new(
        sources: &'a Side,
        links: &'a Links,
        target: &Line,
        target_words: &Range<u32>,
        source: &Line,
    ) -> PhraseFinder<'a> {
        let source_words = sources.line_words(source);
        PhraseFinder {
            sources,
            links,
            target_words: target_words.clone(),
            source_words: source_words.start as u32..source_words.end as u32,
            source_surroundings: sources.words(source.surroundings.clone()),
            may_leave_lines: !target.shares_surroundings(source),
        }
    }

    /// `anchors` are positions in [`Links::all`]. None if no phrase is worth anything.
    #[inline(always)]
    pub fn best_phrase(&self, anchors: &[usize], weights: &PerTerm) -> Option<Phrase<'a>> {
        let links = &self.links.all;
        let mut best = None;
        let mut best_value = 0.0;
        for &position in anchors {
            let anchor = &links[position];
            let before = links[..position].iter().rev();
            let after = links[position + 1..].iter();
            let before = before.take_while(|link| self.is_near_in_source(anchor, link));
            let after = after.take_while(|link| self.is_near_in_source(anchor, link));
            for partner in before.chain(after) {
                if self.may_be_partner(anchor, partner) {
                    let phrase = Phrase { anchor, partner };
                    let mut sum = WeightedSum::new(weights);
                    self.add_terms(phrase, 1.0, &mut sum);
                    if sum.total > best_value {
                        best = Some(phrase);
                        best_value = sum.total;
                    }
                }
            }
        }
        best
    }

    #[inline(always)]
    fn is_near_in_source(&self, anchor: &Link, link: &Link) -> bool {
        link.source.abs_diff(anchor.source) as usize <= MAX_GAP
            && self.source_surroundings.contains(&(link.source as usize))
    }

    #[inline(always)]
    fn may_be_partner(&self, anchor: &Link, link: &Link) -> bool {
        let target_gap = link.target.abs_diff(anchor.target) as usize;
        (1..=MAX_GAP).contains(&target_gap)
            && link.source != anchor.source
            && (self.may_leave_lines || self.is_within_lines(link))
    }

    #[inline(always)]
    fn is_within_lines(&self, link: &Link) -> bool {
        self.target_words.contains(&link.target) && self.source_words.contains(&link.source)
    }

    #[inline(always)]
    pub fn add_terms(&self, phrase: Phrase, scale: f32, sink: &mut impl TermSink) {
        let Phrase { anchor, partner } = phrase;
        let evidence = Evidence::Phrase(anchor, partner);
        let target_gap = partner.target.wrapping_sub(anchor.target) as i32;
        let source_gap = partner.source.wrapping_sub(anchor.source) as i32;
        // One if the words are side by side in both texts.
        let closeness = 2.0 / (target_gap.abs() + source_gap.abs()) as f32;
        let runs_back =
            (partner.target < self.target_words.start) | (partner.source < self.source_words.start);
        let runs_on =
            (partner.target >= self.target_words.end) | (partner.source >= self.source_words.end);

        // These go by the weaker link, or a slight word would draw in a good one from the next line.
        let weaker = if partner.value < anchor.value { partner } else { anchor };
        sink.add_link(Term::WeakerLink, weaker, scale, evidence);
        sink.add_link(Term::WeakerLinkIfClose, weaker, scale * closeness, evidence);
        sink.add_link(Term::RunsBack, weaker, scale * f32::from(runs_back), evidence);
        sink.add_link(Term::RunsOn, weaker, scale * f32::from(runs_on & !runs_back), evidence);

        let target = WordPair(self.links.target_token(anchor), self.links.target_token(partner));
        let source = WordPair(self.source_token(anchor), self.source_token(partner));
        let both_lemmas =
            self.links.lemmas(anchor).is_same_lemma() & self.links.lemmas(partner).is_same_lemma();
        let both_agree = target.agrees() & source.agrees();
        let both_governed = target.is_verb_and_noun() & source.is_verb_and_noun();
        let both_genitive = target.is_noun_and_genitive() & source.is_noun_and_genitive();
        let splits = f32::from(target.is_split()) + f32::from(source.is_split());
        sink.add(Term::Close, closeness * scale, evidence);
        sink.add(Term::SameGap, f32::from(target_gap == source_gap) * scale, evidence);
        sink.add(Term::BothLemmas, f32::from(both_lemmas) * scale, evidence);
        sink.add(Term::BothAgree, f32::from(both_agree) * scale, evidence);
        sink.add(Term::BothGoverned, f32::from(both_governed) * scale, evidence);
        sink.add(Term::BothGenitive, f32::from(both_genitive) * scale, evidence);
        sink.add(Term::SplitByClause, splits * scale, evidence);
    }

    #[inline(always)]
    fn source_token(&self, link: &Link) -> &Token {
        &self.sources.tokens[link.source as usize]
    }
}

/// The two words of a phrase in one of the texts.
struct WordPair<'a>(&'a Token, &'a Token);

impl WordPair<'_> {
    /// As in "bright light".
    #[inline(always)]
    fn agrees(&self) -> bool {
        agree(self.0.inflection, self.1.inflection)
    }

    /// As in "sheds light".
    #[inline(always)]
    fn is_verb_and_noun(&self) -> bool {
        (self.0.is_verb & self.1.is_other_noun) | (self.1.is_verb & self.0.is_other_noun)
    }

    /// As in "light of day".
    #[inline(always)]
    fn is_noun_and_genitive(&self) -> bool {
        (self.0.is_genitive & self.1.is_other_noun) | (self.1.is_genitive & self.0.is_other_noun)
    }

    /// Whether punctuation parts them.
    #[inline(always)]
    fn is_split(&self) -> bool {
        self.0.clause != self.1.clause
    }
}
