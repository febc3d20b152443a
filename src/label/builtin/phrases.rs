//! Works out what the role table asks about a noun: its relation, its class, and the rest.

use super::circumstance::Setting;
use super::senses::Sense;
use super::syntax::Syntax;
use super::table::NounPhrase;
use crate::latin::{Case, Class, Number, Relation, Upos, VerbForm};

/// The phrase that the word `at` heads.
pub(crate) fn noun_phrase<'a>(syntax: &Syntax<'a>, at: usize) -> NounPhrase<'a> {
    let phrase = plain_phrase(syntax, at);
    Setting::of(syntax, at, phrase).map_or(phrase, |setting| setting.settle(syntax))
}

/// The same, before the kind of a circumstance is chosen.
pub(crate) fn plain_phrase<'a>(syntax: &Syntax<'a>, at: usize) -> NounPhrase<'a> {
    let reading = syntax.readings[at];
    let is_plural = reading.morph.number() == Some(Number::Plur);
    let class = class(syntax, at);
    // An adjective listed as a group is a people's name, such as "Trojan"; one Trojan is a person.
    let names_people = class == Class::Group && reading.morph.upos() == Some(Upos::Adj);
    NounPhrase {
        relation: relation(syntax, at),
        case: reading.morph.case(),
        preposition: syntax.preposition(at),
        class: if names_people && !is_plural { Class::Person } else { class },
        is_name: reading.is_name() || names_people,
        is_plural,
        kind: None,
    }
}

/// The parser's relation, checked against the word's case and preposition.
fn relation(syntax: &Syntax, at: usize) -> Relation {
    let morph = syntax.readings[at].morph;
    let parsed = syntax.links[at].relation;
    if morph.case() == Some(Case::Nom) && parsed != Relation::Object {
        return Relation::Subject;
    }
    // A conjunct has the relation of the word that it is joined to, whose preposition it may lack.
    let is_bare_conjunct = syntax.is_conjunct(at) && !syntax.has_preposition(at);
    let is_oblique = matches!(parsed, Relation::Location | Relation::Oblique);
    if is_bare_conjunct && is_oblique && morph.case() == Some(Case::Acc) {
        return Relation::Object;
    }
    if matches!(
        parsed,
        Relation::Location | Relation::Agent | Relation::Recipient | Relation::Oblique
    ) {
        return parsed;
    }
    let is_governed =
        syntax.has_preposition(at) && matches!(morph.case(), Some(Case::Acc | Case::Abl));
    let is_no_object = is_goal(syntax, at) || is_duration(syntax, at);
    if is_governed || is_no_object || morph.verb_form() == Some(VerbForm::Sup) {
        return Relation::Oblique;
    }
    if matches!(parsed, Relation::Subject | Relation::Object | Relation::Address) {
        return parsed;
    }
    // The links say no more, so the case decides.
    match morph.case() {
        Some(Case::Voc) => Relation::Subject,
        Some(Case::Acc) => Relation::Object,
        None if morph.upos() != Some(Upos::Num) => Relation::Subject,
        _ => Relation::Oblique,
    }
}

/// Whether a word looks like an object but tells where someone goes. Towns, "home" and "the
/// country" need no preposition for that: `Romam venit` is "he comes to Rome".
fn is_goal(syntax: &Syntax, at: usize) -> bool {
    let reading = syntax.readings[at];
    let is_town = reading.is_name() && matches!(reading.class, Some(Class::City | Class::Place));
    let verb = syntax.links[at].head;
    reading.morph.case() == Some(Case::Acc)
        && (is_town || matches!(&*reading.lemma, "domus" | "rus"))
        && verb.is_some_and(|verb| syntax.readings[verb].class == Some(Class::Motion))
}

/// Whether a word looks like an object but tells how long: `totam noctem dormit`.
fn is_duration(syntax: &Syntax, at: usize) -> bool {
    let reading = syntax.readings[at];
    let verb = syntax.links[at].head.map(|verb| syntax.readings[verb]);
    reading.morph.case() == Some(Case::Acc)
        && reading.class == Some(Class::Time)
        && verb.is_some_and(|verb| Sense::Lasting.has(&verb.lemma))
}

/// A word's class. A relative pronoun has that of the noun that it stands for.
fn class(syntax: &Syntax, at: usize) -> Class {
    let reading = syntax.readings[at];
    let known = match syntax.antecedent(at) {
        Some(noun) => Some(class(syntax, noun)),
        None => reading.class,
    };
    Class::as_noun(known, reading.morph)
}
