//! The writer that users of the library hold.

use std::collections::{BTreeMap, BTreeSet};

use std::path::Path;

use super::overlay::{Overlay, lay_over, record_the_unrecorded};
use super::upgrade::{upgrade, works_behind};
use super::work::OpenWork;
use crate::disk::{self, Draft};
use crate::own::log::{JoinedCopies, Log, damage_at};
use crate::progress::{Progress, Recorder, counted};
use crate::rank::LOOKUP_MAKER;
use crate::store::OwnFile;
use crate::store::{Part, Snapshot, Writer};
use crate::{Error, Result};

/// Adds and removes works. Readers see nothing until [`IndexWriter::commit`], and then see it all.
///
/// ```
/// use vestigia::{Index, IndexWriter, Unit};
///
/// // Two composed lines.
/// let text = "<fab. 1.1> rex arma capit\n<fab. 1.2> miles ad urbem currit\n";
/// let folder = tempfile::tempdir()?;
/// let mut writer = IndexWriter::open(folder.path())?;
/// let warnings = writer.add_text("fabula.tess", text, Unit::Auto)?;
/// writer.commit()?;
///
/// let index = Index::open(folder.path())?;
/// assert_eq!(index.passage(index.find("fabula:1.2")?)?.text, "miles ad urbem currit");
/// assert!(warnings.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct IndexWriter {
    pub(super) store: Writer,
    pub(super) log: Log,
    /// The work last turned to. Its changes are not in the store yet.
    pub(super) work: OpenWork,
    /// What opening had to say, until a caller can be told.
    pub(super) unreported: Vec<String>,
}

impl IndexWriter {
    /// Opens the index in a folder, making both if need be. Fails with [`Error::Locked`] if another
    /// writer has it open.
    pub fn open(folder: impl AsRef<Path>) -> Result<IndexWriter> {
        let warnings = Recorder::new(&());
        let mut writer = IndexWriter::open_with(folder.as_ref(), &warnings)?;
        writer.unreported = warnings.into_messages();
        Ok(writer)
    }

    pub(crate) fn open_with(folder: &Path, progress: &dyn Progress) -> Result<IndexWriter> {
        let store = Writer::open(folder, &LOOKUP_MAKER)?;
        let copies = read_corrections(&store, progress)?;
        let behind = works_behind(store.state(), &copies)?;
        let mut writer = IndexWriter::new(store, copies.log);
        if !behind.is_empty() {
            progress.stage("bringing the index up to date", behind.len() as u64);
        }
        writer.apply_corrections(&behind, progress)?;
        Ok(writer)
    }

    pub(super) fn new(store: Writer, log: Log) -> IndexWriter {
        IndexWriter { store, log, work: OpenWork::default(), unreported: Vec::new() }
    }

    /// Removes the work of exactly this name, and returns how many passages it had. Its
    /// corrections are kept, and apply again if it comes back.
    pub fn remove(&mut self, work: &str) -> Result<usize> {
        self.put_work_away()?;
        let parts = self.store.state().parts();
        let removed: Vec<Part> = parts.iter().filter(|part| part.work == work).cloned().collect();
        if removed.is_empty() {
            return Err(unknown_work(work, parts));
        }
        let passages = removed.iter().map(|part| part.len as usize).sum();
        for part in removed {
            self.store.put(part, &[])?;
        }
        Ok(passages)
    }

    /// Makes the changes durable and visible. If it fails, the index is as it was or as it should be.
    pub fn commit(self) -> Result<()> {
        self.commit_with(&())
    }

    pub(crate) fn commit_with(mut self, progress: &dyn Progress) -> Result<()> {
        self.put_work_away()?;
        let folder = &self.store.state().folder().to_owned();
        let corrections = self.log.to_bytes()?;
        // The index's commit decides. The file is drafted before it, so that a full disk stops the
        // change as a whole, and should the file then lag, the index's own copy mends it.
        let path = OwnFile::Corrections.beside(folder);
        let has_changed = disk::read_if_there(&path)? != corrections;
        let draft = has_changed.then(|| Draft::holding(&path, &corrections)).transpose()?;
        self.store.commit(&corrections, progress)?;
        draft.map(Draft::publish).transpose()?;
        let inside = OwnFile::Corrections.inside(folder);
        if inside.exists() {
            disk::remove(&inside)?;
            OwnFile::Corrections.note_move(folder, progress);
        }
        OwnFile::Works.move_out(folder, progress)
    }

