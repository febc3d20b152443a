//! `vestigia tune`.

use std::path::PathBuf;

use super::console::Console;
use super::options::{IndexArgs, SidesArgs, count_parser};
use super::output::OutputArgs;
use crate::Result;
use crate::progress::Progress;
use crate::tune::{Finding, Tuning};

/// Retrain the shape and hybrid rankers (for developers)
///
/// Learns rarities and lemma vectors from all that the index holds, and weights from a benchmark.
/// The two files take effect when they are in the source's `models` folder and it is built again.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia tune data/benchmarks/valerius1-aeneid.csv \\\n    \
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
    let findings = tuning.run(&args.index.open()?, console)?;
    console.finish();
    console.note(&format!("wrote {}; build again to use it", args.into.display()));
    if findings.is_empty() {
        return Ok(());
    }
    let header = [
        "ranker",
        "variant",
        "rows",
        "top_pairs",
        "top_1",
        "top_10",
        "top_100",
        "top_10_percent",
        "typical_rank",
    ];
    args.output.print(&header, findings, |Finding { ranker, variant, recall: found }| {
        let counts = [
            found.rows,
            found.top_pairs,
            found.top_1,
            found.top_10,
            found.top_100,
            found.top_10_percent,
        ];
        let cells = [ranker.name(), variant].map(str::to_owned).into_iter();
        let cells = cells.chain(counts.map(|count| count.to_string()));
        cells.chain([format!("{:.1}", found.typical_rank)]).collect()
    })
}
