//! The names of the speakers in a play or a dialogue in verse.
//!
//! A label is told by its form (`DAV.`, `Nauta:`, or a name followed by another capital) and by
//! its habits: it opens lines, it comes back, and it has another to answer it.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::heading;
use super::language::scans;
use super::line::{Line, is_capitals};
use super::number::margin;

/// A page is a dialogue if at least one line in so many starts a speech.
const LINES_PER_SPEECH: usize = 30;

#[derive(Default)]
pub(super) struct Speakers {
    labels: FxHashSet<String>,
    /// Whether labels such as `DAV.` abound, so that any word of that form is one.
    in_capitals: bool,
}

/// How a word that opens lines is used.
#[derive(Default)]
struct Uses {
    as_label: usize,
    all: usize,
    /// Whether a line scans only without it.
    is_outside_metre: bool,
}

impl Speakers {
    pub fn of(lines: &[Line]) -> Speakers {
        let mut openers: FxHashMap<&str, Uses> = FxHashMap::default();
        for line in lines.iter().filter(|line| heading::parse(line).is_none()) {
            let text = margin(&line.text).1;
            if is_capitals(text) && text.contains(' ') {
                continue;
            }
            let (first, rest) = text.split_once(' ').unwrap_or((text, ""));
            let uses = openers.entry(first).or_default();
            uses.all += 1;
            if may_be_label(first, rest) {
                uses.as_label += 1;
                uses.is_outside_metre |= first.len() > 4 && scans(rest) && !scans(text);
            }
        }
        openers.retain(|_, uses| uses.as_label * 4 >= uses.all * 3);
        // A page prints its labels alike, so among `DAV.` and `SIM.` a `Vale.` is a word.
        let usual = usual_form(&openers);
        openers.retain(|word, _| is_capitals(word) || Some(form(word)) == usual);
        let inside = labels_inside(lines);
        let regular = openers.iter().filter(|(_, uses)| uses.as_label > 1);
        let speeches: usize = regular.clone().map(|(_, uses)| uses.as_label).sum();
        let is_dialogue = regular.clone().count() > 1 && speeches * LINES_PER_SPEECH >= lines.len();
        let in_capitals =
            is_dialogue && regular.filter(|(word, _)| is_marked_capitals(word)).count() > 1;
        openers.retain(|word, uses| {
            uses.is_outside_metre
                || is_dialogue && (uses.as_label > 1 || is_capitals(word) || inside.contains(word))
        });
        Speakers { labels: openers.into_keys().map(str::to_owned).collect(), in_capitals }
    }

    pub fn is_dialogue(&self) -> bool {
        self.labels.len() > 1
    }

    fn is_label(&self, word: &str, before: Option<&str>, after: Option<&str>) -> bool {
        let is_known = self.labels.contains(word);
        if word.ends_with(char::is_alphabetic) {
            // A bare name may as well be a word of the verse.
            return is_known
                && before
                    .is_none_or(|word| !word.ends_with(|c: char| c.is_alphabetic() || c == ','))
                && after.map_or(before.is_none(), starts_speech);
        }
        is_known || self.in_capitals && is_marked_capitals(word)
    }

    /// A line without its labels, and whether one ends it, so that the speech is on the next line.
    pub fn spoken(&self, text: &str) -> (String, bool) {
        let words: Vec<&str> = text.split(' ').collect();
        let mut spoken = Vec::new();
        let mut ends_with_label = false;
        for (at, word) in words.iter().enumerate() {
            let before = at.checked_sub(1).map(|at| words[at]);
            ends_with_label = self.is_label(word, before, words.get(at + 1).copied());
            if !ends_with_label {
                spoken.push(*word);
            }
        }
        (spoken.join(" "), ends_with_label)
    }
}

/// Whether a label is in capitals, and the stop or colon that ends it.
type LabelForm = (bool, Option<char>);

fn form(label: &str) -> LabelForm {
    (is_capitals(label), label.chars().next_back().filter(|c| !c.is_alphabetic()))
}

fn usual_form(openers: &FxHashMap<&str, Uses>) -> Option<LabelForm> {
    let mut counts: BTreeMap<LabelForm, usize> = BTreeMap::new();
    for (word, uses) in
        openers.iter().filter(|(_, uses)| uses.as_label > 1 || uses.is_outside_metre)
    {
        *counts.entry(form(word)).or_default() += uses.as_label;
    }
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(form, _)| form)
}

/// The words that look like labels after the end of a sentence, inside a line.
fn labels_inside(lines: &[Line]) -> FxHashSet<&str> {
    let sentences = lines.iter().flat_map(|line| line.text.split(['.', '?', '!']).skip(1));
    let openings = sentences.filter_map(|sentence| sentence.trim_start().split_once(' '));
    openings.filter(|(word, rest)| may_be_label(word, rest)).map(|(word, _)| word).collect()
}

fn starts_speech(text: &str) -> bool {
    text.trim_start_matches(|c: char| !c.is_alphanumeric()).starts_with(char::is_uppercase)
}

/// `DAV.`, `NAVTA:` or `(DAV.)`
fn is_marked_capitals(word: &str) -> bool {
    let name = word.trim_matches(['(', ')']).strip_suffix(['.', ':']);
    name.is_some_and(|name| is_capitals(name) && name.chars().all(char::is_alphabetic))
}

fn may_be_label(word: &str, rest: &str) -> bool {
    let name = word.strip_suffix(['.', ':']).unwrap_or(word);
    if !name.starts_with(char::is_uppercase) || !name.chars().all(char::is_alphabetic) {
        return false;
    }
    let is_marked = name.len() < word.len();
    is_marked || name.len() > 3 && (rest.is_empty() || starts_speech(rest) && !is_capitals(rest))
}
