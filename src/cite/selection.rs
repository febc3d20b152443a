//! Selections: `WORK`, `WORK:1`, `WORK:1.1-1.50`, or a glob such as `ovid.*`.

use wildmatch::WildMatch;

use super::locus::Locus;
use super::names::as_request;
use super::range::LocusRange;
use super::stored::StoredLoci;
use crate::setting::Setting;
use crate::store::{BitSet, Index, PassageId, Run};
use crate::{Error, Result};

/// The positions of the passages in the book, section or range that `part` names.
fn positions_in(part: &str, loci: &[Locus]) -> Vec<usize> {
    let contents = Locus::new(part).contents_among(loci);
    if contents.is_empty() { LocusRange::passages_among(part, loci) } else { contents }
}

impl Index {
    /// The passages of one selection, in corpus order. An empty selection is an error.
    pub fn select(&self, selection: &str) -> Result<Vec<PassageId>> {
        self.select_all(&[selection])
    }

    /// The passages of any of the selections, once each, in corpus order.
    pub(crate) fn select_all(&self, selections: &[impl AsRef<str>]) -> Result<Vec<PassageId>> {
        Ok(self.selection_set(selections)?.iter().map(PassageId).collect())
    }

    pub(crate) fn selection_set(&self, selections: &[impl AsRef<str>]) -> Result<BitSet> {
        self.union_of(selections).map_err(as_request)
    }

    /// As [`Index::select_all`], for the target or the source of a comparison. It must have a
    /// selection, and an error keeps the variant that says what is wrong.
    pub(crate) fn select_side(
        &self,
        side: Setting,
        selections: &[String],
    ) -> Result<Vec<PassageId>> {
        if selections.is_empty() {
            return Err(Error::Usage(format!("{side} needs a selection, such as a work's name")));
        }
        Ok(self.union_of(selections)?.iter().map(PassageId).collect())
    }

    fn union_of(&self, selections: &[impl AsRef<str>]) -> Result<BitSet> {
        let mut set = BitSet::new(self.len());
        for selection in selections {
            self.add_selection(selection.as_ref().trim(), &mut set)?;
        }
        Ok(set)
    }

    /// A selection's name or glob, and its book or range if it has one.
    pub(crate) fn split_selection<'a>(&self, selection: &'a str) -> (&'a str, Option<&'a str>) {
        match selection.rsplit_once(':') {
            // A work's own name may hold a colon.
            Some((name, part)) if !self.has_work(selection) => (name.trim(), Some(part.trim())),
            _ => (selection, None),
        }
    }

    fn add_selection(&self, selection: &str, set: &mut BitSet) -> Result<()> {
        let (name, part) = self.split_selection(selection);
        let runs = self.runs_of_name_or_glob(name)?;
        let Some(part) = part else {
            for run in runs {
                set.insert_range(run.ids.clone());
            }
            return Ok(());
        };
        let mut ids = Vec::new();
        for runs_of_work in runs.chunk_by(|a, b| a.work == b.work) {
            let stored = StoredLoci::of(self, runs_of_work)?;
            ids.extend(stored.passages_at(positions_in(part, &stored.loci)));
        }
        if ids.is_empty() {
            return Err(Error::NoPassage {
                selection: selection.to_owned(),
                work: name.to_owned(),
                first: self.locus(PassageId(runs[0].ids.start))?.to_owned(),
                last: self.locus(PassageId(runs[runs.len() - 1].ids.end - 1))?.to_owned(),
            });
        }
        for id in ids {
            set.insert(id.0);
        }
        Ok(())
    }

    /// Never empty.
    fn runs_of_name_or_glob(&self, name: &str) -> Result<Vec<&Run>> {
        if !name.contains(['*', '?']) || self.has_work(name) {
            return self.runs_of_one_work(name);
        }
        let glob = WildMatch::new_case_insensitive(name);
        let runs: Vec<&Run> =
            self.runs().iter().filter(|run| glob.matches(&self.works()[run.work].name)).collect();
        if runs.is_empty() { Err(self.unknown_work(name)) } else { Ok(runs) }
    }
}
