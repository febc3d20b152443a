//! `vestigia export`.

use super::console::Console;
use super::options::IndexArgs;
use super::passages::PassageOutputArgs;
use crate::Result;

/// Write out stored passages with their labels
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia export vergil.aeneid:4 --format jsonl -o book4.jsonl")]
pub(super) struct Args {
    /// WORK, WORK:1, WORK:1.1-1.50 or a glob
    #[arg(value_name = "SEL", default_value = "*")]
    selections: Vec<String>,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: PassageOutputArgs,
}

pub(super) fn run(args: Args, _console: &Console) -> Result<()> {
    let index = args.index.open()?;
    args.output
        .print(&mut index.select_all(&args.selections)?.into_iter().map(|id| index.passage(id)))
}
