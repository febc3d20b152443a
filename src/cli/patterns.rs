//! `vestigia patterns`.

use super::console::Console;
use super::options::count_parser;
use super::output::{Format, Output, OutputArgs};
use super::stats::{SIDE_BY_SIDE, StudyArgs, csv_cells, csv_header, key, print_differences};
use crate::Result;
use crate::progress::Progress;
use crate::stats::{Pattern, PatternRow, PatternSearch, Per, Study};

/// Find the commonest runs of consecutive labels, and those that tell two selections apart
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia patterns vergil.aeneid lucan.bellum_civile --opening --min-len 5
  vestigia patterns 'vergil.*' 'ovid.*' --differences --top 10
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
    let (&StudyArgs { by, per, .. }, format) = (&args.study, args.output.format);
    let index = args.study.index.open()?;
    let study = Study::new(&index, &args.study.selections)?;
    study.mixed_labellers().iter().for_each(|warning| console.warn(warning));

    if let Some(pattern) = &find {
        let found = study.occurrences(pattern, args.opening)?;
        let times: usize = found.iter().map(|it| it.count).sum();
        console.note(&format!("passages with `{pattern}`: {}; occurrences: {times}", found.len()));
        return args.output.print(&["work", "locus", "count", "text"], found, |it| {
            let cells = [it.passage.work, it.passage.locus, &it.count.to_string(), it.passage.text];
            cells.map(str::to_owned).into()
        });
    }

    let mut differences = Vec::new();
    if args.study.compares(format) {
        differences = study.telling_patterns(&search, per)?;
        study.cautions(per)?.iter().for_each(|warning| console.warn(warning));
    }
    let (mut lines, mut rows) = (Vec::new(), Vec::new());
    if !args.study.differences {
        let most = if format == Format::Table { SIDE_BY_SIDE } else { 0 };
        match study.patterns_side_by_side(by, &search, most)? {
            Some(all) => lines = all,
            None => rows = study.patterns(by, &search)?,
        }
    }
    if differences.is_empty() && lines.is_empty() && rows.is_empty() {
        console.note(&format!("no passage has {} labels; lower `--min-len`", args.min_len));
    }

    let mut out = args.output.open()?;
    match format {
        _ if args.study.differences => print_differences(&mut out, format, &differences)?,
        Format::Jsonl => rows.iter().try_for_each(|row| out.json(row))?,
        Format::Csv => {
            let cells = |it: &PatternRow| {
                Ok(csv_cells(&it.part, &it.pattern, it.count as u64, [it.per_passage, it.per_word]))
            };
            out.csv(&csv_header("pattern"), rows.iter().map(cells))?;
        }
        Format::Table => {
            table(&mut out, &lines, &rows, per)?;
            if !differences.is_empty() {
                out.line("")?;
                print_differences(&mut out, format, &differences)?;
            }
        }
    }
    out.finish()
}

/// Prints `lines` side by side, or else `rows` one under another.
fn table(out: &mut Output, lines: &[Vec<PatternRow>], rows: &[PatternRow], per: Per) -> Result<()> {
    let rate = format!("/{}", per.name());
    let figures = |row: &PatternRow| match per {
        Per::Passage => [row.count.to_string(), format!("{:.3}", row.per_passage)],
        Per::Word => [row.count.to_string(), format!("{:.4}", row.per_word)],
    };
    let Some(first) = lines.first() else {
        let cells = |row: &PatternRow| {
            [&[row.part.name()][..], &figures(row), &[row.pattern.to_string()]].concat()
        };
        let header = ["work", "count", &rate, "pattern"];
        return out.table(&header, &rows.iter().map(cells).collect::<Vec<_>>());
    };
    let parts: Vec<_> = first.iter().map(|row| &row.part).collect();
    let columns = key(out, &parts, &["count", &rate])?;
    let header: Vec<&str> = columns.iter().map(String::as_str).chain(["pattern"]).collect();
    let cells = |line: &Vec<PatternRow>| {
        line.iter().flat_map(figures).chain([line[0].pattern.to_string()]).collect()
    };
    out.table(&header, &lines.iter().map(cells).collect::<Vec<_>>())
}
