//! What the command line and the server both say of a result: its table, its notes, and an
//! apparatus of its parallels.

mod apparatus;

mod excerpt;
mod heads;
mod kept;
pub(crate) mod notes;

mod table;

pub use apparatus::{Apparatus, Markup};
pub(crate) use excerpt::quotation;
pub(crate) use heads::Head;
pub(crate) use kept::kept_apparatus;
pub(crate) use notes::Note;
pub(crate) use table::{Row, Table, in_guillemets, marked};
