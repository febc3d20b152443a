//! An estimate of `hybrid`, from the uses of the lemmas that the probe could be linked with.
//!
//! | step | what it does | for |
//! |---|---|---|
//! | [`sought`], [`lists`] | finds those lemmas: the same, spelt alike, of one stem, of like meaning | some hundreds of lemmas |
//! | [`rough`] | adds up the values of their uses, and of the [`events`] where words alone will not do | every passage |
//! | [`close`] | pairs off the words, finds the phrase, and counts the neighbours' lemmas and the events | the best thousand or two |
//!
//! No passage is read. Shape is only guessed at, and topic and scene are left out.

mod close;
mod events;
mod link;
mod lists;
mod lookup;
mod make;
mod nearby;
mod related;
mod rough;
mod sought;
mod usage;

pub(super) use make::make_lookup;

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::searched::SearchedSegment;
use super::{Candidate, Wanted};
use crate::Result;
use crate::search::probe::Probe;
use crate::search::rankers::model::Model;
use crate::search::rankers::terms::PerTerm;
use crate::store::{BitSet, Index, LookupKind};
use close::CloseEstimator;
use lists::{Chooser, List};
use lookup::LemmaLookup;
use nearby::{NearbyUses, Surroundings};
use sought::Sought;

/// The pool has so many passages more for each hit that is to be sure.
const POOL_PER_HIT: usize = 80;
/// Hits that win by their events stand out less, so their pool is so many times as large.
const POOL_FOR_EVENTS: usize = 2;

/// What one segment has for the probe.
struct Reading<'a> {
    segment: &'a SearchedSegment<'a>,
    lookup: LemmaLookup<'a>,
    lists: Vec<List<'a>>,
    /// The [`rough::event_sums`]; empty if words alone choose the pool.
    events: Vec<u16>,
}

/// A passage by its rough value.
#[derive(Clone, Copy)]
struct Promising {
    value: u32,
    /// A position among the readings.
    reading: usize,
    number: u32,
}

/// Passages with links, in no order, among which are very likely the hits that are to be sure.
pub(super) fn candidates(
    index: &Index,
    weights: &'static PerTerm,
    probe: &Probe,
    segments: &[SearchedSegment],
    wanted: Wanted,
) -> Result<Vec<Candidate>> {
    let model = Model::embedded();
    let sought = Sought::new(index, model, weights, probe)?;
    let all_passages: usize = segments.iter().map(|segment| segment.len).sum();
    let mut readings = Vec::new();
    for segment in segments {
        let lookup = LemmaLookup::new(segment.lookup(LookupKind::Lemmas)?);
        let budget = wanted.care.budget * segment.len / all_passages;
        let lists = Chooser::new(&sought, model, lookup).lists(budget)?;
        let events = if wanted.by_events {
            rough::event_sums(&sought, lookup, segment)?
        } else {
            Vec::new()
        };
        readings.push(Reading { segment, lookup, lists, events });
    }

    let len = (wanted.care.pool + POOL_PER_HIT * wanted.sure())
        * if wanted.by_events { POOL_FOR_EVENTS } else { 1 };
    let mut candidates = estimate_closely(&sought, &readings, &pool(&sought, &readings, len)?)?;
    let growth = wanted.care.growth;
    if growth > 1 && candidates.len() == len && has_late_winner(&candidates, wanted.sure()) {
        let larger = pool(&sought, &readings, len * growth)?;
        candidates.extend(estimate_closely(&sought, &readings, &larger[len..])?);
    }
    Ok(candidates)
}

/// Whether one of the best `sure` is far down a pool. Then there may be more beyond its end.
fn has_late_winner(pool: &[Candidate], sure: usize) -> bool {
    let (early, late) = pool.split_at(pool.len() / 2);
    let best_late = late.iter().map(|it| it.estimate).fold(f32::MIN, f32::max);
    early.iter().filter(|it| it.estimate >= best_late).count() < sure
}

/// The best passages by the rough estimate, in its order.
fn pool(sought: &Sought, readings: &[Reading], len: usize) -> Result<Vec<Promising>> {
    let mut pool = Vec::new();
    for (reading, of_segment) in readings.iter().enumerate() {
        let best = rough::best_passages(sought, of_segment, len)?;
        pool.extend(best.into_iter().map(|(value, number)| Promising { value, reading, number }));
    }
    pool.sort_unstable_by_key(|it| (Reverse(it.value), it.reading, it.number));
    pool.truncate(len);
    Ok(pool)
}

/// A candidate for each of the pool, in its order.
fn estimate_closely(
    sought: &Sought,
    readings: &[Reading],
    pool: &[Promising],
) -> Result<Vec<Candidate>> {
    let mut nearby = Vec::new();
    let mut event_values = FxHashMap::default();
    for (reading, Reading { segment, lookup, lists, .. }) in readings.iter().enumerate() {
        let own = pool.iter().filter(|promising| promising.reading == reading);
        let numbers: Vec<u32> = own.map(|promising| promising.number).collect();
        nearby.push(NearbyUses::gather(lists, *lookup, &numbers, segment.len)?);
        let mut wanted = BitSet::new(segment.len);
        for &number in &numbers {
            wanted.insert(number);
        }
        events::for_each_value(sought, *lookup, &wanted, |number, value| {
            let best = event_values.entry((reading, number)).or_insert(value);
            *best = value.max(*best);
        })?;
    }
    let mut estimator = CloseEstimator::new(sought);
    let mut surroundings = Surroundings::default();
    let mut candidates = Vec::with_capacity(pool.len());
    for &Promising { reading, number, .. } in pool {
        let id = readings[reading].segment.id(number);
        nearby[reading].read(number, &mut surroundings)?;
        let event = event_values.get(&(reading, number)).copied().unwrap_or(0.0);
        candidates.push(Candidate { id, estimate: estimator.estimate(id, &surroundings, event) });
    }
    Ok(candidates)
}
