//! What indexing a document means: nothing if it is unchanged, a correction if it brings trees for
//! passages that the work already has, and otherwise a new or replaced part.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

use super::IndexWriter;
use super::manifest::Part;
use crate::corpus::{self, Document, Unit};
use crate::label::builtin::Builtin;
use crate::label::{Labeller, Passage};
use crate::progress::Progress;
use crate::{Error, Result};

/// Passages labelled in one go: enough to keep all cores busy, and little memory.
const BATCH: usize = 20_000;

/// How documents are to be indexed.
pub(crate) struct Update<'a> {
    pub labeller: &'a dyn Labeller,
    /// Whether an unchanged file that another labeller labelled is labelled again.
    pub relabel: bool,
    /// Whether the documents are only the first few passages of their files.
    pub trial: bool,
    pub progress: &'a dyn Progress,
}

/// What became of the documents.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub added: usize,
    pub replaced: usize,
    pub unchanged: usize,
    /// Passages stored from the added and replaced files.
    pub passages: usize,
    /// Passages whose labels were replaced by given ones.
    pub corrected: usize,
    /// Why each document that was left out was.
    pub failures: Vec<Error>,
}

fn part_for(document: &Document, labeller: &dyn Labeller) -> Part {
    let mut hash = Sha256::new();
    for passage in &document.passages {
        hash.update(format!("{}\0{}\0", passage.locus, passage.text));
        if let Some(tree) = &passage.tree {
            hash.update(format!("{tree}\0{}\0", passage.labeller.as_deref().unwrap_or_default()));
        }
        for word in passage.analysis.iter().flatten() {
            let (head, relation) =
                word.dependency.as_ref().map_or((0, ""), |d| (d.head, &d.relation));
            hash.update(format!("{} {} {head} {relation}\0", word.lemma, word.morph.0));
        }
    }
    Part {
        work: document.work.clone(),
        file: document.path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        fingerprint: hash.finalize().into(),
        citation: document.citation.clone(),
        prose: document.prose,
        recipe: labeller.recipe(),
        labellers: Vec::new(),
        segment: 0,
        start: 0,
        len: 0,
        words: 0,
    }
}

impl IndexWriter {
    /// Reads a file in any supported format and labels it with the built-in labeller. Returns the
    /// reader's warnings. An unchanged file changes nothing; a changed one replaces its passages.
    pub fn add_file(&mut self, path: impl AsRef<Path>, unit: Unit) -> Result<Vec<String>> {
        let documents = corpus::read(path.as_ref(), unit, None)?;
        let warnings = documents.iter().flat_map(|document| document.warnings.clone()).collect();
        let update = Update { labeller: &Builtin, relabel: false, trial: false, progress: &() };
        self.update(documents, &update)?.failures.pop().map_or(Ok(warnings), Err)
    }

    fn stored(&self, part: &Part) -> Option<&Part> {
        self.manifest.parts.iter().find(|old| (&old.work, &old.file) == (&part.work, &part.file))
    }

