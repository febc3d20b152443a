//! `/api/phrase`: the history of a phrase.

use axum::response::Response;
use serde::Serialize;
use serde_json::json;

use super::layout::WithLayout;
use super::params::{MAX_ROWS, Params};
use super::reply::{self, ApiError, ApiResult, ResponseFormat};
use crate::report::{Table, phrase_document};
use crate::search::PlaceRow;
use crate::search::request::{Request, keys};
use crate::{Index, Passage, PassageId, Phrase, Place, Rank, Result};

/// A row of the command line, with its passages laid out if that was asked for.
#[derive(Serialize)]
struct ListedPlace<'a> {
    #[serde(flatten)]
    row: PlaceRow<'a>,
    date: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    passages: Vec<WithLayout<'a, Passage>>,
    quoted_by: Vec<ListedPlace<'a>>,
}

pub(super) fn phrase(index: &Index, mut params: Params) -> ApiResult<Response> {
    let words = params.one::<String>("words")?.unwrap_or_default();
    let Request { search, count, phrase: options, .. } =
        params.request(keys::PHRASE, Rank::default(), MAX_ROWS)?;
    let author = params.one::<String>("author")?;
    let offset = params.offset()?;
    let context = params.context()?;
    let markup = reply::markup(&mut params)?;
    let format = params.format()?;
    params.finish()?;

    let mut phrase: Phrase = words.parse()?;
    phrase.options = options;
    let mut history = index.phrase(&phrase, &search)?;
    let bibliography = index.bibliography()?;
    let authors = history.rates(&bibliography)?;
    if count && author.is_some() {
        return Err(ApiError::bad_request("`author` narrows the passages, and `count` lists none"));
    } else if count {
        return reply::rates(&authors, &history.notes, format);
    }
    if let Some(name) = author {
        let author = authors.iter().find(|it| it.author == name);
        history.places.retain(|place| author.is_some_and(|it| it.wrote(place.first())));
    }
    let total = history.places.len();
    if let Some(markup) = markup {
        reply::check_download(total, "phrase")?;
        let places = history.gathered(index, &bibliography, total)?;
        return reply::document(
            "phrase",
            markup,
            phrase_document(index, &words, history.summary(), &places, markup)?,
        );
    }
    if format == ResponseFormat::Csv {
        reply::check_download(total, "phrase")?;
        let places = history.with_quoted(index, &bibliography, total)?.into_iter();
        let rows = places.map(|(place, quoted)| PlaceRow::of(&bibliography, place, quoted));
        return reply::csv("phrase", Table::of(rows, false));
    }

    let listed = |place: &Place, quoted, quoted_by| -> Result<ListedPlace> {
        let ids = (place.first().0..=place.last().0).filter(|_| context.is_some());
        Ok(ListedPlace {
            row: PlaceRow::of(&bibliography, place, quoted)?,
            date: bibliography.years(place.first()).map(|years| years.to_string()),
            passages: ids
                .map(|id| WithLayout::stored(index, PassageId(id), context))
                .collect::<Result<_>>()?,
            quoted_by,
        })
    };
    let gathered = history.gathered(index, &bibliography, total)?;
    let mut rows = Vec::new();
    for (place, quoting) in gathered.iter().skip(offset).take(search.k) {
        let quoting = quoting.iter().take(MAX_ROWS).map(|it| listed(it, Some(place), Vec::new()));
        rows.push(listed(place, None, quoting.collect::<Result<_>>()?)?);
    }
    reply::json(&json!({
        "rows": rows,
        "total": gathered.len(),
        "places": total,
        "exact": history.places.iter().filter(|place| place.is_exact).count(),
        "authors": authors,
        "notes": history.notes,
    }))
}
