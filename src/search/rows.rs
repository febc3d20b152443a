//! The rows of a query and of a comparison, and how any row names its passages.

use std::ops::Range;

use serde::Serialize;

use super::comparison::Pair;
use super::index::Index;
use super::options::Search;
use super::probe::Probe;
use crate::Result;
use crate::cite::{Bibliography, Years};
use crate::label::Passage;
use crate::rank::{Explanation, Hit};
use crate::store::PassageId;

/// Whose a hit is. JSON has the citation alone, and CSV all three.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Provenance {
    /// As an editor prints it.
    pub citation: String,
    #[serde(skip)]
    pub author: Option<String>,
    #[serde(skip)]
    pub years: Option<Years>,
}

impl Provenance {
    /// Of the passages from `first` to `last`.
    pub fn of(
        bibliography: &Bibliography,
        first: PassageId,
        last: PassageId,
    ) -> Result<Provenance> {
        let facts = bibliography.facts_of(first)?;
        let citation = bibliography.range(first, last)?.to_string();
        Ok(Provenance { citation, author: facts.author.clone(), years: bibliography.years(first) })
    }
}

/// One passage in a row.
#[derive(Serialize)]
pub(crate) struct Cited<'a> {
    pub work: &'a str,
    pub locus: &'a str,
    pub text: &'a str,
}

impl<'a> Cited<'a> {
    pub fn of(index: &'a Index, id: PassageId) -> Result<Cited<'a>> {
        let store = &index.store;
        let run = store.run_of(id)?;
        let (segment, at) = (store.segment(run), run.number(id));
        let work = &store.works()[run.work].name;
        Ok(Cited { work, locus: segment.locus(at)?, text: segment.text(at)? })
    }
}

/// Passages of one work in a row, from `locus` to `end`.
#[derive(Debug, Serialize)]
pub(crate) struct CitedStretch<'a> {
    pub work: &'a str,
    pub locus: &'a str,
    pub end: &'a str,
    /// A line for each passage.
    pub text: String,
    pub lines: usize,
    #[serde(flatten)]
    pub provenance: Provenance,
}

impl<'a> CitedStretch<'a> {
    /// `ids` are not empty.
    pub fn of(bibliography: &Bibliography<'a>, ids: &Range<u32>) -> Result<CitedStretch<'a>> {
        let store = bibliography.store;
        let (first, last) = (PassageId(ids.start), PassageId(ids.end - 1));
        let texts = ids.clone().map(|id| store.text(PassageId(id)));
        Ok(CitedStretch {
            work: &store.work_of(first)?.name,
            locus: store.locus(first)?,
            end: store.locus(last)?,
            text: texts.collect::<Result<Vec<_>>>()?.join("\n"),
            lines: ids.len(),
            provenance: Provenance::of(bibliography, first, last)?,
        })
    }
}

/// One row of a query's output.
#[derive(Serialize)]
pub(crate) struct Parallel {
    pub rank: usize,
    pub score: f64,
    #[serde(flatten)]
    pub passage: Passage,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<Explanation>,
    #[serde(flatten)]
    pub provenance: Provenance,
}

impl Parallel {
    /// The rows of some hits, each made when it is read. With `explained`, they give the reasons
    /// for that search's score.
    pub fn rows<'a>(
        index: &'a Index,
        probe: &'a Probe,
        hits: &'a [Hit],
        explained: Option<&'a Search>,
    ) -> Result<impl Iterator<Item = Result<Parallel>> + 'a> {
        let bibliography = index.bibliography()?;
        Ok(hits.iter().zip(1..).map(move |(hit, rank)| {
            Ok(Parallel {
                rank,
                score: hit.score,
                passage: index.passage(hit.id)?,
                explain: explained.map(|it| index.explain(probe, hit.id, it)).transpose()?,
                provenance: Provenance::of(&bibliography, hit.id, hit.id)?,
            })
        }))
    }
}

/// One row of a comparison's output.
#[derive(Serialize)]
pub(crate) struct PairRow<'a> {
    pub rank: u32,
    pub score: f64,
    pub target: Cited<'a>,
    pub source: Cited<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<Explanation>,
    /// The source's.
    #[serde(flatten)]
    pub provenance: Provenance,
}

impl<'a> PairRow<'a> {
    /// With `explained`, it gives the reasons for that search's score.
    pub fn of(
        index: &'a Index,
        bibliography: &Bibliography,
        &Pair { rank, target, hit }: &Pair,
        explained: Option<&Search>,
    ) -> Result<PairRow<'a>> {
        let explain = explained.map(|it| index.explain(&index.probe_at(target)?, hit.id, it));
        Ok(PairRow {
            rank,
            score: hit.score,
            target: Cited::of(index, target)?,
            source: Cited::of(index, hit.id)?,
            explain: explain.transpose()?,
            provenance: Provenance::of(bibliography, hit.id, hit.id)?,
        })
    }
}

/// One side of a parallel, from `locus` to `end`.
#[derive(Serialize)]
pub(crate) struct CitedSpan {
    pub work: String,
    pub locus: String,
    /// A line for each passage.
    pub text: String,
    pub end: String,
}

impl From<CitedStretch<'_>> for CitedSpan {
    fn from(CitedStretch { work, locus, end, text, .. }: CitedStretch) -> CitedSpan {
        CitedSpan { work: work.into(), locus: locus.into(), text, end: end.into() }
    }
}
