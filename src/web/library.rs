//! `/api/library`: a reader's own text, looked at and then added; or a work, removed.

use std::path::Path;

use axum::http::StatusCode;
use axum::response::Response;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;
use serde_json::json;

use super::reply::{self, ApiError, ApiResult};
use super::state::ServerState;
use crate::cite::UsersRow;
use crate::corpus::{self, Document, Options, Shape};
use crate::ingest::Update;
use crate::progress::Recorder;
use crate::{Error, IndexWriter, disk};

/// How many passages a preview has from either end.
const SHOWN: usize = 6;

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
pub(super) enum Change {
    Preview(Text),
    Add(Text),
    Remove { work: String },
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Text {
    /// The file's name.
    name: String,
    /// Its bytes, in Base64.
    content: String,
    levels: String,
    author: String,
    title: String,
    date: String,
}

/// Letters and digits, with a `_` for whatever parts them. So it is safe as a file's name too.
fn as_name(words: &str) -> String {
    let words = words.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase().chars().take(45).collect()
}

impl Text {
    /// Such as `milton.elegiae.docx`, which names the work too.
    fn file_name(&self) -> ApiResult<String> {
        let name = self.name.trim_end_matches(".gz");
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, "txt"));
        let title = as_name(if self.title.trim().is_empty() { stem } else { &self.title });
        if title.is_empty() {
            return Err(ApiError::bad_request("give the text a title"));
        }
        let parts = [as_name(&self.author), title, as_name(extension)];
        Ok(parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("."))
    }

    /// Its documents, as if they were read from `path`, and its bytes.
    fn read(&self, path: &Path) -> ApiResult<(Vec<Document>, Vec<u8>)> {
        let bytes = BASE64_STANDARD.decode(&self.content);
        let bytes = bytes.map_err(|_| ApiError::bad_request("`content` must be in Base64"))?;
        let levels = Some(self.levels.trim()).filter(|it| !it.is_empty()).map(str::parse);
        let options = Options {
            levels: levels.transpose().map_err(ApiError::bad_request)?,
            ..Options::default()
        };
        let documents = corpus::read_bytes(path, bytes.clone(), &options);
        Ok((documents.map_err(|error| ApiError::bad_request(error.to_string()))?, bytes))
    }
}

pub(super) fn change(state: &ServerState, change: Change) -> ApiResult<Response> {
    match change {
        Change::Preview(text) => preview(&text),
        Change::Add(text) => add(state, &text),
        Change::Remove { work } => {
            let _turn = state.turn_to_write();
            let mut writer = IndexWriter::open(state.index().store.folder())?;
            let passages = writer.remove(&work)?;
            writer.commit()?;
            reply::json(&json!({ "passages": passages }))
        }
    }
}

fn preview(text: &Text) -> ApiResult<Response> {
    let (documents, _) = text.read(text.file_name()?.as_ref())?;
    let passages = Vec::from_iter(documents.iter().flat_map(|document| &document.passages));
    let (opening, rest) = passages.split_at(passages.len().min(SHOWN));
    let ends = [opening, &rest[rest.len().saturating_sub(SHOWN)..]];
    reply::json(&json!({
        "shapes": Vec::from_iter(Shape::of_works(&documents).iter().map(ToString::to_string)),
        "warnings": documents[0].warnings,
        "author": documents[0].names.author,
        "title": documents[0].names.title,
        "ends": ends.map(|end| Vec::from_iter(end.iter().map(|it| [&it.locus, &it.text]))),
    }))
}

/// The file is kept in `index.texts`, beside the index, since a pasted text has no other copy.
fn add(state: &ServerState, text: &Text) -> ApiResult<Response> {
    let _turn = state.turn_to_write();
    let index = state.index();
    let folder = index.store.folder();
    let texts =
        disk::with_ending(&folder.canonicalize().unwrap_or(folder.components().collect()), "texts");
    let name = text.file_name()?;
    let (documents, bytes) = text.read(name.as_ref())?;
    let work = documents[0].work.clone();
    if documents.iter().any(|new| index.works().iter().any(|it| it.name == new.work)) {
        let message = "the library has a work of that author and title; choose another title, or remove that one first";
        return Err(ApiError::new(StatusCode::CONFLICT, message));
    }
    let facts = UsersRow::drafted(
        folder,
        &work,
        [&text.author, &text.title, &text.date].map(|it| it.trim()),
    )?;
    let path = texts.join(name);
    std::fs::create_dir_all(&texts).map_err(Error::io(&texts))?;
    if path.exists() && disk::read_if_there(&path)? != bytes {
        disk::keep_copy(&path, "bak")?;
    }
    disk::replace(&path, &bytes)?;

    let notes = Recorder::new(&());
    let mut writer = IndexWriter::open(folder)?;
    writer.update(documents, &Update::builtin(&notes))?.failures.pop().map_or(Ok(()), Err)?;
    writer.commit()?;
    facts.save()?;
    reply::json(&json!({ "work": work, "notes": notes.into_messages() }))
}
