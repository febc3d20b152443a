//! What it takes for a row to count, and how likely that is by chance.

use rustc_hash::FxHashMap;

use super::chance;
use super::ranks::Ranks;
use super::resolve::ResolvedParallel;

/// How many things a row is ranked among.
#[derive(Debug, Clone, Copy)]
pub(super) struct CandidateCounts {
    /// For one target line.
    pub sources: u64,
    /// For all of them.
    pub pairs: u64,
}

/// Where a row's best pair must rank for the row to count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// In the best tenth of its target line's sources.
    TenthPerLine,
    /// In the best tenth of all pairs.
    TenthOverall,
    /// Among the best so many of its target line's sources. A report has 1, 10, 100 and 1,000.
    PerLine(u64),
    /// Anywhere: the row adds one over its rank among its target line's sources.
    ReciprocalRank,
    /// Among the best so many pairs of all: as many as another tool returned.
    Results(u64),
}

impl Measure {
    pub(super) const STANDARD: [Measure; 7] = [
        Measure::TenthPerLine,
        Measure::TenthOverall,
        Measure::PerLine(1),
        Measure::PerLine(10),
        Measure::PerLine(100),
        Measure::PerLine(1000),
        Measure::ReciprocalRank,
    ];

    /// Its name in JSON and CSV.
    pub(crate) fn name(self) -> String {
        match self {
            Measure::TenthPerLine => "top_10_percent_per_line".into(),
            Measure::TenthOverall => "top_10_percent_overall".into(),
            Measure::PerLine(k) => format!("recall_at_{k}"),
            Measure::ReciprocalRank => "mrr".into(),
            Measure::Results(_) => "top_results".into(),
        }
    }

    /// The worst rank that counts.
    pub(super) fn cut(self, candidates: CandidateCounts) -> Option<u64> {
        match self {
            Measure::TenthPerLine => Some(candidates.sources / 10),
            Measure::TenthOverall => Some(candidates.pairs / 10),
            Measure::PerLine(cut) | Measure::Results(cut) => Some(cut),
            Measure::ReciprocalRank => None,
        }
    }

    fn is_over_all_pairs(self) -> bool {
        match self {
            Measure::TenthOverall | Measure::Results(_) => true,
            Measure::TenthPerLine | Measure::PerLine(_) | Measure::ReciprocalRank => false,
        }
    }

    /// What each row adds to the figure. One that is not resolved adds nothing.
    pub(super) fn credits(self, ranks: &[Option<Ranks>], candidates: CandidateCounts) -> Vec<f64> {
        ranks.iter().map(|row| row.map_or(0.0, |ranks| self.credit(ranks, candidates))).collect()
    }

    fn credit(self, ranks: Ranks, candidates: CandidateCounts) -> f64 {
        let rank = if self.is_over_all_pairs() { ranks.overall } else { ranks.per_line };
        match self.cut(candidates) {
            Some(cut) => f64::from(rank <= cut),
            None => 1.0 / rank as f64,
        }
    }

    /// What each row would add, on average, if the pairs were shuffled.
    pub(super) fn chances(
        self,
        rows: &[ResolvedParallel],
        candidates: CandidateCounts,
    ) -> Vec<f64> {
        // Only the sizes of a row's spans matter, and most rows are of a few sizes.
        let mut by_size = FxHashMap::default();
        let mut chances = Vec::new();
        for row in rows {
            let targets = row.targets.len();
            let sources = row.sources.len() as u64;
            let known = by_size.entry((targets, sources));
            chances.push(*known.or_insert_with(|| self.chance(targets, sources, candidates)));
        }
        chances
    }

    fn chance(self, targets: usize, sources: u64, candidates: CandidateCounts) -> f64 {
        match self.cut(candidates) {
            Some(cut) if self.is_over_all_pairs() => {
                chance::in_top(1, targets as u64 * sources, candidates.pairs, cut)
            }
            Some(cut) => chance::in_top(targets, sources, candidates.sources, cut),
            None => chance::reciprocal_rank(targets, sources, candidates.sources),
        }
    }
}

impl serde::Serialize for Measure {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.name())
    }
}
