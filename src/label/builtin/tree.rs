//! Builds a passage's tree from its triplets and the labels of its words.

use std::ops::Range;

use super::clauses::triplets;
use super::roles;
use super::syntax::Syntax;
use crate::grammar::{Label, Node, Tree};
use crate::latin::Token;

/// The strict tree of the document's words in `passage`, which are printed as `tokens`.
pub(super) fn passage_tree(syntax: &Syntax, passage: Range<usize>, tokens: &[Token]) -> Tree {
    let mut trips = Vec::new();
    for words in triplets(syntax, passage.clone()) {
        let mut trip = Tree::new(Label::Trip, Vec::new());
        for at in words {
            let label = roles::label(syntax, at);
            let word = Node::Word(tokens[at - passage.start].form.to_string());
            let parent = open_branch(&mut trip, label.parent().unwrap_or(Label::Trip));
            parent.children.push(Node::Tree(Tree::new(label, vec![word])));
        }
        trips.push(Node::Tree(trip));
    }
    Tree::new(Label::Event, trips)
}

/// The node for `label` at the right edge of a triplet, added with its parents if it is not there.
fn open_branch(trip: &mut Tree, label: Label) -> &mut Tree {
    let Some(parent) = label.parent().filter(|_| label != Label::Trip) else { return trip };
    let children = &mut open_branch(trip, parent).children;
    if !matches!(children.last(), Some(Node::Tree(last)) if last.label == label) {
        children.push(Node::Tree(Tree::new(label, Vec::new())));
    }
    match children.last_mut() {
        Some(Node::Tree(last)) => last,
        _ => unreachable!("the last child is the tree just found or made"),
    }
}
