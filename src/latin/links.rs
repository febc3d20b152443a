//! Simplifies a Universal Dependencies (UD) tree to the links that roles are read from.
//!
//! Besides having fewer relations, the links differ from UD in three ways. In "A and B sing", UD
//! hangs B on A; here B takes A's link, so both are subjects. In "A is good", UD hangs "is", the
//! *copula*, on "good"; here the copula heads the clause, as any other verb would. And in "A came
//! back happy", UD hangs "happy" on the verb; here it is an attribute of A.

use super::attachment::Attachment;
use super::deprel::Deprel;
use super::morph::{Case, Morph, Upos, VerbForm};
use super::reading::Reading;

/// No chain of conjuncts is followed further, so that the time grows only in step with a text.
const LONGEST_COORDINATION: usize = 32;
/// How far from a predicate the word that it describes is looked for.
const PREDICATE_REACH: usize = 30;

/// The link of each word.
pub(crate) fn links_of(readings: &[&Reading], attachments: &[Attachment]) -> Vec<Governor> {
    let tree = UdTree::new(readings, attachments);
    let mut links: Vec<Governor> = (0..readings.len()).map(|at| tree.link(at)).collect();
    for at in 0..readings.len() {
        if let Some(described) = tree.word_described_by(at, &links) {
            links[at] = Governor::to(described, Relation::Attribute);
        }
    }
    links
}

struct UdTree<'a> {
    readings: &'a [&'a Reading],
    attachments: &'a [Attachment],
    /// For each word, the copula that hangs on it.
    copulas: Vec<Option<usize>>,
    /// For each word, whether "to be" hangs on it to form a tense.
    has_auxiliary: Vec<bool>,
}

impl<'a> UdTree<'a> {
    fn new(readings: &'a [&'a Reading], attachments: &'a [Attachment]) -> UdTree<'a> {
        let copulas = vec![None; readings.len()];
        let has_auxiliary = vec![false; readings.len()];
        let mut tree = UdTree { readings, attachments, copulas, has_auxiliary };
        for at in 0..readings.len() {
            let Some(head) = tree.head(at) else { continue };
            match tree.base(at) {
                Deprel::Cop | Deprel::Aux if readings[head].is_verb() => {
                    tree.has_auxiliary[head] = true;
                }
                Deprel::Cop | Deprel::Aux => tree.copulas[head] = Some(at),
                _ => {}
            }
        }
        tree
    }

    fn head(&self, at: usize) -> Option<usize> {
        self.attachments[at].head_among(at, self.attachments.len())
    }

    fn base(&self, at: usize) -> Deprel {
        self.attachments[at].deprel.base()
    }

    /// The first of the words joined to this one by "and" or the like; itself if there is none.
    fn first_conjunct(&self, at: usize) -> usize {
        let conjuncts = std::iter::successors(Some(at), |&conjunct| {
            self.head(conjunct).filter(|_| self.base(conjunct) == Deprel::Conj)
        });
        conjuncts.take(LONGEST_COORDINATION).last().unwrap_or(at)
    }

    fn link(&self, at: usize) -> Governor {
        if let Some(copula) = self.copulas[at] {
            return Governor::to(copula, Relation::Predicate);
        }
        if self.has_auxiliary[at] {
            return Governor::headless(Relation::Clause);
        }
        if matches!(self.base(at), Deprel::Cop | Deprel::Aux)
            && let Some(head) = self.head(at)
        {
            return match self.copulas[head] {
                Some(_) => Governor::headless(Relation::Clause),
                None => Governor::to(head, Relation::Auxiliary),
            };
        }
        let morph = self.readings[at].morph;
        let first = self.first_conjunct(at);
        let first_morph = self.readings[first].morph;
        if morph.case().is_some()
            && let Some(copula) = self.copulas[first]
        {
            return Governor::to(copula, Relation::Predicate);
        }
        // A noun joined to a verb stands for a clause whose verb is left out.
        let stands_for_clause = first != at
            && (first_morph.verb_form() == Some(VerbForm::Fin) || self.has_auxiliary[first]);
        let deprel = if stands_for_clause { Deprel::Root } else { self.attachments[first].deprel };
        let relation = simple_relation(deprel, morph);
        let head = match relation {
            Relation::Clause => None,
            Relation::Attribute | Relation::Dependent | Relation::Preposition => self.head(first),
            _ => self.head(first).map(|head| self.copulas[head].unwrap_or(head)),
        };
        Governor { head, relation }
    }

