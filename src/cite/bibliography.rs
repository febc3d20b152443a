//! What is known of each indexed work, from the table of standard names and the user's own file.

use super::canon::Entry;
use super::facts::WorkFacts;
use super::own_names::identify;
use super::users_works;

use crate::Result;
use crate::error::first_few;
use crate::progress::counted;
use crate::store::{Run, Store, Work};

pub(crate) struct Bibliography<'a> {
    pub store: &'a Store,
    /// One for each of [`Store::works`].
    pub(super) facts: Vec<WorkFacts>,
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
    facts
}

impl<'a> Bibliography<'a> {
    /// Reads the user's file afresh, so that a change to it needs no rebuild and no restart.
    pub fn of(store: &'a Store) -> Result<Bibliography<'a>> {
        let works = store.runs().chunk_by(|a, b| a.work == b.work);
        let mut facts: Vec<WorkFacts> = works.map(|runs| listed_facts(store, runs)).collect();
        let warnings = users_works::apply(store, &mut facts)?;
        Ok(Bibliography { store, facts, warnings })
    }

    pub fn rows(&self) -> impl Iterator<Item = WorkRow<'_>> {
        self.store.works().iter().zip(&self.facts).map(|(work, facts)| WorkRow { work, facts })
    }

    /// Whether the works at two positions are known to have.
    pub fn have_one_author(&self, work: usize, other: usize) -> bool {
        self.facts[work].author.is_some() && self.facts[work].author == self.facts[other].author
    }

    /// `2 works: ovid.fasti, ovid.ibis`.
    pub fn listing(&self, works: &[usize]) -> String {
        let names = works.iter().map(|&work| self.store.works()[work].name.clone());
        format!("{}: {}", counted(works.len(), "work"), first_few(&names.collect::<Vec<_>>()))
    }
}