    pub(crate) fn update(&mut self, documents: Vec<Document>, update: &Update) -> Result<Tally> {
        let mut tally = Tally::default();
        let parts: Vec<Part> =
            documents.par_iter().map(|document| part_for(document, update.labeller)).collect();
        let mut todo = Vec::new();
        let mut seen: FxHashMap<(String, String), ([u8; 32], PathBuf)> = FxHashMap::default();
        for (document, part) in documents.into_iter().zip(parts) {
            let refuse = |cause: String| Error::input(&document.path, None, cause);
            let old = self.stored(&part);
            let first = (part.fingerprint, document.path.clone());
            match seen.get(&(part.work.clone(), part.file.clone())) {
                Some((fingerprint, _)) if *fingerprint == part.fingerprint => continue,
                Some((_, other)) => tally.failures.push(refuse(format!(
                    "{} has the same name and other text; rename one, or index it with --work NAME",
                    other.display()
                ))),
                None if old.is_some_and(|old| {
                    old.fingerprint == part.fingerprint
                        && (old.recipe == part.recipe || !update.relabel || document.has_trees())
                }) =>
                {
                    tally.unchanged += 1
                }
                None if update.trial
                    && old.is_some_and(|old| old.len as usize > document.passages.len()) =>
                {
                    let cause = "--limit would cut short what is indexed of it; try it with `vestigia label`";
                    tally.failures.push(refuse(cause.to_owned()));
                }
                None => todo.push((document, part.clone())),
            }
            seen.entry((part.work, part.file)).or_insert(first);
        }
        // Corrections come after the texts that they correct.
        todo.sort_by_key(|(document, _)| document.has_trees());

        let size =
            |todo: &[(Document, Part)]| todo.iter().map(|(d, _)| d.passages.len()).sum::<usize>();
        update.progress.stage("labelling", size(&todo) as u64);
        let mut todo = todo.into_iter().peekable();
        while todo.peek().is_some() {
            let mut batch = Vec::from_iter(todo.next());
            while update.labeller.is_local() && size(&batch) < BATCH && todo.peek().is_some() {
                batch.extend(todo.next());
            }
            let label =
                |(document, _): &(Document, Part)| update.labeller.label(document, update.progress);
            let labelled: Vec<Vec<Passage>> = batch.par_iter().map(label).collect::<Result<_>>()?;
            let name = update.labeller.name();
            for ((document, mut part), passages) in batch.into_iter().zip(labelled) {
                let mut made =
                    document.passages.iter().zip(&passages).filter(|(read, _)| read.tree.is_none());
                if made.any(|(_, passage)| passage.labeller != name) {
                    // A fallback filled in, so the next run asks for those passages again.
                    part.recipe.clear();
                }
                self.store(&document, part, passages, update.progress, &mut tally)?;
            }
        }
        Ok(tally)
    }

    fn store(
        &mut self,
        document: &Document,
        part: Part,
        mut passages: Vec<Passage>,
        progress: &dyn Progress,
        tally: &mut Tally,
    ) -> Result<()> {
        if let missing @ 1.. = document.passages.len() - passages.len() {
            let cause = format!(
                "not indexed, since {missing} of its passages have no tree; run again to ask for those \
                 alone, or add --fallback builtin"
            );
            tally.failures.push(Error::input(&document.path, None, cause));
            return Ok(());
        }
        let warn =
            |warning: &str| progress.warn(&format!("{}: {warning}", document.path.display()));
        let mut partial =
            passages.iter().filter(|p| p.words.iter().any(|word| word.label.is_none()));
        if let Some(first) = partial.next() {
            let (count, locus) = (partial.count() + 1, &first.locus);
            warn(&format!("{count} trees leave out a word of their line, the first at {locus}"));
        }
        if self.stored(&part).is_some_and(Part::is_pending) {
            self.flush(&())?;
        }
        if let Some(old) = self.stored(&part) {
            self.inherit(old, document, &mut passages)?.iter().for_each(|warning| warn(warning));
        }
        if document.has_trees() {
            let corrected = self.correct(&part, &mut passages)?;
            tally.corrected += corrected;
            if passages.is_empty() && self.stored(&part).is_none() {
                tally.unchanged += usize::from(corrected == 0);
                return Ok(());
            }
        }
        if let renamed @ 1.. = self.distinguish(&part, &mut passages)? {
            warn(&format!(
                "{renamed} loci repeat those of another file of {0}, and got a suffix such as ~2; if this \
                 is a second edition, run `vestigia remove {0}` and index each under its own --work NAME",
                part.work
            ));
        }
        *if self.stored(&part).is_some() { &mut tally.replaced } else { &mut tally.added } += 1;
        tally.passages += passages.len();
        // A segment that fills up here is written without taking over the progress bar.
        self.put(part, &passages, &())
    }
}
