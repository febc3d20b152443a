//! The `hybrid` score: how likely it is that one line of verse echoes another.
//!
//! A poet who echoes a line takes a few of its words, changes their endings or swaps one for a
//! synonym, and keeps them close together. So the score starts from *links*. A link joins a word of
//! the target (the later line) to a word of the source (the earlier one) if they are the same
//! dictionary word, or *lemma*, as "sing" and "sang" are; if they share a stem; or if they are near
//! in meaning. It is worth more the rarer the words are, and the more alike they are used. The two
//! lines' words are then paired off greedily, best link first, so that no word counts twice. Two
//! links whose words stand close together in both texts make a *phrase*, and the best phrase earns
//! a bonus. To that are added the likenesses of the lines as wholes (their `shape` score, their
//! events, runs of letters, topic), and the lemmas that the neighbouring lines share.
//!
//! The [`terms`](super::terms) say what each of those is worth. This module finds the links and the
//! phrase, and knows no term by name but the two whose grams an explanation lists.
//!
//! | once for | what | where |
//! |---|---|---|
//! | all the sources | read their words, and invert their grams | [`sources`] |
//! | each target | list the lemmas that it could be linked with | [`target`] |
//! | each target and all the sources | find the links | [`links`] |
//! | each pair | pair off the words, find the phrase, add up | [`score`] |
//!
//! Where only the best sources are wanted, [`best`] spares most pairs the last step. Where there
//! are too many sources to read, [`clues`] says what to look for.

mod best;
mod clues;
mod explain;
mod links;
mod score;
mod sources;
mod target;

pub(super) use score::{Scoring, estimates};
pub(super) use sources::HybridSources;
pub(super) use target::HybridTarget;
