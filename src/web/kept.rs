//! `/api/kept`: the reader's list of parallels.

use std::sync::Arc;

use axum::extract::State;
use axum::http::{StatusCode, Uri};
use axum::response::Response;
use serde_json::json;

use super::params::Params;
use super::reply::{self, ApiError, ApiResult, ResponseFormat};
use super::state::{ServerState, on_worker};
use crate::Index;
use crate::own::kept::{Change, List, Outcome, Verdict};
use crate::report::{Table, kept_apparatus};

pub(super) async fn list(State(state): State<Arc<ServerState>>, uri: Uri) -> ApiResult<Response> {
    let mut params = Params::of(&uri)?;
    let markup = reply::markup(&mut params)?;
    let format = params.format()?;
    let verdict = params.one::<Verdict>("verdict")?;
    params.finish()?;
    on_worker(move || {
        let index = state.index();
        if markup.is_none() && format == ResponseFormat::Json {
            return answer(&state, &index);
        }
        let list = read(&state)?;
        let mut rows = list.placed(Some(&index.store))?;
        rows.retain(|row| verdict.is_none_or(|it| row.entry.verdict == it));
        match markup {
            Some(markup) => reply::document("kept", markup, kept_apparatus(&index, &rows, markup)?),
            None => reply::csv("kept", Table::of_kept(&rows)),
        }
    })
    .await
}

/// Answers with the list as it then is, once that is on the disk.
pub(super) fn change(state: &ServerState, change: Change) -> ApiResult<Response> {
    let index = state.index();
    let file = state.kept.as_ref().ok_or_else(|| ApiError::internal("there is no list"))?;
    match file.change(change, &index.store)? {
        Outcome::Saved => answer(state, &index),
        Outcome::Stale => {
            let message = "this parallel's entry was changed elsewhere since you saw it";
            Err(ApiError::new(StatusCode::CONFLICT, message))
        }
    }
}

fn read(state: &ServerState) -> crate::Result<List> {
    state.kept.as_ref().map_or_else(|| Ok(List::default()), |file| file.read())
}

fn answer(state: &ServerState, index: &Index) -> ApiResult<Response> {
    let list = read(state)?;
    let rows = list.placed(Some(&index.store))?;
    let file = state.kept.as_ref().map(|file| file.path().to_string_lossy());
    let faults = list.faults.iter().map(|fault| format!("{fault}; mend it to keep more"));
    let notes: Vec<String> = faults.chain(list.warning.clone()).collect();
    let lost = state.kept.as_ref().map(|file| file.lost(&list, Some(&index.store))).transpose()?;
    reply::json(
        &json!({ "file": file, "rows": rows, "lost": lost.unwrap_or_default(), "notes": notes }),
    )
}
