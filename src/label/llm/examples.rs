//! Few-shot examples: the bundled sets, and the reader of a user's own.
//!
//! The paper's verse examples served badly for Livy, so the bundled set is chosen file by file.

use std::path::Path;

use serde_json::Value;

use super::check::checked_tree;
use crate::grammar::Tree;
use crate::{Error, Result};

/// Which examples a prompt shows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ExampleSet {
    Verse,
    Prose,
    English,
    Users,
}

pub(super) struct Example {
    pub text: String,
    pub tree: Tree,
}

/// A set that is built into the program. Its examples are part of the cache's key.
pub(super) struct BundledSet {
    pub set: ExampleSet,
    /// Its place in the repository.
    pub path: &'static str,
    pub content: &'static str,
}

macro_rules! bundled {
    ($set:ident, $path:literal) => {
        BundledSet {
            set: ExampleSet::$set,
            path: $path,
            content: include_str!(concat!("../../../", $path)),
        }
    };
}

pub(super) const BUNDLED: [BundledSet; 3] = [
    bundled!(Verse, "fewshot/latin-verse.txt"),
    bundled!(Prose, "fewshot/latin-prose.txt"),
    bundled!(English, "fewshot/english.txt"),
];

impl ExampleSet {
    pub fn name(self) -> &'static str {
        match self {
            ExampleSet::Verse => "the Latin verse examples",
            ExampleSet::Prose => "the Latin prose examples",
            ExampleSet::English => "the English examples",
            ExampleSet::Users => "your examples",
        }
    }
}

/// Reads an example a line: a tree, a text and then its tree, or a labelled passage in JSON.
pub(super) fn parse(path: &Path, content: &str) -> Result<Vec<Example>> {
    let mut examples = Vec::new();
    for (index, line) in content.lines().map(str::trim).enumerate() {
        if !line.is_empty() && !line.starts_with('#') {
            examples.push(parse_line(line).map_err(|cause| Error::input(path, index + 1, cause))?);
        }
    }
    if examples.is_empty() {
        return Err(Error::input(path, None, "there are no examples; write one tree a line"));
    }
    Ok(examples)
}

fn parse_line(line: &str) -> Result<Example, String> {
    if !line.starts_with("{\"") {
        let (text, tree) = line.split_at(tree_start(line));
        return checked_example(text, tree);
    }
    let row: Value = serde_json::from_str(line).map_err(|error| format!("bad JSON: {error}"))?;
    let tree = row["tree"].as_str().or(row["output"].as_str()).ok_or("the row has no `tree`")?;
    checked_example(row["text"].as_str().unwrap_or_default(), tree)
}

/// An example without a text takes the words of its tree.
fn checked_example(text: &str, tree: &str) -> Result<Example, String> {
    let mut text = text.trim().to_owned();
    if text.is_empty() {
        let tree = tree.parse::<Tree>().map_err(|error| error.to_string())?;
        text = tree.words().iter().map(|&(word, _)| word).collect::<Vec<_>>().join(" ");
    }
    let tree = checked_tree(&text, tree)?;
    if tree.children().is_empty() {
        return Err("the tree holds no words".to_owned());
    }
    Ok(Example { text, tree })
}

/// Where the tree begins. The text before it may have brackets of its own, even `(eventus)`.
fn tree_start(line: &str) -> usize {
    let mut brackets = line.match_indices('(').map(|(at, _)| at);
    let root = brackets.find(|&at| starts_with_root_label(&line[at + 1..]));
    root.or_else(|| line.find('(')).unwrap_or(0)
}

fn starts_with_root_label(text: &str) -> bool {
    let name = text.trim_start().split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    name.eq_ignore_ascii_case("event") || name.eq_ignore_ascii_case("narrative")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::Label;
    use crate::latin::tokens;

    #[test]
    fn each_bundled_set_is_strict_in_order_and_covers_every_label() {
        for BundledSet { set, path, content } in BUNDLED {
            let examples = parse(Path::new(path), content).unwrap();
            assert!(examples.len() >= if set == ExampleSet::English { 12 } else { 30 }, "{path}");
            assert!(content.starts_with('#') && content.contains("model-labelled"), "{path}");
            for Example { text, tree } in &examples {
                let in_tree = tree.words();
                let in_text = tokens(text);
                let in_order =
                    in_tree.iter().map(|word| word.0).eq(in_text.iter().map(|t| &t.form));
                assert!(tree.is_strict() && in_order, "{text}");
                assert!(content.contains(&format!("{text}\t{tree}")), "{text}");
            }
            for label in Label::ALL {
                let used = examples.iter().any(|example| example.tree.labels().contains(label));
                assert!(used, "{path} lacks {label}");
            }
        }
    }

    #[test]
    fn a_text_is_optional_and_may_hold_brackets() {
        fn text(line: &str) -> String {
            parse_line(line).unwrap().text
        }
        assert_eq!(text("(event (unk o) (trip (subj eventus)))"), "o eventus");
        assert_eq!(text("(eventus) o!  (event (unk o) (trip (subj eventus)))"), "(eventus) o!");
        assert_eq!(text(r#"{"text": "O!", "tree": "(event (unk o))"}"#), "O!");
    }
}
