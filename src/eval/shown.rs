//! How much of a commentary `parallels` shows, when all of an index is searched.
//!
//! A row is found if one entry's spans cover a passage of its target and one of its source. The
//! baseline is what a plain text search would give: each line's best two passages by BM25 over
//! lemmas. Those are widened to spans as ours are, so that neither gains by how it cites.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tantivy::fieldnorm::FieldNormReader;
use tantivy::query::Bm25Weight;

use super::chance::{Cluster, interval};
use super::resolve::ResolvedParallel;
use super::{Benchmark, RowReading};
use crate::cite::Locus;
use crate::progress::Progress;
use crate::rank::Asked;
use crate::rank::echo::{SpanFinder, Spans};
use crate::search::{by_period, sources_for};
use crate::store::{BitSet, PassageId};
use crate::{BookSearch, Error, Index, Result, Search};

/// How many hits the baseline gives a line.
const BASELINE_HITS: usize = 2;

/// What one method finds of one group of rows.
#[derive(Debug, serde::Serialize)]
pub(crate) struct ShownFigure {
    pub reading: RowReading,
    pub group: &'static str,
    pub method: &'static str,
    pub hits_per_line: f64,
    pub rows: usize,
    pub found: usize,
    /// The share of the rows that is found, and its 95% interval.
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// A list, and the lines that it comments on.
pub(crate) struct Commentary<'a> {
    pub lines: Vec<PassageId>,
    /// Its rows that cite another work, under each reading that it allows.
    pub readings: Vec<(RowReading, Vec<ResolvedParallel<'a>>)>,
}

impl ResolvedParallel<'_> {
    pub fn is_covered_by(&self, spans: &Spans) -> bool {
        let covers =
            |span: &Range<u32>, ids: &[PassageId]| ids.iter().any(|id| span.contains(&id.0));
        covers(&spans.target, &self.targets) && covers(&spans.source, &self.sources)
    }
}

/// Those of some passages that lie in a book on which a row comments.
fn in_cited_books(
    index: &Index,
    ids: &[PassageId],
    rows: &[ResolvedParallel],
) -> Result<Vec<PassageId>> {
    let book_of =
        |id| Ok((index.store.run_of(id)?.work, Locus::new(index.store.locus(id)?).book()));
    let cited = rows.iter().filter_map(|row| row.targets.first()).map(|&id| book_of(id));
    let cited = cited.collect::<Result<BTreeSet<_>>>()?;
    let books = ids.iter().map(|&id| book_of(id)).collect::<Result<Vec<_>>>()?;
    Ok(ids.iter().zip(books).filter(|(_, book)| cited.contains(book)).map(|(&id, _)| id).collect())
}

impl<'a> Commentary<'a> {
    /// `target` and `source` select what the rows cite. Without the first, the lines are the books
    /// that the rows name, and without the second a row may cite any work.
    pub fn of(
        index: &Index,
        list: &'a Benchmark,
        target: &[String],
        source: &[String],
        progress: &dyn Progress,
    ) -> Result<Commentary<'a>> {
        let [named, _] = list.works_in(index);
        if target.is_empty() && named.is_empty() {
            return Err(Error::Usage(
                "the list does not name the work that it comments on; give that as the target"
                    .into(),
            ));
        }
        let mut lines =
            index.resolver().select_all(if target.is_empty() { &named } else { target })?;
        let sources = if source.is_empty() {
            index.select("*")?
        } else {
            index.resolver().select_all(source)?
        };
        let quoted = list.has_quotations().then_some(RowReading::Quoted);
        let mut readings = Vec::new();
        for reading in [RowReading::Cited].into_iter().chain(quoted) {
            readings.push((reading, list.resolve(index, &lines, &sources, reading, progress)?));
        }
        if target.is_empty() {
            lines = in_cited_books(index, &lines, &readings[0].1)?;
        }
        let faults = Vec::from_iter(
            readings[0].1.iter().filter_map(|row| Some((row.known.line, row.fault.as_ref()?))),
        );
        if let Some((line, fault)) = faults.first() {
            if faults.len() == readings[0].1.len() {
                return Err(Error::input(
                    &list.path,
                    *line,
                    format!("{fault}; nor can any other row be placed"),
                ));
            }
            let (path, count) = (list.path.display(), faults.len());
            progress.warn(&format!(
                "{path}:{line}: {fault}; such rows, {count} in all, count as missed"
            ));
        }
        let work_of = |ids: &[PassageId]| Some(index.store.run_of(*ids.first()?).ok()?.work);
        for (_, rows) in &mut readings {
            rows.retain(|row| {
                row.fault.is_some() || work_of(&row.targets) != work_of(&row.sources)
            });
        }
        if readings[0].1.is_empty() {
            return Err(Error::input(&list.path, None, "no row cites another work than its own"));
        }
        Ok(Commentary { lines, readings })
    }

    /// The figures of `parallels`, and of the baseline beside them.
    pub fn measure(
        &self,
        index: &Index,
        search: &Search,
        progress: &dyn Progress,
    ) -> Result<Vec<ShownFigure>> {
        let book = BookSearch { search: search.clone(), ..BookSearch::default() };
        let entries = book.run_on(index, &self.lines, progress)?.entries;
        let shown = Vec::from_iter(entries.into_iter().map(|entry| entry.echo.spans));
        let methods = [("parallels", shown), ("bm25", baseline(index, &self.lines, search)?)];
        let mut figures = Vec::new();
        for (reading, rows) in &self.readings {
            let mut groups = vec![("all", Vec::from_iter(rows))];
            let commented = Vec::from_iter(rows.iter().filter(|row| row.known.commented));
            groups.extend(
                (1..rows.len()).contains(&commented.len()).then_some(("commentators", commented)),
            );
            for (group, rows) in groups {
                figures.extend(
                    methods.iter().map(|(method, spans)| {
                        self.figure((*reading, group, method), &rows, spans)
                    }),
                );
            }
        }
        Ok(figures)
    }

    fn figure(
        &self,
        (reading, group, method): (RowReading, &'static str, &'static str),
        rows: &[&ResolvedParallel],
        shown: &[Spans],
    ) -> ShownFigure {
        let mut by_line = BTreeMap::new();
        for row in rows {
            let cluster =
                by_line.entry(row.targets.first()).or_insert(Cluster { credit: 0.0, rows: 0 });
            cluster.credit += f64::from(shown.iter().any(|spans| row.is_covered_by(spans)));
            cluster.rows += 1;
        }
        let clusters = Vec::from_iter(by_line.into_values());
        let found: f64 = clusters.iter().map(|cluster| cluster.credit).sum();
        let (low, high) = interval(&clusters);
        ShownFigure {
            reading,
            group,
            method,
            hits_per_line: shown.len() as f64 / self.lines.len() as f64,
            rows: rows.len(),
            found: found as usize,
            value: found / rows.len() as f64,
            low,
            high,
        }
    }
}

