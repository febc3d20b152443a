//! Gives one word of a tree another label.
//!
//! The word's triplet is cut in two at the word, a branch for the new label is put in the gap, and
//! the cuts are closed wherever the same label stands on both sides. The rest keeps its shape, however
//! loose, and a tree of the built-in labeller's comes out as that labeller would have built it.

use super::label::Label;
use super::tree::{Node, Tree};

impl Tree {
    /// `at` is a position in [`Tree::words`], and `label` is one that stands below `trip`.
    pub(crate) fn move_word(&mut self, at: usize, label: Label) {
        let Some((child, within)) = child_with_word(&self.children, at) else { return };
        if let Node::Tree(triplet) = &mut self.children[child]
            && triplet.label == Label::Trip
        {
            return triplet.move_word(within, label);
        }
        let Some(Cut { mut before, word, after }) = cut(&self.children, at) else { return };
        let labels = label.ancestry().take_while(|&label| label != Label::Trip);
        let branch = labels.fold(word, |node, label| Node::Tree(Tree::new(label, vec![node])));
        join(&mut before, vec![branch]);
        join(&mut before, after);
        self.children = before;
    }
}

/// Which node has the word at this position, and the word's position in it.
fn child_with_word(nodes: &[Node], mut at: usize) -> Option<(usize, usize)> {
    for (child, node) in nodes.iter().enumerate() {
        let words = match node {
            Node::Word(_) => 1,
            Node::Tree(tree) => tree.words().len(),
        };
        if at < words {
            return Some((child, at));
        }
        at -= words;
    }
    None
}

struct Cut {
    before: Vec<Node>,
    word: Node,
    after: Vec<Node>,
}

fn cut(nodes: &[Node], at: usize) -> Option<Cut> {
    let (child, within) = child_with_word(nodes, at)?;
    let mut before = nodes[..child].to_vec();
    let mut after = nodes[child + 1..].to_vec();
    let Node::Tree(tree) = &nodes[child] else {
        return Some(Cut { before, word: nodes[child].clone(), after });
    };
    let inner = cut(&tree.children, within)?;
    if !inner.before.is_empty() {
        before.push(Node::Tree(Tree::new(tree.label, inner.before)));
    }
    if !inner.after.is_empty() {
        after.insert(0, Node::Tree(Tree::new(tree.label, inner.after)));
    }
    Some(Cut { before, word: inner.word, after })
}

/// A label that stands straight over a word stays a node of its own.
fn join(left: &mut Vec<Node>, mut right: Vec<Node>) {
    if let (Some(Node::Tree(last)), Some(Node::Tree(first))) = (left.last_mut(), right.first_mut())
        && last.label == first.label
        && matches!(last.children.last(), Some(Node::Tree(_)))
        && matches!(first.children.first(), Some(Node::Tree(_)))
    {
        join(&mut last.children, std::mem::take(&mut first.children));
        right.remove(0);
    }
    left.append(&mut right);
}
