//! The weighted overlap of two bags of grams, for one target with many sources.
//!
//! A *gram* is a small pattern in a passage, such as "a verb, then a noun". It belongs to a
//! *family* of like patterns. Its weight is its rarity, from the model, times its family's weight.
//! The overlap of two passages is the weight of the grams that both have, over the geometric mean
//! of their own total weights, so it runs from 0 to 1. The sources' grams are inverted, as in a
//! text search engine, and a target then visits only the sources that share a gram with it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::model::Model;
use crate::features::kernel::prefetch;
use crate::retrieve::bitmap::add_where_set;

/// Repeats of a gram in one passage beyond these are ignored.
pub(super) const MAX_REPEATS: u64 = 32;

/// A gram gets a bitmap if more than one source in so many has it.
const BITMAP_SHARE: usize = 32;
/// So many sources are summed at a time, which keeps their sums in the nearest cache.
const BLOCK: usize = 4096;

/// A small pattern in a passage.
#[derive(Debug, Clone)]
pub(crate) struct Gram {
    /// The family in the top byte, then the content. The low byte is free for numbering repeats.
    pub key: u64,
    /// The words that it spans.
    pub words: Range<usize>,
}

impl Gram {
    /// `content` has at most 48 bits.
    #[inline]
    pub fn new(family: u8, content: u64, words: Range<usize>) -> Gram {
        Gram { key: u64::from(family) << 56 | content << 8, words }
    }

    pub fn family(&self) -> usize {
        (self.key >> 56) as usize
    }
}

/// One passage's grams with their rarities. A repeat has a key of its own, so that it matches
/// only another repeat.
pub(super) struct GramBag {
    pub grams: Vec<(Gram, f32)>,
}

impl GramBag {
    pub fn new(model: &Model, grams: Vec<Gram>) -> GramBag {
        let mut repeats = FxHashMap::<u64, u64>::default();
        repeats.reserve(grams.len());
        let mut numbered = Vec::with_capacity(grams.len());
        for gram in grams {
            let repeat = *repeats.entry(gram.key).and_modify(|count| *count += 1).or_default();
            if repeat < MAX_REPEATS {
                let rarity = model.gram_rarity(gram.key);
                numbered.push((Gram { key: gram.key + repeat, ..gram }, rarity));
            }
        }
        GramBag { grams: numbered }
    }

    fn rarities_by_family<const FAMILIES: usize>(&self) -> [f32; FAMILIES] {
        let mut rarities = [0.0; FAMILIES];
        for (gram, rarity) in &self.grams {
            rarities[gram.family()] += rarity;
        }
        rarities
    }

    pub fn inverse_norm<const FAMILIES: usize>(&self, weights: &[f32; FAMILIES]) -> f32 {
        inverse_norm(&self.rarities_by_family::<FAMILIES>(), weights)
    }
}

/// One over the root of a passage's total weight, or zero if it has none. `rarities` are summed
/// by family.
fn inverse_norm(rarities: &[f32], weights: &[f32]) -> f32 {
    let total: f32 = rarities.iter().zip(weights).map(|(rarity, weight)| rarity * weight).sum();
    if total > 0.0 { total.sqrt().recip() } else { 0.0 }
}

/// Sums that start a cache line, so that no vector of them lies across two.
#[repr(align(64))]
struct Block([f32; BLOCK]);

/// The sources that have one gram.
enum Posting<'a> {
    Bitmap(&'a [u8]),
    /// Those that have not yet been added to.
    List(&'a [u32]),
}

impl Posting<'_> {
    /// Adds a weight to their sums in the block that starts with the source `first`.
    fn add_to(&mut self, sums: &mut [f32], first: usize, weight: f32) {
        match self {
            Posting::Bitmap(bitmap) => add_where_set(&bitmap[first / 8..], weight, sums),
            Posting::List(sources) => {
                let mut added = 0;
                for &source in *sources {
                    let Some(sum) = sums.get_mut(source as usize - first) else { break };
                    *sum += weight;
                    added += 1;
                }
                *sources = &sources[added..];
            }
        }
    }
}

