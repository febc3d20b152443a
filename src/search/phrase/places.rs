//! Finds where the words of a phrase stand together.
//!
//! The text index knows each use of a word by its passage and its position there. With the number at
//! which each passage starts, that is a position in the whole segment, so the end of a line is no
//! obstacle. The rarest word is read first, and each further one only in the passages near it that
//! are still in question. The uses are then put in order and cut into *clusters* wherever the gap is
//! too wide. Within a cluster, each use ends at most one shortest stretch that has all the words.
//! The best of those become places, so that no word serves two and no passage begins two.

use std::ops::Range;

use rayon::prelude::*;

use super::{Phrase, PhraseOptions, VerseEdge, Word};
use crate::Result;
use crate::rank::echo::poem_of;
use crate::store::{PassageId, Run, Store, Uses};

/// Where the words of a phrase stand together.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// Its words in the order of the text, each with its number in its passage.
    pub words: Vec<(PassageId, usize)>,
    /// Whether it has the very words in a row.
    pub is_exact: bool,
}

impl Place {
    /// The passage in which it begins.
    pub fn first(&self) -> PassageId {
        self.words[0].0
    }

    /// The passage in which it ends.
    pub fn last(&self) -> PassageId {
        self.words[self.words.len() - 1].0
    }
}

/// A word of the text that is one of the phrase's.
#[derive(Clone, Copy)]
struct Use {
    /// Among all the words of the segment.
    position: u32,
    passage: u32,
    /// A bit for each word of the phrase that it is a form of, and for each whose very form it is.
    fits: u32,
    is_very: u32,
}

/// The uses of a term, and the two sets of bits that each [`Use`] of it gets.
type List<'a> = (Uses<'a>, [u32; 2]);

/// One way of wording a phrase, in one segment.
struct Finder<'a> {
    store: &'a Store,
    segment: usize,
    words: &'a [Word],
    options: PhraseOptions,
    /// Where each passage's words start.
    starts: &'a [u32],
}

impl Phrase {
    /// In corpus order, and no two of them begin in one passage.
    pub(crate) fn places(&self, store: &Store) -> Result<Vec<Place>> {
        let gap = if self.options.exact { 0 } else { self.options.gap.min(Phrase::WIDEST_GAP) };
        let options = PhraseOptions { gap, ..self.options };
        let mut places = Vec::new();
        for segment in 0..store.segments().count() {
            let starts = store.segment_at(segment).word_starts().all()?;
            for words in &self.wordings {
                places.extend(Finder { store, segment, words, options, starts }.places()?);
            }
        }
        places.sort_by_key(|place| (place.first(), !place.is_exact));
        places.dedup_by_key(|place| place.first());
        Ok(places)
    }
}

impl<'a> Finder<'a> {
    /// How far the last word of a place may stand from its first.
    fn reach(&self) -> u32 {
        ((self.words.len() - 1) * (self.options.gap + 1)) as u32
    }

    fn start_of(&self, passage: u32) -> u32 {
        self.starts.get(passage as usize).copied().unwrap_or(u32::MAX)
    }

