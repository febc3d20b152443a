//! The list in memory. It keeps every cell as the file has it, so a change to one row leaves the
//! reader's own columns, titles and order alone.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::entry::{COLUMNS, Entry, Verdict};
use super::places::{PlacedEntry, Places};
use crate::cite::Resolver;
use crate::corpus::{MISQUOTED, column, mend_loci, read_table_with_bad_rows};
use crate::store::Store;
use crate::{Error, Result};

/// An entry that is edited or removed is given as the reader last saw it.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Change {
    /// Both passages must be in the index.
    Add(Entry),
    Edit {
        seen: Entry,
        verdict: Verdict,
        note: String,
    },
    Remove(Entry),
    /// Undoes a removal.
    Restore(Entry),
    /// Puts back what a spreadsheet has saved over; see [`history`](super::history).
    Recover(Vec<Entry>),
    /// Says that the list is right to lack these.
    Dismiss(Vec<Entry>),
}

#[derive(PartialEq, Eq)]
pub(crate) enum Outcome {
    Saved,
    /// The list does not have what the reader saw, and so was left alone.
    Stale,
}

pub(crate) struct List {
    /// The rows above the header.
    titles: Vec<Vec<String>>,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    /// One for each row, as it was read.
    pub(super) entries: Vec<Entry>,
    /// What the file's cells are parted by. A spreadsheet expects the one that it wrote.
    delimiter: u8,
    /// One for each row that could not be read. With any, the file is not written.
    pub faults: Vec<Error>,
    /// Set when the file's encoding had to be inferred.
    pub warning: Option<String>,
}

impl Default for List {
    fn default() -> List {
        let header = COLUMNS.map(String::from).to_vec();
        List {
            titles: Vec::new(),
            header,
            rows: Vec::new(),
            entries: Vec::new(),
            delimiter: b',',
            faults: Vec::new(),
            warning: None,
        }
    }
}

impl List {
    pub(super) fn read(path: &Path) -> Result<List> {
        let Some(mut table) = read_table_with_bad_rows(path, is_header)? else {
            let cause = "no row names the columns `verdict`, `target` and `source`";
            return Err(Error::input(path, None, cause));
        };
        let mut list = List {
            header: table.header,
            titles: table.titles,
            delimiter: table.delimiter,
            ..List::default()
        };
        list.warning = table.warning.map(|warning| format!("{}: {warning}", path.display()));

        let positions = COLUMNS.map(|name| column(&list.header, &[name]));
        for column in positions[1..3].iter().flatten() {
            // The user is to mend the file, so a restored zero is a fault too.
            let damage = mend_loci(&mut table.rows, *column)
                .map(|it| it.map(|(at, cause)| (at, cause.to_owned())));
            if let Ok(Some((at, cause))) | Err((at, cause)) = damage {
                let row = table.rows[at].number;
                list.faults.push(Error::input(path, row, format!("in row {row}, {cause}")));
            }
        }
        for mut row in table.rows {
            let entry = if row.is_misquoted {
                Err(MISQUOTED.into())
            } else {
                list.entry_in(&row.cells, &positions)
            };
            match entry {
                Ok(entry) => {
                    list.entries.push(entry);
                    row.cells.truncate(list.header.len());
                    list.rows.push(row.cells);
                }
                Err(cause) => {
                    let cause = format!("in row {}, {cause}", row.number);
                    list.faults.push(Error::input(path, row.number, cause));
                }
            }
        }
        Ok(list)
    }

    /// `positions` are those of [`COLUMNS`] in the header.
    fn entry_in(&self, cells: &[String], positions: &[Option<usize>; 7]) -> Result<Entry, String> {
        if cells[self.header.len()..].iter().any(|cell| !cell.is_empty()) {
            let cause =
                "there are more cells than the header has; quote a cell that holds the separator";
            return Err(cause.to_owned());
        }
        let own = positions.map(|at| at.map_or("", |at| unguarded(&cells[at])).to_owned());
        let mut entry = Entry::from_cells(own)?;
        for (at, (heading, cell)) in self.header.iter().zip(cells).enumerate() {
            if !cell.is_empty() && !positions.contains(&Some(at)) {
                entry.other.insert(heading.clone(), unguarded(cell).to_owned());
            }
        }
        Ok(entry)
    }

    /// As Excel expects it: UTF-8 with a byte-order mark, and CRLF.
    pub(super) fn to_bytes(&self) -> csv::Result<Vec<u8>> {
        let mut bytes = Vec::from("\u{feff}");
        let mut builder = csv::WriterBuilder::new();
        builder.delimiter(self.delimiter).flexible(true).terminator(csv::Terminator::CRLF);
        let mut writer = builder.from_writer(&mut bytes);
        for row in self.titles.iter().chain([&self.header]).chain(&self.rows) {
            writer.write_record(row)?;
        }
        writer.flush()?;
        drop(writer);
        Ok(bytes)
    }

