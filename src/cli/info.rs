//! `vestigia info`.

use super::console::Console;
use super::options::IndexArgs;
use super::output::OutputArgs;
use crate::label::builtin::version::is_other_version;
use crate::progress::{Progress, counted};
use crate::{Result, Work};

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
    args.output.print(&["work", "passages", "words", "unit", "labeller"], index.works(), cells)?;
    console.note(&format!(
        "works: {}, passages: {}, distinct vectors: {}, on disk: {:.1} MB, format: {}",
        index.works().len(),
        index.len(),
        index.distinct_vectors(),
        index.size() as f64 / 1e6,
        index.format()
    ));
    if let count @ 1.. = index.works().iter().filter(has_other_builtin_labels).count() {
        console.note(&format!(
            "another version of the built-in labeller labelled {}; `vestigia relabel \"*\"` \
             labels them again, and keeps your corrections",
            counted(count, "work")
        ));
    }
    Ok(())
}

fn cells(work: &&Work) -> Vec<String> {
    let unit = if work.prose { "sentence" } else { "line" };
    vec![
        work.name.clone(),
        work.passages.to_string(),
        work.words.to_string(),
        unit.into(),
        work.labellers.join(", "),
    ]
}

fn has_other_builtin_labels(work: &&Work) -> bool {
    work.labellers.iter().any(|name| is_other_version(name))
}
