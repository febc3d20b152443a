//! Which work a name, a citation or an abbreviation stands for.

use crate::latin::fold;
use crate::store::{Index, Run, Work};
use crate::{Error, Result};

/// `Verg. Aen.` and `verg_aen` both give `uerg`, `aen`.
fn pieces(name: &str) -> Vec<String> {
    name.split(|c: char| !c.is_alphanumeric()).filter(|piece| !piece.is_empty()).map(fold).collect()
}

/// How the beginnings of names in scholars' citations appear in the corpus's file names, folded.
const ALIASES: [(&str, &str); 6] = [
    ("uirg", "uergil"),
    ("horat", "horace"),
    ("carm", "odes"),
    ("serm", "satires"),
    ("buc", "eclogues"),
    ("phars", "ciuile"),
];

fn aliased(given: &[String]) -> Vec<String> {
    let alias = |piece: &String| ALIASES.iter().find(|(start, _)| piece.starts_with(start));
    given.iter().map(|piece| alias(piece).map_or(&**piece, |(_, name)| name).to_owned()).collect()
}

/// Whether each of `given` fits one of `known`, in order.
fn fits(given: &[String], known: &[String], fit: impl Fn(&str, &str) -> bool) -> bool {
    let mut known = known.iter();
    given.iter().all(|piece| known.any(|word| fit(piece, word)))
}

/// The closeness of a name whose pieces only begin those of the work's.
const ABBREVIATED: u8 = 3;

/// How well `given` names a run's work; lower is better.
fn closeness(given: &[String], work: &Work, run: &Run) -> Option<u8> {
    let (name, citation) = (pieces(&work.name), pieces(&run.citation));
    let either =
        |fit: fn(&str, &str) -> bool| fits(given, &name, fit) || fits(given, &citation, fit);
    // `BC` for `lucan.bellum_civile`, and `BG` for `caesar.de_bello_gallico`.
    let initials =
        |skip| name.iter().skip(skip).filter_map(|word| word.chars().next()).collect::<String>();
    let with_initials = || [name.first().cloned().unwrap_or_default(), initials(1), initials(2)];
    let tests: [&dyn Fn() -> bool; 5] = [
        &|| given == name,
        &|| given == citation,
        &|| either(|piece, word| piece == word),
        &|| either(|piece, word| word.starts_with(piece)),
        &|| fits(given, &with_initials(), |piece, word| word.starts_with(piece) && piece.len() > 1),
    ];
    (0..).zip(tests).find(|(_, test)| test()).map(|(rank, _)| rank)
}

impl Index {
    /// The runs that `name` fits best: all those of a work, or those with a given citation.
    pub(super) fn runs_named(&self, name: &str) -> Vec<&Run> {
        let work = |run: &Run| &self.works()[run.work];
        let exact: Vec<&Run> = self.runs().iter().filter(|run| work(run).name == name).collect();
        let given = pieces(name);
        if !exact.is_empty() || given.is_empty() {
            return exact;
        }
        let alike = self.runs().chunk_by(|a, b| (a.work, &a.citation) == (b.work, &b.citation));
        let other = Some(aliased(&given)).filter(|other| *other != given);
        let rank = |run: &Run| {
            // An alias is as good as an abbreviation, and the locus may then decide between them.
            let by_alias = other.as_ref().and_then(|other| closeness(other, work(run), run));
            closeness(&given, work(run), run).or(by_alias.map(|rank| rank.max(ABBREVIATED)))
        };
        let ranked: Vec<_> = alike.filter_map(|runs| Some((rank(&runs[0])?, runs))).collect();
        let best = ranked.iter().map(|&(rank, _)| rank).min();
        ranked
            .into_iter()
            .filter(|&(rank, _)| Some(rank) == best)
            .flat_map(|(_, runs)| runs)
            .collect()
    }

    /// The work that some words name, if they name just one.
    pub(crate) fn work_titled(&self, words: &str) -> Option<&str> {
        let is_title = words.split_whitespace().all(|word| word.len() > 3);
        let runs = if is_title { self.runs_named(words) } else { Vec::new() };
        match self.names_of(&runs)[..] {
            [work] => Some(work),
            _ => None,
        }
    }

    /// The distinct names of the works of `runs`.
    pub(super) fn names_of(&self, runs: &[&Run]) -> Vec<&str> {
        let mut names: Vec<&str> = runs.iter().map(|run| &*self.works()[run.work].name).collect();
        names.dedup();
        names
    }

    /// As [`Index::runs_named`], for a name that must stand for exactly one work.
    pub(super) fn runs_of_one_work(&self, name: &str) -> Result<Vec<&Run>> {
        let runs = self.runs_named(name);
        match self.names_of(&runs)[..] {
            [] => Err(self.unknown_work(name)),
            [_] => Ok(runs),
            ref several => Err(ambiguous(name, several)),
        }
    }

    pub(super) fn unknown_work(&self, name: &str) -> Error {
        let given = pieces(name);
        let likeness = |run: &Run| {
            let known = [pieces(&self.works()[run.work].name), pieces(&run.citation)].concat();
            let best = |piece: &String| {
                known.iter().map(|word| strsim::jaro_winkler(piece, word)).fold(0.0, f64::max)
            };
            given.iter().map(best).sum::<f64>() / given.len().max(1) as f64
        };
        let mut near: Vec<(f64, &Run)> =
            self.runs().iter().map(|run| (likeness(run), run)).collect();
        near.sort_by(|a, b| b.0.total_cmp(&a.0));
        let cut = near.first().map_or(0.0, |best| best.0 - 0.05);
        let (lead, runs): (_, Vec<&Run>) = match cut > 0.7 {
            true => (
                "did you mean",
                near.iter().filter(|near| near.0 >= cut).map(|near| near.1).collect(),
            ),
            false => ("is it one of", self.runs().iter().collect()),
        };
        let names = listed(&self.names_of(&runs));
        Error::request(format!(
            "no indexed work is called `{name}`; {lead} {names}? `vestigia info` lists them"
        ))
    }
}

pub(super) fn ambiguous(name: &str, works: &[&str]) -> Error {
    Error::request(format!("`{name}` fits several works: {}; give more of the name", listed(works)))
}

fn listed(names: &[&str]) -> String {
    const MOST: usize = 6;
    let more = if names.len() > MOST { ", …" } else { "" };
    format!("{}{more}", names[..names.len().min(MOST)].join(", "))
}
