//! Selections: `WORK`, `WORK:1`, `WORK:1.1-1.50`, or a glob such as `ovid.*`.

use wildmatch::WildMatch;

use super::reference::{bare, is_locus};
use crate::store::{BitSet, Index, PassageId, Run};
use crate::{Error, Result};

/// Whether `locus` is `head` or lies inside that book, poem or section.
fn is_under(locus: &str, head: &str) -> bool {
    let cuts = locus.match_indices(['.', '~', '#']).map(|(at, _)| at);
    cuts.chain([locus.len()]).any(|at| is_locus(head, &locus[..at]))
}

fn numbers(locus: &str) -> Option<Vec<u64>> {
    locus.split('.').map(|part| part.trim().parse().ok()).collect()
}

/// A locus's first `depth` numbers: `565a` counts as 565, and `pr` as 0.
fn leading_numbers(locus: &str, depth: usize) -> impl Iterator<Item = u64> {
    let number = |part: &str| part.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
    bare(locus).split('.').take(depth).map(move |part| number(part).unwrap_or(0))
}

/// The passages in the book or range that `part` names.
fn within(loci: &[(PassageId, &str)], part: &str) -> Vec<PassageId> {
    let matching = |test: &dyn Fn(&str) -> bool| {
        loci.iter().filter(|(_, l)| test(l)).map(|&(id, _)| id).collect()
    };
    // Some editions' loci hold a dash themselves, so this comes before ranges.
    let whole: Vec<PassageId> = matching(&|locus| is_under(locus, part));
    let ranges = part
        .match_indices(['-', '–'])
        .map(|(at, dash)| (part[..at].trim(), part[at + dash.len()..].trim()));
    let range = |(from, to): (&str, &str)| match (numbers(from), numbers(to)) {
        // By number, not by place, since editors transpose lines.
        (Some(from), Some(to)) => {
            // `1.1-50` ends at 1.50.
            let to = [&from[..from.len().saturating_sub(to.len())], &to].concat();
            matching(&|locus| {
                leading_numbers(locus, from.len()).ge(from.iter().copied())
                    && leading_numbers(locus, to.len()).le(to.iter().copied())
            })
        }
        _ => {
            let first = loci.iter().position(|(_, locus)| is_under(locus, from));
            let last = loci.iter().rposition(|(_, locus)| is_under(locus, to));
            let span = first.zip(last).and_then(|(first, last)| loci.get(first..=last));
            span.unwrap_or_default().iter().map(|&(id, _)| id).collect()
        }
    };
    std::iter::once(whole).chain(ranges.map(range)).find(|ids| !ids.is_empty()).unwrap_or_default()
}

impl Index {
    /// The passages of one selection, in corpus order. An empty selection is an error.
    pub fn select(&self, selection: &str) -> Result<Vec<PassageId>> {
        self.select_all(&[selection])
    }

    /// The passages of any of the selections, once each, in corpus order.
    pub(crate) fn select_all(&self, selections: &[impl AsRef<str>]) -> Result<Vec<PassageId>> {
        Ok(self.selection_set(selections)?.iter().map(PassageId).collect())
    }

    pub(super) fn selection_set(&self, selections: &[impl AsRef<str>]) -> Result<BitSet> {
        let mut set = BitSet::new(self.len());
        selections
            .iter()
            .try_for_each(|selection| self.mark(selection.as_ref().trim(), &mut set))?;
        Ok(set)
    }

    fn mark(&self, selection: &str, set: &mut BitSet) -> Result<()> {
        let is_work = |name: &str| self.works().iter().any(|work| work.name == name);
        // A work's own name may hold a colon or a star.
        let (name, part) = match selection.rsplit_once(':').filter(|_| !is_work(selection)) {
            Some((name, part)) => (name.trim(), Some(part.trim())),
            None => (selection, None),
        };
        let runs: Vec<&Run> = if name.contains(['*', '?']) && !is_work(name) {
            let glob = WildMatch::new_case_insensitive(name);
            self.runs().iter().filter(|run| glob.matches(&self.works()[run.work].name)).collect()
        } else {
            self.runs_of_one_work(name)?
        };
        if runs.is_empty() {
            return Err(self.unknown_work(name));
        }
        let Some(part) = part else {
            runs.iter().for_each(|run| set.insert_range(run.ids.clone()));
            return Ok(());
        };
        let mut found = false;
        for runs in runs.chunk_by(|a, b| a.work == b.work) {
            for id in within(&self.loci(runs)?, part) {
                set.insert(id.0);
                found = true;
            }
        }
        if found {
            return Ok(());
        }
        let (first, last) = (runs[0].ids.start, runs[runs.len() - 1].ids.end - 1);
        let (first, last) = (self.locus(PassageId(first))?, self.locus(PassageId(last))?);
        Err(Error::request(format!(
            "`{selection}` selects no passage; the loci of {name} run from {first} to {last}"
        )))
    }
}
