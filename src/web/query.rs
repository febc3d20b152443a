//! `/api/query`: the parallels of one line.

use axum::response::Response;
use serde::Serialize;

use super::layout::{Layout, WithLayout};
use super::params::{MAX_ROWS, Params};
use super::reply::{self, ApiError, ApiResult, ResponseFormat};
use crate::grammar::Tree;
use crate::report::{Note, Table, notes};
use crate::search::Parallel;
use crate::search::request::{Request, keys};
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

/// The parameters that give the line to start from.
pub(super) struct Asked {
    reference_or_text: Option<String>,
    text: Option<String>,
    tree: Option<Tree>,
}

impl Asked {
    pub fn take(params: &mut Params) -> ApiResult<Asked> {
        Ok(Asked {
            reference_or_text: params.one("q")?,
            text: params.one("text")?,
            tree: params.one("tree")?,
        })
    }

    /// Typed text goes to the built-in labeller alone, so that no request can cost money.
    pub fn probe(self, index: &Index) -> ApiResult<Probe> {
        match (self.reference_or_text, self.text, self.tree) {
            (Some(reference_or_text), None, None) => Ok(index.probe(&reference_or_text)?),
            (None, Some(text), None) => Ok(Probe::text(&text)?),
            (None, None, Some(tree)) => Ok(Probe::tree(tree)?),
            _ => Err(ApiError::bad_request(
                "give one of `q` (a reference or Latin), `text` and `tree`",
            )),
        }
    }
}

pub(super) fn query(index: &Index, mut params: Params) -> ApiResult<Response> {
    let asked = Asked::take(&mut params)?;
    let Request { search, explain, .. } =
        params.request(keys::LINE, crate::Rank::Grammar, MAX_ROWS)?;
    let context = params.context()?;
    let format = params.format()?;
    params.finish()?;

    let probe = asked.probe(index)?;
    let results = index.search(&probe, &search)?;
    let rows = Parallel::rows(index, &probe, &results.hits, explain.then_some(&search))?;
    if format == ResponseFormat::Csv {
        return reply::csv("parallels", Table::of(rows, explain));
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
