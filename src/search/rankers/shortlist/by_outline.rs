//! A guess at `shape`, which follows sixteen of the probe's words at a time, a bit for each.

use super::Guess;
use crate::Result;
use crate::search::Probe;
use crate::search::rankers::grams::Gram;
use crate::search::rankers::model::Model;
use crate::search::rankers::outline::{Outline, class, inflection};
use crate::search::rankers::shape::bag;
use crate::search::rankers::terms::{PerTerm, Term};
use crate::store::{Index, Words};

const WIDTH: usize = 16;
/// A longer probe is judged by its beginning.
const BLOCKS: usize = 8;
/// The families that have a lane of bits.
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
const CACHE: usize = 1 << 12;

struct Block {
    morphs: Vec<u32>,
    /// Which of the words have each label.
    roles: [u16; 256],
    /// For each lane and each byte of its bits, the weight of those grams.
    sums: [[[f32; 256]; 2]; 8],
}

/// What a morphology has in common with a block's words, and its rough weight in any passage.
#[derive(Clone, Copy)]
struct Known {
    morph: u32,
    classes: u16,
    inflections: u16,
    mass: f32,
}

pub(super) struct ByOutline<'a> {
    model: &'a Model<'a>,
    blocks: Vec<Block>,
    /// Grams of one word at a fixed place: how far from the start or else from the end, the
    /// inflection, and the weight.
    openings: Vec<(usize, u32, f32)>,
    endings: Vec<(usize, u32, f32)>,
}

impl<'a> ByOutline<'a> {
    pub fn new(
        index: &Index,
        model: &'a Model<'a>,
        weights: &PerTerm,
        probe: &Probe,
    ) -> Result<Self> {
        let outline = Outline::of(index, probe)?;
        let block = |(morphs, labels): (&[u32], &[u8])| {
            let mut roles = [0; 256];
            labels.iter().zip(0..).for_each(|(&label, bit)| roles[usize::from(label)] |= 1 << bit);
            Block { morphs: morphs.to_vec(), roles, sums: [[[0.0; 256]; 2]; 8] }
        };
        let blocks = outline.morphs.chunks(WIDTH).zip(outline.labels.chunks(WIDTH));
        let blocks = blocks.take(BLOCKS).map(block).collect();
        let mut guess = ByOutline { model, blocks, openings: Vec::new(), endings: Vec::new() };
        for (gram, rarity) in bag(model, &outline).0 {
            let (term, at) = (Term::ALL[gram.family()], gram.words.end - 1);
            let (weight, tag) = (weights[term] * rarity, inflection(outline.morphs[at]));
            let (lane, weight) = match term {
                Term::Opening => {
                    guess.openings.push((at, tag, weight));
                    continue;
                }
                Term::Ending => {
                    guess.endings.push((outline.morphs.len() - at, tag, weight));
                    continue;
                }
                // These have no lane, and come with a part of the matches in another.
                Term::Agreement => (Some(2), weight / 3.0),
                Term::Position => (Some(1), weight / 3.0),
                _ => (LANES.iter().position(|&lane| lane == term), weight),
            };
            if let (Some(lane), Some(block)) = (lane, guess.blocks.get_mut(at / WIDTH)) {
                let sums = block.sums[lane][at % WIDTH / 8].iter_mut().enumerate();
                sums.filter(|(bits, _)| bits >> (at % 8) & 1 == 1)
                    .for_each(|(_, sum)| *sum += weight);
            }
        }
        Ok(guess)
    }

    #[cold]
    fn learn(&self, block: &Block, morph: u32) -> Known {
        let alike = |of: fn(u32) -> u32| {
            let words = block.morphs.iter().zip(0..);
            words.fold(0, |bits, (&own, bit)| {
                bits | u16::from(own != 0 && of(own) == of(morph)) << bit
            })
        };
        let gram = Gram::new(Term::Inflection as u8, inflection(morph).into(), 0..0);
        let mass = 3.0 + if morph == 0 { 0.0 } else { self.model.gram(gram.key) };
        Known { morph, classes: alike(class), inflections: alike(inflection), mass }
    }
}

impl Guess for ByOutline<'_> {
    fn add(&self, _: usize, words: &Words, guesses: &mut [f32]) {
        for (number, block) in self.blocks.iter().enumerate() {
            let mut cache = Box::new([self.learn(block, 0); CACHE]);
            for (at, guess) in guesses.iter_mut().enumerate() {
                let (morphs, labels) =
                    (&words.morphs[words.span(at)], &words.labels[words.span(at)]);
                let (mut seen, mut previous, mut mass) = ([0u16; 8], [0u16; 4], 1.0);
                for (&morph, &label) in morphs.iter().zip(labels) {
                    let known = &mut cache[morph.wrapping_mul(0x9e37_79b9) as usize >> 20];
                    if known.morph != morph {
                        *known = self.learn(block, morph);
                    }
                    let (role, class) = (block.roles[usize::from(label)], known.classes);
                    let own = [role, class, known.inflections, class];
                    let runs: [u16; 4] =
                        std::array::from_fn(|lane| previous[lane] << 1 & own[lane]);
                    let all =
                        [role, class, own[2], role & class, runs[0], runs[1], runs[2], runs[3]];
                    // A word takes the first of its matches that is still free.
                    for (seen, matches) in seen.iter_mut().zip(all) {
                        let free = matches & !*seen;
                        *seen |= free & free.wrapping_neg();
                    }
                    previous = [role, class, own[2], runs[1]];
                    mass += known.mass;
                }
                let lanes = block.sums.iter().zip(seen.map(u16::to_le_bytes));
                let mut shared: f32 = lanes
                    .map(|(sums, [low, high])| {
                        sums[0][usize::from(low)] + sums[1][usize::from(high)]
                    })
                    .sum();
                if number == 0 {
                    let is =
                        |at: usize, tag| morphs.get(at).is_some_and(|&own| inflection(own) == tag);
                    for &(at, tag, weight) in &self.openings {
                        shared += weight * f32::from(is(at, tag));
                    }
                    for &(back, tag, weight) in &self.endings {
                        shared += weight * f32::from(is(morphs.len().wrapping_sub(back), tag));
                    }
                }
                *guess += shared / f32::sqrt(mass);
            }
        }
    }
}