/// The grams of the sources, inverted.
pub(super) struct GramIndex<const FAMILIES: usize> {
    /// For each gram's key, the sources that have it, in order.
    postings: FxHashMap<u64, Vec<u32>>,
    /// The same as bitmaps, for the commonest grams, once all the sources are in.
    bitmaps: FxHashMap<u64, Vec<u8>>,
    /// Whether `postings` was given, at the start, every key that will be asked for.
    keys_are_fixed: bool,
    family_weights: [f32; FAMILIES],
    /// For each source, its grams' rarities summed by family, so that the weights can be changed.
    #[cfg(feature = "train")]
    rarities: Vec<[f32; FAMILIES]>,
    inverse_norms: Vec<f32>,
}

impl<const FAMILIES: usize> GramIndex<FAMILIES> {
    /// With `only_target`, no other bag will be compared, which saves time and memory.
    pub fn new(family_weights: [f32; FAMILIES], only_target: Option<&GramBag>) -> Self {
        let wanted = only_target.iter().flat_map(|bag| &bag.grams);
        GramIndex {
            postings: wanted.map(|(gram, _)| (gram.key, Vec::new())).collect(),
            bitmaps: FxHashMap::default(),
            keys_are_fixed: only_target.is_some(),
            family_weights,
            #[cfg(feature = "train")]
            rarities: Vec::new(),
            inverse_norms: Vec::new(),
        }
    }

    /// Adds the next source.
    pub fn push(&mut self, model: &Model, grams: &[Gram]) {
        let source = self.inverse_norms.len() as u32;
        let mut rarities = [0.0; FAMILIES];
        for gram in grams {
            rarities[gram.family()] += model.gram_rarity(gram.key);
            self.post(gram, source);
        }
        self.inverse_norms.push(inverse_norm(&rarities, &self.family_weights));
        #[cfg(feature = "train")]
        self.rarities.push(rarities);
    }

    /// Lists the source under the first repeat of the gram that does not list it yet.
    #[inline]
    fn post(&mut self, gram: &Gram, source: u32) {
        for key in gram.key..gram.key + MAX_REPEATS {
            let sources = if self.keys_are_fixed {
                self.postings.get_mut(&key)
            } else {
                Some(self.postings.entry(key).or_default())
            };
            let Some(sources) = sources else { return };
            if sources.last() != Some(&source) {
                sources.push(source);
                return;
            }
        }
    }

    /// Speeds up [`GramIndex::overlaps`], and changes no bit of them. No source may be added after.
    pub fn add_bitmaps(&mut self) {
        let len = self.inverse_norms.len();
        for (&key, sources) in self.postings.iter().filter(|(_, it)| it.len() > len / BITMAP_SHARE)
        {
            let mut bitmap = vec![0; len.div_ceil(8)];
            for &source in sources {
                bitmap[source as usize / 8] |= 1 << (source % 8);
            }
            self.bitmaps.insert(key, bitmap);
        }
    }

    #[cfg(feature = "train")]
    pub fn set_weights(&mut self, family_weights: [f32; FAMILIES]) {
        self.family_weights = family_weights;
        self.inverse_norms =
            self.rarities.iter().map(|rarities| inverse_norm(rarities, &family_weights)).collect();
    }

    fn sources_with(&self, gram: &Gram) -> &[u32] {
        self.postings.get(&gram.key).map_or(&[], |sources| sources)
    }

