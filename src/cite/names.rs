//! Which works a name, a file's tag, a URN or an abbreviation stands for.
//!
//! Two things are asked of each indexed text: how closely the name fits what the text calls itself,
//! and whether the text is what the table of standard names makes of the name. The table has the
//! last word on who is meant, so that `Lucil.` cannot fall to Seneca's letters to Lucilius. The
//! texts' own names choose among editions, and serve for all that the table does not know. If
//! several works are left, the caller may still tell them apart by which of them has the locus.

use std::cell::OnceCell;

use super::canon::{Entry, authors_called};
use super::own_names::{Closeness, OwnNames, identify, is_urn};
use super::standard::StandardName;
use super::words::{title_words, words_of};
use crate::store::{PassageId, Run, Store};
use crate::{Error, Result};

/// A work is suggested for a mistyped name if its likeness is within this of the best.
const SUGGESTION_MARGIN: f64 = 0.05;
/// Below this likeness a suggestion would be a guess.
const LEAST_LIKENESS: f64 = 0.7;

/// A work that a name may stand for.
#[derive(Clone)]
pub(super) struct Candidate<'a> {
    /// All those of the work, or those with a given tag. Never empty.
    pub runs: Vec<&'a Run>,
    pub closeness: Closeness,
    /// What the table takes the work for.
    pub identity: Option<Entry>,
    /// The part of the work that the name stands for, if not the whole.
    pub part: Option<Entry>,
}

impl Candidate<'_> {
    pub fn work(&self) -> usize {
        self.runs[0].work
    }
}

/// Runs of one work that go by the same names.
struct Text<'a> {
    runs: &'a [Run],
    names: OwnNames,
    identity: Vec<Entry>,
}

impl<'a> Text<'a> {
    fn of(store: &Store, runs: &'a [Run]) -> Text<'a> {
        Text { runs, names: OwnNames::of(store, &runs[0]), identity: identify(store, &runs[0]) }
    }

    fn standard_work(&self) -> Option<Entry> {
        self.identity.first().copied().filter(|entry| !entry.is_author())
    }

    fn candidate(&self, closeness: Closeness, part: Option<Entry>) -> Candidate<'a> {
        Candidate {
            runs: self.runs.iter().collect(),
            closeness,
            identity: self.standard_work(),
            part,
        }
    }

    /// If the text is one of the works that `standard` names, or holds one.
    fn as_standard(&self, standard: &StandardName) -> Option<Candidate<'a>> {
        for &own in &self.identity {
            if standard.entries.iter().any(|&entry| own.belongs_to(entry)) {
                return Some(self.candidate(Closeness::Standard, None));
            }
            let mut parts = standard.entries.iter().copied().filter(|entry| entry.is_part());
            if let Some(part) = parts.find(|part| part.parent() == Some(own)) {
                return Some(self.candidate(Closeness::Standard, Some(part)));
            }
        }
        None
    }

    /// Whether nothing shows that a name which fits the text's own means another. `is_found` says
    /// whether the standard work of that name is indexed.
    fn may_be_meant(&self, closeness: Closeness, standard: &StandardName, is_found: bool) -> bool {
        if self.identity.is_empty() {
            let is_taken = standard.settles_author() || (standard.is_exact && is_found);
            return closeness <= Closeness::SomeWords || !is_taken;
        }
        if standard.is_exact && self.standard_work().is_some() {
            return false;
        }
        let mut authors = self.identity.iter().map(|entry| entry.author());
        standard.authors.is_empty() || authors.any(|author| standard.authors.contains(&author))
    }
}

/// Keeps those that the name fits best.
pub(super) fn keep_closest<T>(found: &mut Vec<T>, closeness: fn(&T) -> Closeness) {
    let closest = found.iter().map(closeness).min();
    found.retain(|it| Some(closeness(it)) == closest);
}

