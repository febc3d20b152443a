//! Simplifies a Universal Dependencies (UD) tree to the links that roles are read from.
//!
//! Besides having fewer relations, the links differ from UD in three ways. In "A and B sing", UD
//! hangs B on A; here B takes A's link, so both are subjects. In "A is good", UD hangs "is", the
//! *copula*, on "good"; here the copula heads the clause, as any other verb would. And in "A came
//! back happy", UD hangs "happy" on the verb; here it is an attribute of A.

use super::morph::{Case, Morph, Upos, VerbForm};
use super::syntax::{Link, Relation};

/// Heads may form a cycle, so no chain of conjuncts is followed further than this.
const LONGEST_COORDINATION: usize = 32;
/// How far from a predicate the word that it describes is looked for.
const PREDICATE_REACH: usize = 30;

/// A word of a UD tree.
pub(crate) struct UdWord<'a> {
    /// A position among the words. It may be out of range, or in a cycle.
    pub head: Option<usize>,
    /// With its subtype, such as `nsubj:pass`.
    pub relation: &'a str,
    pub morph: Morph,
}

/// The link of each word.
pub(crate) fn links_from_ud(words: &[UdWord]) -> Vec<Link> {
    let tree = UdTree::new(words);
    let mut links: Vec<Link> = (0..words.len()).map(|at| tree.link(at)).collect();
    for at in 0..words.len() {
        if let Some(described) = tree.word_described_by(at, &links) {
            links[at] = Link::to(described, Relation::Attribute);
        }
    }
    links
}

struct UdTree<'a> {
    words: &'a [UdWord<'a>],
    /// For each word, the copula that hangs on it.
    copulas: Vec<Option<usize>>,
    /// For each word, whether "to be" hangs on it to form a tense.
    has_auxiliary: Vec<bool>,
}

impl<'a> UdTree<'a> {
    fn new(words: &'a [UdWord<'a>]) -> UdTree<'a> {
        let copulas = vec![None; words.len()];
        let has_auxiliary = vec![false; words.len()];
        let mut tree = UdTree { words, copulas, has_auxiliary };
        for at in 0..words.len() {
            let Some(head) = tree.head(at) else { continue };
            let head_is_participle = words[head].morph.verb_form() == Some(VerbForm::Part);
            match tree.base_relation(at) {
                "cop" if !head_is_participle => tree.copulas[head] = Some(at),
                "cop" | "aux" => tree.has_auxiliary[head] = true,
                _ => {}
            }
        }
        tree
    }

    fn head(&self, at: usize) -> Option<usize> {
        self.words[at].head.filter(|&head| head < self.words.len() && head != at)
    }

    /// A word's relation without its subtype.
    fn base_relation(&self, at: usize) -> &'a str {
        self.words[at].relation.split(':').next().unwrap_or_default()
    }

    /// The first of the words joined to this one by "and" or the like; itself if there is none.
    fn first_conjunct(&self, at: usize) -> usize {
        let conjuncts = std::iter::successors(Some(at), |&conjunct| {
            self.head(conjunct).filter(|_| self.base_relation(conjunct) == "conj")
        });
        conjuncts.take(LONGEST_COORDINATION).last().unwrap_or(at)
    }

    fn link(&self, at: usize) -> Link {
        if let Some(copula) = self.copulas[at] {
            return Link::to(copula, Relation::Predicate);
        }
        if self.has_auxiliary[at] {
            return Link::headless(Relation::Clause);
        }
        if self.base_relation(at) == "cop"
            && let Some(head) = self.head(at)
        {
            return match self.copulas[head] {
                Some(_) => Link::headless(Relation::Clause),
                None => Link::to(head, Relation::Auxiliary),
            };
        }
        let morph = self.words[at].morph;
        let first = self.first_conjunct(at);
        if morph.case().is_some()
            && let Some(copula) = self.copulas[first]
        {
            return Link::to(copula, Relation::Predicate);
        }
        // A noun joined to a verb stands for a clause whose verb is left out.
        let stands_for_clause = self.words[first].morph.verb_form() == Some(VerbForm::Fin)
            && morph.verb_form().is_none();
        let name = if stands_for_clause { "root" } else { self.words[first].relation };
        let relation = simple_relation(name, morph);
        let head = match relation {
            Relation::Clause => None,
            Relation::Attribute | Relation::Dependent | Relation::Preposition => self.head(first),
            _ => self.head(first).map(|head| self.copulas[head].unwrap_or(head)),
        };
        Link { head, relation }
    }

    /// For a predicate that has no copula, the subject or object of its verb that it agrees with.
    fn word_described_by(&self, at: usize, links: &[Link]) -> Option<usize> {
        let Link { head, relation } = links[at];
        let morph = self.words[at].morph;
        let has_copula = head.is_some_and(|head| self.base_relation(head) == "cop");
        if relation != Relation::Predicate || has_copula || morph.case().is_none() {
            return None;
        }
        let mut near = at.saturating_sub(PREDICATE_REACH)..links.len().min(at + PREDICATE_REACH);
        near.find(|&other| {
            links[other].head == head
                && matches!(links[other].relation, Relation::Subject | Relation::Object)
                && self.words[other].morph.case() == morph.case()
                && self.words[other].morph.number() == morph.number()
        })
    }
}

