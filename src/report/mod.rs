//! What the command line and the server both say of a result: its table, its notes, and an
//! apparatus of its parallels.

mod apparatus;

mod excerpt;
#[cfg(feature = "cli")]
mod heads;
#[cfg(feature = "cli")]
mod history;
#[cfg(feature = "cli")]
mod kept;
mod markup;
#[cfg(feature = "cli")]
pub(crate) mod notes;

#[cfg(feature = "cli")]
mod table;

pub use apparatus::Apparatus;
pub(crate) use excerpt::quotation;
#[cfg(feature = "cli")]
pub(crate) use heads::Head;
#[cfg(feature = "cli")]
pub(crate) use history::phrase_document;
#[cfg(feature = "cli")]
pub(crate) use kept::kept_apparatus;
pub use markup::Markup;
#[cfg(feature = "cli")]
pub(crate) use notes::Note;
#[cfg(feature = "cli")]
pub(crate) use table::{Row, Table, in_guillemets, marked};
