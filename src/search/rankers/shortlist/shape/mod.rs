//! An estimate of `shape`, from the passages that have each of the probe's grams.
//!
//! This is the score itself but for rounding, and for the few grams that share a slot of the
//! lookup: each gram's weight is added to the sum of every passage that has it, and the sums are
//! scaled by the passages' own total weights and by their forms. In an index much larger than the
//! corpus, the grams that weigh least for the length of their lists are left out, so that the work
//! grows slowly. The estimate is then rougher, and more of the shortlist is scored exactly.

mod lookup;

pub(super) use lookup::make_lookup;

use rayon::prelude::*;

use super::best::Best;
use super::searched::{Allowance, SearchedSegment};
use super::{Candidate, Wanted};
use crate::Result;
use crate::search::probe::Probe;
use crate::search::rankers::model::Model;
use crate::search::rankers::outline::{Outline, form_factor};
use crate::search::rankers::shape::family_weights;
use crate::search::rankers::terms::PerTerm;
use crate::store::{Index, LookupKind};
use lookup::{List, SCALE_STEPS, ShapeLookup, is_bitmap};

/// So many passages are summed at a time, which keeps their sums in the cache.
const BLOCK: usize = 1 << 14;
/// The probe's total weight, in the whole numbers that are summed.
const TOTAL_STEPS: f32 = u16::MAX as f32;
/// So many bytes of a bitmap take as long to add as one of gaps.
const BITMAP_SPEED: usize = 4;

/// The probe's grams, as they are sought in every segment.
struct Sought {
    /// Each one's key and weight, in [`TOTAL_STEPS`].
    grams: Vec<(u64, u16)>,
    score_per_step: f32,
    form: u8,
}

/// The best of each segment.
pub(super) fn candidates(
    index: &Index,
    probe: &Probe,
    segments: &[SearchedSegment],
    wanted: Wanted,
) -> Result<Vec<Candidate>> {
    let sought = Sought::new(&Outline::of_probe(index, probe)?);
    let allowance = Allowance::of(segments);
    let of_segments = segments.par_iter().map(|segment| {
        let budget = allowance.in_segment(wanted.care.shape_budget, segment);
        sought.best_of(segment, budget, wanted.most_candidates())
    });
    Ok(of_segments.collect::<Result<Vec<_>>>()?.concat())
}

impl Sought {
    fn new(outline: &Outline) -> Sought {
        let weights = family_weights(PerTerm::learnt());
        let bag = outline.bag(Model::embedded());
        let grams = bag.grams.iter().map(|(it, rarity)| (it.key, rarity * weights[it.family()]));
        let total: f32 = grams.clone().map(|(_, weight)| weight).sum();
        let grams = grams.map(|(key, weight)| (key, (weight / total * TOTAL_STEPS) as u16));
        Sought {
            grams: grams.filter(|&(_, weight)| weight > 0).collect(),
            score_per_step: total.sqrt() / (TOTAL_STEPS * SCALE_STEPS),
            form: outline.form,
        }
    }

    fn best_of(
        &self,
        segment: &SearchedSegment,
        budget: usize,
        len: usize,
    ) -> Result<Vec<Candidate>> {
        let lookup = ShapeLookup::new(segment.lookup(LookupKind::Shapes)?);
        let mut lists = self.lists(&lookup, segment.len, budget)?;
        let forms = lookup.forms()?;
        let mut best = Best::new(len, |number, value| {
            let form = forms.get(number as usize).filter(|_| segment.allowed.contains(number));
            form.map_or(0, |&form| (value as f32 * form_factor(self.form, form)) as u32)
        });
        let mut sums = vec![0; BLOCK];
        let blocks = lookup.scales()?.chunks(BLOCK);
        for (first, scales) in (0..segment.len).step_by(BLOCK).zip(blocks) {
            sums.fill(0);
            for (list, weight) in &mut lists {
                list.add_to(&mut sums, first, *weight);
            }
            best.offer(first, &sums, scales);
        }
        let candidates = best.finish().into_iter().map(|(value, number)| Candidate {
            id: segment.id(number),
            estimate: value as f32 * self.score_per_step,
        });
        Ok(candidates.collect())
    }

    /// The lists that tell most for their cost, each with its weight, up to a cost of `budget`.
    fn lists<'a>(
        &self,
        lookup: &ShapeLookup<'a>,
        passages: usize,
        mut budget: usize,
    ) -> Result<Vec<(List<'a>, u16)>> {
        let mut choices = Vec::with_capacity(self.grams.len());
        for &(key, weight) in &self.grams {
            let len = lookup.list_len(key)?;
            let cost = if is_bitmap(len, passages) { len / BITMAP_SPEED } else { len };
            let merit = f32::from(weight) * f32::from(weight) / cost as f32;
            choices.push((merit, cost, key, weight));
        }
        choices.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut lists = Vec::with_capacity(choices.len());
        for (_, cost, key, weight) in choices {
            let Some(left) = budget.checked_sub(cost) else { continue };
            budget = left;
            lists.push((lookup.list(key, passages)?, weight));
        }
        Ok(lists)
    }
}
