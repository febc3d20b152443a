//! What a noun is to its verb: from its label, case and preposition to its deep role.

use super::frame::Role;
use super::sense::Cue;
use super::word::FrameWord;
use crate::grammar::Label;
use crate::latin::Action::{self, *};
use crate::latin::{Case, Class, Person, Valency};

/// What the roles depend on in a clause's verb. The default stands for a verb that is not known.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Predicate {
    pub action: Option<Action>,
    pub valency: Option<Valency>,
    pub is_passive: bool,
    pub has_object: bool,
    pub has_agent: bool,
    pub person: Option<Person>,
}

pub(super) fn is_place(class: Class) -> bool {
    matches!(class, Class::Place | Class::City)
}

fn is_alive(class: Class) -> bool {
    matches!(class, Class::Person | Class::Animal | Class::Group | Class::Institution)
}

impl Predicate {
    fn is_feeling(&self) -> bool {
        matches!(self.action, Some(Fearing | Grieving | Rejoicing))
    }

    /// Whether `ad` means "at" with it, and not "to".
    fn is_at_rest(&self) -> bool {
        self.is_feeling() || matches!(self.action, Some(Staying | Being | Dying | Fighting))
    }

    /// Whether the subject is one who moves.
    fn is_movement(&self) -> bool {
        matches!(self.action, Some(Going | Coming | Leaving | Rising))
            && self.valency == Some(Valency::Done)
    }

    /// The role of the subject of the active verb.
    fn agent(&self) -> Role {
        match self.valency {
            Some(Valency::Undergone) if self.is_feeling() => Role::Undergoer,
            // "Fell" and "kill" may have the lemma of "fall" and "die".
            Some(Valency::Undergone) if !self.has_object && !self.is_passive => Role::Undergoer,
            _ if self.is_feeling() => Role::Cause,
            _ => Role::Doer,
        }
    }

    /// The role of the object of the active verb.
    fn patient(&self, class: Class) -> Role {
        if self.is_feeling() && self.valency == Some(Valency::Undergone) {
            return Role::Cause;
        }
        match self.action {
            Some(Leaving) if self.is_movement() && is_place(class) => Role::From,
            Some(Coming | Rising) if self.is_movement() => Role::To,
            Some(Going) if class == Class::City => Role::To,
            Some(Going | Staying) if is_place(class) => Role::Where,
            Some(Speaking | Asking) if is_alive(class) => Role::Receiver,
            _ => Role::Undergoer,
        }
    }

    pub fn subject(&self, class: Class) -> Role {
        if self.is_passive { self.patient(class) } else { self.agent() }
    }

    /// The role of a subject that is not expressed. `Itur` is "they go".
    pub fn someone(&self) -> Role {
        if self.is_movement() && self.action != Some(Leaving) {
            Role::Doer
        } else {
            self.subject(Class::Person)
        }
    }

    /// The role of a noun or an adverb, if it has one.
    pub fn role(&self, word: &FrameWord, class: Class, preposition: Option<Cue>) -> Option<Role> {
        let label = word.label?;
        let case = word.morph.case();
        match label.branch() {
            Label::Subj if case == Some(Case::Voc) && self.person != Some(Person::Second) => {
                return Some(Role::Receiver);
            }
            Label::Subj => return Some(self.subject(class)),
            Label::Obj => return Some(self.patient(class)),
            _ => {}
        }
        if label.parent() != Some(Label::ActCircum) {
            return None;
        }
        if !word.is_nominal() {
            return Some(adverb_role(label, word.cue));
        }
        Some(match preposition {
            _ if label == Label::CircumTime => Role::Time,
            Some(preposition) => self.governed(label, case, class, preposition),
            None => self.bare(label, case, class),
        })
    }

    /// The role of a noun with a preposition.
    fn governed(&self, label: Label, case: Option<Case>, class: Class, preposition: Cue) -> Role {
        let is_towards =
            preposition == Cue::Towards || preposition == Cue::InOrInto && case == Some(Case::Acc);
        let is_told = matches!(self.action, Some(Speaking | Asking | Giving));
        match (preposition, label) {
            (Cue::Ab, _) if self.is_passive && !is_place(class) => self.agent(),
            (Cue::Ab | Cue::From, Label::CircumPlace | Label::CircumInstr) => Role::From,
            (Cue::Cum, _) if is_alive(class) && self.action == Some(Fighting) => Role::Undergoer,
            (Cue::Cum, _) if is_alive(class) => Role::Company,
            _ if is_towards && is_alive(class) && is_told => Role::Receiver,
            _ if is_towards && is_alive(class) && self.action == Some(Fighting) => Role::Undergoer,
            (Cue::Towards, Label::CircumPlace) if self.is_at_rest() => Role::Where,
            (_, Label::CircumPlace) if is_towards => Role::To,
            _ => circumstance(label),
        }
    }

    /// The role of a noun in an oblique case alone.
    fn bare(&self, label: Label, case: Option<Case>, class: Class) -> Role {
        let is_parting = matches!(self.action, Some(Leaving | Taking | Rising));
        match (case, label) {
            (Some(Case::Dat), _) if is_place(class) && is_parting => Role::From,
            (Some(Case::Dat) | Some(Case::Acc), Label::CircumPlace) => Role::To,
            (Some(Case::Dat), _) => match self.action {
                Some(Helping | Striking | Fighting | Ruling) if self.is_passive => Role::Doer,
                Some(Helping | Striking | Fighting | Ruling) if !self.has_object => Role::Undergoer,
                Some(Rejoicing | Grieving) if self.valency == Some(Valency::Done) => {
                    Role::Undergoer
                }
                Some(Taking) => Role::From,
                Some(Coming) => Role::To,
                _ if is_alive(class) || self.action == Some(Giving) => Role::Receiver,
                _ => circumstance(label),
            },
            (Some(Case::Abl), _) if is_place(class) && self.action == Some(Leaving) => Role::From,
            (Some(Case::Abl), Label::CircumPlace) if is_parting => Role::From,
            (_, Label::CircumInstr) if self.is_feeling() => Role::Cause,
            // "Is tossed by the wind" tells what "the wind tosses" does. A tool or a limb does not.
            (_, Label::CircumInstr)
                if self.is_passive
                    && !self.has_agent
                    && !matches!(class, Class::Instrument | Class::Body) =>
            {
                Role::Doer
            }
            _ => circumstance(label),
        }
    }
}

fn adverb_role(label: Label, cue: Cue) -> Role {
    match (label, cue) {
        (Label::CircumPlace, Cue::From) => Role::From,
        (Label::CircumPlace, Cue::Towards) => Role::To,
        _ => circumstance(label),
    }
}

fn circumstance(label: Label) -> Role {
    match label {
        Label::CircumTime => Role::Time,
        Label::CircumPlace => Role::Where,
        Label::CircumReas => Role::Cause,
        Label::CircumInstr => Role::Means,
        Label::CircumOut => Role::Purpose,
        Label::CircumNum => Role::Amount,
        _ => Role::Manner,
    }
}
