//! Trees as S-expressions. A backslash makes the next character part of a word.

use std::fmt::{self, Write};
use std::iter::Peekable;
use std::str::{Chars, FromStr};

use super::{Label, Node, Tree};

/// The deepest nesting that is read. The grammar itself needs five levels.
pub(crate) const MAX_DEPTH: usize = 64;

/// Why a tree or a label could not be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ParseError {
    message: String,
}

impl ParseError {
    pub(super) fn new(message: String) -> ParseError {
        ParseError { message }
    }
}

fn ends_word(c: char) -> bool {
    c == '(' || c == ')' || c.is_whitespace()
}

struct Reader<'a> {
    chars: Peekable<Chars<'a>>,
    read: usize,
}

impl Reader<'_> {
    fn next(&mut self) -> Option<char> {
        self.read += 1;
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

    /// Reads the name after an opening bracket, and says where the bracket stood.
    fn open(&mut self) -> Result<(String, usize), ParseError> {
        self.next();
        let at = self.read;
        self.peek_past_space();
        match self.word() {
            name if name.is_empty() => Err(fault(at, "`(` must be followed by a label")),
            name => Ok((name, at)),
        }
    }

    fn children(&mut self, name: &str, at: usize, depth: usize) -> Result<Vec<Node>, ParseError> {
        if depth > MAX_DEPTH {
            return Err(fault(
                at,
                format!("the tree is nested deeper than the limit of {MAX_DEPTH}"),
            ));
        }
        let mut children = Vec::new();
        loop {
            match self.peek_past_space() {
                None => {
                    return Err(fault(
                        at,
                        format!("`({name}` is never closed; add the missing `)`"),
                    ));
                }
                Some(')') => {
                    self.next();
                    return Ok(children);
                }
                Some('(') => {
                    let (name, at) = self.open()?;
                    children.push(Node::Tree(self.tree(&name, at, depth + 1)?));
                }
                Some(_) => children.push(Node::Word(self.word())),
            }
        }
    }

    fn tree(&mut self, name: &str, at: usize, depth: usize) -> Result<Tree, ParseError> {
        let label = name.parse().map_err(|error| fault(at, error))?;
        Ok(Tree::new(label, self.children(name, at, depth)?))
    }
}

fn fault(at: usize, cause: impl fmt::Display) -> ParseError {
    ParseError::new(format!("at character {at} of the tree: {cause}"))
}

impl FromStr for Tree {
    type Err = ParseError;

    /// Reads one passage's tree. A `narrative` around a single `event` is taken off.
    fn from_str(text: &str) -> Result<Tree, ParseError> {
        const START: &str =
            "a tree starts with `(event`, as in `(event (trip (act (act-verb cano))))`";
        let mut reader = Reader { chars: text.chars().peekable(), read: 0 };
        if reader.peek_past_space() != Some('(') {
            return Err(fault(reader.read + 1, START));
        }
        let (name, at) = reader.open()?;
        let tree = if name.eq_ignore_ascii_case("narrative") {
            match <[Node; 1]>::try_from(reader.children(&name, at, 0)?) {
                Ok([Node::Tree(tree)]) => tree,
                _ => {
                    return Err(fault(
                        at,
                        "`narrative` is a whole work; give one `event` at a time",
                    ));
                }
            }
        } else {
            reader.tree(&name, at, 1)?
        };
        if tree.label != Label::Event {
            return Err(fault(at, START));
        }
        match reader.peek_past_space() {
            None => Ok(tree),
            Some(c) => Err(fault(
                reader.read + 1,
                format!("`{c}` follows the end of the tree; remove it, or a `)` before it"),
            )),
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}", self.label)?;
        for child in &self.children {
            f.write_char(' ')?;
            match child {
                Node::Tree(tree) => tree.fmt(f)?,
                Node::Word(word) => {
                    for c in word.chars() {
                        if ends_word(c) || c == '\\' {
                            f.write_char('\\')?;
                        }
                        f.write_char(c)?;
                    }
                }
            }
        }
        f.write_char(')')
    }
}

impl serde::Serialize for Tree {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::super::random_tree;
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
