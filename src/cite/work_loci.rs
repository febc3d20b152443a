//! The loci that an index holds of one work, and what a typed locus or range names among them.

use super::canon::Entry;
use super::locus::{Locus, is_separator};
use super::names::Candidate;
use super::range::LocusRange;
use crate::store::{PassageId, Store};
use crate::{Error, Result};

/// One way to take what was typed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// The locus of a passage, or of the pieces of one.
    Passage,

    /// The last division alone, where its numbers run through the work: `28` for `1.1.28`.
    RunningNumber,
    /// A book, poem or chapter, or a range.
    Span,
    /// A section, where the edition numbers only the chapter that holds it.
    Section,
}

impl Reading {
    /// In the order in which they are tried .
    pub const ALL: [Reading; 4] =
        [Reading::Passage, Reading::RunningNumber, Reading::Span, Reading::Section];
}

/// Passages with their loci, side by side.
#[derive(Default)]
struct Numbering<'a> {
    ids: Vec<PassageId>,
    loci: Vec<Locus<'a>>,
}

impl<'a> Numbering<'a> {
    fn at(&self, positions: Vec<usize>) -> Vec<PassageId> {
        positions.into_iter().map(|at| self.ids[at]).collect()
    }

    fn passage(&self, typed: &str) -> Vec<PassageId> {
        self.at(Locus::new(typed).passages_among(&self.loci))
    }

    fn range(&self, typed: &str) -> Vec<PassageId> {
        self.at(LocusRange::passages_among(typed, &self.loci))
    }

    fn span(&self, typed: &str) -> Vec<PassageId> {
        let contents = Locus::new(typed).contents_among(&self.loci);
        if contents.is_empty() { self.range(typed) } else { self.at(contents) }
    }

    /// The passages that `shortened` gives a locus, under that locus.
    fn renamed(&self, shortened: impl Fn(Locus<'a>) -> Option<Locus<'a>>) -> Numbering<'a> {
        let both = self.ids.iter().zip(&self.loci);
        let (ids, loci) = both.filter_map(|(&id, &locus)| Some((id, shortened(locus)?))).unzip();
        Numbering { ids, loci }
    }

    /// The passages under the first of the entry's prefixes that any has, without that prefix.
    fn within(&self, entry: Entry) -> Numbering<'a> {
        let prefixes = entry.locus_prefixes().iter().copied().map(Locus::new);
        let mut inner = prefixes.map(|prefix| self.renamed(|locus| locus.after(prefix)));
        inner.find(|inner| !inner.ids.is_empty()).unwrap_or_default()
    }

    /// Lines that are cited without the number that parts a poem from its preface: `5` for `2.5`, or
    /// `1.5` for `1.2.5`.
    fn in_poem(&self, typed: &str) -> Option<Vec<PassageId>> {
        let (books, poem, _) = self.loci.last()?.book_poem_and_line()?;
        let (start, lines) = match books {
            Some(_) => {
                typed.split_once(is_separator).map(|(book, it)| (format!("{book}.{poem}"), it))?
            }
            None => (poem.to_string(), typed),
        };
        Some(self.renamed(|locus| locus.after(Locus::new(&start))).span(lines.trim()))
    }

    /// Whether the last division goes on counting where a larger one changes.
    fn has_running_numbers(&self) -> bool {
        let mut changes = 0;
        let mut continued = 0;
        for pair in self.loci.windows(2) {
            let Some((before, after)) = pair[0].split_last().zip(pair[1].split_last()) else {
                continue;
            };
            if before.0 != after.0 {
                changes += 1;
                let numbers = before.1.number().zip(after.1.number());
                continued +=
                    usize::from(numbers.is_some_and(|(a, b)| a > 1 && b >= a && b - a < 2));
            }
        }
        changes >= 2 && continued * 4 >= changes * 3
    }

    /// Whether most lines go by the tags of their blocks, as `5-9~3` does.
    fn has_block_tags(&self) -> bool {
        let tagged = self.loci.iter().filter(|locus| locus.is_later_row_of_block());
        tagged.count() * 2 > self.loci.len()
    }
}

pub(super) struct WorkLoci<'a> {
    store: &'a Store,
    pub candidate: Candidate<'a>,
    stored: Numbering<'a>,
    /// As the standard name cites: within its part, or without a number that an edition prefixes.
    inner: Option<Numbering<'a>>,
}

