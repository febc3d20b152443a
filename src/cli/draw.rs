//! Lines coloured by role, trees, and the reasons for a score, for a terminal.

use anstyle::{AnsiColor, Style};

use super::output::{Output, printable};
use crate::grammar::{Label, Node, Tree};
use crate::latin::tokens;
use crate::search::Explanation;
use crate::{Result, Word};

/// Blue, yellow and magenta stay apart in the common kinds of colour blindness.
fn style(label: Label) -> Style {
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
    let (mut line, mut done) = (String::new(), 0);
    for (token, word) in tokens(text).iter().zip(words) {
        line += &printable(&text[done..token.span.start]);
        line += &out.paint(word.label.map(style).unwrap_or_default(), &text[token.span.clone()]);
        done = token.span.end;
    }
    line + &printable(&text[done..])
}

/// Says what the colours mean, if there are any.
pub(super) fn legend(out: &mut Output) -> Result<()> {
    let roles = [
        (Label::Subj, "subject"),
        (Label::Act, "action"),
        (Label::ActCircum, "circumstance"),
        (Label::Obj, "object"),
    ];
    let key = roles.map(|(label, name)| out.paint(style(label), name)).join("  ");
    if out.has_colour() { out.line(key) } else { Ok(()) }
}

/// Draws a tree a label a line, each line after `indent`.
pub(super) fn tree(out: &mut Output, tree: &Tree, indent: &str) -> Result<()> {
    branch(out, tree, indent, indent)
}

fn branch(out: &mut Output, tree: &Tree, first: &str, rest: &str) -> Result<()> {
    let (mut line, mut below) = (format!("{first}{}", tree.label()), Vec::new());
    for child in tree.children() {
        match child {
            Node::Word(word) => line = format!("{line}  {}", out.paint(style(tree.label()), word)),
            Node::Tree(tree) => below.push(tree),
        }
    }
    out.line(line)?;
    for (at, child) in below.iter().enumerate() {
        let (twig, stem) =
            if at + 1 == below.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        branch(out, child, &format!("{rest}{twig}"), &format!("{rest}{stem}"))?;
    }
    Ok(())
}

/// Both trees, the cosines, and each part of the score with its evidence.
pub(super) fn explanation(
    out: &mut Output,
    why: &Explanation,
    (own, other): (&str, &str),
    hit: &Tree,
) -> Result<()> {
    let cosines = &why.cosines;
    let lemmas =
        if why.shared_lemmas.is_empty() { "none".to_owned() } else { why.shared_lemmas.join(", ") };
    let mut lines = vec![
        (own.to_owned(), why.query_tree.to_string()),
        (other.to_owned(), hit.to_string()),
        (
            "cosines".into(),
            format!(
                "nodes {:.6}, edges {:.6}, paths {:.6}",
                cosines.nodes, cosines.edges, cosines.paths
            ),
        ),
        ("shared lemmas".into(), lemmas),
    ];
    let parts = why.parts.iter().map(|part| {
        (part.name.clone(), format!("{:+.3}  {}", part.value, part.evidence.join(", ")))
    });
    lines.extend(parts);
    let width = lines.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    lines.iter().try_for_each(|(name, text)| {
        out.line(printable(format!("    {name:width$}  {text}").trim_end()))
    })
}

/// The reasons for a score in one cell of a CSV file.
pub(super) fn reasons_cell(why: &Explanation) -> String {
    let parts = why
        .parts
        .iter()
        .map(|part| format!("{} {:.3} ({})", part.name, part.value, part.evidence.join(", ")));
    parts.collect::<Vec<_>>().join("; ")
}
