//! The first estimate: the values of all the links that a passage could have, added up.
//!
//! Each of the probe's lemmas counts once in a passage, by its best link: its lists are taken one
//! after another, best first, and the passage remembers the last lemma that it was given. A shared
//! lemma also adds a little to the passages on either side, where it may end a phrase.

use std::cmp::Reverse;

use super::super::best::Best;
use super::super::searched::SearchedSegment;
use super::Reading;
use super::events;
use super::lists::List;
use super::lookup::LemmaLookup;
use super::sought::Sought;
use crate::Result;
use crate::search::rankers::terms::Term;

/// So many passages are summed at a time, which keeps their sums in the cache.
const BLOCK: usize = 1 << 15;
/// Values are summed as whole numbers of these parts.
const STEPS_PER_POINT: f32 = 100.0;

// These were set by their recall on lines of Valerius 2 and of the corpus at large.
/// What a link of one lemma gains, on average, from its form and the words around it.
const SAME_LEMMA: f32 = 1.0;
/// How much a link of two lemmas counts.
const RELATED: f32 = 1.0;
/// How much a link counts whose word stands beside the source, beside the probe, or both.
const BESIDE_SOURCE: f32 = 0.25;
const BESIDE_PROBE: f32 = 0.3;
const BESIDE_BOTH: f32 = 0.15;

/// The sums of one block of passages.
struct Block {
    /// With one more at each end.
    sums: [u16; BLOCK + 2],
    /// The word whose link each passage was last given.
    last_words: [u8; BLOCK],
}

/// What is left to add of one list.
struct Cursor<'a> {
    passages: &'a [u32],
    /// Tells the sought words apart. It is never zero.
    word: u8,
    /// What a use adds to its own passage, and to those on either side.
    own: u16,
    beside: u16,
}

impl<'a> Cursor<'a> {
    /// None for a list that makes no links.
    fn new(list: &'a List, sought: &Sought) -> Option<Cursor<'a>> {
        let matched = list.matched?;
        let word = &sought.words[matched.word];
        let same_lemma = matched.value + SAME_LEMMA;
        let values = match (word.is_in_line, matched.lemmas.is_same_lemma()) {
            (true, true) => [same_lemma, same_lemma * BESIDE_SOURCE],
            (true, false) => [matched.value * RELATED, 0.0],
            (false, _) => [same_lemma * BESIDE_PROBE, same_lemma * BESIDE_BOTH],
        };
        let [own, beside] = values.map(|value| (value * STEPS_PER_POINT) as u16);
        Some(Cursor { passages: &list.passages, word: (word.lemma % 255) as u8 + 1, own, beside })
    }

    /// Adds the uses in the block that starts with the passage `first`.
    fn add_to(&mut self, block: &mut Block, first: usize) {
        let Block { sums, last_words } = block;
        let mut added = 0;
        for &passage in self.passages {
            let at = (passage as usize).wrapping_sub(first);
            if at >= BLOCK {
                break;
            }
            let is_new = u16::from(std::mem::replace(&mut last_words[at], self.word) != self.word);
            sums[at + 1] = sums[at + 1].saturating_add(self.own * is_new);
            if self.beside > 0 {
                sums[at] = sums[at].saturating_add(self.beside * is_new);
                sums[at + 2] = sums[at + 2].saturating_add(self.beside * is_new);
            }
            added += 1;
        }
        self.passages = &self.passages[added..];
    }
}

/// The sums are of links' values, each of which counts for about the first link's weight in a score.
pub(super) fn steps_per_event_point(sought: &Sought) -> f32 {
    STEPS_PER_POINT / sought.weights[Term::FirstLink].max(1.0)
}

/// What its events add to the sum of each passage of a segment.
pub(super) fn event_sums(
    sought: &Sought,
    lookup: LemmaLookup,
    segment: &SearchedSegment,
) -> Result<Vec<u16>> {
    let steps = steps_per_event_point(sought);
    let mut sums = vec![0; segment.len];
    events::for_each_value(sought, lookup, &segment.allowed, |number, value| {
        let sum = &mut sums[number as usize];
        *sum = u16::max(*sum, (value * steps) as u16);
    })?;
    Ok(sums)
}

/// The `wanted` best of a segment, each after its value.
pub(super) fn best_passages(
    sought: &Sought,
    reading: &Reading,
    wanted: usize,
) -> Result<Vec<(u32, u32)>> {
    let Reading { segment, lookup, lists, events } = reading;
    let mut cursors: Vec<Cursor> = lists.iter().filter_map(|it| Cursor::new(it, sought)).collect();
    cursors.sort_by_key(|cursor| (cursor.word, Reverse(cursor.own)));

    let mut best =
        Best::new(wanted, |number, value| value * u32::from(segment.allowed.contains(number)));
    let mut block = Box::new(Block { sums: [0; BLOCK + 2], last_words: [0; BLOCK] });
    for first in (0..segment.len).step_by(BLOCK) {
        block.sums.fill(0);
        block.last_words.fill(0);
        if let Some(events) = events.get(first..segment.len.min(first + BLOCK)) {
            block.sums[1..=events.len()].copy_from_slice(events);
        }
        for cursor in &mut cursors {
            cursor.add_to(&mut block, first);
        }
        let dampings = lookup.dampings(first..segment.len.min(first + BLOCK))?;
        best.offer(first, &block.sums[1..=BLOCK], dampings);
    }
    Ok(best.finish())
}
