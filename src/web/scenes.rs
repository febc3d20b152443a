//! Scenes: `/api/scenes`, and `/api/range` and `/api/passages`, by which a page names and reads one.

use axum::response::Response;
use serde_json::{Value, json};

use super::layout::WithLayout;
use super::params::{MAX_ROWS, Params};

use super::reply::{self, ApiError, ApiResult, ResponseFormat};
use super::{Routes, endpoint, heavy};
use crate::report::Table;
use crate::search::request::{Request, keys};
use crate::search::scenes::{Scene, SceneReader};
use crate::{Index, PassageId, Rank, Result};

/// The text that is scored grows with the hits that are wanted.
const MOST_SCENES: usize = 50;

pub(super) fn routes() -> Routes {
    Routes::new()
        .route("/api/scenes", heavy(scenes))
        .route("/api/range", endpoint(range))
        .route("/api/passages", endpoint(passages))
}

fn reference(params: &mut Params) -> ApiResult<String> {
    let reference = params.one("q")?;
    reference.ok_or_else(|| ApiError::bad_request("`q` is missing; give a reference"))
}

fn laid_out(
    index: &Index,
    ids: impl IntoIterator<Item = PassageId>,
    context: Option<usize>,
) -> Result<Vec<Value>> {
    ids.into_iter().map(|id| Ok(json!(WithLayout::stored(index, id, context)?))).collect()
}

fn scenes(index: &Index, mut params: Params) -> ApiResult<Response> {
    let reference = reference(&mut params)?;
    let Request { search, scene: options, explain, .. } =
        params.request(keys::SCENES, Rank::default(), MOST_SCENES)?;

    let context = params.context()?;
    let format = params.format()?;
    params.finish()?;

    let scene = Scene::cited(index, &reference)?;
    let reader = SceneReader::new(index);
    let (rows, notes) = reader.answer(&scene, options, &search, explain)?;
    if format == ResponseFormat::Csv {
        return reply::csv("scenes", Table::of(rows.iter().map(Ok), explain));
    }
    reply::json(&json!({
        "hits": rows,
        "query": laid_out(index, scene.ids.iter().copied(), context)?,
        "notes": notes,
    }))
}

/// The stretch that some typed text names, or null if it is one line, or Latin.
fn range(index: &Index, mut params: Params) -> ApiResult<Response> {
    let typed = reference(&mut params)?;
    params.finish()?;
    let Some(ids) = index.resolver().find_if_stretch_or_section(&typed)? else {
        return reply::json(&json!({ "range": null }));
    };
    let work = &index.store.work_of(ids[0])?.name;
    let locus = index.store.locus(ids[0])?;
    let end = index.store.locus(ids[ids.len() - 1])?;
    let full = format!("{work}:{locus}-{end}");
    // Where an editor has moved a line to either end, the ends alone name other lines.
    let names_the_same =
        index.resolver().find_if_stretch(&full).is_ok_and(|it| it.as_ref() == Some(&ids));
    let loci: Vec<&str> = ids.iter().map(|&id| index.store.locus(id)).collect::<Result<_>>()?;
    let reference = if names_the_same { full } else { typed };
    reply::json(&json!({
        "range": { "work": work, "locus": locus, "end": end, "reference": reference, "loci": loci },
    "is_scene": ids.len() <= crate::search::scenes::LONGEST_SCENE,
    }))
}

/// So many passages in a row, from the one that a reference names, as far as its work goes.
fn passages(index: &Index, mut params: Params) -> ApiResult<Response> {
    let reference = reference(&mut params)?;
    let k = params.number("k", 1..=MAX_ROWS)?.unwrap_or(1);
    let context = params.context()?;
    params.finish()?;
    let first = index.find(&reference)?;
    let ids = (first.0..index.store.work_of(first)?.ids.end).take(k).map(PassageId);
    reply::json(&json!({ "passages": laid_out(index, ids, context)? }))
}
