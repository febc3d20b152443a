//! Scenes: `/api/scenes`, and `/api/range` and `/api/passages`, by which a page names and reads one.

use axum::response::Response;
use serde_json::{Value, json};

use super::layout::WithLayout;
use super::params::{MAX_ROWS, Params};
use super::pool::{deadline, own_pool};
use super::reply::{self, ApiError, ApiResult, ResponseFormat};
use super::{Routes, endpoint};
use crate::report::Table;
use crate::search::scenes::{
    Lean, Scene, SceneModel, SceneOptions, SceneQuery, SceneReader, check_length,
};
use crate::{Index, PassageId, Result, Search};

/// The text that is scored grows with the hits that are wanted.
const MOST_SCENES: usize = 50;

pub(super) fn routes() -> Routes {
    Routes::new()
        .route("/api/scenes", endpoint(scenes))
        .route("/api/range", endpoint(range))
        .route("/api/passages", endpoint(passages))
}

fn scene_options(params: &mut Params) -> ApiResult<SceneOptions> {
    let lean = match params.one::<String>("lean")?.as_deref() {
        None => Lean::Neither,
        Some("subject") => Lean::Subject,
        Some("manner") => Lean::Manner,
        Some(_) => return Err(ApiError::bad_request("`lean` must be one of subject, manner")),
    };
    let mut options = SceneOptions { lean, ..SceneOptions::default() };
    for ignored in params.all("ignore")? {
        match &*ignored {
            "names" => options.without_names = true,
            "shared" => options.without_shared = true,
            _ => return Err(ApiError::bad_request("`ignore` must be one of names, shared")),
        }
    }
    Ok(options)
}

/// A scene has a score of its own, so it takes no ranker.
fn scene_search(params: &mut Params) -> ApiResult<Search> {
    let mut search = params.scope()?;
    search.k = params.number("k", 1..=MOST_SCENES)?.unwrap_or(search.k);
    search.min_score = params.one("min_score")?;
    Ok(search)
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
    let options = scene_options(&mut params)?;
    let search = scene_search(&mut params)?;
    let deadline = deadline(&mut params)?;
    let explain = params.flag("explain")?;
    let context = params.context()?;
    let format = params.format()?;
    params.finish()?;

    let Some(ids) = index.find_if_stretch(&reference)? else {
        // This has the better message for a work or a line that is not there.
        index.find_all(&reference)?;
        let message = format!("`{reference}` is no range; give one such as `Aen. 1.81-123`");
        return Err(ApiError::bad_request(message));
    };
    check_length(&format!("`{reference}`"), ids.len())?;
    let scene = Scene::stored(index, ids.clone())?;
    let query = SceneQuery::new(&scene, options, SceneModel::embedded());
    let reader = SceneReader::new(index).until(deadline);
    let results = own_pool()?.install(|| reader.search(&query, &search))?;
    let hits = results.hits.iter().zip(1..);
    let rows = hits.map(|(hit, rank)| index.scene_row(rank, hit, explain.then_some(&query)));
    if format == ResponseFormat::Csv {
        return reply::csv("scenes", Table::of_scenes(rows, explain));
    }
    reply::json(&json!({
        "hits": rows.collect::<Result<Vec<_>>>()?,
        "query": laid_out(index, ids, context)?,
        "notes": results.notes,
    }))
}

/// The stretch that some typed text names, or null if it is one line, or Latin.
fn range(index: &Index, mut params: Params) -> ApiResult<Response> {
    let typed = reference(&mut params)?;
    params.finish()?;
    let Some(ids) = index.find_if_stretch(&typed)? else {
        return reply::json(&json!({ "range": null }));
    };
    let work = &index.work_of(ids[0])?.name;
    let locus = index.locus(ids[0])?;
    let end = index.locus(ids[ids.len() - 1])?;
    let full = format!("{work}:{locus}-{end}");
    // Where an editor has moved a line to either end, the ends alone name other lines.
    let names_the_same = index.find_if_stretch(&full).is_ok_and(|it| it.as_ref() == Some(&ids));
    let loci: Vec<&str> = ids.iter().map(|&id| index.locus(id)).collect::<Result<_>>()?;
    let reference = if names_the_same { full } else { typed };
    reply::json(&json!({
        "range": { "work": work, "locus": locus, "end": end, "reference": reference, "loci": loci },
    }))
}

/// So many passages in a row, from the one that a reference names, as far as its work goes.
fn passages(index: &Index, mut params: Params) -> ApiResult<Response> {
    let reference = reference(&mut params)?;
    let k = params.number("k", 1..=MAX_ROWS)?.unwrap_or(1);
    let context = params.context()?;
    params.finish()?;
    let first = index.find(&reference)?;
    let ids = (first.0..index.work_of(first)?.ids.end).take(k).map(PassageId);
    reply::json(&json!({ "passages": laid_out(index, ids, context)? }))
}
