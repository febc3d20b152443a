//! Why a parallel stands under its heading, in a few plain words. The line's word comes first in
//! each pair, and the parallel's second.

use super::Heading;
use crate::grammar::Label;
use crate::label::{Passage, Word};
use crate::latin::fold;
use crate::rank::Explanation;
use crate::rank::Part;
use crate::search::construction::grammatical_name;

/// How many words or pairs of words a reason names.
const MOST_NAMED: usize = 4;
/// How many words of a passage are compared for their order.
const MOST_ALIGNED: usize = 200;
/// The roles that a reason names.
const ROLES: [(Label, &str); 7] = [
    (Label::Subj, "subject"),
    (Label::ActVerb, "action"),
    (Label::Obj, "object"),
    (Label::CircumPlace, "place"),
    (Label::CircumTime, "time"),
    (Label::CircumInstr, "means"),
    (Label::CircumReas, "reason"),
];

/// None for a hit that does not belong under the heading.
pub(super) fn of(
    heading: Heading,
    line: &Passage,
    hit: &Passage,
    explanation: &Explanation,
) -> Option<String> {
    match heading {
        // Those are named by its spans.
        Heading::SharedWords => None,
        Heading::SameEvent => same_event(line, hit, explanation),
        Heading::SameBuild => Some(same_build(line, hit)),
        Heading::SameGrammar => Some(same_grammar(line, hit)),
    }
}

fn listed(items: &[String], most: usize) -> String {
    let rest = if items.len() > most { ", …" } else { "" };
    items[..items.len().min(most)].join(", ") + rest
}

/// The two clauses that the ranker matched, if it found any with one kind of action.
fn same_event(line: &Passage, parallel: &Passage, explanation: &Explanation) -> Option<String> {
    let clauses = evidence(explanation, Part::Event).next()?;
    let pairs = clauses.split("; ").map(|pair| as_printed(pair, line, parallel));
    Some(pairs.collect::<Vec<_>>().join("; "))
}

/// Words that have the same role in both, one pair for each role.
fn same_grammar(line: &Passage, parallel: &Passage) -> String {
    let mut pairs = Vec::new();
    for (role, name) in ROLES {
        if let Some((own, theirs)) = chief_word(line, role).zip(chief_word(parallel, role)) {
            pairs.push(format!("{name}: {own} ~ {theirs}"));
        }
    }
    pairs.truncate(MOST_NAMED);
    if pairs.is_empty() { "alike in their clauses".into() } else { pairs.join("; ") }
}

/// The first noun or verb that has a role, or else its first word.
fn chief_word(passage: &Passage, role: Label) -> Option<&str> {
    let has_role = |word: &&Word| word.label.is_some_and(|it| it.ancestry().any(|it| it == role));
    let mut words = passage.words.iter().filter(has_role);
    let chief = words.clone().find(|word| matches!(word.upos(), Some("NOUN" | "PROPN" | "VERB")));
    chief.or(words.next()).map(|word| &*word.form)
}

/// The ranker cites a pair folded, as `doer: ciues ~ urbs`. This spells it as the editions do.
fn as_printed(pair: &str, line: &Passage, parallel: &Passage) -> String {
    let (role, words) = pair.split_at(pair.find(": ").map_or(0, |colon| colon + 2));
    match words.split_once(" ~ ") {
        Some((own, theirs)) => {
            format!("{role}{} ~ {}", printed(own, line), printed(theirs, parallel))
        }
        None => format!("{role}{}", printed(words, line)),
    }
}

/// A word of a neighbouring line stays folded.
fn printed<'a>(folded: &'a str, passage: &'a Passage) -> &'a str {
    let mut forms = passage.words.iter().map(|word| word.form.as_str());
    forms.find(|form| fold(form) == folded).unwrap_or(folded)
}

fn evidence(explanation: &Explanation, part: Part) -> impl Iterator<Item = &String> {
    let parts = explanation.parts.iter().filter(move |it| it.name == part.name());
    parts.flat_map(|it| &it.evidence)
}

/// The kinds of word that both have in the same order, and the feet if those are the same.
fn same_build(line: &Passage, parallel: &Passage) -> String {
    let common = common_subsequence(&kinds(line), &kinds(parallel));
    let mut reason = if common.is_empty() {
        "alike in length and labels".to_owned()
    } else {
        format!("both run {}", listed(&common, 2 * MOST_NAMED))
    };
    if let Some(feet) = line.pattern().filter(|_| line.pattern() == parallel.pattern()) {
        reason += &format!("; same feet, {feet}");
    }
    reason
}

fn kinds(passage: &Passage) -> Vec<String> {
    passage
        .words
        .iter()
        .take(MOST_ALIGNED)
        .filter_map(|word| grammatical_name(word.morph))
        .collect()
}

/// One of the longest. `lengths[i][j]` is its length for what remains from `a[i]` and `b[j]` on.
fn common_subsequence(a: &[String], b: &[String]) -> Vec<String> {
    let mut lengths = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in (0..a.len()).rev() {
        for j in (0..b.len()).rev() {
            let skipping = usize::max(lengths[i + 1][j], lengths[i][j + 1]);
            lengths[i][j] = if a[i] == b[j] { lengths[i + 1][j + 1] + 1 } else { skipping };
        }
    }
    let mut common = Vec::new();
    let (mut i, mut j) = (0, 0);
    while i < a.len() && j < b.len() {
        if a[i] == b[j] {
            common.push(a[i].clone());
            (i, j) = (i + 1, j + 1);
        } else if lengths[i + 1][j] >= lengths[i][j + 1] {
            i += 1;
        } else {
            j += 1;
        }
    }
    common
}
