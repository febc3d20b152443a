//! Trees of labels over words.

use super::label::Label;

/// A label and all that stands under it. A passage's tree has `event` at its root.
///
/// Read one with [`str::parse`] and write it with [`ToString::to_string`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Tree {
    pub(crate) label: Label,
    pub(crate) children: Vec<Node>,
}

/// What stands under a label.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node {
    /// A word of the passage.
    Word(String),
    /// A further label.
    Tree(Tree),
}

impl Tree {
    pub(crate) fn new(label: Label, children: Vec<Node>) -> Tree {
        Tree { label, children }
    }

    /// The label at the root.
    pub fn label(&self) -> Label {
        self.label
    }

    /// The words and subtrees straight under the root, in written order.
    pub fn children(&self) -> &[Node] {
        &self.children
    }

    /// Every label, in written order.
    pub fn labels(&self) -> Vec<Label> {
        let mut labels = Vec::new();
        self.walk(&mut |chain| labels.extend(chain.last()));
        labels
    }

    /// Every word in written order, with the innermost label over it.
    pub fn words(&self) -> Vec<(&str, Label)> {
        let mut words = Vec::new();
        self.collect_words(&mut words);
        words
    }

    fn collect_words<'a>(&'a self, words: &mut Vec<(&'a str, Label)>) {
        for child in &self.children {
            match child {
                Node::Word(word) => words.push((word, self.label)),
                Node::Tree(tree) => tree.collect_words(words),
            }
        }
    }

    /// Calls `visit` for each label in written order, with the chain from the root down to it.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&[Label])) {
        self.walk_below(&mut Vec::with_capacity(8), visit);
    }

    fn walk_below(&self, chain: &mut Vec<Label>, visit: &mut impl FnMut(&[Label])) {
        chain.push(self.label);
        visit(chain);
        for child in &self.children {
            if let Node::Tree(tree) = child {
                tree.walk_below(chain, visit);
            }
        }
        chain.pop();
    }

    /// Whether every label stands under the parent that the grammar gives it.
    pub(crate) fn is_strict(&self) -> bool {
        let mut strict = true;
        self.walk(&mut |chain| {
            let mut upward = chain.iter().rev().copied();
            strict &= upward.next().and_then(Label::parent) == upward.next();
        });
        strict
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// A random passage tree with awkward words; `loose` lets any label stand under any other.
    pub(crate) fn random_tree(rng: &mut fastrand::Rng, loose: bool) -> Tree {
        grow(rng, Label::Event, loose, 0)
    }

    fn grow(rng: &mut fastrand::Rng, label: Label, loose: bool, depth: usize) -> Tree {
        const WORDS: [&str; 10] =
            ["arma", "(sic)", "a b", "\\", "cano)", "ἔπος", "\"o", "trip", "x\ny", "\u{a0}"];
        let below: Vec<Label> = Label::ALL[1..]
            .iter()
            .copied()
            .filter(|child| {
                depth < 4 && (child.parent() == Some(label) || loose && rng.u8(..40) == 0)
            })
            .collect();
        let children = (0..rng.usize(1..=if below.is_empty() { 1 } else { 3 }))
            .map(|_| match rng.choice(&below) {
                Some(&child) => Node::Tree(grow(rng, child, loose, depth + 1)),
                None => Node::Word(WORDS[rng.usize(..WORDS.len())].to_owned()),
            })
            .collect();
        Tree::new(label, children)
    }

    fn is_strict(text: &str) -> bool {
        text.parse::<Tree>().unwrap().is_strict()
    }

    #[test]
    fn a_label_under_another_parent_is_not_strict() {
        assert!(is_strict("(event (trip (unk o) (obj umbras)))"));
        assert!(!is_strict("(event (unk o) (trip (obj umbras)))"));
    }
}
