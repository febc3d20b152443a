//! `vestigia kept`.

use std::path::PathBuf;

use anstyle::Style;

use super::console::Console;
use super::options::IndexArgs;
use super::output::{Output, printable};
use super::parallels::Format;
use crate::kept::{KeptFile, PlacedEntry};
use crate::progress::Progress;
use crate::report::{Table, kept_apparatus};
use crate::{Error, Index, Result};

/// List the parallels that you kept or rejected in the reading room
#[derive(clap::Args)]
#[command(after_help = "The list is a file beside the index's folder, which you may edit:
index.kept.csv for the folder `index`. An apparatus leaves out the rejected.

Examples:
  vestigia kept
  vestigia kept --format html -o apparatus.html
  vestigia eval index.kept.csv --rank hybrid")]
pub(super) struct Args {
    #[command(flatten)]
    index: IndexArgs,
    /// How to print the list
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Write the list to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let file = KeptFile::beside(&args.index.folder);
    let list = file.read()?;
    list.warning.iter().for_each(|warning| console.warn(warning));
    let markup = args.format.markup();
    // The list outlives its index, and only an apparatus needs one.
    let index = match Index::try_open(&args.index.folder) {
        Err(Error::Missing { .. }) if markup.is_none() && file.path().exists() => None,
        opened => Some(opened?),
    };
    let rows = list.placed(index.as_ref())?;
    if rows.is_empty() {
        let path = file.path().display();
        console
            .note(&format!("nothing is kept in {path}; `vestigia serve` lets you keep parallels"));
    }
    let mut out = Output::open(args.output.as_deref())?;
    if let Some((markup, index)) = markup.zip(index.as_ref()) {
        out.bytes(kept_apparatus(index, &rows, markup)?.as_bytes())?;
    } else if args.format == Format::Jsonl {
        rows.iter().try_for_each(|row| out.json(row))?;
    } else if args.format == Format::Csv {
        let table = Table::of_kept(&rows);
        out.csv(&table.columns, table.rows)?;
    } else {
        rows.iter().try_for_each(|row| print_entry(&mut out, row))?;
    }
    out.finish()
}

fn print_entry(out: &mut Output, row: &PlacedEntry) -> Result<()> {
    let entry = row.entry;
    let [target_text, source_text] = row.texts();
    for (lead, reference, text, place) in [
        (entry.verdict.name(), &entry.target, target_text, row.target_place),
        ("", &entry.source, source_text, row.source_place),
    ] {
        let reference = out.paint(Style::new().bold(), reference);
        let absence = if place.is_none() { " (not in the index)" } else { "" };
        let text = printable(text);
        out.line(format_args!("{lead:9}{reference}{absence}  {text}"))?;
    }
    for line in entry.note.lines() {
        out.line(format!("{:9}{}", "", out.paint(Style::new().italic(), line)))?;
    }
    Ok(())
}
