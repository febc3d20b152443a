//! Indexing documents: which need it, labelling them in batches, and storing them work by work.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::editions::{self, Displacement, Editions, File};
use super::labelled_file::index_labelled_file;
use super::request::{Summary, Update};
use super::source_file::{self, displaces_other_text, part_for};
use super::writer::IndexWriter;
use crate::Result;
use crate::corpus::{self, Document, Unit};
use crate::label::Passage;
use crate::own::log::is_corrections_file;
use crate::progress::{Progress, Recorder};
use crate::setting::Setting;
use crate::store::Part;

/// Passages labelled in one go: enough to keep all cores busy, and little memory.
const BATCH: usize = 20_000;

/// The documents of one work that are to be indexed.
#[derive(Default)]
struct WorkFiles {
    name: String,
    /// Those that bring only text, with the parts that they are to become.
    texts: Vec<(Document, Part)>,
    /// Those that bring trees. They come after the texts, whose lines they may correct.
    labelled: Vec<Document>,
    /// The parts of texts that are stored already, but under other names or none.
    renamed: Vec<Part>,
    /// The stored files that give way to one of the texts.
    displaced: Vec<Displacement>,
}

impl WorkFiles {
    /// Drops the worse file if it is new, and otherwise notes that the better is to take its place.
    fn give_way(&mut self, displacement: Displacement, update: &Update, summary: &mut Summary) {
        let Displacement { work, worse, better, is_costly } = &displacement;
        let mut take = |file: &str| self.texts.extract_if(.., |(_, part)| part.file == file).next();
        if let Some((document, _)) = take(worse) {
            update.progress.note(&format!(
                "{}: passed over, since {work} has this text in {better}",
                document.path.display()
            ));
        } else if !is_costly || update.replace {
            self.displaced.push(displacement);
        } else if let Some((document, _)) = take(better) {
            let cause = format!(
                "it is another edition of {worse}, whose labels were paid for; to put it in that one's place, add {}",
                Setting::Replace
            );
            summary.refuse(&document, cause);
        }
    }

    fn passages(&self) -> usize {
        let documents = self.texts.iter().map(|(document, _)| document).chain(&self.labelled);
        documents.map(|document| document.passages.len()).sum()
    }
}

impl IndexWriter {
    /// Reads a file in any supported format and labels it with the built-in labeller. An unchanged
    /// file changes nothing; a changed one replaces its passages; an edited export corrects them.
    ///
    /// Returns every warning and note: the reader's, and those about what the file did to the index.
    pub fn add_file(&mut self, path: impl AsRef<Path>, unit: Unit) -> Result<Vec<String>> {
        let path = path.as_ref();
        if is_corrections_file(path) {
            let warnings = Recorder::new(&());
            self.restore(path, &warnings)?;
            return Ok(self.with_unreported(warnings));
        }
        self.add_documents(corpus::read(path, unit, None)?)
    }

    /// As [`IndexWriter::add_file`], for text held in memory. `name` serves as the file's name
    /// would: `vergil.aeneid` or `vergil.aeneid.tess` names the work, and adding other text under
    /// the same name replaces this.
    pub fn add_text(&mut self, name: &str, text: &str, unit: Unit) -> Result<Vec<String>> {
        self.add_documents(corpus::read_in_memory(name, text, unit)?)
    }

    fn add_documents(&mut self, documents: Vec<Document>) -> Result<Vec<String>> {
        let warnings = Recorder::new(&());
        for warning in documents.iter().flat_map(|document| &document.warnings) {
            warnings.warn(warning);
        }
        let mut summary = self.update(documents, &Update::builtin(&warnings))?;
        match summary.failures.pop() {
            Some(failure) => Err(failure),
            None => Ok(self.with_unreported(warnings)),
        }
    }

    fn with_unreported(&mut self, warnings: Recorder) -> Vec<String> {
        let mut all = std::mem::take(&mut self.unreported);
        all.extend(warnings.into_messages());
        all
    }

