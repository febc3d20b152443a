//! Lines coloured by role, trees, and the reasons for a score, for a terminal.

use anstyle::{AnsiColor, Style};

use super::output::{Output, printable};
use crate::grammar::{Label, Node, Tree};
use crate::latin::tokens;
use crate::report::in_guillemets;
use crate::search::Explanation;
use crate::{Index, Probe, Result, Word};

/// Blue, yellow and magenta stay apart in the common kinds of colour blindness.
fn role_style(label: Label) -> Style {
    match label.branch() {
        Label::Subj => AnsiColor::BrightBlue.on_default().bold(),
        Label::Act if label.ancestry().any(|above| above == Label::ActCircum) => {
            AnsiColor::Cyan.on_default()
        }
        Label::Act => AnsiColor::Yellow.on_default().bold(),
        Label::Obj => AnsiColor::Magenta.on_default(),
        _ => Style::new(),
    }
}

/// The text with each word in the colour of its role.
pub(super) fn coloured(out: &Output, text: &str, words: &[Word]) -> String {
    let mut line = String::new();
    let mut done = 0;
    for (token, word) in tokens(text).iter().zip(words) {
        line += &printable(&text[done..token.span.start]);
        line +=
            &out.paint(word.label.map(role_style).unwrap_or_default(), &text[token.span.clone()]);
        done = token.span.end;
    }
    line + &printable(&text[done..])
}

/// Words that were sought, set off from the rest.
pub(super) fn matched(has_colour: bool, words: &str) -> String {
    let style = AnsiColor::Yellow.on_default().bold().underline();
    let words = printable(words);
    if has_colour { format!("{style}{words}{style:#}") } else { in_guillemets(&words) }
}

/// Says what the colours mean, if there are any.
pub(super) fn legend(out: &mut Output) -> Result<()> {
    let roles = [
        (Label::Subj, "subject"),
        (Label::Act, "action"),
        (Label::ActCircum, "circumstance"),
        (Label::Obj, "object"),
    ];
    let key = roles.map(|(label, name)| out.paint(role_style(label), name)).join("  ");
    if out.has_colour() { out.line(key) } else { Ok(()) }
}

/// Draws a tree a label a line, each line after `indent`.
pub(super) fn tree(out: &mut Output, tree: &Tree, indent: &str) -> Result<()> {
    subtree(out, tree, indent, indent)
}

/// The first line comes after `first`, and the lines of its children after `rest`.
fn subtree(out: &mut Output, tree: &Tree, first: &str, rest: &str) -> Result<()> {
    let mut line = format!("{first}{}", tree.label());
    let mut below = Vec::new();
    for child in tree.children() {
        match child {
            Node::Word(word) => {
                line = format!("{line}  {}", out.paint(role_style(tree.label()), word))
            }
            Node::Tree(tree) => below.push(tree),
        }
    }
    out.line(line)?;
    for (at, child) in below.iter().enumerate() {
        let is_last = at + 1 == below.len();
        let twig = if is_last { "└─ " } else { "├─ " };
        let stem = if is_last { "   " } else { "│  " };
        subtree(out, child, &format!("{rest}{twig}"), &format!("{rest}{stem}"))?;
    }
    Ok(())
}

/// Both trees, the cosines, the frames, and each part of the score with its evidence.
pub(super) fn explanation(
    out: &mut Output,
    explanation: &Explanation,
    (query_name, hit_name): (&str, &str),
    hit: &Tree,
) -> Result<()> {
    let cosines = &explanation.cosines;
    let lemmas = if explanation.shared_lemmas.is_empty() {
        "none".to_owned()
    } else {
        explanation.shared_lemmas.join(", ")
    };
    let mut lines = Vec::new();
    for (name, tree, frames) in [
        (query_name, &explanation.query_tree, &explanation.query_frames),
        (hit_name, hit, &explanation.frames),
    ] {
        lines.push((name.to_owned(), tree.to_string()));
        lines.extend(frames.iter().map(|frame| ("  frame".to_owned(), frame.to_string())));
    }
    lines.extend([
        (
            "cosines".into(),
            format!(
                "nodes {:.6}, edges {:.6}, paths {:.6}",
                cosines.nodes, cosines.edges, cosines.paths
            ),
        ),
        ("shared lemmas".into(), lemmas),
    ]);
    let parts = explanation.parts.iter().map(|part| {
        (part.name.clone(), format!("{:+.3}  {}", part.value, part.evidence.join(", ")))
    });
    lines.extend(parts);
    let width = lines.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    lines.iter().try_for_each(|(name, text)| {
        out.line(printable(format!("    {name:width$}  {text}").trim_end()))
    })
}

/// The line that was asked about, and a blank one.
pub(super) fn asked_line(out: &mut Output, index: &Index, probe: &Probe) -> Result<()> {
    let passage = probe.passage();
    let name = probe.id.map(|id| index.citation(id)).transpose()?;
    let name = out.paint(Style::new().bold(), name.as_deref().unwrap_or("query"));
    let text = coloured(out, &passage.text, &passage.words);
    out.line(format!("{name}  {text}\n"))
}
