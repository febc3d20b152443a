//! The selections under study, and their division into works or books.

use rustc_hash::FxHashMap;

use super::choices::{Grouping, RateUnit};
use crate::Index;
use crate::cite::{Bibliography, Locus};
use crate::search::mixed_labellers;
use crate::store::PassageId;
use crate::{Error, Result};

/// A work, a book or a whole selection, as rows name it.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct TextPart {
    /// The work, or the selection as typed where several works are pooled.
    pub work: String,
    /// Only when dividing by book, and only for loci that have one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub book: Option<String>,
    /// As typed.
    pub selection: String,
    pub passages: usize,
    pub words: u64,
    /// What tells it from the others of its study: `vergil.aeneid:4`.
    #[serde(skip)]
    pub name: String,
    /// The same for a reader: `Verg. Aen. 4`.
    #[serde(skip)]
    pub heading: String,
    /// The heading of the whole, if it is one of several books.
    #[serde(skip)]
    pub title: String,
}

impl TextPart {
    pub(super) fn words_per_passage(&self) -> f64 {
        rate(self.words, self.passages as u64)
    }

    pub(super) fn frequency(&self, count: u64) -> Frequency {
        let per_passage = rate(count, self.passages as u64);
        Frequency { count, per_passage, per_word: rate(count, self.words) }
    }
}

/// How often something occurs in a part.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub(crate) struct Frequency {
    pub count: u64,
    pub per_passage: f64,
    pub per_word: f64,
}

impl Frequency {
    pub fn per(self, unit: RateUnit) -> f64 {
        match unit {
            RateUnit::Passage => self.per_passage,
            RateUnit::Word => self.per_word,
        }
    }
}

/// A count over a size. Passages without a word have no rate per word, and count as 0.
pub(super) fn rate(count: u64, size: u64) -> f64 {
    if size == 0 { 0.0 } else { count as f64 / size as f64 }
}

/// A part with its passages, in corpus order. It is never empty.
pub(super) struct PassageGroup {
    pub part: TextPart,
    pub ids: Vec<PassageId>,
}

/// One or more selections of an index, side by side.
pub(crate) struct Study<'a> {
    pub(super) index: &'a Index,
    bibliography: Bibliography<'a>,
    selections: Vec<PassageGroup>,
}

impl<'a> Study<'a> {
    /// An empty selection is an error.
    pub fn new(index: &'a Index, selections: &[impl AsRef<str>]) -> Result<Study<'a>> {
        let mut study =
            Study { index, bibliography: index.bibliography()?, selections: Vec::new() };
        for selection in selections.iter().map(|selection| selection.as_ref().trim()) {
            study.selections.push(study.group(selection, None, index.select(selection)?)?);
        }
        if study.selections.is_empty() {
            return Err(Error::request("name at least one work, book or range"));
        }
        Ok(study)
    }

    /// A warning if the trees are by several labellers.
    pub fn mixed_labellers(&self) -> Option<String> {
        mixed_labellers(self.index, self.passages(), None)
    }

    /// Which works a span of years takes in for want of a surer date.
    pub fn selection_notes(&self) -> Result<Vec<String>> {
        self.index
            .resolver()
            .selection_notes(self.selections.iter().map(|group| &group.part.selection))
    }

    /// The passages of each selection in turn. One that two selections have comes twice.
    pub(super) fn passages(&self) -> impl Iterator<Item = PassageId> {
        self.selections.iter().flat_map(|group| &group.ids).copied()
    }

    /// The two selections of a comparison, each taken whole.
    pub(super) fn pair(&self) -> Result<[&PassageGroup; 2]> {
        match &self.selections[..] {
            [first, second] => Ok([first, second]),
            other => Err(Error::Usage(format!(
                "a comparison needs exactly two selections, not {}",
                other.len()
            ))),
        }
    }

    pub(super) fn groups(&self, grouping: Grouping) -> Result<Vec<PassageGroup>> {
        let mut groups = Vec::new();
        for PassageGroup { part, ids } in &self.selections {
            for (book, ids) in divide(self.index, ids, grouping)? {
                groups.push(self.group(&part.selection, book, ids)?);
            }
        }
        Ok(groups)
    }

    fn group(
        &self,
        selection: &str,
        book: Option<&str>,
        ids: Vec<PassageId>,
    ) -> Result<PassageGroup> {
        let Study { index, bibliography, .. } = self;
        let [Some(&first), Some(&last)] = [ids.first(), ids.last()] else {
            return Err(Error::request(format!("`{selection}` selects no passage")));
        };
        let work = index.store.work_of(first)?;
        let one_work = work.ids.contains(&last.0);
        let name = if one_work { &work.name } else { selection };
        // A copy has its original's abbreviation, and may be studied beside it.
        let is_cited = one_work && work.copy_of.is_none();
        let cited = if is_cited { bibliography.short_title(first)? } else { name };
        let range = index.resolver().split_selection(selection).1.filter(|_| one_work);
        let joined = |name: &str, joint, part: Option<&str>| match part {
            Some(part) => format!("{name}{joint}{part}"),
            None if book.is_none() && ids.len() < work.passages => selection.to_owned(),
            None => name.to_owned(),
        };
        let part = TextPart {
            work: name.to_owned(),
            book: book.map(str::to_owned),
            selection: selection.to_owned(),
            passages: ids.len(),
            words: count_words(index, &ids)?,
            name: joined(name, ':', book.or(range)),
            heading: joined(cited, ' ', book.or(range)),
            title: joined(cited, ' ', range),
        };
        Ok(PassageGroup { part, ids })
    }
}

/// Divides passages in corpus order. Books come in the order of their first passages.
pub(super) fn divide<'a>(
    index: &'a Index,
    ids: &[PassageId],
    grouping: Grouping,
) -> Result<Vec<(Option<&'a str>, Vec<PassageId>)>> {
    let mut parts = Vec::new();
    let mut positions = FxHashMap::default();
    for &id in ids {
        let work = if grouping == Grouping::Selection { 0 } else { index.store.run_of(id)?.work };
        let locus = if grouping == Grouping::Book { index.store.locus(id)? } else { "" };
        let book = Locus::new(locus).book();
        let position = *positions.entry((work, book)).or_insert_with(|| {
            parts.push((book, Vec::new()));
            parts.len() - 1
        });
        parts[position].1.push(id);
    }
    Ok(parts)
}

/// How many words the passages have, as written.
pub(super) fn count_words(index: &Index, ids: &[PassageId]) -> Result<u64> {
    let mut words = 0;
    for &id in ids {
        let (segment, at) = index.store.place(id)?;
        words += segment.words(at..at + 1)?.forms.len() as u64;
    }
    Ok(words)
}
