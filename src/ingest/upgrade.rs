//! The one migration: it gives passages of format 1 what that format did not record.
//!
//! That is which labels a file gave and which a person corrected, and each passage's scansion and
//! syntax. No tree, lemma or inflection changes. An index of format 2 may still hold such passages.

use std::collections::BTreeSet;

use super::new_lines::given_labels;
use super::source_file::fingerprint;
use super::work::{OpenPart, OpenWork};
use crate::Result;
use crate::label::builtin::Builtin;
use crate::label::{Labeller, Word, is_automatic, is_corrected, origin};
use crate::own::log::JoinedCopies;
use crate::store::{Part, Snapshot};

/// The formats that can hold trees or analyses.
const LABELLED_FORMATS: [&str; 8] =
    ["json", "jsonl", "ndjson", "csv", "tsv", "conllu", "conll", "sexpr"];

/// The works that are to be upgraded, or whose passages may disagree with the corrections.
pub(super) fn works_behind(snapshot: &Snapshot, copies: &JoinedCopies) -> Result<BTreeSet<String>> {
    let mut works = copies.unapplied.clone();
    for part in snapshot.parts() {
        let may_lack_records = copies.spare_is_lost || !part.additions.has_provenance;
        if may_lack_records && may_be_corrected(part) || !snapshot.is_scanned(part)? {
            works.insert(part.work.clone());
        }
    }
    Ok(works)
}

/// Upgrades a work that was loaded from `snapshot`. Afterwards each corrected passage lies over the
/// built-in labeller's, but may have no record yet.
pub(super) fn upgrade(work: &mut OpenWork, snapshot: &Snapshot) -> Result<()> {
    for open in &mut work.parts {
        if !open.part.additions.has_provenance {
            add_provenance(open)?;
            open.part.additions.has_provenance = true;
        }
        // A part whose scansions are damaged has been labelled again by now.
        if !snapshot.is_scanned(&open.part).unwrap_or(true) {
            add_scansion_and_syntax(open)?;
        }
    }
    Ok(())
}

/// Both are made to fit the stored lemmas and inflections.
fn add_scansion_and_syntax(open: &mut OpenPart) -> Result<()> {
    let mut document = open.bare_document();
    for (read, stored) in document.passages.iter_mut().zip(&open.passages) {
        read.analysis =
            Some(stored.uncorrected.words.iter().map(Word::analysis_with_syntax).collect());
    }
    for (stored, read) in open.passages.iter_mut().zip(Builtin.label(&document, &())?) {
        let passage = &mut stored.uncorrected;
        // A text in another language has no analysis, and the parser would make one up.
        if passage.words.iter().any(|word| word.upos().is_some()) {
            passage.set_attachments(read.attachments());
        }
        passage.scan = read.scan;
    }
    open.changed = true;
    Ok(())
}

/// Whether some of its trees may be corrections.
fn may_be_corrected(part: &Part) -> bool {
    part.labellers.iter().any(|name| is_correction(name, part))
}

/// A corrected row could name any labeller, so a stranger among our own counts too.
fn is_correction(labeller: &str, part: &Part) -> bool {
    let has_ours = part.labellers.iter().any(|name| is_automatic(origin(name)));
    is_corrected(labeller) || has_ours && !is_automatic(labeller)
}

fn add_provenance(open: &mut OpenPart) -> Result<()> {
    let bare = open.bare_document();
    let OpenPart { part, passages, changed } = open;
    let file = part.file.to_lowercase();
    let extension = file.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default();
    let could_be_labelled = LABELLED_FORMATS.contains(&extension)
        || file.is_empty()
        || !part.labellers.iter().any(|name| is_automatic(origin(name)));
    let is_labelled = could_be_labelled && part.fingerprint != fingerprint(&bare.passages);
    part.additions.from_labelled_file = is_labelled;
    if !is_labelled && !may_be_corrected(part) {
        return Ok(());
    }
    for (stored, builtin) in passages.iter_mut().zip(Builtin.label(&bare, &())?) {
        if stored.corrected.is_some() {
            continue;
        }
        if is_correction(&stored.uncorrected.labeller, part) {
            stored.corrected = Some(std::mem::replace(&mut stored.uncorrected, builtin));
            *changed = true;
        } else if is_labelled {
            stored.given = given_labels(&stored.uncorrected, false, &builtin);
        }
    }
    Ok(())
}