    pub(crate) fn update(&mut self, documents: Vec<Document>, update: &Update) -> Result<Summary> {
        let mut summary = Summary::default();
        let named = documents.iter().map(|it| (it.work.clone(), it.file_name())).collect();
        let mut works = self.files_to_index(documents, update, &mut summary)?;
        let Editions { displacements, mut originals } = self.editions(&works, &named, update);
        for displacement in displacements {
            if let Some(files) = works.iter_mut().find(|files| files.name == displacement.work) {
                files.give_way(displacement, update, &mut summary);
            }
        }
        let total: usize = works.iter().map(WorkFiles::passages).sum();
        update.progress.stage("labelling", total as u64);
        let mut works = works.into_iter();
        loop {
            let batch = next_batch(&mut works);
            if batch.is_empty() {
                break;
            }
            let mut labelled = label_texts(&batch, update)?.into_iter();
            for files in batch {
                let passages = labelled.by_ref().take(files.texts.len()).collect();
                let original = originals.remove(&files.name);
                self.store_work(files, passages, update, &mut summary)?;
                original
                    .into_iter()
                    .for_each(|original| self.work.mark_as_copy(original, update.progress));
            }
        }
        for (name, original) in originals {
            if self
                .store
                .state()
                .parts()
                .iter()
                .any(|it| it.work == name && it.additions.copy_of != original)
            {
                self.turn_to(&name)?;
                self.work.mark_as_copy(original, update.progress);
            }
        }
        Ok(summary)
    }

    /// Compares the new texts with each other and with what is committed.
    fn editions(
        &self,
        works: &[WorkFiles],
        named: &FxHashSet<(String, String)>,
        update: &Update,
    ) -> Editions {
        let snapshot = self.store.state();
        let is_new = |work: &str| snapshot.parts().iter().all(|part| part.work != work);
        let labelled =
            works.iter().filter(|files| is_new(&files.name)).flat_map(|files| &files.labelled);
        let labelled =
            Vec::from_iter(labelled.map(|document| (document, part_for(document, update))));
        let new =
            works.iter().flat_map(|files| &files.texts).map(|(document, part)| (document, part));
        let new = new.chain(labelled.iter().map(|(document, part)| (*document, part)));
        let mut files = Vec::from_iter(new.map(|(document, part)| File {
            part,
            texts: document.passages.iter().map(|it| &*it.text).collect(),
            is_stored: false,
            is_named: true,
        }));
        if files.is_empty() || update.trial {
            return Editions::default();
        }
        let stored = snapshot
            .parts()
            .iter()
            .filter(|old| !files.iter().any(|new| old.is_same_file(new.part)));
        let stored = Vec::from_iter(stored.filter_map(|part| {
            let is_named = named.contains(&(part.work.clone(), part.file.clone()));
            Some(File { part, texts: snapshot.texts(part).ok()?, is_stored: true, is_named })
        }));
        files.extend(stored);
        editions::sort_out(&files, update.replace)
    }

    /// The part that a file already has, and its length.
    fn stored_part(&self, part: &Part) -> Option<(&Part, usize)> {
        if self.work.name == part.work {
            let open = &self.work.parts[self.work.part_from(&part.file)?];
            return Some((&open.part, open.passages.len()));
        }
        let stored = self.store.state().parts().iter().find(|old| old.is_same_file(part))?;
        Some((stored, stored.len as usize))
    }

    /// Groups the documents by work, leaving out the unchanged texts and those that clash.
    fn files_to_index(
        &mut self,
        documents: Vec<Document>,
        update: &Update,
        summary: &mut Summary,
    ) -> Result<Vec<WorkFiles>> {
        let parts: Vec<Part> = documents.par_iter().map(|it| part_for(it, update)).collect();
        let mut works: Vec<WorkFiles> = Vec::new();
        let mut places = FxHashMap::default();
        let mut seen = FxHashMap::default();
        for (document, part) in documents.into_iter().zip(parts) {
            let name = (part.work.clone(), part.file.clone());
            if let Some((fingerprint, other)) = seen.get(&name) {
                if *fingerprint != part.fingerprint {
                    let cause = format!(
                        "{other} has the same name and other text; rename one, or index it with {}",
                        Setting::WorkName
                    );
                    summary.refuse(&document, cause);
                }
                continue;
            }
            seen.insert(name, (part.fingerprint, document.path.display().to_string()));
            let old = self.stored_part(&part);
            let needs_storing = document.is_labelled()
                || source_file::needs_storing(&document, &part, old, update, summary);
            let is_renamed = old.is_some_and(|(old, _)| old.additions.names != document.names);
            if !needs_storing && !is_renamed {
                continue;
            }
            if needs_storing && old.is_some() && !document.is_labelled() {
                self.turn_to(&part.work)?;
                let old = self.work.part_from(&part.file).map(|number| &self.work.parts[number]);
                if old
                    .is_some_and(|old| displaces_other_text(&document, &part, old, update, summary))
                {
                    continue;
                }
            }
            let place = *places.entry(part.work.clone()).or_insert(works.len());
            if place == works.len() {
                works.push(WorkFiles { name: part.work.clone(), ..WorkFiles::default() });
            }
            if !needs_storing {
                works[place].renamed.push(part);
            } else if document.is_labelled() {
                works[place].labelled.push(document);
            } else {
                works[place].texts.push((document, part));
            }
        }
        Ok(works)
    }

