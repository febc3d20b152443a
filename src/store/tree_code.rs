//! A tree as bytes: a label's number opens it, and three other codes do the rest.

use crate::features::{DenseVector, DenseVectorBuilder};
use crate::grammar::{Label, MAX_DEPTH, Node, Tree};
use crate::label::Word;

const CLOSE: u8 = 0xff;
/// The passage's next word, as written.
const NEXT_WORD: u8 = 0xfe;
/// Any other word follows as UTF-8, up to a `CLOSE`, which UTF-8 never contains.
const SPELT_WORD: u8 = 0xfd;

/// Takes from `words` those that the tree holds in the text's own order and spelling.
pub(super) fn encode(tree: &Tree, words: &mut &[Word], code: &mut Vec<u8>) {
    code.push(tree.label.index() as u8);
    for child in &tree.children {
        match child {
            Node::Tree(tree) => encode(tree, words, code),
            Node::Word(word) if words.first().is_some_and(|next| next.form == *word) => {
                *words = &words[1..];
                code.push(NEXT_WORD);
            }
            Node::Word(word) => {
                code.extend([SPELT_WORD].into_iter().chain(word.bytes()).chain([CLOSE]))
            }
        }
    }
    code.push(CLOSE);
}

enum CodeItem<'a> {
    Open(Label),
    Close,
    NextWord,
    Spelt(&'a str),
}

fn next_step<'a>(code: &mut &'a [u8]) -> Option<CodeItem<'a>> {
    Some(match *code.split_off_first()? {
        CLOSE => CodeItem::Close,
        NEXT_WORD => CodeItem::NextWord,
        SPELT_WORD => {
            let (word, rest) = code.split_at(code.iter().position(|&byte| byte == CLOSE)?);
            *code = &rest[1..];
            CodeItem::Spelt(str::from_utf8(word).ok()?)
        }
        label => CodeItem::Open(Label::from_index(label.into())?),
    })
}

/// None if the bytes are not a tree.
pub(super) fn decode<'a>(
    mut code: &[u8],
    mut words: impl Iterator<Item = &'a str>,
) -> Option<Tree> {
    let mut open: Vec<Tree> = Vec::with_capacity(8);
    loop {
        let node = match next_step(&mut code)? {
            CodeItem::Open(_) if open.len() > MAX_DEPTH => return None,
            CodeItem::Open(label) => {
                open.push(Tree::new(label, Vec::new()));
                continue;
            }
            CodeItem::Close if open.len() == 1 => return open.pop(),
            CodeItem::Close => Node::Tree(open.pop()?),
            CodeItem::NextWord => Node::Word(words.next()?.to_owned()),
            CodeItem::Spelt(word) => Node::Word(word.to_owned()),
        };
        open.last_mut()?.children.push(node);
    }
}

/// Appends the numbers of the labels in written order, and gives the dense vector if the tree has one.
pub(super) fn outline(mut code: &[u8], order: &mut Vec<u8>) -> Option<DenseVector> {
    let mut counter = DenseVectorBuilder::default();
    let mut current = None;
    let mut strict = true;
    while let Some(step) = next_step(&mut code) {
        match step {
            CodeItem::Open(label) => {
                strict &= label.parent() == current;
                current = Some(label);
                counter.add(label);
                order.push(label.index() as u8);
            }
            CodeItem::Close => current = current.and_then(Label::parent),
            CodeItem::NextWord | CodeItem::Spelt(_) => {}
        }
    }
    counter.finish().filter(|_| strict)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::random_tree;

    #[test]
    fn trees_survive_and_outlines_match_them() {
        let mut rng = fastrand::Rng::with_seed(6);
        for round in 0..500 {
            let tree = random_tree(&mut rng, round % 2 == 0);
            let words = Word::aligned("arma trip arma", &tree, Vec::new());
            let (mut code, mut order) = (Vec::new(), Vec::new());
            encode(&tree, &mut &words[..], &mut code);
            assert_eq!(outline(&code, &mut order), DenseVector::of(&tree));
            assert!(order.iter().map(|&n| Label::ALL[n as usize]).eq(tree.labels()));
            assert_eq!(decode(&code, words.iter().map(|word| &*word.form)), Some(tree));
        }
    }
}
