//! The `hybrid` score: how likely it is that one line of verse echoes another.
//!
//! A poet who echoes a line takes a few of its words, changes their endings or swaps one for a
//! synonym, and keeps them close together. So the score starts from *links*. A link joins a word of
//! the target (the later line) to a word of the source (the earlier one) if they are the same
//! dictionary word, or *lemma*, as "sing" and "sang" are; if they share a stem; or if they are near
//! in meaning. It is worth more the rarer the words are, and the more alike they are used. The two
//! lines' words are then paired off greedily, best link first, so that no word counts twice. Two
//! links whose words stand close together in both texts make a *phrase*, and the best phrase earns
//! a bonus. A link earns more if the lines are built [`alike`] around it. To that are added the
//! likenesses of the lines as wholes (their `shape` score, their [`events`], runs of letters,
//! topic), and the lemmas that the neighbouring lines share. Each of these amounts is a
//! [`Term`](super::terms::Term), and the score is their sum under learnt weights.
//!
//! The work is done in three stages, so that the last, which runs for every pair, is cheap:
//!
//! | once for | what | where |
//! |---|---|---|
//! | all targets and sources | read the words, and match the vocabularies | [`sides`], [`side`], [`vocabulary`] |
//! | each target | find its links with all the sources at once | [`links`], [`neighbours`] |
//! | each pair | pair off the words, find the phrase, add up | [`target`], [`phrase`] |
//!
//! The last stage hands each term to a [`TermSink`](sink::TermSink). One sink sums the score, one
//! takes its gradient and one explains it, so the three cannot disagree. Where only the best sources
//! are wanted, [`contest`] spares most pairs that stage.

mod alike;
mod candidates;
mod contest;
mod event_ceilings;
mod event_likeness;
mod events;
mod explain;
mod gradient;
mod lemma;
mod lemma_match;
mod line;
mod link_ceilings;
mod links;
mod neighbours;
mod phrase;
mod side;
mod sides;
mod sink;
mod structure;
mod target;
mod token;
mod vocabulary;
mod word_sketch;
mod word_table;

pub(super) use alike::MAX_TIED;
pub(crate) use contest::Contest;
pub(super) use event_likeness::{EventSums, nearness_of_lemmas};
pub(super) use events::{Event, Member};
pub(super) use lemma::{Lemma, Resemblance, stem_share};
pub(super) use lemma_match::LemmaMatch;
pub(super) use line::{Line, REACH, length_damping};
pub(super) use links::MAX_GAP;
pub(super) use neighbours::NeighbourLemmas;
pub(super) use side::Side;
pub(super) use sides::Hybrid;
pub(super) use structure::{Structures, clause_stretch};
pub(super) use target::{HybridTarget, MAX_ANCHORS, MAX_PAIRED, link_term};
