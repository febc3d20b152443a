//! The markup of Markdown, of wikis and of Project Gutenberg.

use super::line::{Line, leave_out};
use super::number::Mark;
use super::warning;
use crate::corpus::clean::has_word;
use crate::corpus::reading::Warnings;

/// Tags of a wiki that hold no word of the text.
const TAGS: [&str; 8] =
    ["poem", "div", "center", "br", "references", "section", "pages", "onlyinclude"];
const NOTES: [&str; 4] = ["[Illustration", "[Footnote", "[Sidenote", "[Transcriber"];
/// A bracket that is not closed within so many lines is text.
const LONGEST_SPAN: usize = 40;

pub(super) fn strip(lines: &mut Vec<Line>, warnings: &mut Warnings) {
    let is_wiki = lines.iter().any(|line| is_wiki_markup(&line.text));
    let mut unwanted = spans(lines, |text| text.starts_with("{{") && !text.contains("}}"), "}}");
    unwanted[..front_matter(lines)].fill(true);
    for (line, is_unwanted) in lines.iter_mut().zip(&mut unwanted) {
        let mut text = without_markdown(take_heading_marks(line));
        if is_wiki {
            text = without_wiki_markup(&text);
        }
        let is_changed = text != line.text;
        *is_unwanted |= is_changed && !has_word(&text);
        if is_changed && !*is_unwanted && !line.marked {
            warnings.add(warning::MARKUP, line.place);
        }
        line.text = text;
    }
    leave_out(lines, &unwanted, warning::MARKUP, warnings);

    let mut captions = spans(lines, |text| NOTES.iter().any(|note| text.starts_with(note)), "]");
    let emphasised = lines.iter().filter(|line| in_italics(&line.text).is_some()).count();
    let is_mostly_plain = emphasised * 2 < lines.len();
    for (line, is_caption) in lines.iter_mut().zip(&mut captions) {
        if let Some(inner) = in_italics(&line.text) {
            // It may yet give a number, as `*Liber I*` does; if not, it is left out as a title.
            line.marked |= line.is_alone() && is_mostly_plain;
            line.text = inner.to_owned();
        }
        *is_caption |= line.text.starts_with("![") || line.text.starts_with("[^");
    }
    leave_out(lines, &captions, warning::CAPTION, warnings);
}

fn is_wiki_markup(text: &str) -> bool {
    text.contains("{{") || text.starts_with("<poem") || text.starts_with("[[Categor")
}

/// How many lines a block of `key: value` between two rows of dashes takes at the top.
fn front_matter(lines: &[Line]) -> usize {
    match lines {
        [first, second, rest @ ..] if first.text == "---" && second.text.contains(':') => {
            let end = rest.iter().take(LONGEST_SPAN).position(|line| line.text == "---");
            end.map_or(0, |end| end + 3)
        }
        _ => 0,
    }
}

/// Flags the lines from each one that `opens` to the next that ends with `close`.
fn spans(lines: &[Line], opens: impl Fn(&str) -> bool, close: &str) -> Vec<bool> {
    let mut inside = vec![false; lines.len()];
    for start in (0..lines.len()).filter(|&at| opens(&lines[at].text)) {
        let mut below = lines[start..].iter().take(LONGEST_SPAN);
        if let Some(length) = below.position(|line| line.text.ends_with(close)) {
            inside[start..=start + length].fill(true);
        }
    }
    inside
}

/// The text without the marks of `## A heading`, `== A heading ==` or `**A heading**`.
fn take_heading_marks(line: &mut Line) -> &str {
    let is_ruled = line.text.starts_with("==") && line.text.ends_with("==");
    let is_bold = line.text.starts_with("**") && line.text.ends_with("**") && line.is_alone();
    let is_bold = is_bold && line.text.matches("**").count() == 2;
    line.marked = (line.text.starts_with('#') || is_ruled || is_bold) && has_word(&line.text);
    if line.marked { line.text.trim_matches(['#', '=', '*', ' ']) } else { &line.text }
}

fn in_italics(text: &str) -> Option<&str> {
    ['*', '_'].into_iter().find_map(|mark| {
        let inner = text.strip_prefix(mark)?.strip_suffix(mark)?;
        (has_word(inner) && !inner.contains(mark) && inner.trim() == inner).then_some(inner)
    })
}

/// Replaces each `open … close` with what `keep` makes of its inside; `None` leaves it as it is.
pub(super) fn replace_spans(
    text: &str,
    [open, close]: [&str; 2],
    keep: fn(&str) -> Option<String>,
) -> String {
    let mut out = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once(open) {
        let Some((inside, after)) = after.split_once(close) else { break };
        out.push_str(before);
        out.push_str(&keep(inside).unwrap_or_else(|| format!("{open}{inside}{close}")));
        rest = after;
    }
    out + rest
}

fn without_markdown(text: &str) -> String {
    let text = text.strip_prefix("> ").unwrap_or(text);
    let text = text.strip_suffix('\\').unwrap_or(text).trim_end();
    replace_spans(text, ["**", "**"], |inside| {
        (has_word(inside) && inside.trim() == inside).then(|| inside.to_owned())
    })
}

fn without_wiki_markup(text: &str) -> String {
    let text = replace_spans(text, ["<ref", "</ref>"], |_| Some(String::new()));
    let text = replace_spans(&text, ["{{", "}}"], |inside| Some(template_text(inside)));
    let text = replace_spans(&text, ["[[", "]]"], |inside| {
        let shown = inside.rsplit('|').next().filter(|_| !inside.contains(':'));
        Some(shown.unwrap_or_default().to_owned())
    });
    let text = replace_spans(&text, ["<", ">"], |inside| {
        let name = inside.trim_matches('/').split(' ').next()?;
        TAGS.contains(&name).then(String::new)
    });
    let text = text.replace("'''", "").replace("''", "");
    text.trim_start_matches(':').split_whitespace().collect::<Vec<_>>().join(" ")
}

/// What a template shows: the number of `{{Versus|5}}`, the word of `{{sc|Arma}}`, or nothing.
fn template_text(inside: &str) -> String {
    match inside.split('|').collect::<Vec<_>>()[..] {
        [_, shown] if Mark::parse(shown).is_some() => format!(" {shown} "),
        [_, shown] if !shown.contains('=') && shown.contains(char::is_alphabetic) => {
            shown.to_owned()
        }
        _ => String::new(),
    }
}
