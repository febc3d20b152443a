//! Annotated sentences as the parser learns from them.

use std::ops::Range;

use crate::latin::attachment::Attachment;
use crate::latin::deprel::Deprel;
use crate::latin::morph::{Case, Upos};
use crate::latin::parser::MAIN_SCHEME;
use crate::latin::parser::relations::RELATIONS;
use crate::latin::reading::Reading;
use crate::latin::tagger::tagged::TaggedSentence;
use crate::train::latin::annotated::{AnnotatedText, AnnotatedWord};

/// A tagged sentence, and what the parser should find in it.
pub(super) struct Example<'a> {
    pub scheme: usize,
    pub sentence: TaggedSentence<'a>,
    pub answers: Vec<Answer>,
}

/// What is right for one word.
#[derive(Clone, Copy)]
pub(super) struct Answer {
    /// A position in the sentence: the word's own for the root. None if nothing is to be learnt.
    pub head: Option<usize>,
    /// A bit for each of [`RELATIONS`].
    pub relations: u64,
    /// A bit for each reading of the word's entry.
    pub readings: u32,
}

impl<'a> Example<'a> {
    /// The words of `text` in `range`, as the tagger read them, with the annotators' answers.
    pub fn new(text: &AnnotatedText, range: Range<usize>, sentence: TaggedSentence<'a>) -> Self {
        let mut answers = Vec::with_capacity(range.len());
        let mut has_root = false;
        for (at, word) in text.words[range.clone()].iter().enumerate() {
            // The edition's sentence may hold less than the annotators', or several of theirs.
            let head = match word.head {
                Some(head) => {
                    range.contains(&head).then(|| head - range.start).filter(|&it| it != at)
                }
                None => (!std::mem::replace(&mut has_root, true)).then_some(at),
            };
            let entry = &sentence.words[at].entry.readings;
            let readings = nearest_readings(word, entry, text.scheme);
            let relations =
                right_relations(word, &entry[readings.trailing_zeros() as usize], text.scheme);
            answers.push(Answer { head, relations, readings });
        }
        Example { scheme: text.scheme, sentence, answers }
    }

    /// The same, with a tagger that makes no mistakes.
    pub fn with_right_tags(&self) -> Example<'a> {
        let mut probabilities = self.sentence.probabilities.clone();
        for (shares, answer) in probabilities.iter_mut().zip(&self.answers) {
            for (reading, share) in shares.iter_mut().enumerate() {
                *share = share.max(f32::EPSILON) * (answer.readings >> reading & 1) as f32;
            }
            let total: f32 = shares.iter().sum();
            *shares = shares.map(|share| share / total);
        }
        let sentence = TaggedSentence { words: self.sentence.words, probabilities };
        Example { scheme: self.scheme, sentence, answers: self.answers.clone() }
    }

    /// Takes a parser's tree for the right one.
    pub fn set_tree(&mut self, tree: impl Iterator<Item = Attachment>) {
        for (at, (answer, attachment)) in self.answers.iter_mut().zip(tree).enumerate() {
            answer.head = at.checked_add_signed(attachment.head.into());
            answer.relations = relation_bits(|relation| relation == attachment.deprel);
        }
    }
}

/// A bit for each reading that comes nearest to the annotated one.
fn nearest_readings(word: &AnnotatedWord, readings: &[Reading], scheme: usize) -> u32 {
    let likeness: Vec<u8> = readings.iter().map(|it| likeness(word, it, scheme)).collect();
    let greatest = likeness.iter().max();
    let nearest = (0..readings.len()).filter(|&at| likeness.get(at) == greatest);
    nearest.fold(0, |bits, at| bits | 1 << at)
}

fn likeness(word: &AnnotatedWord, reading: &Reading, scheme: usize) -> u8 {
    let morph = reading.morph;
    let by_inflection = 3 * u8::from(morph.case() == word.morph.case())
        + u8::from(morph.number() == word.morph.number())
        + u8::from(morph.person() == word.morph.person())
        + u8::from(reading.is_preposition() == (word.morph.upos() == Some(Upos::Adp)));
    // The other schemes have their own lemmas and parts of speech.
    if scheme != MAIN_SCHEME {
        return by_inflection;
    }
    by_inflection
        + 2 * u8::from(*reading.lemma == word.lemma)
        + 2 * u8::from(morph.upos() == word.morph.upos())
        + u8::from(morph.inflects_like(word.morph))
        + u8::from(reading.clitic == word.clitic)
}

/// A bit for each relation that the annotated one may stand for in the main scheme. The others mark
/// few subtypes, and tell an adjective from a determiner or a participle by their own tags.
fn right_relations(word: &AnnotatedWord, reading: &Reading, scheme: usize) -> u64 {
    let Some(mut given) = Deprel::parse(&word.relation) else { return 0 };
    let is_dative = reading.morph.case() == Some(Case::Dat);
    given = match given {
        Deprel::Iobj => Deprel::OblArg,
        _ if !RELATIONS.contains(&given) => given.base(),
        _ if scheme == MAIN_SCHEME => given,
        Deprel::OblArg if !is_dative => Deprel::Obl,
        Deprel::Amod | Deprel::Det | Deprel::Nummod => attribute(reading).unwrap_or(given),
        _ => given,
    };
    relation_bits(|relation| relation == given || scheme != MAIN_SCHEME && relation.base() == given)
}

fn attribute(reading: &Reading) -> Option<Deprel> {
    match reading.morph.upos()? {
        Upos::Adj => Some(Deprel::Amod),
        Upos::Det | Upos::Pron => Some(Deprel::Det),
        Upos::Num => Some(Deprel::Nummod),
        Upos::Verb => Some(Deprel::Acl),
        _ => None,
    }
}

fn relation_bits(is_right: impl Fn(Deprel) -> bool) -> u64 {
    let right = (0..RELATIONS.len()).filter(|&at| is_right(RELATIONS[at]));
    right.fold(0, |bits, at| bits | 1 << at)
}
