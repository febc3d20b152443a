//! References such as `vergil.aeneid:4.628`, `verg. aen. 4.628` or `Aen. 4.628-30`.
//!
//! Nothing marks where the name ends and the locus begins, so each likely split is tried in turn.
//! The first whose name fits a work that has the locus wins, and so the locus can choose between
//! two works that an abbreviation fits. Failing that, the whole text is tried as a locus, and
//! then each split as a range. If nothing fits, the likeliest split words the error.

use super::locus::Locus;
use super::names::as_request;
use super::range::LocusRange;
use super::stored::StoredLoci;
use crate::corpus::roman;
use crate::store::{Index, PassageId, Run};
use crate::{Error, Result};

/// No name and locus has more words than this.
const MAX_WORDS: usize = 12;

/// One way to divide a reference.
#[derive(Clone, Copy)]
struct Split<'a> {
    name: &'a str,
    locus: &'a str,
}

/// What a reference names. Neither list is empty.
enum Named {
    /// One passage, or all the pieces of its locus.
    Locus(Vec<PassageId>),
    Range(Vec<PassageId>),
}

/// Finds the positions that a typed locus or range names among the loci of one work.
type Lookup = fn(&str, &[Locus]) -> Vec<usize>;

fn look_up_locus(typed: &str, loci: &[Locus]) -> Vec<usize> {
    Locus::new(typed).passages_among(loci)
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// The likeliest first: at a colon, at each space from the last, and before the first number.
fn splits(reference: &str) -> Vec<Split<'_>> {
    let at_colon = reference.split_once(':');
    let at_spaces = reference.rmatch_indices(' ').map(|(at, _)| reference.split_at(at));
    let mut digits = reference.match_indices(is_digit).map(|(at, _)| reference.split_at(at));
    let at_number = digits.find(|(name, _)| name.ends_with(|c| !is_digit(c)));
    let all = at_colon.into_iter().chain(at_spaces).chain(at_number);
    all.map(|(name, locus)| Split { name: name.trim(), locus: locus.trim() })
        .filter(|split| !split.locus.is_empty())
        .collect()
}

/// `IV 628` as `4.628`. Only I, V and X count, since `C.` and `M.` abbreviate titles.
fn with_arabic_book(locus: &str) -> Option<String> {
    let (book, line) = locus.split_once([' ', '.', ','])?;
    let line = line.trim_start();
    if !book.chars().all(|c| "IVXivx".contains(c)) || !line.starts_with(is_digit) {
        return None;
    }
    Some(format!("{}.{line}", roman(&book.to_ascii_uppercase())?))
}

/// With single spaces, an Arabic book, and neither a tag's brackets nor a closing full stop.
fn tidied(reference: &str) -> String {
    let words: Vec<&str> = reference.split_whitespace().take(MAX_WORDS).collect();
    let spaced = words.join(" ");
    let reference = spaced.trim_start_matches('<').trim_end_matches(['>', '.']);
    for (at, _) in reference.match_indices(' ') {
        if let Some(locus) = with_arabic_book(&reference[at + 1..]) {
            return format!("{} {locus}", &reference[..at]);
        }
    }
    reference.to_owned()
}

/// Whether a word has punctuation inside it, as `vergil.aeneid` has and no Latin word does.
fn is_compound_name(word: &str) -> bool {
    word.trim_matches(|c: char| !c.is_alphanumeric()).contains([':', '.', '_'])
}

impl Index {
    /// The passage that a reference names; for a split section of prose, its first piece.
    pub fn find(&self, reference: &str) -> Result<PassageId> {
        Ok(self.find_one_locus(reference)?[0])
    }

    /// The one passage that a reference names, the pieces of its locus, or all in its range.
    pub(crate) fn find_all(&self, reference: &str) -> Result<Vec<PassageId>> {
        let (Named::Locus(ids) | Named::Range(ids)) =
            self.resolve_reference(reference).map_err(as_request)?;
        Ok(ids)
    }

    /// The passages at one locus, or none if `text` is Latin rather than an attempt at a reference.
    pub(crate) fn find_if_reference(&self, text: &str) -> Result<Option<Vec<PassageId>>> {
        if self.looks_like_reference(text) { self.find_one_locus(text).map(Some) } else { Ok(None) }
    }

    /// Refuses a range, since taking its first line would answer another question.
    fn find_one_locus(&self, reference: &str) -> Result<Vec<PassageId>> {
        match self.resolve_reference(reference).map_err(as_request)? {
            Named::Locus(ids) => Ok(ids),
            Named::Range(ids) => Err(Error::request(format!(
                "`{reference}` is a range, and one passage is needed here, such as {}",
                self.passage(ids[0])?.reference()
            ))),
        }
    }

