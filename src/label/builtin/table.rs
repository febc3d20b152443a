//! The role table: from a noun's relation, case, preposition, class and kind to its label.

use super::kinds::Kind::{self, *};
use crate::grammar::Label::{self, *};
use crate::latin::Case::{self, *};
use crate::latin::Class::{self, *};
use crate::latin::Relation::{self, Address, Location, Object, Recipient, Subject};

/// What the table asks about the head of a noun phrase.
#[derive(Clone, Copy)]
pub(crate) struct NounPhrase<'a> {
    pub relation: Relation,
    pub case: Option<Case>,
    /// The lemma of its preposition, or [`BARE`].
    pub preposition: &'a str,
    pub class: Class,
    pub is_name: bool,
    pub is_plural: bool,
    /// For a circumstance whose case and preposition leave it open.
    pub kind: Option<Kind>,
}

/// Stands for the preposition of a noun that has none.
pub(super) const BARE: &str = "-";

/// Which nouns a rule is for.
#[derive(Clone, Copy)]
enum Nouns {
    All,
    Names,
    Plurals,
    PluralNames,
    /// Those of a learnt kind.
    Of(Kind),
}
use Nouns::*;

/// The relations, cases, prepositions, classes and nouns that a rule fits, and their label.
type RoleRule =
    (&'static [Relation], &'static [Case], &'static [&'static str], &'static [Class], Nouns, Label);

const DOER: &[Relation] = &[Subject, Address];
const ALIVE: &[Class] = &[Person, Animal, Group, Institution];
const WHERE: &[Class] = &[Place, City];

/// The first rule that fits gives the label. An empty cell fits anything.
#[rustfmt::skip]
const RULES: &[RoleRule] = &[
    // relation    case         preposition                      class                    nouns        label
    (DOER,         &[],         &[],                             &[Institution, City],    All,         SubjInst),
    (DOER,         &[],         &[],                             &[Group],                Names,       GroupName),
    (DOER,         &[],         &[],                             &[Group],                All,         GroupChar),
    (DOER,         &[],         &[],                             &[Person],               PluralNames, GroupName),
    (DOER,         &[],         &[],                             &[],                     Names,       IndName),
    (DOER,         &[],         &[],                             &[],                     Plurals,     GroupChar),
    (DOER,         &[],         &[],                             &[],                     All,         IndChar),

    (&[Object],    &[],         &[],                             ALIVE,                   All,         ObjSubj),
    (&[Object],    &[],         &[],                             &[],                     All,         ObjPhysobj),

    // Every other noun is a circumstance. Some prepositions settle which.
    (&[],          &[],         &["ob", "propter", "causa", "gratia"], &[],               All,         CircumReas),
    (&[],          &[],         &["sine", "praeter", "secundum"], &[],                    All,         CircumType),
    (&[],          &[],         &["pro", "prae"],                WHERE,                   All,         CircumPlace),
    (&[],          &[],         &["pro", "prae"],                &[],                     All,         CircumReas),
    (&[],          &[],         &["cum"],                        &[Instrument],           All,         CircumInstr),
    (&[],          &[],         &["cum"],                        &[Time],                 All,         CircumTime),
    (&[],          &[],         &["cum"],                        &[],                     All,         CircumType),
    (&[],          &[],         &["de", "ex"],                   &[Cause],                All,         CircumReas),
    (&[],          &[],         &["de"],                         &[Abstract],             All,         CircumReas),
    (&[],          &[Abl],      &["in", "de", "ex"],             &[Manner],               All,         CircumType),
    (&[],          &[Abl, Acc], &[BARE],                         &[Amount],               All,         CircumNum),

    // Of an ablative or a dative, bare or with ab, de or ex, the kind is learnt.
    (&[],          &[],         &[],                             &[Time],                 Of(Where),   CircumTime),
    (&[],          &[],         &[],                             &[],                     Of(Where),   CircumPlace),
    (&[],          &[],         &[],                             &[Manner, Cause, Time, Person], Of(How), CircumType),
    (&[],          &[],         &[],                             &[],                     Of(How),     CircumInstr),
    (&[],          &[],         &[],                             &[],                     Of(Why),     CircumReas),
    (&[],          &[],         &[],                             &[],                     Of(Whom),    CircumOut),
    (&[],          &[],         &[],                             &[],                     Of(Doer),    CircumInstr),

    // Of the rest, the class tells.
    (&[],          &[],         &[],                             &[Time],                 All,         CircumTime),
    (&[],          &[],         &["post", "ante"],               &[Abstract, Cause, Manner], All,      CircumTime),
    (&[],          &[Acc],      &["ad", "in"],                   &[Abstract, Cause],      All,         CircumOut),
    (&[],          &[Acc],      &["ad", "in"],                   &[Manner],               All,         CircumType),
    (&[],          &[],         &["per"],                        &[Abstract, Cause, Manner], All,      CircumInstr),
    (&[],          &[Loc],      &[],                             &[],                     All,         CircumPlace),
    (&[],          &[],         &[BARE],                         &[Amount],               All,         CircumNum),
    (&[],          &[],         &[BARE],                         WHERE,                   All,         CircumPlace),
    (&[Location],  &[],         &[],                             &[],                     All,         CircumPlace),
    (&[Recipient], &[],         &[BARE],                         &[],                     All,         CircumOut),
    (&[],          &[Gen],      &[BARE],                         &[],                     All,         CircumReas),
    (&[],          &[],         &[BARE],                         &[],                     All,         CircumType),
];

impl NounPhrase<'_> {
    pub fn label(&self) -> Label {
        for &(relations, cases, prepositions, classes, nouns, label) in RULES {
            if fits(relations, Some(self.relation))
                && fits(cases, self.case)
                && fits(classes, Some(self.class))
                && fits(prepositions, Some(self.preposition))
                && self.is_among(nouns)
            {
                return label;
            }
        }
        // What no rule fits has a preposition of place.
        CircumPlace
    }

    fn is_among(&self, nouns: Nouns) -> bool {
        match nouns {
            All => true,
            Names => self.is_name,
            Plurals => self.is_plural,
            PluralNames => self.is_name && self.is_plural,
            Of(kind) => self.kind == Some(kind),
        }
    }
}

fn fits<T: PartialEq>(cell: &[T], value: Option<T>) -> bool {
    cell.is_empty() || value.is_some_and(|value| cell.contains(&value))
}

/// The label of a word that describes one labelled `head`.
pub(super) fn describing(head: Label) -> Label {
    match head {
        IndName => IndChar,
        GroupName => GroupChar,
        ObjSubj | ObjPhysobj => ObjChar,
        same => same,
    }
}

/// The label of an adverb of a class.
pub(super) fn adverb_label(class: Class) -> Label {
    match class {
        Negation => ActNeg,
        Modal => ActMod,
        Time => CircumTime,
        Place => CircumPlace,
        Cause => CircumReas,
        Amount => CircumNum,
        Connective => Unk,
        _ => CircumType,
    }
}
