//! For each line of a book, the passages that are worth a commentator's reading.
//!
//! [`lines`] finds and weighs each line's hits, and [`merging`] makes entries of them. [`rows`] adds
//! what a reader is told, with the [`usage`] of each phrase.

mod lines;
mod merging;
mod rows;
mod usage;

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

pub(crate) use lines::{LineSearch, sources_for};
pub(crate) use rows::{ParallelRow, parallel_rows};

use super::echoes::Echo;
use super::options::Search;
use super::same_verse::by_source;
use super::strength::{Chance, Strength};
use crate::cite::Bibliography;
use crate::progress::{Progress, add_new, counted};
use crate::rank::echo::poem_of;
use crate::rank::{Hit, Rank};
use crate::store::PassageId;
use crate::{Index, Result};

/// The hits of so many lines are held at a time.
const LINES_AT_ONCE: usize = 1024;

/// The options of a search for a book's parallels. Start from [`BookSearch::default`] and set the
/// fields. [`Apparatus`](crate::Apparatus) has an example.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BookSearch {
    /// The most entries that begin at one line.
    pub per_line: usize,
    /// Keep the faint hits, and give each quotation of a verse an entry of its own.
    pub all: bool,
    /// Where to search. Its ranker plays no part, since that is always `hybrid`.
    pub search: Search,
}

impl Default for BookSearch {
    fn default() -> BookSearch {
        BookSearch {
            per_line: 5,
            all: false,
            search: Search { rank: Rank::Hybrid, ..Search::default() },
        }
    }
}

/// A parallel between two spans, each of one to four passages.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// From 1, among the entries that begin at its line.
    pub rank: usize,
    /// How many of the passages searched would reach the score of its best pair by chance.
    pub by_chance: f64,
    /// The other hits that are the same verse, in order of date.
    pub same_verse: Vec<PassageId>,
    pub(crate) echo: Echo,
    /// A hash of the source's work, and of the poems of both sides.
    poems: u64,
}

impl Entry {
    /// The passages of the text that alludes, in order.
    pub fn target(&self) -> impl DoubleEndedIterator<Item = PassageId> + use<> {
        self.echo.spans.target.clone().map(PassageId)
    }

    /// Those of the other text.
    pub fn source(&self) -> impl DoubleEndedIterator<Item = PassageId> + use<> {
        self.echo.spans.source.clone().map(PassageId)
    }

    /// The line by which it was found, and that line's hit.
    pub fn best_pair(&self) -> (PassageId, Hit) {
        (self.echo.line, self.echo.hit)
    }

    /// How often a commentator notes such a parallel, from 0 to 1.
    pub fn likelihood(&self) -> f32 {
        self.echo.likelihood
    }

    /// The same in a word.
    pub fn strength(&self) -> Strength {
        self.echo.strength()
    }
}

/// A book's parallels.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BookParallels {
    /// How many lines were asked about.
    pub lines: usize,
    /// All that cover one of those lines: by their first lines, and for each the best first.
    pub entries: Vec<Entry>,
    /// What the user should know of how the request was read.
    pub notes: Vec<String>,
}

impl BookSearch {
    /// The parallels of the lines in some selections.
    pub fn run(
        &self,
        index: &Index,
        selections: &[String],
        progress: &dyn Progress,
    ) -> Result<BookParallels> {
        self.search.check()?;
        let targets = index.resolver().select_all(selections)?;
        let mut notes = index.resolver().selection_notes(selections)?;
        let found = self.run_on(index, &targets, progress)?;
        add_new(&mut notes, found.notes);
        Ok(BookParallels { notes, ..found })
    }

    /// As [`BookSearch::run`], for passages that are chosen already, in corpus order.
    pub fn run_on(
        &self,
        index: &Index,
        targets: &[PassageId],
        progress: &dyn Progress,
    ) -> Result<BookParallels> {
        let bibliography = index.bibliography()?;
        let mut notes = bibliography.warnings.clone();
        let mut entries = Vec::new();
        // Quotations that become one entry leave room for others.
        let search = Search { k: 2 * self.per_line, ..self.search.clone() };
        for (period, lines) in by_period(&bibliography, targets) {
            let Some(line_search) =
                LineSearch::new(index, &bibliography, &search, lines[0], &mut notes)?
            else {
                let name = bibliography.short_title(lines[0])?;
                add_new(
                    &mut notes,
                    vec![format!(
                        "no passage is left to search for {name}; a line's own work is searched only if a \
                     selection names it alone"
                    )],
                );
                continue;
            };

            let batches =
                lines.chunks(LINES_AT_ONCE).map(|lines| (lines, with_neighbours(lines, &period)));
            let batches = Vec::from_iter(batches);
            progress.stage(
                "comparing",
                batches.iter().map(|(_, searched)| searched.len() as u64).sum(),
            );
            for (batch, searched) in batches {
                let found = line_search.echoes(&searched, progress, |line, echoes, rivals| {
                    let chance = line_search.chance(line, rivals)?;
                    self.of_line(index, &bibliography, (line, &chance), echoes)
                })?;
                let ranked = self.ranked(found.into_iter().flatten().collect());
                // An entry goes to the batch of the first line that it covers.
                entries.extend(ranked.into_iter().filter(|entry| {
                    let first = entry.target().find(|id| lines.binary_search(id).is_ok());
                    first.is_some_and(|id| batch.binary_search(&id).is_ok())
                }));
            }
        }
        entries.sort_by_key(|entry| (entry.echo.spans.target.start, entry.rank));
        Ok(BookParallels { lines: targets.len(), entries, notes })
    }

