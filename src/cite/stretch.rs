//! A reference to a stretch of one work: a range, or a whole poem, chapter or book.

use super::names::Resolver;
use super::range::{DASHES, LocusRange};

use super::split::{splits, tidied};
use crate::store::PassageId;
use crate::{Error, Result};

fn runs_backwards(reference: &str) -> Error {
    Error::request(format!("`{reference}` runs backwards; give its first line first"))
}

/// Whether a reference ends in a range whose first locus comes after its last.
fn is_reversed(reference: &str) -> bool {
    let reference = tidied(reference);
    let mut ranges = splits(&reference).into_iter().flat_map(|it| LocusRange::parse(it.locus));
    ranges.next().is_some_and(|range| {
        let [first, last] = range.ends();
        first.order(last).is_gt()
    })
}

impl<'s> Resolver<'s> {
    /// The passages, in order, of a text that names a stretch. None if it is Latin, or names one
    /// locus, or names nothing for a reason that is not peculiar to ranges.
    pub(crate) fn find_if_stretch(&self, text: &str) -> Result<Option<Vec<PassageId>>> {
        let cited = self.stretch_as_cited(text);
        if matches!(cited, Ok(Some(_))) {
            return cited;
        }
        self.between_loci(text).map_or(cited, |ids| Ok(Some(ids)))
    }

    /// As [`Resolver::find_if_stretch`], but a section of prose that has several pieces is one too.
    pub(crate) fn find_if_stretch_or_section(&self, text: &str) -> Result<Option<Vec<PassageId>>> {
        const SEVERAL: usize = 3;
        let pieces =
            || self.find_if_reference(text).ok().flatten().filter(|ids| ids.len() >= SEVERAL);
        Ok(self.find_if_stretch(text)?.or_else(pieces))
    }

    /// Reads `work:first-last` by where the two lines stand, for ends that make no range by their
    /// numbers: a line that an editor has moved, or a locus that looks like another work's name.
    fn between_loci(&self, text: &str) -> Option<Vec<PassageId>> {
        let (work, loci) = text.split_once(':').filter(|(work, _)| self.has_work(work))?;
        // Some editions' loci hold a dash.
        if self.find(text).is_ok() {
            return None;
        }
        loci.match_indices('-').find_map(|(at, _)| {
            let first = self.find(&format!("{work}:{}", &loci[..at])).ok()?;
            let last = self.find(&format!("{work}:{}", &loci[at + 1..])).ok()?;
            (first < last).then(|| (first.0..=last.0).map(PassageId).collect())
        })
    }

    fn stretch_as_cited(&self, text: &str) -> Result<Option<Vec<PassageId>>> {
        if !self.looks_like_reference(text) {
            return Ok(None);
        }
        if let Some(ids) = self.between_references(text)? {
            return Ok(Some(ids));
        }
        match self.resolve_reference(text) {
            Ok(named) => Ok((!named.is_one_locus).then_some(named.ids)),
            Err(_) if is_reversed(text) => Err(runs_backwards(text)),
            Err(_) => Ok(None),
        }
    }

    /// Reads a range each of whose ends names its work: `Aen. 1.81-Aen. 1.123`.
    fn between_references(&self, text: &str) -> Result<Option<Vec<PassageId>>> {
        for (at, dash) in text.match_indices(DASHES) {
            let end = text[at + dash.len()..].trim();
            if !end.starts_with(char::is_alphabetic) {
                continue;
            }
            let (Ok(first), Ok(last)) = (self.find_all(&text[..at]), self.find_all(end)) else {
                continue;
            };
            let first = first[0];
            let last = last[last.len() - 1];
            let works = [&self.store.work_of(first)?.name, &self.store.work_of(last)?.name];
            if works[0] != works[1] {
                return Err(Error::request(format!(
                    "`{text}` runs from {} into {}; a range must lie in one work",
                    works[0], works[1]
                )));
            }
            if first > last {
                return Err(runs_backwards(text));
            }
            return Ok(Some((first.0..=last.0).map(PassageId).collect()));
        }
        Ok(None)
    }
}