    /// The target's overlap with each source.
    pub fn overlaps(&self, target: &GramBag) -> Vec<f32> {
        let mut postings = Vec::with_capacity(target.grams.len());
        for (gram, rarity) in &target.grams {
            let weight = rarity * self.family_weights[gram.family()];
            if weight > 0.0 {
                let posting = match self.bitmaps.get(&gram.key) {
                    Some(bitmap) => Posting::Bitmap(bitmap),
                    None => Posting::List(self.sources_with(gram)),
                };
                match posting {
                    Posting::Bitmap(bitmap) => prefetch_start(bitmap),
                    Posting::List(sources) => prefetch_start(sources),
                }
                postings.push((posting, weight));
            }
        }
        let len = self.inverse_norms.len();
        let target_scale = target.inverse_norm(&self.family_weights);
        let mut overlaps = Vec::with_capacity(len);
        let mut block = Block([0.0; BLOCK]);
        for (scales, first) in self.inverse_norms.chunks(BLOCK).zip((0..).step_by(BLOCK)) {
            let sums = &mut block.0[..scales.len().next_multiple_of(8)];
            sums.fill(0.0);
            for (posting, weight) in &mut postings {
                posting.add_to(sums, first, *weight);
            }
            overlaps.extend(sums.iter().zip(scales).map(|(sum, it)| sum * (target_scale * it)));
        }
        overlaps
    }

    /// The target's grams that a source has too, each with an amount. Times their families'
    /// weights, the amounts sum to the overlap.
    pub fn shared<'a>(
        &'a self,
        target: &'a GramBag,
        source: usize,
    ) -> impl Iterator<Item = (&'a Gram, f32)> {
        let scale = target.inverse_norm(&self.family_weights) * self.inverse_norms[source];
        let grams = target.grams.iter();
        grams
            .filter(move |(gram, _)| {
                self.sources_with(gram).binary_search(&(source as u32)).is_ok()
            })
            .map(move |(gram, rarity)| (gram, rarity * scale))
    }

    /// How fast the overlap with a source changes with each family's weight. A heavier family adds
    /// to what the two share, but also to their own total weights.
    #[cfg(feature = "train")]
    pub fn slopes(&self, target: &GramBag, source: usize) -> [f32; FAMILIES] {
        let mut slopes = [0.0; FAMILIES];
        let mut overlap = 0.0;
        for (gram, amount) in self.shared(target, source) {
            slopes[gram.family()] += amount;
            overlap += amount * self.family_weights[gram.family()];
        }
        let target_rarities: [f32; FAMILIES] = target.rarities_by_family();
        for rarities in [&target_rarities, &self.rarities[source]] {
            let scale = inverse_norm(rarities, &self.family_weights);
            for (slope, rarity) in slopes.iter_mut().zip(rarities) {
                *slope -= overlap * rarity * scale * scale / 2.0;
            }
        }
        slopes
    }
}

/// Starts to bring the first items of a list into the cache. Most lists are short, and the wait for
/// one is most of its cost. The processor sees for itself that a longer one is being read.
#[inline(always)]
pub(super) fn prefetch_start<T>(list: &[T]) {
    const CACHE_LINE: usize = 64;
    let Some(last) = list.len().checked_sub(1) else { return };
    for line in 0..6 {
        prefetch(&list[last.min(line * CACHE_LINE / size_of::<T>())]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Low contents are common enough for a bitmap, and high ones are not.
    fn random_grams(rng: &mut fastrand::Rng) -> Vec<Gram> {
        let contents = (0..8).map(|nth| rng.u64(..4 << nth));
        contents.map(|content| Gram::new(0, content, 0..1)).collect()
    }

    #[test]
    fn overlaps_in_blocks_are_the_sums_of_the_shared_grams() {
        let model = &crate::rank::Learnt::embedded().model;
        let mut rng = fastrand::Rng::with_seed(6);
        let mut index = GramIndex::new([1.0], None);
        for _ in 0..2 * BLOCK + 21 {
            index.push(model, &random_grams(&mut rng));
        }
        let target = GramBag::new(model, (0..300).map(|it| Gram::new(0, it, 0..1)).collect());
        let by_lists = index.overlaps(&target);
        assert_eq!(by_lists.len(), 2 * BLOCK + 21);
        for (source, overlap) in by_lists.iter().enumerate() {
            let sum: f32 = index.shared(&target, source).map(|(_, amount)| amount).sum();
            assert!(sum > 0.0 && (overlap - sum).abs() < 1e-5, "{source}");
        }
        index.add_bitmaps();
        assert!((1..300).contains(&index.bitmaps.len()));
        assert!(index.overlaps(&target) == by_lists);
    }
}