impl<'a> WorkLoci<'a> {
    pub fn of(store: &'a Store, candidate: Candidate<'a>) -> Result<WorkLoci<'a>> {
        let mut stored = Numbering::default();
        for run in &candidate.runs {
            let numbers = run.start..run.start + run.ids.len() as u32;
            stored.ids.extend(run.ids.clone().map(PassageId));
            stored.loci.extend(store.segment(run).loci(numbers)?.into_iter().map(Locus::new));
        }
        let inner = match candidate.part {
            Some(part) => Some(stored.within(part)),
            None => {
                let inner = candidate.identity.map(|work| stored.within(work));
                inner.filter(|inner| inner.ids.len() == stored.ids.len())
            }
        };
        Ok(WorkLoci { store, candidate, stored, inner })
    }

    /// All the passages that the name stands for.
    pub fn all(&self) -> &[PassageId] {
        &self.inner.as_ref().unwrap_or(&self.stored).ids
    }

    /// Whether `typed` is looked for among the loci just as they are stored.
    pub fn takes_as_stored(&self, typed: &str) -> bool {
        let has_every_division = depth_of(typed) >= self.stored.loci[0].depth();
        self.inner.is_none() || (self.candidate.part.is_none() && has_every_division)
    }

    fn numbering_for(&self, typed: &str) -> &Numbering<'a> {
        self.inner.as_ref().filter(|_| !self.takes_as_stored(typed)).unwrap_or(&self.stored)
    }

    /// What the first reading that fits names. Empty if none does.
    pub fn cited(&self, typed: &str) -> Result<Vec<PassageId>> {
        for reading in Reading::ALL {
            let ids = self.look_up(typed, reading)?;
            if !ids.is_empty() {
                return Ok(ids);
            }
        }
        Ok(Vec::new())
    }

    /// As [`WorkLoci::cited`], for what follows a selection's colon. That is first of all a book, a
    /// line with its repeats, or a range, by the loci as they are stored.
    pub fn selected(&self, typed: &str) -> Result<Vec<PassageId>> {
        let ids = if self.candidate.part.is_none() { self.stored.span(typed) } else { Vec::new() };
        if ids.is_empty() {
            return self.cited(typed);
        }
        self.refuse_block_tags(typed)?;
        Ok(ids)
    }

    pub fn look_up(&self, typed: &str, reading: Reading) -> Result<Vec<PassageId>> {
        let numbering = self.numbering_for(typed);
        let identity = self.candidate.identity;
        let is_one_number = depth_of(typed) == 1 && typed.starts_with(|c: char| c.is_ascii_digit());
        let ids = match reading {
            Reading::Passage => return Ok(numbering.passage(typed)),

            Reading::RunningNumber if identity.is_some_and(|it| it.has_mark("proem")) => {
                numbering.in_poem(typed).unwrap_or_default()
            }
            Reading::RunningNumber
                if is_one_number
                    && (numbering.has_running_numbers()
                        || identity.is_some_and(Entry::is_cited_by_line)
                            && numbering
                                .loci
                                .last()
                                .is_some_and(|last| last.counts_through(numbering.loci.len()))) =>
            {
                numbering.renamed(|locus| Some(locus.split_last()?.1)).span(typed)
            }
            Reading::Span if is_one_number && identity.is_some_and(Entry::is_cited_by_line) => {
                numbering.renamed(|locus| (locus.depth() == 1).then_some(locus)).span(typed)
            }
            Reading::Span => numbering.span(typed),
            Reading::Section if identity.is_some_and(Entry::has_sections_in_chapters) => {
                self.chapters_holding(typed)
            }
            Reading::RunningNumber | Reading::Section => Vec::new(),
        };
        if !ids.is_empty() {
            self.refuse_block_tags(typed)?;
        }
        Ok(ids)
    }

    /// The chapters in which the sections of `typed` lie, if the edition does not divide them.
    fn chapters_holding(&self, typed: &str) -> Vec<PassageId> {
        let numbering = self.numbering_for(typed);
        let ranges = LocusRange::parse(typed);
        let ends = ranges.first().map_or([Locus::new(typed); 2], LocusRange::ends);
        let chapters = ends.map(|end| end.split_last().filter(|(_, last)| last.number().is_some()));
        let [Some((first, _)), Some((last, _))] = chapters else { return Vec::new() };
        let is_prose = self.store.works()[self.candidate.work()].prose;
        if !is_prose || first.passages_among(&numbering.loci).is_empty() {
            return Vec::new();
        }
        numbering.range(&format!("{first}-{last}"))
    }

    /// Line numbers mean nothing in a text that was indexed by its blocks' tags.
    pub fn refuse_block_tags(&self, typed: &str) -> Result<()> {
        if !self.stored.has_block_tags() || !self.stored.passage(typed).is_empty() {
            return Ok(());
        }
        let work = &self.store.works()[self.candidate.work()];
        Err(Error::request(format!(
            "{} was indexed by blocks of lines, such as {}, so `{typed}` cannot be found in it; run \
             `vestigia index` on {} again, which numbers each line and keeps your corrections",
            work.name,
            self.stored.loci[0],
            work.files.join(", ")
        )))
    }

    /// The stored loci on either side of one that was typed.
    pub fn neighbours(&self, typed: &str) -> Result<Vec<&'a str>> {
        let numbering = self.numbering_for(typed);
        let typed = Locus::new(typed);
        let both = numbering.loci.iter().zip(&numbering.ids);
        let earlier = both.clone().filter(|(locus, _)| locus.order(typed).is_lt());
        let later = both.filter(|(locus, _)| locus.order(typed).is_gt());
        let nearest =
            [earlier.max_by(|a, b| a.0.order(*b.0)), later.min_by(|a, b| a.0.order(*b.0))];
        nearest.into_iter().flatten().map(|(_, &id)| self.store.locus(id)).collect()
    }
}

/// How many divisions a locus has, or the start of a range.
fn depth_of(typed: &str) -> usize {
    LocusRange::parse(typed).first().map_or(Locus::new(typed), LocusRange::first).depth()
}
