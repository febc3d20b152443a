//! `vestigia stats`.

use std::path::PathBuf;

use super::console::Console;
use super::notes::print_notes;
use super::output::{Format, Output, OutputArgs};
use super::study::{MOST_SIDE_BY_SIDE, StudyArgs, print_differences, print_key, rate_cell};
use crate::grammar::Label;
use crate::plot::{plot_books, plot_labels};
use crate::progress::Progress;
use crate::report::{Table, notes};
use crate::stats::{Frequency, Grouping, LabelCounts, MetreRow, RateUnit, Study};
use crate::{Error, Result};

const FIGURE_COLUMNS: [&str; 3] = ["count", "/passage", "/word"];

/// Count each label in works or books, and rank the differences of two selections
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia stats vergil.aeneid lucan.bellum_civile --plot labels.svg
  vestigia stats vergil.aeneid --by book --label circum-instr --plot books.svg
  vestigia stats vergil.aeneid \"livy.*:1\" --per word --differences --format csv
  vestigia stats vergil.aeneid ovid.amores --metre")]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyArgs,
    /// Only these labels; may be repeated
    #[arg(long = "label", value_name = "LABEL", value_delimiter = ',')]
    labels: Vec<String>,
    /// Draw the labels side by side or, with `--by book`, their course through the books
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Count foot patterns, elisions and caesurae instead of labels
    #[arg(long, conflicts_with_all = ["labels", "plot", "differences", "per"])]
    metre: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let labels = parse_labels(&args.labels)?;
    let grouping = args.study.by;
    let unit = args.study.per;
    let format = args.output.format;
    let index = args.study.index.open()?;
    let study = Study::new(&index, &args.study.selections)?;
    if args.metre {
        return print_metre(study.metre(grouping)?, &args.output);
    }
    let prints_differences = args.study.prints_differences(format);
    let plots_pair = args.plot.is_some() && args.study.is_pair();
    let compares = prints_differences || plots_pair;
    print_notes(console, &notes::of_study(&study, compares.then_some(unit))?);
    let counts = study.counts(grouping)?;
    let differences = if compares { study.differences(&labels, unit)? } else { Vec::new() };
    if let Some(path) = &args.plot {
        let svg = if grouping == Grouping::Book {
            plot_books(&counts, &labels, unit)?
        } else if plots_pair {
            plot_labels(&study.counts(Grouping::Selection)?, &labels, &differences, unit)?
        } else {
            plot_labels(&counts, &labels, &[], unit)?
        };
        crate::disk::replace(path, svg.as_bytes())?;
        console.note(&format!("wrote {}", path.display()));
    }

    let mut out = args.output.open()?;
    if args.study.differences {
        print_differences(&mut out, format, &differences)?;
        return out.finish();
    }
    let rows = LabelCounts::rows(&counts, &labels);
    match format {
        Format::Jsonl => rows.iter().try_for_each(|row| out.json(row))?,
        Format::Csv => {
            let table = Table::of_all(&rows);
            out.csv(table)?;
        }
        Format::Table => {
            if counts.len() > MOST_SIDE_BY_SIDE {
                print_stacked(&mut out, &counts, &labels, grouping)?;
            } else {
                print_side_by_side(&mut out, &counts, &labels)?;
            }
            if prints_differences {
                out.line("")?;
                print_differences(&mut out, format, &differences)?;
            }
        }
    }
    out.finish()
}

fn print_metre(rows: Vec<MetreRow>, output: &OutputArgs) -> Result<()> {
    let header = ["work", "metre", "feature", "value", "count", "per_line"];
    output.print(&header, rows, |row| {
        vec![
            if output.format == Format::Table { &row.part.heading } else { &row.part.name }.clone(),
            row.metre.unwrap_or("none").to_owned(),
            row.feature.to_owned(),
            row.value.clone().unwrap_or_default(),
            row.count.to_string(),
            format!("{:.4}", row.per_line),
        ]
    })
}

/// The labels named, once each, or else all.
fn parse_labels(names: &[String]) -> Result<Vec<Label>> {
    let mut labels = Vec::new();
    for name in names {
        let label =
            name.trim().parse::<Label>().map_err(|error| Error::request(error.to_string()))?;
        if !labels.contains(&label) {
            labels.push(label);
        }
    }
    Ok(if labels.is_empty() { Label::ALL.to_vec() } else { labels })
}

fn figure_cells(frequency: Frequency) -> [String; 3] {
    [
        frequency.count.to_string(),
        rate_cell(frequency, RateUnit::Passage),
        rate_cell(frequency, RateUnit::Word),
    ]
}

/// A label's rows stand together, so that its course can be read down the page.
fn print_stacked(
    out: &mut Output,
    parts: &[LabelCounts],
    labels: &[Label],
    grouping: Grouping,
) -> Result<()> {
    let mut rows = Vec::new();
    for &label in labels {
        for counts in parts {
            let names =
                [label.to_string(), counts.part.heading.clone(), counts.part.passages.to_string()];
            rows.push([names, figure_cells(counts.frequency(label))].concat());
        }
    }
    let part_heading = if grouping == Grouping::Book { "book" } else { "work" };
    out.table(&[["label", part_heading, "passages"], FIGURE_COLUMNS].concat(), &rows)
}

fn print_side_by_side(out: &mut Output, parts: &[LabelCounts], labels: &[Label]) -> Result<()> {
    let texts: Vec<_> = parts.iter().map(|counts| &counts.part).collect();
    let headings = print_key(out, &texts, &FIGURE_COLUMNS)?;
    let mut header = vec!["label"];
    header.extend(headings.iter().map(String::as_str));
    let mut rows = Vec::new();
    for &label in labels {
        let mut cells = vec![label.to_string()];
        cells.extend(parts.iter().flat_map(|counts| figure_cells(counts.frequency(label))));
        rows.push(cells);
    }
    out.table(&header, &rows)
}
