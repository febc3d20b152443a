//! What there is to read: `/api/works`, `/api/labels`, `/api/text` and `/api/scansion`.

use std::collections::BTreeMap;

use axum::response::Response;
use serde::Serialize;
use serde_json::json;

use super::layout;
use super::params::Params;
use super::reply::{self, ApiError, ApiResult};
use super::stretches::{self, Stretch};
use super::words::ScannedLine;
use crate::cite::WorkRow;
use crate::grammar::Label;
use crate::label::Scan;
use crate::{Index, Passage, PassageId, Result, Word, Work};

/// A row of `info`, with how many lines it has in each metre, and how its loci are cited.
#[derive(Serialize)]
struct ShelvedWork<'a> {
    #[serde(flatten)]
    row: WorkRow<'a>,
    metres: BTreeMap<&'static str, usize>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    cited_as: BTreeMap<&'a str, String>,
}

fn metres_of(index: &Index, work: &Work) -> Result<BTreeMap<&'static str, usize>> {
    let mut counts = BTreeMap::new();
    for id in work.ids.clone() {
        let scan = index.store.scan(PassageId(id))?;
        if let Some(line) = scan.scansion().filter(|line| line.opens_line()) {
            *counts.entry(line.metre.name()).or_default() += 1;
        }
    }
    Ok(counts)
}

pub(super) fn works(index: &Index, params: Params) -> ApiResult<Response> {
    params.finish()?;
    let bibliography = index.bibliography()?;
    let works = bibliography.rows().map(|row| {
        let cited_as = bibliography.respelt_starts(row.work)?;
        Ok(ShelvedWork { metres: metres_of(index, row.work)?, cited_as, row })
    });
    let works: Vec<ShelvedWork> = works.collect::<Result<_>>()?;
    reply::json(&json!({ "works": works, "version": env!("CARGO_PKG_VERSION") }))
}

/// The works that `q` names, as an author, a title or an abbreviation.
pub(super) fn named(index: &Index, mut params: Params) -> ApiResult<Response> {
    let name: String = params.one("q")?.unwrap_or_default();
    params.finish()?;
    let (works, sure) = index.resolver().works_named(name.trim());
    reply::json(&json!({ "works": works, "sure": sure }))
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
    work: String,
    locus: String,
    pieces: Vec<String>,
    words: Vec<Word>,
    headwords: Vec<Option<String>>,
    verse: bool,
    /// Each corrected word as it was, by its position.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    was: BTreeMap<usize, Word>,
}

#[derive(Serialize)]
struct Page<'a> {
    work: &'a str,
    pages: &'a [Stretch],
    /// A position in `pages`.
    page: usize,
    passages: Vec<PageLine>,
}

/// A work's pages, and the position of the one that holds the locus `at`, or else of the first.
fn pages_asked(index: &Index, mut params: Params) -> ApiResult<(Vec<Stretch>, usize)> {
    let work = params.one::<String>("work")?;
    let at = params.one::<String>("at")?;
    params.finish()?;
    let work =
        work.ok_or_else(|| ApiError::bad_request("`work` is missing; /api/works lists them"))?;
    let id = match at {
        Some(locus) => index.resolver().find_all(&format!("{work}:{locus}"))?[0],
        None => index.select(&work)?[0],
    };
    let pages = stretches::pages(index, id)?;
    let page = stretches::stretch_of(&pages, id);
    Ok((pages, page))
}

fn passages_on(index: &Index, page: &Stretch) -> Result<Vec<Passage>> {
    (page.first.0..).take(page.passages).map(|id| index.passage(PassageId(id))).collect()
}

fn before_correction(
    index: &Index,
    id: PassageId,
    shown: &Passage,
) -> Result<BTreeMap<usize, Word>> {
    let earlier = index.store.uncorrected(id)?.filter(|it| it.text == shown.text);
    let pairs = earlier.into_iter().flat_map(|it| it.words).zip(&shown.words).enumerate();
    let changed = pairs.filter(|(_, (old, new))| {
        (&old.lemma, old.label, old.morph) != (&new.lemma, new.label, new.morph)
    });
    Ok(changed.map(|(at, (old, _))| (at, old)).collect())
}

pub(super) fn text(index: &Index, params: Params) -> ApiResult<Response> {
    let (pages, page) = pages_asked(index, params)?;
    let passages = passages_on(index, &pages[page])?;
    let earlier = (pages[page].first.0..)
        .zip(&passages)
        .map(|(id, shown)| before_correction(index, PassageId(id), shown));
    let earlier = earlier.collect::<Result<Vec<_>>>()?;
    let lines = passages.into_iter().zip(earlier).map(|(passage, was)| PageLine {
        was,
        pieces: layout::pieces(&passage.text),
        headwords: layout::headwords(&passage),
        verse: passage.scan != Scan::Prose,
        work: passage.work,
        locus: passage.locus,
        words: passage.words,
    });
    let work = &index.store.work_of(pages[page].first)?.name;
    reply::json(&Page { work, pages: &pages, page, passages: lines.collect() })
}

/// The scansion of each passage that `/api/text` gives for the same parameters.
pub(super) fn scansion(index: &Index, params: Params) -> ApiResult<Response> {
    let (pages, page) = pages_asked(index, params)?;
    let passages = passages_on(index, &pages[page])?;
    let lines: Vec<ScannedLine> = passages.iter().map(ScannedLine::of).collect();
    reply::json(&json!({ "lines": lines }))
}
