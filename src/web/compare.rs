//! `/api/compare`: the best pairs of two texts, and where they gather.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

use super::jobs::MappedPairs;
use super::layout::WithLayout;
use super::params::{MAX_ROWS, Params};
use super::reply::{self, ApiError, ApiResult, ResponseFormat};
use super::state::{ServerState, on_worker};
use super::stretches::{Stretch, stretch_of};
use crate::report::Table;
use crate::search::Pair;
use crate::search::PairRow;
use crate::search::request::{Request, keys};
use crate::{Comparison, Cut, Index, Rank, Search};

const MAX_TOP: usize = 50_000;
const MAX_WAIT_MS: usize = 60_000;

/// Which of a comparison's pairs to send, and how.
struct PairListing {
    row: Option<usize>,
    column: Option<usize>,
    offset: usize,
    k: usize,
    explain: bool,
    context: Option<usize>,
    format: ResponseFormat,
}

/// The comparison, and whether its pairs are to be explained.
fn request_in(params: &mut Params) -> ApiResult<(Comparison, bool)> {
    let (target, source) = (params.selections("target")?, params.selections("source")?);
    let cut = Cut::Top(params.number("top", 1..=MAX_TOP)?.unwrap_or(1000));
    let Request { search, explain, .. } = params.request(keys::COMPARISON, Rank::Hybrid, 0)?;
    Ok((Comparison { target, source, cut, search }, explain))
}

/// Answers once the work has stopped. It changes nothing on disk, so any reader may ask.
pub(super) async fn cancel(State(state): State<Arc<ServerState>>, uri: Uri) -> ApiResult<Response> {
    let mut params = Params::of(&uri)?;
    let (request, _) = request_in(&mut params)?;
    params.finish()?;
    let mut cancelled = false;
    for job in state.comparisons.cancel(&request) {
        cancelled |= job.finished().await.is_err();
    }
    reply::json(&json!({ "cancelled": cancelled }))
}

pub(super) async fn compare(
    State(state): State<Arc<ServerState>>,
    uri: Uri,
) -> ApiResult<Response> {
    let mut params = Params::of(&uri)?;
    let (request, explain) = request_in(&mut params)?;
    let listing = PairListing {
        row: params.one("row")?,
        column: params.one("column")?,
        offset: params.offset()?,
        k: params.number("k", 1..=MAX_ROWS)?.unwrap_or(request.search.k),
        explain,
        context: params.context()?,
        format: params.format()?,
    };
    let wait = params.number("wait", 0..=MAX_WAIT_MS)?;
    params.finish()?;

    let job = on_worker(move || state.comparisons.find_or_start(&state.index(), request)).await?;
    let time_limit = wait.map_or(Duration::MAX, |ms| Duration::from_millis(ms as u64));
    let Ok(comparison) = tokio::time::timeout(time_limit, job.finished()).await else {
        let body = reply::json(&json!({ "progress": job.progress() }));
        return Ok((StatusCode::ACCEPTED, body?).into_response());
    };
    on_worker(move || answer(&job.index, &*comparison?, &job.request.search, &listing)).await
}

fn check_position(name: &str, chosen: Option<usize>, stretches: &[Stretch]) -> ApiResult<()> {
    if chosen.is_some_and(|at| at >= stretches.len()) {
        let message = format!("`{name}` must be below {} for this map", stretches.len());
        return Err(ApiError::bad_request(message));
    }
    Ok(())
}

fn answer(
    index: &Index,
    comparison: &MappedPairs,
    search: &Search,
    listing: &PairListing,
) -> ApiResult<Response> {
    let MappedPairs { pairs, rows, columns, notes } = comparison;
    check_position("row", listing.row, rows)?;
    check_position("column", listing.column, columns)?;
    let mut cells = vec![vec![0u32; columns.len()]; rows.len()];
    let mut chosen: Vec<&Pair> = Vec::new();
    for pair in pairs {
        let row = stretch_of(rows, pair.target);
        let column = stretch_of(columns, pair.hit.id);
        cells[row][column] += 1;
        if listing.row.is_none_or(|at| at == row) && listing.column.is_none_or(|at| at == column) {
            chosen.push(pair);
        }
    }
    let bibliography = index.bibliography()?;
    let explained_search = listing.explain.then_some(search);
    if listing.format == ResponseFormat::Csv {
        let rows =
            chosen.iter().map(|pair| PairRow::of(index, &bibliography, pair, explained_search));
        return reply::csv("pairs", Table::of(rows, listing.explain));
    }

    let mut listed: Vec<Value> = Vec::new();
    for pair in chosen.iter().skip(listing.offset).take(listing.k) {
        let mut row = json!(PairRow::of(index, &bibliography, pair, explained_search)?);
        if listing.context.is_some() {
            row["target"] = json!(WithLayout::stored(index, pair.target, listing.context)?);
            row["source"] = json!(WithLayout::stored(index, pair.hit.id, listing.context)?);
        }
        listed.push(row);
    }
    reply::json(&json!({
        "pairs": listed,
        "total": chosen.len(),
        "rows": rows,
        "columns": columns,
        "cells": cells,
        "notes": notes,
    }))
}
