//! The reply in which a model only labels each word, and we build the tree.
//!
//! A passage's answer is an object such as `{"rex": "1 ind-char", "venit": "1 act-verb"}`. A schema
//! can list its keys and the values allowed, so a server that enforces the schema can give no
//! invalid answer. The tree follows from the labels: each run of words with one clause number is a
//! triplet, and within it neighbours share every label above their own that they have in common.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::check::words_of;
use crate::grammar::{Label, Node, Tree};

/// Only a change of number counts, so a longer passage can use the numbers again.
const MAX_CLAUSE: usize = 9;

struct LabelledWord {
    word: String,
    clause: usize,
    label: Label,
}

fn has_labels_below(label: Label) -> bool {
    Label::ALL.iter().any(|below| below.parent() == Some(label))
}

/// The deepest labels, and the two that hold a subject which is neither a name nor a description.
pub(super) fn can_label_a_word(label: Label) -> bool {
    !has_labels_below(label) || matches!(label, Label::SubjInd | Label::SubjGroup)
}

/// Every value that a word may be given.
pub(super) fn allowed_values() -> Vec<String> {
    let mut values = Vec::new();
    for clause in 1..=MAX_CLAUSE {
        let labels = Label::ALL.iter().filter(|&&label| can_label_a_word(label));
        values.extend(labels.map(|label| format!("{clause} {label}")));
    }
    values
}

/// The key of each word in an answer: the word, with `#2` or `#3` where it comes again.
pub(super) fn keys(words: &[String]) -> Vec<String> {
    let mut times_seen: HashMap<&str, usize> = HashMap::new();
    let mut keys = Vec::new();
    for word in words {
        let times = times_seen.entry(word).or_default();
        *times += 1;
        keys.push(if *times == 1 { word.clone() } else { format!("{word}#{times}") });
    }
    keys
}

/// The tree that an answer gives to `text`, or what is wrong with the answer.
pub(super) fn tree_from_answer(text: &str, answer: &Map<String, Value>) -> Result<Tree, String> {
    let words = words_of(text);
    let keys = keys(&words);
    let mut labelled = Vec::new();
    for (word, key) in words.into_iter().zip(&keys) {
        let value = answer.get(key).ok_or_else(|| format!("the answer has no key `{key:.40}`"))?;
        let (clause, label) = parse_value(value).ok_or_else(|| {
            format!("`{key:.40}` has {:.40}, not a clause number and a label", value.to_string())
        })?;
        labelled.push(LabelledWord { word, clause, label });
    }
    if let Some(extra) = answer.keys().find(|key| !keys.contains(key)) {
        return Err(format!("the answer adds `{extra:.40}`"));
    }
    let clauses = labelled.chunk_by(|a, b| a.clause == b.clause);
    let triplets = clauses.map(|words| Node::Tree(subtree(Label::Trip, words)));
    Ok(Tree::new(Label::Event, triplets.collect()))
}

fn parse_value(value: &Value) -> Option<(usize, Label)> {
    let (clause, label) = value.as_str()?.trim().split_once(' ')?;
    let label = label.trim().parse().ok().filter(|&label| can_label_a_word(label))?;
    Some((clause.parse().ok()?, label))
}

/// The tree under `root` of some words whose labels are all `root` or below it.
fn subtree(root: Label, words: &[LabelledWord]) -> Tree {
    let mut children = Vec::new();
    for run in words.chunk_by(|a, b| share_a_child(root, a.label, b.label)) {
        children.push(match child_towards(root, run[0].label) {
            Some(child) => Node::Tree(subtree(child, run)),
            None => Node::Word(run[0].word.clone()),
        });
    }
    Tree::new(root, children)
}

/// The label straight under `root` on the way down to `label`. None for `root` itself.
fn child_towards(root: Label, label: Label) -> Option<Label> {
    label.ancestry().find(|above| above.parent() == Some(root))
}

/// The deepest labels are never shared: each word has its own.
fn share_a_child(root: Label, a: Label, b: Label) -> bool {
    let child = child_towards(root, a);
    child == child_towards(root, b) && child.is_some_and(has_labels_below)
}

/// An example's tree as an answer. None if it has a word under a label that no answer may give.
pub(super) fn answer_from_tree(tree: &Tree) -> Option<Value> {
    let mut words = Vec::new();
    let mut values = Vec::new();
    let mut triplets_passed = 0;
    for child in tree.children() {
        let Node::Tree(child) = child else { return None };
        let clause = triplets_passed % MAX_CLAUSE + 1;
        for (leaf, label) in child.words() {
            if !can_label_a_word(label) {
                return None;
            }
            for word in words_of(leaf) {
                words.push(word);
                values.push(format!("{clause} {label}"));
            }
        }
        triplets_passed += usize::from(child.label() == Label::Trip);
    }
    Some(keys(&words).into_iter().zip(values).collect())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::label::llm::check::checked_tree;

    fn tree(text: &str, answer: Value) -> Result<String, String> {
        tree_from_answer(text, answer.as_object().unwrap()).map(|tree| tree.to_string())
    }

    #[test]
    fn neighbours_share_their_upper_labels_and_a_new_number_opens_a_triplet() {
        let answer = json!({
            "rustica": "1 group-char", "turba": "1 subj-group", "iam": "1 circum-time",
            "iam#2": "1 circum-time", "venit": "1 act-verb", "et": "2 unk", "stat": "2 act-verb",
        });
        let text = "rustica turba iam, iam venit et stat";
        let built = tree(text, answer.clone()).unwrap();
        assert_eq!(
            built,
            "(event (trip (subj (subj-group (group-char rustica) turba)) (act (act-circum \
             (circum-time iam) (circum-time iam)) (act-verb venit))) \
             (trip (unk et) (act (act-verb stat))))"
        );
        assert_eq!(answer_from_tree(&built.parse().unwrap()), Some(answer));
    }

    #[test]
    fn whatever_the_schema_allows_is_a_strict_tree_of_its_text() {
        let values = allowed_values();
        let mut rng = fastrand::Rng::with_seed(7);
        for text in ["o", "iam iam (sic) can't 12, Iam iam!", "老人看老人 ἔπος susciper<e>"]
        {
            for _ in 0..300 {
                let keys = keys(&words_of(text)).into_iter();
                let answer = keys.map(|key| (key, rng.choice(&values).unwrap().clone())).collect();
                let built = tree(text, answer).unwrap();
                let checked = checked_tree(text, &built).unwrap();
                assert!(checked.is_strict() && checked.to_string() == built, "{built}");
            }
        }
    }

    #[test]
    fn an_answer_outside_the_schema_is_refused_with_its_fault() {
        for (answer, fault) in [
            (json!({"rex": "1 ind-char"}), "no key `venit`"),
            (json!({"rex": "1 trip", "venit": "1 act-verb"}), "`rex` has \"1 trip\""),
            (json!({"rex": "ind-char", "venit": "1 act-verb"}), "not a clause number"),
            (json!({"rex": "1 unk", "venit": "1 unk", "dux": "1 unk"}), "adds `dux`"),
        ] {
            assert!(tree("rex venit", answer).unwrap_err().contains(fault), "{fault}");
        }
    }
}
