//! A pattern's rates by work, gathered by author.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use serde::Serialize;

use crate::PassageId;
use crate::cite::{Bibliography, WorkRow};
use crate::search::construction::Rate;

/// How many of an author's passages fit, of those that were searched.
#[derive(Serialize)]
pub(super) struct AuthorRate {
    pub author: String,
    /// The span of the works that were searched, in words and in years.
    date: Option<String>,
    years: Option<[i32; 2]>,
    count: usize,
    passages: usize,
    per_passage: f64,
    #[serde(skip)]
    works: Vec<Range<u32>>,
}

impl AuthorRate {
    fn new(author: String, works: &[(WorkRow, &Rate)]) -> AuthorRate {
        let dated = works.iter().filter_map(|(row, _)| row.facts.years);
        let years = dated.reduce(|all, own| all.joined(own));
        let count = works.iter().map(|(_, rate)| rate.count).sum();
        let passages = works.iter().map(|(_, rate)| rate.passages).sum();
        AuthorRate {
            author,
            date: years.map(|years| years.to_string()),
            years: years.map(|years| [years.first, years.last]),
            count,
            passages,
            per_passage: count as f64 / passages as f64,
            works: works.iter().map(|(row, _)| row.work.ids.clone()).collect(),
        }
    }

    pub fn wrote(&self, id: PassageId) -> bool {
        self.works.iter().any(|ids| ids.contains(&id.0))
    }
}

/// In order of date, the undated last.
pub(super) fn rates(bibliography: &Bibliography, by_work: &[Rate]) -> Vec<AuthorRate> {
    let by_work: HashMap<&str, &Rate> = by_work.iter().map(|rate| (rate.work, rate)).collect();
    let mut by_author: BTreeMap<String, Vec<(WorkRow, &Rate)>> = BTreeMap::new();
    for row in bibliography.rows() {
        if let Some(&rate) = by_work.get(&*row.work.name) {
            by_author.entry(author_of(&row)).or_default().push((row, rate));
        }
    }
    let mut authors: Vec<AuthorRate> =
        by_author.into_iter().map(|(author, works)| AuthorRate::new(author, &works)).collect();
    authors.sort_by_key(|author| (author.years.is_none(), author.years));
    authors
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
