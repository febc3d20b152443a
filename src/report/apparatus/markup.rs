//! Writes an apparatus as Markdown, or as a page that needs no other file.

use super::{Apparatus, LemmaNote, LineNote, Quoted};
use crate::cite::Precedence;
use crate::search::Strength;

const STYLE: &str = include_str!("page.css");
/// Follows a reference whose date does not tell whether it is the earlier.
const UNCERTAIN: &str = "°";

/// How an apparatus is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Markup {
    /// CommonMark.
    Markdown,
    /// A page to print.
    Html,
}

impl Markup {
    /// Anyone's text, so that it stays text.
    fn text(self, text: &str) -> String {
        let mut safe = String::new();
        for c in text.chars() {
            match (self, c) {
                (_, '&') => safe += "&amp;",
                (_, '<') => safe += "&lt;",
                (_, '>') => safe += "&gt;",
                (_, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') => safe.push('\u{fffd}'),
                (_, c) if c.is_control() => {
                    safe.push(if c.is_whitespace() { ' ' } else { '\u{fffd}' })
                }
                (
                    Markup::Markdown,
                    '\\' | '`' | '*' | '_' | '[' | ']' | '#' | '~' | '^' | '$' | '@',
                ) => {
                    safe.extend(['\\', c]);
                }
                (_, c) => safe.push(c),
            }
        }
        safe
    }

    /// `inner` is marked up already, as in the next two.
    fn bold(self, inner: &str) -> String {
        match self {
            Markup::Markdown => format!("**{inner}**"),
            Markup::Html => format!("<b>{inner}</b>"),
        }
    }

    fn italic(self, inner: &str) -> String {
        match self {
            Markup::Markdown => format!("*{inner}*"),
            Markup::Html => format!("<i>{inner}</i>"),
        }
    }

    fn latin(self, inner: &str) -> String {
        match self {
            Markup::Markdown => inner.to_owned(),
            Markup::Html => format!("<span lang=\"la\">{inner}</span>"),
        }
    }

    fn heading(self, level: usize, text: &str) -> String {
        match self {
            Markup::Markdown => format!("{} {}\n\n", "#".repeat(level), self.text(text)),
            Markup::Html => format!("<h{level}>{}</h{level}>\n", self.text(text)),
        }
    }

    fn paragraph(self, inner: &str) -> String {
        match self {
            Markup::Markdown => format!("{inner}\n\n"),
            Markup::Html => format!("<p>{inner}</p>\n"),
        }
    }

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
        let mut latin = String::new();
        for piece in text {
            let words = self.text(&piece.text);
            latin += &if piece.is_marked { self.italic(&words) } else { words };
        }
        parts.push(self.latin(&latin));
        if !same_verse.is_empty() {
            let others: Vec<String> = same_verse.iter().map(ToString::to_string).collect();
            parts.push(format!("(= {})", self.text(&others.join(", "))));
        }
        if !note.is_empty() {
            parts.push(format!("({})", self.text(note)));
        }
        parts.join(" ")
    }
}

impl Apparatus {
    /// The whole document.
    pub fn written(&self, markup: Markup) -> String {
        let title = format!("Loci similes: {}", self.title);
        let title = title.trim_end_matches([':', ' ']);
        let mut head = markup.heading(1, title);
        for remark in self.remarks.iter().chain([&self.key()]) {
            head += &markup.paragraph(&markup.text(remark));
        }
        let mut body = String::new();
        for section in &self.sections {
            body += &markup.heading(2, &section.heading);
            body.extend(section.lines.iter().map(|line| markup.line(line)));
        }
        match markup {
            Markup::Markdown => format!("{}\n", (head + &body).trim_end()),
            Markup::Html => format!(
                "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
                 <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
                 <title>{}</title>\n<style>\n{STYLE}</style>\n\
                 <header>\n{head}</header>\n<main>\n{body}</main>\n</html>\n",
                markup.text(title)
            ),
        }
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
