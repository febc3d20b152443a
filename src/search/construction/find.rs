//! Runs a pattern over an index, on all cores.

use std::ops::Range;

use rayon::prelude::*;

use super::found::{Finding, Findings};
use super::matcher::{Halt, Matcher};
use super::pattern::Pattern;
use super::sieve;
use super::spellings::{Spelling, numbers_in};
use super::stretch::{Lookups, Stretch};
use crate::frames::Senses;
use crate::label::Scan;
use crate::search::{Deadline, Search, scope};
use crate::store::{BitSet, Index, PassageId, Run, Work, lack_of_scansions};
use crate::{Error, Result};

/// How many passages are searched as one task.
const BATCH: u32 = 256;
/// How many more are read on each side, for the patterns and the clauses that reach them.
const MARGIN: u32 = 6;

/// Some passages of one run.
struct Batch<'a> {
    run: &'a Run,
    ids: Range<u32>,
}

/// What is looked for, and for how long.
#[derive(Clone, Copy)]
struct Quest<'a> {
    pattern: &'a Pattern,
    deadline: Deadline,
}

impl Index {
    /// Every passage that fits a pattern, among those that the selections and the filter of
    /// `search` allow. Its other options play no part.
    pub(crate) fn find_pattern(&self, pattern: &Pattern, search: &Search) -> Result<Findings> {
        self.find_pattern_by(pattern, search, Deadline::default())
    }

    /// As [`Index::find_pattern`], but gives up with an error at a deadline.
    pub(crate) fn find_pattern_by(
        &self,
        pattern: &Pattern,
        search: &Search,
        deadline: Deadline,
    ) -> Result<Findings> {
        let quest = Quest { pattern, deadline };
        let mut notes = Vec::new();
        let passing = scope::passing_for(self, search, None, &mut notes)?;
        let mut searched = passing.unwrap_or_else(|| BitSet::full(self.len()));
        self.leave_out_unanalysed(pattern, &mut searched, &mut notes)?;
        let spellings = pattern.spellings.iter().map(|it| it.looked_up(self, &mut notes));
        let spellings: Vec<Spelling> = spellings.collect::<Result<_>>()?;
        let mut lookups = Vec::new();
        for segment in self.segments() {
            let numbers = numbers_in(segment, &spellings)?;
            lookups.push(Lookups {
                segment,
                senses: Senses::of(segment),
                spellings: &spellings,
                numbers,
            });
        }
        let mut batches: Vec<Batch> = self.runs().iter().flat_map(batches_of).collect();
        batches.retain(|batch| batch.ids.clone().any(|id| searched.contains(id)));
        let found = batches
            .par_iter()
            .map(|batch| self.search_batch(batch, quest, &lookups[batch.run.segment], &searched));
        let found: Vec<Vec<Finding>> = found.collect::<Result<_>>()?;
        Ok(Findings { found: found.into_iter().flatten().collect(), searched, notes })
    }

    /// Passages that lack the scansion or the dependencies that the pattern asks about cannot be
    /// searched. That is an error if they are all that there are, and otherwise gets a note.
    fn leave_out_unanalysed(
        &self,
        pattern: &Pattern,
        searched: &mut BitSet,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let needs_scansion = pattern.needs_scansion();
        let needs_dependencies = pattern.needs_dependencies();
        let mut analysed = BitSet::new(self.len());
        let mut unscanned = Vec::new();
        let mut unparsed = Vec::new();
        for run in self.runs().iter().filter(|run| run.ids.clone().any(|id| searched.contains(id)))
        {
            let segment = self.segment(run);
            let passages = run.start..run.start + run.ids.len() as u32;
            if needs_scansion && segment.scan(run.start)? == Scan::Missing {
                unscanned.push(run.work);
            } else if needs_dependencies && segment.dependencies(passages)?.is_none() {
                unparsed.push(run.work);
            } else {
                analysed.insert_range(run.ids.clone());
            }
        }
        searched.intersect(&analysed);
        for (mut lacking, say) in [
            (unscanned, lack_of_scansions as fn(&[&Work]) -> String),
            (unparsed, lack_of_dependencies),
        ] {
            lacking.dedup();
            let works: Vec<&Work> = lacking.iter().map(|&work| &self.works()[work]).collect();
            if works.is_empty() {
                continue;
            }
            if searched.len() == 0 {
                return Err(Error::request(say(&works)));
            }
            notes.push(format!("some works were not searched: {}", say(&works)));
        }
        Ok(())
    }

    fn search_batch(
        &self,
        batch: &Batch,
        quest: Quest,
        lookups: &Lookups,
        searched: &BitSet,
    ) -> Result<Vec<Finding>> {
        let ids: Vec<u32> = batch.ids.clone().filter(|&id| searched.contains(id)).collect();
        if !quest.pattern.needs_frames() {
            return self.search_passages(batch.run, &ids, quest, lookups);
        }
        let (first, stretch) = self.stretch_around(batch.run, &ids, lookups)?;
        let mut candidates = Vec::new();
        for id in ids {
            quest.deadline.check()?;
            for branch in &quest.pattern.branches {
                if sieve::may_fit(branch, &stretch, (id - first) as usize)? {
                    candidates.push(id);
                    break;
                }
            }
        }
        let mut found = Vec::new();
        for close_together in candidates.chunk_by(|a, b| b - a <= 2 * MARGIN) {
            found.extend(self.search_passages(batch.run, close_together, quest, lookups)?);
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
        Ok((first, Stretch::new(lookups, passages, self.works()[run.work].prose)?))
    }

    /// `ids` are in order, and there is at least one.
    fn search_passages(
        &self,
        run: &Run,
        ids: &[u32],
        quest: Quest,
        lookups: &Lookups,
    ) -> Result<Vec<Finding>> {
        let (first, stretch) = self.stretch_around(run, ids, lookups)?;
        let branches = &quest.pattern.branches;
        let mut matchers: Vec<_> = branches.iter().map(|it| Matcher::new(it, &stretch)).collect();
        let mut found = Vec::new();
        for &id in ids {
            quest.deadline.check()?;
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

    /// What a stored passage lacks for a pattern to ask about, since an earlier release indexed it.
    pub(crate) fn lacking_analyses(&self, id: PassageId) -> Result<Vec<String>> {
        let passage = self.passage(id)?;
        let works = [self.work_of(id)?];
        let scansion = (passage.scan == Scan::Missing).then(|| lack_of_scansions(&works));
        let syntax = passage.lacks_syntax().then(|| lack_of_dependencies(&works));
        Ok(scansion.into_iter().chain(syntax).collect())
    }

    fn too_many_trials(&self, id: PassageId) -> Result<Error> {
        Ok(Error::request(format!(
            "the pattern's words can be chosen in too many ways in {}; give them more tests, \
             or bound the gaps between them, as in `..5`",
            self.passage(id)?.reference()
        )))
    }
}

fn batches_of(run: &Run) -> impl Iterator<Item = Batch<'_>> {
    let starts = run.ids.clone().step_by(BATCH as usize);
    starts.map(move |start| Batch { run, ids: start..run.ids.end.min(start + BATCH) })
}

fn lack_of_dependencies(works: &[&Work]) -> String {
    let more =
        if works.len() > 1 { format!(" and {} more", works.len() - 1) } else { String::new() };
    format!(
        "`head:` and `deprel:` need dependencies, and the index has none for {}{more}; \
         `vestigia relabel \"*\"` adds them to Latin texts, and keeps corrections and paid trees",
        works[0].name
    )
}
