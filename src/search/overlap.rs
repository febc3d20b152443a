//! How many content lemmas a passage shares with each of many others.

use rustc_hash::FxHashMap;

use crate::Index;
use crate::Result;
use crate::store::PassageId;

/// The sources' content lemmas, inverted.
pub(super) struct Overlap {
    /// For each content lemma, the positions of the sources that have it.
    sources_by_lemma: FxHashMap<String, Vec<u32>>,
}

impl Overlap {
    pub fn new(index: &Index, sources: &[PassageId]) -> Result<Overlap> {
        let mut sources_by_lemma = FxHashMap::<String, Vec<u32>>::default();
        for (&id, source) in sources.iter().zip(0..) {
            for lemma in index.passage(id)?.content_lemmas() {
                sources_by_lemma.entry(lemma).or_default().push(source);
            }
        }
        Ok(Overlap { sources_by_lemma })
    }

    /// `counts` has a place for each source.
    pub fn count(&self, index: &Index, target: PassageId, counts: &mut [u32]) -> Result<()> {
        counts.fill(0);
        for lemma in index.passage(target)?.content_lemmas() {
            for &source in self.sources_by_lemma.get(&lemma).into_iter().flatten() {
                counts[source as usize] += 1;
            }
        }
        Ok(())
    }
}
