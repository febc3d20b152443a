//! What a shortlist asks of a ranker.

use crate::store::Words;

/// A quick estimate of one probe's scores. Only the order of the estimates matters.
pub(super) trait Estimator: Sync {
    /// `words` are those of some passages of one segment, and `estimates` has a zero for each.
    fn estimate(&self, segment: usize, words: &Words, estimates: &mut [f32]);
}
