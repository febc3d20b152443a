//! Which of a line's hits, or of a phrase's places, are one verse that another text quotes or repeats.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::echoes::Echo;
use super::phrase::Place;
use crate::Index;
use crate::Result;
use crate::cite::{Bibliography, Precedence};
use crate::rank::{Hit, spelling_keys};
use crate::store::PassageId;

/// Fewer words in a row may be a common phrase.
const RUN: usize = 4;
/// So many words in a row are a quotation, however long the two passages are.
const ENOUGH: usize = 6;

/// So many of the line's own words in a row are a quotation of it.
const ENOUGH_OF_LINE: usize = 5;
/// A passage of more words may quote several verses.
const ONE_VERSE: usize = 14;
/// The share of the best hit's shared words, by their worth, that its source must have too.
const MOST_WORDS: f32 = 0.6;
/// What the likelihood of a later text with the same verse is multiplied by.
const AS_QUOTER: f32 = 0.5;

/// A passage's words, as far as is needed to tell a quotation.
struct Wording {
    len: usize,
    /// A hash of each run of words, sorted. A shorter passage is one run.
    runs: Vec<u64>,
}

impl Wording {
    fn of(index: &Index, first: PassageId, last: PassageId) -> Result<Wording> {
        let forms = spelling_keys(&index.store, first.0..last.0 + 1)?;
        let runs = forms.windows(forms.len().clamp(1, RUN));
        let mut runs: Vec<u64> = runs.map(|run| FxBuildHasher.hash_one(run)).collect();
        runs.sort_unstable();
        runs.dedup();
        Ok(Wording { len: forms.len(), runs })
    }

    /// Whether the two have one and the same run of a third's words.
    fn shares_run_of(&self, other: &Wording, line: &Wording) -> bool {
        self.runs
            .iter()
            .any(|run| [other, line].iter().all(|it| it.runs.binary_search(run).is_ok()))
    }

    /// Whether the two have two thirds of the shorter in common, word for word, or else `enough`.
    fn is_same_verse(&self, other: &Wording, enough: usize) -> bool {
        let runs = self.runs.iter().filter(|run| other.runs.binary_search(run).is_ok()).count();
        let words = runs + RUN - 1;
        runs > 0 && (words >= enough || 3 * words >= 2 * self.len.min(other.len))
    }
}

/// Groups a line's hits by verse, in their order. A hit joins the first group that has its verse.
/// All that quote a line of verse itself are one group, whichever part of it they quote.
pub(super) fn by_verse(
    index: &Index,
    line: Option<PassageId>,
    hits: &[Hit],
) -> Result<Vec<Vec<Hit>>> {
    let line = line.map(|id| Wording::of(index, id, id)).transpose()?;
    let mut groups: Vec<Vec<Hit>> = Vec::new();
    let mut seen: Vec<(Wording, usize)> = Vec::new();
    let mut group_of_line = None;
    for &hit in hits {
        let wording = Wording::of(index, hit.id, hit.id)?;
        let same = seen.iter().find(|(other, _)| {
            wording.is_same_verse(other, ENOUGH)
                || line.as_ref().is_some_and(|line| wording.shares_run_of(other, line))
        });
        let mut group = same.map_or(groups.len(), |&(_, group)| group);
        if line.as_ref().is_some_and(|line| {
            line.len <= ONE_VERSE && wording.is_same_verse(line, ENOUGH_OF_LINE)
        }) {
            group = *group_of_line.get_or_insert(group);
        }
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(hit);
        seen.push((wording, group));
    }
    Ok(groups)
}

