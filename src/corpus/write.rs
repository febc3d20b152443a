//! Labelled passages in other programs' formats, written so that the readers here lose nothing.

use serde_json::{Number, Value, json};

use crate::grammar::{Label, Tree};
use crate::latin::{Morph, tokens};

/// A labelled passage, as the writers need it.
pub(crate) struct Labelled<'a> {
    pub work: &'a str,
    pub locus: &'a str,
    pub text: &'a str,
    pub tree: &'a Tree,
    pub labeller: &'a str,
    pub stamp: String,
    /// The lemma, morphology and label of each of `latin::tokens(text)`.
    pub words: Vec<(Option<&'a str>, Morph, Option<Label>)>,
}

/// A control character would end a column or a line, or reach a terminal.
fn one_line(text: &str) -> String {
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

    /// One CoNLL-U sentence, each line with its end. The tree is a comment, and heads are empty.
    pub fn to_conllu(&self) -> String {
        let comments = [
            ("sent_id", &*format!("{}:{}", self.work, self.locus)),
            ("work", self.work),
            ("locus", self.locus),
            ("text", self.text),
            ("labeller", self.labeller),
            ("stamp", &self.stamp),
            ("tree", &self.tree.to_string()),
        ]
        .map(|(key, value)| format!("# {key} = {}\n", one_line(value)));
        let mut rows = Vec::new();
        let mut end = 0;
        for (token, &(lemma, morph, label)) in tokens(self.text).into_iter().zip(&self.words) {
            rows.extend(self.punctuation(end, token.span.start));
            end = token.span.end;
            let upos = morph.upos().map_or("", |upos| upos.name());
            let form = &self.text[token.span];
            rows.push(self.columns([form, lemma.unwrap_or(""), upos, &morph.feats()], label, end));
        }
        rows.extend(self.punctuation(end, self.text.len()));
        if rows.is_empty() {
            // A sentence needs a row, and the tree of a passage without words must not be lost.
            rows.push(self.columns(["", "", "PUNCT", ""], None, 0));
        }
        let rows = (1..).zip(rows).map(|(id, row): (usize, _)| format!("{id}\t{row}\n"));
        comments.into_iter().chain(rows).collect()
    }

    fn punctuation(&self, start: usize, end: usize) -> impl Iterator<Item = String> {
        let marks = self.text[start..end].char_indices().filter(|(_, c)| !c.is_whitespace());
        marks.map(move |(at, mark)| {
            let form = mark.to_string();
            self.columns([&form, &form, "PUNCT", ""], None, start + at + form.len())
        })
    }

    /// The columns after the ID, for a token that ends at byte `end`.
    fn columns(&self, given: [&str; 4], label: Option<Label>, end: usize) -> String {
        let [form, lemma, upos, feats] = given;
        let joined = self.text[end..].starts_with(|c: char| !c.is_whitespace());
        let misc =
            [label.map(|label| format!("Label={label}")), joined.then(|| "SpaceAfter=No".into())];
        let misc = misc.into_iter().flatten().collect::<Vec<_>>().join("|");
        [form, lemma, upos, "", feats, "", "", "", &misc]
            .map(|cell| if cell.is_empty() { "_".to_owned() } else { one_line(cell) })
            .join("\t")
    }
}
