//! `vestigia export`.

use std::path::PathBuf;

use super::console::Console;
use super::notes::note_selections;
use super::options::IndexArgs;
use super::passages::PassageOutputArgs;
use crate::Result;
use crate::progress::Progress;
use crate::search::mixed_labellers;
use crate::stats::{MatrixRows, write_vectors};

/// Write out stored passages with their labels, or their vectors
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia export vergil.aeneid:4 -o book4.jsonl
  vestigia export vergil.aeneid lucan.bellum_civile --vectors epic.mtx --by book")]
pub(super) struct Args {
    /// WORK, WORK:1, WORK:1.1-1.50 or a glob
    #[arg(value_name = "SEL", default_value = "*")]
    selections: Vec<String>,
    /// Write the counts of nodes, edges and paths as a Matrix Market file, with the names in
    /// FILE.rows.txt and FILE.columns.txt; passages are then written only if -o is given
    #[arg(long, value_name = "FILE.mtx")]
    vectors: Option<PathBuf>,
    /// What a row of the matrix stands for
    #[arg(long, value_enum, default_value = "passage", requires = "vectors")]
    by: MatrixRows,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: PassageOutputArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let index = args.index.open()?;
    let ids = index.resolver().select_all(&args.selections)?;
    note_selections(console, &index, &args.selections)?;
    if let Some(path) = &args.vectors {
        if let Some(warning) = mixed_labellers(&index, ids.iter().copied(), None) {
            console.warn(&warning);
        }
        let written = write_vectors(&index, &ids, args.by, path)?;
        console.note(&format!(
            "wrote {} rows by {} columns to {}, and their names to {} and {}",
            written.rows,
            written.columns,
            path.display(),
            written.names[0].display(),
            written.names[1].display()
        ));
        if args.output.output.is_none() {
            return Ok(());
        }
    }
    args.output.print_stored(&index, &ids)
}
