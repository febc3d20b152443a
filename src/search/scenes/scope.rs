//! Which stretches a search may return.

use std::ops::Range;

use super::scene::Scene;
use crate::Index;
use crate::Result;
use crate::search::filter::Filter;
use crate::search::options::Search;
use crate::search::scope::passing_for;
use crate::store::{BitSet, Run};

/// A word filter as it applies to a stretch: each of its terms may be met by any of the lines.
pub(super) enum StretchFilter {
    /// The passages that match, in order.
    Term(Vec<u32>),
    Not(Box<StretchFilter>),
    All(Vec<StretchFilter>),
    Any(Vec<StretchFilter>),
}

impl StretchFilter {
    /// The filter of a search, if it has one.
    pub fn of(search: &Search, index: &Index, notes: &mut Vec<String>) -> Result<Option<Self>> {
        search.filter.as_ref().map(|text| Self::new(&text.parse()?, index, notes)).transpose()
    }

    fn new(filter: &Filter, index: &Index, notes: &mut Vec<String>) -> Result<StretchFilter> {
        Ok(match filter {
            Filter::Not(inner) => StretchFilter::Not(Box::new(Self::new(inner, index, notes)?)),
            Filter::All(filters) => StretchFilter::All(Self::each(filters, index, notes)?),
            Filter::Any(filters) => StretchFilter::Any(Self::each(filters, index, notes)?),
            term => StretchFilter::Term(term.matches(index, notes)?.iter().collect()),
        })
    }

    fn each(filters: &[Filter], index: &Index, notes: &mut Vec<String>) -> Result<Vec<Self>> {
        filters.iter().map(|filter| StretchFilter::new(filter, index, notes)).collect()
    }

    pub fn passes(&self, ids: &Range<u32>) -> bool {
        match self {
            StretchFilter::Term(matches) => {
                let next = matches.partition_point(|&id| id < ids.start);
                matches.get(next).is_some_and(|id| ids.contains(id))
            }
            StretchFilter::Not(inner) => !inner.passes(ids),
            StretchFilter::All(filters) => filters.iter().all(|filter| filter.passes(ids)),
            StretchFilter::Any(filters) => filters.iter().any(|filter| filter.passes(ids)),
        }
    }
}

pub(super) struct SceneScope {
    /// The passages that a stretch may hold.
    pub allowed: BitSet,
    filter: Option<StretchFilter>,
}

impl SceneScope {
    /// What `search` allows, less the scene itself.
    pub fn new(
        index: &Index,
        scene: &Scene,
        search: &Search,
        notes: &mut Vec<String>,
    ) -> Result<SceneScope> {
        let mut allowed = BitSet::new(index.store.len());
        for id in &scene.ids {
            allowed.insert(id.0);
        }
        allowed.invert();
        let unfiltered = Search { filter: None, ..search.clone() };
        if let Some(selected) = passing_for(index, &unfiltered, scene.ids.first().copied(), notes)?
        {
            allowed.intersect(&selected);
        }
        Ok(SceneScope { allowed, filter: StretchFilter::of(search, index, notes)? })
    }

    pub fn passes_filter(&self, ids: &Range<u32>) -> bool {
        self.filter.as_ref().is_none_or(|filter| filter.passes(ids))
    }
}

/// Passages in a row, within one run.
#[derive(Clone)]
pub(super) struct Region<'a> {
    pub run: &'a Run,
    pub ids: Range<u32>,
}

/// The fewest regions that hold just these passages, in order.
pub(super) fn regions<'a>(index: &'a Index, passages: &BitSet) -> Vec<Region<'a>> {
    let mut regions: Vec<Region> = Vec::new();
    for id in passages.iter() {
        match regions.last_mut() {
            Some(last) if last.ids.end == id && id < last.run.ids.end => last.ids.end += 1,
            _ => {
                let run = &index.store.runs()
                    [index.store.runs().partition_point(|run| run.ids.end <= id)];
                regions.push(Region { run, ids: id..id + 1 });
            }
        }
    }
    regions
}
