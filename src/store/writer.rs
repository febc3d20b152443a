//! The one writer of an index: stages parts in new files, then commits them all at once.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::container::{self, Kind};
use super::manifest::{Manifest, Part, SegmentFiles, file_path, numbered_files};
use super::segment::SegmentBuilder;
use super::{Segment, derive, disk, text};
use crate::corpus::natural_order;
use crate::label::Passage;
use crate::progress::Progress;
use crate::{Error, Result};

/// Stands in a part for the number of the segment that is still in memory.
const PENDING: u64 = u64::MAX;
/// Beyond this many segments, the smaller half are written again as one.
const MAX_SEGMENTS: usize = 16;

impl Part {
    /// Whether its passages are still in memory.
    pub fn is_pending(&self) -> bool {
        self.segment == PENDING
    }
}

/// Adds and removes works. Readers see nothing until [`IndexWriter::commit`], and then see it all.
pub struct IndexWriter {
    pub(super) folder: PathBuf,
    pub(super) manifest: Manifest,
    pub(super) segments: FxHashMap<u64, Segment>,
    pending: SegmentBuilder,
    pub(super) changed: bool,
    /// The system releases the lock when the process ends, however it ends.
    _lock: File,
}

impl IndexWriter {
    /// Opens the index in a folder, making both if need be. Fails if another writer has it open.
    pub fn open(folder: impl AsRef<Path>) -> Result<IndexWriter> {
        let mut writer = IndexWriter::lock(folder.as_ref())?;
        for files in &writer.manifest.segments {
            let segment = Segment(files.passages.open(&writer.folder, Kind::Passages)?);
            writer.segments.insert(files.passages.number, segment);
        }
        Ok(writer)
    }

