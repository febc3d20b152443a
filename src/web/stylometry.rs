//! Stylometry: `/api/stats`, `/api/patterns` and `/api/occurrences`.

use axum::response::Response;
use serde::Serialize;
use serde_json::json;

use super::layout::WithLayout;
use super::params::{MAX_ROWS, Params};
use super::reply::{self, ApiError, ApiResult, ResponseFormat};
use crate::Index;
use crate::grammar::Label;
use crate::report::{Table, notes};
use crate::stats::{Difference, Grouping, LabelCounts, Pattern, PatternSearch, RateUnit, Study};

const MOST_SELECTIONS: usize = 4;
/// Finding patterns sorts every suffix of the selections' labels, in memory.
const MOST_PASSAGES: usize = 200_000;
const MOST_PATTERNS: usize = 200;

/// The parameters that all three routes take.
struct StudyRequest {
    selections: Vec<String>,
    format: ResponseFormat,
}

impl StudyRequest {
    fn take(params: &mut Params) -> ApiResult<StudyRequest> {
        let selections = params.selections("selection")?;
        Ok(StudyRequest { selections, format: params.format()? })
    }

    fn study<'a>(&self, index: &'a Index) -> ApiResult<Study<'a>> {
        let too_many = self.selections.len() > MOST_SELECTIONS;
        if too_many || index.resolver().select_all(&self.selections)?.len() > MOST_PASSAGES {
            return Err(ApiError::bad_request(format!(
                "the reading room studies up to {MOST_SELECTIONS} selections and {MOST_PASSAGES} \
                 passages; for more, use `vestigia stats` and `vestigia patterns`"
            )));
        }
        Ok(Study::new(index, &self.selections)?)
    }

    fn differences(
        &self,
        study: &Study,
        unit: RateUnit,
        rows: &[Difference],
    ) -> ApiResult<Response> {
        match self.format {
            ResponseFormat::Csv => reply::csv("differences", Table::of_differences(rows)),
            ResponseFormat::Json => rows_and_notes(study, rows, Some(unit)),
        }
    }
}

fn rows_and_notes(
    study: &Study,
    rows: &[impl Serialize],
    compared_per: Option<RateUnit>,
) -> ApiResult<Response> {
    reply::json(&json!({ "rows": rows, "notes": notes::of_study(study, compared_per)? }))
}

/// The rate to compare, if `differences` are asked for.
fn compared_per(params: &mut Params) -> ApiResult<Option<RateUnit>> {
    let per = params.choice("per")?.unwrap_or(RateUnit::Passage);
    Ok(params.flag("differences")?.then_some(per))
}

pub(super) fn stats(index: &Index, mut params: Params) -> ApiResult<Response> {
    let request = StudyRequest::take(&mut params)?;
    let compared_per = compared_per(&mut params)?;
    let grouping = params.choice("by")?.unwrap_or(Grouping::Work);
    params.finish()?;
    let study = request.study(index)?;
    if let Some(unit) = compared_per {
        return request.differences(&study, unit, &study.differences(Label::ALL, unit)?);
    }
    let counts = study.counts(grouping)?;
    let rows = LabelCounts::rows(&counts, Label::ALL);
    match request.format {
        ResponseFormat::Csv => reply::csv("labels", Table::of_all(&rows)),
        ResponseFormat::Json => rows_and_notes(&study, &rows, None),
    }
}

pub(super) fn patterns(index: &Index, mut params: Params) -> ApiResult<Response> {
    let request = StudyRequest::take(&mut params)?;
    let compared_per = compared_per(&mut params)?;
    let defaults = PatternSearch::default();
    let search = PatternSearch {
        min_len: params.number("min_len", 1..=100)?.unwrap_or(defaults.min_len),
        top: params.number("top", 1..=MOST_PATTERNS)?.unwrap_or(defaults.top),
        opening: params.flag("opening")?,
        ..defaults
    };
    params.finish()?;
    let study = request.study(index)?;
    if let Some(unit) = compared_per {
        return request.differences(&study, unit, &study.telling_patterns(&search, unit)?);
    }
    let runs = study.patterns_side_by_side(Grouping::Selection, &search, MOST_SELECTIONS)?;
    let rows: Vec<_> = runs.unwrap_or_default().into_iter().flatten().collect();
    match request.format {
        ResponseFormat::Csv => reply::csv("patterns", Table::of_all(&rows)),
        ResponseFormat::Json => rows_and_notes(&study, &rows, None),
    }
}

pub(super) fn occurrences(index: &Index, mut params: Params) -> ApiResult<Response> {
    let request = StudyRequest::take(&mut params)?;
    let pattern = params.one::<Pattern>("pattern")?;
    let opening = params.flag("opening")?;
    let offset = params.offset()?;
    let k = params.number("k", 1..=MAX_ROWS)?.unwrap_or(10);
    let context = params.context()?;
    params.finish()?;
    let pattern = pattern.ok_or_else(|| {
        ApiError::bad_request("`pattern` is missing; give labels, as in act,act-neg")
    })?;
    let study = request.study(index)?;
    let found = study.occurrences(&pattern, opening)?;
    if request.format == ResponseFormat::Csv {
        return reply::csv("passages", Table::of_all(&found));
    }
    let mut rows = Vec::new();
    for occurrence in found.iter().skip(offset).take(k) {
        let mut row = json!(WithLayout::stored(index, occurrence.id, context)?);
        row["count"] = occurrence.count.into();
        rows.push(row);
    }
    reply::json(&json!({ "rows": rows, "total": found.len() }))
}
