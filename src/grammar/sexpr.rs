//! Trees as S-expressions. A backslash makes the next character part of a word.

use std::fmt::{self, Write};
use std::iter::Peekable;
use std::str::{Chars, FromStr};

use super::error::ParseError;
use super::label::Label;
use super::tree::{Node, Tree};

/// The deepest nesting that is read. The grammar itself needs five levels.
pub(crate) const MAX_DEPTH: usize = 64;

fn ends_word(c: char) -> bool {
    c == '(' || c == ')' || c.is_whitespace()
}

/// An opening bracket, and the name after it.
struct Opening {
    name: String,
    /// Counted in characters, from 1.
    position: usize,
}

struct TreeReader<'a> {
    chars: Peekable<Chars<'a>>,
    chars_read: usize,
}

impl TreeReader<'_> {
    fn next(&mut self) -> Option<char> {
        self.chars_read += 1;
        self.chars.next()
    }

    fn peek_past_space(&mut self) -> Option<char> {
        while self.chars.peek()?.is_whitespace() {
            self.next();
        }
        self.chars.peek().copied()
    }

    fn word(&mut self) -> String {
        let mut word = String::new();
        while let Some(c) = self.chars.peek().copied().filter(|&c| !ends_word(c)) {
            self.next();
            word.push(if c == '\\' { self.next().unwrap_or(c) } else { c });
        }
        word
    }

    /// The next character must be `(`.
    fn opening(&mut self) -> Result<Opening, ParseError> {
        self.next();
        let position = self.chars_read;
        self.peek_past_space();
        let name = self.word();
        if name.is_empty() {
            return Err(fault(position, "`(` must be followed by a label"));
        }
        Ok(Opening { name, position })
    }

    /// Reads up to and including the bracket that closes `opening`.
    fn children(&mut self, opening: &Opening, depth: usize) -> Result<Vec<Node>, ParseError> {
        if depth > MAX_DEPTH {
            let cause = format!("the tree is nested deeper than the limit of {MAX_DEPTH}");
            return Err(fault(opening.position, cause));
        }
        let mut children = Vec::new();
        while let Some(c) = self.peek_past_space() {
            match c {
                ')' => {
                    self.next();
                    return Ok(children);
                }
                '(' => {
                    let inner = self.opening()?;
                    children.push(Node::Tree(self.tree(&inner, depth + 1)?));
                }
                _ => children.push(Node::Word(self.word())),
            }
        }
        let cause = format!("`({}` is never closed; add the missing `)`", opening.name);
        Err(fault(opening.position, cause))
    }

    fn tree(&mut self, opening: &Opening, depth: usize) -> Result<Tree, ParseError> {
        let label = opening.name.parse().map_err(|error| fault(opening.position, error))?;
        Ok(Tree::new(label, self.children(opening, depth)?))
    }

    /// The one tree inside a `narrative`.
    fn only_child(&mut self, narrative: &Opening) -> Result<Tree, ParseError> {
        const CAUSE: &str = "`narrative` is a whole work; give one `event` at a time";
        match <[Node; 1]>::try_from(self.children(narrative, 0)?) {
            Ok([Node::Tree(tree)]) => Ok(tree),
            _ => Err(fault(narrative.position, CAUSE)),
        }
    }
}

fn fault(position: usize, cause: impl fmt::Display) -> ParseError {
    ParseError::new(format!("at character {position} of the tree: {cause}"))
}

impl FromStr for Tree {
    type Err = ParseError;

    /// Reads one passage's tree. A `narrative` around a single `event` is taken off.
    fn from_str(text: &str) -> Result<Tree, ParseError> {
        const WRONG_START: &str =
            "a tree starts with `(event`, as in `(event (trip (act (act-verb cano))))`";
        let mut reader = TreeReader { chars: text.chars().peekable(), chars_read: 0 };
        if reader.peek_past_space() != Some('(') {
            return Err(fault(reader.chars_read + 1, WRONG_START));
        }
        let root = reader.opening()?;
        let tree = if root.name.eq_ignore_ascii_case("narrative") {
            reader.only_child(&root)?
        } else {
            reader.tree(&root, 1)?
        };
        if tree.label != Label::Event {
            return Err(fault(root.position, WRONG_START));
        }
        if let Some(c) = reader.peek_past_space() {
            let cause = format!("`{c}` follows the end of the tree; remove it, or a `)` before it");
            return Err(fault(reader.chars_read + 1, cause));
        }
        Ok(tree)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}", self.label)?;
        for child in &self.children {
            f.write_char(' ')?;
            match child {
                Node::Tree(tree) => tree.fmt(f)?,
                Node::Word(word) => write_escaped(word, f)?,
            }
        }
        f.write_char(')')
    }
}

fn write_escaped(word: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    for c in word.chars() {
        if ends_word(c) || c == '\\' {
            f.write_char('\\')?;
        }
        f.write_char(c)?;
    }
    Ok(())
}

impl serde::Serialize for Tree {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::super::tree::tests::random_tree;
    use super::*;
    use crate::fuzz_rounds;

    fn error(text: &str) -> String {
        text.parse::<Tree>().unwrap_err().to_string()
    }

    #[test]
    fn trees_survive_the_round_trip() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..2000 {
            let tree = random_tree(&mut rng, round % 2 == 0);
            assert_eq!(tree.to_string().parse::<Tree>(), Ok(tree));
        }
    }

    #[test]
    fn whatever_mangled_text_is_read_is_read_again() {
        let mut rng = fastrand::Rng::with_seed(2);
        let mut read = 0;
        for _ in 0..fuzz_rounds(5000) {
            let mut chars: Vec<char> = random_tree(&mut rng, true).to_string().chars().collect();
            let at = rng.usize(..chars.len());
            chars[at] = rng.choice(['(', ')', '\\', ' ', 'é', '\0']).unwrap();
            if let Ok(tree) = String::from_iter(chars).parse::<Tree>() {
                assert_eq!(tree.to_string().parse::<Tree>(), Ok(tree));
                read += 1;
            }
        }
        assert!(read > 100);
    }

    #[test]
    fn long_spellings_are_read_and_short_ones_written() {
        let tree: Tree = "(narrative (event (trip (act (act-negation non)))))".parse().unwrap();
        assert_eq!(tree.to_string(), "(event (trip (act (act-neg non))))");
    }

    #[test]
    fn faults_are_placed_and_explained() {
        assert!(error("(event (trip (sbj x)))").contains("character 14"));
        assert!(error("(event (trip (sbj x)))").contains("did you mean `subj`?"));
        assert!(error("(event (trip").contains("`(trip` is never closed"));
        assert!(error("(event))").contains("follows the end"));
        assert!(error("(trip)").contains("starts with `(event`"));
        assert!(error(&"(event ".repeat(100_000)).contains("limit of 64"));
    }
}
