//! When a passage was written, and whether it came before another.

use std::ops::Range;

use super::bibliography::Bibliography;
use super::locus::Locus;
use super::years::{Precedence, Years};
use crate::store::{PassageId, Work};

/// Christians read the Bible in Latin from about then, in versions that the Vulgate only revised.
/// So it is a source for all of them, whatever the date of the indexed text.
const LATIN_BIBLE: Years = Years { first: 150, last: 180 };

impl Bibliography<'_> {
    /// The years of a passage's book, or else those of its work.
    pub fn years(&self, id: PassageId) -> Option<Years> {
        let facts = self.facts_of(id).ok()?;
        let of_book = |(books, years): &(std::ops::RangeInclusive<u32>, Years)| {
            let book = Locus::new(self.store.locus(id).ok()?).book()?.parse().ok()?;
            books.contains(&book).then_some(*years)
        };
        facts.books.iter().find_map(of_book).or(facts.years)
    }

    pub fn is_bible(&self, id: PassageId) -> bool {
        self.facts_of(id).is_ok_and(|facts| facts.genres.iter().any(|genre| genre == "bible"))
    }

    /// The years from which others could read a passage. All comparisons of date go by these.
    pub fn years_as_source(&self, id: PassageId) -> Option<Years> {
        self.years(id).map(|years| if self.is_bible(id) { years.min(LATIN_BIBLE) } else { years })
    }

    /// The passages of the work at a position, cut wherever their date changes.
    pub fn periods(&self, work: usize) -> Vec<Range<u32>> {
        let ids = self.store.works()[work].ids.clone();
        let mut starts = vec![ids.start];
        if !self.facts(work).books.is_empty() {
            self.add_changes(ids.start, ids.end - 1, &mut starts);
        }
        starts.push(ids.end);
        starts.windows(2).map(|ends| ends[0]..ends[1]).collect()
    }

    /// Adds each passage after `first` and up to `last` whose date is not that of the one before. A book's
    /// passages lie together, so what begins and ends in one book is not read.
    fn add_changes(&self, first: u32, last: u32, starts: &mut Vec<u32>) {
        let book = |id| self.store.locus(PassageId(id)).ok().map(|locus| Locus::new(locus).book());
        if book(first) == book(last) {
            return;
        }
        if first + 1 < last {
            self.add_changes(first, first.midpoint(last), starts);
            self.add_changes(first.midpoint(last), last, starts);
        } else if self.years(PassageId(first)) != self.years(PassageId(last)) {
            starts.push(last);
        }
    }

    /// For each work, whether all of it is later than all of the one at a position.
    pub fn later_works(&self, work: usize) -> Vec<bool> {
        let ends = |work: &Work| [work.ids.start, work.ids.end - 1].map(PassageId);
        let [_, own] = ends(&self.store.works()[work]);
        self.store
            .works()
            .iter()
            .map(|it| self.precedence(ends(it)[0], own) == Precedence::Later)
            .collect()
    }

    /// A key that sorts passages by date, the undated last.
    pub fn order_in_time(&self, id: PassageId) -> impl Ord + Send + use<> {
        let years = self.years_as_source(id);
        (years.is_none(), years, id)
    }

    /// How one passage's date stands to another's.
    pub fn precedence(&self, id: PassageId, other: PassageId) -> Precedence {
        Precedence::of(self.years_as_source(id), self.years_as_source(other))
    }

    /// The chance that one passage is older than another. None if either has no date.
    pub fn priority(&self, id: PassageId, other: PassageId) -> Option<f32> {
        Some(self.years_as_source(id)?.chance_of_preceding(self.years_as_source(other)?))
    }
}
