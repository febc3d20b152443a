//! `/api/query`: the parallels of one line.

use axum::response::Response;
use serde::Serialize;

use super::params::{MAX_ROWS, Params};
use super::reply::{self, Answer, Format, Refusal};
use super::setting::{self, Set, Setting};
use crate::search::Parallel;
use crate::{Hit, Index, Passage, Probe, Result};

#[derive(Serialize)]
struct Found<'a> {
    hits: Vec<Set<'a, Parallel>>,
    query: Set<'a, &'a Passage>,
    /// Whether the query is a passage of the index.
    stored: bool,
    exact: bool,
    tied: usize,
    notes: Vec<String>,
}

pub(super) fn query(index: &Index, mut params: Params) -> Answer<Response> {
    let asked = (params.one::<String>("q")?, params.one::<String>("text")?, params.one("tree")?);
    let mut search = params.search()?;
    search.k = params.number("k", 1..=MAX_ROWS)?.unwrap_or(search.k);
    search.exact = params.flag("exact")?;
    let (explain, context) = (params.flag("explain")?, setting::context(&mut params)?);
    let format: Format = params.choice("format")?.unwrap_or_default();
    params.finish()?;

    // Typed text goes to the built-in labeller alone, so that no request can cost money.
    let probe = match asked {
        (Some(reference_or_text), None, None) => index.probe(&reference_or_text)?,
        (None, Some(text), None) => Probe::text(&text)?,
        (None, None, Some(tree)) => Probe::tree(tree)?,
        _ => return Err(Refusal::bad("give one of `q` (a reference or Latin), `text` and `tree`")),
    };
    let results = index.search(&probe, &search)?;
    let rows = index.parallels(&probe, &search, &results, explain);
    if format == Format::Csv {
        return reply::csv("parallels", &["rank", "score", "work", "locus", "text", "tree"], rows);
    }

    let set = |(row, hit): (Result<Parallel>, &Hit)| {
        let row = row?;
        let setting = |lines| Setting::new(index, &row.passage, Some(hit.id), lines);
        Ok(Set { setting: context.map(setting).transpose()?, row })
    };
    let own = context.map(|lines| Setting::new(index, probe.passage(), probe.id, lines));
    let notes = results.notes.iter().cloned().chain(index.mixed_in_search(&probe, &search)?);
    reply::json(&Found {
        hits: rows.zip(&results.hits).map(set).collect::<Result<_>>()?,
        query: Set { row: probe.passage(), setting: own.transpose()? },
        stored: probe.id.is_some(),
        exact: results.exact,
        tied: results.tied,
        notes: notes.chain(results.tie_note()).collect(),
    })
}
