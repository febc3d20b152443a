//! Selections: `WORK`, `WORK:1`, `WORK:1.1-1.50`, a glob such as `ovid.*`, a group such as
//! `@epic`, or any reference.

use wildmatch::WildMatch;

use super::bibliography::Bibliography;
use super::group::{Group, Membership};
use super::names::Candidate;
use super::names::Resolver;
use super::own_names::is_urn;
use super::split::{is_digit, tidied, unbracketed};
use super::work_loci::WorkLoci;
use crate::progress::add_new;
use crate::setting::Setting;
use crate::store::{BitSet, PassageId};
use crate::{Error, Result};

fn may_hold_locus(selection: &str) -> bool {
    tidied(selection).contains(is_digit)
}

fn insert_all(set: &mut BitSet, ids: &[PassageId]) {
    for id in ids {
        set.insert(id.0);
    }
}

impl<'s> Resolver<'s> {
    /// The passages of one selection, in corpus order. An empty selection is an error.
    pub fn select(&self, selection: &str) -> Result<Vec<PassageId>> {
        self.select_all(&[selection])
    }

    /// The passages of any of the selections, once each, in corpus order.
    pub(crate) fn select_all(&self, selections: &[impl AsRef<str>]) -> Result<Vec<PassageId>> {
        Ok(self.selection_set(selections)?.iter().map(PassageId).collect())
    }

    /// What selections to leave out name. A work of doubtful date stays in, as it does elsewhere,
    /// and a group may be empty.
    pub(crate) fn exclusion_set(&self, selections: &[String]) -> Result<BitSet> {
        let mut set = BitSet::new(self.store.len());
        for selection in selections {
            let (name, part) = self.split_selection(selection.trim());
            let Some(group) = self.group_name(name).filter(|_| part.is_none()) else {
                set.unite(&self.selection_set(&[selection])?);
                continue;
            };
            for work in self.works_in_group(group, |it| it == Membership::Sure)? {
                self.add_whole(name, work, &mut set)?;
            }
        }
        Ok(set)
    }

    /// What the user should know of the groups among some selections.
    pub(crate) fn selection_notes<'a>(
        &self,
        selections: impl IntoIterator<Item = &'a String>,
    ) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        for selection in selections {
            let (name, _) = self.split_selection(selection.trim());
            let Some(name) = self.group_name(name) else { continue };
            let bibliography = Bibliography::of(self.store)?;
            notes.extend(Group::parse(name, &bibliography)?.doubts(name, &bibliography));
            add_new(&mut notes, bibliography.warnings);
        }
        Ok(notes)
    }

    /// What follows the `@`, unless a work has that very name.
    fn group_name<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.strip_prefix('@').filter(|_| !self.has_work(name))
    }

    fn works_in_group(
        &self,
        name: &str,
        is_taken: fn(Membership) -> bool,
    ) -> Result<Vec<Candidate<'s>>> {
        let bibliography = Bibliography::of(self.store)?;
        let group = Group::parse(name, &bibliography)?;
        Ok(self.works_where(|run| is_taken(group.membership(bibliography.facts(run.work)))))
    }

    fn add_group(&self, selection: &str, group: &str, set: &mut BitSet) -> Result<()> {
        let (name, part) = self.split_selection(selection);
        let works = self.works_in_group(group, |it| it != Membership::Outside)?;
        if works.is_empty() {
            return Err(Error::request(format!(
                "no indexed work is known to be of `{name}`; `vestigia info` gives each one's \
                 date, form and genre"
            )));
        }
        match part {
            Some(part) => self.add_part(selection, name, part, works, set),
            None => works.into_iter().try_for_each(|work| self.add_whole(name, work, set)),
        }
    }

    /// As [`Store::select_all`], for the target or the source of a comparison. It must have a
    /// selection.
    pub(crate) fn select_side(
        &self,
        side: Setting,
        selections: &[String],
    ) -> Result<Vec<PassageId>> {
        if selections.is_empty() {
            return Err(Error::Usage(format!("{side} needs a selection, such as a work's name")));
        }
        self.select_all(selections)
    }

    pub fn selection_set(&self, selections: &[impl AsRef<str>]) -> Result<BitSet> {
        let mut set = BitSet::new(self.store.len());
        for selection in selections {
            self.add_selection(selection.as_ref().trim(), &mut set)?;
        }
        Ok(set)
    }

    /// A selection's name or glob, and what follows its colon.
    pub(crate) fn split_selection<'a>(&self, selection: &'a str) -> (&'a str, Option<&'a str>) {
        // A work's own name may hold a colon, and a URN has three before any passage.
        let is_name =
            self.has_work(selection) || (is_urn(selection) && selection.split(':').count() <= 4);
        match selection.rsplit_once(':') {
            Some((name, part)) if !is_name => (name.trim(), Some(part.trim())),
            _ => (selection, None),
        }
    }

    fn add_selection(&self, typed: &str, set: &mut BitSet) -> Result<()> {
        let selection = if self.has_work(typed) { typed } else { unbracketed(typed) };
        let (name, part) = self.split_selection(selection);
        if let Some(group) = self.group_name(name) {
            return self.add_group(selection, group, set);
        }
        let is_glob = name.contains(['*', '?']) && !self.has_work(name);
        let works = if is_glob { self.works_matching(name) } else { self.closest_candidates(name) };
        if works.len() > 1 && !is_glob && part.is_none() {
            return Err(self.ambiguous_work(name, &works));
        }
        if works.len() != 1 && !is_glob && may_hold_locus(selection) {
            insert_all(set, &self.resolve_reference(selection)?.ids);
            return Ok(());
        }
        match (&works[..], part) {
            ([], None) => Err(self.unknown_work(typed)),
            ([], Some(_)) => Err(self.unknown_work(name)),
            ([_, _, ..], _) if !is_glob => Err(self.ambiguous_work(name, &works)),
            (_, Some(part)) => self.add_part(selection, name, part, works, set),
            (_, None) => works.into_iter().try_for_each(|work| self.add_whole(name, work, set)),
        }
    }

    fn works_matching(&self, glob: &str) -> Vec<Candidate<'s>> {
        let glob = WildMatch::new_case_insensitive(glob);
        self.works_where(|run| glob.matches(&self.store.works()[run.work].name))
    }

    fn add_whole(&self, name: &str, work: Candidate, set: &mut BitSet) -> Result<()> {
        if work.part.is_none() {
            for run in work.runs {
                set.insert_range(run.ids.clone());
            }
            return Ok(());
        }
        let loci = WorkLoci::of(self.store, work)?;
        insert_all(set, loci.all());
        if loci.all().is_empty() { Err(self.unknown_work(name)) } else { Ok(()) }
    }

    fn add_part(
        &self,
        selection: &str,
        name: &str,
        part: &str,
        works: Vec<Candidate<'s>>,
        set: &mut BitSet,
    ) -> Result<()> {
        let works = self.loci_of(works)?;
        let mut ids = Vec::new();
        for work in &works {
            ids.extend(work.selected(part)?);
        }
        insert_all(set, &ids);
        if !ids.is_empty() {
            return Ok(());
        }
        works[0].refuse_block_tags(part)?;
        let ends = works[0].all().first().zip(works[works.len() - 1].all().last());
        let (&first, &last) = ends.ok_or_else(|| self.unknown_work(name))?;
        Err(Error::NoPassage {
            selection: selection.to_owned(),
            work: name.to_owned(),
            first: self.store.locus(first)?.to_owned(),
            last: self.store.locus(last)?.to_owned(),
        })
    }
}
