//! References such as `vergil.aeneid:4.628`, `verg. aen. 4.628`, `Aen. 4.628-30` or `Catull. 5`.
//!
//! Each [`Reading`] of the locus is tried in turn, with each likely split into name and locus. The
//! first whose name fits a work that has the locus wins, and so the locus can choose between two
//! works that an abbreviation fits. If nothing fits, the likeliest split words the error.

use super::names::{Candidate, Resolver, keep_closest};
use super::own_names::is_urn;
use super::range::LocusRange;
use super::split::{MAX_WORDS, Split, is_digit, splits, tidied, unbracketed};
use super::standard::StandardName;
use super::work_loci::{Reading, WorkLoci};
use crate::store::PassageId;
use crate::{Error, Result};

/// What a reference names.
pub(super) struct Named {
    /// Never empty.
    pub ids: Vec<PassageId>,
    /// Whether they are one passage, or the pieces of one.
    pub is_one_locus: bool,
}

/// A split, with the works that its name may stand for.
struct Attempt<'a> {
    split: Split<'a>,
    works: Vec<WorkLoci<'a>>,
}

/// Whether a word has punctuation inside it, as `vergil.aeneid` has and no Latin word does.
fn is_compound_name(word: &str) -> bool {
    word.trim_matches(|c: char| !c.is_alphanumeric()).contains([':', '.', '_'])
}

impl<'s> Resolver<'s> {
    /// The passage that a reference names; for a split section of prose, its first piece.
    pub fn find(&self, reference: &str) -> Result<PassageId> {
        Ok(self.find_one_locus(reference)?[0])
    }

    /// The one passage that a reference names, the pieces of its locus, or all in its range, poem,
    /// chapter or book.
    pub(crate) fn find_all(&self, reference: &str) -> Result<Vec<PassageId>> {
        Ok(self.resolve_reference(reference)?.ids)
    }

    /// The passages at one locus, or none if `text` is Latin rather than an attempt at a reference.
    pub(crate) fn find_if_reference(&self, text: &str) -> Result<Option<Vec<PassageId>>> {
        if self.looks_like_reference(text) { self.find_one_locus(text).map(Some) } else { Ok(None) }
    }

    /// Refuses a range, since taking its first line would answer another question.
    pub(crate) fn find_one_locus(&self, reference: &str) -> Result<Vec<PassageId>> {
        let named = self.resolve_reference(reference)?;
        if named.is_one_locus {
            return Ok(named.ids);
        }
        Err(Error::request(format!(
            "`{reference}` is a range, and one passage is needed here, such as {}",
            self.store.passage(named.ids[0])?.reference()
        )))
    }

    pub(super) fn looks_like_reference(&self, text: &str) -> bool {
        let words: Vec<&str> = unbracketed(text).split_whitespace().collect();
        let (Some(&first), Some(&last)) = (words.first(), words.last()) else { return false };
        let has_digit = text.contains(is_digit);
        match words.len() {
            1 => has_digit || is_compound_name(first) || self.has_work(first),
            2..=3 => {
                // `Aeneid IV`, but not a line in capitals that ends in `VI`.
                let cites_book =
                    last.chars().all(|c| "IVX".contains(c)) && first.contains(char::is_lowercase);
                let is_abbreviation = first.len() > 2 && first.ends_with('.');
                let may_be_name = is_abbreviation || is_compound_name(first);
                has_digit || cites_book || (may_be_name && self.is_known_name(first))
            }
            4 => has_digit,
            // A verse pasted with its line number is longer than a reference without full stops.
            5..=MAX_WORDS => has_digit && (first.contains(['.', ':']) || self.is_known_name(first)),
            _ => false,
        }
    }

    fn is_known_name(&self, name: &str) -> bool {
        StandardName::read(name).settles_author() || !self.closest_candidates(name).is_empty()
    }

