//! Every change that was made to the list, and what the list has since lost of them.
//!
//! A spreadsheet that was left open saves its old copy over newer entries, and one that saves in a
//! code page turns Greek into question marks. No lock of ours can stop either. So each change is
//! first appended to a history, which is never rewritten, and the list is held against that. An entry
//! is offered back if its row is gone, has returned to an earlier state, or has lost its letters.
//! Any other difference is the reader's own edit. A row may also have been deleted on purpose, so
//! nothing comes back unasked.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::entry::Entry;
use super::list::{Change, List, plain, today};
use super::places::{Identity, Places};
use crate::store::Store;
use crate::{Result, disk};

#[derive(Serialize, Deserialize)]
struct Line<C> {
    date: String,
    change: C,
}

/// Opens the history for appending. Its lock is what writers take turns by, and the system releases
/// that when the file is closed, however the process ends.
pub(super) fn lock(path: &Path) -> io::Result<File> {
    let history = File::options().read(true).append(true).create(true).open(path)?;
    history.lock()?;
    Ok(history)
}

pub(super) fn append(history: &mut File, change: &Change) -> io::Result<()> {
    let mut last = [b'\n'];
    if history.metadata()?.len() > 0 {
        history.seek(SeekFrom::End(-1))?;
        history.read_exact(&mut last)?;
    }
    // A crash may have cut the last line short.
    let start = if last == [b'\n'] { "" } else { "\n" };
    let line = serde_json::to_string(&Line { date: today(), change })?;
    history.write_all(format!("{start}{line}\n").as_bytes())?;
    crate::disk::sync(history)
}

/// The entries that the list should have and does not, oldest first, as they would be put back.
pub(super) fn lost(path: &Path, list: &List, store: Option<&Store>) -> Result<Vec<Entry>> {
    let mut places = Places::new(store);
    let mut rows = FxHashMap::default();
    for entry in &list.entries {
        rows.entry(places.identity(entry)?).or_insert(entry);
    }
    let mut lost = Vec::new();
    for (identity, (line, mut states)) in states_of_entries(path, &mut places)? {
        let Some(last) = states.pop() else { continue };
        let is_like = |a: &Entry, b: &Entry| a.verdict == b.verdict && a.note == b.note;
        let is_stale = |row: &Entry| {
            let was = |state: &Entry| {
                restored(&row.note, &state.note).unwrap_or(row.note.clone()) == state.note
                    && state.verdict == row.verdict
            };
            !was(&last) && states.iter().any(was)
        };
        let entry = match rows.get(&identity) {
            Some(&row) if is_like(row, &last) => None,
            Some(&row) if !is_stale(row) => {
                restored(&row.note, &last.note).map(|note| Entry { note, ..row.clone() })
            }
            // A row that cannot be read may be this one.
            None if !list.faults.is_empty() => None,
            _ => Some(last),
        };
        lost.extend(entry.map(|entry| (line, entry)));
    }
    lost.sort_by_key(|&(line, _)| line);
    Ok(lost.into_iter().map(|(_, entry)| entry).collect())
}

/// For each parallel, the line of its last change, and the states that it has had since it was last
/// removed.
fn states_of_entries(
    path: &Path,
    places: &mut Places,
) -> Result<FxHashMap<Identity, (usize, Vec<Entry>)>> {
    let mut all: FxHashMap<Identity, (usize, Vec<Entry>)> = FxHashMap::default();
    let bytes = disk::read_if_there(path)?;
    for (number, line) in bytes.split(|&byte| byte == b'\n').enumerate() {
        // A line that a crash cut short was never acknowledged.
        let Ok(Line { date, change }) = serde_json::from_slice(line) else { continue };
        let (entries, stays) = match change {
            Change::Add(entry) | Change::Restore(entry) => (vec![entry], true),
            Change::Edit { seen, verdict, note } => {
                (vec![seen.clone(), Entry { verdict, note, date, ..seen }], true)
            }
            Change::Recover(entries) => (entries, true),
            Change::Remove(entry) => (vec![entry], false),
            Change::Dismiss(entries) => (entries, false),
        };
        for entry in entries {
            let (line, states) = all.entry(places.identity(&entry)?).or_default();
            *line = number;
            if stays {
                states.push(Entry { note: plain(&entry.note), ..entry });
            } else {
                states.clear();
            }
        }
    }
    Ok(all)
}

/// A note with an earlier one put back into it, if it holds that one with question marks for letters.
/// A code page may also have dropped the accent from a letter that it lacks.
fn restored(note: &str, earlier: &str) -> Option<String> {
    let mut letters: Vec<char> = note.chars().collect();
    let wanted: Vec<char> = earlier.chars().collect();
    let start = letters.windows(wanted.len().max(1)).position(|run| {
        let mut pairs = run.iter().zip(&wanted);
        pairs.clone().all(|(now, then)| now == then || !then.is_ascii())
            && pairs.any(|(&now, &then)| now == '?' && then != '?')
    })?;
    letters.splice(start..start + wanted.len(), wanted);
    Some(letters.into_iter().collect())
}
