//! References such as `vergil.aeneid:4.628`, `verg. aen. 4.628` or `Aen. 4.628`.

use super::names::ambiguous;
use crate::corpus::{natural_order, roman};
use crate::store::{Index, PassageId, Run};
use crate::{Error, Result};

/// No name and locus has more words than this.
const MAX_WORDS: usize = 12;

/// A locus without the suffix of a repeat (`~2`) or of a piece (`#1`).
pub(super) fn bare(locus: &str) -> &str {
    locus.split(['~', '#']).next().unwrap_or(locus)
}

/// Whether a locus as typed (`4, 628`, `1 samuel 3.4`) is the stored one.
pub(super) fn is_locus(typed: &str, stored: &str) -> bool {
    fn letters(locus: &str) -> impl Iterator<Item = u8> {
        let parts = locus.as_bytes().split(|byte| b".,:_ ".contains(byte));
        let dotted = parts.filter(|part| !part.is_empty()).flat_map(|part| part.iter().chain(b"."));
        dotted.map(u8::to_ascii_lowercase)
    }
    // The last byte settles most comparisons, and a work may have 100,000 loci.
    let last = |locus: &str| locus.bytes().last().map(|byte| byte.to_ascii_lowercase());
    last(typed) == last(stored) && letters(typed).eq(letters(stored))
}

/// Each way to read `text` as a name and a locus, the likeliest first.
fn readings(text: &str) -> Vec<(&str, &str)> {
    let starts_number = |&(at, c): &(usize, char)| {
        c.is_ascii_digit() && text[..at].ends_with(|c: char| !c.is_ascii_digit())
    };
    let colon = text.split_once(':');
    let spaces = text.rmatch_indices(' ').map(|(at, _)| text.split_at(at));
    let number = text.char_indices().find(starts_number).map(|(at, _)| text.split_at(at));
    let all = colon.into_iter().chain(spaces).chain(number);
    all.map(|(name, locus)| (name.trim(), locus.trim()))
        .filter(|(_, locus)| !locus.is_empty())
        .collect()
}

/// `Aen. IV 628` as `Aen. 4.628`. Only I, V and X count, since `C.` and `M.` abbreviate titles.
fn with_arabic_book(reference: &str) -> String {
    let converted = reference.match_indices(' ').find_map(|(at, _)| {
        let (book, line) = reference[at + 1..].split_once([' ', '.', ','])?;
        let fits = book.chars().all(|c| "IVXivx".contains(c))
            && line.trim_start().starts_with(|c: char| c.is_ascii_digit());
        Some(format!(
            "{} {}.{}",
            &reference[..at],
            roman(&book.to_ascii_uppercase()).filter(|_| fits)?,
            line.trim_start()
        ))
    });
    converted.unwrap_or_else(|| reference.to_owned())
}

impl Index {
    /// The passage that a reference names; for a split section of prose, its first piece.
    pub fn find(&self, reference: &str) -> Result<PassageId> {
        Ok(self.find_all(reference)?[0])
    }

    /// The one passage that a reference names, or all the pieces or repeats of its locus.
    pub(crate) fn find_all(&self, reference: &str) -> Result<Vec<PassageId>> {
        let reference = reference.split_whitespace().take(MAX_WORDS).collect::<Vec<_>>().join(" ");
        let reference = reference.trim_start_matches('<').trim_end_matches(['>', '.']);
        let reference = &with_arabic_book(reference);
        let readings = readings(reference);
        let mut fault = None;
        for &(name, locus) in &readings {
            let runs = self.runs_named(name);
            let mut found = self.by_work(&runs, locus)?;
            match (found.len(), &self.names_of(&runs)[..]) {
                (1, _) => return Ok(found.remove(0).1),
                (0, []) => {}
                (0, [_]) if fault.is_none() => fault = Some(self.unknown_locus(&runs, locus)?),
                (0, several) => _ = fault.get_or_insert_with(|| ambiguous(name, several)),
                _ => {
                    let runs: Vec<&Run> = found.iter().map(|&(run, _)| run).collect();
                    return Err(ambiguous(name, &self.names_of(&runs)));
                }
            }
        }
        // A locus may say enough by itself, as `Genesis 1.1` does.
        let all: Vec<&Run> = self.runs().iter().collect();
        if fault.is_none()
            && let [(_, ids)] = &mut self.by_work(&all, reference)?[..]
        {
            return Ok(std::mem::take(ids));
        }
        Err(match (self.runs_named(reference).first(), fault) {
            (Some(run), _) => {
                let (work, first) =
                    (&self.works()[run.work].name, self.locus(PassageId(run.ids.start))?);
                Error::request(format!(
                    "`{reference}` names no line; add a locus, as in {work}:{first}"
                ))
            }
            (None, Some(fault)) => fault,
            (None, None) if !reference.contains(char::is_alphabetic) => Error::request(format!(
                "`{reference}` names no work; put one before it, as in {}:{reference}",
                self.works()[0].name
            )),
            (None, None) => {
                self.unknown_work(readings.first().map_or(reference, |&(name, _)| name))
            }
        })
    }

