//! `/api/query`: the parallels of one line.

use axum::response::Response;
use serde::Serialize;

use super::layout::{Layout, WithLayout};
use super::params::{MAX_ROWS, Params};
use super::reply::{self, ApiError, ApiResult, ResponseFormat};
use crate::report::{Note, Table, notes};
use crate::search::Parallel;
use crate::{Index, Passage, Probe};

#[derive(Serialize)]
struct QueryResponse<'a> {
    hits: Vec<WithLayout<'a, Parallel>>,
    query: WithLayout<'a, &'a Passage>,
    /// Whether the query is a passage of the index.
    stored: bool,
    exact: bool,
    tied: usize,
    notes: Vec<Note>,
}

pub(super) fn query(index: &Index, mut params: Params) -> ApiResult<Response> {
    let reference_or_text = params.one::<String>("q")?;
    let text = params.one::<String>("text")?;
    let tree = params.one("tree")?;
    let mut search = params.search()?;
    search.k = params.number("k", 1..=MAX_ROWS)?.unwrap_or(search.k);
    search.exact = params.flag("exact")?;
    let explain = params.flag("explain")?;
    let context = params.context()?;
    let format = params.format()?;
    params.finish()?;

    // Typed text goes to the built-in labeller alone, so that no request can cost money.
    let probe = match (reference_or_text, text, tree) {
        (Some(reference_or_text), None, None) => index.probe(&reference_or_text)?,
        (None, Some(text), None) => Probe::text(&text)?,
        (None, None, Some(tree)) => Probe::tree(tree)?,
        _ => {
            return Err(ApiError::bad_request(
                "give one of `q` (a reference or Latin), `text` and `tree`",
            ));
        }
    };
    let results = index.search(&probe, &search)?;
    let rows = index.parallels(&probe, &search, &results, explain);
    if format == ResponseFormat::Csv {
        return reply::csv("parallels", Table::of_parallels(rows, explain));
    }

    let mut hits = Vec::new();
    for (row, hit) in rows.zip(&results.hits) {
        let row = row?;
        let layout = Layout::if_asked(index, &row.passage, Some(hit.id), context)?;
        hits.push(WithLayout { row, layout });
    }
    let layout = Layout::if_asked(index, probe.passage(), probe.id, context)?;
    reply::json(&QueryResponse {
        hits,
        query: WithLayout { row: probe.passage(), layout },
        stored: probe.id.is_some(),
        exact: results.exact,
        tied: results.tied,
        notes: notes::of_query(index, &probe, &search, &results)?,
    })
}
