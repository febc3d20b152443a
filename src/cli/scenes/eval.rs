//! `vestigia eval` on a list of scenes.

use crate::Result;
use crate::cli::output::Output;
use crate::eval::scenes::{SceneFigure, SceneReport};
use crate::report::Table;

#[rustfmt::skip]
const COLUMNS: [&str; 11] = [
    "group", "queries", "cut", "chance", "tf_idf", "subject", "manner", "value", "low", "high",
    "structure_adds",
];
#[rustfmt::skip]
const HEADER: [&str; 9] = [
    "queries", "number", "chance", "tf-idf", "subject", "manner", "vestigia", "95% interval",
    "structure adds",
];

pub(in crate::cli) fn print_csv(out: &mut Output, report: &SceneReport) -> Result<()> {
    let rows = report.figures.iter().map(|figure| {
        let SceneFigure { chance, tf_idf, subject, manner, value, low, high, .. } = *figure;
        let shares = [chance, tf_idf, subject, manner, value, low, high, figure.structure_adds];
        let mut cells =
            vec![figure.group.clone(), figure.queries.to_string(), figure.cut.to_string()];
        cells.extend(shares.map(|share| format!("{share:.6}")));
        Ok(cells)
    });
    out.csv(Table::of_cells(&COLUMNS, rows))
}

fn readable_cells(figure: &SceneFigure) -> Vec<String> {
    let shares = [figure.chance, figure.tf_idf, figure.subject, figure.manner, figure.value];
    let mut cells = vec![figure.group.clone(), figure.queries.to_string()];
    cells.extend(shares.map(|share| format!("{share:.3}")));
    cells.push(format!("{:.3}-{:.3}", figure.low, figure.high));
    // Adding zero turns a rounded -0 into 0.
    cells.push(format!("{:+.3}", (figure.structure_adds * 1000.0).round() / 1000.0 + 0.0));
    cells
}

pub(in crate::cli) fn print_table(out: &mut Output, report: &SceneReport) -> Result<()> {
    let SceneReport { scenes, queries, cut, lines: [fewest, most], .. } = report;
    let source = if report.from_other_poets { "the other poets" } else { "the rest of the work" };
    out.line(format!(
        "Queries: {queries} of {scenes} scenes, those with a type and {fewest} to {most} lines.\n\
         Figures: the share that is right among the best {cut} hits from {source}.\n\
         A hit of four lines or more is right if a third of its lines are in a scene of the same type."
    ))?;
    if report.poet_left_out {
        out.line(
            "Each poet, as query and as hit, is read by a model learnt without his speeches.",
        )?;
    }
    out.line("")?;
    out.table(&HEADER, &report.figures.iter().map(readable_cells).collect::<Vec<_>>())?;
    out.line(
        "\n`subject` scores by words alone, `manner` by grammar, voice, kind of speech and the order \
         of events.\nStructure adds what the whole score finds beyond `subject`.",
    )
}
