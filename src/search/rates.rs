//! How often each work and each author has what was sought.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use crate::Result;
use crate::cite::{Bibliography, WorkRow, Years};
use crate::store::{BitSet, PassageId, Store};

/// How many of a work's passages have it, of those that were searched.
#[derive(Debug, Serialize)]
pub(crate) struct Rate<'a> {
    pub work: &'a str,
    pub count: usize,
    pub passages: usize,
    pub per_passage: f64,
    #[serde(skip)]
    words: usize,
    /// The work's first passage.
    #[serde(skip)]
    pub first: PassageId,
    /// Among the index's works.
    #[serde(skip)]
    position: usize,
}

impl Rate<'_> {
    /// One for each work that was searched, in corpus order.
    pub fn of_works<'a>(
        store: &'a Store,
        searched: &BitSet,
        found: impl Iterator<Item = PassageId>,
    ) -> Result<Vec<Rate<'a>>> {
        let works = store.works().iter().enumerate();
        let mut rates = Vec::from_iter(works.map(|(position, work)| Rate {
            work: &work.name,
            count: 0,
            passages: 0,
            per_passage: 0.0,
            words: 0,
            first: PassageId(work.ids.start),
            position,
        }));
        for run in store.runs().iter().filter(|run| searched.has_any(&run.ids)) {
            let starts = store
                .segment(run)
                .word_starts()
                .slice(run.start as usize..run.numbers().end as usize + 1)?;
            for (_, ends) in
                run.ids.clone().zip(starts.windows(2)).filter(|&(id, _)| searched.contains(id))
            {
                rates[run.work].passages += 1;
                rates[run.work].words += ends[1].saturating_sub(ends[0]) as usize;
            }
        }
        for id in found {
            rates[store.run_of(id)?.work].count += 1;
        }
        rates.retain(|rate| rate.passages > 0);
        rates
            .iter_mut()
            .for_each(|rate| rate.per_passage = rate.count as f64 / rate.passages as f64);
        Ok(rates)
    }
}

/// The same for an author.
#[derive(Serialize)]
pub(crate) struct AuthorRate {
    pub author: String,
    /// The span of the works that were searched, in words and in years.
    pub date: Option<String>,
    years: Option<[i32; 2]>,
    pub count: usize,
    pub passages: usize,
    pub per_passage: f64,
    pub words: usize,
    pub per_word: f64,
    /// The years from which others could read the works that have any.
    pub found_in: Option<[i32; 2]>,
    #[serde(skip)]
    works: Vec<Range<u32>>,
}

impl AuthorRate {
    /// One for each author of these works, in order of date, the undated last.
    pub fn of_authors(bibliography: &Bibliography, by_work: &[Rate]) -> Vec<AuthorRate> {
        let rows = Vec::from_iter(bibliography.rows());
        let mut by_author: BTreeMap<String, Vec<(&WorkRow, &Rate)>> = BTreeMap::new();
        for rate in by_work {
            let row = &rows[rate.position];
            by_author.entry(author_of(row)).or_default().push((row, rate));
        }
        let authors = by_author
            .into_iter()
            .map(|(author, works)| AuthorRate::new(bibliography, author, &works));
        let mut authors = Vec::from_iter(authors);
        authors.sort_by_key(|author| (author.years.is_none(), author.found_in.or(author.years)));
        authors
    }

    fn new(bibliography: &Bibliography, author: String, works: &[(&WorkRow, &Rate)]) -> AuthorRate {
        let years = works.iter().filter_map(|(row, _)| row.facts.years).reduce(Years::joined);
        let with_any = works.iter().filter(|(_, rate)| rate.count > 0);
        let ends = with_any.flat_map(|(row, _)| [row.work.ids.start, row.work.ids.end - 1]);
        let found_in =
            ends.filter_map(|id| bibliography.years_as_source(PassageId(id))).reduce(Years::joined);
        let sum = |part: fn(&Rate) -> usize| works.iter().map(|(_, rate)| part(rate)).sum();
        let (count, passages, words) =
            (sum(|it| it.count), sum(|it| it.passages), sum(|it| it.words));
        AuthorRate {
            author,
            date: years.map(|years| years.to_string()),
            years: years.map(|years| [years.first, years.last]),
            count,
            passages,
            per_passage: count as f64 / passages as f64,
            words,
            per_word: count as f64 / usize::max(words, 1) as f64,
            found_in: found_in.map(|years| [years.first, years.last]),
            works: works.iter().map(|(row, _)| row.work.ids.clone()).collect(),
        }
    }

    pub fn wrote(&self, id: PassageId) -> bool {
        self.works.iter().any(|ids| ids.contains(&id.0))
    }
}

/// A work that is denied to its author does not count towards his rate, and one that has no author
/// stands alone.
fn author_of(row: &WorkRow) -> String {
    match row.facts.author.as_deref() {
        None | Some("Anonymous") => row.facts.title.as_ref().unwrap_or(&row.work.name).clone(),
        Some(author) if row.facts.is_doubtful => format!("[{author}]"),
        Some(author) => author.to_owned(),
    }
}
