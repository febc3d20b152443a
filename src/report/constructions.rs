//! The columns and cells of what a pattern finds. A new column goes at the end.

use super::table::{Table, decimal};
use crate::Result;
use crate::latin::tokens;
use crate::search::construction::{FoundLine, FoundRow, Rate};

const FINDING_COLUMNS: [&str; 5] = ["work", "locus", "text", "matched", "lines"];
pub(crate) const RATE_COLUMNS: [&str; 4] = ["work", "count", "passages", "per_passage"];

impl<'a> Table<'a> {
    pub fn of_findings(rows: impl Iterator<Item = Result<FoundRow<'a>>> + 'a) -> Self {
        let rows = rows.map(|row| row.map(finding_cells));
        Table { columns: FINDING_COLUMNS.into(), rows: Box::new(rows) }
    }

    pub fn of_rates(rates: &'a [Rate]) -> Self {
        let rows = rates.iter().map(|rate| Ok(rate_cells(rate)));
        Table { columns: RATE_COLUMNS.into(), rows: Box::new(rows) }
    }
}

fn finding_cells(row: FoundRow) -> Vec<String> {
    let lines = marked(&row.lines, str::to_owned, in_guillemets);
    vec![row.work.into(), row.locus.into(), row.text.into(), row.matched.join(" "), lines]
}

pub(crate) fn rate_cells(rate: &Rate) -> Vec<String> {
    let Rate { work, count, passages, per_passage } = *rate;
    vec![work.to_owned(), count.to_string(), passages.to_string(), decimal(per_passage)]
}

/// The text with each matching word passed through `mark`, and the rest through `plain`.
pub(crate) fn marked(
    lines: &[FoundLine],
    plain: impl Fn(&str) -> String,
    mark: impl Fn(&str) -> String,
) -> String {
    let mut marked_lines = Vec::new();
    for line in lines {
        let written = tokens(line.text);
        let mut text = String::new();
        let mut done = 0;
        for token in line.words.iter().filter_map(|&word| written.get(word)) {
            text += &plain(&line.text[done..token.span.start]);
            text += &mark(&line.text[token.span.clone()]);
            done = token.span.end;
        }
        marked_lines.push(text + &plain(&line.text[done..]));
    }
    marked_lines.join(" / ")
}

/// Marks a word where there is no colour. Editions have their own uses for brackets and stars.
pub(crate) fn in_guillemets(word: &str) -> String {
    format!("«{word}»")
}
