//! `vestigia patterns`.

use super::console::Console;
use super::notes::print_notes;
use super::options::count_parser;
use super::output::{Format, Output, OutputArgs};
use super::study::{MOST_SIDE_BY_SIDE, StudyArgs, print_differences, print_key, rate_cell};
use crate::Index;
use crate::Result;
use crate::progress::Progress;
use crate::report::{Table, notes};
use crate::stats::{Choice, Occurrence, Pattern, PatternRow, PatternSearch, RateUnit, Study};

/// Find the commonest runs of consecutive labels, and those that tell two selections apart
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia patterns vergil.aeneid lucan.bellum_civile --opening --min-len 5
  vestigia patterns \"vergil.*\" \"ovid.*\" --differences --top 10
  vestigia patterns vergil.aeneid:4 --find event,trip,act,act-circum,circum-place")]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyArgs,
    /// The fewest labels in a run
    #[arg(long, value_name = "N", value_parser = count_parser(u32::MAX as usize))]
    #[arg(default_value_t = PatternSearch::default().min_len)]
    min_len: usize,
    /// How many runs to give for each work
    #[arg(long, value_name = "N", value_parser = count_parser(u32::MAX as usize))]
    #[arg(default_value_t = PatternSearch::default().top)]
    top: usize,
    /// Only runs that start a passage
    #[arg(long)]
    opening: bool,
    /// Count this run, such as `act,act-neg`, in place of the commonest; may be repeated
    #[arg(long, value_name = "RUN", conflicts_with_all = ["min_len", "top"])]
    count: Vec<String>,
    /// List the passages that have this run
    #[arg(long, value_name = "RUN")]
    #[arg(conflicts_with_all = ["min_len", "top", "count", "differences", "by", "per"])]
    find: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let given = args.count.iter().map(|run| run.parse()).collect::<Result<_>>()?;
    let find = args.find.as_deref().map(str::parse::<Pattern>).transpose()?;
    let search =
        PatternSearch { min_len: args.min_len, top: args.top, opening: args.opening, given };
    let unit = args.study.per;
    let format = args.output.format;
    let index = args.study.index.open()?;
    let study = Study::new(&index, &args.study.selections)?;
    let compares = find.is_none() && args.study.prints_differences(format);
    print_notes(console, &notes::of_study(&study, compares.then_some(unit))?);

    if let Some(pattern) = &find {
        let found = study.occurrences(pattern, args.opening)?;
        let times: usize = found.iter().map(|occurrence| occurrence.count).sum();
        console.note(&format!("passages with `{pattern}`: {}; occurrences: {times}", found.len()));
        return print_occurrences(&index, &args.output, &found);
    }

    let differences = if compares { study.telling_patterns(&search, unit)? } else { Vec::new() };
    let mut side_by_side = Vec::new();
    let mut stacked = Vec::new();
    if !args.study.differences {
        let most_parts = if format == Format::Table { MOST_SIDE_BY_SIDE } else { 0 };
        match study.patterns_side_by_side(args.study.by, &search, most_parts)? {
            Some(lines) => side_by_side = lines,
            None => stacked = study.patterns(args.study.by, &search)?,
        }
    }
    if differences.is_empty() && side_by_side.is_empty() && stacked.is_empty() {
        console.note(&format!("no passage has {} labels; lower `--min-len`", args.min_len));
    }

    let mut out = args.output.open()?;
    if args.study.differences {
        print_differences(&mut out, format, &differences)?;
        return out.finish();
    }
    match format {
        Format::Jsonl => stacked.iter().try_for_each(|row| out.json(row))?,
        Format::Csv => {
            let table = Table::of_all(&stacked);
            out.csv(table)?;
        }
        Format::Table => {
            if side_by_side.is_empty() {
                print_stacked(&mut out, &stacked, unit)?;
            } else {
                print_side_by_side(&mut out, &side_by_side, unit)?;
            }
            if !differences.is_empty() {
                out.line("")?;
                print_differences(&mut out, format, &differences)?;
            }
        }
    }
    out.finish()
}

fn print_occurrences(index: &Index, output: &OutputArgs, found: &[Occurrence]) -> Result<()> {
    let mut out = output.open()?;

    match output.format {
        Format::Table => {
            let bibliography = index.bibliography()?;
            let rows = found.iter().map(|it| {
                let citation = bibliography.reference(it.id)?.to_string();
                Ok(vec![citation, it.count.to_string(), it.passage.text.to_owned()])
            });
            out.table(&["reference", "count", "text"], &rows.collect::<Result<Vec<_>>>()?)?;
        }
        Format::Jsonl => found.iter().try_for_each(|occurrence| out.json(occurrence))?,
        Format::Csv => out.csv(Table::of_all(found))?,
    }
    out.finish()
}

fn figure_cells(row: &PatternRow, unit: RateUnit) -> [String; 2] {
    [row.frequency.count.to_string(), rate_cell(row.frequency, unit)]
}

fn print_stacked(out: &mut Output, rows: &[PatternRow], unit: RateUnit) -> Result<()> {
    let mut lines = Vec::new();
    for row in rows {
        let [count, rate] = figure_cells(row, unit);
        lines.push(vec![row.part.heading.clone(), count, rate, row.pattern.to_string()]);
    }
    out.table(&["work", "count", &format!("/{}", unit.name()), "pattern"], &lines)
}

/// Each of `lines` has one run's row in every part. There is at least one line.
fn print_side_by_side(out: &mut Output, lines: &[Vec<PatternRow>], unit: RateUnit) -> Result<()> {
    let parts: Vec<_> = lines[0].iter().map(|row| &row.part).collect();
    let headings = print_key(out, &parts, &["count", &format!("/{}", unit.name())])?;
    let header: Vec<&str> = headings.iter().map(String::as_str).chain(["pattern"]).collect();
    let mut rows = Vec::new();
    for line in lines {
        let mut cells: Vec<String> = line.iter().flat_map(|row| figure_cells(row, unit)).collect();
        cells.push(line[0].pattern.to_string());
        rows.push(cells);
    }
    out.table(&header, &rows)
}