/// BM25 as tantivy scores it, over the text index's lemmas. Each counts once in a passage.
struct Bm25 {
    /// Each passage's length, as tantivy rounds it.
    lengths: Vec<u8>,
    /// Each lemma's weight, and its passages.
    lemmas: FxHashMap<String, (Bm25Weight, Vec<u32>)>,
}

impl Bm25 {
    fn new(index: &Index, lemmas: BTreeSet<&String>) -> Result<Bm25> {
        let store = &index.store;
        let mut lengths = Vec::with_capacity(store.len());
        for run in store.runs() {
            let words = store.segment(run).words(run.numbers())?;
            lengths.extend(
                (0..run.ids.len())
                    .map(|at| FieldNormReader::fieldnorm_to_id(words.span(at).len() as u32)),
            );
        }
        let mean_length =
            store.works().iter().map(|work| work.words).sum::<u64>() as f32 / store.len() as f32;
        let lemmas = lemmas.into_par_iter().map(|lemma| {
            let passages = store.matching(|text| text.lemma(lemma, false, |_| true))?;
            let weight = Bm25Weight::for_one_term_without_explain(
                passages.len() as u64,
                store.len() as u64,
                mean_length,
            );
            Ok((lemma.clone(), (weight, passages.iter().collect())))
        });
        Ok(Bm25 { lengths, lemmas: lemmas.collect::<Result<_>>()? })
    }

    fn best(&self, lemmas: &[String], sources: &BitSet) -> Vec<PassageId> {
        let mut scores = FxHashMap::<u32, f32>::default();
        for (weight, passages) in lemmas.iter().map(|lemma| &self.lemmas[lemma]) {
            for &id in passages.iter().filter(|&&id| sources.contains(id)) {
                *scores.entry(id).or_default() += weight.score(self.lengths[id as usize], 1);
            }
        }
        let best = scores
            .into_iter()
            .k_smallest_by(BASELINE_HITS, |a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        best.map(|(id, _)| PassageId(id)).collect()
    }
}

fn baseline(index: &Index, lines: &[PassageId], search: &Search) -> Result<Vec<Spans>> {
    let mut spans = Vec::new();
    for (_, lines) in by_period(&index.bibliography()?, lines) {
        let sources = sources_for(index, search, lines[0], &mut Vec::new())?;
        let lemmas = lines.iter().map(|&line| Ok(index.passage(line)?.content_lemmas()));
        let lemmas = lemmas.collect::<Result<Vec<_>>>()?;
        let bm25 = Bm25::new(index, lemmas.iter().flatten().collect())?;
        let found = lines.par_iter().zip(&lemmas).map(|(&line, lemmas)| {
            SpanFinder::new(&index.store, &index.learnt.model, Asked::Stored(line))?
                .spans(&bm25.best(lemmas, &sources))
        });
        spans.extend(found.collect::<Result<Vec<_>>>()?.into_iter().flatten());
    }
    Ok(spans)
}
