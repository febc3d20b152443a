//! `vestigia relabel`.

use super::console::Console;
use super::labeller::LabellerArgs;
use super::notes::note_selections;
use super::options::IndexArgs;
use crate::ingest::{Relabelling, SelectedLoci};
use crate::progress::{Progress, counted};
use crate::{Error, IndexWriter, Result};

/// Label stored passages again, keeping your corrections and paid trees
#[derive(clap::Args)]
#[command(after_help = "It works from the stored text, so the files are not needed.

Examples:
  vestigia relabel \"*\"
  vestigia relabel vergil.aeneid:4 --labeller llm --model gpt-6.1-sol")]
pub(super) struct Args {
    /// WORK, WORK:1, WORK:1.1-1.50 or a glob
    #[arg(value_name = "SEL", required_unless_present = "lookups_only")]
    selections: Vec<String>,
    /// Change no label: only bring the index up to date, or say why that cannot be done
    #[arg(long, conflicts_with_all = ["selections", "replace_all", "labeller", "dry_run"])]
    lookups_only: bool,
    /// Replace an LLM's trees and the labels that files gave, too; corrections still stay
    #[arg(long)]
    replace_all: bool,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    labeller: LabellerArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    if args.lookups_only {
        // Unlike a reader, a writer would make an index where there is none.
        args.index.open()?;
        IndexWriter::open_with(&args.index.folder, console)?.commit_with(console)?;
        console.finish();
        console.note("the index is up to date");
        return Ok(());
    }
    let selected = {
        let index = args.index.open()?;
        let mut ids = index.resolver().select_all(&args.selections)?;
        note_selections(console, &index, &args.selections)?;
        ids.truncate(args.labeller.limit().unwrap_or(usize::MAX));
        SelectedLoci::by_work(&index.store, &ids)?
    };
    let labeller = args.labeller.build()?;
    let relabelling =
        Relabelling { labeller: &*labeller, replace_all: args.replace_all, progress: console };
    let mut writer = IndexWriter::open_with(&args.index.folder, console)?;
    if args.labeller.is_dry_run() {
        let documents = writer.documents_to_relabel(&selected, &relabelling)?;
        return args.labeller.dry_run(&mut documents.into_iter(), console).map(drop);
    }
    let counts = writer.relabel(&selected, &relabelling);
    labeller.finish(console);
    let counts = counts?;
    writer.commit_with(console)?;
    console.finish();
    console.note(&format!(
        "{} labelled again by {}: {} changed",
        counted(counts.selected - counts.failed, "passage"),
        labeller.name(),
        counts.changed
    ));
    if counts.corrected > 0 {
        console.note(&format!("kept the corrections of {}", counted(counts.corrected, "passage")));
    }
    if counts.kept > 0 {
        let trees = counted(counts.kept, "paid or imported tree");
        console.note(&format!("kept {trees}; --replace-all would replace them"));
    }
    if counts.failed > 0 {
        return Err(Error::Incomplete(format!(
            "{} got no new tree and stay as they were; run again to ask for those alone",
            counted(counts.failed, "passage")
        )));
    }
    Ok(())
}
