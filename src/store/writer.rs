//! The one writer of an index: stages parts in new files, then commits them all at once.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::container::{self, Kind};
use super::files::{FileId, LOCK, file_path, numbered_files};
use super::lookup::{LookupMaker, NewLookups, slices};
use super::manifest::{Manifest, SegmentFiles};
use super::part::Part;
use super::segment::Segment;
use super::segment_builder::SegmentBuilder;
use super::snapshot::Snapshot;
use super::stored::StoredPassage;
use super::{derive, recover, text};
use crate::corpus::natural_order;
use crate::progress::Progress;
use crate::{Error, Result, disk};

/// Stands in a part for the number of the segment that is still in memory.
const PENDING: u64 = u64::MAX;
/// Beyond this many segments, the smaller half are written again as one.
const MAX_SEGMENTS: usize = 16;

/// Readers see nothing until [`Writer::commit`], and then see it all.
pub(crate) struct Writer {
    /// The last commit, with the changes made since.
    state: Snapshot,
    pending: SegmentBuilder,
    maker: &'static LookupMaker,
    changed: bool,
    /// Set while the files in the folder may be all that is left of a lost manifest's parts.
    keeps_leftovers: bool,
    /// The system releases the lock when the process ends, however it ends.
    _lock: File,
}

impl Writer {
    /// Opens the index in a folder, making both if need be.
    pub fn open(folder: &Path, maker: &'static LookupMaker) -> Result<Writer> {
        fs::create_dir_all(folder).map_err(Error::io(folder))?;
        let lock = lock(folder)?;
        let committed = Manifest::read(folder)?;
        let is_new = committed.is_none();
        let mut manifest = committed.unwrap_or_default();
        clear_leftovers(folder, &manifest)?;
        skip_numbers_in_use(folder, &mut manifest)?;
        if is_new {
            manifest.commit(folder)?;
        }
        Ok(Writer::new(Snapshot::of(folder, manifest)?, maker, lock))
    }

    /// Opens a damaged index, of which only the parts are kept. The caller must put each part
    /// again, from what [`Snapshot::salvage`] reads of it.
    pub fn open_for_repair(
        folder: &Path,
        maker: &'static LookupMaker,
        progress: &dyn Progress,
    ) -> Result<Writer> {
        if !folder.is_dir() {
            return Err(Error::Missing { folder: folder.to_owned() });
        }
        let lock = lock(folder)?;
        let mut state = recover::snapshot(folder, progress)?;
        skip_numbers_in_use(folder, &mut state.manifest)?;
        state.manifest.segments.clear();
        state.manifest.shards.clear();
        state.manifest.additions.lookups.clear();
        let mut writer = Writer::new(state, maker, lock);
        writer.changed = true;
        writer.keeps_leftovers = true;
        Ok(writer)
    }

    fn new(state: Snapshot, maker: &'static LookupMaker, lock: File) -> Writer {
        let pending = SegmentBuilder::default();
        Writer { state, pending, maker, changed: false, keeps_leftovers: false, _lock: lock }
    }

    /// What the index holds now. Parts that were put since the last flush cannot be loaded from it.
    pub fn state(&self) -> &Snapshot {
        &self.state
    }

    /// Makes sure that each part of a work can be loaded from [`Writer::state`].
    pub fn flush_work(&mut self, work: &str) -> Result<()> {
        if self.state.parts().iter().any(|part| part.work == work && part.segment == PENDING) {
            self.flush(&())?;
        }
        Ok(())
    }

    /// Stores passages as a part, in place of any of the same work and file. Without passages it
    /// only takes that one out.
    pub fn put(&mut self, mut part: Part, passages: &[StoredPassage]) -> Result<()> {
        self.changed = true;
        self.state.manifest.parts.retain(|old| !old.is_same_file(&part));
        if passages.is_empty() {
            return Ok(());
        }
        part.segment = PENDING;
        part.start = self.pending.len();
        part.len = passages.len() as u32;
        part.words = 0;
        part.labellers.clear();
        for passage in passages.iter().map(StoredPassage::shown) {
            part.words += passage.words.len() as u64;
            if !part.labellers.contains(&passage.labeller) {
                part.labellers.push(passage.labeller.clone());
            }
        }
        self.pending.push_part(&part, passages);
        self.state.manifest.parts.push(part);
        if self.pending.is_full() {
            // This segment is written without taking over the caller's progress bar.
            self.flush(&())?;
        }
        Ok(())
    }

    /// Copies a segment aside, before a commit clears it. None if it is gone.
    pub fn keep_segment(&self, number: u64) -> Result<Option<PathBuf>> {
        let path = file_path(&self.state.folder, number, Kind::Passages);
        path.exists().then(|| disk::keep_copy(&path, "damaged")).transpose()
    }

    /// Makes the changes durable and visible, with `corrections` as the index's own copy of those.
    /// If it fails, the index is as it was or as it should be.
    pub fn commit(&mut self, corrections: &[u8], progress: &dyn Progress) -> Result<()> {
        let folder = self.state.folder.clone();
        let spare = self.state.spare_corrections();
        if !self.changed
            && self.state.lacking_lookups(self.maker).is_empty()
            && spare.is_ok_and(|spare| spare == corrections)
        {
            return Ok(());
        }
        self.compact()?;
        self.flush(progress)?;
        let Manifest { parts, segments, .. } = &mut self.state.manifest;
        segments.retain(|files| parts.iter().any(|part| part.segment == files.passages.number));
        parts.sort_by(|a, b| {
            natural_order(&a.work, &b.work).then_with(|| natural_order(&a.file, &b.file))
        });
        self.renew_lookups(progress)?;
        derive::derive(&mut self.state, progress)?;
        self.state.manifest.write_spare(&folder, corrections)?;
        self.state.manifest.commit(&folder)?;
        self.keeps_leftovers = false;
        Ok(())
    }

