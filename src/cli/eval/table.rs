//! An evaluation as tables to read.

use anstyle::Style;

use crate::Result;
use crate::cli::output::{Output, printable};
use crate::eval::{
    Figure, Measure, ReadingSummary, Report, RowProblem, RowReading, SelectionSummary,
};

/// `3410` as `3,410`.
fn grouped(number: impl ToString) -> String {
    let mut digits = number.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

fn print_heading(out: &mut Output, text: &str) -> Result<()> {
    out.line(format_args!("\n{}", out.paint(Style::new().bold().underline(), text)))
}

fn describe_selection(side: &SelectionSummary) -> String {
    format!("{} passages of {}", grouped(side.passages), side.selection.join(", "))
}

pub(super) fn print(out: &mut Output, report: &Report) -> Result<()> {
    out.line(printable(&format!("{}: {} rows", report.benchmark, grouped(report.rows))))?;
    let pairs = grouped(report.pairs);
    let target = describe_selection(&report.target);
    let source = describe_selection(&report.source);
    out.line(printable(&format!("Counted over {pairs} pairs: {target} by {source}.")))?;
    out.line("A row ranks below all that ties with it. Brackets hold 95% bootstrap intervals.")?;

    print_heading(out, "The paper's figure: rows whose cited lines are in the top 10%")?;
    print_main_figures(out, report, &[Measure::TenthPerLine, Measure::TenthOverall])?;
    if let Some(results) = &report.results {
        let pairs = grouped(results.pairs);
        print_heading(out, &format!("Beside the {pairs} results in {}", results.file))?;
        print_main_figures(out, report, &[Measure::Results(results.pairs)])?;
    }
    report.readings.iter().try_for_each(|summary| print_reading(out, report, summary))
}

fn print_main_figures(out: &mut Output, report: &Report, measures: &[Measure]) -> Result<()> {
    let figures = report.main_figures().filter(|figure| measures.contains(&figure.measure));
    print_figures(out, &figures.collect::<Vec<_>>())
}

fn print_reading(out: &mut Output, report: &Report, summary: &ReadingSummary) -> Result<()> {
    let title = match summary.reading {
        RowReading::Cited => "First reading: the lines that each row cites",
        RowReading::Quoted => {
            "Second reading: the lines that each row quotes (not the paper's figure)"
        }
    };
    print_heading(out, title)?;
    let resolved = grouped(summary.resolved);
    out.line(format_args!("Rows resolved: {resolved} of {}.", grouped(report.rows)))?;
    if summary.spans > 0 {
        let spans = grouped(summary.spans);
        out.line(format_args!("Rows of several lines, found if any of their pairs is: {spans}."))?;
    }
    if summary.reading == RowReading::Quoted {
        out.line(format_args!(
            "Rows with a lost zero restored: {}. With a quotation found far from its citation: {}.",
            grouped(summary.restored_zeros),
            grouped(summary.moved)
        ))?;
    }
    out.line("")?;
    let figures = report.figures.iter().filter(|figure| figure.reading == summary.reading);
    print_figures(out, &figures.collect::<Vec<_>>())?;
    print_problems(out, "Unresolved, and counted as misses", &summary.unresolved)?;
    print_problems(out, "Left at their cited lines", &summary.quotation_not_found)
}

fn print_problems(out: &mut Output, title: &str, problems: &[RowProblem]) -> Result<()> {
    if problems.is_empty() {
        return Ok(());
    }
    out.line(format_args!("\n{title} ({}):", grouped(problems.len())))?;
    let rows: Vec<_> = problems.iter().map(problem_cells).collect();
    out.table(&["file line", "target", "source", "why"], &rows)
}

fn problem_cells(problem: &RowProblem) -> Vec<String> {
    /// Keeps a long quotation to one line of a terminal.
    const MAX_CHARS: usize = 70;
    let reason = match problem.reason.char_indices().nth(MAX_CHARS) {
        Some((at, _)) => format!("{}…", &problem.reason[..at]),
        None => problem.reason.clone(),
    };
    vec![problem.line.to_string(), problem.target.clone(), problem.source.clone(), reason]
}

fn describe_measure(measure: Measure) -> String {
    match measure {
        Measure::TenthPerLine => "top 10% for each line".into(),
        Measure::TenthOverall => "top 10% of all pairs".into(),
        Measure::PerLine(k) => format!("top {} for each line", grouped(k)),
        Measure::ReciprocalRank => "mean reciprocal rank".into(),
        Measure::Results(pairs) => format!("top {} of all pairs", grouped(pairs)),
    }
}

fn chance_cell(figure: &Figure) -> String {
    match figure.found_by_chance {
        Some(rows) => format!("{rows:.1}"),
        None => format!("{:.4}", figure.chance),
    }
}

/// The count and its share, or the mean, and then the interval. `digits` is the counts' width.
fn result_cell(figure: &Figure, digits: usize) -> String {
    let Figure { value, low, high, .. } = *figure;
    let Some(found) = figure.found else {
        return format!("{value:>width$.4} [{low:.4}-{high:.4}]", width = digits + 7);
    };
    let [fewest, most] = [low, high].map(|share| grouped((share * figure.rows as f64).round()));
    format!("{:>digits$} {:>5.1}% [{fewest}-{most}]", grouped(found), 100.0 * value)
}

/// A line for each group and measure, and a column for each ranker.
fn print_figures(out: &mut Output, figures: &[&Figure]) -> Result<()> {
    let lines: Vec<&[&Figure]> =
        figures.chunk_by(|a, b| a.group == b.group && a.measure == b.measure).collect();
    let most_found = figures.iter().filter_map(|figure| figure.found).max();
    let digits = most_found.map_or(0, |most| grouped(most).len());
    let mut header = vec!["group", "rows", "measure", "chance"];
    if let Some(line) = lines.first() {
        header.extend(line.iter().map(|figure| figure.ranker));
    }
    let mut rows = Vec::new();
    let mut group_above = "";
    for line in lines {
        let first = line[0];
        let mut cells = if first.group == group_above {
            vec![String::new(); 2]
        } else {
            vec![first.group.replace('_', " "), grouped(first.rows)]
        };
        group_above = &first.group;
        cells.push(describe_measure(first.measure));
        cells.push(chance_cell(first));
        cells.extend(line.iter().map(|figure| result_cell(figure, digits)));
        rows.push(cells);
    }
    out.table(&header, &rows)
}