    /// For a predicate that has no copula, the subject or object of its verb that it agrees with.
    fn word_described_by(&self, at: usize, links: &[Governor]) -> Option<usize> {
        let Governor { head, relation } = links[at];
        let morph = self.readings[at].morph;
        let has_copula =
            head.is_some_and(|head| matches!(self.base(head), Deprel::Cop | Deprel::Aux));
        if relation != Relation::Predicate || has_copula || morph.case().is_none() {
            return None;
        }
        let mut near = at.saturating_sub(PREDICATE_REACH)..links.len().min(at + PREDICATE_REACH);
        near.find(|&other| {
            links[other].head == head
                && matches!(links[other].relation, Relation::Subject | Relation::Object)
                && self.readings[other].morph.case() == morph.case()
                && self.readings[other].morph.number() == morph.number()
        })
    }
}

/// The relation that stands for UD's on a word so inflected.
fn simple_relation(deprel: Deprel, morph: Morph) -> Relation {
    use Deprel::*;
    let nominal = morph.case().is_some() || morph.verb_form().is_none();
    let uninflected = matches!(
        morph.upos(),
        Some(Upos::Adv | Upos::Part | Upos::Cconj | Upos::Sconj | Upos::Intj)
    );
    match (deprel.base(), deprel) {
        (Deprel::Case, _) => Relation::Preposition,
        _ if uninflected => Relation::Particle,
        _ if morph.verb_form() == Some(VerbForm::Fin) => Relation::Clause,
        (Xcomp | Csubj | Nsubj | Obj | Acl, _) if !nominal => Relation::Complement,
        _ if !nominal => Relation::Clause,
        (Nsubj, _) | (_, DislocatedNsubj) => Relation::Subject,
        (Obj, _) => Relation::Object,
        (_, OblLmod) => Relation::Location,
        (_, OblAgent) => Relation::Agent,
        (_, OblArg) if morph.case() == Some(super::morph::Case::Dat) => Relation::Recipient,
        (Iobj, _) => Relation::Recipient,
        (Obl | Advmod, _) => Relation::Oblique,
        (_, AclRelcl) => Relation::Clause,
        (Amod | Det | Nummod | Acl | Appos | Flat | Fixed | Compound, _) => Relation::Attribute,
        (Nmod, _) => Relation::Dependent,
        (Vocative, _) => Relation::Address,
        (_, AdvclAbs) => Relation::Absolute,
        (Advcl | Xcomp, _) => Relation::Predicate,
        (Orphan, _) => orphans_relation(morph.case()),
        (Cc | Mark | Discourse, _) => Relation::Particle,
        _ => Relation::Clause,
    }
}

/// What a word would be to its verb, which is left out.
fn orphans_relation(case: Option<Case>) -> Relation {
    match case {
        Some(Case::Nom) => Relation::Subject,
        Some(Case::Acc) => Relation::Object,
        _ => Relation::Oblique,
    }
}

/// What a word is to its head.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    /// The verb of a clause, or the word that stands for a missing one.
    Clause,
    Subject,
    Object,
    Oblique,
    /// An oblique that the treebank marks as a place.
    Location,
    /// An indirect object.
    Recipient,
    /// The doer of a passive verb, person or thing.
    Agent,
    /// An adjective, participle or noun in agreement with its head.
    Attribute,
    /// A noun that depends on another, mostly in the genitive.
    Dependent,
    /// What is said of a subject or object, which need not be expressed.
    Predicate,
    Address,
    /// An infinitive that completes a verb.
    Complement,
    /// The participle of an ablative absolute.
    Absolute,
    Auxiliary,
    Preposition,
    /// An adverb, conjunction or particle: its lemma says enough.
    Particle,
}

/// A word's head, as a position among the words, and its relation to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Governor {
    pub head: Option<usize>,
    pub relation: Relation,
}

impl Governor {
    pub fn to(head: usize, relation: Relation) -> Governor {
        Governor { head: Some(head), relation }
    }

    pub fn headless(relation: Relation) -> Governor {
        Governor { head: None, relation }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::latin::Clitic;

    #[test]
    fn a_copula_heads_its_clause_and_conjuncts_share_a_role() {
        let noun = Morph::from_ud("NOUN", "Case=Nom");
        let words = [
            (2, Deprel::Nsubj, noun),
            (-1, Deprel::Conj, noun),
            (0, Deprel::Root, Morph::from_ud("ADJ", "Case=Nom")),
            (-1, Deprel::Cop, Morph::from_ud("AUX", "VerbForm=Fin")),
        ];
        let readings = words.map(|(.., morph)| Reading::new("", morph, Clitic::None, false));
        let attachments = words.map(|(head, deprel, _)| Attachment { head, deprel });
        let subject = Governor::to(3, Relation::Subject);
        assert_eq!(
            links_of(&readings.each_ref(), &attachments),
            [
                subject,
                subject,
                Governor::to(3, Relation::Predicate),
                Governor::headless(Relation::Clause)
            ]
        );
    }
}