/// The relation that stands for UD's relation `name` on a word so inflected.
fn simple_relation(name: &str, morph: Morph) -> Relation {
    let (base, subtype) = name.split_once(':').unwrap_or((name, ""));
    let nominal = morph.case().is_some() || morph.verb_form().is_none();
    let uninflected = matches!(
        morph.upos(),
        Some(Upos::Adv | Upos::Part | Upos::Cconj | Upos::Sconj | Upos::Intj)
    );
    match (base, subtype) {
        ("case", _) => Relation::Preposition,
        ("aux", _) => Relation::Auxiliary,
        _ if uninflected => Relation::Particle,
        _ if morph.verb_form() == Some(VerbForm::Fin) => Relation::Clause,
        ("xcomp" | "csubj" | "nsubj" | "obj" | "acl", _) if !nominal => Relation::Complement,
        _ if !nominal => Relation::Clause,
        ("nsubj", _) | ("dislocated", "nsubj") => Relation::Subject,
        ("obj", _) => Relation::Object,
        ("obl", "lmod") => Relation::Location,
        ("obl", "agent") => Relation::Agent,
        ("obl", "arg") if morph.case() == Some(Case::Dat) => Relation::Recipient,
        ("iobj", _) => Relation::Recipient,
        ("obl" | "advmod", _) => Relation::Oblique,
        ("acl", "relcl") => Relation::Clause,
        ("amod" | "det" | "nummod" | "acl" | "appos" | "flat" | "fixed" | "compound", _) => {
            Relation::Attribute
        }
        ("nmod", _) => Relation::Dependent,
        ("vocative", _) => Relation::Address,
        ("advcl", "abs") => Relation::Absolute,
        ("advcl" | "xcomp", _) => Relation::Predicate,
        ("orphan", _) => match morph.case() {
            Some(Case::Nom) => Relation::Subject,
            Some(Case::Acc) => Relation::Object,
            _ => Relation::Oblique,
        },
        ("cc" | "mark" | "discourse", _) => Relation::Particle,
        _ => Relation::Clause,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copula_heads_its_clause_and_conjuncts_share_a_role() {
        let noun = Morph::from_ud("NOUN", "Case=Nom");
        let words = [
            (Some(2), "nsubj", noun),
            (Some(0), "conj", noun),
            (None, "root", Morph::from_ud("ADJ", "Case=Nom")),
            (Some(2), "cop", Morph::from_ud("AUX", "VerbForm=Fin")),
        ];
        let words = words.map(|(head, relation, morph)| UdWord { head, relation, morph });
        let subject = Link::to(3, Relation::Subject);
        assert_eq!(
            links_from_ud(&words),
            [subject, subject, Link::to(3, Relation::Predicate), Link::headless(Relation::Clause)]
        );
    }
}
