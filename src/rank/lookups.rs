//! The two files that the rankers have an index keep for each segment.

use super::ranker::Learnt;
use super::{echo, reading, shape};
use crate::store::{LookupKind, LookupMaker};

/// Raise the number in the stamp with any change to a lookup or the text index, to the frames, or to the
/// grams of `shape`. Tuning needs no new stamp: they take from the model only which words are
/// known or uncommon, and each passage's length, and an older model's serve well enough.
pub(crate) static LOOKUP_MAKER: LookupMaker = LookupMaker {
    stamp: concat!("7/", env!("VESTIGIA_CLASSES_CHECKSUM")),
    make: |kind, segment| match kind {
        LookupKind::Lemmas => {
            let model = &Learnt::embedded().model;
            let (words, pairs) = rayon::join(
                || reading::make_lookup(segment, model),
                || echo::pair_sections(segment, model),
            );
            Ok(words?.into_iter().chain(pairs?).collect())
        }
        LookupKind::Shapes => {
            let Learnt { model, weights } = Learnt::embedded();
            shape::make_lookup(segment, model, weights)
        }
    },
};
