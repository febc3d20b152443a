//! The corrections of an index, each with what has become of it.

use std::collections::BTreeSet;
use std::path::Path;

use serde::Serialize;

use super::correction::{Change, Correction};
use super::log::{JoinedCopies, Log};
use super::overlay::Overlay;
use super::work::OpenWork;
use super::writer::{open_work, works_behind};
use crate::progress::Progress;
use crate::store::Snapshot;
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Applied,
    /// It is in the file, and the next command that writes to the index applies it.
    Pending,
    /// Later corrections of the line hide all of it.
    Replaced,
    LineChanged,
    WorkNotIndexed,
    Undone,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            State::Applied => "applied",
            State::Pending => "pending",
            State::Replaced => "replaced",
            State::LineChanged => "line changed",
            State::WorkNotIndexed => "work not indexed",
            State::Undone => "undone",
        }
    }
}

impl Serialize for State {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct ListedCorrection {
    /// Its locus is where the line stands now, if it has one.
    #[serde(flatten)]
    pub record: Correction,
    pub state: State,
}

/// Every record, in the order of their numbers. Nothing is written, whatever the index's format.
pub(crate) fn list_corrections(
    folder: &Path,
    progress: &dyn Progress,
) -> Result<Vec<ListedCorrection>> {
    let snapshot = Snapshot::open(folder)?;
    let copies = JoinedCopies::read(&snapshot)?;
    if snapshot.parts().is_empty() && copies.log.records().is_empty() {
        return Err(Error::Missing { folder: folder.to_owned() });
    }
    if let Some(fault) = &copies.fault {
        progress.warn(&fault.to_string());
    }
    let mut log = copies.log.clone();
    // In this order a writer too numbers the corrections that have no record yet.
    for name in works_behind(&snapshot, &copies) {
        open_work(&snapshot, &name, &mut log)?;
    }
    let names: BTreeSet<String> = log.records().iter().map(|record| record.work.clone()).collect();
    let mut listed = Vec::new();
    for name in names {
        let mut work = open_work(&snapshot, &name, &mut log)?;
        list_work(&mut work, &log, &mut listed);
    }
    listed.sort_by_key(|it| it.record.number);
    Ok(listed)
}

fn list_work(work: &mut OpenWork, log: &Log, listed: &mut Vec<ListedCorrection>) {
    let overlay = Overlay::new(work, log);
    let lineless = if work.parts.is_empty() { State::WorkNotIndexed } else { State::LineChanged };
    for record in overlay.records(log, None) {
        let state = if record.undone { State::Undone } else { lineless };
        listed.push(ListedCorrection { record: record.clone(), state });
    }
    for line in work.all_lines() {
        let is_pending = overlay.apply(work, log, line);
        let records = overlay.records(log, Some(line));
        for (at, &record) in records.iter().enumerate() {
            let later = records[at + 1..].iter().filter(|later| !later.undone);
            let later: Vec<&Change> = later.map(|later| &later.change).collect();
            let state = if record.undone {
                State::Undone
            } else if record.change.is_hidden_by(&later) {
                State::Replaced
            } else if is_pending {
                State::Pending
            } else {
                State::Applied
            };
            let locus = work[line].uncorrected.locus.clone();
            listed.push(ListedCorrection { record: Correction { locus, ..record.clone() }, state });
        }
    }
}
