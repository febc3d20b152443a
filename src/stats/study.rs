//! The selections under study, and their division into works or books.

use rustc_hash::FxHashMap;

use crate::store::{Index, PassageId};
use crate::{Error, Result};

/// What is counted apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum By {
    /// Each work of each selection
    Work,
    /// Each book: the first part of a dotted locus
    Book,
    /// Each selection as a whole, such as all that `ovid.*` matches
    Selection,
}

/// A work, a book or a whole selection, as rows name it.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Part {
    /// The work, or the selection as typed where several works are pooled.
    pub work: String,
    /// Only when dividing by book, and only for loci that have one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub book: Option<String>,
    /// As typed.
    pub selection: String,
    pub passages: usize,
    pub words: u64,
    /// The work, with the book or range if the selection names one.
    #[serde(skip)]
    pub title: String,
}

impl Part {
    /// A heading that tells the part from the others of its study.
    pub fn name(&self) -> String {
        match &self.book {
            Some(book) => format!("{}:{book}", self.work),
            None => self.title.clone(),
        }
    }
}

/// A part with its passages, in corpus order. It is never empty.
pub(super) struct Group {
    pub part: Part,
    pub ids: Vec<PassageId>,
}

/// One or more selections of an index, side by side.
pub(crate) struct Study<'a> {
    pub(super) index: &'a Index,
    selections: Vec<Group>,
}

impl<'a> Study<'a> {
    /// An empty selection is an error.
    pub fn new(index: &'a Index, selections: &[impl AsRef<str>]) -> Result<Study<'a>> {
        let mut groups: Vec<Group> = Vec::new();
        for selection in selections.iter().map(|selection| selection.as_ref().trim()) {
            groups.push(group(index, selection, None, index.select(selection)?)?);
        }
        if groups.is_empty() {
            return Err(Error::request("name at least one work, book or range"));
        }
        Ok(Study { index, selections: groups })
    }

    /// A warning if the trees are by several labellers.
    pub fn mixed_labellers(&self) -> Option<String> {
        self.index.mixed_labellers(self.selections.iter().flat_map(|it| &it.ids).copied(), None)
    }

    /// The two selections of a comparison, each taken whole.
    pub(super) fn pair(&self) -> Result<[&Group; 2]> {
        match &self.selections[..] {
            [first, second] => Ok([first, second]),
            other => Err(Error::Usage(format!(
                "a comparison needs exactly two selections, not {}",
                other.len()
            ))),
        }
    }

    pub(super) fn groups(&self, by: By) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        for Group { part, ids } in &self.selections {
            for (book, ids) in divide(self.index, ids, by)? {
                groups.push(group(self.index, &part.selection, book, ids)?);
            }
        }
        Ok(groups)
    }
}

/// Divides passages in corpus order. Books come in the order of their first passages.
pub(super) fn divide<'a>(
    index: &'a Index,
    ids: &[PassageId],
    by: By,
) -> Result<Vec<(Option<&'a str>, Vec<PassageId>)>> {
    let (mut parts, mut places) = (Vec::new(), FxHashMap::default());
    for &id in ids {
        let work = if by == By::Selection { 0 } else { index.run_of(id)?.work };
        let locus = if by == By::Book { index.locus(id)? } else { "" };
        let book = locus.split_once('.').map(|(book, _)| book.trim());
        let place = *places.entry((work, book)).or_insert_with(|| {
            parts.push((book, Vec::new()));
            parts.len() - 1
        });
        parts[place].1.push(id);
    }
    Ok(parts)
}

fn group(index: &Index, selection: &str, book: Option<&str>, ids: Vec<PassageId>) -> Result<Group> {
    let (Some(&first), Some(&last)) = (ids.first(), ids.last()) else {
        return Err(Error::request(format!("`{selection}` selects no passage")));
    };
    let work = index.work_of(first)?;
    let range = selection.rsplit_once(':').filter(|_| selection != work.name);
    let (work, title) = match range {
        _ if !work.ids.contains(&last.0) => (selection.to_owned(), selection.to_owned()),
        Some((_, range)) => (work.name.clone(), format!("{}:{}", work.name, range.trim())),
        None => (work.name.clone(), work.name.clone()),
    };
    let part = Part {
        work,
        book: book.map(str::to_owned),
        selection: selection.to_owned(),
        passages: ids.len(),
        words: count_words(index, &ids)?,
        title,
    };
    Ok(Group { part, ids })
}

/// How many words the passages have, as written.
pub(super) fn count_words(index: &Index, ids: &[PassageId]) -> Result<u64> {
    let words = |&id| {
        let (segment, at) = index.place(id)?;
        Ok(segment.words(at..at + 1)?.forms.len() as u64)
    };
    ids.iter().map(words).sum()
}
