//! A reader's own list of parallels, as a table and as an apparatus.

use super::apparatus::{Apparatus, Markup, Simile};
use super::table::Table;
use crate::own::kept::{COLUMNS, PlacedEntry, Verdict};
use crate::progress::counted;
use crate::{Index, Result};

impl<'a> Table<'a> {
    /// `eval` reads it as it reads the list's own file.
    pub fn of_kept(rows: &'a [PlacedEntry]) -> Self {
        let cells =
            rows.iter().map(|row| row.current().cells().map(|cell| cell.replace('\t', " ")));
        Table::of_cells(&COLUMNS, cells.map(|cells| Ok(cells.to_vec())))
    }
}

/// The kept parallels with their notes. Those that have left the index stand above the rest.
pub(crate) fn kept_apparatus(
    index: &Index,
    rows: &[PlacedEntry],
    markup: Markup,
) -> Result<String> {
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
    Ok(Apparatus::new(index, &similes, remarks)?.written(markup))
}
