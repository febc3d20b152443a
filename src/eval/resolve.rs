//! From a list's rows to passages of the index, under each reading.

use std::ops::Range;

use super::benchmark::Benchmark;
use super::known::{CitedText, KnownParallel};
use super::lookup::CitationLookup;
use super::quotation::QuotationFinder;
use crate::Index;
use crate::Result;
use crate::progress::Progress;
use crate::store::PassageId;

/// Which lines a benchmark's row is taken to be about. Figures under different readings have
/// different chances, and cannot be compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RowReading {
    /// Those whose numbers it gives, right or wrong.
    Cited,
    /// Those in which its quotations stand.
    Quoted,
}

impl RowReading {
    pub(crate) fn name(self) -> &'static str {
        match self {
            RowReading::Cited => "cited",
            RowReading::Quoted => "quoted",
        }
    }
}

/// How the target or the source of a row came by its lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum LocatedBy {
    /// Its citation alone.
    Citation,
    /// Its quotation, which stands at or near the cited line.
    NearbyQuotation,
    /// Its quotation, which stands where the citation would be with a final zero.
    RestoredZero,
    /// Its quotation, which stands elsewhere.
    DistantQuotation,
    /// Its citation, since its quotation was not found.
    CitationAsFallback,
}

/// A row with its passages. It is found if any of its targets finds any of its sources.
#[derive(Debug, Clone)]
pub(crate) struct ResolvedParallel<'a> {
    pub known: &'a KnownParallel,
    /// In corpus order. Both are empty if there is a `fault`.
    pub targets: Vec<PassageId>,
    pub sources: Vec<PassageId>,
    /// For the target, and for the source.
    pub(super) located_by: [LocatedBy; 2],
    /// Why the row cannot be resolved.
    pub fault: Option<String>,
}

impl<'a> ResolvedParallel<'a> {
    fn new(known: &'a KnownParallel, target: Located, source: Located) -> ResolvedParallel<'a> {
        let mut resolved = ResolvedParallel {
            known,
            targets: Vec::new(),
            sources: Vec::new(),
            located_by: [target.by, source.by],
            fault: None,
        };
        match (target.passages, source.passages) {
            (Err(fault), _) | (_, Err(fault)) => resolved.fault = Some(fault),
            (Ok(targets), Ok(sources)) if targets.len() == 1 && targets == sources => {
                resolved.fault = Some("the target is its own source".to_owned());
            }
            (Ok(targets), Ok(sources)) => {
                resolved.targets = targets;
                resolved.sources = sources;
            }
        }
        resolved
    }

    /// Its pairs of passages. No passage is compared with itself.
    pub fn pairs(&self) -> impl Iterator<Item = (PassageId, PassageId)> {
        let targets = self.targets.iter();
        let pairs = targets.flat_map(|&target| self.sources.iter().map(move |&id| (target, id)));
        pairs.filter(|(target, source)| target != source)
    }
}

/// The target or the source of one row.
struct Located {
    /// Or why there are none.
    passages: Result<Vec<PassageId>, String>,
    by: LocatedBy,
}

/// Finds the rows' targets, or their sources, in the selection for that side.
struct Locator<'a> {
    ids: &'a [PassageId],
    citations: CitationLookup<'a>,
    /// Only for [`RowReading::Quoted`].
    quotations: Option<QuotationFinder>,
}

impl<'a> Locator<'a> {
    fn new(
        index: &'a Index,
        ids: &'a [PassageId],
        side: &'static str,
        texts: impl Iterator<Item = &'a CitedText>,
        reading: RowReading,
        progress: &dyn Progress,
    ) -> Result<Locator<'a>> {
        let names = texts.filter_map(|text| text.citation.work.as_deref()).collect();
        let citations = CitationLookup::new(index, ids, side, &names, progress)?;
        let quotations = match reading {
            RowReading::Cited => None,
            RowReading::Quoted => {
                let lines =
                    ids.iter().map(|&id| index.store.text(id)).collect::<Result<Vec<_>>>()?;
                Some(QuotationFinder::new(lines))
            }
        };
        Ok(Locator { ids, citations, quotations })
    }

    fn locate(&self, text: &CitedText) -> Located {
        let CitedText { citation, quotation } = text;
        let cited = self.citations.cited(citation);
        let Some(finder) = self.quotations.as_ref().filter(|_| !quotation.is_empty()) else {
            return self.located(cited, LocatedBy::Citation);
        };
        let mut anchors: Vec<Range<usize>> = Vec::new();
        if let Ok(positions) = &cited {
            anchors.push(positions[0]..positions[positions.len() - 1] + 1);
        }
        let first_restored = anchors.len();
        let restored = self.citations.with_zeros_restored(citation);
        anchors.extend(restored.into_iter().map(|at| at..at + 1));
        let Some(found) = finder.find(quotation, &anchors, &self.citations.scope(citation)) else {
            return self.located(cited, LocatedBy::CitationAsFallback);
        };
        let by = match found.anchor {
            Some(anchor) if anchor < first_restored => LocatedBy::NearbyQuotation,
            Some(_) => LocatedBy::RestoredZero,
            None => LocatedBy::DistantQuotation,
        };
        self.located(Ok(found.lines.collect()), by)
    }

    fn located(&self, positions: Result<Vec<usize>, String>, by: LocatedBy) -> Located {
        let passages =
            positions.map(|positions| positions.iter().map(|&at| self.ids[at]).collect());
        Located { passages, by }
    }
}

impl Benchmark {
    /// Every row, in order, with its passages among `targets` and `sources`, which are in corpus
    /// order. `progress` hears of any doubt about the file.
    pub(crate) fn resolve(
        &self,
        index: &Index,
        targets: &[PassageId],
        sources: &[PassageId],
        reading: RowReading,
        progress: &dyn Progress,
    ) -> Result<Vec<ResolvedParallel<'_>>> {
        for warning in &self.warnings {
            progress.warn(warning);
        }
        let mut parallels = &self.parallels;
        if let Some(reversed) = &self.reversed
            && count_resolved(reversed, index, targets, sources)?
                > count_resolved(parallels, index, targets, sources)?
        {
            progress.warn(&format!(
                "{}: its `source_ref` cites the target and its `target_ref` the source, so they \
                 are read the other way round",
                self.path.display()
            ));
            parallels = reversed;
        }
        resolve_rows(parallels, index, targets, sources, reading, progress)
    }
}

fn count_resolved(
    parallels: &[KnownParallel],
    index: &Index,
    targets: &[PassageId],
    sources: &[PassageId],
) -> Result<usize> {
    let rows = resolve_rows(parallels, index, targets, sources, RowReading::Cited, &())?;
    Ok(rows.iter().filter(|row| row.fault.is_none()).count())
}

fn resolve_rows<'a>(
    parallels: &'a [KnownParallel],
    index: &Index,
    targets: &[PassageId],
    sources: &[PassageId],
    reading: RowReading,
    progress: &dyn Progress,
) -> Result<Vec<ResolvedParallel<'a>>> {
    let cited_targets = parallels.iter().map(|known| &known.target);
    let cited_sources = parallels.iter().map(|known| &known.source);
    let target = Locator::new(index, targets, "target", cited_targets, reading, progress)?;
    let source = Locator::new(index, sources, "source", cited_sources, reading, progress)?;
    let resolved = parallels.iter().map(|known| {
        ResolvedParallel::new(known, target.locate(&known.target), source.locate(&known.source))
    });
    Ok(resolved.collect())
}