    /// An entry for each verse among a line's echoes.
    fn of_line(
        &self,
        index: &Index,
        bibliography: &Bibliography,
        (line, chance): (PassageId, &Chance),
        echoes: Vec<Echo>,
    ) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for mut verse in by_source(index, bibliography, Some(line), echoes)? {
            let mut quoting = verse.split_off(if self.all { verse.len() } else { 1 });
            quoting.sort_by_key(|echo| bibliography.order_in_time(echo.hit.id));
            for echo in verse {
                let store = &index.store;
                let poems = (
                    store.run_of(echo.hit.id)?.work,
                    poem_of(store, echo.hit.id)?,
                    poem_of(store, line)?,
                );
                let same_verse = other_places(&echo, &quoting, bibliography)?;
                entries.push(Entry {
                    rank: 0,
                    by_chance: chance.reaching(echo.hit.score),
                    same_verse,
                    poems: FxBuildHasher.hash_one(poems),
                    echo,
                });
            }
        }
        Ok(entries)
    }

    /// The best few that begin at each line, once those that belong together are one.
    fn ranked(&self, entries: Vec<Entry>) -> Vec<Entry> {
        let mut entries =
            merging::merged(entries, |entry| self.all || entry.strength() > Strength::Faint);
        let first_line = |entry: &Entry| entry.echo.spans.target.start;
        entries.sort_by_key(first_line);
        for of_line in entries.chunk_by_mut(|a, b| first_line(a) == first_line(b)) {
            of_line.iter_mut().zip(1..).for_each(|(entry, rank)| entry.rank = rank);
        }
        entries.retain(|entry| entry.rank <= self.per_line);
        entries
    }
}

/// Some passages in corpus order, cut where their work or date changes, each lot with all that has
/// that work and date.
pub(crate) fn by_period<'a>(
    bibliography: &Bibliography,
    mut ids: &'a [PassageId],
) -> Vec<(Range<u32>, &'a [PassageId])> {
    let mut lots = Vec::new();
    for (position, work) in bibliography.store.works().iter().enumerate() {
        if ids.first().is_some_and(|id| work.ids.contains(&id.0)) {
            for period in bibliography.periods(position) {
                let own;
                (own, ids) = ids.split_at(ids.partition_point(|id| id.0 < period.end));
                lots.extend((!own.is_empty()).then_some((period, own)));
            }
        }
    }
    lots
}

/// Some lines, and all those `within` whose hits bear on their entries.
fn with_neighbours(lines: &[PassageId], within: &Range<u32>) -> Vec<PassageId> {
    let mut ids: Vec<PassageId> = Vec::new();
    for line in lines {
        let next = ids.last().map_or(within.start, |id| id.0 + 1);
        let near = line.0.saturating_sub(merging::REACH).max(next)
            ..within.end.min(line.0 + merging::REACH + 1);
        ids.extend(near.map(PassageId));
    }
    ids
}

/// The passages of `others`, but not those of a span or a section that is cited already.
fn other_places(
    cited: &Echo,
    others: &[Echo],
    bibliography: &Bibliography,
) -> Result<Vec<PassageId>> {
    let mut places: Vec<&Echo> = vec![cited];
    for other in others {
        let (id, mut is_new) = (other.hit.id, true);
        for place in &places {
            is_new &= !place.spans.source.contains(&id.0)
                && bibliography.reference(place.hit.id)? != bibliography.reference(id)?;
        }
        places.extend(is_new.then_some(other));
    }
    Ok(places[1..].iter().map(|echo| echo.hit.id).collect())
}

impl BookParallels {
    /// How many there are, in a sentence.
    pub fn summary(&self) -> String {
        let BookParallels { lines, entries, .. } = self;
        let answered =
            entries.iter().map(|entry| entry.echo.line).collect::<BTreeSet<_>>().len().min(*lines);
        let strong = entries.iter().filter(|entry| entry.strength() == Strength::Strong).count();
        let parallels = counted(entries.len(), "parallel");
        format!(
            "{parallels}, {strong} of them strong, for {answered} of {}.",
            counted(*lines, "line")
        )
    }
}
