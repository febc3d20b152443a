//! The corrections of an index, each with what has become of it.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::Path;

use serde::Serialize;

use super::overlay::Overlay;
use super::upgrade::works_behind;
use super::work::OpenWork;
use super::writer::open_work;
use crate::own::correction::{Change, Correction};
use crate::own::log::{JoinedCopies, Log, damage_at};
use crate::progress::Progress;
use crate::store::Snapshot;
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Applied,
    /// The file has it, or its undoing, and the index could not yet be changed to match.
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
    /// What it changed, in the plainest terms.
    #[serde(skip)]
    pub made: Change,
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
    for (path, line) in &copies.damaged {
        progress.warn(&Error::damaged(path, damage_at(*line)).to_string());
    }
    let mut log = copies.log.clone();
    // In this order a writer too numbers the corrections that have no record yet.
    for name in works_behind(&snapshot, &copies)? {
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
        listed.push(ListedCorrection {
            record: record.clone(),
            made: record.change.as_recorded(),
            state,
        });
    }
    for line in work.all_lines() {
        let is_pending = overlay.apply(work, log, line);
        let records = overlay.records(log, Some(line));
        // The line as each record found it, so with those that were undone only after it was made.
        let mut found = Cow::Borrowed(&work[line].uncorrected);
        let mut made = Vec::new();
        for record in &records {
            let mut before = found.clone().into_owned();
            record.without.iter().for_each(|word| word.apply(&mut before));
            made.push(record.change.as_made_to(&before));
            if !record.undone {
                record.apply(found.to_mut());
            }
        }
        for (at, &record) in records.iter().enumerate() {
            let later = records.iter().zip(&made).skip(at + 1).filter(|(it, _)| !it.undone);
            let later: Vec<&Change> = later.map(|(_, made)| made).collect();
            let state = if is_pending {
                State::Pending
            } else if record.undone {
                State::Undone
            } else if !later.is_empty() && made[at].is_hidden_by(&later, work[line].shown()) {
                State::Replaced
            } else {
                State::Applied
            };
            let record =
                Correction { locus: work[line].uncorrected.locus.clone(), ..record.clone() };
            listed.push(ListedCorrection { record, made: made[at].clone(), state });
        }
    }
}
