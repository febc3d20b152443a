//! A Perseus tree made into a Universal Dependencies (UD) tree of the written words.
//!
//! Perseus hangs a noun on its preposition, a clause on its conjunction, joined words on the "and"
//! or the comma between them, and a predicate noun on "to be". UD puts the word with the meaning on
//! top in each case. So, from the leaves upward, each such token hands its place to one of its
//! dependents, and it and the others hang on that one. A token that is no written word (a comma, an
//! enclitic, a supplied verb) does the same and then drops out. Last, each word's function and
//! inflection give its relation.

use super::function::{Function, is_member};
use super::token::Token;
use crate::latin::{Case, Morph, Upos, VerbForm, Voice};

struct Node {
    function: Function,
    is_member: bool,
    head: Option<usize>,
    /// Set where the tree's shape settles the relation.
    relation: Option<&'static str>,
    preposition: Option<usize>,
    has_subject: bool,
}

struct Tree<'a> {
    tokens: &'a [Token],
    is_written: &'a [bool],
    nodes: Vec<Node>,
}

/// The head and the relation of each token; they mean something only for those that are written.
/// None if the heads form a circle.
pub(super) fn convert(
    tokens: &[Token],
    is_written: &[bool],
) -> Option<Vec<(Option<usize>, &'static str)>> {
    let mut children = vec![Vec::new(); tokens.len()];
    let mut downward = Vec::new();
    let mut nodes = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        match token.head {
            Some(head) => children[head].push(at),
            None => downward.push(at),
        }
        nodes.push(Node {
            function: Function::of(&token.relation),
            is_member: is_member(&token.relation),
            head: None,
            relation: None,
            preposition: None,
            has_subject: false,
        });
    }
    let mut reached = 0;
    while let Some(&at) = downward.get(reached) {
        downward.extend(&children[at]);
        reached += 1;
    }
    if reached < tokens.len() {
        return None;
    }
    let mut tree = Tree { tokens, is_written, nodes };
    // For each token, the written word that ends up on top of it and of all below it.
    let mut tops: Vec<Option<usize>> = vec![None; tokens.len()];
    for &at in downward.iter().rev() {
        let dependents: Vec<usize> = children[at].iter().filter_map(|&child| tops[child]).collect();
        tops[at] = tree.rehang(at, &dependents);
    }
    Some((0..tokens.len()).map(|at| (tree.nodes[at].head, tree.relation(at))).collect())
}