/// What the table and the texts' own names together make of `name`.
fn weigh<'a>(name: &str, texts: &[Text<'a>]) -> Vec<Candidate<'a>> {
    let standard = StandardName::read(name);
    let is_found = texts.iter().any(|text| text.as_standard(&standard).is_some());
    let typed = words_of(name);
    let mut candidates = Vec::new();
    for text in texts {
        let closeness = text.names.closeness(&typed).unwrap_or(Closeness::Standard);
        // A tag that is also a standard name of something else counts only as the file writes it.
        let is_own = closeness == Closeness::FullName
            || (closeness == Closeness::FullTag
                && (!standard.is_exact || text.runs[0].citation == name));
        if let Some(candidate) = text.as_standard(&standard).filter(|_| !is_own) {
            candidates.push(Candidate { closeness, ..candidate });
        } else if is_own
            || (closeness < Closeness::Standard
                && text.may_be_meant(closeness, &standard, is_found))
        {
            candidates.push(text.candidate(closeness, None));
        }
    }
    if !standard.is_exact || candidates.iter().any(|it| it.closeness == Closeness::FullName) {
        keep_closest(&mut candidates, |candidate| candidate.closeness);
    } else if candidates.windows(2).any(|pair| pair[0].identity != pair[1].identity) {
        // How a file happens to be named chooses between editions, but not between works.
        for candidate in &mut candidates {
            candidate.closeness = Closeness::Standard;
        }
    }
    candidates
}

/// Makes one candidate of the runs of each work.
fn joined_by_work(candidates: Vec<Candidate>) -> Vec<Candidate> {
    let mut works: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        match works.last_mut() {
            // Runs that are named by their own tag come before a part that has the same name.
            Some(work) if work.work() == candidate.work() && work.part != candidate.part => {
                if candidate.part.is_none() {
                    *work = candidate;
                }
            }
            Some(work) if work.work() == candidate.work() => {
                work.closeness = work.closeness.min(candidate.closeness);
                work.runs.extend(candidate.runs);
            }
            _ => works.push(candidate),
        }
    }
    works
}

/// Reads what people type, a name, a reference or a selection, as works and passages of one index.
///
/// This file has its reading of names; `reference`, `stretch` and `selection` build on that.
pub(crate) struct Resolver<'s> {
    pub(super) store: &'s Store,
    /// They are identified when a name first needs it.
    identified: OnceCell<Vec<Text<'s>>>,
}

impl<'s> Resolver<'s> {
    pub fn new(store: &'s Store) -> Resolver<'s> {
        Resolver { store, identified: OnceCell::new() }
    }

    /// The works that `name` may stand for, in corpus order.
    pub(super) fn candidates(&self, name: &str) -> Vec<Candidate<'s>> {
        let store = self.store;
        if self.has_work(name) || !name.contains(char::is_alphanumeric) {
            return self.works_where(|run| store.works()[run.work].name == name);
        }
        if is_urn(name) {
            return self.works_where(|run| OwnNames::of(store, run).has_urn(name));
        }
        let texts =
            self.identified.get_or_init(|| self.texts().map(|it| Text::of(store, it)).collect());
        let mut found = joined_by_work(weigh(name, texts));
        let fits: Vec<(&str, Closeness)> =
            found.iter().map(|it| (self.name_of(it), it.closeness)).collect();
        found.retain(|it| {
            let original = store.works()[it.work()].copy_of.as_deref();
            !fits
                .iter()
                .any(|&(name, closeness)| Some(name) == original && closeness <= it.closeness)
        });
        found
    }

    fn texts(&self) -> impl Iterator<Item = &'s [Run]> + use<'s> {
        self.store.runs().chunk_by(|a, b| {
            a.work == b.work && a.citation == b.citation && a.names.urn == b.names.urn
        })
    }