    /// None if `text` is Latin rather than an attempt at a reference.
    pub(crate) fn find_if_reference(&self, text: &str) -> Result<Option<Vec<PassageId>>> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let has_digit = text.contains(|c: char| c.is_ascii_digit());
        let joined = |word: &str| {
            word.trim_matches(|c: char| !c.is_alphanumeric()).contains([':', '.', '_'])
        };
        let Some(&first) = words.first() else { return Ok(None) };
        let names_a_work = || !self.runs_named(first).is_empty();
        // `Aeneid IV`, but not a line in capitals that ends in `VI`.
        let cites_book = words[words.len() - 1].chars().all(|c| "IVX".contains(c))
            && first.contains(char::is_lowercase);
        let meant = match words.len() {
            2..=3 if cites_book => true,
            1 => has_digit || joined(first) || self.works().iter().any(|work| work.name == first),
            2..=3 => {
                has_digit
                    || (first.len() > 2 && first.ends_with('.') || joined(first)) && names_a_work()
            }
            // A verse pasted with its line number is longer than a reference without full stops.
            4..=MAX_WORDS => {
                has_digit && (words.len() == 4 || first.contains(['.', ':']) || names_a_work())
            }
            _ => false,
        };
        meant.then(|| self.find_all(text)).transpose()
    }

    /// Each passage of `runs` with its locus.
    pub(super) fn loci(&self, runs: &[&Run]) -> Result<Vec<(PassageId, &str)>> {
        let mut loci = Vec::new();
        for run in runs {
            let stored = self.segment(run).loci(run.start..run.start + run.ids.len() as u32)?;
            loci.extend(run.ids.clone().map(PassageId).zip(stored));
        }
        Ok(loci)
    }

    /// For each work that has the locus, one of its runs and the passages there.
    fn by_work<'a>(&self, runs: &[&'a Run], locus: &str) -> Result<Vec<(&'a Run, Vec<PassageId>)>> {
        let mut found = Vec::new();
        for runs in runs.chunk_by(|a, b| a.work == b.work) {
            found.push((runs[0], self.at_locus(runs, locus)?));
        }
        found.retain(|(_, ids)| !ids.is_empty());
        Ok(found)
    }

    fn at_locus(&self, runs: &[&Run], typed: &str) -> Result<Vec<PassageId>> {
        let mut pieces = Vec::new();
        for run in runs {
            let loci = self.loci(&[run])?;
            if let Some(&(id, _)) = loci.iter().find(|(_, locus)| is_locus(typed, locus)) {
                return Ok(vec![id]);
            }
            pieces.push(loci);
        }
        let pieces = pieces.into_iter().flatten().filter(|(_, locus)| is_locus(typed, bare(locus)));
        Ok(pieces.map(|(id, _)| id).collect())
    }

    pub(super) fn unknown_locus(&self, runs: &[&Run], typed: &str) -> Result<Error> {
        let loci: Vec<&str> = self.loci(runs)?.into_iter().map(|(_, locus)| locus).collect();
        let order = |a: &&&str, b: &&&str| natural_order(a, b);
        let before = loci.iter().filter(|locus| natural_order(locus, typed).is_lt()).max_by(order);
        let after = loci.iter().filter(|locus| natural_order(locus, typed).is_gt()).min_by(order);
        let work = self.names_of(runs).join(", ");
        let near: Vec<String> =
            before.into_iter().chain(after).map(|locus| format!("{work}:{locus}")).collect();
        Ok(Error::request(format!(
            "{work} has no passage `{typed}`; did you mean {}?",
            near.join(" or ")
        )))
    }
}
