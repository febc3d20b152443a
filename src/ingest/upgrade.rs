//! Works out what format 1 did not record: which labels a file gave, and which a person corrected.

use super::new_lines::given_labels;
use super::source_file::fingerprint;
use super::work::{OpenPart, OpenWork};
use crate::Result;
use crate::label::builtin::Builtin;
use crate::label::{Labeller, is_automatic, is_corrected, origin};
use crate::store::Part;

/// The formats that can hold trees or analyses.
const LABELLED_FORMATS: [&str; 8] =
    ["json", "jsonl", "ndjson", "csv", "tsv", "conllu", "conll", "sexpr"];

/// Whether some of its trees may be corrections.
pub(super) fn may_be_corrected(part: &Part) -> bool {
    part.labellers.iter().any(|name| is_correction(name, part))
}

/// A corrected row could name any labeller, so a stranger among our own counts too.
fn is_correction(labeller: &str, part: &Part) -> bool {
    let has_ours = part.labellers.iter().any(|name| is_automatic(origin(name)));
    is_corrected(labeller) || has_ours && !is_automatic(labeller)
}

/// Afterwards each corrected passage lies over the built-in labeller's, but has no record yet.
pub(super) fn add_provenance(work: &mut OpenWork) -> Result<()> {
    for open in work.parts.iter_mut().filter(|open| !open.part.additions.has_provenance) {
        add_to_part(open)?;
        open.part.additions.has_provenance = true;
    }
    Ok(())
}

fn add_to_part(open: &mut OpenPart) -> Result<()> {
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
