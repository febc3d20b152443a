//! `vestigia kept`.

use anstyle::Style;

use super::console::Console;
use super::label::all_done;
use super::options::IndexArgs;
use super::output::{Output, OutputArgs, printable};
use super::parallels::Format;
use crate::own::kept::{Change, Entry, KeptFile, Outcome, PlacedEntry};
use crate::progress::{Progress, counted};
use crate::report::{Table, kept_apparatus};
use crate::{Error, Result};

/// List the parallels that you kept or rejected in the reading room
#[derive(clap::Args)]
#[command(after_help = "The list is a file beside the index's folder, which you may edit:
index.kept.csv for the folder `index`. An apparatus leaves out the rejected.

Examples:
  vestigia kept
  vestigia kept -o apparatus.html
  vestigia eval index.kept.csv --rank hybrid")]
pub(super) struct Args {
    /// Put back the entries and notes that a spreadsheet has saved over
    #[arg(long)]
    recover: bool,
    /// Stop offering those entries: they were deleted on purpose
    #[arg(long, conflicts_with = "recover")]
    dismiss: bool,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let file = KeptFile::beside(&args.index.folder);
    if args.recover || args.dismiss {
        let index = args.index.open()?;
        let lost = file.lost(&file.read()?, Some(&index.store))?;
        let entries = counted(lost.len(), "parallel");
        if !lost.is_empty() {
            let change = if args.recover { Change::Recover(lost) } else { Change::Dismiss(lost) };
            if file.change(change, &index.store)? == Outcome::Stale {
                return Err(Error::request("the list has just been changed; run this again"));
            }
        }
        console.note(&format!("{} {entries}", if args.recover { "put back" } else { "dismissed" }));
    }
    let list = file.read()?;
    list.warning.iter().for_each(|warning| console.warn(warning));
    let markup = args.output.format.markup();
    // The list outlives its index, and only an apparatus needs one.
    let index = match args.index.open() {
        Err(Error::Missing { .. }) if markup.is_none() && file.path().exists() => None,
        opened => Some(opened?),
    };
    let store = index.as_ref().map(|index| &index.store);
    let rows = list.placed(store)?;
    warn_of_lost(&file.lost(&list, store)?, console);
    if rows.is_empty() {
        let path = file.path().display();
        console
            .note(&format!("nothing is kept in {path}; `vestigia serve` lets you keep parallels"));
    }
    let mut out = args.output.open()?;
    if let Some((markup, index)) = markup.zip(index.as_ref()) {
        out.bytes(&kept_apparatus(index, &rows, markup)?)?;
    } else if args.output.format == Format::Jsonl {
        rows.iter().try_for_each(|row| out.json(row))?;
    } else if args.output.format == Format::Csv {
        let table = Table::of_kept(&rows);
        out.csv(table)?;
    } else {
        rows.iter().try_for_each(|row| print_entry(&mut out, row))?;
    }
    out.finish()?;
    list.faults.iter().for_each(|fault| console.error(fault));
    all_done(list.faults.len())
}

fn warn_of_lost(lost: &[Entry], console: &Console) {
    if lost.is_empty() {
        return;
    }
    let mut warning = "the list has lost what follows, perhaps to a spreadsheet; `vestigia kept \
                       --recover` puts it back, and `--dismiss` lets it go"
        .to_owned();
    for Entry { verdict, target, source, note, .. } in lost {
        let note = note.replace('\n', " ");
        warning += format!("\n  {} {target} ~ {source}  {note}", verdict.name()).trim_end();
    }
    console.warn(&warning);
}

fn print_entry(out: &mut Output, row: &PlacedEntry) -> Result<()> {
    let entry = row.current();
    for (lead, reference, text, place) in [
        (entry.verdict.name(), &entry.target, &entry.target_text, &row.target_place),
        ("", &entry.source, &entry.source_text, &row.source_place),
    ] {
        let reference = out.paint(Style::new().bold(), reference);
        let absence = if place.is_none() { " (not in the index)" } else { "" };
        let text = text.replace('\n', " | ");
        let text = printable(&text);
        out.line(format_args!("{lead:9}{reference}{absence}  {text}"))?;
    }
    for line in entry.note.lines() {
        out.line(format!("{:9}{}", "", out.paint(Style::new().italic(), line)))?;
    }
    Ok(())
}
