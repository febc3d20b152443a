//! `/api/apparatus`: the parallels of a book, as a document.

use axum::response::Response;

use super::params::{MAX_ROWS, Params};
use super::reply::{self, ApiError, ApiResult};
use crate::search::request::keys;
use crate::{Apparatus, BookSearch, Index, Markup, Rank};

/// More would outlast the time that a long search is given.
const MOST_LINES: usize = 1500;

pub(super) fn apparatus(index: &Index, mut params: Params) -> ApiResult<Response> {
    let selections = params.selections("selection")?;
    let search = params.request(keys::BOOK, Rank::Hybrid, MAX_ROWS)?.search;
    let markup = reply::markup(&mut params)?.unwrap_or(Markup::Html);
    params.finish()?;
    if index.resolver().select_all(&selections)?.len() > MOST_LINES {
        return Err(ApiError::bad_request(format!(
            "an apparatus is made for at most {MOST_LINES} lines at a time"
        )));
    }
    let found = BookSearch { search, ..BookSearch::default() }.run(index, &selections, &())?;
    reply::document("apparatus", markup, markup.file(Apparatus::of(index, &found)?.written(markup)))
}
