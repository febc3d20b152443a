//! From the rows' ranks under one reading to the parts of a report.

use rayon::prelude::*;

use super::figures::{Figure, RowCredits, RowGroup};
use super::measure::{CandidateCounts, Measure};
use super::peer::PeerResults;
use super::ranks::Ranks;
use super::report::{PaperFigure, ReadingSummary, RecallPoint, RowOutcome, RowProblem};
use super::resolve::{LocatedBy, ResolvedParallel, RowReading};
use crate::Index;
use crate::Result;
use crate::search::Rank;

/// The rows under one reading, and each ranker's ranks for them.
pub(super) struct RankedRows<'a> {
    pub reading: RowReading,
    pub rows: Vec<ResolvedParallel<'a>>,
    pub candidates: CandidateCounts,
    pub ranks: Vec<(Rank, Vec<Option<Ranks>>)>,
}

fn problem(row: &ResolvedParallel, reason: String) -> RowProblem {
    RowProblem {
        line: row.known.line,
        target: row.known.target.citation.to_string(),
        source: row.known.source.citation.to_string(),
        reason,
    }
}

fn missing_quotations(row: &ResolvedParallel) -> Option<RowProblem> {
    let sides = [("target", &row.known.target), ("source", &row.known.source)];
    let mut reasons = Vec::new();
    for ((side, text), located_by) in sides.into_iter().zip(row.located_by) {
        if located_by == LocatedBy::CitationAsFallback {
            reasons.push(format!("the {side} lacks `{}`", text.quotation));
        }
    }
    (!reasons.is_empty()).then(|| problem(row, reasons.join("; ")))
}

impl RankedRows<'_> {
    /// By group, then measure, then ranker.
    pub fn figures(&self, index: &Index, peer: Option<&PeerResults>) -> Result<Vec<Figure>> {
        let mut by_measure = Vec::new();
        if let Some(peer) = peer {
            let mut credits = self.credits(Measure::Results(peer.pairs));
            credits.by_ranker.push((PeerResults::NAME, peer.credits(&self.rows)));
            by_measure.push(credits);
        }
        by_measure.extend(Measure::STANDARD.map(|measure| self.credits(measure)));
        let groups = RowGroup::reported(index, &self.rows)?;
        let figures = groups
            .par_iter()
            .flat_map_iter(|group| by_measure.iter().flat_map(|credits| group.figures(credits)));
        Ok(figures.collect())
    }

    fn credits(&self, measure: Measure) -> RowCredits {
        let rankers = self.ranks.iter();
        let by_ranker =
            rankers.map(|(rank, ranks)| (rank.name(), measure.credits(ranks, self.candidates)));
        RowCredits {
            reading: self.reading,
            measure,
            cut: measure.cut(self.candidates),
            by_chance: measure.chances(&self.rows, self.candidates),
            by_ranker: by_ranker.collect(),
        }
    }

    pub fn paper_figures(&self) -> Vec<PaperFigure> {
        let figures = self.ranks.iter().map(|(ranker, ranks)| PaperFigure {
            ranker: *ranker,
            rows: ranks.len(),
            top_10_percent_per_line: self.count_found(Measure::TenthPerLine, ranks),
            top_10_percent_overall: self.count_found(Measure::TenthOverall, ranks),
        });
        figures.collect()
    }

    fn count_found(&self, measure: Measure, ranks: &[Option<Ranks>]) -> u64 {
        measure.credits(ranks, self.candidates).iter().sum::<f64>() as u64
    }

    pub fn summary(&self) -> ReadingSummary {
        let unresolved = self.rows.iter().filter_map(|row| Some(problem(row, row.fault.clone()?)));
        ReadingSummary {
            reading: self.reading,
            resolved: self.resolved().count(),
            spans: self.resolved().filter(|row| row.pairs().nth(1).is_some()).count(),
            restored_zeros: self.count_located_by(LocatedBy::RestoredZero),
            moved: self.count_located_by(LocatedBy::DistantQuotation),
            unresolved: unresolved.collect(),
            quotation_not_found: self.resolved().filter_map(missing_quotations).collect(),
            curve: self.curve(),
        }
    }

    pub fn resolved(&self) -> impl Iterator<Item = &ResolvedParallel<'_>> {
        self.rows.iter().filter(|row| row.fault.is_none())
    }

    fn count_located_by(&self, means: LocatedBy) -> usize {
        self.resolved().filter(|row| row.located_by.contains(&means)).count()
    }

    /// Ten points to each power of ten, up to all the sources.
    fn curve(&self) -> Vec<RecallPoint> {
        let steps = (0..).map(|step| 10f64.powf(f64::from(step) / 10.0).round() as u64);
        let mut cuts: Vec<u64> = steps.take_while(|&k| k < self.candidates.sources).collect();
        cuts.push(self.candidates.sources);
        cuts.dedup();
        let all = RowGroup::of_all(&self.rows);
        cuts.into_par_iter().map(|k| self.recall_at(k, &all)).collect()
    }

    fn recall_at(&self, k: u64, all: &RowGroup) -> RecallPoint {
        let credits = self.credits(Measure::PerLine(k));
        let figures = all.figures(&credits);
        RecallPoint {
            k,
            chance: credits.by_chance.iter().sum::<f64>() / self.rows.len() as f64,
            recall: figures.iter().map(|figure| figure.value).collect(),
            intervals: figures.iter().map(|figure| (figure.low, figure.high)).collect(),
        }
    }

    pub fn outcomes(&self) -> Vec<RowOutcome> {
        let mut outcomes = Vec::new();
        for (ranker, ranks) in &self.ranks {
            outcomes.extend(self.rows.iter().zip(ranks).map(|(row, &ranks)| RowOutcome {
                line: row.known.line,
                reading: self.reading,
                ranker: *ranker,
                grade: row.known.grade,
                targets: row.targets.clone(),
                sources: row.sources.clone(),
                ranks,
            }));
        }
        outcomes
    }
}
