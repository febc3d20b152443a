//! What is known to be amiss in the published texts that `fetch` gets, or once got.

use super::facts::WorkFacts;
use crate::store::Work;

/// How a file's name starts, and what a reader should know.
const FLAWS: [(&str, &str); 11] = [
    ("augustine.de_doctrina_christiana.part.4.tess", "incomplete: only book 4"),
    ("augustine.epistulae_selections.part", "incomplete: a selection, with its own numbers"),
    ("catullus.carmina.tess", "poems 61 and 68 are numbered otherwise in many editions"),
    ("jerome.vulgate.part.32.daniel.tess", "incomplete: Daniel stops at 3.23"),
    ("lucretius.de_rerum_natura.part", "transposed lines are numbered where they stand"),
    (
        "martial.epigrams.part",
        "incomplete: it lacks the hendecasyllables and scazons; fetch it again",
    ),
    ("ovid.amores.", "1.13 and 3.11 are numbered otherwise in many editions"),
    ("ovid.metamorphoses.part", "962 lines are not numbered as they are cited; fetch it again"),
    ("ovid.metamorphoses.xml", "incomplete: 66 of the usual line numbers have no verse"),
    (BY_CHAPTER, "numbered by chapters, and not by the usual sections"),
    (
        "propertius.elegies.tess",
        "a quarter of the lines of books 2 to 4 have other numbers elsewhere",
    ),
];
const BY_CHAPTER: &str = "pliny_the_elder.naturalis_historia.part";

/// Adds them to a work's note, and to its abbreviation if that would mislead.
pub(super) fn add_to(facts: &mut WorkFacts, work: &Work) {
    let has_file = |start: &str| work.files.iter().any(|file| file.starts_with(start));
    for (_, flaw) in FLAWS.iter().filter(|(start, _)| has_file(start)) {
        facts.add_note(flaw);
    }
    if let Some(abbreviation) = facts.abbreviation.as_mut().filter(|_| has_file(BY_CHAPTER)) {
        *abbreviation += " (by chapter)";
    }
}