    /// The works for which `is_wanted` holds of some runs, as if each were named in full.
    pub(super) fn works_where(&self, is_wanted: impl Fn(&Run) -> bool) -> Vec<Candidate<'s>> {
        let wanted = self.texts().filter(|runs| is_wanted(&runs[0]));
        let texts = wanted.map(|runs| Text::of(self.store, runs));
        joined_by_work(texts.map(|text| text.candidate(Closeness::FullName, None)).collect())
    }

    /// Those of [`Resolver::candidates`] that `name` fits best.
    pub(super) fn closest_candidates(&self, name: &str) -> Vec<Candidate<'s>> {
        let mut candidates = self.candidates(name);
        keep_closest(&mut candidates, |candidate| candidate.closeness);
        candidates
    }

    /// The works that a typed author, title or abbreviation stands for, and whether it is surely such a name
    /// and no Latin to be searched.
    pub(crate) fn works_named(&self, name: &str) -> (Vec<&'s str>, bool) {
        let authors = authors_called(&title_words(name));
        let mut found = self.works_where(|run| {
            identify(self.store, run).iter().any(|it| authors.contains(&it.author()))
        });
        if found.is_empty() {
            found = self.candidates(name);
        }
        let is_standard = StandardName::read(name).is_exact && name.starts_with(char::is_uppercase)
            || !authors.is_empty();
        let is_sure = !found.is_empty() && is_standard
            || found.iter().any(|it| it.closeness <= Closeness::FullTag);
        (found.iter().map(|it| self.name_of(it)).collect(), is_sure)
    }

    /// The work that some words name, if they name just one.
    pub(crate) fn work_titled(&self, words: &str) -> Option<&'s str> {
        if words.split_whitespace().any(|word| word.len() <= 3) {
            return None;
        }
        match &self.closest_candidates(words)[..] {
            [work] => Some(self.name_of(work)),
            _ => None,
        }
    }

    /// Whether `name` is known to stand for something else than the work of a passage.
    pub(crate) fn rules_out(&self, name: &str, id: PassageId) -> Result<bool> {
        let is_standard = StandardName::read(name).is_exact;
        let is_identified = !identify(self.store, self.store.run_of(id)?).is_empty();
        Ok((is_standard && is_identified) || self.closest_candidates(name).len() == 1)
    }

    pub(super) fn has_work(&self, name: &str) -> bool {
        self.store.works().iter().any(|work| work.name == name)
    }

    pub(super) fn name_of(&self, candidate: &Candidate) -> &'s str {
        &self.store.works()[candidate.work()].name
    }

    pub(super) fn ambiguous_work<'a>(
        &self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a Candidate<'a>>,
    ) -> Error {
        let works = candidates.into_iter().map(|work| self.name_of(work).to_owned()).collect();
        Error::AmbiguousWork { name: name.to_owned(), works }
    }

    pub(super) fn unknown_work(&self, name: &str) -> Error {
        let standard_name = StandardName::read(name).full_name();
        let typed = words_of(name);
        let mut alike: Vec<(f64, &str)> = Vec::new();
        for runs in self.texts() {
            // A known work is no slip for another, but may be a text whose name does not tell.
            let is_known = identify(self.store, &runs[0]).iter().any(|entry| !entry.is_author());
            if standard_name.is_none() || !is_known {
                let likeness = OwnNames::of(self.store, &runs[0]).likeness(&typed);
                alike.push((likeness, &self.store.works()[runs[0].work].name));
            }
        }
        alike.sort_by(|a, b| b.0.total_cmp(&a.0));
        let least = alike.first().map_or(0.0, |(best, _)| best - SUGGESTION_MARGIN);
        alike.retain(|&(likeness, _)| least > LEAST_LIKENESS && likeness >= least);
        let mut suggestions: Vec<String> = alike.iter().map(|&(_, work)| work.to_owned()).collect();
        suggestions.dedup();
        Error::UnknownWork {
            name: name.to_owned(),
            standard_name,
            suggestions,
            indexed: self.store.works().iter().map(|work| work.name.clone()).collect(),
        }
    }
}
