//! The works on which one work draws, learnt from its text alone.
//!
//! An author who has read a work shares many more rare phrases with it than its length would
//! explain. So a fixed sample of the work's passages is cut into pairs of uncommon words that stand
//! close together, and each pair is looked up in a table of all such pairs. A pair that few other passages
//! have is one vote, shared among their works. A work's votes are then set against those that it
//! would get for its length alone. Later imitators share such pairs too, so the votes are counted
//! apart among the works that may be earlier and among those that are later.
//!
//! The result depends on the work and the index, and never on which of its lines are asked about.

use std::ops::Range;

use bytemuck::cast_slice;

use crate::Result;
use crate::algebra::slot_of;
use crate::latin::{Morph, Upos};
use crate::rank::model::{Key, Model};
use crate::store::{LookupKind, Run, Sections, Segment, Store};

/// About so many of a work's words are read, in stretches of so many passages.
const SAMPLE_WORDS: u64 = 8000;
const STRETCH: usize = 16;
/// Both words of a pair are at least so rare, and stand no more than so many words apart.
const LEAST_RARITY: f32 = 0.5;
const MOST_APART: usize = 3;
/// A pair that more passages have than this is common property.
const MOST_PASSAGES: usize = 12;
/// Every work starts with so many votes, lest one chance pair make a short work a favourite.
const FREE_VOTES: f32 = 2.0;

/// How much one work is drawn on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Favour {
    /// Its votes, over those that its length would bring. One says nothing.
    pub lift: f32,
    /// Its share of the votes.
    pub share: f32,
}

impl Favour {
    /// Where the author is unknown.
    pub const NEUTRAL: Favour = Favour { lift: 1.0, share: 0.02 };

    /// Whether the work is plainly one of those on which the author draws most.
    pub fn is_clear(self) -> bool {
        self.lift >= 2.0 && self.share >= 0.02
    }
}

/// A [`Favour`] for each work of the index.
pub(crate) struct Favourites(Vec<Favour>);

/// Visits the hash of each pair in some passages, with the number of its passage. Two names are no pair.
fn for_each_pair(
    segment: &Segment,
    model: &Model,
    passages: Range<u32>,
    mut visit: impl FnMut(u64, u32),
) -> Result<()> {
    let words = segment.words(passages.clone())?;
    let mut uncommon: Vec<(usize, Key, bool)> = Vec::new();
    for (at, number) in passages.enumerate() {
        uncommon.clear();
        for word in words.span(at) {
            let morph = Morph(words.morphs[word]);
            if !crate::Word::is_content(morph) && morph.upos() != Some(Upos::Adv) {
                continue;
            }
            let (key, is_name) =
                (Key::of(&segment.folded_lemma(&words, word)?), morph.upos() == Some(Upos::Propn));
            if model.lemma(key).rarity() < LEAST_RARITY {
                continue;
            }
            for &(_, other, is_other_name) in
                uncommon.iter().rev().take_while(|it| word - it.0 <= MOST_APART)
            {
                if key != other && !(is_name && is_other_name) {
                    visit(key.min(other).0.rotate_left(17) ^ key.max(other).0, number);
                }
            }
            uncommon.push((word, key, is_name));
        }
    }
    Ok(())
}

/// How a segment's table of pairs is laid out. A pair's hash chooses a bucket, in which an entry has some
/// further bits of the hash and then the number of a passage.
struct PairTable {
    buckets: usize,
    /// So many low bits of that number are dropped, in a very large segment.
    shift: u32,
}

impl PairTable {
    const NUMBER_BITS: u32 = 20;

    fn of(segment: &Segment) -> PairTable {
        let bits = u32::BITS - segment.len().leading_zeros();
        PairTable {
            buckets: segment.len() as usize / 4 + 256,
            shift: bits.saturating_sub(PairTable::NUMBER_BITS),
        }
    }

    fn place(&self, hash: u64, number: u32) -> (usize, u32) {
        (
            slot_of(hash, self.buckets),
            (hash as u32) << PairTable::NUMBER_BITS | number >> self.shift,
        )
    }

    /// The number in an entry, if that is for this pair.
    fn number_in(&self, entry: u32, hash: u64) -> Option<u32> {
        let number = entry ^ self.place(hash, 0).1;
        (number >> PairTable::NUMBER_BITS == 0).then_some(number << self.shift)
    }
}

