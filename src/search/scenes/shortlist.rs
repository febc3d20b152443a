//! One cheap pass over every word, to find the regions in which the best stretches may lie.
//!
//! Most parts of the score are cosines. If a stretch's norms are taken to be the query's own, the
//! score is linear, and each word adds an amount that depends only on its lemma, its inflection and
//! its label. These amounts are summed over a sliding window of the query's length. The best
//! windows, with some lines on each side, are the shortlist. An estimate is never shown as a score.

use std::ops::Range;

use rayon::prelude::*;

use super::lexicon::Lemma;
use super::reader::SceneReader;
use super::scope::{Region, SceneScope, regions};
use super::score::SceneQuery;
use super::traits::{self, TRAITS};
use crate::Result;
use crate::algebra::{add_scaled, dot};
use crate::latin::Morph;
use crate::store::{BitSet, PassageId};

/// A window that fails the filter comes after all that pass it: a part of it may still pass.
const FILTERED_OUT: f32 = 1000.0;
/// A text has some hundreds of inflections, so a table of this many seldom has two in one slot.
const MORPH_SLOTS: usize = 1 << 12;

/// What each word adds to the estimate.
struct Estimator<'a> {
    query: &'a SceneQuery<'a>,
    topic: Vec<f32>,
    /// By trait, with zeros for the numbers that stand for none.
    traits: [f32; 256],
    /// What the average word adds, in verse and in prose.
    usual: [f32; 2],
}

impl<'a> Estimator<'a> {
    fn new(query: &'a SceneQuery<'a>) -> Estimator<'a> {
        let SceneQuery { profile, weights, kind, model, .. } = query;
        // The best stretches are near the most that kind can earn, where it counts for less.
        let kind_weight = weights.kind / 2.0;
        let mut topic = vec![0.0; profile.sums.topic.len()];
        add_scaled(&mut topic, &profile.sums.topic, weights.topic / profile.norms.topic);
        add_scaled(&mut topic, kind.topic(), kind_weight / profile.norms.topic);
        let mut traits = [0.0; 256];
        add_scaled(&mut traits, &profile.sums.traits, weights.grammar / profile.norms.traits);
        add_scaled(&mut traits, kind.traits(), kind_weight / profile.norms.traits);
        for (value, scale) in traits.iter_mut().zip(&model.norms.scales) {
            *value *= scale;
        }
        let means = [&model.norms.verse, &model.norms.prose];
        let usual =
            means.map(|mean| dot(&topic, &mean.topic) + dot(&traits[..TRAITS], &mean.traits));
        Estimator { query, topic, traits, usual }
    }

    fn of_lemma(&self, lemma: &Lemma) -> f32 {
        let SceneQuery { profile, weights, weighting, .. } = self.query;
        let of_trait = self.traits[usize::from(lemma.own_trait)];
        let is_muted_name = weighting.mutes_names && lemma.has_capital;
        if is_muted_name || weighting.muted_lemmas.contains(&lemma.key) {
            return of_trait;
        }
        let shared = profile.lemma_weight(lemma.key) * weighting.of(lemma) / profile.norms.lemmas;
        of_trait + weights.lemmas * shared + lemma.along(&self.topic)
    }

    fn of_morph(&self, morph: u32) -> f32 {
        traits::of_morph(Morph(morph)).iter().map(|&number| self.traits[usize::from(number)]).sum()
    }

    /// For each passage of a region and for its end, the words before it and what they add.
    fn running_sums(
        &self,
        reader: &SceneReader,
        region: &Region,
        of_lemmas: &[f32],
        of_morphs: &mut [(u32, f32); MORPH_SLOTS],
    ) -> Result<Vec<(usize, f64)>> {
        let first = region.run.number(PassageId(region.ids.start));
        let words =
            reader.index.store.segment(region.run).words(first..first + region.ids.len() as u32)?;
        let is_prose = reader.index.works()[region.run.work].prose;
        let usual = self.usual[usize::from(is_prose)];
        let trust = self.query.trust_in_kind(is_prose);
        let scale = 1.0 - self.query.weights.kind * (1.0 - trust);
        let mut sums = Vec::with_capacity(region.ids.len() + 1);
        let mut total = 0.0;
        sums.push((0, total));
        for span in (0..region.ids.len()).map(|passage| words.span(passage)) {
            let mut sum = -usual * span.len() as f32;
            for at in span.clone() {
                let morph = words.morphs[at];
                let slot = &mut of_morphs[(morph.wrapping_mul(0x9e37_79b1) >> 20) as usize];
                if slot.0 != morph {
                    *slot = (morph, self.of_morph(morph));
                }
                let of_lemma = of_lemmas.get(words.lemmas[at] as usize).copied().unwrap_or(0.0);
                let of_label = self.traits[usize::from(traits::of_label(words.labels[at]))];
                sum += of_lemma + of_label + slot.1;
            }
            total += f64::from(sum * scale);
            sums.push((span.end, total));
        }
        Ok(sums)
    }
}

