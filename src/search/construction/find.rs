//! Runs a pattern over an index, on all cores.

use std::ops::Range;

use rayon::prelude::*;

use super::found::{Finding, Findings};
use super::matcher::{Halt, Matcher};
use super::pattern::Pattern;
use super::sieve;
use super::spellings::{Spelling, numbers_in};
use super::stretch::{Lookups, Stretch};
use crate::cite::Bibliography;
use crate::error::first_few;
use crate::frames::Senses;
use crate::search::{Search, scope};
use crate::store::{BitSet, PassageId, Run, Store};
use crate::{Error, Index, Result};

/// How many passages are searched as one task.
const BATCH: u32 = 256;
/// How many more are read on each side, for the patterns and the clauses that reach them.
const MARGIN: u32 = 6;

/// Some passages of one run.
struct Batch<'a> {
    run: &'a Run,
    ids: Range<u32>,
}

/// A pattern at work on a store.
#[derive(Clone, Copy)]
struct Finder<'a> {
    store: &'a Store,
    pattern: &'a Pattern,
}

impl Index {
    /// Every passage that fits a pattern, among those that the selections and the filter of
    /// `search` allow. Its other options play no part.
    ///
    /// ```
    /// # use vestigia::{Index, IndexWriter, Search, Unit};
    /// # let folder = tempfile::tempdir()?;
    /// # let mut writer = IndexWriter::open(folder.path())?;
    /// # writer.add_file("sample/exemplum.nautae.tess", Unit::Auto)?;
    /// # writer.commit()?;
    /// # let index = Index::open(folder.path())?;
    /// // An adjective that opens the line, and a noun that agrees with it.
    /// let pattern = "^ a=[adjective] ... [noun agrees:a]".parse()?;
    /// let findings = index.find_pattern(&pattern, &Search::default())?;
    ///
    /// let (passage, word) = findings.found[0].words[0];
    /// assert_eq!(index.passage(passage)?.words[word].upos(), Some("ADJ"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find_pattern(&self, pattern: &Pattern, search: &Search) -> Result<Findings> {
        let finder = Finder { store: &self.store, pattern };
        let mut notes = Vec::new();
        let passing = scope::passing_for(self, search, None, &mut notes)?;
        let mut searched = passing.unwrap_or_else(|| BitSet::full(self.store.len()));
        if pattern.needs_dependencies() {
            finder.leave_out_unparsed(&mut searched, &mut notes)?;
        }
        let spellings = pattern.spellings.iter().map(|it| it.looked_up(self, &mut notes));
        let spellings: Vec<Spelling> = spellings.collect::<Result<_>>()?;
        let mut lookups = Vec::new();
        for segment in self.store.segments() {
            let numbers = numbers_in(segment, &spellings)?;
            lookups.push(Lookups {
                segment,
                senses: Senses::of(segment),
                spellings: &spellings,
                numbers,
            });
        }
        let mut batches: Vec<Batch> = self.store.runs().iter().flat_map(batches_of).collect();
        batches.retain(|batch| searched.has_any(&batch.ids));
        let found = batches
            .par_iter()
            .map(|batch| finder.search_batch(batch, &lookups[batch.run.segment], &searched));
        let found: Vec<Vec<Finding>> = found.collect::<Result<_>>()?;
        Ok(Findings { found: found.into_iter().flatten().collect(), searched, notes })
    }
}

