//! What the command line and the server both say of a result: its table, and its notes.

pub(crate) mod notes;
mod scenes;
mod table;

pub(crate) use notes::Note;
pub(crate) use table::{Table, pair_columns, reasons_cell};
