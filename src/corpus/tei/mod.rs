//! TEI and EpiDoc editions, in verse, prose or both.
//!
//! The header gives the [`scheme`] of citation. A [`walk`] through the text gathers its verses and
//! its prose, each under the [`place`] that was reached, and [`pieces`] makes rows of them.
//!
//! Without a declaration, every numbered division counts except acts, scenes, speeches and cards.
//! `<l>` is a verse, and so is each `<lb/>` line of an inscription. Lines without `n` are counted
//! from those that have one, and the parts of a line that speakers share are joined. Verse quoted
//! in prose belongs to the prose.
//!
//! One table in [`elements`] says what is text. Left out are back matter, notes, headings, casts,
//! speakers, stage directions, passages in the editor's language, and the [`divisions`] that stand
//! beside the edition. Of a `choice`, `app` or `subst`, the `lem`, `corr`, `reg`, `expan` or `add`
//! is read, or else the first reading.

mod broken_words;
mod divisions;
mod elements;
mod header;
mod pieces;
mod place;
mod scheme;
mod walk;
mod xpath;

use rustc_hash::FxHashSet;

pub(super) use header::is_translation;

use super::numbering::mend_slips;
use super::reading::{Parsed, RawText};
use super::xml::Element;
use scheme::Scheme;

/// The elements that a TEI file, or a part of one, has as its root.
pub(super) const ROOTS: [&str; 6] = ["tei", "tei.2", "teicorpus", "text", "body", "div"];

pub(super) fn read(document: &Element) -> Parsed<RawText> {
    let mut reading = RawText { names: header::names(document), ..cited_as_declared(document)? };
    mend_slips(&mut reading);
    Ok(reading)
}

/// Follows the first declared scheme that tells the passages apart: one that forgets a level would
/// give many of them the same locus.
fn cited_as_declared(document: &Element) -> Parsed<RawText> {
    let mut undeclared = walk::read(document, Scheme::default())?;
    let usual_repeats = repeated_loci(&undeclared);
    let schemes = scheme::declared(document);
    let has_schemes = !schemes.is_empty();
    for scheme in schemes {
        let reading = walk::read(document, scheme)?;
        if repeated_loci(&reading) <= usual_repeats + reading.rows.len() / 10 {
            return Ok(reading);
        }
    }
    let pattern = document.find("crefpattern");
    let declaration = pattern.or(document.find("refsdecl").filter(|_| has_schemes));
    if let Some(declaration) = declaration {
        let kind = "the `refsDecl` does not fit the text, so the loci follow its divisions";
        undeclared.warnings.add(kind, declaration.line);
    }
    Ok(undeclared)
}

fn repeated_loci(reading: &RawText) -> usize {
    let loci: FxHashSet<&str> = reading.rows.iter().map(|row| &*row.passage.locus).collect();
    reading.rows.len() - loci.len()
}
