//! The two files that the rankers have an index keep for each segment.

use super::ranker::Learnt;
use super::{reading, shape};
use crate::store::{LookupKind, LookupMaker};

/// Raise the number in the stamp with any change to a lookup or the text index, to the frames, or to the
/// grams of `shape`. Tuning needs no new stamp: the lookup of words knows no model, and that of
/// shapes takes from it only each passage's length, which serves an estimate well enough.
pub(crate) static LOOKUP_MAKER: LookupMaker = LookupMaker {
    stamp: concat!("5/", env!("VESTIGIA_CLASSES_CHECKSUM")),
    make: |kind, segment| match kind {
        LookupKind::Lemmas => reading::make_lookup(segment),
        LookupKind::Shapes => {
            let Learnt { model, weights } = Learnt::embedded();
            shape::make_lookup(segment, model, weights)
        }
    },
};
