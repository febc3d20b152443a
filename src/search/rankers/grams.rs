//! The weighted overlap of two bags of grams, for one target with many sources.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::model::Model;

/// Repeats of a gram in one passage beyond these are ignored.
const REPEATS: u64 = 32;

/// A small pattern in a passage.
#[derive(Debug, Clone)]
pub(crate) struct Gram {
    /// Its low byte is free for numbering repeats.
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
#[derive(Default)]
pub(super) struct Bag(pub Vec<(Gram, f32)>);

impl Bag {
    pub fn new(model: &Model, grams: Vec<Gram>) -> Bag {
        let mut seen = FxHashMap::<u64, u64>::default();
        let numbered = grams.into_iter().filter_map(|gram| {
            let repeat = seen.entry(gram.key).and_modify(|count| *count += 1).or_default();
            let rarity = model.gram(gram.key);
            (*repeat < REPEATS).then(|| (Gram { key: gram.key + *repeat, ..gram }, rarity))
        });
        Bag(numbered.collect())
    }

    /// One over the root of the bag's weight, or zero if it has none.
    pub fn scale<const FAMILIES: usize>(&self, weights: &[f32; FAMILIES]) -> f32 {
        let mut masses = [0.0; FAMILIES];
        self.0.iter().for_each(|(gram, rarity)| masses[gram.family()] += rarity);
        scale(&masses, weights)
    }
}

fn scale(masses: &[f32], weights: &[f32]) -> f32 {
    let mass: f32 = masses.iter().zip(weights).map(|(mass, weight)| mass * weight).sum();
    if mass > 0.0 { mass.sqrt().recip() } else { 0.0 }
}

/// The grams of the sources, inverted.
pub(super) struct Bags<const FAMILIES: usize> {
    postings: FxHashMap<u64, Vec<u32>>,
    masses: Vec<[f32; FAMILIES]>,
    weights: [f32; FAMILIES],
    scales: Vec<f32>,
    /// Whether `postings` already has every gram that will be asked for.
    closed: bool,
}

impl<const FAMILIES: usize> Bags<FAMILIES> {
    /// With `only`, no other bag will be compared, which saves time and memory.
    pub fn new(weights: [f32; FAMILIES], only: Option<&Bag>) -> Self {
        let wanted = only.iter().flat_map(|bag| &bag.0);
        Bags {
            postings: wanted.map(|(gram, _)| (gram.key, Vec::new())).collect(),
            masses: Vec::new(),
            weights,
            scales: Vec::new(),
            closed: only.is_some(),
        }
    }

    pub fn push(&mut self, model: &Model, grams: &[Gram]) {
        let (source, mut masses) = (self.masses.len() as u32, [0.0; FAMILIES]);
        for gram in grams {
            masses[gram.family()] += model.gram(gram.key);
            for key in gram.key..gram.key + REPEATS {
                let sources = match self.closed {
                    true => self.postings.get_mut(&key),
                    false => Some(self.postings.entry(key).or_default()),
                };
                let Some(sources) = sources else { break };
                if sources.last() != Some(&source) {
                    sources.push(source);
                    break;
                }
            }
        }
        self.scales.push(scale(&masses, &self.weights));
        self.masses.push(masses);
    }

    pub fn reweigh(&mut self, weights: [f32; FAMILIES]) {
        self.scales = self.masses.iter().map(|masses| scale(masses, &weights)).collect();
        self.weights = weights;
    }

    fn sources(&self, gram: &Gram) -> &[u32] {
        self.postings.get(&gram.key).map_or(&[], |sources| sources)
    }

    /// The weight that the bag shares with each source, over the geometric mean of their own.
    pub fn overlaps(&self, bag: &Bag) -> Vec<f32> {
        let mut overlaps = vec![0.0; self.scales.len()];
        for (gram, rarity) in &bag.0 {
            let weight = rarity * self.weights[gram.family()];
            if weight > 0.0 {
                self.sources(gram).iter().for_each(|&source| overlaps[source as usize] += weight);
            }
        }
        let own = bag.scale(&self.weights);
        overlaps.iter_mut().zip(&self.scales).for_each(|(overlap, scale)| *overlap *= own * scale);
        overlaps
    }

    /// The bag's grams that a source has too. Times their families' weights, the amounts sum to
    /// the overlap.
    pub fn shared<'a>(
        &'a self,
        bag: &'a Bag,
        source: usize,
    ) -> impl Iterator<Item = (&'a Gram, f32)> {
        let scale = bag.scale(&self.weights) * self.scales[source];
        let has = move |gram| self.sources(gram).binary_search(&(source as u32)).is_ok();
        bag.0
            .iter()
            .filter(move |(gram, _)| has(gram))
            .map(move |(gram, rarity)| (gram, rarity * scale))
    }
}