    /// Writes the passages that are in memory as a segment, with its text index and lookups.
    fn flush(&mut self, progress: &dyn Progress) -> Result<()> {
        let len = self.pending.len();
        if len == 0 {
            return Ok(());
        }
        let Snapshot { folder, manifest, segments } = &mut self.state;
        let passages = std::mem::take(&mut self.pending)
            .finish(|sections| manifest.write_file(folder, Kind::Passages, sections))?;
        let segment = Segment::new(passages.open(folder, Kind::Passages)?);
        let text = write_aids(folder, manifest, (passages.number, &segment), self.maker, progress)?;
        manifest.segments.push(SegmentFiles { passages, text, len });
        segments.insert(passages.number, segment);
        for part in manifest.parts.iter_mut().filter(|part| part.segment == PENDING) {
            part.segment = passages.number;
        }
        Ok(())
    }

    /// Leaves each segment with lookups that are up to date, and no others in the manifest. Its text
    /// index is of one age with them.
    fn renew_lookups(&mut self, progress: &dyn Progress) -> Result<()> {
        let lacking = self.state.lacking_lookups(self.maker);
        let Manifest { segments, additions, .. } = &mut self.state.manifest;
        additions.lookups.retain(|files| {
            let has_segment = segments.iter().any(|it| it.passages.number == files.segment);
            has_segment && !lacking.contains(&files.segment)
        });
        let Snapshot { folder, manifest, segments } = &mut self.state;
        for at in 0..manifest.segments.len() {
            let number = manifest.segments[at].passages.number;
            if let Some(segment) = segments.get(&number).filter(|_| lacking.contains(&number)) {
                manifest.segments[at].text =
                    write_aids(folder, manifest, (number, segment), self.maker, progress)?;
            }
        }
        Ok(())
    }

    fn parts_in(&self, segment: &SegmentFiles) -> impl Iterator<Item = &Part> {
        let number = segment.passages.number;
        self.state.parts().iter().filter(move |part| part.segment == number)
    }

    fn live_passages(&self, segment: &SegmentFiles) -> u32 {
        self.parts_in(segment).map(|part| part.len).sum()
    }

    /// Moves the parts out of segments that are mostly dead, or too many.
    fn compact(&mut self) -> Result<()> {
        let mut segments = self.state.manifest.segments.clone();
        segments.sort_by_cached_key(|segment| self.live_passages(segment));
        let surplus = if segments.len() >= MAX_SEGMENTS { MAX_SEGMENTS / 2 } else { 0 };
        let mut moving = Vec::new();
        for (rank, segment) in segments.iter().enumerate() {
            if rank < surplus || self.live_passages(segment) < segment.len / 2 {
                moving.extend(self.parts_in(segment).cloned());
            }
        }
        for part in moving {
            let passages = self.state.load(&part)?;
            self.put(part, &passages)?;
        }
        Ok(())
    }
}

impl Drop for Writer {
    /// Clears what the last commit does not use: the old files, or after a failure the new ones.
    fn drop(&mut self) {
        self.state.segments.clear();
        if !self.keeps_leftovers
            && let Ok(Some(committed)) = Manifest::read(&self.state.folder)
        {
            // Whatever cannot be cleared now, the next writer clears.
            let _ = clear_leftovers(&self.state.folder, &committed);
        }
    }
}

/// Writes a segment's lookups, and its text index, which it returns.
fn write_aids(
    folder: &Path,
    manifest: &mut Manifest,
    (number, segment): (u64, &Segment),
    maker: &LookupMaker,
    progress: &dyn Progress,
) -> Result<FileId> {
    let (text, lookups) =
        rayon::join(|| text::build(segment, progress), || NewLookups::of(segment, maker));
    let text = manifest.write_file(folder, Kind::Text, &slices(&text?))?;
    lookups?.write(folder, manifest, number)?;
    Ok(text)
}

fn lock(folder: &Path) -> Result<File> {
    let path = folder.join(LOCK);
    // Windows locks only a file that is open for reading or writing; appending is not enough.
    let opened = File::options().create(true).write(true).truncate(false).open(&path);
    let file = opened.map_err(Error::io(&path))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(Error::Locked { folder: folder.to_owned() }),
        Err(TryLockError::Error(error)) => Err(Error::io(&path)(error)),
    }
}

/// Deletes the files that have both our name and our magic number and that `manifest` does not
/// use. Some may stay: another's, or those that a reader has mapped on a system that then forbids
/// deleting them.
fn clear_leftovers(folder: &Path, manifest: &Manifest) -> Result<()> {
    let used = manifest.files();
    for file in numbered_files(folder)? {
        let is_used = used.iter().any(|&(id, kind)| id.number == file.number && kind == file.kind);
        if !is_used && container::is_ours(&file.path) {
            let _ = disk::remove(&file.path);
        }
    }
    Ok(())
}

fn skip_numbers_in_use(folder: &Path, manifest: &mut Manifest) -> Result<()> {
    if let Some(last) = numbered_files(folder)?.last() {
        manifest.next_number = manifest.next_number.max(last.number.saturating_add(1));
    }
    Ok(())
}
