//! A result's notes, on standard error.

use super::console::Console;
use crate::progress::Progress;
use crate::report::Note;
use crate::stats::Caution;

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
