//! Labelled passages in other programs' formats, written so that the readers here lose nothing.

use serde_json::{Number, Value, json};

use crate::grammar::{Label, Tree};
use crate::latin::{Attachment, Morph};

/// A labelled passage, as the writers need it.
pub(crate) struct Labelled<'a> {
    pub work: &'a str,
    pub locus: &'a str,
    pub text: &'a str,
    pub tree: &'a Tree,
    pub labeller: &'a str,
    pub stamp: String,
    /// One for each of `latin::tokens(text)`.
    pub words: Vec<LabelledWord<'a>>,
}

pub(crate) struct LabelledWord<'a> {
    pub lemma: Option<&'a str>,
    pub morph: Morph,
    pub label: Option<Label>,
    pub attachment: Option<Attachment>,
}

/// A control character would end a column or a line, or reach a terminal.
pub(super) fn one_line(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

impl Labelled<'_> {
    /// One object of the paper's array. `line_num` cannot tell 1.10 from 1.1, so `locus` is added.
    pub fn to_paper_json(&self) -> String {
        let is_decimal = self.locus.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        let number = self.locus.parse::<Number>().ok().filter(|_| is_decimal);
        let row = json!({
            "text": one_line(self.text),
            "line_num": number.map_or_else(|| Value::from(one_line(self.locus)), Value::Number),
            "output": one_line(&self.tree.to_string()),
            "work": one_line(self.work),
            "locus": one_line(self.locus),
            "labeller": one_line(self.labeller),
            "stamp": self.stamp,
        });
        row.to_string()
    }
}
