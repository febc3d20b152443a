//! One tree a line, as in the paper's examples.

use super::reading::{Fault, Parsed, RawPassage, RawText, filled_lines, is_remark};
use crate::grammar::Tree;

pub(super) fn starts_tree(line: &str) -> bool {
    let Some(rest) = line.strip_prefix('(') else { return false };
    let name = rest.trim_start().split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    name.eq_ignore_ascii_case("event") || name.eq_ignore_ascii_case("narrative")
}

fn continues_tree(line: &str) -> bool {
    line.starts_with(['(', ')']) && !starts_tree(line)
}

/// The text of a passage that is given by its tree alone.
pub(super) fn text_of(tree: &Tree) -> String {
    tree.words().iter().map(|&(word, _)| word).collect::<Vec<_>>().join(" ")
}

/// Reads `vergil.aeneid:1.1  Arma virumque cano`, which the table format puts above a tree.
fn caption(line: &str) -> Option<(&str, &str, &str)> {
    let (reference, text) = line.split_once(' ').unwrap_or((line, ""));
    let (work, locus) = reference.split_once(':')?;
    (!work.is_empty() && !locus.is_empty() && !starts_tree(line)).then_some((work, locus, text))
}

pub(super) fn read(text: &str) -> Parsed<RawText> {
    let mut reading = RawText::default();
    let mut lines = filled_lines(text).filter(|(_, row)| !is_remark(row)).peekable();
    while let Some(above) = lines.next() {
        let caption = caption(above.1);
        let below = lines.next_if(|(_, row)| caption.is_some() && starts_tree(row));
        let (line, first) = below.unwrap_or(above);
        if reading.rows.is_empty() && !first.contains('(') {
            reading.warnings.add("a line above the first tree was left out", line);
            continue;
        }
        // A tree that is laid out on several lines runs on to the start of the next.
        let mut written = first.to_owned();
        while let Some((_, more)) = lines.next_if(|(_, row)| continues_tree(row)) {
            written.extend([" ", more]);
        }
        let tree: Tree = written.parse().map_err(|error| Fault::on(line, error))?;
        let mut row = match caption {
            Some((work, locus, text)) => {
                RawPassage { work: Some(work.to_owned()), ..RawPassage::new(line, locus, text) }
            }
            None => RawPassage::new(line, (reading.rows.len() + 1).to_string(), text_of(&tree)),
        };
        row.passage.tree = Some(tree);
        reading.rows.push(row);
    }
    Ok(reading)
}
