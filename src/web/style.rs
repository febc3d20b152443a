//! Stylometry: `/api/stats`, `/api/patterns` and `/api/occurrences`.

use axum::response::Response;
use serde::Serialize;
use serde_json::json;

use super::params::{MAX_ROWS, Params};
use super::reply::{self, Answer, Format, Refusal};
use super::setting::{self, Set};
use crate::Index;
use crate::grammar::Label;
use crate::stats::{By, Difference, Pattern, PatternSearch, Per, Study};

const MOST_SELECTIONS: usize = 4;
/// Finding patterns sorts every suffix of the selections' labels, in memory.
const MOST_PASSAGES: usize = 200_000;
const MOST_PATTERNS: usize = 200;

/// The parameters that all three routes take.
struct Asked {
    selections: Vec<String>,
    format: Format,
}

impl Asked {
    fn take(params: &mut Params) -> Answer<Asked> {
        let selections = params.selections("selection")?;
        Ok(Asked { selections, format: params.choice("format")?.unwrap_or_default() })
    }

    fn study<'a>(&self, index: &'a Index) -> Answer<Study<'a>> {
        let too_many = self.selections.len() > MOST_SELECTIONS;
        if too_many || index.select_all(&self.selections)?.len() > MOST_PASSAGES {
            return Err(Refusal::bad(format!(
                "the reading room studies up to {MOST_SELECTIONS} selections and {MOST_PASSAGES} \
                 passages; for more, use `vestigia stats` and `vestigia patterns`"
            )));
        }
        Ok(Study::new(index, &self.selections)?)
    }

    /// `subject` is the field that says what a row counts.
    fn counts(&self, study: &Study, subject: &str, rows: &[impl Serialize]) -> Answer<Response> {
        if self.format == Format::Csv {
            let columns = ["work", "book", subject, "count", "per_passage", "per_word"];
            let columns = [&columns[..], &["passages", "words", "selection"]].concat();
            return reply::csv(&format!("{subject}s"), &columns, rows.iter().map(Ok));
        }
        reply::json(&json!({ "rows": rows, "notes": study.mixed_labellers().as_slice() }))
    }

    fn differences(
        &self,
        study: &Study,
        subject: &str,
        per: Per,
        rows: &[Difference],
    ) -> Answer<Response> {
        if self.format == Format::Csv {
            let columns = "first/name first/count first/rate second/name second/count second/rate \
                per difference interval ratio effect effect_interval clear";
            let columns: Vec<&str> = [subject].into_iter().chain(columns.split(' ')).collect();
            return reply::csv("differences", &columns, rows.iter().map(Ok));
        }
        // The cautions are worded for the command line.
        let reworded = |caution: String| caution.replace("with `--per word`", "rates per word");
        let cautions = study.cautions(per)?.into_iter().map(reworded);
        let notes: Vec<String> = cautions.chain(study.mixed_labellers()).collect();
        reply::json(&json!({ "rows": rows, "notes": notes }))
    }
}

/// The rate to compare, if `differences` are asked for.
fn compared_per(params: &mut Params) -> Answer<Option<Per>> {
    let per = params.choice("per")?.unwrap_or(Per::Passage);
    Ok(params.flag("differences")?.then_some(per))
}

pub(super) fn stats(index: &Index, mut params: Params) -> Answer<Response> {
    let (asked, per) = (Asked::take(&mut params)?, compared_per(&mut params)?);
    let by = params.choice("by")?.unwrap_or(By::Work);
    params.finish()?;
    let study = asked.study(index)?;
    if let Some(per) = per {
        return asked.differences(&study, "label", per, &study.differences(Label::ALL, per)?);
    }
    let counts = study.counts(by)?;
    let rows = counts.iter().flat_map(|part| Label::ALL.iter().map(|&label| part.row(label)));
    asked.counts(&study, "label", &rows.collect::<Vec<_>>())
}

pub(super) fn patterns(index: &Index, mut params: Params) -> Answer<Response> {
    let (asked, per) = (Asked::take(&mut params)?, compared_per(&mut params)?);
    let usual = PatternSearch::default();
    let search = PatternSearch {
        min_len: params.number("min_len", 1..=100)?.unwrap_or(usual.min_len),
        top: params.number("top", 1..=MOST_PATTERNS)?.unwrap_or(usual.top),
        opening: params.flag("opening")?,
        ..usual
    };
    params.finish()?;
    let study = asked.study(index)?;
    if let Some(per) = per {
        return asked.differences(&study, "pattern", per, &study.telling_patterns(&search, per)?);
    }
    let runs = study.patterns_side_by_side(By::Selection, &search, MOST_SELECTIONS)?;
    asked.counts(&study, "pattern", &runs.into_iter().flatten().flatten().collect::<Vec<_>>())
}

pub(super) fn occurrences(index: &Index, mut params: Params) -> Answer<Response> {
    let (asked, pattern) = (Asked::take(&mut params)?, params.one::<Pattern>("pattern")?);
    let (opening, offset) = (params.flag("opening")?, params.offset()?);
    let k = params.number("k", 1..=MAX_ROWS)?.unwrap_or(10);
    let context = setting::context(&mut params)?;
    params.finish()?;
    let pattern = pattern
        .ok_or_else(|| Refusal::bad("`pattern` is missing; give labels, as in act,act-neg"))?;
    let study = asked.study(index)?;
    let found = study.occurrences(&pattern, opening)?;
    if asked.format == Format::Csv {
        return reply::csv("passages", &["work", "locus", "count", "text"], found.iter().map(Ok));
    }
    let mut rows = Vec::new();
    for occurrence in found.iter().skip(offset).take(k) {
        let mut row = json!(Set::stored(index, occurrence.id, context)?);
        row["count"] = occurrence.count.into();
        rows.push(row);
    }
    reply::json(&json!({ "rows": rows, "total": found.len() }))
}
