//! A passage without its words: all that `shape` may see.

use std::borrow::Cow;
use std::ops::Range;

use super::grams::{Gram, GramBag};
use super::model::Model;
use super::morphology::{agree, class, inflection, label_code};
use super::punctuation::SentenceEnds;
use super::terms::Term;
use crate::Result;
use crate::grammar::{Label, Node, Tree};
use crate::latin::Morph;
use crate::search::probe::Probe;
use crate::store::{Index, PassageId};

/// Words further apart than this are not tested for agreement.
const AGREEMENT_SPAN: usize = 5;
/// Positions are counted this far from the end.
const POSITIONS: usize = 8;

/// The grammar and the role of each word of a passage, and where its sentences start and end.
pub(crate) struct Outline<'a> {
    /// The bits of each word's [`Morph`]; zero for a word without analysis.
    pub(super) morphs: Cow<'a, [u32]>,
    /// Each word's role: the innermost label over it.
    pub(super) labels: Cow<'a, [u8]>,
    pub(super) opens_sentence: bool,
    pub(super) sentence_ends: SentenceEnds,
}

impl<'a> Outline<'a> {
    pub fn at(index: &'a Index, id: PassageId) -> Result<Outline<'a>> {
        let run = index.run_of(id)?;
        let segment = index.segment(run);
        let number = run.number(id);
        let words = segment.words(number..number + 1)?;
        let opens_work = id.0 == index.works()[run.work].ids.start;
        Ok(Outline {
            morphs: words.morphs.into(),
            labels: words.labels.into(),
            opens_sentence: opens_work || SentenceEnds::of(index.text(PassageId(id.0 - 1))?).at_end,
            sentence_ends: SentenceEnds::of(segment.text(number)?),
        })
    }

    /// In a tree without words, each leaf stands for a word.
    pub(super) fn of_probe(index: &'a Index, probe: &Probe) -> Result<Outline<'a>> {
        if let Some(id) = probe.id {
            return Outline::at(index, id);
        }
        let words = &probe.passage.words;
        let mut labels: Vec<u8> = words.iter().map(|word| label_code(word.label)).collect();
        let mut morphs: Vec<u32> = words.iter().map(|word| word.morph.0).collect();
        if words.is_empty() {
            add_leaf_labels(&probe.passage.tree, &mut labels);
            morphs.resize(labels.len(), 0);
        }
        Ok(Outline {
            morphs: morphs.into(),
            labels: labels.into(),
            opens_sentence: true,
            sentence_ends: SentenceEnds::of(&probe.passage.text),
        })
    }

    pub(super) fn bag(&self, model: &Model) -> GramBag {
        let mut grams = Vec::new();
        self.grams(&mut grams);
        GramBag::new(model, grams)
    }

    /// Replaces `grams` with the passage's own. The model lists rarities by these keys, so a
    /// change to how one is packed needs a new model.
    pub fn grams(&self, grams: &mut Vec<Gram>) {
        grams.clear();
        let morphs = &*self.morphs;
        let len = morphs.len();
        // The latest word is in the low bits of these two.
        let mut last_two_roles = 0;
        let mut last_three_classes = 0;
        let mut previous_inflection = 0u64;
        for (word, (&morph, &label)) in morphs.iter().zip(&*self.labels).enumerate() {
            let role = u64::from(label);
            let class = u64::from(class(morph));
            let inflection = u64::from(inflection(morph));
            let end = word + 1;
            let from_end = len - end;
            last_two_roles = (last_two_roles & 0xff) << 8 | role;
            last_three_classes = (last_three_classes & 0xffff_ffff) << 16 | class;

            grams.push(gram(Term::Role, role, word..end));
            if word >= 1 {
                grams.push(gram(Term::RolePair, last_two_roles, word - 1..end));
            }
            // A word without analysis has only its role to go by.
            let tag = if morph == 0 { role << 32 } else { inflection };
            if word < 2 {
                grams.push(gram(Term::Opening, (word as u64) << 40 | tag, word..end));
            }
            if from_end < 2 {
                grams.push(gram(Term::Ending, (from_end as u64) << 40 | tag, word..end));
            }
            if morph == 0 {
                continue;
            }

            grams.push(gram(Term::RoleAndClass, role << 16 | class, word..end));
            grams.push(gram(Term::Class, class, word..end));
            grams.push(gram(Term::Inflection, inflection, word..end));
            if from_end < POSITIONS {
                grams.push(gram(Term::Position, (from_end as u64) << 16 | class, word..end));
            }
            if word >= 1 {
                grams.push(gram(Term::ClassPair, last_three_classes & 0xffff_ffff, word - 1..end));
                // Two inflections do not fit side by side, so the first is hashed.
                let hashed = previous_inflection.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 16;
                grams.push(gram(Term::InflectionPair, hashed ^ inflection, word - 1..end));
            }
            if word >= 2 {
                grams.push(gram(Term::ClassTriple, last_three_classes, word - 2..end));
            }
            let mut earlier = (word.saturating_sub(AGREEMENT_SPAN)..word).rev();
            if let Some(other) = earlier.find(|&other| agree(morphs[other], morph)) {
                let gap = (word - other) as u64;
                grams.push(gram(Term::Agreement, gap << 32 | inflection, other..end));
            }
            previous_inflection = inflection;
        }
        if len > 0 {
            // 0 and 1 say how the passage starts, and 2 to 5 how it ends.
            let SentenceEnds { inside, at_end } = self.sentence_ends;
            let ending = 2 + u64::from(inside) + 2 * u64::from(at_end);
            grams.push(gram(Term::Punctuation, u64::from(self.opens_sentence), 0..1));
            grams.push(gram(Term::Punctuation, ending, len..len));
        }
    }

    pub(super) fn role_name(&self, word: usize) -> String {
        Label::from_index(self.labels[word].into()).map_or("no role", Label::name).to_owned()
    }

    /// Such as `NOUN.Acc`.
    pub(super) fn class_name(&self, word: usize) -> String {
        self.tag_name(word, &[])
    }

    /// Such as `NOUN.Acc.Plur`.
    pub(super) fn inflection_name(&self, word: usize) -> String {
        let morph = Morph(self.morphs[word]);
        let details = [
            morph.mood().map(|mood| mood.name()),
            morph.tense().map(|tense| tense.name()),
            morph.voice().map(|voice| voice.name()),
            morph.person().map(|person| person.name()),
            morph.number().map(|number| number.name()),
        ];
        self.tag_name(word, &details)
    }

    /// A word's class and `details`, or its role if it has no analysis.
    fn tag_name(&self, word: usize, details: &[Option<&str>]) -> String {
        let morph = Morph(self.morphs[word]);
        let class = [
            morph.upos().map(|upos| upos.name()),
            morph.verb_form().map(|form| form.name()),
            morph.case().map(|case| case.name()),
        ];
        let names: Vec<&str> = class.iter().chain(details).flatten().copied().collect();
        if names.is_empty() { self.role_name(word) } else { names.join(".") }
    }
}

#[inline]
fn gram(family: Term, content: u64, words: Range<usize>) -> Gram {
    Gram::new(family as u8, content, words)
}

/// Adds the labels that have no other under them.
fn add_leaf_labels(tree: &Tree, labels: &mut Vec<u8>) {
    let len_before = labels.len();
    for child in tree.children() {
        if let Node::Tree(child) = child {
            add_leaf_labels(child, labels);
        }
    }
    if labels.len() == len_before {
        labels.push(tree.label().index() as u8);
    }
}