impl Finder<'_> {
    /// Passages without the dependencies that the pattern asks about cannot be searched. That is an
    /// error if they are all that there are, and otherwise gets a note.
    fn leave_out_unparsed(&self, searched: &mut BitSet, notes: &mut Vec<String>) -> Result<()> {
        let store = self.store;
        let mut parsed = BitSet::new(store.len());
        let mut works = Vec::new();
        for run in store.runs().iter().filter(|run| searched.has_any(&run.ids)) {
            match store.segment(run).dependencies(run.numbers())? {
                Some(_) => parsed.insert_range(run.ids.clone()),
                None => works.push(store.works()[run.work].name.clone()),
            }
        }
        searched.intersect(&parsed);
        if works.is_empty() {
            return Ok(());
        }
        works.dedup();
        let lack = format!(
            "`head:` and `deprel:` need dependencies, which only Latin texts have, and not {}",
            first_few(&works)
        );
        if searched.len() == 0 {
            return Err(Error::request(lack));
        }
        notes.push(format!("some works were not searched: {lack}"));
        Ok(())
    }

    fn search_batch(
        &self,
        batch: &Batch,
        lookups: &Lookups,
        searched: &BitSet,
    ) -> Result<Vec<Finding>> {
        let ids: Vec<u32> = batch.ids.clone().filter(|&id| searched.contains(id)).collect();
        if !self.pattern.needs_frames() {
            return self.search_passages(batch.run, &ids, lookups);
        }
        let (first, stretch) = self.stretch_around(batch.run, &ids, lookups)?;
        let mut candidates = Vec::new();
        for id in ids {
            crate::deadline::check()?;
            for branch in &self.pattern.branches {
                if sieve::may_fit(branch, &stretch, (id - first) as usize)? {
                    candidates.push(id);
                    break;
                }
            }
        }
        let mut found = Vec::new();
        for close_together in candidates.chunk_by(|a, b| b - a <= 2 * MARGIN) {
            found.extend(self.search_passages(batch.run, close_together, lookups)?);
        }
        Ok(found)
    }

    /// The stretch that holds some passages of a run, with a margin, and its first passage.
    fn stretch_around<'a>(
        &self,
        run: &Run,
        ids: &[u32],
        lookups: &'a Lookups,
    ) -> Result<(u32, Stretch<'a>)> {
        let first = ids[0].saturating_sub(MARGIN).max(run.ids.start);
        let end = (ids[ids.len() - 1] + 1 + MARGIN).min(run.ids.end);
        let passages = run.number(PassageId(first))..run.number(PassageId(end));
        Ok((first, Stretch::new(lookups, passages)?))
    }

    /// `ids` are in order, and there is at least one.
    fn search_passages(&self, run: &Run, ids: &[u32], lookups: &Lookups) -> Result<Vec<Finding>> {
        let (first, stretch) = self.stretch_around(run, ids, lookups)?;
        let branches = &self.pattern.branches;
        let mut matchers: Vec<_> = branches.iter().map(|it| Matcher::new(it, &stretch)).collect();
        let mut found = Vec::new();
        for &id in ids {
            crate::deadline::check()?;
            for (matcher, branch) in matchers.iter_mut().zip(branches) {
                match matcher.halt_at((id - first) as usize) {
                    None | Some(Halt::Hopeless) => continue,
                    Some(Halt::Fitted) => {}
                    Some(Halt::TooManyTrials) => return Err(self.too_many_trials(PassageId(id))?),
                    Some(Halt::Damage(error)) => return Err(*error),
                }
                let words = matcher.words().map(|at| {
                    (PassageId(first + at.line as u32), at.word - stretch.span(at.line).start)
                });
                let shows_line_before = branch.shows_line_before && id > first;
                found.push(Finding::new(PassageId(id), words.collect(), shows_line_before));
                break;
            }
        }
        Ok(found)
    }

    fn too_many_trials(&self, id: PassageId) -> Result<Error> {
        Ok(Error::request(format!(
            "the pattern's words can be chosen in too many ways in {}; give them more tests, \
             or bound the gaps between them, as in `..5`",
            Bibliography::of(self.store)?.reference(id)?
        )))
    }
}

fn batches_of(run: &Run) -> impl Iterator<Item = Batch<'_>> {
    let starts = run.ids.clone().step_by(BATCH as usize);
    starts.map(move |start| Batch { run, ids: start..run.ids.end.min(start + BATCH) })
}
