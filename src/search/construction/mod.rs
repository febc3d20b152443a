//! Search by construction: every passage that is built in a stated way.
//!
//! `docs/reference/constructions.md` describes the language.
//! [`lexer`] and [`parse`] read a [`Pattern`], with
//! the vocabulary of [`terms`] and [`inflections`]. [`stretch`] answers its tests from the stored
//! columns, [`matcher`] fits it to one passage, and [`find`] runs that over an index, helped by
//! [`sieve`]. [`like`] writes the pattern of a line, from the [`features`] of its words.

mod features;
mod find;
mod found;
mod inflections;
mod lexer;
mod like;
mod matcher;
mod mistake;
mod parse;
mod pattern;
mod sieve;
mod spellings;
mod stretch;
mod terms;

#[cfg(test)]
mod tests;

pub use found::{Finding, Findings};
pub(crate) use found::{FoundLine, FoundRow};
pub(super) use inflections::grammatical_name;
pub(crate) use like::{Choices, LineFeatures, choice_name, pattern_of};
pub use pattern::Pattern;
