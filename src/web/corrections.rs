//! `/api/corrections`: a word's lemma or role, set right in the page.

use axum::http::StatusCode;
use axum::response::Response;
use serde_json::json;

use super::reply::{self, ApiError, ApiResult};
use super::state::ServerState;
use crate::ingest::{Edited, State, WordEdit, list_corrections};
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

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CorrectedWord {
    work: String,
    locus: String,
    /// From 0.
    word: usize,
}

/// Undoes every correction that is in force on a word.
pub(super) fn undo(state: &ServerState, place: CorrectedWord) -> ApiResult<Response> {
    let index = state.index();
    let _turn = state.turn_to_write();
    let mut listed = list_corrections(index.store.folder(), &())?;
    listed.retain(|it| {
        let mut changes = it.made.words.iter().chain(&it.record.change.words);
        matches!(it.state, State::Applied | State::Replaced)
            && (&it.record.work, &it.record.locus) == (&place.work, &place.locus)
            && changes.any(|change| change.word.checked_sub(1) == Some(place.word))
    });
    if listed.is_empty() {
        return Err(ApiError::new(StatusCode::CONFLICT, "this word has no correction of its own"));
    }
    let numbers = Vec::from_iter(listed.iter().rev().map(|it| it.record.number));
    let mut writer = IndexWriter::open(index.store.folder())?;
    writer.undo(&numbers, &())?;
    writer.commit()?;
    reply::json(&json!({ "undone": numbers }))
}
