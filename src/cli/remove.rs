//! `vestigia remove`.

use super::console::Console;
use super::options::IndexArgs;
use crate::progress::{Progress, counted};
use crate::{IndexWriter, Result};

/// Take works out of the index
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia remove lucan.bellum_civile")]
pub(super) struct Args {
    /// The full name, as `vestigia info` lists it
    #[arg(value_name = "WORK", required = true)]
    works: Vec<String>,
    #[command(flatten)]
    index: IndexArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    // Opening a writer would make an index where there is none.
    drop(args.index.open()?);
    let mut writer = IndexWriter::open_with(&args.index.folder, console)?;
    let passages = args.works.iter().map(|work| writer.remove(work)).sum::<Result<usize>>()?;
    let corrections: usize = args.works.iter().map(|work| writer.corrections_of(work)).sum();
    writer.commit_with(console)?;
    console.note(&format!("removed {} ({passages} passages)", args.works.join(", ")));
    if corrections > 0 {
        console.note(&format!(
            "kept {}, to be applied if the text is indexed again; see `vestigia corrections`",
            counted(corrections, "correction")
        ));
    }
    Ok(())
}
