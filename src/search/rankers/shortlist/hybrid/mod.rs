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

use rayon::prelude::*;

use super::searched::{Allowance, SearchedSegment};
use super::{Candidate, Wanted};
use crate::Result;
use crate::search::probe::Probe;
use crate::search::rankers::model::Model;
use crate::search::rankers::terms::PerTerm;
use crate::store::{Index, LookupKind};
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

impl<'a> Reading<'a> {
    fn new(
        sought: &'a Sought,
        segment: &'a SearchedSegment<'a>,
        budget: usize,
        by_events: bool,
    ) -> Result<Reading<'a>> {
        let lookup = LemmaLookup::new(segment.lookup(LookupKind::Lemmas)?);
        let lists = Chooser::new(sought, Model::embedded(), lookup).lists(budget)?;
        let events =
            if by_events { rough::event_sums(sought, lookup, segment)? } else { Vec::new() };
        Ok(Reading { segment, lookup, lists, events })
    }

    /// A candidate for each of some passages, in their order.
    fn estimate_closely(&self, sought: &Sought, numbers: &[u32]) -> Result<Vec<Candidate>> {
        let Reading { segment, lookup, lists, .. } = self;
        let nearby = NearbyUses::gather(lists, *lookup, numbers, segment.len)?;
        let events = self.event_values(sought, numbers)?;
        let mut estimator = CloseEstimator::new(sought);
        let mut surroundings = Surroundings::default();
        let mut candidates = Vec::with_capacity(numbers.len());
        for (&number, event) in numbers.iter().zip(events) {
            let id = segment.id(number);
            nearby.read(number, &mut surroundings)?;
            let estimate = estimator.estimate(id, &surroundings, event);
            candidates.push(Candidate { id, estimate });
        }
        Ok(candidates)
    }

    fn event_values(&self, sought: &Sought, numbers: &[u32]) -> Result<Vec<f32>> {
        if self.events.is_empty() {
            return events::values_of(sought, self.lookup, self.segment, numbers);
        }
        let steps = numbers.iter().map(|&number| self.events[number as usize]);
        Ok(steps.map(|steps| f32::from(steps) / rough::steps_per_event_point(sought)).collect())
    }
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
    let allowance = Allowance::of(segments);
    let readings = segments.par_iter().map(|segment| {
        let budget = allowance.in_segment(wanted.care.budget, segment);
        Reading::new(&sought, segment, budget, wanted.by_events)
    });
    let readings: Vec<Reading> = readings.collect::<Result<_>>()?;

    let len = allowance.in_all(wanted.care.pool + POOL_PER_HIT * wanted.sure())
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
    let best = readings.par_iter().map(|reading| rough::best_passages(sought, reading, len));
    let mut pool = Vec::new();
    for (reading, best) in best.collect::<Result<Vec<_>>>()?.into_iter().enumerate() {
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
    let of_readings = readings.par_iter().enumerate().map(|(at, reading)| {
        let own = pool.iter().filter(|promising| promising.reading == at);
        let numbers: Vec<u32> = own.map(|promising| promising.number).collect();
        reading.estimate_closely(sought, &numbers).map(Vec::into_iter)
    });
    let mut of_readings: Vec<_> = of_readings.collect::<Result<_>>()?;
    Ok(pool.iter().filter_map(|promising| of_readings[promising.reading].next()).collect())
}
