//! The page, its scripts and its styles, embedded in the binary.

use axum::http::header::CONTENT_TYPE;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};

use super::reply::{ApiError, ApiResult};

/// Each view has its own address, and the one page draws them all.
const VIEWS: [&str; 7] = ["/", "/read", "/phrase", "/compare", "/find", "/style", "/kept"];
const PAGE: &str = include_str!("assets/index.html");
/// Each file's address and text, as `build.rs` lists them.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/assets.rs"));

pub(super) async fn asset(uri: Uri) -> ApiResult<Response> {
    let path = uri.path();
    if VIEWS.contains(&path) {
        return Ok(([(CONTENT_TYPE, "text/html; charset=utf-8")], PAGE).into_response());
    }
    let &(_, body) = FILES.iter().find(|(name, _)| *name == path).ok_or_else(|| {
        ApiError::new(StatusCode::NOT_FOUND, "there is no such route; the reading room is at /")
    })?;
    let kind = match path.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        _ => "image/svg+xml",
    };
    Ok(([(CONTENT_TYPE, kind)], body).into_response())
}
