//! Who does what in each clause, whatever its voice and word order.
//!
//! A clause's *frame* is its [`Action`](crate::latin::Action) and its *participants*, each in a
//! deep [`Role`]. Frames are not stored: they are worked out from the words' lemmas, inflections,
//! labels and dependencies. [`sense`] looks the lemmas up, [`clauses`] finds each word's clause,
//! [`roles`] says what a noun is to its verb, and [`build`] puts the three together. For a passage
//! that has no dependencies, [`guess`] supplies some from the labels.
//!
//! A participle is a clause, whose subject is its noun. A verb joined by *et* shares the subject
//! before it, *potest fugere* is one clause, and a relative pronoun stands for its noun.

mod build;
mod clauses;
mod frame;
mod guess;
mod read;
mod roles;
mod sense;
mod summary;
mod word;

#[cfg(test)]
mod tests;

pub(crate) use frame::{Frame, Frames, Role};
pub(crate) use sense::Senses;
pub(crate) use summary::{FrameSummary, stored_summaries, summaries};
