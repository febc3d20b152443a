//! How many content lemmas a passage shares with each of many others.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::store::{Index, PassageId};

/// For each content lemma, the positions of the sources that have it.
pub(super) struct Overlap(FxHashMap<String, Vec<u32>>);

impl Overlap {
    pub fn new(index: &Index, sources: &[PassageId]) -> Result<Overlap> {
        let mut places: FxHashMap<String, Vec<u32>> = FxHashMap::default();
        for (&id, at) in sources.iter().zip(0..) {
            for lemma in index.passage(id)?.content_lemmas() {
                places.entry(lemma).or_default().push(at);
            }
        }
        Ok(Overlap(places))
    }

    /// `counts` has a place for each source.
    pub fn count(&self, index: &Index, target: PassageId, counts: &mut [u32]) -> Result<()> {
        counts.fill(0);
        for lemma in index.passage(target)?.content_lemmas() {
            self.0.get(&lemma).into_iter().flatten().for_each(|&at| counts[at as usize] += 1);
        }
        Ok(())
    }
}
