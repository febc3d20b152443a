//! Guesses dependencies from labels, for passages that were stored without any.
//!
//! An adjective goes with the nearest noun that agrees with it in the same branch of the tree, a
//! genitive with the nearest noun, and a preposition with the next word in a case that it governs.
//! Any other word goes with the next verb, unless a conjunction comes first.

use std::ops::Range;

use super::word::{FrameWord, Tie};
use crate::grammar::Label;
use crate::latin::{Case, Upos, VerbForm};

/// How many words away a head is looked for.
const REACH: usize = 12;

/// Links the words of one passage. A verb may be found outside it.
pub(super) fn link(words: &mut [FrameWord], passage: Range<usize>) {
    for at in passage.clone() {
        let (head, tie) = within_phrase(words, at, &passage)
            .map_or_else(|| within_clause(words, at), |(head, tie)| (Some(head), tie));
        words[at].head = head.map(|head| head as u32);
        words[at].tie = tie;
    }
}

/// The other words of the passage that are within reach, nearest first.
fn neighbours(at: usize, passage: &Range<usize>) -> impl Iterator<Item = usize> {
    let both_sides = (1..=REACH).flat_map(move |step| [at.wrapping_sub(step), at + step]);
    both_sides.filter(|other| passage.contains(other))
}

fn is_clause_verb(word: &FrameWord) -> bool {
    word.is_verb() && matches!(word.label, Some(Label::ActVerb | Label::ActMod))
}

fn within_phrase(words: &[FrameWord], at: usize, passage: &Range<usize>) -> Option<(usize, Tie)> {
    let word = &words[at];
    let mut near = neighbours(at, passage);
    let found = match word.morph.upos()? {
        Upos::Adp => {
            let mut after = near.filter(|&other| other > at);
            let is_governed = |other: &usize| {
                words[*other].is_noun()
                    && matches!(words[*other].morph.case(), Some(Case::Acc | Case::Abl))
            };
            (after.find(is_governed)?, Tie::Preposition)
        }
        Upos::Aux => {
            let participle =
                near.find(|&other| is_clause_verb(&words[other]) && words[other].is_nominal());
            (participle?, Tie::Copula)
        }
        _ if word.morph.verb_form() == Some(VerbForm::Inf) => {
            (near.find(|&other| words[other].label == Some(Label::ActMod))?, Tie::Complement)
        }
        _ if is_clause_verb(word) || !word.is_nominal() => return None,
        _ if word.is_noun() && word.morph.case() == Some(Case::Gen) => {
            (near.find(|&other| words[other].is_noun())?, Tie::Dependent)
        }
        _ if word.is_noun() => return None,
        _ => (near.find(|&other| describes(word, &words[other]))?, Tie::Attribute),
    };
    Some(found)
}

fn describes(adjective: &FrameWord, noun: &FrameWord) -> bool {
    noun.is_noun()
        && adjective.morph.agrees(noun.morph)
        && adjective.label.is_some_and(|label| noun.is_under(label.branch()))
}

fn within_clause(words: &[FrameWord], at: usize) -> (Option<usize>, Tie) {
    let word = &words[at];
    if is_clause_verb(word) {
        return (None, Tie::Member);
    }
    let is_conjunction =
        |other: usize| matches!(words[other].morph.upos(), Some(Upos::Cconj | Upos::Sconj));
    let after = (at + 1..words.len()).take(REACH).take_while(|&other| !is_conjunction(other));
    let before = (0..at).rev().take(REACH);
    let next = after.into_iter().find(|&other| is_clause_verb(&words[other]));
    let last = before.into_iter().find(|&other| is_clause_verb(&words[other]));
    let verb = match (last, next) {
        // A verb tends to end its clause, so the one before must be much the nearer.
        (Some(last), Some(next)) if 2 * (at - last) < next - at && !is_conjunction(at) => {
            Some(last)
        }
        _ => next.or(last),
    };
    (verb, if word.morph.upos() == Some(Upos::Sconj) { Tie::Subordinator } else { Tie::Member })
}