    fn places(&self) -> Result<Vec<Place>> {
        let uses = self.uses()?;
        let from = |passage| uses.partition_point(|it| it.passage < passage);
        let runs = self.store.runs().iter().filter(|run| run.segment == self.segment);
        let runs = runs.map(|run| (run, &uses[from(run.start)..from(run.numbers().end)]));
        let runs = Vec::from_iter(runs.filter(|(_, uses)| uses.len() >= self.words.len()));
        let places = runs.into_par_iter().map(|(run, uses)| self.places_in(run, uses));
        Ok(places.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    /// For each distinct word, the lists of its uses. The rarest word comes first.
    fn lists(&self) -> Result<Vec<Vec<List<'a>>>> {
        let text = self.store.text_index(self.segment);
        let mut lists = Vec::new();
        for (at, word) in self.words.iter().enumerate() {
            if self.words[..at].contains(word) {
                continue;
            }
            let bits = self.words.iter().rfold(0, |bits, it| bits << 1 | u32::from(it == word));
            let inflected = word.inflected.iter().filter(|_| !self.options.exact);
            let terms =
                word.very.iter().map(|term| (term, bits)).chain(inflected.map(|term| (term, 0)));
            let of_word = terms.map(|(term, is_very)| Ok((text.uses(term)?, [bits, is_very])));
            lists.push(of_word.collect::<Result<Vec<_>>>()?);
        }
        lists.sort_by_key(|of_word| of_word.iter().map(|(uses, _)| uses.passages()).sum::<usize>());
        Ok(lists)
    }

    /// All the uses that may belong to a place, in order.
    fn uses(&self) -> Result<Vec<Use>> {
        let mut all = Vec::new();
        let mut within = Vec::from_iter(Some(0..self.starts.len().saturating_sub(1) as u32));
        for lists in self.lists()? {
            let read = lists.par_iter().map(|&(ref list, [fits, is_very])| {
                let mut uses = Vec::new();
                list.for_each(&within, |passage, position| {
                    let position = self.start_of(passage).saturating_add(position);
                    uses.push(Use { position, passage, fits, is_very });
                })?;
                Ok(uses)
            });
            let uses = in_order(read.collect::<Result<Vec<_>>>()?.concat());
            within = self.passages_near(&uses);
            all.extend(uses);
        }
        Ok(in_order(all))
    }

    /// The passages within reach of some uses.
    fn passages_near(&self, uses: &[Use]) -> Vec<Range<u32>> {
        let mut near: Vec<Range<u32>> = Vec::new();
        for it in uses {
            let (mut start, mut end) = (it.passage, it.passage + 1);
            while start > 0 && self.start_of(start) > it.position.saturating_sub(self.reach()) {
                start -= 1;
            }
            while (end as usize) < self.starts.len() - 1
                && self.start_of(end) <= it.position.saturating_add(self.reach())
            {
                end += 1;
            }
            match near.last_mut() {
                Some(last) if last.end >= start => last.end = last.end.max(end),
                _ => near.push(start..end),
            }
        }
        near
    }

    fn places_in(&self, run: &Run, uses: &[Use]) -> Result<Vec<Place>> {
        let id = |it: &Use| PassageId(run.ids.start + (it.passage - run.start));
        // The stretches of all the uses that would make a place, the best first.
        let mut stretches = Vec::new();
        let mut offset = 0;
        for cluster in
            uses.chunk_by(|a, b| (b.position - a.position) as usize <= self.options.gap + 1)
        {
            for end in self.words.len()..=cluster.len() {
                let Some(stretch) = self.shortest_ending(&cluster[..end]) else { continue };
                let (first, last) = (&stretch[0], &cluster[end - 1]);
                let runs_over = first.passage != last.passage;
                if self.is_at_edge(run, first, last)
                    && (!runs_over
                        || poem_of(self.store, id(first))? == poem_of(self.store, id(last))?)
                {
                    let faults =
                        (!self.is_exact(stretch), runs_over, last.position - first.position);
                    stretches.push((faults, offset + end - stretch.len()..offset + end));
                }
            }
            offset += cluster.len();
        }
        stretches.retain(|((is_loose, ..), _)| !(self.options.exact && *is_loose));
        stretches.sort_by_key(|(faults, _)| *faults);

        let mut is_taken = vec![false; uses.len()];
        let mut begins_place = vec![false; run.ids.len()];
        let mut places = Vec::new();
        for ((is_loose, ..), stretch) in stretches {
            let passage = (uses[stretch.start].passage - run.start) as usize;
            if begins_place[passage] || is_taken[stretch.clone()].contains(&true) {
                continue;
            }
            begins_place[passage] = true;
            is_taken[stretch.clone()].fill(true);
            let word = |it: &Use| (id(it), (it.position - self.start_of(it.passage)) as usize);
            let stretch = &uses[stretch];
            let words = match (stretch.len() > self.words.len())
                .then(|| assign(stretch, self.words.len()))
                .flatten()
            {
                Some(chosen) => chosen.into_iter().map(|at| word(&stretch[at])).collect(),
                None => stretch.iter().map(word).collect(),
            };
            places.push(Place { words, is_exact: !is_loose });
        }
        places.sort_unstable_by_key(Place::first);
        Ok(places)
    }

    /// The shortest end of some uses that has every word, if it needs the last of them.
    fn shortest_ending<'u>(&self, uses: &'u [Use]) -> Option<&'u [Use]> {
        let (last, len) = (uses.last()?, self.words.len());
        let mut fitted = 0;
        for (start, it) in uses.iter().enumerate().rev() {
            if last.position - it.position > self.reach() {
                break;
            }
            fitted |= it.fits;
            let stretch = &uses[start..];
            if fitted.count_ones() as usize == len && has_all(stretch, len) {
                return (!has_all(&stretch[..stretch.len() - 1], len)).then_some(stretch);
            }
        }
        None
    }

    fn is_exact(&self, stretch: &[Use]) -> bool {
        stretch.len() == self.words.len()
            && stretch.iter().zip(0..).all(|(it, at)| {
                it.position == stretch[0].position + at && it.is_very >> at & 1 == 1
            })
    }

    fn is_at_edge(&self, run: &Run, first: &Use, last: &Use) -> bool {
        self.options.at.is_none_or(|edge| {
            !self.store.works()[run.work].prose
                && match edge {
                    VerseEdge::Start => first.position == self.start_of(first.passage),
                    VerseEdge::End => last.position + 1 == self.start_of(last.passage + 1),
                }
        })
    }
}

/// Sorts some uses, and makes one of those of the same word of the text.
fn in_order(mut uses: Vec<Use>) -> Vec<Use> {
    // This sort merges the runs that are in order already.
    uses.par_sort_by_key(|it| it.position);
    uses.dedup_by(|later, kept| {
        let is_same = later.position == kept.position;
        if is_same {
            kept.fits |= later.fits;
            kept.is_very |= later.is_very;
        }
        is_same
    });
    uses
}

fn has_all(uses: &[Use], words: usize) -> bool {
    let fitted = uses.iter().fold(0, |bits, it| bits | it.fits);
    uses.len() >= words
        && fitted.count_ones() as usize == words
        && (uses.iter().all(|it| it.fits.is_power_of_two()) || assign(uses, words).is_some())
}

/// The positions among `uses` of one for each of so many words, in order.
///
/// A use may fit several words, since a phrase may have a word twice and a form may be read in two
/// ways. So each use in turn takes a word that is free, or one whose holder can move to another
/// (Kuhn's algorithm for matching).
fn assign(uses: &[Use], words: usize) -> Option<Vec<usize>> {
    fn takes_word(uses: &[Use], at: usize, tried: &mut u32, holders: &mut [Option<usize>]) -> bool {
        while uses[at].fits & !*tried != 0 {
            let word = (uses[at].fits & !*tried).trailing_zeros() as usize;
            *tried |= 1 << word;
            if holders[word].is_none_or(|holder| takes_word(uses, holder, tried, holders)) {
                holders[word] = Some(at);
                return true;
            }
        }
        false
    }
    let mut holders = vec![None; words];
    let chosen =
        Vec::from_iter((0..uses.len()).filter(|&at| takes_word(uses, at, &mut 0, &mut holders)));
    (chosen.len() == words).then_some(chosen)
}
