//! The command line of `vestigia-train`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::latin::write_meanings;
use super::rankers::{CrossValidation, Tuning};
use super::{echoes, measure, scenes};
use crate::cli::console::Console;
use crate::cli::options::{IndexArgs, SidesArgs, count_parser};
use crate::cli::output::OutputArgs;
use crate::eval::scenes::SceneList;
use crate::eval::{Benchmark, Commentary};
use crate::latin::Models;
use crate::progress::Progress;
use crate::{Error, Result, disk};

/// Makes the models that Vestigia embeds
#[derive(clap::Parser)]
#[command(name = "vestigia-train", version, max_term_width = 100)]
enum Command {
    Labeller(LabellerArgs),
    Rankers(RankerArgs),
    Echoes(EchoArgs),
    Scenes(SceneArgs),
}

/// Runs the `vestigia-train` command with the process's arguments.
pub fn run() -> ExitCode {
    crate::cli::run_program(|command, console| match command {
        Command::Labeller(args) => train_labeller(args, console),
        Command::Rankers(args) => train_rankers(args, console),
        Command::Echoes(args) => train_echoes(args, console),
        Command::Scenes(args) => train_scenes(args, console),
    })
}

/// Retrain the built-in labeller's models, and measure them on held-out verse
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    vestigia-train labeller --data data --out models    then rebuild, to embed the new models\n  \
    vestigia-train labeller --data data --check")]
struct LabellerArgs {
    /// The folder that holds lasla, late, syntax, treebanks, whitaker and corpus
    #[arg(long, value_name = "DIR", default_value = "data")]
    data: PathBuf,
    /// Where to write lexicon.bin, verse.bin, tagger.bin, parser.bin, meanings.bin and
    /// circumstances.txt
    #[arg(long, value_name = "DIR", required_unless_present = "check")]
    out: Option<PathBuf>,
    /// Train nothing: measure the models in this binary
    #[arg(long, conflicts_with = "out")]
    check: bool,
    /// Make meanings.bin alone, from whitaker, for the lexicon in this binary
    #[arg(long, conflicts_with = "check")]
    meanings: bool,
    #[command(flatten)]
    output: OutputArgs,
}

fn train_labeller(args: LabellerArgs, console: &Console) -> Result<()> {
    if let Some(out) = args.out.as_deref().filter(|_| args.meanings) {
        return write_meanings(&args.data, Models::embedded(), out);
    }
    let figures = measure::run(&args.data, args.out.as_deref(), console)?;
    console.finish();
    args.output.print(&["texts", "measure", "words", "accuracy", "baseline"], figures, |figure| {
        vec![
            figure.texts.to_owned(),
            figure.measure.to_owned(),
            figure.words.to_string(),
            percent(figure.accuracy),
            percent(figure.baseline),
        ]
    })
}

fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}

/// Retrain the shape and hybrid rankers
///
/// Learns rarities and lemma vectors from all that the index holds, and weights from a benchmark.
/// The two files take effect when they are in the source's `models` folder and it is built again.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia-train rankers data/benchmarks/valerius1-aeneid.csv \
    --target valerius_flaccus.argonautica:1 --source vergil.aeneid --into models --folds 5")]
struct RankerArgs {
    /// The known parallels, in any layout that `eval` reads
    benchmark: PathBuf,
    #[command(flatten)]
    sides: SidesArgs,
    /// Write rankers.bin and ranker-weights.txt here
    #[arg(long, value_name = "DIR")]
    into: PathBuf,
    /// Keep that folder's rankers.bin, and learn only the weights
    #[arg(long)]
    keep_model: bool,
    /// Report recall, cross-validated over this many blocks of target lines
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(2..))]
    folds: Option<u8>,
    /// Also report hybrid without each of its parts
    #[arg(long, requires = "folds")]
    ablation: bool,
    /// How many pairs of all the report counts as the top
    #[arg(long, value_name = "N", default_value_t = 10_000, requires = "folds", value_parser = count_parser(usize::MAX))]
    top: usize,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs,
}

fn train_rankers(args: RankerArgs, console: &Console) -> Result<()> {
    let tuning = Tuning {
        benchmark: &args.benchmark,
        target: &args.sides.target,
        source: &args.sides.source,
        folder: &args.into,
        keep_model: args.keep_model,
        folds: args.folds.map(usize::from),
        ablation: args.ablation,
        top: args.top,
    };
    let report = tuning.run(&args.index.open()?, console)?;
    console.finish();
    console.note(&format!("wrote {}; build again to use it", args.into.display()));
    if report.is_empty() {
        return Ok(());
    }
    args.output.print(&HEADER, report, cells)
}

