//! `vestigia verify`.

use super::console::Console;
use super::options::IndexArgs;
use super::output::Output;
use crate::ingest::{repair, verify};
use crate::{Error, Result};

/// Test every checksum of the index, or rebuild it from its stored labels
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  vestigia verify\n  vestigia verify --repair")]
pub(super) struct Args {
    /// First write the index again from what can be read of it, making anew only what is lost
    #[arg(long)]
    repair: bool,
    #[command(flatten)]
    index: IndexArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let folder = &args.index.folder;
    if args.repair {
        let lost = repair(folder, console)?;
        if !lost.is_empty() {
            return Err(Error::Incomplete(format!(
                "the index is rebuilt and its corrections are kept, but stored text of these files \
                 was damaged; index them again: {}",
                lost.join(", ")
            )));
        }
    }
    let findings = verify(folder)?;
    console.finish();
    if !findings.faults.is_empty() {
        let faults: String = findings.faults.iter().map(fault_line).collect();
        return Err(Error::Incomplete(format!(
            "{faults}`vestigia verify --repair` rebuilds the index from what it stores"
        )));
    }
    let mut out = Output::open(None)?;
    out.line(format!("ok: all {} files are sound", findings.files))?;
    out.finish()
}

/// A fault without its own advice, which is to run this command.
fn fault_line(fault: &Error) -> String {
    match fault {
        Error::Damaged { path, cause } => format!("{} is damaged: {cause}\n", path.display()),
        other => format!("{other}\n"),
    }
}
