//! Answers as JSON or CSV, and refusals.

use std::fmt::Display;

use axum::http::StatusCode;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::{Value, json};

use crate::Error;
use crate::csv_out::CsvWriter;

const JSON: &str = "application/json";

pub(super) type Answer<T> = Result<T, Refusal>;

/// Why a request is not answered. It is sent as `{"error": message}`.
#[derive(Debug, Clone)]
pub(super) struct Refusal {
    status: StatusCode,
    message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Refusal {
        Refusal { status, message: message.into() }
    }

    pub fn bad(message: impl Into<String>) -> Refusal {
        Refusal::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn internal(cause: impl Display) -> Refusal {
        Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, cause.to_string())
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        match error {
            Error::Request(message) | Error::Usage(message) => Refusal::bad(message),
            other => Refusal::internal(other),
        }
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let body = json!({ "error": self.message }).to_string();
        (self.status, [(CONTENT_TYPE, JSON)], body).into_response()
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    #[default]
    Json,
    Csv,
}

pub(super) fn json(body: &impl Serialize) -> Answer<Response> {
    let mut bytes = Vec::with_capacity(16 << 10);
    serde_json::to_writer(&mut bytes, body).map_err(Refusal::internal)?;
    Ok(([(CONTENT_TYPE, JSON)], bytes).into_response())
}

/// A download of some of the rows' JSON fields. The column `target/work` is headed `target_work`.
pub(super) fn csv<T: Serialize>(
    name: &str,
    columns: &[&str],
    rows: impl IntoIterator<Item = crate::Result<T>>,
) -> Answer<Response> {
    let header: Vec<String> = columns.iter().map(|column| column.replace('/', "_")).collect();
    let header: Vec<&str> = header.iter().map(String::as_str).collect();
    let mut bytes = Vec::new();
    let mut writer = CsvWriter::new(&mut bytes, &header).map_err(Refusal::internal)?;
    for row in rows {
        let row = serde_json::to_value(row?).map_err(Refusal::internal)?;
        let field = |column: &&str| cell(column.split('/').fold(&row, |value, key| &value[key]));
        writer.row(&columns.iter().map(field).collect::<Vec<_>>()).map_err(Refusal::internal)?;
    }
    writer.finish().map_err(Refusal::internal)?;
    let disposition = format!("attachment; filename=\"vestigia-{name}.csv\"");
    let headers = [(CONTENT_TYPE, "text/csv; charset=utf-8"), (CONTENT_DISPOSITION, &disposition)];
    Ok((headers, bytes).into_response())
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(" "),
        other => match other.as_f64().filter(|_| other.is_f64()) {
            Some(number) => format!("{number:.6}"),
            None => other.to_string(),
        },
    }
}
