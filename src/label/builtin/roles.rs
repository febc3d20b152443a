//! Gives each word its label.
//!
//! A verb, an adverb or a conjunction is labelled by its part of speech and its class. A noun is
//! looked up in the role table. An adjective, a genitive or a preposition has no role of its own, so
//! it takes its label from its head, which may take its own from the next head up.

use super::phrases::noun_phrase;
use super::syntax::{LONGEST_CHAIN, Syntax};
use super::table::{NounPhrase, adverb_label, describing};
use crate::grammar::Label;
use crate::latin::{Case, Class, Relation, Upos};

/// The innermost label over the word `at`.
pub(crate) fn label(syntax: &Syntax, at: usize) -> Label {
    label_within(syntax, at, LONGEST_CHAIN)
}

/// `steps` is how many more heads may be asked.
fn label_within(syntax: &Syntax, at: usize, steps: usize) -> Label {
    let reading = syntax.readings[at];
    match reading.morph.upos() {
        Some(Upos::Adp) => preposition_label(syntax, at, steps),
        Some(Upos::Adv) => adverb_label(reading.class.unwrap_or(Class::Manner)),
        Some(Upos::Cconj | Upos::Sconj | Upos::Part) if reading.class == Some(Class::Negation) => {
            Label::ActNeg
        }
        Some(Upos::Cconj | Upos::Sconj | Upos::Part) => Label::Unk,
        Some(Upos::Intj | Upos::X | Upos::Sym | Upos::Punct) | None => Label::Unk,
        _ if syntax.acts_as_verb(at) => verb_label(syntax, at),
        _ => nominal_label(syntax, at, steps),
    }
}

fn head_label(syntax: &Syntax, at: usize, steps: usize) -> Option<Label> {
    let head = syntax.links[at].head?;
    Some(label_within(syntax, head, steps.checked_sub(1)?))
}

fn preposition_label(syntax: &Syntax, at: usize, steps: usize) -> Label {
    if let Some(label) = head_label(syntax, at, steps)
        && label.parent() == Some(Label::ActCircum)
    {
        return label;
    }
    // Its noun was not found, so it is labelled as it would be before a thing.
    let phrase = NounPhrase {
        relation: Relation::Oblique,
        case: None,
        preposition: &syntax.readings[at].lemma,
        class: Class::Thing,
        is_name: false,
        is_plural: false,
        kind: None,
    };
    phrase.label()
}

/// "Want" is modal in "want to go", but a full verb in "want peace".
fn verb_label(syntax: &Syntax, at: usize) -> Label {
    let is_modal = syntax.readings[at].class == Some(Class::Modal)
        && (syntax.governs(at, Relation::Complement) || !syntax.governs(at, Relation::Object));
    if is_modal { Label::ActMod } else { Label::ActVerb }
}

/// The label of a noun, pronoun, adjective or number, or of a verb that is used as one.
fn nominal_label(syntax: &Syntax, at: usize, steps: usize) -> Label {
    let reading = syntax.readings[at];
    let relation = syntax.links[at].relation;
    if reading.class == Some(Class::Negation) && relation == Relation::Attribute {
        return Label::ActNeg;
    }
    // As in "it is right" and "able to go".
    let is_predicate = matches!(relation, Relation::Predicate | Relation::Clause);
    if reading.class == Some(Class::Modal)
        && (is_predicate || syntax.governs(at, Relation::Complement))
    {
        return Label::ActMod;
    }
    if let Some(label) = label_as_modifier(syntax, at, steps) {
        return label;
    }
    let label = noun_phrase(syntax, at).label();
    if relation == Relation::Predicate && !reading.is_name() { describing(label) } else { label }
}

/// The label of a word that describes a noun; `None` if it stands alone.
fn label_as_modifier(syntax: &Syntax, at: usize, steps: usize) -> Option<Label> {
    let relation = syntax.links[at].relation;
    let is_dative = syntax.readings[at].morph.case() == Some(Case::Dat);
    let is_modifier = relation == Relation::Attribute
        || relation == Relation::Dependent && !syntax.has_preposition(at) && !is_dative;
    if !is_modifier {
        return None;
    }
    let label = describing(head_label(syntax, at, steps).filter(is_noun_label)?);
    // In "the hero Aeneas" the name is no mere description.
    let is_apposed_name = relation == Relation::Attribute && syntax.readings[at].is_name();
    if !is_apposed_name {
        return Some(label);
    }
    Some(match label {
        Label::IndChar => Label::IndName,
        Label::GroupChar => Label::GroupName,
        Label::ObjChar => {
            NounPhrase { relation: Relation::Object, ..noun_phrase(syntax, at) }.label()
        }
        other => other,
    })
}

/// Whether a label is a subject's, an object's or a circumstance's.
fn is_noun_label(label: &Label) -> bool {
    label.branch() != Label::Unk && label.parent() != Some(Label::Act)
}
