//! `vestigia eval`.

mod table;

use std::path::{Path, PathBuf};

use super::console::Console;
use super::options::{IndexArgs, Job, SearchArgs, flag_of, rank_parser};
use super::output::{Output, OutputArgs};
use super::scenes;
use crate::eval::scenes::{SceneEvaluation, SceneList};
use crate::eval::{Benchmark, Commentary, Evaluation, Figure, Report, RowOutcome, ShownFigure};
use crate::report::Table;
use crate::search::request::{Key, keys};
use crate::{Error, Index, PassageId, Rank, Result, Search, Weights};

const SIDE_BY_SIDE: [Rank; 3] = [Rank::Grammar, Rank::Shape, Rank::Hybrid];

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

/// Measure how many known parallels a ranker finds, or how well scenes are found
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia eval data/benchmarks/bench4.txt --target lucan.bellum_civile:1 --source vergil.aeneid
  vestigia eval mine.csv --target statius.thebaid --source vergil.aeneid --rank shape,hybrid
  vestigia eval index.kept.csv --rank hybrid
  vestigia eval commentary.csv --parallels --earlier
  vestigia eval data/scenes/storms-and-battles.csv

A list of your own is a CSV with the columns `target` and `source` (1.6, 4.628-9, Aen. 4.628),
and if you like `grade`, `commentator`, `target_text`, `source_text` and `verdict`.
Where its rows name their works in full, --target and --source default to those works.
A list of scenes has the columns `work`, `first`, `last` and `types`.")]
pub(super) struct Args {
    /// A list of known parallels or of scenes: a published benchmark, or a CSV of your own
    benchmark: PathBuf,
    /// The later text, which alludes, or the scenes to search for; may be repeated
    #[arg(long, value_name = "SEL")]
    target: Vec<String>,
    /// The earlier text, or where to search for scenes; may be repeated
    #[arg(long, value_name = "SEL")]
    source: Vec<String>,
    /// The rankers to put side by side; may be repeated, or joined by commas
    /// [default: grammar,shape,hybrid]
    #[arg(long, value_parser = rank_parser(), value_delimiter = ',')]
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
    /// Measure what `parallels` shows of the list when the whole index is searched, beside BM25
    #[arg(long, conflicts_with_all = ["rank", "weights", "results", "plot", "ranks"])]
    parallels: bool,
    #[command(flatten, next_help_heading = "With --parallels")]
    search: SearchArgs<Args>,
    #[command(flatten, next_help_heading = None)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,
}

impl Job for Args {
    const KEYS: &'static [Key] = keys::SCOPE;
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let options = args.search.options()?;
    if args.parallels {
        return run_on_commentary(&args, &options.request(Rank::Hybrid)?.search, console);
    } else if let Some(key) = keys::SCOPE.iter().find(|key| options.has(key.name)) {
        return Err(Error::Usage(format!("{} goes with --parallels", flag_of(key.name))));
    }
    if let Some(list) = SceneList::read(&args.benchmark, console)? {
        return run_on_scenes(args, &list, console);
    }
    let benchmark = Benchmark::read(&args.benchmark)?;
    let index = args.index.open()?;
    let [targets, sources] = benchmark.works_in(&index);
    let evaluation = Evaluation {
        target: given_or_named(args.target, targets)?,
        source: given_or_named(args.source, sources)?,
        rankers: if args.rank.is_empty() { SIDE_BY_SIDE.to_vec() } else { args.rank },
        weights: args.weights.unwrap_or_default(),
        results: args.results,
    };
    let report = index.evaluate_with_progress(&benchmark, &evaluation, console)?;
    console.finish();

    let mut out = args.output.open()?;
    match args.output.format {
        Format::Table => table::print(&mut out, &report)?,
        Format::Json => out.json(&report)?,
        Format::Jsonl => report.figures.iter().try_for_each(|figure| out.json(figure))?,
        Format::Csv => out.csv(Table::of_cells(
            &FIGURE_COLUMNS,
            report.figures.iter().map(figure_cells).map(Ok),
        ))?,
    }
    out.finish()?;
    if let Some(path) = &args.plot {
        crate::disk::replace(path, report.to_svg().as_bytes())?;
    }
    if let Some(path) = &args.ranks {
        write_ranks(path, &index, &report)?;
    }
    Ok(())
}

/// One side's selections, or else the works that the list names for it.
fn given_or_named(given: Vec<String>, named: Vec<String>) -> Result<Vec<String>> {
    let selections = if given.is_empty() { named } else { given };
    if selections.is_empty() {
        return Err(Error::Usage("a list of parallels needs --target SEL and --source SEL".into()));
    }
    Ok(selections)
}

