//! The simple syntax that roles are read from, and its making from Universal Dependencies.

use super::{Case, Morph, Upos, VerbForm};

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

impl Relation {
    #[rustfmt::skip]
    pub(super) const ALL: [Relation; 16] = {
        use Relation::*;
        [Clause, Subject, Object, Oblique, Location, Recipient, Agent, Attribute, Dependent,
         Predicate, Address, Complement, Absolute, Auxiliary, Preposition, Particle]
    };

    fn from_ud(name: &str, morph: Morph) -> Relation {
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
}

/// A word's head, as a position among the words, and its relation to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Link {
    pub head: Option<usize>,
    pub relation: Relation,
}

/// Simplifies a dependency tree, given as each word's head, relation and inflection.
///
/// A conjunct takes the place of the first, a copula heads its clause, and a secondary predicate
/// becomes an attribute of the word that it describes. Heads may be in a cycle, or out of range.
pub(crate) fn links_from_ud(words: &[(Option<usize>, &str, Morph)]) -> Vec<Link> {
    let head_of = |at: usize| words[at].0.filter(|&head| head < words.len() && head != at);
    let base = |at: usize| words[at].1.split(':').next().unwrap_or_default();
    let mut copulas = vec![None; words.len()];
    let mut has_auxiliary = vec![false; words.len()];
    for at in 0..words.len() {
        match (base(at), head_of(at)) {
            ("cop", Some(head)) if words[head].2.verb_form() != Some(VerbForm::Part) => {
                copulas[head] = Some(at);
            }
            ("cop" | "aux", Some(head)) => has_auxiliary[head] = true,
            _ => {}
        }
    }
    let link = |at: usize| {
        if let Some(copula) = copulas[at] {
            return Link { head: Some(copula), relation: Relation::Predicate };
        }
        if has_auxiliary[at] {
            return Link { head: None, relation: Relation::Clause };
        }
        if let ("cop", Some(head)) = (base(at), head_of(at)) {
            return match copulas[head] {
                Some(_) => Link { head: None, relation: Relation::Clause },
                None => Link { head: Some(head), relation: Relation::Auxiliary },
            };
        }
        let conjuncts =
            std::iter::successors(Some(at), |&at| head_of(at).filter(|_| base(at) == "conj"));
        let first = conjuncts.take(32).last().unwrap_or(at);
        if let Some(copula) = copulas[first].filter(|_| words[at].2.case().is_some()) {
            return Link { head: Some(copula), relation: Relation::Predicate };
        }
        // A noun joined to a verb stands for a clause whose verb is left out.
        let gapped =
            words[first].2.verb_form() == Some(VerbForm::Fin) && words[at].2.verb_form().is_none();
        let relation = Relation::from_ud(if gapped { "root" } else { words[first].1 }, words[at].2);
        let in_phrase =
            matches!(relation, Relation::Attribute | Relation::Dependent | Relation::Preposition);
        let head = head_of(first).filter(|_| relation != Relation::Clause);
        Link {
            head: head.map(|head| copulas[head].filter(|_| !in_phrase).unwrap_or(head)),
            relation,
        }
    };
    let mut links: Vec<Link> = (0..words.len()).map(link).collect();
    for at in 0..words.len() {
        let (Link { head, relation }, morph) = (links[at], words[at].2);
        let copular = head.is_some_and(|head| base(head) == "cop");
        if relation == Relation::Predicate && !copular && morph.case().is_some() {
            let described = (at.saturating_sub(30)..words.len().min(at + 30)).find(|&other| {
                links[other].head == head
                    && matches!(links[other].relation, Relation::Subject | Relation::Object)
                    && (words[other].2.case(), words[other].2.number())
                        == (morph.case(), morph.number())
            });
            if described.is_some() {
                links[at] = Link { head: described, relation: Relation::Attribute };
            }
        }
    }
    links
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
        let links: Vec<_> = links_from_ud(&words).iter().map(|l| (l.head, l.relation)).collect();
        let subject = (Some(3), Relation::Subject);
        assert_eq!(
            links,
            [subject, subject, (Some(3), Relation::Predicate), (None, Relation::Clause)]
        );
    }
}
