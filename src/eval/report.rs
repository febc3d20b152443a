//! What an evaluation returns.

use serde::Serialize;

use super::figures::{ALL_ROWS, Figure};
use super::measure::Measure;
use super::peer::PeerResults;
use super::ranks::Ranks;
use super::resolve::RowReading;
use crate::search::Rank;
use crate::store::PassageId;

/// How many of a benchmark's parallels each ranker finds. Serialised, it is the JSON report that
/// `eval --format json` prints.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    pub(crate) format: u32,
    pub(crate) benchmark: String,
    /// How many rows the benchmark has.
    pub rows: usize,
    pub(crate) target: SelectionSummary,
    pub(crate) source: SelectionSummary,
    /// How many pairs of a target and a source passage were scored.
    pub pairs: u64,
    pub(crate) rankers: Vec<Rank>,
    pub(crate) ties: &'static str,
    pub(crate) paper: Vec<PaperFigure>,
    pub(crate) results: Option<PeerResults>,
    /// The cited reading, and then the quoted one if the benchmark quotes.
    pub(crate) readings: Vec<ReadingSummary>,
    /// Every figure: by reading, then group, then measure, then ranker.
    pub figures: Vec<Figure>,
    /// What may make the figures other than they seem, such as loci that a spreadsheet has changed.
    #[serde(skip)]
    pub notes: Vec<String>,
    #[serde(skip)]
    pub(crate) outcomes: Vec<RowOutcome>,
}

impl Report {
    /// The version of the JSON report.
    pub(super) const FORMAT: u32 = 1;

    /// The figure for all rows, by their cited lines. None if the report lacks that ranker or that
    /// measure.
    pub fn figure(&self, rank: Rank, measure: Measure) -> Option<&Figure> {
        self.main_figures().find(|figure| figure.ranker == rank.name() && figure.measure == measure)
    }

    /// The rows whose cited lines are not in the target and the source. They count as misses.
    pub fn unresolved(&self) -> &[RowProblem] {
        &self.readings[0].unresolved
    }

    /// The figures for all rows, by their cited lines.
    pub(crate) fn main_figures(&self) -> impl Iterator<Item = &Figure> {
        let figures = self.figures.iter();
        figures.filter(|figure| figure.reading == RowReading::Cited && figure.group == ALL_ROWS)
    }
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct SelectionSummary {
    pub selection: Vec<String>,
    pub passages: usize,
}

/// The paper's figure for one ranker, both ways: the rows whose cited lines are in the top 10%.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct PaperFigure {
    pub ranker: Rank,
    pub rows: usize,
    pub top_10_percent_per_line: u64,
    pub top_10_percent_overall: u64,
}

/// How the rows fared under one reading. The counts are of rows.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct ReadingSummary {
    pub reading: RowReading,
    pub resolved: usize,
    /// With more than one pair of passages.
    pub spans: usize,
    pub restored_zeros: usize,
    /// With a quotation that stands far from its citation.
    pub moved: usize,
    /// These count as misses.
    pub unresolved: Vec<RowProblem>,
    /// On one side or both, these keep their cited lines.
    pub quotation_not_found: Vec<RowProblem>,
    /// Recall for each target line, of all rows.
    pub curve: Vec<RecallPoint>,
}

/// A row of a benchmark that could not be used as it stands.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct RowProblem {
    /// In the benchmark's file, from 1.
    pub line: usize,
    /// The target, as the row cites it.
    pub target: String,
    /// The source, as the row cites it.
    pub source: String,
    /// What is wrong.
    pub reason: String,
}

/// Recall if `k` sources are read for each target line.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct RecallPoint {
    pub k: u64,
    pub chance: f64,
    /// Both are for each of the report's rankers.
    pub recall: Vec<f64>,
    pub intervals: Vec<(f64, f64)>,
}

/// What one ranker made of one row.
#[derive(Debug, Clone)]
pub(crate) struct RowOutcome {
    pub line: usize,
    pub reading: RowReading,
    pub ranker: Rank,
    pub grade: Option<u8>,
    pub targets: Vec<PassageId>,
    pub sources: Vec<PassageId>,
    pub ranks: Option<Ranks>,
}
