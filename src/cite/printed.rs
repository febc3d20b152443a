//! References as editors print them.

use std::collections::BTreeMap;
use std::fmt;

use super::bibliography::Bibliography;
use super::canon::Entry;
use super::facts::WorkFacts;
use super::locus::Locus;
use crate::Result;
use crate::store::{PassageId, Work};

/// A passage as an editor cites it: `Verg. Aen.` and `4.628`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct PrintedReference {
    pub name: String,
    pub locus: String,
}

impl fmt::Display for PrintedReference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.name, self.locus)
    }
}

/// What a citation keeps of a stored locus: its end, and perhaps the book from its start.
struct CitedLocus<'a> {
    book: Option<Locus<'a>>,
    rest: Locus<'a>,
}

impl Bibliography<'_> {
    /// Those of a passage's work.
    pub fn facts_of(&self, id: PassageId) -> Result<&WorkFacts> {
        Ok(self.facts(self.store.run_of(id)?.work))
    }

    /// The author and title of a passage's work, as far as they are known.
    pub fn full_title(&self, id: PassageId) -> Result<String> {
        let facts = self.facts_of(id)?;
        let title = facts.title.as_ref().unwrap_or(&self.store.work_of(id)?.name);
        Ok(match &facts.author {
            Some(author) if facts.is_doubtful => format!("[{author}], {title}"),
            Some(author) => format!("{author}, {title}"),
            None => title.clone(),
        })
    }

    /// What stands before the loci of a passage's work, such as `Verg. Aen.`.
    pub fn short_title(&self, id: PassageId) -> Result<&str> {
        Ok(self.short_name(self.store.run_of(id)?.work))
    }

    /// By the standard abbreviation where there is one, and else by the work's name in the index.
    pub fn reference(&self, id: PassageId) -> Result<PrintedReference> {
        let (name, CitedLocus { book, rest }) = self.cited(id)?;
        let locus = book.map_or_else(|| rest.to_string(), |book| format!("{book}.{rest}"));
        Ok(PrintedReference { name, locus })
    }

    fn cited(&self, id: PassageId) -> Result<(String, CitedLocus<'_>)> {
        let work = self.store.work_of(id)?;
        let facts = self.facts_of(id)?;
        let locus = Locus::new(self.store.locus(id)?).without_suffix();
        let name = self.short_title(id)?.to_owned();
        let (name, rest) = match facts.entry {
            None => (name, locus),
            Some(entry) if is_in_doubtful_book(entry, locus) => (entry.abbreviation(true), locus),
            Some(entry) if entry.has_mark("proem") => {
                return Ok((name, self.without_poem(work, locus)?));
            }
            Some(entry) => match part_holding(entry, locus) {
                Some((part, inner)) => (part.abbreviation(facts.is_doubtful), inner),
                None if entry.is_cited_by_line() => (name, self.line_alone(work, locus)?),
                None => (name, self.without_prefix(work, entry, locus)?),
            },
        };
        Ok((name, CitedLocus { book: None, rest }))
    }

    /// The starts of a work's loci that a citation drops or words otherwise, each with what it has in
    /// their place after the work's name: nothing for `1.2.` in a comedy, and `Iul. ` for `jul.`.
    pub fn respelt_starts(&self, work: &Work) -> Result<BTreeMap<&str, String>> {
        let mut starts = BTreeMap::new();
        let first = PassageId(work.ids.start);
        if self.facts_of(first)?.entry.is_none_or(is_cited_as_stored) {
            return Ok(starts);
        }
        let mut divisions = None;
        for id in work.ids.clone().map(PassageId) {
            let stored = Locus::new(self.store.locus(id)?).without_suffix().as_str();
            let larger = stored.rsplit_once('.').map_or("", |(larger, _)| larger);
            if divisions.replace(larger) == Some(larger) {
                continue;
            }
            let (name, CitedLocus { book, rest }) = self.cited(id)?;
            let start = stored.strip_suffix(rest.as_str()).unwrap_or_default();
            let part = name.strip_prefix(self.short_title(id)?).unwrap_or_default().trim();
            let cited = match (book, part) {
                (Some(book), _) => format!("{book}."),
                (None, "") => String::new(),
                (None, part) => format!("{part} "),
            };
            starts.extend((!start.is_empty()).then_some((start, cited)));
        }
        Ok(starts)
    }

    /// From one passage to another of its work: `Verg. Aen. 4.441-449`.
    pub fn range(&self, first: PassageId, last: PassageId) -> Result<PrintedReference> {
        let mut range = self.reference(first)?;
        if last == first {
            return Ok(range);
        }
        let end = self.reference(last)?.locus;
        if end != range.locus {
            let larger = range.locus.rfind('.').map_or("", |dot| &range.locus[..=dot]);
            let short = end.strip_prefix(larger).filter(|rest| !rest.contains('.'));
            range.locus = format!("{}-{}", range.locus, short.unwrap_or(&end));
        }
        Ok(range)
    }

    fn last_locus(&self, work: &Work) -> Result<Locus<'_>> {
        self.store.locus(PassageId(work.ids.end - 1)).map(Locus::new)
    }

    /// Without the act and scene, if the lines are counted through them.
    fn line_alone<'l>(&self, work: &Work, locus: Locus<'l>) -> Result<Locus<'l>> {
        let counts_through = self.last_locus(work)?.counts_through(work.passages);
        Ok(locus.split_last().filter(|_| counts_through).map_or(locus, |(_, line)| line))
    }

    /// Without the number that only parts a poem from its preface. The lines of a preface keep theirs.
    fn without_poem<'l>(&self, work: &Work, locus: Locus<'l>) -> Result<CitedLocus<'l>> {
        let poem = self.last_locus(work)?.book_poem_and_line().map(|(_, poem, _)| poem);
        Ok(match locus.book_poem_and_line() {
            Some((book, own, rest)) if Some(own) == poem => CitedLocus { book, rest },
            _ => CitedLocus { book: None, rest: locus },
        })
    }

    /// Without the number that an edition puts before every locus of the work, if it does.
    fn without_prefix<'l>(&self, work: &Work, entry: Entry, locus: Locus<'l>) -> Result<Locus<'l>> {
        if entry.locus_prefixes().is_empty() {
            return Ok(locus);
        }
        let first = Locus::new(self.store.locus(PassageId(work.ids.start))?);
        let last = self.last_locus(work)?;
        let mut prefixes = entry.locus_prefixes().iter().copied().map(Locus::new);
        let prefix = prefixes.find(|&it| first.after(it).is_some() && last.after(it).is_some());
        Ok(prefix.and_then(|prefix| locus.after(prefix)).unwrap_or(locus))
    }
}

/// The part that has a title of its own, such as a life or a book of the Bible, and the locus in it.
fn part_holding(work: Entry, locus: Locus<'_>) -> Option<(Entry, Locus<'_>)> {
    for part in work.works().filter(|part| !is_numbered(*part)) {
        let mut prefixes = part.locus_prefixes().iter().copied();
        if let Some(inner) = prefixes.find_map(|prefix| locus.after(Locus::new(prefix))) {
            return Some((part, inner));
        }
    }
    None
}

fn is_cited_as_stored(work: Entry) -> bool {
    let has_parts = work.works().next().is_some();
    !has_parts
        && !work.is_cited_by_line()
        && !work.has_mark("proem")
        && work.locus_prefixes().is_empty()
}

fn is_in_doubtful_book(work: Entry, locus: Locus) -> bool {
    work.mark_after("doubtful ").is_some_and(|book| locus.book() == Some(book))
}

/// Whether a part is only another number for a book, as `Dial. 3` is.
fn is_numbered(part: Entry) -> bool {
    part.names()[0].written.ends_with(|c: char| c.is_ascii_digit())
}
