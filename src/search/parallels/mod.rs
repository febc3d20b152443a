//! For each line of a book, the passages that are worth a commentator's reading.

mod concordance;
mod rows;
mod usage;

use rayon::prelude::*;

pub(crate) use rows::{ParallelRow, parallel_rows};

use super::options::Search;
use super::same_verse::by_verse;
use super::scope;
use super::strength::{Background, Chance, DEPTH, Strength, unfiltered};
use crate::Index;
use crate::Result;
use crate::cite::Bibliography;
use crate::progress::counted;
use crate::progress::{Progress, add_new};
use crate::rank::{Hit, Rank};
use crate::search::best_hits::best_hits;
use crate::store::{BitSet, PassageId};

/// The options of a search for a book's parallels. Start from [`BookSearch::default`] and set the
/// fields. [`Apparatus`](crate::Apparatus) has an example.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BookSearch {
    /// The most entries for one line.
    pub per_line: usize,
    /// Keep the faint hits, and give each quotation of a verse an entry of its own.
    pub all: bool,
    /// The ranker, and where to search.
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

/// One parallel of one line.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// From 1, among the line's entries.
    pub rank: usize,
    /// The line.
    pub target: PassageId,
    /// The source and its score.
    pub hit: Hit,
    /// How many of the passages searched would reach its score by chance.
    pub by_chance: f64,
    /// The other hits that are the same verse, in order of date.
    pub same_verse: Vec<PassageId>,
}

impl Entry {
    /// How far it stands out.
    pub fn strength(&self) -> Strength {
        Strength::of(self.by_chance)
    }
}

/// A book's parallels.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BookParallels {
    /// How many lines were asked about.
    pub lines: usize,
    /// In the targets' order, and for each the best first.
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
        for work in index.works() {
            let start = targets.partition_point(|id| id.0 < work.ids.start);
            let lines = &targets[start..targets.partition_point(|id| id.0 < work.ids.end)];
            if !lines.is_empty() {
                entries.extend(self.of_work(index, lines, &bibliography, progress, &mut notes)?);
            }
        }
        Ok(BookParallels { lines: targets.len(), entries, notes })
    }

    /// The entries of some lines of one work.
    fn of_work(
        &self,
        index: &Index,
        lines: &[PassageId],
        bibliography: &Bibliography,
        progress: &dyn Progress,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Entry>> {
        // Quotations that become one entry leave room for others.
        let k = DEPTH.max(if self.all { self.per_line } else { 2 * self.per_line });
        let search = Search { k, ..self.search.clone() };
        let sources = sources_for(index, &search, lines[0], notes)?;
        if sources.len() == 0 {
            notes.push(format!(
                "no passage is left to search for {}; a line's own work is searched only if a \
                 selection names it alone",
                index.store.work_of(lines[0])?.name
            ));
            return Ok(Vec::new());
        }
        let hits = best_hits(index, lines, Some(&sources), &search, progress)?;

        let plain = unfiltered(&search);
        let searched = sources_for(index, &plain, lines[0], notes)?;
        let background = Background::new(index, &plain, Some(lines[0]), searched)?;
        let other_hits = if background.passages == sources {
            None
        } else {
            Some(best_hits(index, lines, Some(&background.passages), &plain, progress)?)
        };
        let lists = lines.par_iter().zip(&hits).zip(other_hits.as_ref().unwrap_or(&hits));
        let entries = lists.map(|((&line, hits), accidents)| {
            let chance = background.chance(index, Some(line), accidents)?;
            self.of_line(index, line, hits, &chance, bibliography)
        });
        Ok(entries.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    fn of_line(
        &self,
        index: &Index,
        target: PassageId,
        hits: &[Hit],
        chance: &Chance,
        bibliography: &Bibliography,
    ) -> Result<Vec<Entry>> {
        let verses = if self.all {
            hits.iter().map(|&hit| vec![hit]).collect()
        } else {
            by_verse(index, Some(target), hits)?
        };
        let mut entries = Vec::new();
        for mut verse in verses {
            verse.sort_by_key(|hit| bibliography.order_in_time(hit.id));
            // The earliest text that is worth reading stands for the others.
            let mut strengths = verse.iter().map(|hit| Strength::of(chance.reaching(hit.score)));
            if let Some(at) = strengths.position(|it| self.all || it > Strength::Faint) {
                let hit = verse.remove(at);
                let by_chance = chance.reaching(hit.score);
                let same_verse = other_places(hit.id, &verse, bibliography)?;
                entries.push(Entry { rank: 0, target, hit, by_chance, same_verse });
            }
        }
        entries.sort_by(|a, b| a.hit.by_rank(&b.hit));
        entries.truncate(self.per_line);
        for (entry, rank) in entries.iter_mut().zip(1..) {
            entry.rank = rank;
        }
        Ok(entries)
    }
}

/// The passages of `hits`, but not the pieces of a section that is cited already.
fn other_places(
    cited: PassageId,
    hits: &[Hit],
    bibliography: &Bibliography,
) -> Result<Vec<PassageId>> {
    let mut references = vec![bibliography.reference(cited)?];
    let mut places = Vec::new();
    for hit in hits {
        let reference = bibliography.reference(hit.id)?;
        if !references.contains(&reference) {
            references.push(reference);
            places.push(hit.id);
        }
    }
    Ok(places)
}

/// What a search allows for a line. Of the line's own work, that is only what a selection names
/// without naming another work too.
fn sources_for(
    index: &Index,
    search: &Search,
    line: PassageId,
    notes: &mut Vec<String>,
) -> Result<BitSet> {
    let own = &index.store.work_of(line)?.ids;
    let mut sources = BitSet::new(index.store.len());
    sources.insert_range(own.clone());
    sources.invert();
    for selection in &search.within {
        let named = index.resolver().selection_set(&[selection])?;
        if named.iter().all(|id| own.contains(&id)) {
            sources.unite(&named);
        }
    }
    let mut more_notes = Vec::new();
    if let Some(passing) = scope::passing_for(index, search, Some(line), &mut more_notes)? {
        sources.intersect(&passing);
    }
    add_new(notes, more_notes);
    Ok(sources)
}

impl BookParallels {
    /// How many there are, in a sentence.
    pub fn summary(&self) -> String {
        let BookParallels { lines, entries, .. } = self;
        let answered = entries.iter().filter(|entry| entry.rank == 1).count();
        let strong = entries.iter().filter(|entry| entry.strength() == Strength::Strong).count();
        let parallels = counted(entries.len(), "parallel");
        format!(
            "{parallels}, {strong} of them strong, for {answered} of {}.",
            counted(*lines, "line")
        )
    }
}
