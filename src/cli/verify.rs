//! `vestigia verify`.

use super::console::Console;
use super::options::IndexArgs;
use super::output::Output;
use crate::store::{repair, verify};
use crate::{Error, Result};

/// Test every checksum of the index, or rebuild it from its stored labels
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  vestigia verify\n  vestigia verify --repair")]
pub(super) struct Args {
    /// First rebuild the vectors, graph and text index from the stored labels, relabelling nothing
    #[arg(long)]
    repair: bool,
    #[command(flatten)]
    index: IndexArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let folder = &args.index.folder;
    let beyond_repair = |error| match error {
        Error::Damaged { path, cause } => Error::Index(format!(
            "{} is damaged: {cause}; restore it from a backup, or index your texts into a new folder",
            path.display()
        )),
        other => other,
    };
    if args.repair {
        let lost = repair(folder, console).map_err(beyond_repair)?;
        if !lost.is_empty() {
            return Err(Error::Incomplete(format!(
                "the index is rebuilt, but the stored labels of these files were damaged; index them again: {}",
                lost.join(", ")
            )));
        }
    }
    let findings = verify(folder).map_err(beyond_repair)?;
    console.finish();
    if !findings.faults.is_empty() {
        let line = |fault: &Error| match fault {
            Error::Damaged { path, cause } => format!("{} is damaged: {cause}\n", path.display()),
            other => format!("{other}\n"),
        };
        let faults: String = findings.faults.iter().map(line).collect();
        return Err(Error::Incomplete(format!(
            "{faults}`vestigia verify --repair` rebuilds the index from the labels that it stores"
        )));
    }
    let mut out = Output::open(None)?;
    out.line(format!("ok: all {} files are sound", findings.files))?;
    out.finish()
}
