//! Few-shot examples: the bundled sets, and the reader of a user's own.

use std::path::Path;

use serde_json::Value;

use super::check::checked;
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

/// Each bundled set, with its place in the repository and its content.
pub(super) const BUNDLED: [(ExampleSet, &str, &str); 3] = {
    macro_rules! bundled {
        ($set:ident, $path:literal) => {
            (ExampleSet::$set, $path, include_str!(concat!("../../../", $path)))
        };
    }
    [
        bundled!(Verse, "fewshot/latin-verse.txt"),
        bundled!(Prose, "fewshot/latin-prose.txt"),
        bundled!(English, "fewshot/english.txt"),
    ]
};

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

/// Reads an example a line: a tree, a text and then its tree, or a row of `label --format jsonl`.
pub(super) fn parse(path: &Path, content: &str) -> Result<Vec<Example>> {
    let lines = content.lines().map(str::trim).zip(1usize..);
    let examples: Vec<Example> = lines
        .filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
        .map(|(line, number)| example(line).map_err(|cause| Error::input(path, number, cause)))
        .collect::<Result<_>>()?;
    if examples.is_empty() {
        return Err(Error::input(path, None, "there are no examples; write one tree a line"));
    }
    Ok(examples)
}

fn example(line: &str) -> Result<Example, String> {
    let (text, tree) = if line.starts_with("{\"") {
        let row: Value =
            serde_json::from_str(line).map_err(|error| format!("bad JSON: {error}"))?;
        let tree = row["tree"].as_str().or(row["output"].as_str());
        let tree = tree.ok_or("the row has no `tree`")?;
        (row["text"].as_str().unwrap_or_default().to_owned(), tree.to_owned())
    } else {
        let (text, tree) = line.split_at(tree_start(line));
        (text.to_owned(), tree.to_owned())
    };
    let text = match text.trim() {
        "" => {
            let tree = tree.parse::<Tree>().map_err(|error| error.to_string())?;
            tree.words().iter().map(|&(word, _)| word).collect::<Vec<_>>().join(" ")
        }
        text => text.to_owned(),
    };
    let tree = checked(&text, &tree)?;
    if tree.children().is_empty() {
        return Err("the tree holds no words".to_owned());
    }
    Ok(Example { text, tree })
}

/// Where the tree begins. The text before it may have brackets of its own, even `(eventus)`.
fn tree_start(line: &str) -> usize {
    let opens_tree = |at: &usize| {
        let name = line[at + 1..].trim_start().split(|c: char| !c.is_alphabetic()).next();
        name.is_some_and(|name| ["event", "narrative"].iter().any(|n| n.eq_ignore_ascii_case(name)))
    };
    let mut brackets = line.match_indices('(').map(|(at, _)| at);
    brackets.find(opens_tree).or_else(|| line.find('(')).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::Label;
    use crate::latin::tokens;

    #[test]
    fn each_bundled_set_is_strict_in_order_and_covers_every_label() {
        for (set, path, content) in BUNDLED {
            let examples = parse(Path::new(path), content).unwrap();
            assert!(examples.len() >= if set == ExampleSet::English { 12 } else { 30 }, "{path}");
            assert!(content.starts_with('#') && content.contains("model-labelled"), "{path}");
            for Example { text, tree } in &examples {
                let (in_tree, in_text) = (tree.words(), tokens(text));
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
        let text = |line| example(line).unwrap().text;
        assert_eq!(text("(event (unk o) (trip (subj eventus)))"), "o eventus");
        assert_eq!(text("(eventus) o!  (event (unk o) (trip (subj eventus)))"), "(eventus) o!");
        assert_eq!(text(r#"{"text": "O!", "tree": "(event (unk o))"}"#), "O!");
    }
}
