//! What is known of each indexed work, from the table of standard names and the user's own file.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::canon::Entry;
use super::facts::WorkFacts;
use super::flaws;
use super::own_names::identify;
use super::users_works;

use crate::Result;
use crate::error::first_few;
use crate::progress::counted;
use crate::store::{Run, Store, Work};

/// What the table says of each of a store's works, which is looked up when it is first wanted.
#[derive(Clone)]
pub(crate) struct ListedFacts(Arc<[OnceLock<WorkFacts>]>);

impl ListedFacts {
    pub fn of(store: &Store) -> ListedFacts {
        ListedFacts(store.works().iter().map(|_| OnceLock::new()).collect())
    }

    fn get(&self, store: &Store, work: usize) -> &WorkFacts {
        self.0[work].get_or_init(|| {
            let from = |work| store.runs().partition_point(|run| run.work < work);
            listed_facts(store, &store.runs()[from(work)..from(work + 1)])
        })
    }
}

pub(crate) struct Bibliography<'a> {
    pub store: &'a Store,
    listed: ListedFacts,
    /// Those of the works that the user's file names, by their positions.
    own: FxHashMap<usize, WorkFacts>,
    /// What is amiss in the user's file, though it could be read.
    pub warnings: Vec<String>,
}

/// One row of `info`.
#[derive(serde::Serialize)]
pub(crate) struct WorkRow<'a> {
    #[serde(flatten)]
    pub work: &'a Work,
    #[serde(flatten)]
    pub facts: &'a WorkFacts,
}

/// The one line of the table that all of a work's files are, or are parts of.
fn common_entry(store: &Store, runs: &[Run]) -> Option<Entry> {
    let mut entries = Vec::new();
    for text in runs.chunk_by(|a, b| a.citation == b.citation && a.names == b.names) {
        let [entry] = identify(store, &text[0])[..] else { return None };
        entries.push(entry);
    }
    entries[0].lineage().find(|&whole| entries.iter().all(|entry| entry.belongs_to(whole)))
}

/// What the table says of a work, and failing that its header.
fn listed_facts(store: &Store, runs: &[Run]) -> WorkFacts {
    let work = &store.works()[runs[0].work];
    let mut facts = match common_entry(store, runs) {
        Some(entry) => WorkFacts::listed(work, entry),
        None => WorkFacts::unknown(work),
    };
    facts.author = facts.author.or_else(|| runs[0].names.author.clone());
    facts.title = facts.title.or_else(|| runs[0].names.title.clone());
    flaws::add_to(&mut facts, work);
    if let Some(original) = store.original_of(work) {
        facts.add_note(&format!(
            "a copy or another edition of {}, which is searched in its place",
            original.name
        ));
    }
    facts
}

impl<'a> Bibliography<'a> {
    /// Reads the user's file afresh, so that a change to it needs no rebuild and no restart.
    pub fn of(store: &'a Store) -> Result<Bibliography<'a>> {
        Bibliography::with(store, ListedFacts::of(store))
    }

    /// The same, with what has been looked up for this store already.
    pub fn with(store: &'a Store, listed: ListedFacts) -> Result<Bibliography<'a>> {
        let (own, warnings) = users_works::read(store, |work| listed.get(store, work).clone())?;
        Ok(Bibliography { store, listed, own, warnings })
    }

    /// Those of the work at a position.
    pub(super) fn facts(&self, work: usize) -> &WorkFacts {
        self.own.get(&work).unwrap_or_else(|| self.listed.get(self.store, work))
    }

    pub fn rows(&self) -> impl Iterator<Item = WorkRow<'_>> {
        self.store
            .works()
            .iter()
            .enumerate()
            .map(|(at, work)| WorkRow { work, facts: self.facts(at) })
    }

    /// Whether the works at two positions are known to have one author.
    pub fn have_one_author(&self, work: usize, other: usize) -> bool {
        self.facts(work).author.is_some() && self.facts(work).author == self.facts(other).author
    }

    /// The abbreviation of the work at a position, or else its name in the index.
    pub fn short_name(&self, work: usize) -> &str {
        self.facts(work).abbreviation.as_ref().unwrap_or(&self.store.works()[work].name)
    }

    /// `2 works: Ov. Fast., Ov. Ib.`
    pub fn listing(&self, works: &[usize]) -> String {
        let names = works.iter().map(|&work| self.short_name(work).to_owned());
        format!("{}: {}", counted(works.len(), "work"), first_few(&names.collect::<Vec<_>>()))
    }
}
