//! Which work a name, a file's tag or an abbreviation stands for.
//!
//! A name is cut into folded words, and held against the words of each work's own name and of the
//! tags in its files. The words that were typed must come in the same order, but may skip some:
//! `Aen.` fits `vergil.aeneid`. Each fit has a [`Closeness`], and only the closest works are kept,
//! so a full name is never ambiguous because it also abbreviates another. If several are left, the
//! caller may still tell them apart by which of them has the locus.

use crate::latin::fold;
use crate::store::{Index, Run};
use crate::{Error, Result};

/// How the beginnings of names in scholars' citations appear in the corpus's file names, folded.
const ALIASES: [(&str, &str); 6] = [
    ("uirg", "uergil"),
    ("horat", "horace"),
    ("carm", "odes"),
    ("serm", "satires"),
    ("buc", "eclogues"),
    ("phars", "ciuile"),
];

/// A work is suggested for a mistyped name if its likeness is within this of the best.
const SUGGESTION_MARGIN: f64 = 0.05;
/// Below this likeness a suggestion would be a guess.
const LEAST_LIKENESS: f64 = 0.7;

/// How well a name fits a work, the closest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    FullName,
    FullTag,
    SomeWords,
    Abbreviated,
    Initials,
}

/// `Verg. Aen.` and `verg_aen` both give `uerg`, `aen`.
fn words_of(name: &str) -> Vec<String> {
    name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(fold).collect()
}

fn alias_of(word: &str) -> String {
    let alias = ALIASES.iter().find(|(start, _)| word.starts_with(start));
    alias.map_or(word, |(_, name)| name).to_owned()
}

/// Whether each of `typed` fits one of `known`, in order.
fn fits_in_order(typed: &[String], known: &[String], fits: fn(&str, &str) -> bool) -> bool {
    let mut known = known.iter();
    typed.iter().all(|typed| known.any(|known| fits(typed, known)))
}

fn abbreviates(typed: &str, known: &str) -> bool {
    known.starts_with(typed)
}

fn initials(words: &[String], skipped: usize) -> String {
    words.iter().skip(skipped).filter_map(|word| word.chars().next()).collect()
}

/// The words by which a run's work is known.
struct KnownNames {
    name: Vec<String>,
    tag: Vec<String>,
}

impl KnownNames {
    fn of(index: &Index, run: &Run) -> KnownNames {
        KnownNames { name: words_of(&index.works()[run.work].name), tag: words_of(&run.citation) }
    }

    fn closeness(&self, typed: &[String]) -> Option<Closeness> {
        if typed == self.name {
            Some(Closeness::FullName)
        } else if typed == self.tag {
            Some(Closeness::FullTag)
        } else if self.name_or_tag_fits(typed, |typed, known| typed == known) {
            Some(Closeness::SomeWords)
        } else if self.name_or_tag_fits(typed, abbreviates) {
            Some(Closeness::Abbreviated)
        } else if self.initials_fit(typed) {
            Some(Closeness::Initials)
        } else {
            None
        }
    }

    /// An alias is as good as an abbreviation, and the locus may then decide between them.
    fn closeness_of_alias(&self, typed: &[String]) -> Option<Closeness> {
        let aliased: Vec<String> = typed.iter().map(|word| alias_of(word)).collect();
        Some(self.closeness(&aliased)?.max(Closeness::Abbreviated))
    }

    fn name_or_tag_fits(&self, typed: &[String], fits: fn(&str, &str) -> bool) -> bool {
        fits_in_order(typed, &self.name, fits) || fits_in_order(typed, &self.tag, fits)
    }

    /// `BC` fits `lucan.bellum_civile`, and `Caes. BG` fits `caesar.de_bello_gallico`.
    fn initials_fit(&self, typed: &[String]) -> bool {
        let author = self.name.first().cloned().unwrap_or_default();
        let known = [author, initials(&self.name, 1), initials(&self.name, 2)];
        fits_in_order(typed, &known, |typed, known| typed.len() > 1 && abbreviates(typed, known))
    }