fn run_on_commentary(args: &Args, search: &Search, console: &Console) -> Result<()> {
    const COLUMNS: [&str; 9] =
        ["reading", "group", "method", "hits_per_line", "rows", "found", "value", "low", "high"];
    let list = Benchmark::read(&args.benchmark)?;
    let index = args.index.open()?;
    let commentary = Commentary::of(&index, &list, &args.target, &args.source, console)?;
    let figures = commentary.measure(&index, search, console)?;
    console.finish();
    let cells = figures.iter().map(|it: &ShownFigure| {
        let names = [it.reading.name(), it.group, it.method].map(str::to_owned);
        let counts =
            [format!("{:.2}", it.hits_per_line), it.rows.to_string(), it.found.to_string()];
        [names, counts, [it.value, it.low, it.high].map(|share| format!("{share:.3}"))].concat()
    });
    let mut out = args.output.open()?;
    match args.output.format {
        Format::Table => out.table(&COLUMNS, &Vec::from_iter(cells))?,
        Format::Json => out.json(&serde_json::json!({ "figures": figures }))?,
        Format::Jsonl => figures.iter().try_for_each(|figure| out.json(figure))?,
        Format::Csv => out.csv(Table::of_cells(&COLUMNS, cells.map(Ok)))?,
    }
    out.finish()
}

fn run_on_scenes(args: Args, list: &SceneList, console: &Console) -> Result<()> {
    let has_files = args.results.is_some() || args.plot.is_some() || args.ranks.is_some();
    if has_files || !args.rank.is_empty() || args.weights.is_some() {
        return Err(Error::Usage(
            "this is a list of scenes, which takes no --rank, --weights, --results, --plot or --ranks"
                .into(),
        ));
    }
    let evaluation = SceneEvaluation { target: args.target, source: args.source };
    let report = evaluation.run(&args.index.open()?, list, console)?;
    console.finish();

    let mut out = args.output.open()?;
    match args.output.format {
        Format::Table => scenes::eval::print_table(&mut out, &report)?,
        Format::Json => out.json(&report)?,
        Format::Jsonl => report.figures.iter().try_for_each(|figure| out.json(figure))?,
        Format::Csv => scenes::eval::print_csv(&mut out, &report)?,
    }
    out.finish()
}

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

const FIGURE_COLUMNS: [&str; 12] = [
    "reading",
    "group",
    "measure",
    "ranker",
    "cut",
    "rows",
    "found",
    "found_by_chance",
    "value",
    "chance",
    "low",
    "high",
];

fn figure_cells(figure: &Figure) -> Vec<String> {
    vec![
        figure.reading.name().to_owned(),
        figure.group.clone(),
        figure.measure.name(),
        figure.ranker.to_owned(),
        or_blank(figure.cut),
        figure.rows.to_string(),
        or_blank(figure.found),
        or_blank(figure.found_by_chance.map(|rows| format!("{rows:.2}"))),
        format!("{:.6}", figure.value),
        format!("{:.6}", figure.chance),
        format!("{:.6}", figure.low),
        format!("{:.6}", figure.high),
    ]
}

const OUTCOME_COLUMNS: [&str; 8] =
    ["line", "reading", "ranker", "grade", "target", "source", "rank_per_line", "rank_overall"];

fn outcome_cells(index: &Index, outcome: &RowOutcome) -> Result<Vec<String>> {
    Ok(vec![
        outcome.line.to_string(),
        outcome.reading.name().to_owned(),
        outcome.ranker.to_string(),
        or_blank(outcome.grade),
        span_cell(index, &outcome.targets)?,
        span_cell(index, &outcome.sources)?,
        or_blank(outcome.ranks.map(|ranks| ranks.per_line)),
        or_blank(outcome.ranks.map(|ranks| ranks.overall)),
    ])
}

/// With the work's name before it, a spreadsheet does not take 1.10 for the number 1.1.
fn span_cell(index: &Index, ids: &[PassageId]) -> Result<String> {
    let (Some(&first), Some(&last)) = (ids.first(), ids.last()) else {
        return Ok(String::new());
    };
    let start = format!("{}:{}", index.store.work_of(first)?.name, index.store.locus(first)?);
    if first == last { Ok(start) } else { Ok(format!("{start}-{}", index.store.locus(last)?)) }
}

fn write_ranks(path: &Path, index: &Index, report: &Report) -> Result<()> {
    let mut out = Output::open(Some(path))?;
    out.csv(Table::of_cells(
        &OUTCOME_COLUMNS,
        report.outcomes.iter().map(|row| outcome_cells(index, row)),
    ))?;
    out.finish()
}
