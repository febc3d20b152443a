//! What a pattern finds: passages with their matching words, and rates by work.

use std::ops::RangeInclusive;

use serde::Serialize;

use crate::Index;
use crate::Result;
use crate::cite::Bibliography;
use crate::latin::tokens;
use crate::search::rates::Rate;
use crate::search::rows::Provenance;
use crate::store::{BitSet, PassageId};

/// A passage that fits a pattern.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The passage in which the fit starts.
    pub id: PassageId,
    /// The words of the first fit in the order of the text, each with its number in its passage.
    pub words: Vec<(PassageId, usize)>,
    /// The passages to show: this one, and any others that the fit reaches.
    pub(crate) shown: RangeInclusive<u32>,
}

/// All that fits a pattern.
pub struct Findings {
    /// In corpus order, until they are sorted by date.
    pub found: Vec<Finding>,
    pub(super) searched: BitSet,
    /// What the user should know of how the request was read.
    pub notes: Vec<String>,
}

/// A finding as a row of output.
#[derive(Debug, Serialize)]
pub(crate) struct FoundRow<'a> {
    pub work: &'a str,
    pub locus: &'a str,
    pub text: &'a str,
    /// The matching words, as written.
    pub matched: Vec<String>,
    /// The passage, with any neighbours that the fit reaches.
    pub lines: Vec<FoundLine<'a>>,
    #[serde(flatten)]
    pub provenance: Provenance,
}

#[derive(Debug, Serialize)]
pub(crate) struct FoundLine<'a> {
    pub locus: &'a str,
    pub text: &'a str,
    /// The numbers of its matching words, from 0.
    pub words: Vec<usize>,
}

impl Finding {
    pub(super) fn new(
        id: PassageId,
        mut words: Vec<(PassageId, usize)>,
        shows_line_before: bool,
    ) -> Finding {
        words.sort_unstable();
        let lines = words.iter().map(|(line, _)| line.0);
        let first = lines.clone().fold(id.0 - u32::from(shows_line_before), u32::min);
        Finding { id, shown: first..=lines.fold(id.0, u32::max), words }
    }

    pub(crate) fn row<'a>(&self, bibliography: &Bibliography<'a>) -> Result<FoundRow<'a>> {
        let store = bibliography.store;
        let mut matched = Vec::new();
        let mut lines = Vec::new();
        for id in self.shown.clone().map(PassageId) {
            let text = store.text(id)?;
            let in_line = self.words.iter().filter(|(line, _)| *line == id);
            let words: Vec<usize> = in_line.map(|&(_, word)| word).collect();
            let written = tokens(text);
            matched.extend(words.iter().filter_map(|&at| Some(written.get(at)?.form.to_string())));
            lines.push(FoundLine { locus: store.locus(id)?, text, words });
        }
        Ok(FoundRow {
            work: &store.work_of(self.id)?.name,
            locus: store.locus(self.id)?,
            text: store.text(self.id)?,
            matched,
            lines,
            provenance: Provenance::of(bibliography, self.id, self.id)?,
        })
    }
}

impl Findings {
    /// How many passages were searched.
    pub fn searched(&self) -> usize {
        self.searched.len()
    }

    /// One for each work that was searched, in corpus order.
    pub(crate) fn rates<'a>(&self, index: &'a Index) -> Result<Vec<Rate<'a>>> {
        Rate::of_works(&index.store, &self.searched, self.found.iter().map(|it| it.id))
    }

    /// Puts them in order of date, the undated last.
    pub fn sort_by_date(&mut self, index: &Index) -> Result<()> {
        let bibliography = index.bibliography()?;
        self.found.sort_by_cached_key(|finding| bibliography.order_in_time(finding.id));
        Ok(())
    }
}
