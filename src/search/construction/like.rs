//! Writes the pattern of a line, from as much of it as the reader keeps.

use std::collections::BTreeSet;

use super::features::{self, Feature, name_of};
use super::pattern::MOST_STEPS;
use crate::label::Passage;
use crate::{Error, Result};

/// What is kept of a line, each by its name: `3.word` for the third word, without which it is
/// dropped; `3.case` for a feature of it; and any of [`OF_THE_LINE`].
pub(crate) type Choices = BTreeSet<String>;

/// The first word opens the line; the last ends it; the words keep their order; no word comes
/// between two that were neighbours.
const OF_THE_LINE: [&str; 4] = ["start", "end", "order", "adjacent"];
/// What is kept of each word until the reader says otherwise.
const USUAL: [&str; 7] = ["word", "part", "case", "role", "foot", "agrees", "stop"];

pub(crate) fn choice_name(word: usize, kind: &str) -> String {
    format!("{}.{kind}", word + 1)
}

/// A pattern that the passage fits: each word's part of speech, case, label, foot and agreement,
/// and the stops between the words.
pub(crate) fn pattern_of(passage: &Passage) -> Result<String> {
    let features = LineFeatures::of(passage)?;
    features.pattern(&features.usual_choices())
}

/// All that can be kept of a line. Each is true of it, so it fits every pattern made from them.
pub(crate) struct LineFeatures<'a> {
    passage: &'a Passage,
    /// For each word.
    pub words: Vec<Vec<Feature>>,
}

impl<'a> LineFeatures<'a> {
    pub fn of(passage: &'a Passage) -> Result<LineFeatures<'a>> {
        let count = passage.words.len();
        // A pattern also has a step for its opening, its `^` and its `$`.
        if count == 0 || count + 3 > MOST_STEPS {
            return Err(Error::request(format!(
                "that passage has {count} words, which make no pattern; give a line, or a few \
                 words of Latin"
            )));
        }
        Ok(LineFeatures { passage, words: features::of_passage(passage) })
    }

    pub fn all_choices(&self) -> Choices {
        self.choices_where(|_| true)
    }

    pub fn usual_choices(&self) -> Choices {
        self.choices_where(|kind| USUAL.contains(&kind))
    }

    fn choices_where(&self, is_wanted: fn(&str) -> bool) -> Choices {
        let mut choices: Choices = OF_THE_LINE.map(str::to_owned).into();
        for (at, features) in self.words.iter().enumerate() {
            let kinds = features.iter().map(|feature| feature.kind).chain(["word"]);
            choices.extend(kinds.filter(|kind| is_wanted(kind)).map(|kind| choice_name(at, kind)));
        }
        choices
    }

    /// Any words may stand in place of dropped ones, or none.
    pub fn pattern(&self, kept: &Choices) -> Result<String> {
        let places: Vec<usize> = (0..self.words.len()).filter(|&at| has_word(kept, at)).collect();
        let (Some(&first), Some(&last)) = (places.first(), places.last()) else {
            return Err(Error::request("a pattern needs a word; keep one at least"));
        };
        let mut items = Vec::new();
        if first == 0 && kept.contains("start") {
            items.push("^".to_owned());
        }
        for &at in &places {
            if at > first && !kept.contains("order") {
                items.push("and".into());
            } else if at > first && !(kept.contains("adjacent") && has_word(kept, at - 1)) {
                items.push("...".into());
            }
            items.push(self.word(at, kept));
        }
        if last + 1 == self.words.len() && kept.contains("end") {
            items.push("$".into());
        }
        Ok(items.join(" "))
    }

    /// Such as `nocte=[noun ablative]`. It has a name only if another word refers to it.
    fn word(&self, at: usize, kept: &Choices) -> String {
        let tests: Vec<&str> = self.kept_of(at, kept).map(|feature| &*feature.test).collect();
        let tests = tests.join(" ");
        let mut all_kept = (0..self.words.len()).flat_map(|word| self.kept_of(word, kept));
        if all_kept.any(|feature| feature.other == Some(at)) {
            format!("{}=[{tests}]", name_of(&self.passage.words, at))
        } else {
            format!("[{tests}]")
        }
    }

    /// A dropped word takes with it its own features, and those of others that name it.
    fn kept_of(&self, at: usize, kept: &Choices) -> impl Iterator<Item = &Feature> {
        self.words[at].iter().filter(move |feature| {
            has_word(kept, at)
                && kept.contains(&choice_name(at, feature.kind))
                && feature.other.is_none_or(|other| has_word(kept, other))
        })
    }
}

fn has_word(kept: &Choices, at: usize) -> bool {
    kept.contains(&choice_name(at, "word"))
}
