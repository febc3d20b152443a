//! `vestigia info`.

use super::console::Console;
use super::options::IndexArgs;
use super::output::OutputArgs;
use crate::progress::Progress;
use crate::{Index, Result, Work};

/// List the works in the index
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia info --index my-index")]
pub(super) struct Args {
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let index = args.index.open()?;
    let cells = |work: &&Work| {
        let unit = if work.prose { "sentence" } else { "line" };
        vec![
            work.name.clone(),
            work.passages.to_string(),
            work.words.to_string(),
            unit.into(),
            work.labellers.join(", "),
        ]
    };
    args.output.print(&["work", "passages", "words", "unit", "labeller"], index.works(), cells)?;
    console.note(&format!(
        "works: {}, passages: {}, distinct vectors: {}, on disk: {:.1} MB, format: {}",
        index.works().len(),
        index.len(),
        index.distinct_vectors(),
        index.size() as f64 / 1e6,
        Index::FORMAT
    ));
    Ok(())
}
