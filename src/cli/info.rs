//! `vestigia info`.

use super::console::Console;
use super::options::IndexArgs;
use super::output::OutputArgs;
use crate::cite::WorkRow;
use crate::label::builtin::version::is_other_version;
use crate::progress::{Progress, counted};
use crate::{Result, Work};

#[rustfmt::skip]
const COLUMNS: [&str; 12] = [
    "work", "passages", "words", "unit", "labeller",
    "author", "title", "abbreviation", "date", "form", "genre", "note",
];

/// List the works in the index, with their authors, dates and genres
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
    let bibliography = index.bibliography()?;
    args.output.print(&COLUMNS, bibliography.rows(), cells)?;
    for warning in &bibliography.warnings {
        console.warn(warning);
    }
    console.note(&format!(
        "works: {}, passages: {}, distinct vectors: {}, on disk: {:.1} MB, format: {}",
        index.works().len(),
        index.store.len(),
        index.store.distinct_vectors(),
        index.store.size() as f64 / 1e6,
        crate::store::VERSION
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

fn cells(WorkRow { work, facts }: &WorkRow) -> Vec<String> {
    let author = facts.author.clone().unwrap_or_default();
    let unit = if work.prose { "sentence" } else { "line" };
    vec![
        work.name.clone(),
        work.passages.to_string(),
        work.words.to_string(),
        unit.into(),
        work.labellers.join(", "),
        if facts.is_doubtful { format!("[{author}]") } else { author },
        facts.title.clone().unwrap_or_default(),
        facts.abbreviation.clone().unwrap_or_default(),
        facts.years.map(|years| years.to_string()).unwrap_or_default(),
        facts.form.name().into(),
        facts.genres.join(", "),
        facts.note.clone().unwrap_or_default(),
    ]
}

fn has_other_builtin_labels(work: &&Work) -> bool {
    work.labellers.iter().any(|name| is_other_version(name))
}