    fn looks_like_reference(&self, text: &str) -> bool {
        let words: Vec<&str> = text.split_whitespace().collect();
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
                has_digit || cites_book || (may_be_name && self.names_a_work(first))
            }
            4 => has_digit,
            // A verse pasted with its line number is longer than a reference without full stops.
            5..=MAX_WORDS => has_digit && (first.contains(['.', ':']) || self.names_a_work(first)),
            _ => false,
        }
    }

    fn names_a_work(&self, name: &str) -> bool {
        !self.runs_named(name).is_empty()
    }

    fn resolve_reference(&self, reference: &str) -> Result<Named> {
        let reference = tidied(reference);
        let splits = splits(&reference);
        if let Some(ids) = self.first_fit(&splits, look_up_locus)? {
            return Ok(Named::Locus(ids));
        }
        let with_known_name = splits.iter().find(|split| self.names_a_work(split.name));
        // A locus may say enough by itself, as `Genesis 1.1` does.
        if with_known_name.is_none() {
            let all: Vec<&Run> = self.runs().iter().collect();
            let mut works = self.works_having(&all, &reference, look_up_locus)?;
            if works.len() == 1 {
                return Ok(Named::Locus(works.remove(0).1));
            }
        }
        if let Some(ids) = self.first_fit(&splits, LocusRange::passages_among)? {
            return Ok(Named::Range(ids));
        }
        Err(self.unresolved(&reference, with_known_name.or(splits.first()))?)
    }

    /// The passages of the first split that names any. They must all be in one work.
    fn first_fit(&self, splits: &[Split], lookup: Lookup) -> Result<Option<Vec<PassageId>>> {
        for split in splits {
            let mut works = self.works_having(&self.runs_named(split.name), split.locus, lookup)?;
            if works.len() > 1 {
                let runs: Vec<&Run> = works.iter().map(|&(run, _)| run).collect();
                return Err(self.ambiguous_work(split.name, &runs));
            }
            if let Some((_, ids)) = works.pop() {
                return Ok(Some(ids));
            }
        }
        Ok(None)
    }

    /// For each work that has what was typed, one of its runs and the passages there.
    fn works_having<'a>(
        &self,
        runs: &[&'a Run],
        typed: &str,
        lookup: Lookup,
    ) -> Result<Vec<(&'a Run, Vec<PassageId>)>> {
        let mut works = Vec::new();
        for runs_of_work in runs.chunk_by(|a, b| a.work == b.work) {
            let stored = StoredLoci::of(self, runs_of_work)?;
            let ids = stored.passages_at(lookup(typed, &stored.loci));
            if !ids.is_empty() {
                works.push((runs_of_work[0], ids));
            }
        }
        Ok(works)
    }

    /// Says why a reference names nothing, and what to try.
    fn unresolved(&self, reference: &str, likeliest: Option<&Split>) -> Result<Error> {
        if let Some(run) = self.runs_named(reference).first() {
            let work = &self.works()[run.work].name;
            let first = self.locus(PassageId(run.ids.start))?;
            return Ok(Error::request(format!(
                "`{reference}` names no line; add a locus, as in {work}:{first}"
            )));
        }
        let Split { name, locus } = *likeliest.unwrap_or(&Split { name: reference, locus: "" });
        let runs = self.runs_named(name);
        match self.names_of(&runs)[..] {
            [] => match self.works().first() {
                Some(work) if !reference.contains(char::is_alphabetic) => {
                    Ok(Error::request(format!(
                        "`{reference}` names no work; put one before it, as in {}:{reference}",
                        work.name
                    )))
                }
                _ => Ok(self.unknown_work(name)),
            },
            [work] => self.unknown_locus(work, &runs, Locus::new(locus)),
            _ => Ok(self.ambiguous_work(name, &runs)),
        }
    }

    /// Suggests the loci on either side of the one that was typed.
    fn unknown_locus(&self, work: &str, runs: &[&Run], typed: Locus) -> Result<Error> {
        let loci = StoredLoci::of(self, runs)?.loci;
        let earlier = loci.iter().filter(|locus| locus.order(typed).is_lt());
        let later = loci.iter().filter(|locus| locus.order(typed).is_gt());
        let neighbours = [earlier.max_by(|a, b| a.order(**b)), later.min_by(|a, b| a.order(**b))];
        let suggestions: Vec<String> =
            neighbours.iter().flatten().map(|locus| format!("{work}:{locus}")).collect();
        Ok(Error::request(format!(
            "{work} has no passage `{typed}`; did you mean {}?",
            suggestions.join(" or ")
        )))
    }
}
