//! What there is to read: `/api/works`, `/api/labels` and `/api/text`.

use axum::response::Response;
use serde::Serialize;
use serde_json::json;

use super::layout;
use super::params::Params;
use super::reply::{self, ApiError, ApiResult};
use super::stretches::{self, Stretch};
use crate::grammar::Label;
use crate::{Index, PassageId, Word};

pub(super) fn works(index: &Index, params: Params) -> ApiResult<Response> {
    params.finish()?;
    let bibliography = index.bibliography()?;
    let works: Vec<_> = bibliography.rows().collect();
    reply::json(&json!({ "works": works, "version": env!("CARGO_PKG_VERSION") }))
}

pub(super) fn labels(_: &Index, params: Params) -> ApiResult<Response> {
    params.finish()?;
    let labels = Label::ALL.iter().map(
        |label| json!({ "label": label, "parent": label.parent(), "meaning": label.meaning() }),
    );
    reply::json(&json!({ "labels": labels.collect::<Vec<_>>() }))
}

#[derive(Serialize)]
struct PageLine {
    locus: String,
    pieces: Vec<String>,
    words: Vec<Word>,
}

#[derive(Serialize)]
struct Page<'a> {
    work: &'a str,
    pages: &'a [Stretch],
    /// A position in `pages`.
    page: usize,
    passages: Vec<PageLine>,
}

/// The page of a work that holds the locus `at`, or else its first.
pub(super) fn text(index: &Index, mut params: Params) -> ApiResult<Response> {
    let work = params.one::<String>("work")?;
    let at = params.one::<String>("at")?;
    params.finish()?;
    let work =
        work.ok_or_else(|| ApiError::bad_request("`work` is missing; /api/works lists them"))?;
    let id = match at {
        Some(locus) => index.find_start(&format!("{work}:{locus}"))?,
        None => index.select(&work)?[0],
    };
    let pages = stretches::pages(index, id)?;
    let page = stretches::stretch_of(&pages, id);
    let mut passages = Vec::new();
    for id in (pages[page].first.0..).take(pages[page].passages) {
        let passage = index.passage(PassageId(id))?;
        let pieces = layout::pieces(&passage.text);
        passages.push(PageLine { locus: passage.locus, pieces, words: passage.words });
    }
    reply::json(&Page { work: &index.work_of(id)?.name, pages: &pages, page, passages })
}
