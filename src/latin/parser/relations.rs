//! The relations that the parser gives, and what each asks of the readings of its two words.

use crate::latin::deprel::Deprel::{self, *};
use crate::latin::morph::{Case, Upos, VerbForm};
use crate::latin::reading::Reading;

/// Those that the treebanks have often enough to learn. The models depend on their order.
#[rustfmt::skip]
pub(crate) const RELATIONS: [Deprel; 48] = [
    Root, Acl, AclRelcl, Advcl, AdvclAbs, AdvclCmp, AdvclPred, AdvclRelcl, Advmod, AdvmodEmph,
    AdvmodLmod, AdvmodNeg, AdvmodTmod, Amod, Appos, Aux, AuxPass, Deprel::Case, Cc, Ccomp,
    CcompRelcl, Conj, ConjExpl, Cop, Csubj, CsubjPass, CsubjRelcl, Det, Discourse, Fixed, Flat,
    FlatName, Mark, Nmod, Nsubj, NsubjPass, Nummod, Obj, Obl, OblAgent, OblArg, OblCmp, OblLmod,
    OblTmod, Orphan, Parataxis, Vocative, Xcomp,
];

/// A place under a head that one word at most can fill. Others join that word as conjuncts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slot {
    Subject,
    Object,
    Preposition,
}

impl Slot {
    pub fn of(relation: Deprel) -> Option<Slot> {
        match relation.base() {
            Nsubj | Csubj => Some(Slot::Subject),
            Obj => Some(Slot::Object),
            Deprel::Case => Some(Slot::Preposition),
            _ => None,
        }
    }
}

// Costs in nats. Half or twice as much did as well on the tuning texts.
const RARE: f32 = 2.0;
const UNUSUAL: f32 = 4.0;
/// More than that of leaving a word's relation unspecified.
const FORBIDDEN: f32 = 20.0;

/// In nats, how far two readings speak against a relation between their words.
pub(crate) fn misfit(relation: Deprel, word: &Reading, head: &Reading) -> f32 {
    let is_preposition = word.is_preposition();
    if is_preposition && !matches!(relation, Deprel::Case | Mark | Fixed) {
        return UNUSUAL;
    }
    let case = word.morph.case();
    let have_cases = word.has_case() && head.has_case();
    let same_case = case == head.morph.case();
    let fits = match relation.base() {
        Amod | Det | Nummod | Acl if have_cases && relation != AclRelcl && !same_case => {
            return FORBIDDEN;
        }
        Amod | Det | Nummod | Acl if have_cases && relation != AclRelcl => word.agrees(head),
        Amod | Det => word.has_case() || !word.is_verb(),
        Appos | Flat => same_case,
        Conj => return if have_cases && !same_case { RARE } else { 0.0 },
        Nsubj => may_be_subject(word, head),
        Obj => case.is_none_or(|case| case == Case::Acc) && !word.is_finite(),
        Obl => relation == OblCmp || !matches!(case, Some(Case::Nom | Case::Voc)),
        Nmod => !matches!(case, Some(Case::Nom | Case::Voc)),
        Vocative => matches!(case, None | Some(Case::Nom | Case::Voc)),
        Advcl if relation == AdvclAbs => case == Some(Case::Abl),
        Deprel::Case if head.is_finite() => return FORBIDDEN,
        Deprel::Case => {
            !is_preposition || head.morph.case().is_none_or(|case| word.may_govern(case))
        }
        Cop | Aux => word.morph.upos() == Some(Upos::Aux),
        _ => true,
    };
    if fits { 0.0 } else { UNUSUAL }
}

/// In nats, how far the prepositions of a word and of its head speak against a relation.
pub(crate) fn misfit_with_prepositions(relation: Deprel, on_word: bool, on_head: bool) -> f32 {
    match relation.base() {
        Nsubj | Obj | Vocative if on_word => UNUSUAL,
        Conj if on_word && !on_head => UNUSUAL,
        Conj if on_head && !on_word => RARE,
        _ => 0.0,
    }
}

/// Whether a relation joins a word to the noun that it agrees with.
pub(crate) fn is_attribute(relation: Deprel) -> bool {
    matches!(relation, Amod | Det | Nummod | Acl)
}

fn may_be_subject(word: &Reading, head: &Reading) -> bool {
    let Some(case) = word.morph.case() else { return !word.is_finite() };
    match head.morph.verb_form() {
        // A singular noun may be the first of several, but a plural one needs a plural verb.
        Some(VerbForm::Fin) => {
            case == Case::Nom && word.morph.number() <= head.morph.number().or(word.morph.number())
        }
        Some(VerbForm::Inf) => matches!(case, Case::Acc | Case::Nom),
        _ => head.morph.case().is_none_or(|head_case| head_case == case),
    }
}
