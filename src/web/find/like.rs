//! `/api/like`: what can be kept of a line, and the pattern of what is.

use axum::response::Response;
use serde::Serialize;

use crate::search::construction::{Choices, LineFeatures, choice_name};
use crate::web::layout::{Layout, WithLayout};
use crate::web::params::Params;
use crate::web::reply::{self, ApiError, ApiResult};
use crate::{Index, Passage};

#[derive(Serialize)]
struct OfferedFeature<'a> {
    /// Its name in `keep`.
    choice: String,
    kind: &'a str,
    test: &'a str,
    /// The position of the word that the test names.
    other: Option<usize>,
}

#[derive(Serialize)]
struct LikeResponse<'a> {
    #[serde(flatten)]
    line: WithLayout<'a, &'a Passage>,
    /// Whether the line is a passage of the index.
    stored: bool,
    /// The pattern of what is kept. The line's own `pattern` is that of its feet.
    construction: String,
    /// For each word.
    features: Vec<Vec<OfferedFeature<'a>>>,
    kept: Choices,
    notes: Vec<String>,
}

pub(super) fn like(index: &Index, mut params: Params) -> ApiResult<Response> {
    let line = params.one::<String>("q")?;
    let keep = params.one::<String>("keep")?;
    let context = params.context()?;
    params.finish()?;
    let line =
        line.ok_or_else(|| ApiError::bad_request("`q` is missing; give a reference or Latin"))?;

    let probe = index.probe(&line)?;
    let passage = probe.passage();
    let features = LineFeatures::of(passage)?;
    let mut notes = Vec::new();
    let kept = match keep {
        Some(names) => chosen(&features, &names, &mut notes),
        None => features.usual_choices(),
    };
    let layout = Layout::if_asked(index, passage, probe.id, context)?;
    reply::json(&LikeResponse {
        line: WithLayout { row: passage, layout },
        stored: probe.id.is_some(),
        construction: features.pattern(&kept)?,
        features: (0..features.words.len()).map(|at| offered(&features, at)).collect(),
        kept,
        notes,
    })
}

/// A correction may take a feature from a line, and a bookmark that keeps it should still open.
fn chosen(features: &LineFeatures, names: &str, notes: &mut Vec<String>) -> Choices {
    let all = features.all_choices();
    let names = names.split_whitespace().map(str::to_owned);
    let (kept, unknown): (Choices, Choices) = names.partition(|name| all.contains(name));
    if !unknown.is_empty() {
        let unknown = Vec::from_iter(unknown).join(" ");
        notes.push(format!("the line has no `{unknown}` to keep"));
    }
    kept
}

fn offered<'a>(features: &'a LineFeatures, at: usize) -> Vec<OfferedFeature<'a>> {
    let offers = features.words[at].iter().map(|feature| OfferedFeature {
        choice: choice_name(at, feature.kind),
        kind: feature.kind,
        test: &feature.test,
        other: feature.other,
    });
    offers.collect()
}
