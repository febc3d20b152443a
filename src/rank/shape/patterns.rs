//! The small patterns, or grams, into which `shape` cuts an [`Outline`].
//!
//! Each family of patterns looks at one, two or three words, and keeps some of what is known of
//! them. The coarse families ("an adjective ends at the caesura") find lines whose whole plan is
//! alike, and the fine ones ("a feminine ablative of two longs, and next to it…") find a turn of
//! phrase, wherever in the line it has moved. The model lists rarities by these keys, so a change
//! to any of them needs a new model.

use std::ops::Range;

use super::outline::{Outline, OutlineWord};
use crate::latin::Morph;
use crate::rank::grams::{Gram, GramBag};
use crate::rank::model::Model;
use crate::rank::morphology::{agree, class, part_of_speech};
use crate::rank::punctuation::{Pause, SentenceEnds};
use crate::rank::terms::Term;

/// Words further apart than this are not tested for agreement.
const AGREEMENT_SPAN: usize = 6;
/// In a passage that is not scanned, positions are counted this far from the end.
const POSITIONS: usize = 8;

/// Receives an outline's grams.
struct Grams<'a>(&'a mut Vec<Gram>);

impl Grams<'_> {
    /// Two grams of a family are the same if their `features` are.
    #[inline(always)]
    fn add<const N: usize>(&mut self, family: Term, features: [u32; N], words: Range<usize>) {
        let mut hash = 0u64;
        for feature in features {
            hash = (hash.rotate_left(29) ^ u64::from(feature) ^ 1 << 32).wrapping_mul(MIXER);
        }
        self.0.push(Gram::new(family as u8, hash >> 16, words));
    }
}

const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

impl OutlineWord {
    /// Its whole inflection, or its role if it has no analysis.
    #[inline]
    fn tag(&self) -> u32 {
        if self.is_analysed() { self.morph.0 } else { u32::from(self.role) | 1 << 31 }
    }

    #[inline]
    fn is_analysed(&self) -> bool {
        self.morph != Morph::default()
    }

    #[inline]
    fn class(&self) -> u32 {
        class(self.morph.0)
    }

    #[inline]
    fn part_of_speech(&self) -> u32 {
        part_of_speech(self.morph.0)
    }

    #[inline]
    fn quantities(&self) -> u32 {
        self.place.quantities.into()
    }
}

impl Outline {
    pub(super) fn bag(&self, model: &Model) -> GramBag {
        let mut grams = Vec::new();
        self.grams(&mut grams);
        GramBag::new(model, grams)
    }

    /// Replaces `grams` with the passage's own.
    pub fn grams(&self, grams: &mut Vec<Gram>) {
        grams.clear();
        let grams = &mut Grams(grams);
        for (at, word) in self.words.iter().enumerate() {
            self.add_roles_and_ends(at, grams);
            if word.is_analysed() {
                self.add_morphology(at, grams);
                self.add_agreement(at, grams);
                self.add_dependency(at, grams);
            }
            if self.is_scanned() {
                self.add_metre(at, grams);
            }
        }
        if !self.words.is_empty() {
            self.add_whole_passage(grams);
        }
    }

    #[inline(always)]
    fn add_roles_and_ends(&self, at: usize, grams: &mut Grams) {
        let word = &self.words[at];
        let role = word.role.into();
        grams.add(Term::Role, [role], at..at + 1);
        if at >= 1 {
            grams.add(Term::RolePair, [self.words[at - 1].role.into(), role], at - 1..at + 1);
        }
        if at < 2 {
            grams.add(Term::Opening, [at as u32, word.tag()], at..at + 1);
        }
        let from_end = self.words.len() - 1 - at;
        if from_end < 2 {
            grams.add(Term::Ending, [from_end as u32, word.tag()], at..at + 1);
        }
        if from_end < POSITIONS && word.is_analysed() && !self.is_scanned() {
            grams.add(Term::Position, [from_end as u32, word.class()], at..at + 1);
        }
    }

