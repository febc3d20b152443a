//! `/api/kept`: the reader's list of parallels.

use std::sync::Arc;

use axum::extract::State;
use axum::http::{StatusCode, Uri};
use axum::response::Response;
use serde_json::json;

use super::params::Params;
use super::reply::{self, ApiError, ApiResult};
use super::state::{ServerState, on_worker};
use crate::Index;
use crate::own::kept::{Change, List, Outcome};
use crate::report::{Markup, Table, kept_apparatus};

pub(super) async fn list(State(state): State<Arc<ServerState>>, uri: Uri) -> ApiResult<Response> {
    let mut params = Params::of(&uri)?;
    let format = params.one::<String>("format")?;
    params.finish()?;
    on_worker(move || answer(&state, &state.index(), format.as_deref().unwrap_or("json"))).await
}

/// Answers with the list as it then is, once that is on the disk.
pub(super) fn change(state: &ServerState, change: Change) -> ApiResult<Response> {
    let index = state.index();
    let file = state.kept.as_ref().ok_or_else(|| ApiError::internal("there is no list"))?;
    match file.change(change, &index.store)? {
        Outcome::Saved => answer(state, &index, "json"),
        Outcome::Stale => {
            let message = "this parallel's entry was changed elsewhere since you saw it";
            Err(ApiError::new(StatusCode::CONFLICT, message))
        }
    }
}

fn answer(state: &ServerState, index: &Index, format: &str) -> ApiResult<Response> {
    let list = state.kept.as_ref().map_or_else(|| Ok(List::default()), |file| file.read())?;
    let rows = list.placed(Some(&index.store))?;
    let (markup, name, kind) = match format {
        "json" => {
            let file = state.kept.as_ref().map(|file| file.path().to_string_lossy());
            let faults = list.faults.iter().map(|fault| format!("{fault}; mend it to keep more"));
            let notes: Vec<String> = faults.chain(list.warning.clone()).collect();
            let lost =
                state.kept.as_ref().map(|file| file.lost(&list, Some(&index.store))).transpose()?;
            let lost = lost.unwrap_or_default();
            return reply::json(
                &json!({ "file": file, "rows": rows, "lost": lost, "notes": notes }),
            );
        }
        "csv" => return reply::csv("kept", Table::of_kept(&rows)),
        "markdown" => (Markup::Markdown, "kept.md", "text/markdown"),
        "html" => (Markup::Html, "kept.html", "text/html"),
        _ => {
            return Err(ApiError::bad_request("`format` must be one of json, csv, markdown, html"));
        }
    };
    Ok(reply::download(name, kind, kept_apparatus(index, &rows, markup)?.into_bytes()))
}
