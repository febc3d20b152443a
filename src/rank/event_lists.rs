//! All the events of a segment that have one action, side by side.
//!
//! How alike two events are is a product of several likenesses, which no sum of clues foretells well.
//! But only events with one action are alike at all, and there are some forty actions. So a search
//! for events reads just the lists of its own actions, and works out the score's own terms for each
//! event in them. An event is listed with the number of its passage, and in place of each word's
//! offset has the number of its lemma, so nothing else need be read.

use std::cell::Cell as Memo;

use bytemuck::cast_slice;
use rustc_hash::FxHashMap;

use super::events::{Cell, Event, EventLikeness, nearness_in_role, with_number};
use super::model::{Key, LemmaRecord, Model};
use crate::Result;
use crate::latin::Action;
use crate::store::{Lookup, Run, Sections};

/// A lemma's number is below this. Zero stands for any that the model lacks.
const MOST_LEMMAS: usize = i16::MAX as usize;
/// A nearness is remembered in so many steps.
const STEPS: f32 = 254.0;

pub(super) struct EventListsBuilder<'a> {
    model: &'a Model<'a>,
    numbers: FxHashMap<Key, i16>,
    lemmas: Vec<u64>,
    by_action: Vec<Vec<Cell>>,
}

impl<'a> EventListsBuilder<'a> {
    pub const SECTIONS: usize = 3;

    pub fn new(model: &'a Model<'a>) -> EventListsBuilder<'a> {
        let by_action = vec![Vec::new(); Action::ALL.len()];
        EventListsBuilder { model, numbers: FxHashMap::default(), lemmas: vec![0], by_action }
    }

    fn number(&mut self, lemma: Key) -> i16 {
        *self.numbers.entry(lemma).or_insert_with(|| {
            if !self.model.lemma(lemma).has_vector() || self.lemmas.len() == MOST_LEMMAS {
                return 0;
            }
            self.lemmas.push(lemma.0);
            (self.lemmas.len() - 1) as i16
        })
    }

    /// Lists the `cells` of one event, in a passage of so many `words`. Passages must come in order.
    pub fn add(
        &mut self,
        (passage, words): (u32, usize),
        (action, cells): (Action, &[Cell]),
        lemma_at: impl Fn(i16) -> Key,
    ) {
        self.by_action[action as usize].push(passage.to_le_bytes());
        for &cell in cells {
            let cell = with_number(cell, words, |offset| self.number(lemma_at(offset)));
            self.by_action[action as usize].push(cell);
        }
    }

    /// The lemmas, where each list starts, and the lists.
    pub fn finish(self) -> Sections {
        let mut starts = vec![0u32];
        for list in &self.by_action {
            starts.push(starts[starts.len() - 1] + list.len() as u32);
        }
        let cells = self.by_action.concat().into_flattened();
        vec![cast_slice(&self.lemmas).to_vec(), cast_slice(&starts).to_vec(), cells]
    }
}

/// The lists of one segment.
pub(super) struct EventLists<'a> {
    pub model: &'a Model<'a>,
    pub lookup: &'a Lookup,
    /// The first of their sections.
    pub section: usize,
    /// The passages that matter, in the segment's order.
    pub runs: &'a [&'a Run],
}

impl EventLists<'_> {
    #[inline(never)]
    fn steps(&self, word: &LemmaRecord, listed: Key) -> u8 {
        1 + (nearness_in_role(word, &self.model.lemma(listed)) * STEPS) as u8
    }

    /// Visits each event that has the action of `sought`, by the number of its passage, in order.
    pub fn compare<'m>(
        &self,
        sought: &Event,
        lemma_at: impl Fn(i16) -> LemmaRecord<'m>,
        mut visit: impl FnMut(u32, &EventLikeness),
    ) -> Result<()> {
        let column = self.lookup.column::<u64>(self.section);
        let lemmas = column.slice(0..column.len().max(1))?;
        // The sought event's words are numbered from 0, and each has a row for its nearness to every
        // listed lemma: one more than the steps, or zero until that is asked for.
        let mut words = Vec::new();
        let sought = sought.renumbered(|offset| {
            words.push(lemma_at(offset));
            words.len() as i16 - 1
        });
        let known = vec![Memo::new(0u8); words.len() * lemmas.len()];
        let nearness = |word: i16, listed: i16| {
            let (word, number) =
                (word as usize, (listed.max(!listed) as usize).min(lemmas.len() - 1));
            let known = &known[word * lemmas.len() + number];
            if known.get() == 0 {
                known.set(self.steps(&words[word], Key(lemmas[number])));
            }
            f32::from(known.get() - 1) * STEPS.recip()
        };
        let mut cells: &[Cell] =
            self.lookup.ragged(self.section + 1).get(sought.action as usize)?;
        let (mut runs, mut event) = (self.runs, sought);
        while let Some(&passage) = cells.split_off_first() {
            let passage = u32::from_le_bytes(passage);
            while runs.first().is_some_and(|run| run.numbers().end <= passage) {
                runs = &runs[1..];
            }
            if runs.first().is_none_or(|run| passage < run.start) {
                Event::skip(&mut cells);
            } else if event.read_over(&mut cells, MOST_LEMMAS).is_some() {
                visit(passage, &sought.likeness(&event, nearness));
            }
        }
        Ok(())
    }
}
