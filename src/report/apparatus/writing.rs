//! Writes an apparatus as editors print one.

use super::{Apparatus, LemmaNote, LineNote, Quoted};
use crate::cite::Precedence;
use crate::report::Markup;
use crate::search::Strength;

/// Follows a reference whose date does not tell whether it is the earlier.
const UNCERTAIN: &str = "°";

impl Markup {
    fn line(self, note: &LineNote) -> String {
        let lemmas: Vec<String> = note.lemmas.iter().map(|lemma| self.lemma(lemma)).collect();
        self.paragraph(&format!("{} {}", self.bold(&self.text(&note.number)), lemmas.join(" ‖ ")))
    }

    fn lemma(self, note: &LemmaNote) -> String {
        let mut parallels = Vec::new();
        let mut before: Option<&Quoted> = None;
        for quoted in &note.parallels {
            parallels.push(self.parallel(quoted, before));
            before = Some(quoted);
        }
        format!("{}] {}", self.latin(&self.text(&note.words)), parallels.join("; "))
    }

    /// A work is named once for references that follow each other.
    fn parallel(self, quoted: &Quoted, before: Option<&Quoted>) -> String {
        let Quoted { reference, date, strength, text, same_verse, note } = quoted;
        let mut parts = Vec::new();
        if *date == Precedence::Later && before.is_none_or(|it| it.date != Precedence::Later) {
            parts.push("later".to_owned());
        }
        if *strength == Some(Strength::Faint) {
            parts.push("cf.".to_owned());
        }
        let is_named = before.is_some_and(|it| it.reference.name == reference.name);
        let mut cited =
            self.text(&if is_named { reference.locus.clone() } else { reference.to_string() });
        if *strength == Some(Strength::Strong) {
            cited = self.bold(&cited);
        }
        if matches!(date, Precedence::Overlapping | Precedence::Unknown) {
            cited += UNCERTAIN;
        }
        parts.push(cited);
        parts.push(self.quotation(text));
        if !same_verse.is_empty() {
            let others: Vec<String> = same_verse.iter().map(ToString::to_string).collect();
            parts.push(format!("(= {})", self.text(&others.join(", "))));
        }
        if !note.is_empty() {
            parts.push(format!("({})", self.paragraphs(note)));
        }
        parts.join(" ")
    }
}

impl Apparatus {
    /// The whole document.
    pub fn written(&self, markup: Markup) -> String {
        let title = format!("Loci similes: {}", self.title);
        let title = title.trim_end_matches([':', ' ']);
        let remarks = [&self.remarks[..], &[self.key()]].concat();
        let mut body = String::new();
        for section in &self.sections {
            body += &markup.heading(2, &section.heading);
            body.extend(section.lines.iter().map(|line| markup.line(line)));
        }
        markup.document(title, &remarks, &body)
    }

    /// Explains the signs that are used.
    fn key(&self) -> String {
        let lines = self.sections.iter().flat_map(|section| &section.lines);
        let all: Vec<&Quoted> =
            lines.flat_map(|it| &it.lemmas).flat_map(|it| &it.parallels).collect();
        if all.is_empty() {
            return "There is no parallel to print.".to_owned();
        }
        let mut key =
            "References are in order of date, with the shared words in italics.".to_owned();
        if all.iter().any(|it| it.strength == Some(Strength::Strong)) {
            key += " Strong parallels are in bold.";
        }
        if all.iter().any(|it| it.strength == Some(Strength::Faint)) {
            key += " Faint ones have “cf.”.";
        }
        if all.iter().any(|it| matches!(it.date, Precedence::Overlapping | Precedence::Unknown)) {
            key += &format!(" {UNCERTAIN} marks dates that overlap or are unknown.");
        }
        if all.iter().any(|it| !it.same_verse.is_empty()) {
            key += " = marks other places that have the same verse.";
        }
        key
    }
}
