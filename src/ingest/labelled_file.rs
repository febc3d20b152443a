//! What indexing a file with trees does: an export, edited or not, or another labeller's work.
//!
//! Each row is [matched](super::matching) with a line that another file of the work holds. A
//! matched row never changes that line's text or place. What a person edited in it becomes a
//! correction; an unedited tree is taken only if it was paid for or imported; and the rest is
//! ignored, so an old export does no harm. The unmatched rows are stored as the file's own lines.

use rustc_hash::FxHashMap;

use super::edits::LabelledRow;
use super::history::Fact;
use super::matching::{Match, folded_words, match_lines};
use super::new_lines::{builtin_labels, without_edits};
use super::overlay::{Overlay, lay_over};
use super::request::{Summary, Update};
use super::source_file::{self, warn_of_missing_words};
use super::stamp::digest;
use super::work::{LineId, OpenWork};
use crate::Result;
use crate::corpus::Document;
use crate::label::builtin::Builtin;
use crate::label::{Labeller, Passage, is_automatic, is_paid};
use crate::own::correction::{Change, Correction};
use crate::own::log::Log;
use crate::progress::counted;

/// Rows without stamps may name a labeller that their lines never had. Up to so many that differ
/// are taken for a person's edits, and more for that labeller's own work.
const MAX_DOUBTFUL_EDITS: usize = 20;

pub(super) fn index_labelled_file(
    work: &mut OpenWork,
    log: &mut Log,
    document: &Document,
    update: &Update,
    summary: &mut Summary,
) -> Result<()> {
    let file = document.file_name();
    let rows: Vec<LabelledRow> = document.passages.iter().map(LabelledRow::new).collect();
    let own = work.part_from(&file);
    let others = work.lines(|part| Some(part) != own);
    let listed: Vec<_> = rows.iter().map(LabelledRow::listed).collect();
    let matches = match_lines(&listed, work, &others);

    let new = rows.iter().zip(&matches).filter(|&(_, &matched)| matched == Match::New);
    let new_rows: Vec<LabelledRow> = new.map(|(row, _)| row.on_its_own()).collect();
    update.progress.advance((rows.len() - new_rows.len()) as u64);
    let mut outcome = Summary::default();
    store_new_lines(work, document, &new_rows, &others, update, &mut outcome)?;
    if !outcome.failures.is_empty() {
        summary.failures.append(&mut outcome.failures);
        return Ok(());
    }

    lay_over(work, log);
    let mut corrector = Corrector::new(work, log, document, update);
    if let Some(part) = corrector.work.part_from(&file) {
        for (at, row) in new_rows.iter().enumerate() {
            corrector.take_own_row(row, LineId { part, at });
        }
    }
    corrector.find_other_labellers_work(&rows, &matches);
    for (row, &matched) in rows.iter().zip(&matches) {
        corrector.take_matched_row(row, matched)?;
    }
    corrector.report(&rows, &matches);

    let changes = corrector.corrected.len() + corrector.adopted + outcome.added + outcome.replaced;
    summary.unchanged += usize::from(changes == 0);
    summary.added += outcome.added;
    summary.replaced += outcome.replaced;
    summary.passages += outcome.passages;
    summary.corrected += corrector.corrected.len();
    summary.relabelled += corrector.adopted;
    Ok(())
}

fn store_new_lines(
    work: &mut OpenWork,
    whole: &Document,
    rows: &[LabelledRow],
    others: &[LineId],
    update: &Update,
    summary: &mut Summary,
) -> Result<()> {
    let document = whole.with_passages(rows.iter().map(|row| row.read.clone()).collect());
    let mut part = source_file::part_for(&document, update);
    part.additions.from_labelled_file = true;
    let own = work.part_from(&part.file).map(|number| &work.parts[number]);
    let old = own.map(|open| (&open.part, open.passages.len()));
    if rows.is_empty() && own.is_none()
        || !source_file::needs_storing(&document, &part, old, update, summary)
    {
        update.progress.advance(rows.len() as u64);
        return Ok(());
    }
    if own.is_some_and(|old| source_file::displaces_other_text(whole, &part, old, update, summary))
    {
        return Ok(());
    }
    let labelled = update.labeller.label(&document, update.progress)?;
    if !source_file::is_complete(&document, &labelled, summary) {
        return Ok(());
    }
    let earlier = own.into_iter().flat_map(|open| &open.passages).map(|stored| &stored.uncorrected);
    let earlier: FxHashMap<(&str, &str), &Passage> =
        earlier.map(|passage| ((&*passage.locus, &*passage.text), passage)).collect();
    let mut passages = Vec::with_capacity(rows.len());
    for ((row, passage), builtin) in rows.iter().zip(labelled).zip(builtin_labels(&document)?) {
        let underneath = earlier.get(&(&*row.read.locus, &*row.read.text)).copied();
        passages.push(without_edits(row, passage, &builtin, underneath));
    }
    let number = source_file::replace_part(work, &document, part, passages, update, summary);
    source_file::set_loci_apart(work, number, others, &document, update);
    Ok(())
}

