//! `vestigia compare --scenes`.

use anstyle::Style;

use super::query::opening;
use super::side_by_side::{self, MarkedPair};
use crate::cli::console::Console;
use crate::cli::output::{Format, Output, OutputArgs, printable};
use crate::progress::Progress;

use crate::search::scenes::{EchoingRun, RunRow, Scene, SceneReader};
use crate::{Comparison, Cut, Index, Result};

/// A pair that adds less is not marked in a table, where it would hide the better ones.
const CLEAR_PAIR: f64 = 1.5;

pub(in crate::cli) fn run(
    index: &Index,
    comparison: &Comparison,
    explain: bool,
    output: &OutputArgs,
    console: &Console,
) -> Result<()> {
    let sides = [&comparison.target[..], &comparison.source];
    let mut results = SceneReader::new(index).runs(sides, &comparison.search, console)?;
    console.finish();
    results.notes.iter().for_each(|note| console.note(note));
    if let Cut::Top(most) = comparison.cut {
        results.runs.truncate(most);
    }
    let bibliography = index.bibliography()?;
    let rows = results.runs.iter().zip(1..).map(|run| RunRow::of(&bibliography, run, explain));
    let mut out = output.open()?;
    match output.format {
        Format::Table if results.runs.is_empty() => out.line(format!(
            "No run scores {:.1} or more; --min-score shows weaker ones, which chance may explain.",
            results.least_score
        ))?,
        Format::Table => {
            for (row, run) in rows.zip(&results.runs) {
                print_run(&mut out, index, &row?, run)?;
            }
        }
        format => out.rows(format == Format::Csv, rows, explain)?,
    }
    out.finish()
}

/// Two lines: the target, and the source under it. Then its reasons, if it has them.
fn print_run(out: &mut Output, index: &Index, row: &RunRow, run: &EchoingRun) -> Result<()> {
    let references = [&row.target, &row.source].map(|side| &side.provenance.citation);
    let width = references.iter().map(|it| it.chars().count()).max().unwrap_or(0);
    let figures = format!("{:>4}  {:>6.1}  {:>3} pairs", row.rank, row.score, row.pairs);
    let style = if row.explain.is_some() { Style::new().bold() } else { Style::new() };
    let target = format!("{figures}  {:width$}  {}", references[0], opening(&row.target.text));
    let source = format!("{:23}  {:width$}  {}", "", references[1], opening(&row.source.text));
    out.line(out.paint(style, &target))?;
    out.line(out.paint(style, &source))?;
    let Some(explanation) = &row.explain else { return Ok(()) };

    out.line("")?;
    let mut links = Vec::new();
    let clear = explanation.pairs.iter().filter(|pair| pair.value >= CLEAR_PAIR);
    for (pair, number) in clear.zip(1..) {
        let mark = format!("[{number}]");
        out.line(printable(&format!("    {mark:4} {:+.1}  {pair}", pair.value)))?;
        links.push(MarkedPair { left: pair.lines[0], right: pair.lines[1], mark });
    }
    out.line("")?;
    let target = Scene::of_stretch(&index.store, &run.target())?;
    let source = Scene::of_stretch(&index.store, &run.source())?;
    side_by_side::print(out, [target.passages(), source.passages()], &links)?;
    out.line("")
}
