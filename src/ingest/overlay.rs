//! Finds each correction's line, and lays the corrections over a work.
//!
//! A correction belongs to the line that has its words, wherever that now stands and however it is
//! pointed, so it follows a renumbering. Where a work repeats the line, it belongs to the same copy
//! as before; if the number of copies has changed, only the locus can tell. A correction that finds
//! no line waits in the log until one comes back.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::work::{LineId, OpenWork};
use crate::label::Labeller;
use crate::label::builtin::Builtin;
use crate::latin::wording;
use crate::own::correction::{Change, Correction};
use crate::own::log::Log;
use crate::{Result, corpus};

/// Which of the log's records belong to each line of one work.
pub(super) struct Overlay {
    /// The lines that have each text, in corpus order.
    copies: FxHashMap<String, Vec<LineId>>,
    /// The same by their words alone, made when a text is first missed.
    by_wording: OnceCell<FxHashMap<Vec<String>, Vec<LineId>>>,
    /// Places in the log, oldest first. Undone records are among them.
    on_line: FxHashMap<LineId, Vec<usize>>,
    /// Those that have no line.
    waiting: Vec<usize>,
}

impl Overlay {
    pub fn new(work: &OpenWork, log: &Log) -> Overlay {
        let mut copies: FxHashMap<String, Vec<LineId>> = FxHashMap::default();
        for line in work.all_lines() {
            copies.entry(work[line].uncorrected.text.clone()).or_default().push(line);
        }
        let mut overlay = Overlay {
            copies,
            by_wording: OnceCell::new(),
            on_line: FxHashMap::default(),
            waiting: Vec::new(),
        };
        for (at, record) in log.records().iter().enumerate() {
            if record.work == work.name {
                overlay.place(at, overlay.find_line(work, record));
            }
        }
        overlay
    }

    fn place(&mut self, at: usize, line: Option<LineId>) {
        match line {
            Some(line) => self.on_line.entry(line).or_default().push(at),
            None => self.waiting.push(at),
        }
    }

    pub fn find_line(&self, work: &OpenWork, record: &Correction) -> Option<LineId> {
        let (copy, of) = record.copy.unwrap_or((1, 1));
        let choose = |copies: &Vec<LineId>| {
            if copies.len() == of {
                return copies.get(copy.checked_sub(1)?).copied();
            }
            copies.iter().copied().find(|&line| work[line].uncorrected.locus == record.locus)
        };
        // The file itself may since have been emended in the same way.
        let mut texts = [&record.text].into_iter().chain(&record.change.new_text);
        let exact = texts.clone().find_map(|text| choose(self.copies.get(text)?));
        exact.or_else(|| texts.find_map(|text| choose(self.by_wording(work).get(&wording(text))?)))
    }

    fn by_wording(&self, work: &OpenWork) -> &FxHashMap<Vec<String>, Vec<LineId>> {
        self.by_wording.get_or_init(|| {
            let mut lines: FxHashMap<_, Vec<LineId>> = FxHashMap::default();
            for line in work.all_lines() {
                lines.entry(wording(&work[line].uncorrected.text)).or_default().push(line);
            }
            lines
        })
    }

    /// Marks a record as undone, and notes what it changed in the later ones that only repeat that.
    pub fn undo(&self, work: &OpenWork, log: &mut Log, number: u64) -> Result<()> {
        let undone = log.get_mut(number)?.clone();
        let line = self.find_line(work, &undone);
        let mut records: Vec<Correction> = self.records(log, line).into_iter().cloned().collect();
        records.retain(|it| !it.undone && (line.is_some() || it.is_about(&undone.text)));
        let mut passage = match line {
            Some(line) => work[line].uncorrected.clone(),
            None => Builtin.label(&corpus::from_text(&undone.work, &undone.text)?, &())?.remove(0),
        };
        let mut changed = Vec::new();
        for record in records {
            let before = passage.clone();
            record.apply(&mut passage);
            if record.number == number && !record.change.is_emendation() {
                changed = record.change.as_made_to(&before).words;
                continue;
            }
            changed.retain(|it| it.holds_in(&passage));
            let repeated = changed.iter().filter(|it| record.change.covers(it)).cloned();
            log.get_mut(record.number)?.without.extend(repeated);
        }
        log.get_mut(number)?.undone = true;
        Ok(())
    }

    /// A line's records, oldest first; with no line, those that have none.
    pub fn records<'a>(&self, log: &'a Log, line: Option<LineId>) -> Vec<&'a Correction> {
        let places = match line {
            Some(line) => self.on_line.get(&line).map_or(&[][..], Vec::as_slice),
            None => &self.waiting,
        };
        places.iter().map(|&at| &log.records()[at]).collect()
    }

    /// Adds a record for a line, filling in today's date and what identifies the line.
    pub fn record(
        &mut self,
        work: &OpenWork,
        log: &mut Log,
        line: Option<LineId>,
        mut record: Correction,
    ) {
        record.date = time::OffsetDateTime::now_utc().date().to_string();
        record.work.clone_from(&work.name);
        if let Some(line) = line {
            record.locus.clone_from(&work[line].uncorrected.locus);
            record.text.clone_from(&work[line].uncorrected.text);
            let copies = &self.copies[&record.text];
            let copy = copies.iter().position(|&copy| copy == line).filter(|_| copies.len() > 1);
            record.copy = copy.map(|copy| (copy + 1, copies.len()));
        }
        self.place(log.add(record), line);
    }

    /// Makes one line show its corrections, and no others. Returns whether that changed it.
    pub fn apply(&self, work: &mut OpenWork, log: &Log, line: LineId) -> bool {
        let mut corrected = None;
        for record in self.records(log, Some(line)).into_iter().filter(|record| !record.undone) {
            record.apply(corrected.get_or_insert_with(|| work[line].uncorrected.clone()));
        }
        if corrected == work[line].corrected {
            return false;
        }
        let stored = work.edit(line);
        if let Some(earlier) = std::mem::replace(&mut stored.corrected, corrected) {
            stored.remember(&earlier);
        }
        true
    }
}

/// Lays the corrections over a work. Returns those in force that have no line.
pub(super) fn lay_over<'a>(work: &mut OpenWork, log: &'a Log) -> Vec<&'a Correction> {
    if !log.records().iter().any(|record| record.work == work.name) {
        return Vec::new();
    }
    let overlay = Overlay::new(work, log);
    for line in work.all_lines() {
        overlay.apply(work, log, line);
    }
    overlay.records(log, None).into_iter().filter(|record| !record.undone).collect()
}

/// Makes a record of each correction that a passage shows and the log lacks: one that format 1
/// kept in the passage alone, or one of which both copies of the log were lost.
pub(super) fn record_the_unrecorded(work: &OpenWork, log: &mut Log) {
    let mut lines = work.all_lines();
    lines.retain(|&line| work[line].corrected.is_some());
    if lines.is_empty() {
        return;
    }
    let mut overlay = Overlay::new(work, log);
    for line in lines {
        if overlay.records(log, Some(line)).is_empty() {
            let shown = work[line].shown();
            let record = Correction {
                change: Change::between(&work[line].uncorrected, shown),
                labeller: shown.labeller.clone(),
                ..Correction::default()
            };
            overlay.record(work, log, Some(line), record);
        }
    }
}
