//! Lemmas that the surroundings of a target share with those of a source.
//!
//! An echo seldom keeps to one line, so shared words nearby support it. The 64 lemmas nearest the
//! target get a bit each, and each passage becomes a mask of those that it has. The lemmas of a
//! region, such as "the next line" or "the rest of the sentence", are then the OR of a few masks,
//! and what two regions share is one AND. The summed rarity of a mask is looked up a byte at a time.

use std::ops::Range;

use super::line::{Line, REACH, sentence_around};
use super::side::Side;
use super::sides::Hybrid;
use super::sink::{Evidence, TermSink, WeightedSum};
use crate::search::rankers::punctuation::SentenceEnds;
use crate::search::rankers::terms::{PerTerm, Term};

/// The bits of a mask.
const MAX_LEMMAS: usize = 64;
/// The passages of a line's surroundings, unless it is near an end of its work.
const FULL_SURROUNDINGS: usize = 2 * REACH + 1;
/// Rarities are summed as whole numbers of these parts.
const STEPS_PER_RARITY: f32 = 80.0;

/// The mask of each region around a line.
struct Regions {
    line: u64,
    previous: u64,
    next: u64,
    /// The sentence from the line on.
    ahead: u64,
    /// The sentence up to the line.
    behind: u64,
    all: u64,
}

impl Regions {
    /// `masks` has one for each passage of the line's surroundings, and the line's own at `centre`.
    #[inline(always)]
    fn of_line(line: &Line, centre: usize, masks: &[u64]) -> Regions {
        let first = line.surroundings.start;
        Regions::new(centre, line.sentence.start - first..line.sentence.end - first, masks)
    }

    /// `centre` and `sentence` are positions in `masks`.
    #[inline(always)]
    fn new(centre: usize, sentence: Range<usize>, masks: &[u64]) -> Regions {
        let sentence_first = sentence.start;
        let sentence_last = sentence.end - 1;
        let mut regions = Regions {
            line: masks[centre],
            previous: masks.get(centre.wrapping_sub(1)).copied().unwrap_or(0),
            next: masks.get(centre + 1).copied().unwrap_or(0),
            ahead: masks[centre],
            behind: masks[centre],
            all: masks[centre],
        };
        // A loop of one length, since a sentence's cannot be predicted.
        for step in 1..=REACH {
            let earlier = centre.saturating_sub(step);
            let later = centre + step;
            regions.ahead |= masks[later.min(sentence_last)];
            regions.behind |= masks[earlier.max(sentence_first)];
            regions.all |= masks[earlier] | masks[later.min(masks.len() - 1)];
        }
        regions
    }
}

/// The lemmas around one target.
pub(crate) struct NeighbourLemmas {
    /// The lemma for each bit, the nearest to the target first, as the targets number them.
    lemmas: Vec<u32>,
    /// The summed rarities for each value of each byte of a mask.
    rarity_sums: Box<[[u32; 256]; 8]>,
    target: Regions,
}

impl NeighbourLemmas {
    pub fn new(targets: &Side, line: &Line) -> NeighbourLemmas {
        let lemmas = nearest_lemmas(targets, line);
        let target_masks: Vec<u64> =
            line.surroundings.clone().map(|passage| mask_of(targets, passage, &lemmas)).collect();
        NeighbourLemmas {
            rarity_sums: rarity_sums(targets, &lemmas),
            lemmas,
            target: Regions::of_line(line, line.passage - line.surroundings.start, &target_masks),
        }
    }

    /// The mask of each passage that the sources hold.
    pub(super) fn source_masks(&self, hybrid: &Hybrid) -> Vec<u64> {
        let mut masks = vec![0; hybrid.sources.passage_count()];
        for (bit, &lemma) in self.lemmas.iter().enumerate() {
            for used in hybrid.vocabulary.uses_of_target(lemma) {
                masks[used.passage as usize] |= 1 << bit;
            }
        }
        masks
    }

    /// For each passage that the sources hold, the most that its weighted terms can come to: as if
    /// its sentence filled its surroundings, and each use of a lemma there counted.
    #[inline(always)]
    pub(super) fn ceilings(&self, hybrid: &Hybrid, weights: &PerTerm) -> Vec<f32> {
        let no_ends = [SentenceEnds::default(); FULL_SURROUNDINGS];
        let mut sums = vec![0.0; hybrid.sources.passage_count() + 2 * REACH];
        for (bit, &lemma) in self.lemmas.iter().enumerate() {
            // What a use is worth to each passage around it.
            let mut values = [0.0; FULL_SURROUNDINGS];
            for (place, value) in values.iter_mut().rev().enumerate() {
                let mut masks = [0; FULL_SURROUNDINGS];
                masks[place] = 1 << bit;
                *value = self.value(&masks, &no_ends, weights);
            }
            for used in hybrid.vocabulary.uses_of_target(lemma) {
                let around = &mut sums[used.passage as usize..][..FULL_SURROUNDINGS];
                for (sum, value) in around.iter_mut().zip(values) {
                    *sum += value;
                }
            }
        }
        sums.drain(..REACH);
        sums
    }

