//! `/api/compare`: the best pairs of two texts, and where they gather.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use serde_json::json;

use super::bands::{Band, band_of};
use super::jobs::{self, Comparison, Order};
use super::params::{MAX_ROWS, Params};
use super::reply::{self, Answer, Format, Refusal};
use super::setting::{self, Set};
use super::{Room, on_worker};
use crate::search::compare::Pair;
use crate::{Index, Search};

const MAX_TOP: usize = 50_000;
const MAX_WAIT_MS: usize = 60_000;

/// Which of a comparison's pairs to send, and how.
struct Wanted {
    row: Option<usize>,
    column: Option<usize>,
    offset: usize,
    k: usize,
    explain: bool,
    context: Option<usize>,
    format: Format,
}

pub(super) async fn compare(State(room): State<Arc<Room>>, uri: Uri) -> Answer<Response> {
    let mut params = Params::of(&uri)?;
    let order = Order {
        targets: params.selections("target")?,
        sources: params.selections("source")?,
        top: params.number("top", 1..=MAX_TOP)?.unwrap_or(1000),
        search: params.search()?,
    };
    let wanted = Wanted {
        row: params.one("row")?,
        column: params.one("column")?,
        offset: params.offset()?,
        k: params.number("k", 1..=MAX_ROWS)?.unwrap_or(order.search.k),
        explain: params.flag("explain")?,
        context: setting::context(&mut params)?,
        format: params.choice("format")?.unwrap_or_default(),
    };
    let wait = params.number("wait", 0..=MAX_WAIT_MS)?;
    params.finish()?;

    let shared = Arc::clone(&room);
    let job = on_worker(move || jobs::find_or_start(&shared, order)).await?;
    let patience = wait.map_or(Duration::MAX, |ms| Duration::from_millis(ms as u64));
    let Ok(comparison) = tokio::time::timeout(patience, job.finished()).await else {
        let body = reply::json(&json!({ "progress": job.progress() }));
        return Ok((StatusCode::ACCEPTED, body?).into_response());
    };
    on_worker(move || answer(&room.index, &*comparison?, &job.order.search, &wanted)).await
}

fn check_band(name: &str, chosen: Option<usize>, bands: &[Band]) -> Answer<()> {
    match chosen {
        Some(at) if at >= bands.len() => {
            Err(Refusal::bad(format!("`{name}` must be below {} for this map", bands.len())))
        }
        _ => Ok(()),
    }
}

fn answer(index: &Index, found: &Comparison, search: &Search, wanted: &Wanted) -> Answer<Response> {
    let Comparison { pairs, rows, columns, notes } = found;
    check_band("row", wanted.row, rows)?;
    check_band("column", wanted.column, columns)?;
    let mut cells = vec![vec![0u32; columns.len()]; rows.len()];
    let mut chosen: Vec<&Pair> = Vec::new();
    for pair in pairs {
        let (row, column) = (band_of(rows, pair.target), band_of(columns, pair.hit.id));
        cells[row][column] += 1;
        if wanted.row.is_none_or(|at| at == row) && wanted.column.is_none_or(|at| at == column) {
            chosen.push(pair);
        }
    }
    if wanted.format == Format::Csv {
        let target = ["rank", "score", "target/work", "target/locus", "target/text"];
        let columns = [&target[..], &["source/work", "source/locus", "source/text"]].concat();
        return reply::csv("pairs", &columns, chosen.iter().map(|pair| index.pair_row(pair, None)));
    }

    let row = |pair: &&Pair| {
        let mut row = json!(index.pair_row(pair, wanted.explain.then_some(search))?);
        if wanted.context.is_some() {
            row["target"] = json!(Set::stored(index, pair.target, wanted.context)?);
            row["source"] = json!(Set::stored(index, pair.hit.id, wanted.context)?);
        }
        Ok(row)
    };
    let listed = chosen.iter().skip(wanted.offset).take(wanted.k).map(row);
    reply::json(&json!({
        "pairs": listed.collect::<Answer<Vec<_>>>()?,
        "total": chosen.len(),
        "rows": rows,
        "columns": columns,
        "cells": cells,
        "notes": notes,
    }))
}
