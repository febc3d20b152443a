//! Answers as JSON or CSV, and refusals.

use std::fmt::Display;

use axum::http::StatusCode;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::json;

use super::params::Params;
use crate::Error;
use crate::csv_out::CsvWriter;
use crate::report::{Markup, Table};
use crate::stats::Choice;

const JSON: &str = "application/json";
/// Each `format` of a document, with its extension and its media type.
const DOCUMENTS: [(&str, Markup, &str, &str); 4] = [
    ("markdown", Markup::Markdown, "md", "text/markdown"),
    ("html", Markup::Html, "html", "text/html"),
    ("latex", Markup::Latex, "tex", "text/x-tex"),
    (
        "docx",
        Markup::Word,
        "docx",
        "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ),
];

pub(super) type ApiResult<T> = Result<T, ApiError>;

/// Why a request is not answered. It is sent as `{"error": message}`.
#[derive(Debug, Clone)]
pub(super) struct ApiError {
    status: StatusCode,
    message: String,
}

impl ApiError {
    pub fn new(status: StatusCode, message: impl Into<String>) -> ApiError {
        ApiError { status, message: message.into() }
    }

    pub fn bad_request(message: impl Into<String>) -> ApiError {
        ApiError::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn internal(cause: impl Display) -> ApiError {
        ApiError::new(StatusCode::INTERNAL_SERVER_ERROR, cause.to_string())
    }
}

impl From<Error> for ApiError {
    fn from(error: Error) -> ApiError {
        match error {
            Error::Request(_)
            | Error::Usage(_)
            | Error::Missing { .. }
            | Error::UnknownWork { .. }
            | Error::AmbiguousWork { .. }
            | Error::NoPassage { .. } => ApiError::bad_request(error.to_string()),
            Error::Locked { .. } | Error::Cancelled => {
                ApiError::new(StatusCode::CONFLICT, error.to_string())
            }
            other => ApiError::internal(other),
        }
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let body = json!({ "error": self.message }).to_string();
        (self.status, [(CONTENT_TYPE, JSON)], body).into_response()
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum ResponseFormat {
    #[default]
    Json,
    Csv,
}

impl Choice for ResponseFormat {
    const ALL: &[Self] = &[ResponseFormat::Json, ResponseFormat::Csv];

    fn name(self) -> &'static str {
        match self {
            ResponseFormat::Json => "json",
            ResponseFormat::Csv => "csv",
        }
    }
}

pub(super) fn json(body: &impl Serialize) -> ApiResult<Response> {
    let mut bytes = Vec::with_capacity(16 << 10);
    serde_json::to_writer(&mut bytes, body).map_err(ApiError::internal)?;
    Ok(([(CONTENT_TYPE, JSON)], bytes).into_response())
}

/// A download of the table, as `vestigia-NAME.csv`.
pub(super) fn csv(name: &str, table: Table) -> ApiResult<Response> {
    let mut bytes = Vec::new();
    let mut writer = CsvWriter::new(&mut bytes, &table.columns).map_err(ApiError::internal)?;
    for row in table.rows {
        writer.row(&row?).map_err(ApiError::internal)?;
    }
    writer.finish().map_err(ApiError::internal)?;
    Ok(download(&format!("{name}.csv"), "text/csv", bytes))
}

/// The `format` of a document, if that is what is asked for.
pub(super) fn markup(params: &mut Params) -> ApiResult<Option<Markup>> {
    let known = DOCUMENTS.iter().find(|(name, ..)| params.has_value("format", name));
    if known.is_some() {
        params.all("format")?;
    }
    Ok(known.map(|&(_, markup, ..)| markup))
}

/// A download of a document, as `vestigia-NAME` with its extension.
pub(super) fn document(name: &str, markup: Markup, bytes: Vec<u8>) -> ApiResult<Response> {
    let known = DOCUMENTS.iter().find(|it| it.1 == markup);
    let (.., extension, kind) = known.ok_or_else(|| ApiError::internal("no such document"))?;
    Ok(download(&format!("{name}.{extension}"), kind, bytes))
}

/// A text of this media type, to be saved as `vestigia-NAME`.
pub(super) fn download(name: &str, kind: &str, bytes: Vec<u8>) -> Response {
    let disposition = format!("attachment; filename=\"vestigia-{name}\"");
    let kind =
        if kind.starts_with("text/") { format!("{kind}; charset=utf-8") } else { kind.to_owned() };
    ([(CONTENT_TYPE, kind), (CONTENT_DISPOSITION, disposition)], bytes).into_response()
}

/// Refuses a download of too many rows, since it is made in memory. `command` has no such limit.
pub(super) fn check_download(rows: usize, command: &str) -> ApiResult<()> {
    const MOST: usize = 50_000;
    if rows <= MOST {
        return Ok(());
    }
    Err(ApiError::bad_request(format!(
        "{rows} passages are too many for a download, which takes {MOST}; search in fewer works, or \
         use `vestigia {command}`"
    )))
}

/// The answer to `count`.
pub(super) fn rates<R: crate::report::Row + serde::Serialize>(
    rows: &[R],
    notes: &[String],
    format: ResponseFormat,
) -> ApiResult<Response> {
    match format {
        ResponseFormat::Csv => csv("rates", Table::of_all(rows)),
        _ => json(&serde_json::json!({ "rows": rows, "notes": notes })),
    }
}
