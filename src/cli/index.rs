//! `vestigia index`.

use std::path::Path;

use super::console::Console;
use super::label::{InputArgs, all_done};
use super::labeller::LabellerArgs;
use super::options::IndexArgs;
use super::understood;
use crate::ingest::{Summary, Update};
use crate::own::log::is_corrections_file;
use crate::progress::{Progress, counted};
use crate::{IndexWriter, Result};

/// Label texts and add them to the index
#[derive(clap::Args)]
#[command(
    after_help = "An unchanged file changes nothing, and a changed one replaces its passages.
What you have edited in an export becomes a correction. A copy of index.corrections.jsonl
restores the corrections in it.

Examples:
  vestigia index poem.txt --dry-run
  vestigia index data/corpus/vergil.aeneid.* data/corpus/lucan.bellum_civile.*"
)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Let a file take the place of another text that was indexed from a file of the same name
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    labeller: LabellerArgs<true>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let mut files = args.input.files(console);
    let backups = files.extract_if(.., |file| file.as_deref().is_ok_and(is_corrections_file));
    let backups: Vec<_> = backups.collect::<Result<_>>()?;
    let (mut documents, unread) = args.input.read(files, console);
    if args.labeller.is_dry_run() && !args.labeller.is_llm() {
        understood::print_shapes(&documents)?;
        return all_done(unread);
    }
    understood::note_shapes(&documents, console);
    args.labeller.truncate(&mut documents);
    if documents.is_empty() && backups.is_empty()
        || args.labeller.dry_run(&mut documents.iter().cloned(), console)?
    {
        return all_done(unread);
    }
    let labeller = args.labeller.build()?;
    let update = Update {
        labeller: &*labeller,
        labeller_named: args.labeller.is_explicit(),
        trial: args.labeller.limit().is_some(),
        single_file: args.input.is_single_file(),
        replace: args.replace,
        progress: console,
    };
    let mut writer = IndexWriter::open_with(&args.index.folder, console)?;
    let mut restored = 0;
    for backup in &backups {
        restored += writer.restore(backup, console)?;
    }
    let summary = writer.update(documents, &update);
    labeller.finish(console);
    let summary = summary?;
    writer.commit_with(console)?;
    report(&args.index.folder, &summary, restored, console);
    all_done(unread + summary.failures.len())
}

pub(super) fn report(folder: &Path, summary: &Summary, restored: usize, console: &Console) {
    console.finish();
    for failure in &summary.failures {
        console.error(failure);
    }
    console.note(&format!("{}: {}", folder.display(), in_words(summary, restored)));
}

fn in_words(summary: &Summary, restored: usize) -> String {
    let counts = [
        (summary.added, "file", "added"),
        (summary.replaced, "file", "replaced"),
        (summary.unchanged, "file", "unchanged"),
        (summary.passages, "passage", "stored"),
        (summary.corrected, "passage", "corrected"),
        (summary.relabelled, "tree", "taken from another labeller"),
        (restored, "correction", "restored"),
    ];
    let mut phrases = Vec::new();
    for (count, what, how) in counts.into_iter().filter(|&(count, ..)| count > 0) {
        phrases.push(format!("{} {how}", counted(count, what)));
    }
    if phrases.is_empty() { "nothing changed".to_owned() } else { phrases.join(", ") }
}
