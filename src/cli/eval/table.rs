//! An evaluation as tables to read.

use anstyle::Style;

use crate::Result;
use crate::cli::output::{Output, printable};
use crate::eval::{Figure, Measure, Reading, Remark, Report, Selected, Summary};

/// `3410` as `3,410`.
fn grouped(number: impl ToString) -> String {
    let mut digits = number.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    digits
}

fn heading(out: &mut Output, text: &str) -> Result<()> {
    out.line(format_args!("\n{}", out.paint(Style::new().bold().underline(), text)))
}

pub(super) fn print(out: &mut Output, report: &Report) -> Result<()> {
    let selected = |side: &Selected| {
        format!("{} passages of {}", grouped(side.passages), side.selection.join(", "))
    };
    let (target, source) = (selected(&report.target), selected(&report.source));
    out.line(printable(&format!("{}: {} rows", report.benchmark, grouped(report.rows))))?;
    let pairs = grouped(report.pairs);
    out.line(printable(&format!("Counted over {pairs} pairs: {target} by {source}.")))?;
    out.line("A row ranks below all that ties with it. Brackets hold 95% bootstrap intervals.")?;

    let headline = |wanted: fn(Measure) -> bool| -> Vec<&Figure> {
        let cited = report.figures.iter().filter(|f| f.reading == Reading::Cited);
        cited.filter(|figure| figure.group == "all" && wanted(figure.measure)).collect()
    };
    heading(out, "The paper's figure: rows whose cited lines are in the top 10%")?;
    figures(out, &headline(|m| matches!(m, Measure::TenthPerLine | Measure::TenthOverall)))?;
    if let Some(results) = &report.results {
        let pairs = grouped(results.pairs);
        heading(out, &format!("Beside the {pairs} results in {}", results.file))?;
        figures(out, &headline(|measure| matches!(measure, Measure::Results(_))))?;
    }
    report.readings.iter().try_for_each(|summary| reading(out, report, summary))
}

fn reading(out: &mut Output, report: &Report, summary: &Summary) -> Result<()> {
    let title = match summary.reading {
        Reading::Cited => "First reading: the lines that each row cites",
        Reading::Quoted => {
            "Second reading: the lines that each row quotes (not the paper's figure)"
        }
    };
    heading(out, title)?;
    let (resolved, rows) = (grouped(summary.resolved), grouped(report.rows));
    out.line(format_args!("Rows resolved: {resolved} of {rows}."))?;
    if summary.spans > 0 {
        let spans = grouped(summary.spans);
        out.line(format_args!("Rows of several lines, found if any of their pairs is: {spans}."))?;
    }
    if summary.reading == Reading::Quoted {
        out.line(format_args!(
            "Rows with a lost zero restored: {}. With a quotation found far from its citation: {}.",
            grouped(summary.restored_zeros),
            grouped(summary.moved)
        ))?;
    }
    out.line("")?;
    let own: Vec<_> = report.figures.iter().filter(|f| f.reading == summary.reading).collect();
    figures(out, &own)?;
    remarks(out, "Unresolved, and counted as misses", &summary.unresolved)?;
    remarks(out, "Left at their cited lines", &summary.quotation_not_found)
}

fn remarks(out: &mut Output, title: &str, remarks: &[Remark]) -> Result<()> {
    /// Keeps a long quotation to one line of a terminal.
    const MAX_CHARS: usize = 70;
    if remarks.is_empty() {
        return Ok(());
    }
    out.line(format_args!("\n{title} ({}):", grouped(remarks.len())))?;
    let cells = |remark: &Remark| {
        let reason = match remark.reason.char_indices().nth(MAX_CHARS) {
            Some((at, _)) => format!("{}…", &remark.reason[..at]),
            None => remark.reason.clone(),
        };
        vec![remark.line.to_string(), remark.target.clone(), remark.source.clone(), reason]
    };
    let rows: Vec<_> = remarks.iter().map(cells).collect();
    out.table(&["file line", "target", "source", "why"], &rows)
}

fn describe(measure: Measure) -> String {
    match measure {
        Measure::TenthPerLine => "top 10% for each line".into(),
        Measure::TenthOverall => "top 10% of all pairs".into(),
        Measure::PerLine(k) => format!("top {} for each line", grouped(k)),
        Measure::ReciprocalRank => "mean reciprocal rank".into(),
        Measure::Results(pairs) => format!("top {} of all pairs", grouped(pairs)),
    }
}

/// The count and its share, or the mean, and then the interval.
fn result(figure: &Figure, digits: usize) -> String {
    let Figure { value, low, high, .. } = *figure;
    let rows = |share: f64| grouped((share * figure.rows as f64).round());
    match figure.found.map(grouped) {
        Some(found) => {
            format!("{found:>digits$} {:>5.1}% [{}-{}]", 100.0 * value, rows(low), rows(high))
        }
        None => format!("{value:>width$.4} [{low:.4}-{high:.4}]", width = digits + 7),
    }
}

/// A line for each group and measure, and a column for each ranker.
fn figures(out: &mut Output, figures: &[&Figure]) -> Result<()> {
    let lines = || figures.chunk_by(|a, b| (&a.group, a.measure) == (&b.group, b.measure));
    let digits = figures.iter().filter_map(|f| f.found).max().map_or(0, |most| grouped(most).len());
    let mut header = vec!["group", "rows", "measure", "chance"];
    header.extend(lines().next().unwrap_or_default().iter().map(|figure| figure.ranker));
    let mut last_group = "";
    let rows = lines().map(|line| {
        let first = line[0];
        let mut cells = match std::mem::replace(&mut last_group, &first.group) == first.group {
            true => vec![String::new(); 2],
            false => vec![first.group.replace('_', " "), grouped(first.rows)],
        };
        let chance = first.found_by_chance.map(|rows| format!("{rows:.1}"));
        cells.push(describe(first.measure));
        cells.push(chance.unwrap_or_else(|| format!("{:.4}", first.chance)));
        cells.extend(line.iter().map(|figure| result(figure, digits)));
        cells
    });
    out.table(&header, &rows.collect::<Vec<_>>())
}
