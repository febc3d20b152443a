//! An estimate of `shape` that makes no grams, but follows the probe's words a bit for each.
//!
//! The probe is cut into blocks of sixteen words. For a word of a source, a 16-bit mask says which
//! of the block's words have the same role, another which have the same class, and another the same
//! inflection. Patterns of two words need no look-up: shift the previous word's mask by one, and
//! AND it with this word's. Each family of grams thus has a *lane*, a mask of the probe's words at
//! which a gram of that family has been matched. At the end of the source, a table turns each byte
//! of each lane into the weight of those grams. Their sum is divided by the root of a rough total
//! weight of the source, as in the exact score.

use super::estimator::Estimator;
use crate::Result;
use crate::search::probe::Probe;
use crate::search::rankers::grams::Gram;
use crate::search::rankers::model::Model;
use crate::search::rankers::morphology::{class, inflection};
use crate::search::rankers::outline::Outline;
use crate::search::rankers::terms::{PerTerm, Term};
use crate::store::{Index, Words};

/// The bits of a mask.
const BLOCK_WORDS: usize = 16;
/// A longer probe is judged by its beginning.
const MAX_BLOCKS: usize = 8;
/// The families that have a lane: four of one word, and then four that span several.
const LANES: [Term; 8] = [
    Term::Role,
    Term::Class,
    Term::Inflection,
    Term::RoleAndClass,
    Term::RolePair,
    Term::ClassPair,
    Term::InflectionPair,
    Term::ClassTriple,
];
/// Texts have some hundreds of different morphologies.
const CACHE_BITS: u32 = 12;

/// Up to sixteen of the probe's words.
struct Block {
    morphs: Vec<u32>,
    /// For each label, the mask of the words that have it.
    role_masks: [u16; 256],
    /// For each lane, and each value of each of its two bytes, the weight of those grams.
    weight_sums: [[[f32; 256]; 2]; LANES.len()],
}

impl Block {
    fn new(morphs: &[u32], labels: &[u8]) -> Block {
        let mut role_masks = [0; 256];
        for (bit, &label) in labels.iter().enumerate() {
            role_masks[usize::from(label)] |= 1 << bit;
        }
        Block { morphs: morphs.to_vec(), role_masks, weight_sums: [[[0.0; 256]; 2]; LANES.len()] }
    }

    /// Adds the weight of a gram that ends at the word `bit`.
    fn add_weight(&mut self, lane: usize, bit: usize, weight: f32) {
        for (byte, sum) in self.weight_sums[lane][bit / 8].iter_mut().enumerate() {
            if byte >> (bit % 8) & 1 == 1 {
                *sum += weight;
            }
        }
    }

    /// The mask of the analysed words that are like `morph` in one respect.
    fn mask_alike(&self, morph: u32, respect: fn(u32) -> u32) -> u16 {
        let mut mask = 0;
        for (bit, &own) in self.morphs.iter().enumerate() {
            mask |= u16::from(own != 0 && respect(own) == respect(morph)) << bit;
        }
        mask
    }

    #[inline]
    fn weight_of(&self, lanes: [u16; LANES.len()]) -> f32 {
        let bytes = self.weight_sums.iter().zip(lanes.map(u16::to_le_bytes));
        bytes
            .map(|(sums, [low, high])| sums[0][usize::from(low)] + sums[1][usize::from(high)])
            .sum()
    }
}

/// What one morphology has in common with a block's words.
#[derive(Clone, Copy)]
struct MorphMasks {
    morph: u32,
    same_class: u16,
    same_inflection: u16,
    /// Roughly what such a word adds to the total weight of any passage.
    weight: f32,
}

/// A gram of one word at a fixed distance from the start, or from the end.
struct PlacedGram {
    distance: usize,
    inflection: u32,
    weight: f32,
}

impl PlacedGram {
    /// Its weight if the word at `position` matches it, and else zero.
    #[inline]
    fn weight_at(&self, morphs: &[u32], position: usize) -> f32 {
        let matches =
            morphs.get(position).is_some_and(|&morph| inflection(morph) == self.inflection);
        self.weight * f32::from(matches)
    }
}

/// The lanes of one source, part-way through its words.
#[derive(Default)]
struct Lanes {
    matched: [u16; LANES.len()],
    /// The previous word's matches that the four longer families extend.
    previous: [u16; 4],
}

impl Lanes {
    /// Takes the source's next word, by its masks.
    #[inline(always)]
    fn step(&mut self, role: u16, class: u16, inflection: u16) {
        let current = [role, class, inflection, class];
        let [role_pair, class_pair, inflection_pair, class_triple] =
            std::array::from_fn(|lane| self.previous[lane] << 1 & current[lane]);
        let matches = [
            role,
            class,
            inflection,
            role & class,
            role_pair,
            class_pair,
            inflection_pair,
            class_triple,
        ];
        // A word takes the first of its matches that is still free: the lowest bit.
        for (matched, matches) in self.matched.iter_mut().zip(matches) {
            let free = matches & !*matched;
            *matched |= free & free.wrapping_neg();
        }
        self.previous = [role, class, inflection, class_pair];
    }
}