const HEADER: [&str; 13] = [
    "ranker",
    "variant",
    "rows",
    "top_pairs",
    "top_1",
    "top_10",
    "top_100",
    "top_10_percent",
    "typical_rank",
    "no_shared_lemma_rows",
    "no_shared_lemma_top_100",
    "source",
    "rank_factor",
];

fn cells(figures: &CrossValidation) -> Vec<String> {
    let CrossValidation { ranker, variant, source, recall, rank_factor } = figures;
    let factor =
        rank_factor.as_ref().map(|it| format!("{:.2} [{:.2}-{:.2}]", it.value, it.low, it.high));
    vec![
        ranker.to_string(),
        variant.to_string(),
        recall.rows.to_string(),
        recall.top_pairs.to_string(),
        recall.top_1.to_string(),
        recall.top_10.to_string(),
        recall.top_100.to_string(),
        recall.top_10_percent.to_string(),
        format!("{:.1}", recall.typical_rank),
        recall.no_shared_lemma_rows.to_string(),
        recall.no_shared_lemma_top_100.to_string(),
        source.clone().unwrap_or_default(),
        factor.unwrap_or_default(),
    ]
}

/// Learn how likely a commentator is to note a hit
///
/// The file takes effect when it is in the source's `models` folder and that is built again.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia-train echoes conington.csv \
    valerius1-all.csv=valerius_flaccus.argonautica:1 --into models --left-out")]
struct EchoArgs {
    /// Lists that `eval` reads, each on one work; one that does not name it is followed by =SEL
    #[arg(value_name = "LIST[=SEL]", required = true)]
    lists: Vec<String>,
    /// Write echo-weights.txt here
    #[arg(long, value_name = "DIR")]
    into: PathBuf,
    /// Report what `parallels` shows of each list, by weights learnt from those on other works
    #[arg(long)]
    left_out: bool,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs,
}

fn train_echoes(args: EchoArgs, console: &Console) -> Result<()> {
    let mut index = args.index.open()?;
    let named = Vec::from_iter(args.lists.iter().map(|it| {
        it.split_once('=').map_or((&**it, None), |(path, sel)| (path, Some(sel.to_owned())))
    }));
    let lists = named.iter().map(|(path, _)| Benchmark::read(path)).collect::<Result<Vec<_>>>()?;
    let commentaries = lists
        .iter()
        .zip(&named)
        .map(|(list, (_, target))| Commentary::of(&index, list, target.as_slice(), &[], console));
    let commentaries = commentaries.collect::<Result<Vec<_>>>()?;
    let (weights, figures) = echoes::learn(&mut index, &commentaries, args.left_out, console)?;
    console.finish();
    write_models(&args.into, [("echo-weights.txt", weights)], console)?;
    if figures.is_empty() {
        return Ok(());
    }
    let rows = named
        .iter()
        .zip(figures)
        .flat_map(|((path, _), figures)| figures.into_iter().map(move |it| (path, it)));
    let header = ["list", "reading", "method", "hits_per_line", "rows", "found", "share"];
    args.output.print(&header, rows, |(path, it)| {
        let share = format!("{:.3} [{:.3}-{:.3}]", it.value, it.low, it.high);
        let names = [path, it.reading.name(), it.method].map(|name| name.to_owned());
        [
            &names[..],
            &[format!("{:.2}", it.hits_per_line), it.rows.to_string(), it.found.to_string(), share],
        ]
        .concat()
    })
}

fn write_models<const N: usize>(
    folder: &Path,
    files: [(&str, String); N],
    console: &Console,
) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
    for (name, text) in files {
        disk::replace(&folder.join(name), text.as_bytes())?;
    }
    console.note(&format!("wrote {}; build again to use it", folder.display()));
    Ok(())
}

/// Retrain the search for scenes
///
/// Learns what is usual from all that the index holds, and speech and its kinds from a list. The
/// files take effect when they are in the source's `models` folder and that is built again.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia-train scenes data/scenes/speeches.csv --into models")]
struct SceneArgs {
    /// All the speeches of some works, with the columns work, first, last and types
    speeches: PathBuf,
    /// Write scenes.json and scenes-left-out.jsonl here
    #[arg(long, value_name = "DIR")]
    into: PathBuf,
    #[command(flatten)]
    index: IndexArgs,
}

fn train_scenes(args: SceneArgs, console: &Console) -> Result<()> {
    let list = SceneList::read(&args.speeches, console)?.ok_or_else(|| {
        let cause = "no row names the columns `work`, `first`, `last` and `types`";
        Error::input(&args.speeches, None, cause)
    })?;
    let index = args.index.open()?;
    let speeches = list.resolve(&index, console)?;
    write_models(&args.into, scenes::learn(&index, &speeches)?, console)
}
