//! `vestigia tune`.

use std::path::PathBuf;

use super::console::Console;
use super::options::{IndexArgs, SidesArgs, count_parser};
use super::output::OutputArgs;
use crate::Result;
use crate::progress::Progress;
use crate::tune::{CrossValidation, Tuning};

/// Retrain the shape and hybrid rankers (for developers)
///
/// Learns rarities and lemma vectors from all that the index holds, and weights from a benchmark.
/// The two files take effect when they are in the source's `models` folder and it is built again.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia tune data/benchmarks/valerius1-aeneid.csv \
    --target valerius_flaccus.argonautica:1 --source vergil.aeneid --into models --folds 5")]
pub(super) struct Args {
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

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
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