    pub(super) fn loci_of(&self, works: Vec<Candidate<'s>>) -> Result<Vec<WorkLoci<'s>>> {
        works.into_iter().map(|work| WorkLoci::of(self.store, work)).collect()
    }

    pub(super) fn resolve_reference(&self, reference: &str) -> Result<Named> {
        let reference = tidied(reference);
        if reference.is_empty() {
            return Err(Error::request("the reference is empty; give one such as `Aen. 4.628`"));
        }

        let mut attempts = Vec::new();
        for split in splits(&reference) {
            let attempt = Attempt { split, works: self.loci_of(self.candidates(split.name))? };
            // Most references end here, and are spared reading the loci of a whole author.
            if let Some(named) = self.try_reading(&attempt, Reading::ALL[0])? {
                return Ok(named);
            }
            attempts.push(attempt);
        }
        for &reading in &Reading::ALL[1..] {
            for attempt in &attempts {
                if let Some(named) = self.try_reading(attempt, reading)? {
                    return Ok(named);
                }
            }
        }
        match self.as_locus_alone(&reference, &attempts)? {
            Some(named) => Ok(named),
            None => Err(self.unresolved(&reference, &attempts)?),
        }
    }

    /// The passages that a split names. They must all be in one work.
    fn try_reading(&self, attempt: &Attempt, reading: Reading) -> Result<Option<Named>> {
        let Split { name, locus } = attempt.split;
        let mut found = Vec::new();
        for work in &attempt.works {
            found.push((&work.candidate, work.look_up(locus, reading)?));
        }
        found.retain(|(_, ids)| !ids.is_empty());
        keep_closest(&mut found, |(work, _)| work.closeness);
        if found.len() > 1 {
            return Err(self.ambiguous_work(name, found.iter().map(|&(work, _)| work)));
        }
        let is_one_locus = match reading {
            Reading::Passage => true,
            Reading::RunningNumber => LocusRange::parse(locus).is_empty(),
            Reading::Span | Reading::Section => false,
        };
        Ok(found.pop().map(|(_, ids)| Named { ids, is_one_locus }))
    }

    /// A locus may say enough by itself, as `praefatio 3` may, unless it starts like a name.
    fn as_locus_alone(&self, reference: &str, attempts: &[Attempt]) -> Result<Option<Named>> {
        for Attempt { split, works } in attempts {
            if !works.is_empty() || StandardName::read(split.name).settles_author() {
                return Ok(None);
            }
        }
        let mut found = Vec::new();
        for work in self.works_where(|_| true) {
            found.push(WorkLoci::of(self.store, work)?.look_up(reference, Reading::Passage)?);
        }
        found.retain(|ids| !ids.is_empty());
        Ok(found.pop().filter(|_| found.is_empty()).map(|ids| Named { ids, is_one_locus: true }))
    }

    /// Says why a reference names nothing, and what to try.
    fn unresolved(&self, reference: &str, attempts: &[Attempt]) -> Result<Error> {
        if let Some(work) = self.loci_of(self.closest_candidates(reference))?.first()
            && let Some(&first) = work.all().first()
        {
            return Ok(Error::request(format!(
                "`{reference}` names no line; add a locus, as in {}",
                self.store.passage(first)?.reference()
            )));
        }
        if StandardName::read(reference).is_exact || (is_urn(reference) && attempts.is_empty()) {
            return Ok(self.unknown_work(reference));
        }
        let mut known = attempts.iter();
        let known =
            known.find(|it| !it.works.is_empty() || StandardName::read(it.split.name).is_exact);
        let Some(Attempt { split, works }) = known.or(attempts.first()) else {
            return Ok(self.without_name(reference, reference));
        };
        let mut works: Vec<&WorkLoci> = works.iter().collect();
        keep_closest(&mut works, |work| work.candidate.closeness);
        match works[..] {
            [] => Ok(self.without_name(reference, split.name)),
            [work] if work.all().is_empty() => Ok(self.unknown_work(split.name)),
            [work] => self.unknown_locus(work, split.locus),
            // `Ov. Xyz. 1.1`: it is the title that is wrong.
            _ if split.locus.starts_with(char::is_alphabetic) && split.locus.contains(' ') => {
                Ok(self.unknown_work(attempts[0].split.name))
            }
            _ => Ok(self.ambiguous_work(split.name, works.iter().map(|work| &work.candidate))),
        }
    }

    fn without_name(&self, reference: &str, name: &str) -> Error {
        match self.store.works().first() {
            Some(work) if !reference.contains(char::is_alphabetic) => Error::request(format!(
                "`{reference}` names no work; put one before it, as in {}:{reference}",
                work.name
            )),
            _ => self.unknown_work(name),
        }
    }

    /// Suggests the loci on either side of the one that was typed.
    fn unknown_locus(&self, work: &WorkLoci, typed: &str) -> Result<Error> {
        work.refuse_block_tags(typed)?;
        let name = self.name_of(&work.candidate);
        let neighbours = work.neighbours(typed)?;
        let suggestions: Vec<_> =
            neighbours.iter().map(|locus| format!("{name}:{locus}")).collect();
        Ok(Error::request(format!(
            "{name} has no passage `{typed}`; did you mean {}?",
            suggestions.join(" or ")
        )))
    }
}
