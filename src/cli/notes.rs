//! A result's notes, on standard error.

use super::console::Console;
use crate::progress::Progress;
use crate::report::Note;
use crate::stats::Caution;
use crate::{Index, Result};

pub(super) fn print_notes(console: &Console, notes: &[Note]) {
    for note in notes {
        match note {
            Note::Remark(text) | Note::TieAtCut(text) => console.note(text),
            Note::Caution(Caution::UnlikeLengths { .. }) => {
                console.warn(&format!("{note}, with `--per word`"));
            }
            Note::Warning(_) | Note::Caution(_) => console.warn(&note.to_string()),
        }
    }
}

/// Says which works a span of years takes in for want of a surer date.
pub(super) fn note_selections<'a>(
    console: &Console,
    index: &Index,
    selections: impl IntoIterator<Item = &'a String>,
) -> Result<()> {
    for note in index.resolver().selection_notes(selections)? {
        console.note(&note);
    }
    Ok(())
}
