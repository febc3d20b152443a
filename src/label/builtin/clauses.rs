//! Cuts a passage into triplets, one a clause, and builds its tree.

use std::ops::Range;

use super::roles::{DEEPEST, Syntax};
use crate::grammar::{Label, Node, Tree};
use crate::latin::{Pause, Relation, Token};

/// A run of words, and the word that heads their clause.
struct Piece {
    words: Range<usize>,
    clause: Option<usize>,
}

impl Syntax<'_> {
    /// The strict tree of the words in `range`, which are printed as `tokens`.
    pub fn tree(&self, range: Range<usize>, tokens: &[Token]) -> Tree {
        let trips = self.triplets(range.clone()).into_iter().map(|words| {
            let mut trip = Tree::new(Label::Trip, Vec::new());
            for at in words {
                let (label, word) = (self.label(at), tokens[at - range.start].form.to_string());
                let leaf = Node::Tree(Tree::new(label, vec![Node::Word(word)]));
                open(&mut trip, label.parent().unwrap_or(Label::Trip)).children.push(leaf);
            }
            Node::Tree(trip)
        });
        Tree::new(Label::Event, trips.collect())
    }

    /// Whether a word is the verb of a clause; an infinitive or participle needs its own subject.
    fn heads_clause(&self, at: usize) -> bool {
        self.acts_as_verb(at)
            && match self.links[at].relation {
                Relation::Clause => true,
                Relation::Auxiliary => false,
                _ => self.readings[at].is_finite() || self.governs(at, Relation::Subject),
            }
    }

    fn clause_of(&self, at: usize) -> Option<usize> {
        let above = std::iter::successors(Some(at), |&at| self.links[at].head);
        above.take(DEEPEST).find(|&at| self.heads_clause(at) || self.governs(at, Relation::Subject))
    }

    /// A clause may change only at punctuation, at a conjunction, or between two verbs: so one
    /// wrong link does not make a triplet.
    fn triplets(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let clauses: Vec<_> = range.clone().map(|at| self.clause_of(at)).collect();
        let votes = |words: Range<usize>, clause| {
            words.filter(|at| clauses[at - range.start] == Some(clause)).count()
        };
        let mut pieces = Vec::new();
        let (mut start, mut verb) = (range.start, None);
        for at in range.clone() {
            if self.heads_clause(at)
                && let Some(first) = verb.replace(at)
            {
                // Near either verb only, so that a long passage takes no longer a word.
                let cuts = first + 1..=at.min(first + 2 * DEEPEST);
                let fit = |cut: usize| votes(first..cut, first) + votes(cut..at, at);
                let cut = cuts.rev().max_by_key(|&cut| fit(cut)).unwrap_or(at);
                pieces.push(Piece { words: start..cut, clause: Some(first) });
                start = cut;
            }
            let end = at + 1;
            if end == range.end
                || self.words[at].pause > Pause::None
                || self.readings[end].is_opener()
            {
                let named =
                    (start..end).take(2 * DEEPEST).filter_map(|at| clauses[at - range.start]);
                let clause =
                    verb.take().or_else(|| named.max_by_key(|&clause| votes(start..end, clause)));
                pieces.push(Piece { words: start..end, clause });
                start = end;
            }
        }
        let sentences =
            pieces.split_inclusive(|piece| self.words[piece.words.end - 1].pause >= Pause::Colon);
        sentences.flat_map(|pieces| self.join(pieces)).collect()
    }

    /// Joins the neighbouring pieces of one clause. A piece of no clause goes with the next, as
    /// does one without a verb that interrupts a clause or runs on into one.
    fn join(&self, pieces: &[Piece]) -> Vec<Range<usize>> {
        let mut joined: Vec<Piece> = Vec::new();
        for (at, Piece { words, clause }) in pieces.iter().enumerate() {
            let next = pieces.get(at + 1).and_then(|next| next.clause);
            let last = joined.last().map(|last| last.clause);
            let verbless = !clause.is_some_and(|verb| words.contains(&verb));
            let ends_earlier = clause.is_some_and(|verb| verb < words.start)
                && last.is_none_or(|last| last == *clause);
            let runs_on = self.words[words.end - 1].pause == Pause::None && !ends_earlier;
            let clause = match verbless && (runs_on || last == Some(next)) {
                true => next.or(*clause),
                false => clause.or(next),
            };
            match joined.last_mut() {
                Some(last)
                    if last.clause.is_none() || clause.is_none() || last.clause == clause =>
                {
                    last.words.end = words.end;
                    last.clause = last.clause.or(clause);
                }
                _ => joined.push(Piece { words: words.clone(), clause }),
            }
        }
        joined.into_iter().map(|piece| piece.words).collect()
    }
}

/// The node for `label` at the right edge of a triplet, opened if it is not there.
fn open(trip: &mut Tree, label: Label) -> &mut Tree {
    let Some(parent) = label.parent().filter(|_| label != Label::Trip) else { return trip };
    let children = &mut open(trip, parent).children;
    if !matches!(children.last(), Some(Node::Tree(last)) if last.label == label) {
        children.push(Node::Tree(Tree::new(label, Vec::new())));
    }
    match children.last_mut() {
        Some(Node::Tree(last)) => last,
        _ => unreachable!("the last child is the tree just found or made"),
    }
}
