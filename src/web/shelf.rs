//! What there is to read: `/api/works`, `/api/labels` and `/api/text`.

use axum::response::Response;
use serde::Serialize;
use serde_json::json;

use super::bands::{self, Band};
use super::params::Params;
use super::reply::{self, Answer, Refusal};
use super::setting;
use crate::grammar::Label;
use crate::{Index, PassageId, Result, Word};

pub(super) fn works(index: &Index, params: Params) -> Answer<Response> {
    params.finish()?;
    reply::json(&json!({ "works": index.works(), "version": env!("CARGO_PKG_VERSION") }))
}

pub(super) fn labels(_: &Index, params: Params) -> Answer<Response> {
    params.finish()?;
    let row = |of: &Label| json!({ "label": of, "parent": of.parent(), "meaning": of.meaning() });
    reply::json(&json!({ "labels": Label::ALL.iter().map(row).collect::<Vec<_>>() }))
}

#[derive(Serialize)]
struct Line {
    locus: String,
    pieces: Vec<String>,
    words: Vec<Word>,
}

#[derive(Serialize)]
struct Page<'a> {
    work: &'a str,
    pages: &'a [Band],
    /// A position in `pages`.
    page: usize,
    passages: Vec<Line>,
}

/// The page of a work that holds the locus `at`, or else its first.
pub(super) fn text(index: &Index, mut params: Params) -> Answer<Response> {
    let (work, at) = (params.one::<String>("work")?, params.one::<String>("at")?);
    params.finish()?;
    let work = work.ok_or_else(|| Refusal::bad("`work` is missing; /api/works lists them"))?;
    let id = match at {
        Some(locus) => index.find(&format!("{work}:{locus}"))?,
        None => index.select(&work)?[0],
    };
    let pages = bands::pages(index, id)?;
    let page = bands::band_of(&pages, id);
    let line = |id| {
        let passage = index.passage(PassageId(id))?;
        let pieces = setting::pieces(&passage.text);
        Ok(Line { locus: passage.locus, pieces, words: passage.words })
    };
    let ids = (pages[page].first.0..).take(pages[page].passages);
    let passages = ids.map(line).collect::<Result<_>>()?;
    reply::json(&Page { work: &index.work_of(id)?.name, pages: &pages, page, passages })
}