/// Turns the rows of one file into corrections, and counts what it did.
struct Corrector<'a> {
    work: &'a mut OpenWork,
    log: &'a mut Log,
    overlay: Overlay,
    document: &'a Document,
    update: &'a Update<'a>,
    /// Whether rows without stamps, by a labeller unknown to their lines, are that labeller's work.
    has_other_labellers_work: bool,
    corrected: Vec<LineId>,
    adopted: usize,
    /// The loci of rows whose text is no longer their line's.
    outdated: Vec<&'a str>,
    /// The loci of edits that were undone or replaced since the file first brought them.
    not_made_again: Vec<&'a str>,
    /// The loci at which this file's tree takes the place of another file's.
    conflicts: Vec<&'a str>,
}

impl<'a> Corrector<'a> {
    fn new(
        work: &'a mut OpenWork,
        log: &'a mut Log,
        document: &'a Document,
        update: &'a Update<'a>,
    ) -> Corrector<'a> {
        Corrector {
            overlay: Overlay::new(work, log),
            work,
            log,
            document,
            update,
            has_other_labellers_work: false,
            corrected: Vec::new(),
            adopted: 0,
            outdated: Vec::new(),
            not_made_again: Vec::new(),
            conflicts: Vec::new(),
        }
    }

    fn edits(&self, row: &LabelledRow, line: LineId) -> Change {
        row.edits(&self.work[line], &self.overlay.records(self.log, Some(line)))
    }

    /// Whether nothing tells the row's edits from its labeller's own habits.
    fn is_doubtful(&self, row: &LabelledRow, line: LineId) -> bool {
        row.stamp.is_none()
            && is_automatic(row.labeller())
            && !self.work[line].has_had(Fact::Labeller(row.labeller()))
            && !self.edits(row, line).is_empty()
    }

    fn find_other_labellers_work(&mut self, rows: &[LabelledRow], matches: &[Match]) {
        let doubtful = rows.iter().zip(matches).filter(
            |&(row, &matched)| matches!(matched, Match::Same(line) if self.is_doubtful(row, line)),
        );
        let count = doubtful.count();
        self.has_other_labellers_work = count > MAX_DOUBTFUL_EDITS;
        if self.has_other_labellers_work {
            let warning = format!(
                "{count} rows are by another labeller than their lines and have no stamp, so any \
                 edits in them cannot be told apart; their labels are kept as imported ones"
            );
            self.update.warn(self.document, &warning);
        }
    }

    /// A row that is stored as the file's own line. Without a stamp, its labels are the line's.
    fn take_own_row(&mut self, row: &LabelledRow<'a>, line: LineId) {
        let change =
            if row.carries_correction() { self.edits(row, line) } else { row.stamped_edits() };
        self.correct(row, Some(line), change);
    }

    fn take_matched_row(&mut self, row: &LabelledRow<'a>, matched: Match) -> Result<()> {
        match matched {
            Match::New => {}
            Match::Same(line) => self.take_row_of(row, line)?,
            Match::Similar(line) => self.take_similar_row(row, line)?,
            Match::Deleted => self.take_outdated_row(row, false),
        }
        Ok(())
    }

    fn take_row_of(&mut self, row: &LabelledRow<'a>, line: LineId) -> Result<()> {
        if let Some(exported) = row.text_before_editing() {
            if row.has_only_its_trees_words() && self.has_same_words(row, line) {
                self.correct(row, Some(line), row.stamped_edits());
                return Ok(());
            }
            if self.work[line].has_had(Fact::Text(exported)) {
                return self.emend(row, line);
            }
            // The stamp came with a row that was copied as a pattern.
            return self.take_row_of(&row.on_its_own(), line);
        }
        if self.has_other_labellers_work && self.is_doubtful(row, line) {
            self.adopt(row, line, true);
            return Ok(());
        }
        let mut change = self.edits(row, line);
        if change.tree.is_none() && self.is_worth_adopting(row, line) {
            self.adopt(row, line, row.stamp.is_none() || !is_paid(row.labeller()));
        }
        if !change.is_empty() && !self.work[line].uncorrected.has_words_of(&row.read.text) {
            // Should the file come to be emended likewise, this text still finds the line.
            change.new_text = Some(row.read.text.clone());
        }
        self.correct(row, Some(line), change);
        Ok(())
    }

    fn has_same_words(&self, row: &LabelledRow, line: LineId) -> bool {
        folded_words(&row.read.text) == folded_words(&self.work[line].shown().text)
    }

    fn take_similar_row(&mut self, row: &LabelledRow<'a>, line: LineId) -> Result<()> {
        let stored = &self.work[line];
        let had_text = stored.has_had(Fact::Text(digest(&row.read.text)));
        if row.stamp.is_none() && self.has_same_words(row, line) {
            // The row may give a tree and no text, or a text without its punctuation.
            self.correct(row, Some(line), self.edits(row, line));
        } else if !row.is_exported() && !had_text {
            self.emend(row, line)?;
        } else {
            let had_tree = row.read.tree.as_ref().is_none_or(|it| stored.has_had(Fact::Tree(it)));
            self.take_outdated_row(row, row.stamp.is_none() && !had_tree);
        }
        Ok(())
    }

    /// A row whose line has changed or gone. An edit in it is kept, and waits for that line.
    fn take_outdated_row(&mut self, row: &LabelledRow<'a>, may_be_edited: bool) {
        self.outdated.push(&row.read.locus);
        let mut change = row.stamped_edits();
        let waiting = self.overlay.records(self.log, None);
        let is_recorded = waiting.iter().any(|record| record.is_about(&row.read.text));
        if may_be_edited || row.carries_correction() && !is_recorded {
            change.tree.clone_from(&row.read.tree);
        }
        self.correct(row, None, change);
    }

    /// Records a person's own reading of a line, with the labels of the row and the tagger.
    fn emend(&mut self, row: &LabelledRow<'a>, line: LineId) -> Result<()> {
        let document =
            self.document.with_passages(vec![row.without_stale_analyses(self.work[line].shown())]);
        for emended in Builtin.label(&document, &())? {
            let mut change = Change::between(&self.work[line].uncorrected, &emended);
            change.new_text = Some(emended.text);
            self.correct(row, Some(line), change);
        }
        Ok(())
    }

    /// Whether an unedited row has a paid or imported tree that its line lacks.
    fn is_worth_adopting(&self, row: &LabelledRow, line: LineId) -> bool {
        let name = row.labeller();
        let stored = &self.work[line];
        let Some(tree) = &row.unedited_tree() else { return false };
        let is_imported = row.stamp.is_some() && !name.is_empty() && !is_automatic(name);
        if row.carries_correction() || !(is_paid(name) || is_imported) {
            return false;
        }
        let records = self.overlay.records(self.log, Some(line));
        if records.iter().any(|record| record.labeller == name) {
            return false;
        }
        let is_builtins = !stored.given.tree && !is_paid(&stored.uncorrected.labeller);
        !stored.has_had(Fact::TreeBy(tree, name)) || self.update.single_file && is_builtins
    }

    /// Puts a row's tree under the line's corrections. `is_given` keeps labellers from replacing it.
    fn adopt(&mut self, row: &LabelledRow, line: LineId, is_given: bool) {
        let Some(tree) = row.unedited_tree() else { return };
        let stored = self.work.edit(line);
        let mut labelled = stored.uncorrected.clone();
        labelled.set_tree(tree, row.labeller());
        if let Some(analysis) = row.read.analysis.as_ref().filter(|_| is_given)
            && row.read.text == labelled.text
        {
            for (word, given) in labelled.words.iter_mut().zip(analysis) {
                word.lemma = Some(given.lemma.clone()).filter(|lemma| !lemma.is_empty());
                word.morph = given.morph;
            }
            stored.given.words |= !labelled.has_analyses_of(&stored.uncorrected);
        }
        stored.given.tree = is_given;
        stored.replace_labels(labelled);
        self.overlay.apply(self.work, self.log, line);
        self.adopted += 1;
    }

    /// Records each correction that a change makes.
    fn correct(&mut self, row: &LabelledRow<'a>, line: Option<LineId>, change: Change) {
        for piece in change.pieces() {
            self.record(row, line, piece);
        }
    }

    /// Records one correction, unless the log has it already.
    fn record(&mut self, row: &LabelledRow<'a>, line: Option<LineId>, change: Change) {
        let labeller = line.map_or(row.labeller(), |line| &self.work[line].uncorrected.labeller);
        let record = row.correction(change, &self.document.file_name(), labeller);
        let line = line.or_else(|| self.overlay.find_line(self.work, &record));
        let mut earlier = self.overlay.records(self.log, line);
        earlier.retain(|old| line.is_some() || old.is_about(&record.text));
        let is_shown = line.is_none_or(|line| record.change.holds_in(self.work[line].shown()));
        let mut in_force = earlier.iter().filter(|old| !old.undone);
        let is_last =
            in_force.clone().next_back().is_some_and(|old| old.change.includes(&record.change));
        if is_last || is_shown && in_force.clone().any(|old| old.change.includes(&record.change)) {
            return;
        }
        if !self.update.single_file && was_brought_before(&record, &earlier) {
            self.not_made_again.push(&row.read.locus);
            return;
        }
        if !row.carries_correction() && in_force.any(|old| conflicts(old, &record)) {
            self.conflicts.push(&row.read.locus);
        }
        self.overlay.record(self.work, self.log, line, record);
        if let Some(line) = line {
            self.overlay.apply(self.work, self.log, line);
            if self.corrected.last() != Some(&line) {
                self.corrected.push(line);
            }
        }
    }

    fn report(&self, rows: &[LabelledRow], matches: &[Match]) {
        let mangled = rows.iter().filter(|row| row.read.stamp.is_some() && row.stamp.is_none());
        let mangled: Vec<&str> = mangled.map(|row| &*row.read.locus).collect();
        self.warn_of(&mangled, "with a stamp that cannot be read, compared with the index instead");
        let known = rows.iter().zip(matches).filter(|&(_, &matched)| matched != Match::New);
        let reparsed = known.filter(|(row, _)| row.has_edited_syntax());
        self.warn_of(
            &reparsed.map(|(row, _)| &*row.read.locus).collect::<Vec<_>>(),
            "with an edited head or relation, which is not taken as a correction; to search by \
             your own syntax, index the file as a work of its own",
        );
        self.warn_of(
            &self.outdated,
            "whose line the indexed text has changed or left out; the text stands",
        );
        self.warn_of(
            &self.conflicts,
            "whose edit replaces a correction from another file; `vestigia corrections` can undo it",
        );
        if let Some(first) = self.not_made_again.first() {
            self.update.progress.note(&format!(
                "{}: passed over {} (first at {first}) undone or replaced since; index the file by \
                 itself to make such edits again",
                self.document.path.display(),
                counted(self.not_made_again.len(), "edit"),
            ));
        }
        let corrected = self.corrected.iter().map(|&line| self.work[line].shown());
        warn_of_missing_words(self.document, corrected, self.update);
    }

    fn warn_of(&self, loci: &[&str], what: &str) {
        if let Some(first) = loci.first() {
            let rows = counted(loci.len(), "row");
            self.update.warn(self.document, &format!("it has {rows} (first at {first}) {what}"));
        }
    }
}

/// Whether the same edit of the same export is on record, and is this file's last word on that.
fn was_brought_before(record: &Correction, earlier: &[&Correction]) -> bool {
    let mut from_file = earlier.iter().filter(|old| old.file == record.file);
    let last_from_file = from_file.rfind(|old| old.change.overlaps(&record.change));
    earlier.iter().any(|old| old.export == record.export && old.change.includes(&record.change))
        && last_from_file.is_none_or(|old| old.change.includes(&record.change))
}

fn conflicts(old: &Correction, new: &Correction) -> bool {
    old.file != new.file && !new.change.includes(&old.change) && old.change.overlaps(&new.change)
}
