//! A reader's own list of parallels, as a table and as an apparatus.

use itertools::Itertools;

use super::Markup;
use super::apparatus::{Apparatus, Simile};
use super::table::Table;
use crate::own::kept::{COLUMNS, PlacedEntry, Verdict};
use crate::progress::counted;
use crate::{Index, Result};

impl<'a> Table<'a> {
    /// `eval` reads it as it reads the list's own file, whose further columns it has too.
    pub fn of_kept(rows: &'a [PlacedEntry]) -> Self {
        let own: Vec<&str> = rows
            .iter()
            .flat_map(|row| row.entry.other.keys())
            .map(String::as_str)
            .unique()
            .collect();
        let columns = [&COLUMNS[..], &own].concat();
        let cells = rows.iter().map(move |row| {
            let entry = row.current();
            let others = own.iter().map(|&name| entry.other.get(name).map_or("", String::as_str));
            Ok(entry
                .cells()
                .into_iter()
                .chain(others)
                .map(|cell| cell.replace('\t', " "))
                .collect())
        });
        Table::of_cells(&columns, cells)
    }
}

/// The kept parallels with their notes. Those that have left the index stand above the rest.
pub(crate) fn kept_apparatus(
    index: &Index,
    rows: &[PlacedEntry],
    markup: Markup,
) -> Result<Vec<u8>> {
    let kept = rows.iter().filter(|row| row.entry.verdict == Verdict::Kept);
    let mut remarks =
        vec![format!("{} kept by a reader.", counted(kept.clone().count(), "parallel"))];
    let mut similes = Vec::new();
    for row in kept {
        let entry = row.current();
        let note = entry.note.clone();
        if let Some((targets, sources)) = row.ids() {
            similes.push(Simile { note, ..Simile::between(index, targets, sources)? });
            continue;
        }
        let note = if note.is_empty() { note } else { format!(" ({note})") };
        let (target, source) = (&entry.target_text, &entry.source_text);
        remarks.push(format!(
            "Not in the index: {} {target}] {} {source}{note}",
            entry.target, entry.source
        ));
    }
    Ok(markup.file(Apparatus::new(index, &similes, remarks)?.written(markup)))
}
