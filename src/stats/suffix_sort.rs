//! Sorts the suffixes of a text of labels.

use std::ops::Range;

use rayon::prelude::*;

use crate::grammar::Label;

/// Closes each passage. It matches nothing, not even itself, so no run crosses it.
pub(super) const END: u8 = 0xff;
const BITS_PER_LABEL: usize = 5;
/// How many labels the first sort packs into one key.
const LABELS_PER_KEY: usize = 12;
/// In a key, the label that stands for a passage's end and for all beyond it.
const PACKED_END: u64 = (1 << BITS_PER_LABEL) - 1;
const _: () = assert!(Label::COUNT as u64 <= PACKED_END);

pub(super) struct SortedSuffixes {
    /// Where each suffix starts in the text.
    pub starts: Vec<u32>,
    /// How many labels each shares with the one before it.
    pub shared: Vec<u32>,
}

/// A suffix's present sort key, and where it starts.
type KeyedSuffix = (u64, u32);

fn common_prefix_len(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|&(a, b)| a == b && *a != END).count()
}

/// Sorts only the suffixes that open a passage.
pub(super) fn sort_passages(text: &[u8]) -> SortedSuffixes {
    let mut passages = Vec::new();
    let mut start = 0;
    for passage in text.split_inclusive(|&label| label == END) {
        passages.push((passage, start));
        start += passage.len() as u32;
    }
    passages.par_sort_unstable();
    let mut shared = vec![0];
    shared.extend(passages.windows(2).map(|two| common_prefix_len(two[0].0, two[1].0) as u32));
    SortedSuffixes { starts: passages.iter().map(|&(_, start)| start).collect(), shared }
}

/// Sorts every suffix. Those that are equal up to their passages' ends are ordered by position.
///
/// The method is prefix doubling, so that a long passage of one repeated label costs no more than
/// any other. A first sort by twelve labels settles most suffixes. Those that still tie agree in
/// their first `known` labels, so their order is that of the suffixes `known` labels further on,
/// which already have ranks. Sorting by those ranks doubles `known`.
pub(super) fn sort_suffixes(text: &[u8]) -> SortedSuffixes {
    let mut keyed = packed_prefixes(text);
    keyed.par_sort_unstable();
    let mut ranking = PartialRanking { ranks: vec![0; text.len()], ties: Vec::new() };
    // An end matches nothing, so suffixes whose keys reach one never tie.
    ranking.record(0, keyed.chunk_by(|a, b| a.0 == b.0 && a.0 & PACKED_END != PACKED_END));
    let mut known = LABELS_PER_KEY;
    while !ranking.ties.is_empty() {
        for places in std::mem::take(&mut ranking.ties) {
            let tied = &mut keyed[places.clone()];
            for (key, start) in tied.iter_mut() {
                // Tied suffixes have no end among their `known` labels, so this stays in the text.
                *key = ranking.ranks[*start as usize + known].into();
            }
            tied.sort_unstable();
            ranking.record(places.start, tied.chunk_by(|a, b| a.0 == b.0));
        }
        known *= 2;
    }
    let starts: Vec<u32> = keyed.iter().map(|&(_, start)| start).collect();
    drop(keyed);
    let shared = shared_lengths(text, &starts, &ranking.ranks);
    SortedSuffixes { starts, shared }
}

/// Each suffix with its first labels as one number, the first label in the highest bits.
fn packed_prefixes(text: &[u8]) -> Vec<KeyedSuffix> {
    const ALL_ENDS: u64 = (1 << (BITS_PER_LABEL * LABELS_PER_KEY)) - 1;
    const FIRST_LABEL_SHIFT: usize = BITS_PER_LABEL * (LABELS_PER_KEY - 1);
    let mut keyed = Vec::with_capacity(text.len());
    let mut key = ALL_ENDS;
    for (start, &label) in text.iter().enumerate().rev() {
        key = if label == END {
            ALL_ENDS
        } else {
            key >> BITS_PER_LABEL | u64::from(label) << FIRST_LABEL_SHIFT
        };
        keyed.push((key, start as u32));
    }
    keyed
}

/// The order of the suffixes as far as it is known.
struct PartialRanking {
    /// For each start, the first place of the suffixes that it has not yet been told from.
    ranks: Vec<u32>,
    /// The ranges of places that are still to be sorted.
    ties: Vec<Range<usize>>,
}

impl PartialRanking {
    /// Ranks sets of equal suffixes, which stand in order from `place` on.
    fn record<'a>(&mut self, mut place: usize, sets: impl Iterator<Item = &'a [KeyedSuffix]>) {
        for equal in sets {
            for &(_, start) in equal {
                self.ranks[start as usize] = place as u32;
            }
            if equal.len() > 1 {
                self.ties.push(place..place + equal.len());
            }
            place += equal.len();
        }
    }
}

/// Kasai's method. If a suffix shares `len` labels with the one sorted before it, the next suffix
/// of the text shares at least `len - 1` with its own, so those need no comparing again.
fn shared_lengths(text: &[u8], starts: &[u32], ranks: &[u32]) -> Vec<u32> {
    let mut shared = vec![0; text.len()];
    let mut len = 0;
    for (start, &rank) in ranks.iter().enumerate() {
        if rank == 0 {
            len = 0;
            continue;
        }
        let neighbour = starts[rank as usize - 1] as usize;
        len += common_prefix_len(&text[start + len..], &text[neighbour + len..]);
        shared[rank as usize] = len as u32;
        len = len.saturating_sub(1);
    }
    shared
}
