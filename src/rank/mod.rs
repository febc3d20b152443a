//! The four scores, each stated once. `docs/methods/rankers.md` describes them for a reader.
//!
//! [`grammar`] is the paper's. The other three are weighted sums of the [`terms`]: [`shape`] reads no
//! word, [`hybrid`] adds the words, and `event` is `hybrid` under other weights. A [`Ranker`] is the
//! one way in to those three, so a pair has one score wherever it is met. A score is a function of
//! the two passages, their surroundings and what was [`Learnt`] alone.

mod breakdown;
pub(crate) mod echo;
mod event_lists;
mod events;
mod evidence;
mod explanation;
pub(crate) mod grammar;
mod grams;
mod hit;
mod hybrid;
mod label_order;
mod lookups;
pub(crate) mod model;
mod morphology;
mod pairing;
mod punctuation;
mod ranker;
mod reading;
mod relatives;
mod shape;
mod spelling;
mod terms;
mod text;
mod verse_place;

pub use explanation::{Contribution, Cosines, Explanation, SharedFeature};
pub(crate) use hit::Wanted;
pub use hit::{Hit, Rank};
pub(crate) use lookups::LOOKUP_MAKER;
pub(crate) use pairing::{Scorer, scorer};
pub(crate) use ranker::{Learnt, Ranker, Target};
pub(crate) use reading::spelling_keys;
pub(crate) use relatives::Relatives;
pub(crate) use terms::Part;
pub(crate) use text::Asked;
#[cfg(feature = "train")]
pub(crate) use {
    pairing::{Pairing, ScoreGradient},
    shape::Outline,
    spelling::{add_letter_grams, bare_form, fingerprint, word_pair_gram},
    terms::{PerTerm, Term},
};
