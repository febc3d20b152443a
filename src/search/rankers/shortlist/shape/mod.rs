//! An estimate of `shape`, from the passages that have each of the probe's grams.
//!
//! This is the score itself but for rounding, and for the few grams that share a slot of the
//! lookup: each gram's weight is added to the sum of every passage that has it, and the sums are
//! scaled by the passages' own total weights and by their forms.

mod lookup;

pub(super) use lookup::make_lookup;

use super::Candidate;
use super::best::Best;
use super::searched::SearchedSegment;
use crate::Result;
use crate::search::probe::Probe;
use crate::search::rankers::model::Model;
use crate::search::rankers::outline::{Outline, form_factor};
use crate::search::rankers::shape::family_weights;
use crate::search::rankers::terms::PerTerm;
use crate::store::{Index, LookupKind};
use lookup::{SCALE_STEPS, ShapeLookup};

/// So many passages are scaled at a time.
const BLOCK: usize = 4096;
/// The probe's total weight, in the whole numbers that are summed.
const TOTAL_STEPS: f32 = u16::MAX as f32;

/// The best `len` of each segment.
pub(super) fn candidates(
    index: &Index,
    probe: &Probe,
    segments: &[SearchedSegment],
    len: usize,
) -> Result<Vec<Candidate>> {
    let outline = Outline::of_probe(index, probe)?;
    let weights = family_weights(PerTerm::learnt());
    let bag = outline.bag(Model::embedded());
    let grams = bag.grams.iter().map(|(gram, rarity)| (gram.key, rarity * weights[gram.family()]));
    let total: f32 = grams.clone().map(|(_, weight)| weight).sum();
    let score_per_step = total.sqrt() / (TOTAL_STEPS * SCALE_STEPS);

    let factors: [u32; 256] =
        std::array::from_fn(|form| (form_factor(outline.form, form as u8) * 65536.0) as u32);

    let mut candidates = Vec::new();
    for segment in segments {
        let lookup = ShapeLookup::new(segment.lookup(LookupKind::Shapes)?);
        let mut sums = vec![0; segment.len.next_multiple_of(8)];
        for (key, weight) in grams.clone().filter(|&(_, weight)| weight > 0.0) {
            lookup.add_to_passages_with(key, (weight / total * TOTAL_STEPS) as u16, &mut sums)?;
        }
        let mut best = Best::new(len, &segment.allowed);
        let mut scales = [0; BLOCK];
        let blocks = lookup.scales()?.chunks(BLOCK).zip(lookup.forms()?.chunks(BLOCK));
        for (first, (own_scales, forms)) in (0..sums.len()).step_by(BLOCK).zip(blocks) {
            for (scale, (&own, &form)) in scales.iter_mut().zip(own_scales.iter().zip(forms)) {
                *scale = ((u32::from(own) * factors[usize::from(form)]) >> 16) as u16;
            }
            best.offer(first, &sums[first..], &scales[..forms.len()]);
        }
        for (value, number) in best.finish() {
            let estimate = value as f32 * score_per_step;
            candidates.push(Candidate { id: segment.id(number), estimate });
        }
    }
    Ok(candidates)
}
