//! `vestigia index`.

use super::console::Console;
use super::label::{InputArgs, all_done};
use super::labeller::LabellerArgs;
use super::options::IndexArgs;
use crate::progress::{Progress, counted};
use crate::store::{Tally, Update};
use crate::{IndexWriter, Result};

/// Label texts and add them to the index
#[derive(clap::Args)]
#[command(
    after_help = "An unchanged file changes nothing, and a changed one replaces its passages.

Example:
  vestigia index data/corpus/vergil.aeneid.* data/corpus/lucan.bellum_civile.*"
)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    labeller: LabellerArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let (mut documents, unread) = args.input.read(console);
    args.labeller.truncate(&mut documents);
    if documents.is_empty() || args.labeller.dry_run(&mut documents.iter().cloned(), console)? {
        return all_done(unread);
    }
    let labeller = args.labeller.build()?;
    let mut writer = IndexWriter::open(&args.index.folder)?;
    let (relabel, trial) = (args.labeller.is_explicit(), args.labeller.limit().is_some());
    let tally = writer
        .update(documents, &Update { labeller: &*labeller, relabel, trial, progress: console });
    labeller.finish(console);
    let tally = tally?;
    writer.commit_with(console)?;
    console.finish();
    tally.failures.iter().for_each(|failure| console.error(failure));
    console.note(&format!("{}: {}", args.index.folder.display(), summary(&tally)));
    all_done(unread + tally.failures.len())
}

fn summary(tally: &Tally) -> String {
    let counts = [
        (tally.added, "file", "added"),
        (tally.replaced, "file", "replaced"),
        (tally.unchanged, "file", "unchanged"),
        (tally.passages, "passage", "stored"),
        (tally.corrected, "passage", "corrected"),
    ];
    let phrase =
        |&(count, what, how): &(usize, &str, &str)| format!("{} {how}", counted(count, what));
    let phrases: Vec<String> = counts.iter().filter(|entry| entry.0 > 0).map(phrase).collect();
    if phrases.is_empty() { "nothing changed".to_owned() } else { phrases.join(", ") }
}