struct Window {
    estimate: f32,
    ids: Range<u32>,
    /// The region of the scope that it lies in.
    bounds: Range<u32>,
}

/// The best window of `words` words among those that start in each half of that length.
fn best_windows(
    region: &Region,
    sums: &[(usize, f64)],
    words: usize,
    scope: &SceneScope,
) -> Vec<Window> {
    let mut windows: Vec<Window> = Vec::new();
    let mut next_group = 0;
    let mut end = 0;
    for (start, &(words_before, sum_before)) in sums[..sums.len() - 1].iter().enumerate() {
        while end + 1 < sums.len() && (end <= start || sums[end].0 < words_before + words) {
            end += 1;
        }
        let ids = region.ids.start + start as u32..region.ids.start + end as u32;
        // A long sentence may carry the window well past its length.
        let scale = (words as f32 / (sums[end].0 - words_before).max(words) as f32).sqrt();
        let penalty = if scope.passes_filter(&ids) { 0.0 } else { FILTERED_OUT };
        let estimate = (sums[end].1 - sum_before) as f32 * scale - penalty;
        let window = Window { estimate, ids, bounds: region.ids.clone() };
        if words_before >= next_group {
            next_group = words_before + words / 2;
            windows.push(window);
        } else if let Some(best) = windows.last_mut().filter(|best| best.estimate < estimate) {
            *best = window;
        }
    }
    windows
}

/// The most promising windows of a scope, best first.
pub(super) struct Shortlist {
    windows: Vec<Window>,
    passages: usize,
}

impl Shortlist {
    pub fn new(reader: &SceneReader, query: &SceneQuery, scope: &SceneScope) -> Result<Shortlist> {
        let estimator = Estimator::new(query);
        let regions = regions(reader.index, &scope.allowed);
        let mut of_lemmas: Vec<Vec<f32>> =
            reader.index.store.segments().map(|_| Vec::new()).collect();
        for Region { run, .. } in &regions {
            if of_lemmas[run.segment].is_empty() {
                let lemmas = reader.lemmas(run)?.par_iter();
                of_lemmas[run.segment] = lemmas.map(|lemma| estimator.of_lemma(lemma)).collect();
            }
        }
        let words = query.profile.sums.words as usize;
        let by_region = regions.par_iter().map_init(
            || Box::new([(0, 0.0); MORPH_SLOTS]),
            |of_morphs, region| {
                let of_lemmas = &of_lemmas[region.run.segment];
                let sums = estimator.running_sums(reader, region, of_lemmas, of_morphs)?;
                Ok(best_windows(region, &sums, words, scope))
            },
        );
        let by_region: Vec<Vec<Window>> = by_region.collect::<Result<_>>()?;
        let mut windows: Vec<Window> = by_region.into_iter().flatten().collect();
        windows.par_sort_by(|a, b| b.estimate.total_cmp(&a.estimate));
        Ok(Shortlist { windows, passages: reader.index.store.len() })
    }

    /// The best windows with their margins, until they hold about `wanted` passages.
    pub fn best(&self, wanted: usize) -> BitSet {
        let mut chosen = BitSet::new(self.passages);
        let mut count = 0;
        for Window { ids, bounds, .. } in &self.windows {
            let margin = ids.len() as u32 / 2 + 4;
            let start = ids.start.saturating_sub(margin).max(bounds.start);
            let end = bounds.end.min(ids.end + margin);
            count += (start..end).filter(|&id| chosen.insert(id)).count();
            if count >= wanted {
                break;
            }
        }
        chosen
    }
}
