//! From a hit of `hybrid` to a parallel as a commentator would note it.
//!
//! `hybrid` scores two lines, and knows nothing of the index. A commentator cites two [`spans`],
//! and weighs more than their words: whether many others have those words too, and whether the
//! author is known to have read the source. [`favourites`] learns the last from the text, and
//! [`signs`] turns all of it into a likelihood. [`vocabulary`] weighs a longer stretch as a whole.

mod chain;
mod favourites;
pub(crate) mod signs;
mod spans;
mod vocabulary;
mod window;

pub(super) use favourites::pair_sections;
pub(crate) use favourites::{Favour, Favourites};
pub(crate) use spans::{SharedWord, SpanFinder, Spans};
pub(crate) use vocabulary::Vocabulary;
pub(crate) use window::{WordPlace, poem_of, within_poem};