/// Groups a line's echoes by verse. The first of each group is its source: the earliest text that
/// has most of the words. That is as likely to be noted as any of those that quote it.
pub(super) fn by_source(
    index: &Index,
    bibliography: &Bibliography,
    line: Option<PassageId>,
    mut echoes: Vec<Echo>,
) -> Result<Vec<Vec<Echo>>> {
    echoes.sort_by(Echo::by_rank);
    let verses = by_verse(index, line, &Vec::from_iter(echoes.iter().map(|echo| echo.hit)))?;
    let mut by_id: FxHashMap<PassageId, Echo> =
        echoes.into_iter().map(|it| (it.hit.id, it)).collect();
    let mut groups = Vec::new();
    for verse in verses {
        let mut group = Vec::from_iter(verse.iter().filter_map(|hit| by_id.remove(&hit.id)));
        let (best, mut source) = (&group[0], 0);
        for (at, echo) in group.iter().enumerate() {
            if echo.spans.worth >= MOST_WORDS * best.spans.worth
                && bibliography.precedence(echo.hit.id, group[source].hit.id) == Precedence::Earlier
            {
                source = at;
            }
        }
        group[source].likelihood = best.likelihood;
        group[..=source].rotate_right(1);
        let source = group[0].hit.id;
        for echo in &mut group {
            if bibliography.precedence(echo.hit.id, source) == Precedence::Later {
                echo.likelihood *= AS_QUOTER;
            }
        }
        // Two places in one work of prose, such as two gospels, are two sources.
        let work = index.store.work_of(source)?;
        let apart = Vec::from_iter(
            group.extract_if(1.., |echo| work.prose && work.ids.contains(&echo.hit.id.0)),
        );
        groups.push(group);
        groups.extend(apart.into_iter().map(|echo| vec![echo]));
    }
    Ok(groups)
}

/// Sorts a line's echoes, the likeliest first, and each source before those that quote it.
pub(super) fn sources_first(
    index: &Index,
    bibliography: &Bibliography,
    line: Option<PassageId>,
    echoes: &mut Vec<Echo>,
) -> Result<()> {
    let groups = by_source(index, bibliography, line, std::mem::take(echoes))?;
    echoes.extend(groups.into_iter().flatten());
    echoes.sort_by(|a, b| b.likelihood.total_cmp(&a.likelihood));
    Ok(())
}

/// For each of a phrase's places, which are in order of date, the position of the one whose verse it
/// quotes. That is a line of poetry or a verse of the Bible, in another work, and no quotation itself.
pub(super) fn quoted_verses(
    index: &Index,
    bibliography: &Bibliography,
    places: &[Place],
) -> Result<Vec<Option<usize>>> {
    let read = places.par_iter().map(|place| {
        let (id, work) = (place.first(), index.store.work_of(place.first())?);
        let is_verse = !work.prose || bibliography.is_bible(id);
        Ok((Wording::of(index, id, place.last())?, is_verse, &work.ids))
    });
    let read: Vec<(Wording, bool, _)> = read.collect::<Result<_>>()?;
    let quoted_by = |at: usize, first_with_run: &FxHashMap<u64, usize>| {
        let (wording, _, work) = &read[at];
        let verses = wording.runs.iter().filter_map(|run| first_with_run.get(run).copied());
        let quoted = verses.filter(|&verse| {
            read[verse].2 != *work
                && wording.is_same_verse(&read[verse].0, ENOUGH_OF_LINE)
                && bibliography.precedence(places[verse].first(), places[at].first())
                    != Precedence::Later
        });
        quoted.min()
    };
    // The verses come first, since prose whose date overlaps a poem's may stand before it.
    let mut first_with_run = FxHashMap::default();
    let mut quoted = vec![None; places.len()];
    for (at, (wording, ..)) in read.iter().enumerate().filter(|(_, (_, is_verse, _))| *is_verse) {
        quoted[at] = quoted_by(at, &first_with_run);
        if quoted[at].is_none() {
            wording.runs.iter().for_each(|&run| _ = first_with_run.entry(run).or_insert(at));
        }
    }
    let of_prose = quoted.par_iter_mut().enumerate().filter(|(at, _)| !read[*at].1);
    of_prose.for_each(|(at, quoted)| *quoted = quoted_by(at, &first_with_run));
    Ok(quoted)
}
