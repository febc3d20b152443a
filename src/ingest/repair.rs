//! Finds damage, and writes a damaged index again from whatever can still be read.
//!
//! | damage to | repair |
//! |---|---|
//! | a derived file | makes it again |
//! | the manifest | takes its spare, or else lists the segments |
//! | the corrections or the spare | takes the other; unreadable lines stay in a `.damaged` copy |
//! | one bit in a block of a segment | finds it by the checksum and sets it right |
//! | a segment's trees or words | keeps the other columns, and labels those passages again |
//! | a segment's texts or loci | keeps the other passages, and names the files to index again |
//!
//! A segment that lost anything is kept as `vestigia-N.passages.damaged`.

use std::collections::BTreeSet;
use std::path::Path;

use super::overlay::record_the_unrecorded;
use super::upgrade::upgrade;
use super::work::{OpenPart, OpenWork, document_of};
use super::writer::{IndexWriter, read_corrections};
use crate::corpus::Unlabelled;
use crate::label::builtin::Builtin;
use crate::label::{IMPORTED, Labeller, is_automatic, is_corrected, origin};
use crate::own::log::{JoinedCopies, damage_at};
use crate::progress::{Progress, counted};
use crate::rank::LOOKUP_MAKER;
use crate::store::OwnFile;
use crate::store::{self, Findings, Given, Part, Salvaged, Snapshot, StoredPassage, Writer};
use crate::{Error, Result};

/// Tests every checksum of an index, those of its corrections included.
pub(crate) fn verify(folder: &Path) -> Result<Findings> {
    let mut findings = store::verify(folder)?;
    match Snapshot::open(folder) {
        Ok(snapshot) => {
            let copies = JoinedCopies::read(&snapshot)?;
            let path = OwnFile::Corrections.find(folder);
            findings.files += usize::from(path.is_some());
            for (path, line) in &copies.damaged {
                findings.faults.push(Error::damaged(path, damage_at(*line)));
            }
            if let Some(path) = path.filter(|_| !copies.unapplied.is_empty()) {
                let cause = format!("the index has not taken in all of {}", path.display());
                findings.faults.push(Error::Index(cause));
            }
        }
        // That is among the faults already, unless a writer has just cleared the file.
        Err(Error::Damaged { .. }) => {}
        Err(error) => return Err(error),
    }
    Ok(findings)
}

/// Writes the whole index again. Labels that are lost are made again from the stored text, and a
/// damaged segment is kept beside the index. Returns the files of which some text is lost too.
pub(crate) fn repair(folder: &Path, progress: &dyn Progress) -> Result<Vec<String>> {
    let store = Writer::open_for_repair(folder, &LOOKUP_MAKER, progress)?;
    let log = read_corrections(&store, progress)?.log;
    let mut parts = store.state().parts().to_vec();
    parts.sort_by(|a, b| a.work.cmp(&b.work));
    let mut writer = IndexWriter::new(store, log);
    let mut lost_files = Vec::new();
    let mut damaged_segments = BTreeSet::new();
    progress.stage("reading the stored labels", parts.len() as u64);
    for parts in parts.chunk_by(|a, b| a.work == b.work) {
        let mut work = OpenWork { name: parts[0].work.clone(), parts: Vec::new() };
        for part in parts {
            let salvaged = writer.store.state().salvage(part);
            if !salvaged.iter().all(|passage| matches!(passage, Salvaged::Whole(_))) {
                damaged_segments.insert(part.segment);
            }
            if salvaged.iter().any(|passage| matches!(passage, Salvaged::Lost)) {
                lost_files.push(part.file.clone());
            }
            work.parts.push(rebuild(part.clone(), salvaged, progress)?);
            progress.advance(1);
        }
        upgrade(&mut work, writer.store.state())?;
        record_the_unrecorded(&work, &mut writer.log);
        writer.work = work;
        writer.finish_work(progress);
        writer.put_work_away()?;
    }
    for segment in damaged_segments {
        if let Some(copy) = writer.store.keep_segment(segment)? {
            progress.note(&format!("the damaged file is kept as {}", copy.display()));
        }
    }
    writer.commit_with(progress)?;
    Ok(lost_files)
}

/// A part of the passages that are left, with their lost labels made again.
fn rebuild(mut part: Part, salvaged: Vec<Salvaged>, progress: &dyn Progress) -> Result<OpenPart> {
    let mut reads = Vec::new();
    let mut whole = Vec::new();
    let mut is_damaged = false;
    for passage in salvaged {
        is_damaged |= !matches!(passage, Salvaged::Whole(_));
        match passage {
            Salvaged::Whole(stored) => {
                let passage = &stored.uncorrected;
                let locus = passage.locus.clone();
                reads.push(Unlabelled { locus, text: passage.text.clone(), ..Default::default() });
                whole.push(Ok(*stored));
            }
            Salvaged::Partly { read, given } => {
                reads.push(usable(read, &part));
                whole.push(Err(given));
            }
            Salvaged::Lost => {}
        }
    }
    if !is_damaged {
        return Ok(OpenPart {
            part,
            passages: whole.into_iter().flatten().collect(),
            changed: true,
        });
    }
    // Indexing the file again must not count it as unchanged.
    part.fingerprint = [0; 32];
    let document = document_of(&part, reads);
    let mut passages = Vec::new();
    let mut new_trees = 0;
    let mut new_words = 0;
    let labelled = document.passages.iter().zip(Builtin.label(&document, &())?);
    for (mut stored, (read, passage)) in whole.into_iter().zip(labelled) {
        // The passage next to a whole one may be lost, and its words with it.
        if let Some(whole) = stored.as_mut().ok().filter(|it| it.uncorrected.has_outer_heads()) {
            whole.uncorrected.set_attachments(passage.attachments());
        }
        passages.push(stored.unwrap_or_else(|given| {
            new_trees += usize::from(read.tree.is_none());
            new_words += usize::from(read.analysis.is_none());
            let is_labelled = part.additions.from_labelled_file;
            let tree = is_labelled || !is_automatic(&passage.labeller);
            let guess = Given { tree, words: is_labelled, syntax: false };
            let Given { tree, words, syntax } = given.unwrap_or(guess);
            let given = Given {
                tree: tree && read.tree.is_some(),
                words: words && read.analysis.is_some(),
                syntax: syntax && read.has_syntax(),
            };
            StoredPassage::new(passage, given)
        }));
    }
    if new_trees + new_words > 0 {
        progress.warn(&format!(
            "{}: the built-in labeller made {} and the lemmas and inflections of {} again; if they \
             were an LLM's or the file's own, index {} again",
            part.work,
            counted(new_trees, "tree"),
            counted(new_words, "passage"),
            part.file
        ));
    }
    Ok(OpenPart { part, passages, changed: true })
}

/// Names the labeller of a tree where that is lost, and drops a tree that is only a correction's.
fn usable(mut read: Unlabelled, part: &Part) -> Unlabelled {
    if read.labeller.is_none() {
        let first = part.labellers.first().map_or(IMPORTED, |name| origin(name));
        let is_only_one = part.labellers.iter().all(|name| origin(name) == first);
        read.labeller = Some(if is_only_one { first } else { IMPORTED }.to_owned());
    }
    // In format 1 the passage is the only record of its correction.
    if read.labeller.as_deref().is_some_and(is_corrected) && part.additions.has_provenance {
        read.tree = None;
        read.analysis = None;
    }
    read
}
