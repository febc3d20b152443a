//! Whether a tree is a tree of its passage.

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
    let (mut pieces, mut open) = (Vec::<String>::new(), false);
    for c in word.chars() {
        match pieces.last_mut() {
            Some(last) if open && !is_unspaced(c) => last.push(c),
            _ => pieces.push(c.to_string()),
        }
        open = !is_unspaced(c);
    }
    pieces
}

/// The words of a passage that the tree has yet to use, and those that it has in excess.
struct Tally {
    /// Each as folded and as written.
    unused: Vec<(String, String)>,
    extra: Vec<String>,
}

impl Tally {
    /// Uses up a word, and gives it back as the passage spells it.
    fn take(&mut self, word: &str) -> String {
        let mut spelt = String::new();
        for piece in pieces(word) {
            let folded = fold(&piece);
            let exact = self.unused.iter().position(|(_, written)| *written == piece);
            match exact.or_else(|| self.unused.iter().position(|(form, _)| *form == folded)) {
                Some(at) => spelt += &self.unused.remove(at).1,
                None => self.extra.push(piece),
            }
        }
        spelt
    }

    /// Punctuation and labels over nothing are dropped: they would count in the tree's vector.
    fn respell(&mut self, tree: &Tree) -> Tree {
        let mut children = Vec::new();
        for child in tree.children() {
            match child {
                Node::Word(leaf) => {
                    children.extend(tokens(leaf).iter().map(|t| Node::Word(self.take(&t.form))));
                }
                Node::Tree(below) => {
                    let below = self.respell(below);
                    if !below.children().is_empty() {
                        children.push(Node::Tree(below));
                    }
                }
            }
        }
        Tree::new(tree.label(), children)
    }
}

fn listed(words: &[String]) -> String {
    const SHOWN: usize = 8;
    let quoted = |word: &String| format!("`{}`", word.chars().take(40).collect::<String>());
    let shown: Vec<_> = words.iter().take(SHOWN).map(quoted).collect();
    match words.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Reads `output` as a tree that holds each word of `text` once, or says what is wrong with it.
/// What is returned holds only labels and the text's own words.
pub(super) fn checked(text: &str, output: &str) -> Result<Tree, String> {
    let tree = output.parse::<Tree>().map_err(|error| error.to_string())?;
    let words = tokens(text);
    let words = words.iter().flat_map(|token| pieces(&token.form));
    let unused = words.map(|word| (fold(&word), word)).collect();
    let mut tally = Tally { unused, extra: Vec::new() };
    let tree = tally.respell(&tree);
    let missing: Vec<String> = tally.unused.into_iter().map(|(_, written)| written).collect();
    let mut faults = Vec::new();
    if !missing.is_empty() {
        faults.push(format!("is missing {}", listed(&missing)));
    }
    if !tally.extra.is_empty() {
        faults.push(format!("adds or repeats {}", listed(&tally.extra)));
    }
    if faults.is_empty() { Ok(tree) } else { Err(format!("the tree {}", faults.join(" and "))) }
}

#[cfg(test)]
mod tests {
    use super::checked;

    #[test]
    fn spelling_order_and_punctuation_are_forgiven() {
        let output = "(event (trip (subj) (act (act-verb uenit,) (unk !)) (obj iulia \\(sic\\))))";
        assert_eq!(
            checked("Julia (sic) venit!", output).unwrap().to_string(),
            "(event (trip (act (act-verb venit)) (obj Julia sic)))"
        );
    }

    #[test]
    fn each_word_is_wanted_as_often_as_the_text_has_it() {
        let fault = |words| checked("iam iam ventusque", &format!("(event {words})")).unwrap_err();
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
        assert_eq!(checked("老人看月亮。", output).unwrap().to_string(), output);
        assert!(checked("老人看大月亮。", output).unwrap_err().contains("`大`"));
    }
}