    #[inline(always)]
    fn add_morphology(&self, at: usize, grams: &mut Grams) {
        let word = &self.words[at];
        grams.add(Term::RoleAndClass, [word.role.into(), word.class()], at..at + 1);
        grams.add(Term::Inflection, [word.tag()], at..at + 1);
        if let [.., previous] = &self.words[..at] {
            grams.add(Term::InflectionPair, [previous.tag(), word.tag()], at - 1..at + 1);
        }
    }

    /// The word with the nearest earlier one that has its case and number.
    #[inline(always)]
    fn add_agreement(&self, at: usize, grams: &mut Grams) {
        let word = &self.words[at];
        let mut earlier = (at.saturating_sub(AGREEMENT_SPAN)..at).rev();
        let Some(first) = earlier.find(|&other| agree(self.words[other].morph.0, word.morph.0))
        else {
            return;
        };
        let other = &self.words[first];
        let span = first..at + 1;
        grams.add(Term::Agreement, [other.tag(), word.tag()], span.clone());
        if self.is_scanned() {
            let placed = [
                other.part_of_speech(),
                other.place.exact(),
                word.part_of_speech(),
                word.place.exact(),
            ];
            grams.add(Term::AgreementInPlace, placed, span.clone());
            let measured = [other.tag(), other.quantities(), word.tag(), word.quantities()];
            grams.add(Term::AgreementQuantities, measured, span);
        }
    }

    /// A gram of two words spans from the dependent to its head, and so may run backwards.
    #[inline(always)]
    fn add_dependency(&self, at: usize, grams: &mut Grams) {
        let word = &self.words[at];
        let Some(attachment) = word.attachment.filter(|it| it.head != 0) else { return };
        let relation = attachment.deprel.base().code().into();
        let head_at = at.wrapping_add_signed(attachment.head.into());
        let direction = u32::from(attachment.head > 0);
        let Some(head) = self.words.get(head_at) else {
            let features = [relation, direction, word.class(), word.place.end()];
            grams.add(Term::HeadBeyond, features, at..at + 1);
            return;
        };
        let span = at..head_at + 1;
        let classes = [relation, direction, word.class(), head.class()];
        grams.add(Term::Dependency, classes, span.clone());
        let places = if self.is_scanned() {
            [word.place.end(), head.place.end()]
        } else {
            [attachment.head as u32, u32::MAX]
        };
        grams.add(Term::DependencyInPlace, [relation, places[0], places[1]], span.clone());
        if self.is_scanned() {
            let measured =
                [relation, word.tag(), word.quantities(), head.part_of_speech(), head.quantities()];
            grams.add(Term::DependencyQuantities, measured, span);
        }
    }

    #[inline(always)]
    fn add_metre(&self, at: usize, grams: &mut Grams) {
        let word = &self.words[at];
        let place = word.place;
        let part = word.part_of_speech();
        grams.add(Term::WordInPlace, [part, place.exact()], at..at + 1);
        grams.add(Term::WordInFoot, [part, place.within_foot()], at..at + 1);
        grams.add(Term::ClassAtBreak, [word.class(), place.end()], at..at + 1);
        grams.add(Term::Quantities, [word.tag(), word.quantities()], at..at + 1);
        if let [.., previous] = &self.words[..at] {
            let placed = [previous.part_of_speech(), previous.place.exact(), part, place.exact()];
            grams.add(Term::PairInPlace, placed, at - 1..at + 1);
        }
        if place.pause != Pause::None && at + 1 < self.words.len() {
            grams.add(Term::Pause, [place.end(), place.pause as u32], at..at + 1);
        }
    }

    fn add_whole_passage(&self, grams: &mut Grams) {
        let len = self.words.len();
        let SentenceEnds { inside, at_end } = self.sentence_ends;
        grams.add(Term::Stops, [self.opens_sentence.into()], 0..1);
        grams.add(Term::Stops, [inside.into(), at_end.into()], len..len);
        if self.is_scanned() {
            let filled = self.words.iter().fold(0, |filled, word| filled | word.place.filled);
            grams.add(Term::Feet, [filled], 0..len);
        }
        if let Some(over) = self.run_over {
            let features = [over.words as u32, class(over.last.0), over.pause as u32];
            grams.add(Term::RunOver, features, len..len);
        }
    }
}
