//! The page, its scripts and its styles, embedded in the binary.

use axum::http::header::CONTENT_TYPE;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};

use super::reply::{ApiError, ApiResult};

/// Each view has its own address, and the one page draws them all.
const VIEWS: [&str; 4] = ["/", "/read", "/compare", "/style"];
const PAGE: &str = include_str!("assets/index.html");

macro_rules! embed {
    ($($name:literal)*) => {
        &[$((concat!("/assets/", $name), include_str!(concat!("assets/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = embed! {
    "icon.svg"
    "base.css" "controls.css" "latin.css" "read.css" "why.css" "compare.css" "style.css"
    "main.js" "route.js" "api.js" "dom.js" "panel.js" "catalogue.js" "roles.js" "latin.js"
    "gloss.js" "controls.js" "export.js" "read.js" "library.js" "edition.js" "parallels.js"
    "reasons.js" "why.js" "alignment.js" "trees.js" "compare.js" "heatmap.js" "style.js"
    "charts.js"
};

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
