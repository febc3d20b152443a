//! A tree as bytes: a label's number opens it, and three other codes do the rest.
//!
//! Most labels follow the end of one or two others and begin with a word, so the byte that opens a
//! label can say that too, in the bits above its number.

use crate::features::{DenseVector, DenseVectorBuilder};
use crate::grammar::{Label, MAX_DEPTH, Node, Tree};
use crate::label::Word;

const CLOSE: u8 = 0xff;
/// The passage's next word, as written.
const NEXT_WORD: u8 = 0xfe;
/// Any other word follows as UTF-8, up to a `CLOSE`, which UTF-8 never contains.
const SPELT_WORD: u8 = 0xfd;
/// Added to a label's number if a `NEXT_WORD` follows it, and for each `CLOSE` before it.
const THEN_WORD: u8 = 32;
const AFTER_CLOSE: u8 = 64;
const MOST_CLOSED: usize = 2;
const _: () = assert!(Label::COUNT <= THEN_WORD as usize);

/// Takes from `words` those that the tree holds in the text's own order and spelling.
pub(super) fn encode(tree: &Tree, words: &mut &[Word], code: &mut Vec<u8>) {
    encode_after(0, tree, words, code);
}

/// The code ends with so many `CLOSE`s of other trees. Returns with how many it ends afterwards.
fn encode_after(closed: usize, tree: &Tree, words: &mut &[Word], code: &mut Vec<u8>) -> usize {
    let taken_in = closed.min(MOST_CLOSED);
    code.truncate(code.len() - taken_in);
    let opening = code.len();
    code.push(tree.label.index() as u8 + AFTER_CLOSE * taken_in as u8);
    let mut closed = 0;
    for (at, child) in tree.children.iter().enumerate() {
        match child {
            Node::Tree(tree) => {
                closed = encode_after(closed, tree, words, code);
                continue;
            }
            Node::Word(word) if words.first().is_some_and(|next| next.form == *word) => {
                *words = &words[1..];
                if at == 0 { code[opening] += THEN_WORD } else { code.push(NEXT_WORD) }
            }
            Node::Word(word) => {
                code.extend([SPELT_WORD].into_iter().chain(word.bytes()).chain([CLOSE]))
            }
        }
        closed = 0;
    }
    code.push(CLOSE);
    closed + 1
}

enum CodeItem<'a> {
    Open(Label),
    Close,
    NextWord,
    Spelt(&'a str),
}

/// They end early at a byte that means nothing.
fn items(mut code: &[u8]) -> impl Iterator<Item = CodeItem<'_>> {
    // What is left of a byte that says several things.
    let mut rest = None;
    std::iter::from_fn(move || {
        Some(match rest.take().or_else(|| code.split_off_first().copied())? {
            CLOSE => CodeItem::Close,
            NEXT_WORD => CodeItem::NextWord,
            SPELT_WORD => {
                let (word, after) = code.split_at(code.iter().position(|&byte| byte == CLOSE)?);
                code = &after[1..];
                CodeItem::Spelt(str::from_utf8(word).ok()?)
            }
            byte @ AFTER_CLOSE.. => {
                rest = Some(byte - AFTER_CLOSE);
                CodeItem::Close
            }
            byte => {
                rest = (byte >= THEN_WORD).then_some(NEXT_WORD);
                CodeItem::Open(Label::from_index((byte % THEN_WORD).into())?)
            }
        })
    })
}

/// None if the bytes are not a tree.
pub(super) fn decode<'a>(code: &[u8], mut words: impl Iterator<Item = &'a str>) -> Option<Tree> {
    let mut open: Vec<Tree> = Vec::with_capacity(8);
    let mut items = items(code);
    loop {
        let node = match items.next()? {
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
pub(super) fn outline(code: &[u8], order: &mut Vec<u8>) -> Option<DenseVector> {
    let mut counter = DenseVectorBuilder::default();
    let mut current = None;
    let mut strict = true;
    for item in items(code) {
        match item {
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
