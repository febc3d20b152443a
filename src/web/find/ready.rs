//! `/api/constructions`: the saved patterns of `queries/`, for a reader to start from.

use axum::response::Response;
use serde::Deserialize;
use serde_json::json;

use crate::Index;
use crate::web::params::Params;
use crate::web::reply::{self, ApiError, ApiResult};

/// Each one's name, what it finds, and its file.
const READY: [[&str; 3]; 5] = [
    [
        "The golden line",
        "Two adjectives, a verb, and their two nouns in the same order.",
        include_str!("../../../queries/golden-line.toml"),
    ],
    [
        "A verb run over",
        "A sentence runs over the line’s end, and stops after one more word, its verb.",
        include_str!("../../../queries/verb-run-over-before-a-stop.toml"),
    ],
    [
        "A simile",
        "The words that bring in a simile in verse, or that turn back from one.",
        include_str!("../../../queries/simile.toml"),
    ],
    [
        "An opening ablative absolute",
        "A line opens with its participle, or with its noun.",
        include_str!("../../../queries/ablative-absolute-opens-a-line.toml"),
    ],
    [
        "A hero departs",
        "A named person leaves a place, in any words and any order.",
        include_str!("../../../queries/named-hero-leaves-a-place.toml"),
    ],
];

#[derive(Deserialize)]
struct PatternFile {
    pattern: String,
}

pub(super) fn constructions(_: &Index, params: Params) -> ApiResult<Response> {
    params.finish()?;
    let mut constructions = Vec::new();
    for [name, about, file] in READY {
        let file: PatternFile = toml::from_str(file).map_err(ApiError::internal)?;
        let pattern = file.pattern.trim_end();
        constructions.push(json!({ "name": name, "about": about, "pattern": pattern }));
    }
    reply::json(&json!({ "constructions": constructions }))
}
