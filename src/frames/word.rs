//! A word as frames see it.

use std::sync::LazyLock;

use super::sense::{Cue, Sense};
use crate::grammar::Label;
use crate::latin::{Action, Class, Deprel, Morph, Upos, Valency, VerbClass, VerbForm, Voice, fold};

/// What a word is to its head: the relations of Universal Dependencies that frames tell apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Tie {
    /// A subject, object, oblique or adverb, whose label says which; or a root.
    Member,
    /// An adjective, participle or noun that agrees with its head.
    Attribute,
    /// A noun that depends on another.
    Dependent,
    /// An adjective or participle that hangs on the verb and describes its subject.
    Secondary,
    Conjunct,
    /// An infinitive or a predicate that completes a verb.
    Complement,
    Adverbial,
    Absolute,
    Relative,
    Preposition,
    Subordinator,
    /// "To be", with a predicate or a participle.
    Copula,
    Other,
}

impl Tie {
    pub fn named(relation: &str) -> Tie {
        match relation.split_once(':').unwrap_or((relation, "")) {
            ("acl", "relcl") => Tie::Relative,
            ("advcl", "abs") => Tie::Absolute,
            ("advcl", "pred") => Tie::Secondary,
            ("advcl", _) => Tie::Adverbial,
            ("amod" | "det" | "nummod" | "acl" | "appos" | "flat" | "compound", _) => {
                Tie::Attribute
            }
            ("nmod", _) => Tie::Dependent,
            ("conj", _) => Tie::Conjunct,
            ("xcomp", _) => Tie::Complement,
            ("case", _) => Tie::Preposition,
            ("mark", _) => Tie::Subordinator,
            ("cop" | "aux", _) => Tie::Copula,
            ("cc" | "discourse" | "fixed" | "punct", _) => Tie::Other,
            _ => Tie::Member,
        }
    }
}

/// The tie of each stored relation's code; none for a word that was not parsed.
pub(super) static TIES: LazyLock<[Option<Tie>; 256]> = LazyLock::new(|| {
    std::array::from_fn(|code| Deprel::from_code(code as u8).map(|it| Tie::named(it.name())))
});

#[derive(Debug, Clone, Copy)]
pub(super) struct FrameWord {
    pub morph: Morph,
    pub label: Option<Label>,
    /// What it means as a noun, whether or not it is one.
    pub class: Class,
    pub verb: Option<VerbClass>,
    /// Whether it is a verb that is passive in sense as well as in form.
    pub is_passive: bool,
    pub cue: Cue,
    /// None for a root, and where the head is outside the run.
    pub head: Option<u32>,
    pub tie: Tie,
}

impl FrameWord {
    #[inline]
    pub fn new(sense: Sense, morph: Morph, label: Option<Label>) -> FrameWord {
        let is_gerundive = morph.verb_form() == Some(VerbForm::Gdv);
        let is_passive = morph.voice() == Some(Voice::Pass)
            && !sense.is_deponent
            && morph.verb_form() != Some(VerbForm::Ger);
        FrameWord {
            morph,
            label,
            class: Class::as_noun(sense.class(morph.upos()), morph),
            verb: sense.verb,
            is_passive: is_passive || is_gerundive,
            cue: sense.cue,
            head: None,
            tie: Tie::Member,
        }
    }

    /// Tells `volat`, "flies", from `vult`, "wants", which have one lemma.
    pub fn tell_flying_from_wanting(&mut self, form: &str) {
        if fold(form).starts_with("uola") {
            let action = Action::Going;
            self.verb = Some(VerbClass { action, valency: Valency::Done, with_place: None });
        }
    }

    pub fn is_verb(&self) -> bool {
        matches!(self.morph.upos(), Some(Upos::Verb | Upos::Aux))
    }

    pub fn is_noun(&self) -> bool {
        matches!(self.morph.upos(), Some(Upos::Noun | Upos::Propn | Upos::Pron))
    }

    /// Whether it is a noun, or is declined like one.
    pub fn is_nominal(&self) -> bool {
        self.morph.case().is_some() || self.is_noun()
    }

    pub fn is_under(&self, branch: Label) -> bool {
        self.label.is_some_and(|label| label.branch() == branch)
    }
}
