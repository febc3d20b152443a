//! The works on which one work draws, learnt from its text alone.
//!
//! An author who has read a work shares many more rare phrases with it than its length would
//! explain. So a fixed sample of the work's passages is cut into pairs of uncommon words that stand
//! close together, and each pair is looked up in the whole index. A pair that few other passages
//! have is one vote, shared among their works. A work's votes are then set against those that it
//! would get for its length alone. Later imitators share such pairs too, so the votes are counted
//! apart among the works that may be earlier and among those that are later.
//!
//! The result depends on the work and the index, and never on which of its lines are asked about.

use rayon::prelude::*;

use super::window::is_telling;
use crate::Result;
use crate::rank::model::{Key, Model};
use crate::rank::text::Text;
use crate::retrieve::passages_listed;
use crate::store::{LookupKind, PassageId, Store};

/// About so many of a work's words are read.
const SAMPLE_WORDS: u64 = 8000;
/// Both words of a pair are at least so rare, and stand no more than so many words apart.
const LEAST_RARITY: f32 = 0.5;
const MOST_APART: usize = 3;
/// A pair that more passages have than this is common property.
const MOST_PASSAGES: usize = 24;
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

fn close_pairs(text: &Text, model: &Model) -> Vec<[Key; 2]> {
    let tokens = &text.tokens;
    let is_uncommon = |at: &usize| {
        is_telling(&tokens[*at]) && model.lemma(tokens[*at].lemma).rarity() >= LEAST_RARITY
    };
    let mut pairs = Vec::new();
    for line in &text.lines {
        for first in line.words.clone().filter(is_uncommon) {
            for second in (first + 1..line.words.end).take(MOST_APART).filter(is_uncommon) {
                let [a, b] = [first, second].map(|at| tokens[at].lemma);
                pairs.extend((a != b).then_some([a.min(b), a.max(b)]));
            }
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// The work of each passage that has a pair close together, if few outside `own` have both words.
fn works_with(store: &Store, own: usize, pair: [Key; 2], lists: [&[u32]; 2]) -> Result<Vec<usize>> {
    let [short, long] = if lists[0].len() < lists[1].len() { lists } else { [lists[1], lists[0]] };
    let own = &store.works()[own].ids;
    let both = short.iter().filter(|id| !own.contains(id) && long.binary_search(id).is_ok());
    let both = Vec::from_iter(both.take(MOST_PASSAGES + 1).map(|&id| PassageId(id)));
    if both.is_empty() || both.len() > MOST_PASSAGES {
        return Ok(Vec::new());
    }
    let text = Text::read(store, &both, 0)?;
    let mut works = Vec::new();
    for (line, &id) in text.lines.iter().zip(&both) {
        let places = |key| line.words.clone().filter(|&at| text.tokens[at].lemma == key).collect();
        let [firsts, seconds]: [Vec<usize>; 2] = pair.map(places);
        if firsts.iter().any(|a| seconds.iter().any(|b| a.abs_diff(*b) <= MOST_APART)) {
            works.push(store.run_of(id)?.work);
        }
    }
    Ok(works)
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
        let step = works[own].words.div_ceil(SAMPLE_WORDS).max(1) as usize;
        let sample = Vec::from_iter(works[own].ids.clone().step_by(step).map(PassageId));
        let pairs = close_pairs(&Text::read(store, &sample, 0)?, model);
        let mut lemmas = pairs.concat();
        lemmas.sort_unstable();
        lemmas.dedup();
        let lists = lemmas.par_iter().map(|key| passages_listed(store, LookupKind::Lemmas, key.0));
        let lists: Vec<Vec<u32>> = lists.collect::<Result<_>>()?;
        let list_of = |key: Key| &lists[lemmas.partition_point(|&it| it < key)][..];
        let users = pairs.par_iter().map(|&pair| works_with(store, own, pair, pair.map(list_of)));

        let mut votes = vec![0.0; works.len()];
        for users in users.collect::<Result<Vec<_>>>()? {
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
