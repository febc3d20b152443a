//! The passages of a selection, by the names and loci that a list of parallels gives them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::citation::{Citation, numbered, plain, range};
use crate::progress::Progress;
use crate::store::{Index, PassageId};
use crate::{Error, Result};

/// Places in the selection, or why there are none.
pub(super) type Places = std::result::Result<Vec<usize>, String>;

pub(super) struct Lines {
    /// `target` or `source`.
    side: &'static str,
    places: FxHashMap<String, Vec<usize>>,
    /// The places of each selected work.
    works: Vec<Range<usize>>,
    /// The places that each name in the list stands for; empty for a work outside the selection.
    names: BTreeMap<String, Range<usize>>,
}

impl Lines {
    /// `ids` is in corpus order, and `citations` holds all that will be looked up.
    pub fn new<'a>(
        index: &Index,
        ids: &[PassageId],
        side: &'static str,
        citations: impl Iterator<Item = &'a Citation>,
        progress: &dyn Progress,
    ) -> Result<Lines> {
        let mut places: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (at, &id) in ids.iter().enumerate() {
            let locus = plain(index.locus(id)?);
            if let Some((section, _piece)) = locus.split_once('#') {
                places.entry(section.to_owned()).or_default().push(at);
            }
            places.entry(locus).or_default().push(at);
        }
        let within = |of: &Range<u32>| {
            ids.partition_point(|id| id.0 < of.start)..ids.partition_point(|id| id.0 < of.end)
        };
        let works = index.works().iter().map(|work| within(&work.ids));
        let works: Vec<_> = works.filter(|places| !places.is_empty()).collect();

        let named: BTreeSet<&String> = citations.filter_map(|cited| cited.work.as_ref()).collect();
        let mut names = BTreeMap::new();
        for &name in &named {
            let places = match index.select(name) {
                Ok(work) => within(&index.work_of(work[0])?.ids),
                // The user's copy of the one work that the list is about may go by any name.
                Err(Error::Request(_)) if named.len() == 1 && works.len() == 1 => {
                    let work = &index.work_of(ids[0])?.name;
                    progress.warn(&format!("`{name}` is taken to mean the {side}, {work}"));
                    works[0].clone()
                }
                Err(Error::Request(_)) => 0..0,
                Err(error) => return Err(error),
            };
            names.insert(name.clone(), places);
        }
        Ok(Lines { side, places, works, names })
    }

    /// The places in which a citation's lines may lie.
    pub fn scope(&self, citation: &Citation) -> Range<usize> {
        let all = 0..self.works.last().map_or(0, |work| work.end);
        let named = |name| self.names.get(name).cloned().unwrap_or_default();
        citation.work.as_ref().map_or(all, named)
    }

    /// The passages that a citation names, in order. A range may run past the selection.
    pub fn cited(&self, citation: &Citation) -> Places {
        let (side, scope) = (self.side, self.scope(citation));
        if citation.lines.is_empty() {
            return Err(format!("no {side} line is cited"));
        }
        let mut places = self.at(&plain(&citation.lines), &scope);
        if let Some((from, to)) = range(&citation.lines).filter(|_| places.is_empty()) {
            places = self.between(&from, &to, &scope);
        }
        let (Some(first), Some(last)) = (places.first(), places.last()) else {
            return Err(format!("`{citation}` is not in the {side}"));
        };
        if !self.works.iter().any(|work| work.contains(first) && work.contains(last)) {
            return Err(format!("`{citation}` is in several works of the {side}; name one"));
        }
        Ok(places)
    }

    /// Where the first cited line would be if it had lost one final zero, or two.
    pub fn with_zeros(&self, citation: &Citation) -> Vec<usize> {
        let first = range(&citation.lines).map_or_else(|| plain(&citation.lines), |(from, _)| from);
        let scope = self.scope(citation);
        ["0", "00"].iter().flat_map(|zeros| self.at(&format!("{first}{zeros}"), &scope)).collect()
    }

    fn at(&self, locus: &str, scope: &Range<usize>) -> Vec<usize> {
        let places = self.places.get(locus).into_iter().flatten();
        places.copied().filter(|at| scope.contains(at)).collect()
    }

    fn between(&self, from: &str, to: &str, scope: &Range<usize>) -> Vec<usize> {
        /// No book is this long, and a mistyped number must not keep us counting.
        const MAX_LINES: usize = 20_000;
        let mut places: Vec<usize> = match (numbered(from), numbered(to)) {
            // By number, not by place, since editors transpose lines.
            (Some((book, from)), Some((same, to))) if book == same => {
                let lines = (from..=to).take(MAX_LINES);
                lines.flat_map(|line| self.at(&format!("{book}{line}"), scope)).collect()
            }
            _ => match (self.at(from, scope).first(), self.at(to, scope).last()) {
                (Some(&first), Some(&last)) => (first..=last).collect(),
                _ => Vec::new(),
            },
        };
        places.sort_unstable();
        places
    }
}