    /// In corpus order, and then those with a passage that has left the index.
    pub fn placed<'a>(&'a self, store: Option<&'a Store>) -> Result<Vec<PlacedEntry<'a>>> {
        let mut places = Places::new(store);
        let rows = self.entries.iter().map(|entry| places.of(entry));
        let mut rows: Vec<PlacedEntry> = rows.collect::<Result<_>>()?;
        rows.sort_by(|a, b| (a.ids().is_none(), a.ids()).cmp(&(b.ids().is_none(), b.ids())));
        Ok(rows)
    }

    /// Changes the cells, which are then to be written.
    pub(super) fn apply(&mut self, change: &Change, store: &Store) -> Result<Outcome> {
        match change {
            Change::Add(entry) | Change::Restore(entry) => self.push(entry, store),
            Change::Edit { seen, verdict, note } => {
                let Some(row) = self.row_of(seen) else { return Ok(Outcome::Stale) };
                self.set(row, "verdict", verdict.name());
                self.set(row, "note", note);
                self.set(row, "date", &today());
                Ok(Outcome::Saved)
            }
            Change::Recover(lost) => {
                for entry in lost {
                    match self.row_for(entry, &mut Places::new(Some(store)))? {
                        Some(row) => {
                            self.set(row, "verdict", entry.verdict.name());
                            self.set(row, "note", &entry.note);
                        }
                        None => self.append(entry),
                    }
                }
                Ok(Outcome::Saved)
            }
            Change::Dismiss(_) => Ok(Outcome::Saved),
            Change::Remove(seen) => {
                let row = self.entries.iter().position(|entry| entry == seen);
                let Some(row) = row else { return Ok(Outcome::Stale) };
                self.rows.remove(row);
                Ok(Outcome::Saved)
            }
        }
    }

    /// The row that has this verdict and note on this parallel.
    fn row_of(&self, seen: &Entry) -> Option<usize> {
        self.entries.iter().position(|entry| {
            entry.is_same_parallel(seen) && entry.verdict == seen.verdict && entry.note == seen.note
        })
    }

    fn push(&mut self, entry: &Entry, store: &Store) -> Result<Outcome> {
        Entry::from_cells(entry.cells().map(plain)).map_err(Error::request)?;
        if self.row_for(entry, &mut Places::new(Some(store)))?.is_some() {
            return Ok(Outcome::Stale);
        }
        self.append(entry);
        Ok(Outcome::Saved)
    }

    /// The row that is about the same two passages.
    fn row_for(&self, entry: &Entry, places: &mut Places) -> Result<Option<usize>> {
        let wanted = places.identity(entry)?;
        for (row, own) in self.entries.iter().enumerate() {
            if places.identity(own)? == wanted {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    fn append(&mut self, entry: &Entry) {
        let row = self.rows.len();
        self.entries.push(entry.clone());
        self.rows.push(vec![String::new(); self.header.len()]);
        for (heading, cell) in &entry.other {
            self.set(row, heading, cell);
        }
        for (heading, cell) in COLUMNS.into_iter().zip(entry.cells()) {
            self.set(row, heading, cell);
        }
    }

    /// Adds the column if the file lacks it.
    fn set(&mut self, row: usize, heading: &str, text: &str) {
        let at = column(&self.header, &[heading]).unwrap_or(self.header.len());
        if at == self.header.len() {
            self.header.push(guarded(plain(heading)));
            self.rows.iter_mut().for_each(|row| row.push(String::new()));
        }
        self.rows[row][at] = guarded(plain(text));
    }
}

fn is_header(cells: &[String]) -> bool {
    COLUMNS[..3].iter().all(|name| column(cells, &[name]).is_some())
}

/// A new entry with the texts of its passages, and its date.
pub(super) fn with_texts(entry: &Entry, store: &Store) -> Result<Entry> {
    Resolver::new(store).find_all(&entry.target)?;
    let is_elsewhere = match Resolver::new(store).find_all(&entry.source) {
        // Such as Homer, whom the index knows of and does not hold.
        Err(Error::UnknownWork { standard_name: Some(_), .. }) => true,
        found => found.map(|_| false)?,
    };
    let placed = Places::new(Some(store)).of(entry)?;
    let source_text =
        placed.source_place.map(|it| it.text).or(is_elsewhere.then(|| entry.source_text.clone()));
    let Some((target, source_text)) = placed.target_place.zip(source_text) else {
        return Err(Error::request("the index has other words than those quoted at that place"));
    };
    Ok(Entry { target_text: target.text, source_text, date: today(), ..entry.clone() })
}

/// Line ends stay. Other control characters, with which a file may not be read as text, do not.
pub(super) fn plain(text: &str) -> String {
    text.replace("\r\n", "\n").replace(|c: char| c.is_control() && c != '\n', " ").trim().to_owned()
}

/// Whether a spreadsheet would run it, or it is such a text behind apostrophes.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@'])
}

fn guarded(text: String) -> String {
    if needs_guard(&text) { format!("'{text}") } else { text }
}

fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

pub(super) fn today() -> String {
    time::OffsetDateTime::now_utc().date().to_string()
}
