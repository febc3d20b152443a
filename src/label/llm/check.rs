//! Whether a tree is a tree of its passage.
//!
//! The passage's words go into a pool. Each word of the tree takes one out, the same spelling if
//! there is one and otherwise the same word once folded, and is respelt as the passage has it. The
//! tree passes if every word finds a match and the pool ends empty.

use crate::grammar::{Node, Tree};
use crate::latin::{fold, tokens};

/// Scripts that put no space between words: Thai, Lao, Tibetan, Burmese, Khmer, kana and Han.
/// Where their words end is for the model to say, so they are checked letter by letter.
fn is_unspaced(c: char) -> bool {
    matches!(c, '\u{e00}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{3005}'..='\u{30ff}')
        || matches!(c, '\u{3400}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}')
}

/// The parts of a word that must each be in the tree once.
fn pieces(word: &str) -> Vec<String> {
    let mut pieces: Vec<String> = Vec::new();
    let mut last_can_grow = false;
    for c in word.chars() {
        match pieces.last_mut() {
            Some(last) if last_can_grow && !is_unspaced(c) => last.push(c),
            _ => pieces.push(c.to_string()),
        }
        last_can_grow = !is_unspaced(c);
    }
    pieces
}

/// The words of a text, and in a script without spaces its letters.
pub(super) fn words_of(text: &str) -> Vec<String> {
    tokens(text).iter().flat_map(|token| pieces(&token.form)).collect()
}

struct UnusedWord {
    written: String,
    folded: String,
}

/// The words of a passage that the tree has yet to use, and those that it has in excess.
struct WordPool {
    unused: Vec<UnusedWord>,
    extra: Vec<String>,
}

impl WordPool {
    fn new(text: &str) -> WordPool {
        let words = words_of(text).into_iter();
        let unused = words.map(|written| UnusedWord { folded: fold(&written), written }).collect();
        WordPool { unused, extra: Vec::new() }
    }

    /// Uses up a word, and gives it back as the passage spells it.
    fn take(&mut self, word: &str) -> String {
        let mut respelt = String::new();
        for piece in pieces(word) {
            let folded = fold(&piece);
            let exact = self.unused.iter().position(|unused| unused.written == piece);
            match exact.or_else(|| self.unused.iter().position(|unused| unused.folded == folded)) {
                Some(index) => respelt += &self.unused.remove(index).written,
                None => self.extra.push(piece),
            }
        }
        respelt
    }

    /// Punctuation and labels over nothing are dropped: they would count in the tree's vector.
    fn respell(&mut self, tree: &Tree) -> Tree {
        let mut children = Vec::new();
        for child in tree.children() {
            match child {
                Node::Word(leaf) => {
                    for token in tokens(leaf) {
                        children.push(Node::Word(self.take(&token.form)));
                    }
                }
                Node::Tree(subtree) => {
                    let subtree = self.respell(subtree);
                    if !subtree.children().is_empty() {
                        children.push(Node::Tree(subtree));
                    }
                }
            }
        }
        Tree::new(tree.label(), children)
    }
}

/// The first few words, quoted, and the number of the rest.
fn quoted_list(words: &[String]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<_> = words.iter().take(SHOWN).map(|word| format!("`{word:.40}`")).collect();
    let mut list = shown.join(", ");
    if words.len() > SHOWN {
        list += &format!(" and {} more", words.len() - SHOWN);
    }
    list
}

/// Reads `output` as a tree that holds each word of `text` once, or says what is wrong with it.
/// What is returned holds only labels and the text's own words.
pub(super) fn checked_tree(text: &str, output: &str) -> Result<Tree, String> {
    let tree = output.parse::<Tree>().map_err(|error| error.to_string())?;
    let mut pool = WordPool::new(text);
    let tree = pool.respell(&tree);
    let missing: Vec<String> = pool.unused.into_iter().map(|word| word.written).collect();
    let mut faults = Vec::new();
    if !missing.is_empty() {
        faults.push(format!("is missing {}", quoted_list(&missing)));
    }
    if !pool.extra.is_empty() {
        faults.push(format!("adds or repeats {}", quoted_list(&pool.extra)));
    }
    if faults.is_empty() { Ok(tree) } else { Err(format!("the tree {}", faults.join(" and "))) }
}

#[cfg(test)]
mod tests {
    use super::checked_tree;

    #[test]
    fn spelling_order_and_punctuation_are_forgiven() {
        let output = "(event (trip (subj) (act (act-verb uenit,) (unk !)) (obj iulia \\(sic\\))))";
        assert_eq!(
            checked_tree("Julia (sic) venit!", output).unwrap().to_string(),
            "(event (trip (act (act-verb venit)) (obj Julia sic)))"
        );
    }

    #[test]
    fn each_word_is_wanted_as_often_as_the_text_has_it() {
        fn fault(words: &str) -> String {
            checked_tree("iam iam ventusque", &format!("(event {words})")).unwrap_err()
        }
        assert_eq!(fault("iam ventusque"), "the tree is missing `iam`");
        assert_eq!(fault("iam iam iam ventusque"), "the tree adds or repeats `iam`");
        assert_eq!(
            fault("iam iam ventus que"),
            "the tree is missing `ventusque` and adds or repeats `ventus`, `que`"
        );
    }

    #[test]
    fn the_model_may_divide_text_that_has_no_spaces() {
        let output = "(event (trip (subj 老人) (act (act-verb 看)) (obj 月亮)))";
        assert_eq!(checked_tree("老人看月亮。", output).unwrap().to_string(), output);
        assert!(checked_tree("老人看大月亮。", output).unwrap_err().contains("`大`"));
    }
}
