//! What the command line and the server both say of a result: its table, its notes, and an
//! apparatus of its parallels.

mod apparatus;
pub(crate) mod constructions;
mod excerpt;
mod heads;
mod kept;
pub(crate) mod notes;
mod scenes;
mod table;

pub(crate) use apparatus::{Apparatus, Markup, Simile};
pub(crate) use excerpt::quotation;
pub(crate) use heads::Head;
pub(crate) use kept::kept_apparatus;
pub(crate) use notes::Note;
pub(crate) use table::{Table, pair_columns, reasons_cell};