    /// The bit of a lemma of the targets, or zero if it has none.
    pub fn mask_of_lemma(&self, lemma: u32) -> u64 {
        self.lemmas.iter().position(|&other| other == lemma).map_or(0, |bit| 1 << bit)
    }

    /// The lemmas of a mask, as the targets number them.
    pub fn lemmas_in(&self, mask: u64) -> Vec<u32> {
        let bits = (0..self.lemmas.len()).filter(|bit| mask >> bit & 1 == 1);
        bits.map(|bit| self.lemmas[bit]).collect()
    }

    /// The weighted terms, undamped, for a source in the middle of passages with these masks.
    pub fn value(
        &self,
        masks: &[u64; FULL_SURROUNDINGS],
        ends: &[SentenceEnds; FULL_SURROUNDINGS],
        weights: &PerTerm,
    ) -> f32 {
        let sentence = sentence_around(REACH, &(0..FULL_SURROUNDINGS), ends);
        let mut sum = WeightedSum::new(weights);
        self.add_shared(&Regions::new(REACH, sentence, masks), 1.0, &mut sum);
        sum.total
    }

    /// `masks` are the [`NeighbourLemmas::source_masks`].
    #[inline(always)]
    pub(super) fn add_terms(
        &self,
        line: &Line,
        masks: &[u64],
        scale: f32,
        sink: &mut impl TermSink,
    ) {
        let masks = &masks[line.surroundings.clone()];
        // The same twice, so that the usual case is compiled for its one length.
        let source = match <&[u64; FULL_SURROUNDINGS]>::try_from(masks) {
            Ok(masks) => Regions::of_line(line, REACH, masks),
            Err(_) => Regions::of_line(line, line.passage - line.surroundings.start, masks),
        };
        self.add_shared(&source, scale, sink);
    }

    #[inline(always)]
    fn add_shared(&self, source: &Regions, scale: f32, sink: &mut impl TermSink) {
        let target = &self.target;
        // What the lines themselves share has been counted as links.
        let uncounted = !(target.line & source.line);
        let with_next = (target.line & source.next) | (target.next & source.line);
        let with_previous = (target.line & source.previous) | (target.previous & source.line);
        let adjacent = (target.previous | target.next) & (source.previous | source.next);
        // The lemmas of three lines of verse fit in the first three bytes.
        self.add::<3>(Term::LineAndNext, with_next & uncounted, scale, sink);
        self.add::<3>(Term::LineAndPrevious, with_previous & uncounted, scale, sink);
        self.add::<3>(Term::BothAdjacent, adjacent & uncounted, scale, sink);
        self.add::<8>(Term::SentenceAhead, target.ahead & source.ahead & uncounted, scale, sink);
        self.add::<8>(Term::SentenceBehind, target.behind & source.behind & uncounted, scale, sink);
        self.add::<8>(Term::Surroundings, target.all & source.all & uncounted, scale, sink);
    }

    /// Adds a term for the lemmas in the low `BYTES` of a mask.
    #[inline(always)]
    fn add<const BYTES: usize>(&self, term: Term, mask: u64, scale: f32, sink: &mut impl TermSink) {
        let mask = mask & (u64::MAX >> (64 - 8 * BYTES));
        let mut steps = 0;
        for byte in 0..BYTES {
            steps += self.rarity_sums[byte][usize::from((mask >> (8 * byte)) as u8)];
        }
        sink.add(term, steps as i32 as f32 * (scale / STEPS_PER_RARITY), Evidence::Lemmas(mask));
    }
}

/// The distinct lemmas of the line, then of the next, the previous, and so on outwards. The very
/// commonest are left out.
fn nearest_lemmas(targets: &Side, line: &Line) -> Vec<u32> {
    let mut passages: Vec<usize> = line.surroundings.clone().collect();
    passages.sort_by_key(|&passage| (passage.abs_diff(line.passage), passage < line.passage));
    let mut lemmas = Vec::new();
    for token in passages.into_iter().flat_map(|passage| targets.tokens_of(passage)) {
        let counts = targets.lemma_of(token).rarity > 0.0;
        if counts && lemmas.len() < MAX_LEMMAS && !lemmas.contains(&token.lemma) {
            lemmas.push(token.lemma);
        }
    }
    lemmas
}

fn mask_of(targets: &Side, passage: usize, lemmas: &[u32]) -> u64 {
    let mut mask = 0;
    for token in targets.tokens_of(passage) {
        if let Some(bit) = lemmas.iter().position(|&lemma| lemma == token.lemma) {
            mask |= 1 << bit;
        }
    }
    mask
}

fn rarity_sums(targets: &Side, lemmas: &[u32]) -> Box<[[u32; 256]; 8]> {
    let mut steps = [0; MAX_LEMMAS];
    for (steps, &lemma) in steps.iter_mut().zip(lemmas) {
        *steps = (targets.lemmas[lemma as usize].rarity * STEPS_PER_RARITY).round() as u32;
    }
    let mut tables = Box::new([[0; 256]; 8]);
    for (byte, sums) in tables.iter_mut().enumerate() {
        for bits in 1..256usize {
            let lowest_bit = bits.trailing_zeros() as usize;
            let other_bits = bits & (bits - 1);
            sums[bits] = sums[other_bits] + steps[byte * 8 + lowest_bit];
        }
    }
    tables
}