impl Tree<'_> {
    /// Links a token and its dependents, and returns the one that is on top.
    fn rehang(&mut self, at: usize, dependents: &[usize]) -> Option<usize> {
        let heir = self.heir(at, dependents);
        let top = heir.or(self.is_written[at].then_some(at))?;
        for &dependent in dependents.iter().filter(|&&dependent| dependent != top) {
            self.nodes[dependent].head = Some(top);
            self.nodes[top].has_subject |= self.nodes[dependent].function == Function::Subject;
        }
        if top == at {
            return Some(top);
        }
        self.nodes[at].head = Some(top);
        let function = self.nodes[at].function;
        let is_member = self.nodes[at].is_member;
        match function {
            Function::Preposition => {
                self.nodes[top].preposition = Some(at);
                self.nodes[top].is_member |= is_member;
            }
            Function::Subordinator => self.nodes[top].is_member |= is_member,
            Function::Coordinator | Function::Apposition => {
                self.join(at, top, dependents);
                self.nodes[top].is_member = is_member;
            }
            // A mark of punctuation has no function to hand on.
            Function::Unattached if !self.is_written[at] => {}
            _ => {
                self.nodes[at].relation = Some("cop");
                self.nodes[top].function = function;
                self.nodes[top].is_member = is_member;
            }
        }
        Some(top)
    }

    /// The dependent that takes a token's place, if any does.
    fn heir(&self, at: usize, dependents: &[usize]) -> Option<usize> {
        let heir = match self.nodes[at].function {
            Function::Preposition | Function::Subordinator => self.first_with_meaning(dependents),
            Function::Coordinator | Function::Apposition => {
                let member = dependents.iter().copied().find(|&it| self.nodes[it].is_member);
                // A noun may itself be marked as an apposition.
                let is_noun = self.is_written[at] && self.morph(at).case().is_some();
                member.or(self.first_with_meaning(dependents).filter(|_| !is_noun))
            }
            _ if self.tokens[at].lemma == "sum" || !self.is_written[at] => {
                self.first_of(Function::PredicateNoun, dependents)
            }
            _ => None,
        };
        if self.is_written[at] {
            return heir;
        }
        heir.or(self.first_of(Function::Subject, dependents))
            .or(self.first_of(Function::Object, dependents))
            .or(self.first_with_meaning(dependents))
            .or(dependents.first().copied())
    }

    fn first_of(&self, function: Function, dependents: &[usize]) -> Option<usize> {
        dependents.iter().copied().find(|&it| self.nodes[it].function == function)
    }

    fn first_with_meaning(&self, dependents: &[usize]) -> Option<usize> {
        use Function::{Auxiliary, Coordinator, Particle, Preposition, Subordinator};
        dependents.iter().copied().find(|&it| {
            !matches!(
                self.nodes[it].function,
                Auxiliary | Coordinator | Particle | Preposition | Subordinator
            )
        })
    }

    /// Hangs the later members of a coordination or an apposition on the first.
    fn join(&mut self, at: usize, first: usize, dependents: &[usize]) {
        let is_coordination = self.nodes[at].function == Function::Coordinator;
        let are_marked = self.nodes[first].is_member;
        let function = self.nodes[first].function;
        for &other in dependents.iter().filter(|&&other| other != first) {
            let node = &mut self.nodes[other];
            if node.is_member || !are_marked && node.function == function {
                node.relation = Some(if is_coordination { "conj" } else { "appos" });
                self.nodes[at].head = Some(other);
            }
        }
    }

    fn morph(&self, at: usize) -> Morph {
        self.tokens[at].morph
    }

    fn relation(&self, at: usize) -> &'static str {
        let node = &self.nodes[at];
        let Some(head) = node.head else { return "root" };
        if let Some(relation) = node.relation {
            return relation;
        }
        let morph = self.morph(at);
        match node.function {
            Function::Predicate => "parataxis",
            Function::Subject if is_clause(morph) => "csubj",
            Function::Subject => "nsubj",
            Function::Object => self.object(at, head),
            Function::Attribute => self.attribute(at, head),
            Function::Adverbial => self.adverbial(at),
            Function::SecondaryPredicate if self.morph(head).verb_form().is_none() => {
                self.attribute(at, head)
            }
            Function::PredicateNoun | Function::SecondaryPredicate => "xcomp",
            Function::Agent => "obl:agent",
            Function::Absolute if self.nodes[head].function == Function::Absolute => "nsubj",
            Function::Absolute => "advcl:abs",
            Function::Address => "vocative",
            Function::Auxiliary => "aux",
            Function::Preposition => "case",
            Function::Subordinator => "mark",
            Function::Coordinator => "cc",
            Function::Apposition => "appos",
            Function::Particle => match morph.upos() {
                Some(Upos::Cconj) => "cc",
                Some(Upos::Adv) => "advmod",
                _ => "discourse",
            },
            Function::Unattached if morph.case() == Some(Case::Voc) => "vocative",
            Function::Unattached => "orphan",
        }
    }

    /// Perseus calls all that a verb needs its object, whatever its case.
    fn object(&self, at: usize, head: usize) -> &'static str {
        let morph = self.morph(at);
        if let Some(preposition) = self.nodes[at].preposition {
            let is_by = matches!(self.tokens[preposition].lemma.as_str(), "a" | "ab");
            let is_passive = self.morph(head).voice() == Some(Voice::Pass);
            // A deponent is passive in form alone, and its lemma shows it.
            let is_deponent = self.tokens[head].lemma.ends_with('r');
            return if is_by && is_passive && !is_deponent { "obl:agent" } else { "obl" };
        }
        let has_subject = self.nodes[at].has_subject;
        match (morph.verb_form(), morph.case()) {
            (Some(VerbForm::Inf), _) if !has_subject => "xcomp",
            (Some(VerbForm::Inf | VerbForm::Fin), _) => "ccomp",
            _ if has_subject => "ccomp",
            (_, Some(Case::Gen | Case::Dat | Case::Abl)) => "obl:arg",
            _ => "obj",
        }
    }

    fn attribute(&self, at: usize, head: usize) -> &'static str {
        let morph = self.morph(at);
        let agrees = self.nodes[at].preposition.is_none()
            && (morph.case() == self.morph(head).case()
                || morph.case().is_none()
                || self.morph(head).case().is_none() && morph.case() != Some(Case::Gen));
        match morph.upos() {
            _ if morph.verb_form() == Some(VerbForm::Fin) => "acl:relcl",
            Some(Upos::Adv) => "advmod",
            _ if !agrees && is_clause(self.morph(head)) => "obl",
            _ if !agrees => "nmod",
            Some(Upos::Verb | Upos::Aux) => "acl",
            Some(Upos::Noun | Upos::Propn)
                if morph.case() == Some(Case::Gen)
                    && self.morph(head).upos() != Some(Upos::Propn) =>
            {
                "nmod"
            }
            Some(Upos::Noun | Upos::Propn) => "appos",
            Some(Upos::Pron | Upos::Det) => "det",
            Some(Upos::Num) => "nummod",
            _ => "amod",
        }
    }

    fn adverbial(&self, at: usize) -> &'static str {
        let morph = self.morph(at);
        let node = &self.nodes[at];
        match morph.verb_form() {
            _ if node.preposition.is_some() => "obl",
            _ if node.has_subject && morph.case() == Some(Case::Abl) => "advcl:abs",
            _ if node.has_subject => "advcl",
            Some(VerbForm::Fin | VerbForm::Inf | VerbForm::Sup) => "advcl",
            Some(VerbForm::Part) if matches!(morph.case(), Some(Case::Nom | Case::Acc)) => {
                "advcl:pred"
            }
            _ if morph.case() == Some(Case::Nom) => "advcl:pred",
            _ if morph.case().is_some() => "obl",
            _ => "advmod",
        }
    }
}

fn is_clause(morph: Morph) -> bool {
    matches!(morph.verb_form(), Some(VerbForm::Fin | VerbForm::Inf))
}
