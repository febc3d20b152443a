//! The two files that the rankers have an index keep for each segment.

use super::ranker::Learnt;
use super::{echo, reading, shape};
use crate::store::{LookupKind, LookupMaker};

/// Raise the number in the stamp with any change to a lookup or the text index, to the frames, or to the
/// grams of `shape`. Tuning needs no new stamp: they take from the model only which words are
/// uncommon and each passage's length, and an older model's serve well enough.
pub(crate) static LOOKUP_MAKER: LookupMaker = LookupMaker {
    stamp: concat!("6/", env!("VESTIGIA_CLASSES_CHECKSUM")),
    make: |kind, segment| match kind {
        LookupKind::Lemmas => {
            let mut sections = reading::make_lookup(segment)?;
            sections.extend(echo::pair_sections(segment, &Learnt::embedded().model)?);
            Ok(sections)
        }
        LookupKind::Shapes => {
            let Learnt { model, weights } = Learnt::embedded();
            shape::make_lookup(segment, model, weights)
        }
    },
};