    /// `labelled` has the passages of each of the work's texts.
    fn store_work(
        &mut self,
        mut files: WorkFiles,
        labelled: Vec<Vec<Passage>>,
        update: &Update,
        summary: &mut Summary,
    ) -> Result<()> {
        self.turn_to(&files.name)?;
        let work = &mut self.work;
        for part in files.renamed {
            source_file::update_names(work, part);
        }
        let mut numbers = Vec::new();
        let mut documents = Vec::new();
        for ((document, part), passages) in files.texts.into_iter().zip(labelled) {
            if source_file::is_complete(&document, &passages, summary) {
                let stored = source_file::with_provenance(&document, passages);
                numbers.push(source_file::replace_part(
                    work, &document, part, stored, update, summary,
                ));
                documents.push(document);
            }
        }
        for (&number, document) in numbers.iter().zip(&documents) {
            let worse = files.displaced.iter().filter(|it| it.better == document.file_name());
            source_file::take_place_of(
                work,
                number,
                &Vec::from_iter(worse.map(|it| it.worse.clone())),
                document,
                update,
            );
        }
        if !numbers.is_empty() {
            source_file::take_over_from_exports(work, &numbers, update);
        }
        for (at, document) in documents.iter().enumerate() {
            let earlier = work.lines(|part| !numbers[at..].contains(&part));
            source_file::set_loci_apart(work, numbers[at], &earlier, document, update);
        }
        // Where no text holds the lines, the fullest export is to hold them.
        files.labelled.sort_by_key(|document| Reverse(document.passages.len()));
        for document in &files.labelled {
            index_labelled_file(work, &mut self.log, document, update, summary)?;
        }
        self.finish_work(update.progress);
        Ok(())
    }
}

/// Indexes published texts with the built-in labeller, and commits. Their known flaws are not reported.
pub(crate) fn index_texts(
    folder: &Path,
    texts: &[PathBuf],
    progress: &dyn Progress,
) -> Result<Summary> {
    progress.stage("reading", texts.len() as u64);
    let read = texts
        .par_iter()
        .map(|path| corpus::read(path, Unit::Auto, None).inspect(|_| progress.advance(1)));
    let documents = read.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    let mut writer = IndexWriter::open_with(folder, progress)?;
    let summary =
        writer.update(documents, &Update { single_file: false, ..Update::builtin(progress) })?;
    writer.commit_with(progress)?;
    Ok(summary)
}

fn next_batch(works: &mut impl Iterator<Item = WorkFiles>) -> Vec<WorkFiles> {
    let mut batch = Vec::new();
    let mut passages = 0;
    while passages < BATCH
        && let Some(files) = works.next()
    {
        passages += files.passages();
        batch.push(files);
    }
    batch
}

/// The labelled passages of each text of each work, in order.
fn label_texts(batch: &[WorkFiles], update: &Update) -> Result<Vec<Vec<Passage>>> {
    let texts: Vec<&Document> =
        batch.iter().flat_map(|files| &files.texts).map(|(document, _)| document).collect();
    let Update { labeller, progress, .. } = *update;
    if labeller.is_local() {
        texts.par_iter().map(|document| labeller.label(document, progress)).collect()
    } else {
        texts.iter().map(|document| labeller.label(document, progress)).collect()
    }
}