pub(super) struct ShapeEstimator<'a> {
    model: &'a Model<'a>,
    blocks: Vec<Block>,
    openings: Vec<PlacedGram>,
    endings: Vec<PlacedGram>,
}

impl<'a> ShapeEstimator<'a> {
    pub fn new(
        index: &Index,
        model: &'a Model<'a>,
        weights: &PerTerm,
        probe: &Probe,
    ) -> Result<Self> {
        let outline = Outline::of_probe(index, probe)?;
        let chunks = outline.morphs.chunks(BLOCK_WORDS).zip(outline.labels.chunks(BLOCK_WORDS));
        let blocks = chunks.take(MAX_BLOCKS).map(|(morphs, labels)| Block::new(morphs, labels));
        let mut estimator = ShapeEstimator {
            model,
            blocks: blocks.collect(),
            openings: Vec::new(),
            endings: Vec::new(),
        };
        for (gram, rarity) in outline.bag(model).grams {
            let family = Term::ALL[gram.family()];
            estimator.add_gram(&outline, family, gram.words.end - 1, weights[family] * rarity);
        }
        Ok(estimator)
    }

    /// Files the weight of one of the probe's grams, which ends at `word`.
    fn add_gram(&mut self, outline: &Outline, family: Term, word: usize, weight: f32) {
        let inflection = inflection(outline.morphs[word]);
        match family {
            Term::Opening => self.openings.push(PlacedGram { distance: word, inflection, weight }),
            Term::Ending => {
                let distance = outline.morphs.len() - word;
                self.endings.push(PlacedGram { distance, inflection, weight });
            }
            // These two have no lane, and come with about a third of the matches in another.
            Term::Agreement => self.add_to_lane(Term::Inflection, word, weight / 3.0),
            Term::Position => self.add_to_lane(Term::Class, word, weight / 3.0),
            _ => self.add_to_lane(family, word, weight),
        }
    }

    /// The estimate leaves out a family that has no lane, and a word beyond the last block.
    fn add_to_lane(&mut self, family: Term, word: usize, weight: f32) {
        if let Some(lane) = LANES.iter().position(|&lane| lane == family)
            && let Some(block) = self.blocks.get_mut(word / BLOCK_WORDS)
        {
            block.add_weight(lane, word % BLOCK_WORDS, weight);
        }
    }

    #[cold]
    fn morph_masks(&self, block: &Block, morph: u32) -> MorphMasks {
        let gram = Gram::new(Term::Inflection as u8, inflection(morph).into(), 0..0);
        let rarity = if morph == 0 { 0.0 } else { self.model.gram_rarity(gram.key) };
        MorphMasks {
            morph,
            same_class: block.mask_alike(morph, class),
            same_inflection: block.mask_alike(morph, inflection),
            weight: 3.0 + rarity,
        }
    }

    /// `shared`, plus the weight of the probe's opening and ending grams that a source has.
    #[inline]
    fn with_placed_grams(&self, mut shared: f32, morphs: &[u32]) -> f32 {
        for gram in &self.openings {
            shared += gram.weight_at(morphs, gram.distance);
        }
        for gram in &self.endings {
            shared += gram.weight_at(morphs, morphs.len().wrapping_sub(gram.distance));
        }
        shared
    }
}

impl Estimator for ShapeEstimator<'_> {
    fn estimate(&self, _: usize, words: &Words, estimates: &mut [f32]) {
        for (block_number, block) in self.blocks.iter().enumerate() {
            let mut cache = Box::new([self.morph_masks(block, 0); 1 << CACHE_BITS]);
            for (passage, estimate) in estimates.iter_mut().enumerate() {
                let morphs = &words.morphs[words.span(passage)];
                let labels = &words.labels[words.span(passage)];
                let mut lanes = Lanes::default();
                let mut source_weight = 1.0;
                for (&morph, &label) in morphs.iter().zip(labels) {
                    let slot = morph.wrapping_mul(0x9e37_79b9) >> (32 - CACHE_BITS);
                    let masks = &mut cache[slot as usize];
                    if masks.morph != morph {
                        *masks = self.morph_masks(block, morph);
                    }
                    let same_role = block.role_masks[usize::from(label)];
                    lanes.step(same_role, masks.same_class, masks.same_inflection);
                    source_weight += masks.weight;
                }
                let mut shared = block.weight_of(lanes.matched);
                if block_number == 0 {
                    shared = self.with_placed_grams(shared, morphs);
                }
                *estimate += shared / f32::sqrt(source_weight);
            }
        }
    }
}