    /// How many corrections of a work are in force.
    pub(crate) fn corrections_of(&self, work: &str) -> usize {
        self.log.records().iter().filter(|record| record.work == work && !record.undone).count()
    }

    /// Undoes the corrections with these numbers. Their records stay, marked as undone.
    pub(crate) fn undo(&mut self, numbers: &[u64], progress: &dyn Progress) -> Result<()> {
        let mut by_work: BTreeMap<String, Vec<u64>> = BTreeMap::new();
        for &number in numbers {
            by_work.entry(self.log.get_mut(number)?.work.clone()).or_default().push(number);
        }
        for (work, numbers) in by_work {
            self.turn_to(&work)?;
            let overlay = Overlay::new(&self.work, &self.log);
            for number in numbers {
                overlay.undo(&self.work, &mut self.log, number)?;
            }
            self.finish_work(progress);
        }
        Ok(())
    }

    /// Adds the corrections in a copy of an index's file of them. Returns how many were new.
    pub(crate) fn restore(&mut self, path: &Path, progress: &dyn Progress) -> Result<usize> {
        let (copy, unreadable) = Log::parse(&std::fs::read(path).map_err(Error::io(path))?);
        if let Some(line) = unreadable.first() {
            progress.warn(&format!(
                "{}: passed over {} (first on line {line}) that cannot be read or no longer fit \
                 their checksums",
                path.display(),
                counted(unreadable.len(), "correction")
            ));
        }
        let before = self.log.records().len();
        let works = self.log.join(copy);
        self.apply_corrections(&works, progress)?;
        Ok(self.log.records().len() - before)
    }

    fn apply_corrections(
        &mut self,
        works: &BTreeSet<String>,
        progress: &dyn Progress,
    ) -> Result<()> {
        for work in works {
            self.turn_to(work)?;
            self.finish_work(progress);
            progress.advance(1);
        }
        Ok(())
    }

    /// Makes a work the one that is being changed.
    pub(super) fn turn_to(&mut self, name: &str) -> Result<()> {
        if self.work.name != name {
            self.put_work_away()?;
            self.store.flush_work(name)?;
            self.work = open_work(self.store.state(), name, &mut self.log)?;
        }
        Ok(())
    }

    /// Ends a change to the present work: lays its corrections over it, and reports any left over.
    pub(super) fn finish_work(&mut self, progress: &dyn Progress) {
        let waiting = lay_over(&mut self.work, &self.log);
        let is_indexed = self.work.parts.iter().any(|open| !open.passages.is_empty());
        if let Some(first) = waiting.first().filter(|_| is_indexed) {
            progress.warn(&format!(
                "{}: {} (first at {}) kept but not applied, since the line has changed or is not \
                 indexed; see `vestigia corrections`",
                self.work.name,
                counted(waiting.len(), "correction"),
                first.locus
            ));
        }
    }

    pub(super) fn put_work_away(&mut self) -> Result<()> {
        self.work.save(&mut self.store)?;
        self.work = OpenWork::default();
        Ok(())
    }
}

/// Loads a work as the present format has it, with a record for each of its corrections.
pub(super) fn open_work(snapshot: &Snapshot, name: &str, log: &mut Log) -> Result<OpenWork> {
    let mut work = OpenWork::load(snapshot, name)?;
    upgrade(&mut work, snapshot)?;
    record_the_unrecorded(&work, log);
    Ok(work)
}

/// Reads the corrections for a writer, whose commit will mend their file.
pub(super) fn read_corrections(store: &Writer, progress: &dyn Progress) -> Result<JoinedCopies> {
    let copies = JoinedCopies::read(store.state())?;
    for (path, line) in &copies.damaged {
        progress.warn(&format!(
            "{}: {}, so it is written again from the index's own copy; it is kept as {}",
            path.display(),
            damage_at(*line),
            disk::keep_copy(path, "damaged")?.display()
        ));
    }
    Ok(copies)
}

fn unknown_work(work: &str, parts: &[Part]) -> Error {
    let names = parts.iter().map(|part| &*part.work);
    let nearest =
        names.min_by_key(|name| (!name.contains(work), strsim::levenshtein(name, work), *name));
    let hint = nearest.map(|name| format!("did you mean `{name}`? ")).unwrap_or_default();
    Error::request(format!("no work is named `{work}`; {hint}`vestigia info` lists them"))
}
