//! `/api/kinds` and `/api/margin`: a line's parallels of each kind, and the lines with a strong one.

use axum::response::Response;

use serde::Serialize;
use serde_json::json;

use super::layout::{Layout, WithLayout};
use super::params::{MAX_ROWS, Params};

use super::query::Asked;
use super::reply::{self, ApiError, ApiResult, ResponseFormat};
use super::{Routes, endpoint, heavy};
use crate::report::{Note, Table, notes};
use crate::search::Cited;
use crate::search::request::{Request, keys};
use crate::search::sections;
use crate::search::{BookSearch, HeadedParallel, Heading, PER_HEADING, PhraseCount};
use crate::stats::Choice;
use crate::{Index, Passage, PassageId, Rank, Strength};

/// A page asks for its margin a part at a time, so that little is wasted when the reader turns it.
const MOST_MARGIN_LINES: usize = 100;

pub(super) fn routes() -> Routes {
    Routes::new().route("/api/kinds", endpoint(kinds)).route("/api/margin", heavy(margin))
}

impl Choice for Heading {
    const ALL: &[Self] = &Heading::ALL;

    fn name(self) -> &'static str {
        match self {
            Heading::SharedWords => "words",
            Heading::SameEvent => "event",
            Heading::SameBuild => "build",
            Heading::SameGrammar => "grammar",
        }
    }
}

#[derive(Serialize)]
struct JudgedParallel {
    #[serde(flatten)]
    row: HeadedParallel,
    kind: &'static str,
}

#[derive(Serialize)]
struct KindsResponse<'a> {
    hits: Vec<WithLayout<'a, JudgedParallel>>,
    query: WithLayout<'a, &'a Passage>,
    /// Whether the query is a passage of the index.
    stored: bool,
    phrase: Option<PhraseCount>,
    notes: Vec<Note>,
}

fn kinds(index: &Index, mut params: Params) -> ApiResult<Response> {
    let asked = Asked::take(&mut params)?;
    let headings = params.choice("kind")?.map_or(Heading::ALL.to_vec(), |one| vec![one]);
    let has_k = params.has("k");
    let Request { mut search, explain, .. } =
        params.request(keys::HEADINGS, Rank::default(), MAX_ROWS)?;
    if !has_k {
        search.k = PER_HEADING;
    }
    let context = params.context()?;
    let format = params.format()?;
    params.finish()?;

    let probe = asked.probe(index)?;
    let sections = sections(index, &headings, &probe, &search, explain)?;
    if format == ResponseFormat::Csv {
        let rows = sections.into_iter().flat_map(|section| section.rows);
        return reply::csv("parallels", Table::of(rows.map(Ok), explain));
    }

    let notes = notes::of_sections(index, &probe, &search, &sections)?;
    let phrase = sections.iter().find_map(|section| section.phrase.clone());
    let mut hits = Vec::new();
    for row in sections.into_iter().flat_map(|section| section.rows) {
        let layout = Layout::if_asked(index, &row.parallel.passage, Some(row.id), context)?;
        hits.push(WithLayout {
            row: JudgedParallel { kind: Choice::name(row.heading), row },
            layout,
        });
    }
    let layout = Layout::if_asked(index, probe.passage(), probe.id, context)?;
    let query = WithLayout { row: probe.passage(), layout };
    reply::json(&KindsResponse { hits, query, stored: probe.id.is_some(), phrase, notes })
}

/// Of `lines` lines that begin at `from`, those that find a strong entry of `vestigia parallels`.
fn margin(index: &Index, mut params: Params) -> ApiResult<Response> {
    let from = params.one::<String>("from")?;
    let count = params.number("lines", 1..=MOST_MARGIN_LINES)?.unwrap_or(MOST_MARGIN_LINES);
    let search = params.request(keys::SCOPE, Rank::Hybrid, 0)?.search;
    params.finish()?;

    let from = from.ok_or_else(|| {
        ApiError::bad_request("`from` is missing; give a reference such as vergil.aeneid:4.1")
    })?;
    let first = index.resolver().find_all(&from)?[0];
    let rest_of_work = first.0..index.store.work_of(first)?.ids.end;
    let lines: Vec<PassageId> = rest_of_work.take(count).map(PassageId).collect();
    let book = BookSearch { search, ..BookSearch::default() };
    let found = book.run_on(index, &lines, &())?;
    let mut marks = Vec::new();
    let mut strong = Vec::from_iter(found.entries.iter().map(|entry| &entry.echo));
    strong.retain(|echo| echo.strength() == Strength::Strong && lines.contains(&echo.line));
    strong.sort_by(|a, b| a.line.cmp(&b.line).then(a.by_rank(b)));
    strong.dedup_by_key(|echo| echo.line);
    for echo in strong {
        marks.push(json!({ "target": Cited::of(index, echo.line)?, "source": Cited::of(index, echo.hit.id)? }));
    }
    reply::json(&json!({ "marks": marks, "notes": found.notes }))
}
