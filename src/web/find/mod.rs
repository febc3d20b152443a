//! Constructions: `/api/find`, `/api/like` and `/api/constructions`.

mod like;
mod ready;

use axum::response::Response;
use serde::Serialize;
use serde_json::json;

use super::layout::WithLayout;
use super::params::{MAX_ROWS, Params};

use super::reply::{self, ApiError, ApiResult, ResponseFormat};
use super::{Routes, endpoint, heavy};
use crate::cite::Bibliography;
use crate::report::Table;
use crate::search::AuthorRate;
use crate::search::construction::{Finding, FoundRow, Pattern};
use crate::search::request::{Request, keys};
use crate::{Index, Passage, PassageId, Rank, Result};

pub(super) fn routes() -> Routes {
    Routes::new()
        .route("/api/find", heavy(find))
        .route("/api/like", endpoint(like::like))
        .route("/api/constructions", endpoint(ready::constructions))
}

/// A row of the command line, with each of its `lines` laid out if that was asked for.
#[derive(Serialize)]
struct ListedFinding<'a> {
    #[serde(flatten)]
    row: FoundRow<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    passages: Vec<WithLayout<'a, Passage>>,
}

impl<'a> ListedFinding<'a> {
    fn new(
        index: &'a Index,
        bibliography: &Bibliography<'a>,
        finding: &Finding,
        context: Option<usize>,
    ) -> Result<Self> {
        let mut passages = Vec::new();
        if context.is_some() {
            for id in finding.shown.clone() {
                passages.push(WithLayout::stored(index, PassageId(id), context)?);
            }
        }
        Ok(ListedFinding { row: finding.row(bibliography)?, passages })
    }
}

fn find(index: &Index, mut params: Params) -> ApiResult<Response> {
    let pattern = params.one::<String>("pattern")?;
    let Request { search, count, by_date, .. } =
        params.request(keys::CONSTRUCTION, Rank::default(), MAX_ROWS)?;
    let author = params.one::<String>("author")?;

    let offset = params.offset()?;

    let context = params.context()?;
    let format = params.format()?;
    params.finish()?;
    let pattern = pattern.ok_or_else(|| {
        ApiError::bad_request("`pattern` is missing; give one such as [adjective] [noun] $")
    })?;
    if count && author.is_some() {
        return Err(ApiError::bad_request("`author` narrows the passages, and `count` lists none"));
    }

    let pattern: Pattern = pattern.parse()?;
    let mut findings = index.find_pattern(&pattern, &search)?;
    let bibliography = index.bibliography()?;
    let mut rates = findings.rates(index)?;
    let authors = AuthorRate::of_authors(&bibliography, &rates);
    rates.retain(|rate| rate.count > 0);
    if by_date {
        rates.sort_by_cached_key(|rate| bibliography.order_in_time(rate.first));
        findings.sort_by_date(index)?;
    }
    if count {
        return reply::rates(&rates, &findings.notes, format);
    }
    let mut chosen: Vec<&Finding> = findings.found.iter().collect();
    if let Some(name) = author {
        let author = authors.iter().find(|it| it.author == name).ok_or_else(|| {
            ApiError::bad_request(format!("`{name}` is not among the authors who were searched"))
        })?;
        chosen.retain(|finding| author.wrote(finding.id));
    }
    if format == ResponseFormat::Csv {
        reply::check_download(chosen.len(), "find")?;
        return reply::csv(
            "matches",
            Table::of(chosen.iter().map(|it| it.row(&bibliography)), false),
        );
    }
    let page = chosen.iter().skip(offset).take(search.k);
    let rows = page.map(|finding| ListedFinding::new(index, &bibliography, finding, context));
    reply::json(&json!({
        "rows": rows.collect::<Result<Vec<_>>>()?,
        "total": chosen.len(),
        "searched": findings.searched(),
        "authors": authors,
        "notes": findings.notes,
    }))
}