    /// A writer that has opened none of the segments.
    pub(super) fn lock(folder: &Path) -> Result<IndexWriter> {
        fs::create_dir_all(folder).map_err(Error::io(folder))?;
        let path = folder.join("vestigia.lock");
        let lock =
            File::options().create(true).append(true).open(&path).map_err(Error::io(&path))?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::Index(format!(
                "{} is locked: another vestigia is writing to it; wait for that one to finish",
                folder.display()
            )),
            TryLockError::Error(error) => Error::io(&path)(error),
        })?;
        let committed = Manifest::read(folder)?;
        let is_new = committed.is_none();
        let mut manifest = committed.unwrap_or_default();
        let left = clear_leftovers(folder, &manifest)?;
        manifest.next_number = left
            .into_iter()
            .map(|number| number.saturating_add(1))
            .fold(manifest.next_number, u64::max);
        if is_new {
            manifest.commit(folder)?;
        }
        let (segments, pending) = Default::default();
        Ok(IndexWriter {
            folder: folder.to_owned(),
            manifest,
            segments,
            pending,
            changed: false,
            _lock: lock,
        })
    }

    /// Removes the work of exactly this name, and returns how many passages it had.
    pub fn remove(&mut self, work: &str) -> Result<usize> {
        let removed = self.manifest.parts.extract_if(.., |part| part.work == work);
        let passages = removed.map(|part| part.len as usize).sum();
        if passages == 0 {
            let mut names: Vec<&str> = self.manifest.parts.iter().map(|part| &*part.work).collect();
            names.sort_by_cached_key(|name| {
                (!name.contains(work), strsim::levenshtein(name, work), *name)
            });
            let hint =
                names.first().map(|name| format!("did you mean `{name}`? ")).unwrap_or_default();
            return Err(Error::request(format!(
                "no work is named `{work}`; {hint}`vestigia info` lists them"
            )));
        }
        self.changed = true;
        Ok(passages)
    }

    /// Makes the changes durable and visible. If it fails, the index is as it was or as it should be.
    pub fn commit(self) -> Result<()> {
        self.commit_with(&())
    }

    pub(crate) fn commit_with(mut self, progress: &dyn Progress) -> Result<()> {
        if !self.changed {
            return Ok(());
        }
        self.compact(progress)?;
        self.flush(progress)?;
        let Manifest { parts, segments, .. } = &mut self.manifest;
        segments.retain(|files| parts.iter().any(|part| part.segment == files.passages.number));
        parts.sort_by(|a, b| {
            let by_work = natural_order(&a.work, &b.work).then_with(|| a.work.cmp(&b.work));
            by_work.then_with(|| natural_order(&a.file, &b.file))
        });
        let segment = |number| segment(&self.segments, &self.folder, number);
        derive::derive(&self.folder, &mut self.manifest, segment, progress)?;
        self.manifest.commit(&self.folder)
    }

    /// Stores passages as a part, in place of any of the same work and file.
    pub(super) fn put(
        &mut self,
        mut part: Part,
        passages: &[Passage],
        progress: &dyn Progress,
    ) -> Result<()> {
        self.changed = true;
        self.manifest.parts.retain(|old| (&old.work, &old.file) != (&part.work, &part.file));
        if passages.is_empty() {
            return Ok(());
        }
        (part.segment, part.start, part.len) = (PENDING, self.pending.len(), passages.len() as u32);
        part.words = passages.iter().map(|passage| passage.words.len() as u64).sum();
        part.labellers.clear();
        for passage in passages {
            self.pending.push(passage);
            if !part.labellers.contains(&passage.labeller) {
                part.labellers.push(passage.labeller.clone());
            }
        }
        self.manifest.parts.push(part);
        if self.pending.is_full() { self.flush(progress) } else { Ok(()) }
    }

    pub(super) fn loci(&self, part: &Part) -> Result<Vec<&[u8]>> {
        let numbers = part.start..part.start + part.len;
        if part.is_pending() {
            return Ok(numbers.map(|at| self.pending.locus(at)).collect());
        }
        let segment = segment(&self.segments, &self.folder, part.segment)?;
        Ok(segment.loci(numbers)?.into_iter().map(str::as_bytes).collect())
    }

    /// The passages of a part that has been flushed.
    pub(super) fn load(&self, part: &Part) -> Result<Vec<Passage>> {
        let segment = segment(&self.segments, &self.folder, part.segment)?;
        (part.start..part.start + part.len).map(|at| segment.passage(at, &part.work)).collect()
    }

    /// Writes the passages that are in memory as a segment, with its text index.
    pub(super) fn flush(&mut self, progress: &dyn Progress) -> Result<()> {
        let len = self.pending.len();
        if len == 0 {
            return Ok(());
        }
        let passages =
            self.manifest.write_file(&self.folder, Kind::Passages, &self.pending.sections())?;
        self.pending = SegmentBuilder::default();
        let segment = Segment(passages.open(&self.folder, Kind::Passages)?);
        let sections = text::build(&segment, progress)?;
        let sections: Vec<&[u8]> = sections.iter().map(Vec::as_slice).collect();
        let text = self.manifest.write_file(&self.folder, Kind::Text, &sections)?;
        self.manifest.segments.push(SegmentFiles { passages, text, len });
        self.segments.insert(passages.number, segment);
        let pending = self.manifest.parts.iter_mut().filter(|part| part.is_pending());
        pending.for_each(|part| part.segment = passages.number);
        Ok(())
    }

    /// Moves the parts out of segments that are mostly dead, or too many.
    fn compact(&mut self, progress: &dyn Progress) -> Result<()> {
        let parts_of =
            |number| self.manifest.parts.iter().filter(move |part| part.segment == number);
        let live = |files: &SegmentFiles| {
            parts_of(files.passages.number).map(|part| part.len).sum::<u32>()
        };
        let mut segments = self.manifest.segments.clone();
        segments.sort_by_cached_key(live);
        let surplus = if segments.len() >= MAX_SEGMENTS { MAX_SEGMENTS / 2 } else { 0 };
        let doomed = segments
            .iter()
            .enumerate()
            .filter(|&(rank, files)| rank < surplus || live(files) < files.len / 2);
        let moving: Vec<Part> =
            doomed.flat_map(|(_, files)| parts_of(files.passages.number)).cloned().collect();
        moving.into_iter().try_for_each(|part| {
            self.load(&part).and_then(|passages| self.put(part, &passages, progress))
        })
    }
}

impl Drop for IndexWriter {
    /// Clears what the last commit does not use: the old files, or after a failure the new ones.
    fn drop(&mut self) {
        self.segments.clear();
        if let Ok(Some(committed)) = Manifest::read(&self.folder) {
            // Whatever cannot be cleared now, the next writer clears.
            let _ = clear_leftovers(&self.folder, &committed);
        }
    }
}

fn segment<'a>(
    segments: &'a FxHashMap<u64, Segment>,
    folder: &Path,
    number: u64,
) -> Result<&'a Segment> {
    segments.get(&number).ok_or_else(|| {
        Error::damaged(&file_path(folder, number, Kind::Passages), "it cannot be opened")
    })
}

/// Deletes the files that have both our name and our magic number and that `manifest` does not
/// use. Returns the numbers of the unused files that stay: another's, or mapped by a reader on a
/// system that then forbids deleting them.
fn clear_leftovers(folder: &Path, manifest: &Manifest) -> Result<Vec<u64>> {
    let used: Vec<PathBuf> =
        manifest.files().iter().map(|&(id, kind)| file_path(folder, id.number, kind)).collect();
    let unused = numbered_files(folder)?.into_iter().filter(|(_, path)| !used.contains(path));
    let stay = unused.filter(|(_, path)| !(container::is_ours(path) && disk::remove(path).is_ok()));
    Ok(stay.map(|(number, _)| number).collect())
}