    /// From 0 to 1: how near each typed word comes to one of the known ones, on average.
    fn likeness(&self, typed: &[String]) -> f64 {
        let mut sum = 0.0;
        for typed in typed {
            let known = self.name.iter().chain(&self.tag);
            sum += known.map(|known| strsim::jaro_winkler(typed, known)).fold(0.0, f64::max);
        }
        sum / typed.len().max(1) as f64
    }
}

impl Index {
    /// The runs that `name` fits best: all those of a work, or those with a given tag.
    pub(super) fn runs_named(&self, name: &str) -> Vec<&Run> {
        let exact: Vec<&Run> =
            self.runs().iter().filter(|run| self.works()[run.work].name == name).collect();
        let typed = words_of(name);
        if !exact.is_empty() || typed.is_empty() {
            return exact;
        }
        let mut fitting = Vec::new();
        for runs in self.runs().chunk_by(|a, b| a.work == b.work && a.citation == b.citation) {
            let known = KnownNames::of(self, &runs[0]);
            let closeness = known.closeness(&typed).or_else(|| known.closeness_of_alias(&typed));
            fitting.extend(closeness.map(|closeness| (closeness, runs)));
        }
        let closest = fitting.iter().map(|&(closeness, _)| closeness).min();
        fitting.retain(|&(closeness, _)| Some(closeness) == closest);
        fitting.into_iter().flat_map(|(_, runs)| runs).collect()
    }

    /// As [`Index::runs_named`], for a name that must stand for exactly one work.
    pub(super) fn runs_of_one_work(&self, name: &str) -> Result<Vec<&Run>> {
        let runs = self.runs_named(name);
        match self.names_of(&runs).len() {
            0 => Err(self.unknown_work(name)),
            1 => Ok(runs),
            _ => Err(self.ambiguous_work(name, &runs)),
        }
    }

    /// The work that some words name, if they name just one.
    pub(crate) fn work_titled(&self, words: &str) -> Option<&str> {
        if words.split_whitespace().any(|word| word.len() <= 3) {
            return None;
        }
        match self.names_of(&self.runs_named(words))[..] {
            [work] => Some(work),
            _ => None,
        }
    }

    pub(super) fn has_work(&self, name: &str) -> bool {
        self.works().iter().any(|work| work.name == name)
    }

    /// The distinct names of the works of `runs`.
    pub(super) fn names_of(&self, runs: &[&Run]) -> Vec<&str> {
        let mut names: Vec<&str> = runs.iter().map(|run| &*self.works()[run.work].name).collect();
        names.dedup();
        names
    }

    pub(super) fn ambiguous_work(&self, name: &str, runs: &[&Run]) -> Error {
        let works = self.names_of(runs).into_iter().map(str::to_owned).collect();
        Error::AmbiguousWork { name: name.to_owned(), works }
    }

    pub(super) fn unknown_work(&self, name: &str) -> Error {
        let typed = words_of(name);
        let mut alike: Vec<(f64, &Run)> = Vec::new();
        for run in self.runs() {
            alike.push((KnownNames::of(self, run).likeness(&typed), run));
        }
        alike.sort_by(|a, b| b.0.total_cmp(&a.0));
        let least = alike.first().map_or(0.0, |(best, _)| best - SUGGESTION_MARGIN);
        alike.retain(|&(likeness, _)| least > LEAST_LIKENESS && likeness >= least);
        let runs: Vec<&Run> = alike.into_iter().map(|(_, run)| run).collect();
        Error::UnknownWork {
            name: name.to_owned(),
            suggestions: self.names_of(&runs).into_iter().map(str::to_owned).collect(),
            indexed: self.works().iter().map(|work| work.name.clone()).collect(),
        }
    }
}

/// [`Index::find`], [`Index::select`] and their callers promise [`Error::Request`] for a name that
/// they cannot resolve.
pub(super) fn as_request(error: Error) -> Error {
    match error {
        Error::UnknownWork { .. } | Error::AmbiguousWork { .. } | Error::NoPassage { .. } => {
            Error::Request(error.to_string())
        }
        other => other,
    }
}