/// The two sections of a segment's table of pairs, which begin at [`PAIRS`](crate::rank::reading::PAIRS).
pub(in crate::rank) fn pair_sections(segment: &Segment, model: &Model) -> Result<Sections> {
    let table = PairTable::of(segment);
    let mut placed = Vec::new();
    for_each_pair(segment, model, 0..segment.len(), |hash, number| {
        let (bucket, entry) = table.place(hash, number);
        placed.push((bucket as u64) << 32 | u64::from(entry));
    })?;
    placed.sort_unstable();
    placed.dedup();
    let starts = (0..=table.buckets as u64)
        .map(|bucket| placed.partition_point(|it| it >> 32 < bucket) as u32);
    let entries = placed.iter().map(|&it| it as u32);
    Ok(vec![
        cast_slice(&Vec::from_iter(starts)).to_vec(),
        cast_slice(&Vec::from_iter(entries)).to_vec(),
    ])
}

/// For each pair in a sample of the work at `own`, the work of each other passage that has it.
fn users_of_pairs(store: &Store, model: &Model, own: usize) -> Result<Vec<Vec<usize>>> {
    let step = STRETCH * store.works()[own].words.div_ceil(SAMPLE_WORDS).max(1) as usize;
    let mut hashes = Vec::new();
    let mut read = 0usize;
    for run in store.runs().iter().filter(|run| run.work == own) {
        for start in run.numbers().skip(read.next_multiple_of(step) - read).step_by(step) {
            let stretch = start..run.numbers().end.min(start + STRETCH as u32);
            for_each_pair(store.segment(run), model, stretch, |hash, _| hashes.push(hash))?;
        }
        read += run.ids.len();
    }
    hashes.sort_unstable();
    hashes.dedup();
    let mut users = vec![Vec::new(); hashes.len()];
    for (position, segment) in store.segments().enumerate() {
        let table = PairTable::of(segment);
        let buckets =
            store.lookup(position, LookupKind::Lemmas).ragged::<u32>(crate::rank::reading::PAIRS);
        let mut runs: Vec<&Run> =
            store.runs().iter().filter(|run| run.segment == position).collect();
        runs.sort_unstable_by_key(|run| run.start);
        for (&hash, users) in hashes.iter().zip(&mut users) {
            let numbers = buckets
                .get(table.place(hash, 0).0)?
                .iter()
                .filter_map(|&it| table.number_in(it, hash));
            let runs = numbers.filter_map(|number| {
                runs[..runs.partition_point(|run| run.start <= number)]
                    .last()
                    .filter(|run| number < run.numbers().end)
            });
            users.extend(
                runs.map(|run| run.work).filter(|&work| work != own).take(MOST_PASSAGES + 1),
            );
        }
    }
    users.retain(|users| users.len() <= MOST_PASSAGES);
    Ok(users)
}

impl Favourites {
    /// Those of the work at `own`. `is_later` says of each work whether it is surely later, and
    /// `is_own` whether it is by the same author.
    pub fn of(
        store: &Store,
        model: &Model,
        own: usize,
        is_later: &[bool],
        is_own: impl Fn(usize) -> bool,
    ) -> Result<Favourites> {
        let works = store.works();

        let mut votes = vec![0.0; works.len()];
        for users in users_of_pairs(store, model, own)? {
            for &work in &users {
                let rivals = users.iter().filter(|&&other| is_later[work] || !is_later[other]);
                votes[work] += (rivals.count() as f32).recip();
            }
        }
        let totals = [false, true].map(|later| {
            let side = (0..works.len()).filter(|&work| work != own && is_later[work] == later);
            side.fold((1.0, 1.0), |(all, words), it| {
                (all + votes[it], words + works[it].words as f32)
            })
        });
        let favours = (0..works.len()).map(|work| {
            let (all, words) = totals[usize::from(is_later[work])];
            let expected = if work == own { 0.0 } else { all * works[work].words as f32 / words };
            let lift = (votes[work] + FREE_VOTES) / (expected + FREE_VOTES);
            // Half of what an author shares with himself is habit.
            Favour { lift: if is_own(work) { lift.sqrt() } else { lift }, share: votes[work] / all }
        });
        Ok(Favourites(favours.collect()))
    }

    /// That of a work, by its position in the index.
    pub fn favour(&self, work: usize) -> Favour {
        self.0[work]
    }
}
