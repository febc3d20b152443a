//! `vestigia eval`.

mod table;

use std::path::{Path, PathBuf};

use super::console::Console;
use super::options::{IndexArgs, SidesArgs, rank_parser};
use super::output::Output;
use crate::eval::{Benchmark, Evaluation, Figure, Report};
use crate::{Error, Index, PassageId, Rank, Result, Weights};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Aligned columns, for reading
    Table,
    /// The whole report as one JSON object
    Json,
    /// One JSON object a figure
    Jsonl,
    /// One row a figure, for a spreadsheet
    Csv,
}

/// Measure how many known parallels a ranker finds
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia eval data/benchmarks/bench4.txt --target lucan.bellum_civile:1 --source vergil.aeneid
  vestigia eval mine.csv --target statius.thebaid --source vergil.aeneid --rank shape,hybrid

A list of your own is a CSV with the columns `target` and `source` (1.6, 4.628-9, Aen. 4.628),
and if you like `grade`, `commentator`, `target_text` and `source_text`.")]
pub(super) struct Args {
    /// A list of known parallels: a published benchmark, or a CSV of your own
    benchmark: PathBuf,
    #[command(flatten)]
    sides: SidesArgs,
    /// The rankers to put side by side; may be repeated, or joined by commas
    #[arg(long, value_parser = rank_parser(), value_delimiter = ',', default_value = "grammar")]
    rank: Vec<Rank>,
    /// The grammar ranker's weights for nodes, edges and paths [default: 1,1,1]
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    weights: Option<Weights>,
    /// Also score a CSV export of Tesserae, beside as many of our best pairs
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
    /// Draw the recall curve in this file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Write each row's lines and ranks to this CSV file
    #[arg(long, value_name = "FILE.csv")]
    ranks: Option<PathBuf>,
    #[command(flatten)]
    index: IndexArgs,
    /// How to print the figures
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Write the figures to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    super::output::protect(args.results.iter().chain([&args.benchmark]), args.output.as_deref())?;
    let benchmark = Benchmark::read(&args.benchmark, console)?;
    let index = args.index.open()?;
    let first = |&(at, rank): &(usize, &Rank)| !args.rank[..at].contains(rank);
    let rankers: Vec<Rank> = args.rank.iter().enumerate().filter(first).map(|(_, &r)| r).collect();
    let evaluation = Evaluation {
        benchmark: &benchmark,
        target: &args.sides.target,
        source: &args.sides.source,
        rankers: &rankers,
        weights: args.weights.unwrap_or_default(),
        results: args.results.as_deref(),
    };
    let report = evaluation.run(&index, console)?;
    console.finish();

    let mut out = Output::open(args.output.as_deref())?;
    match args.format {
        Format::Table => table::print(&mut out, &report)?,
        Format::Json => out.json(&report)?,
        Format::Jsonl => report.figures.iter().try_for_each(|figure| out.json(figure))?,
        Format::Csv => {
            let header = "reading group measure ranker cut rows found found_by_chance value chance \
                          low high";
            let rows = report.figures.iter().map(|figure| Ok(cells(figure)));
            out.csv(&header.split(' ').collect::<Vec<_>>(), rows)?;
        }
    }
    out.finish()?;
    if let Some(path) = &args.plot {
        std::fs::write(path, report.to_svg()).map_err(Error::io(path))?;
    }
    args.ranks.iter().try_for_each(|path| write_ranks(path, &index, &report))
}

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn cells(figure: &Figure) -> Vec<String> {
    let start = [
        figure.reading.name().to_owned(),
        figure.group.clone(),
        figure.measure.name(),
        figure.ranker.to_owned(),
        or_blank(figure.cut),
        figure.rows.to_string(),
        or_blank(figure.found),
        or_blank(figure.found_by_chance.map(|rows| format!("{rows:.2}"))),
    ];
    let shares = [figure.value, figure.chance, figure.low, figure.high];
    start.into_iter().chain(shares.map(|share| format!("{share:.6}"))).collect()
}

fn write_ranks(path: &Path, index: &Index, report: &Report) -> Result<()> {
    // With the work's name before it, a spreadsheet does not take 1.10 for the number 1.1.
    let span = |ids: &[PassageId]| -> Result<String> {
        let (Some(&first), Some(&last)) = (ids.first(), ids.last()) else {
            return Ok(String::new());
        };
        let (cited, end) = (index.cited(first)?, index.locus(last)?);
        let end = if first == last { String::new() } else { format!("-{end}") };
        Ok(format!("{}:{}{end}", cited.work, cited.locus))
    };
    let header =
        ["line", "reading", "ranker", "grade", "target", "source", "rank_per_line", "rank_overall"];
    let rows = report.outcomes.iter().map(|row| {
        Ok(vec![
            row.line.to_string(),
            row.reading.name().to_owned(),
            row.ranker.to_string(),
            or_blank(row.grade),
            span(&row.targets)?,
            span(&row.sources)?,
            or_blank(row.ranks.map(|ranks| ranks[0])),
            or_blank(row.ranks.map(|ranks| ranks[1])),
        ])
    });
    let mut out = Output::open(Some(path))?;
    out.csv(&header, rows)?;
    out.finish()
}
