//! `/api/corrections`: a word's lemma or role, set right in the page.

use axum::http::StatusCode;
use axum::response::Response;
use serde_json::json;

use super::reply::{self, ApiError, ApiResult};
use super::state::ServerState;
use crate::ingest::{Edited, WordEdit};
use crate::{Index, IndexWriter};

pub(super) fn correct(state: &ServerState, edit: WordEdit) -> ApiResult<Response> {
    let index = state.index();
    let _turn = state.turn_to_write();
    // Opening a writer would make an index where there no longer is one.
    Index::open(index.store.folder())?;
    let mut writer = IndexWriter::open(index.store.folder())?;
    let number = match writer.correct_word(&edit)? {
        Edited::Recorded(number) => number,
        Edited::AlreadySo => return reply::json(&json!({ "correction": null })),
        Edited::NotThere(cause) => return Err(ApiError::new(StatusCode::CONFLICT, cause)),
    };
    writer.commit()?;
    reply::json(&json!({ "correction": number }))
}
