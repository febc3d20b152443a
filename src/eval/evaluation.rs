//! One evaluation, from its options to its report.

use std::path::PathBuf;

use super::benchmark::Benchmark;
use super::measure::CandidateCounts;
use super::peer::PeerResults;
use super::ranked::RankedRows;
use super::ranks::RankCounter;
use super::report::{Report, SelectionSummary};
use super::resolve::{LocatedBy, RowReading};
use crate::Index;
use crate::features::Weights;
use crate::progress::{Progress, Recorder};
use crate::rank::scorer;
use crate::search::mixed_labellers;
use crate::search::{Rank, Search};
use crate::setting::Setting;
use crate::store::PassageId;
use crate::{Error, Result};

/// The options of an evaluation. Start from [`Evaluation::new`] and set the fields.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// Selections of the later text, the one that alludes.
    pub target: Vec<String>,
    /// Selections of the earlier text.
    pub source: Vec<String>,
    /// The rankers to put side by side; by default, [`Rank::Grammar`] alone.
    pub rankers: Vec<Rank>,
    /// The weights of [`Rank::Grammar`].
    pub weights: Weights,
    /// A CSV export of Tesserae, to score beside as many of our best pairs.
    pub results: Option<PathBuf>,
}

impl Default for Evaluation {
    fn default() -> Evaluation {
        Evaluation {
            target: Vec::new(),
            source: Vec::new(),
            rankers: vec![Rank::default()],
            weights: Weights::default(),
            results: None,
        }
    }
}

impl Evaluation {
    /// One selection against another, such as `lucan.bellum_civile:1` against `vergil.aeneid`.
    pub fn new(target: impl Into<String>, source: impl Into<String>) -> Evaluation {
        Evaluation { target: vec![target.into()], source: vec![source.into()], ..Self::default() }
    }

    /// Each ranker once, in the order given. Refuses weights that none of them would use.
    fn checked_rankers(&self) -> Result<Vec<Rank>> {
        let mut rankers = Vec::new();
        for &rank in &self.rankers {
            if !rankers.contains(&rank) {
                rankers.push(rank);
            }
        }
        let weighted = rankers.iter().find(|rank| rank.takes_weights());
        let Some(&rank) = weighted.or(rankers.first()) else {
            return Err(Error::Usage("an evaluation needs at least one ranker".into()));
        };
        Search { rank, weights: self.weights, ..Search::default() }.check()?;
        Ok(rankers)
    }
}

impl Index {
    /// Scores every target passage against every source passage, and counts how many of the
    /// benchmark's parallels each ranker puts near the top.
    ///
    /// ```
    /// use vestigia::{Benchmark, Evaluation, Measure, Rank};
    /// # use vestigia::{Index, IndexWriter, Unit};
    /// # let folder = tempfile::tempdir()?;
    /// # let mut writer = IndexWriter::open(folder.path())?;
    /// # writer.add_file("sample/exemplum.nautae.tess", Unit::Auto)?;
    /// # writer.add_file("sample/exemplum.milites.tess", Unit::Auto)?;
    /// # writer.commit()?;
    /// # let index = Index::open(folder.path())?;
    ///
    /// let benchmark = Benchmark::read("examples/parallels.csv")?;
    /// let mut evaluation = Evaluation::new("exemplum.milites", "exemplum.nautae");
    /// evaluation.rankers = vec![Rank::Grammar, Rank::Hybrid];
    /// let report = index.evaluate(&benchmark, &evaluation)?;
    ///
    /// let recall = report.figure(Rank::Hybrid, Measure::PerLine(10)).unwrap();
    /// assert!(recall.value > recall.chance);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::UnknownWork`], [`Error::AmbiguousWork`] or [`Error::NoPassage`] for the target or
    /// the source; [`Error::NoParallel`] if no row of a list lies in them; and [`Error::Usage`] for
    /// options that cannot be met. The file of `results` fails as in [`Benchmark::read`].
    pub fn evaluate(&self, benchmark: &Benchmark, evaluation: &Evaluation) -> Result<Report> {
        self.evaluate_with_progress(benchmark, evaluation, &())
    }

    /// As [`Index::evaluate`], telling `progress` of each step, and of each note as it arises.
    pub fn evaluate_with_progress(
        &self,
        benchmark: &Benchmark,
        evaluation: &Evaluation,
        progress: &dyn Progress,
    ) -> Result<Report> {
        let rankers = evaluation.checked_rankers()?;
        let targets = self.resolver().select_side(Setting::Target, &evaluation.target)?;
        let sources = self.resolver().select_side(Setting::Source, &evaluation.source)?;
        let progress = Recorder::new(progress);
        if let Some(warning) = mixed_labellers(self, targets.iter().chain(&sources).copied(), None)
        {
            progress.warn(&warning);
        }

        let mut readings = resolve_readings(self, benchmark, &targets, &sources, &progress)?;
        check_resolved(benchmark, &readings, &progress)?;
        let peer = match &evaluation.results {
            Some(path) => Some(PeerResults::read(path, self, &targets, &sources, &progress)?),
            None => None,
        };
        for &rank in &rankers {
            progress.stage(&format!("ranking by {rank}"), targets.len() as u64);
            let scorer =
                scorer(&self.store, self.learnt, (rank, evaluation.weights), [&targets, &sources])?;
            let counter = RankCounter { scorer: &*scorer, targets: &targets, sources: &sources };
            add_ranks(&mut readings, rank, &counter, &progress)?;
        }

        let mut figures = Vec::new();
        for reading in &readings {
            figures.extend(reading.figures(self, peer.as_ref())?);
        }
        let cited = &readings[0];
        Ok(Report {
            format: Report::FORMAT,
            benchmark: benchmark.path.display().to_string(),
            rows: benchmark.parallels.len(),
            target: SelectionSummary {
                selection: evaluation.target.clone(),
                passages: targets.len(),
            },
            source: SelectionSummary {
                selection: evaluation.source.clone(),
                passages: sources.len(),
            },
            pairs: cited.candidates.pairs,
            rankers,
            ties: "pessimistic",
            paper: cited.paper_figures(),
            results: peer,
            readings: readings.iter().map(RankedRows::summary).collect(),
            figures,
            notes: progress.into_messages(),
            outcomes: readings.iter().flat_map(RankedRows::outcomes).collect(),
        })
    }
}

/// The cited reading, and the quoted one if the benchmark quotes. Neither has ranks yet.
fn resolve_readings<'a>(
    index: &Index,
    benchmark: &'a Benchmark,
    targets: &[PassageId],
    sources: &[PassageId],
    progress: &dyn Progress,
) -> Result<Vec<RankedRows<'a>>> {
    // No passage is paired with itself.
    let in_both = targets.iter().filter(|id| sources.binary_search(id).is_ok()).count();
    let pairs = targets.len() as u64 * sources.len() as u64 - in_both as u64;
    let candidates = CandidateCounts { sources: sources.len() as u64, pairs };

    let mut wanted = vec![(RowReading::Cited, progress)];
    if benchmark.has_quotations() {
        // Its warnings would be those of the first.
        wanted.push((RowReading::Quoted, &()));
    }
    let mut readings = Vec::new();
    for (reading, progress) in wanted {
        let rows = benchmark.resolve(index, targets, sources, reading, progress)?;
        readings.push(RankedRows { reading, rows, candidates, ranks: Vec::new() });
    }
    Ok(readings)
}

/// Refuses a benchmark that is about other texts, and warns of one that partly is.
fn check_resolved(
    benchmark: &Benchmark,
    readings: &[RankedRows],
    progress: &dyn Progress,
) -> Result<()> {
    let advice =
        format!("check {} (the later text) and {} (the earlier)", Setting::Target, Setting::Source);
    let cited = &readings[0];
    if let Some(fault) = &cited.rows[0].fault
        && readings.iter().all(|reading| reading.resolved().next().is_none())
    {
        return Err(Error::NoParallel {
            path: benchmark.path.clone(),
            line: cited.rows[0].known.line,
            cause: format!("{fault}, and no other row can be resolved; {advice}"),
        });
    }
    let path = benchmark.path.display();
    let total = cited.rows.len();
    let unresolved = total - cited.resolved().count();
    if unresolved > 0 {
        progress.warn(&format!(
            "{path}: {unresolved} of {total} rows cannot be resolved, and count as misses"
        ));
    }
    let rows = readings.iter().flat_map(|reading| &reading.rows);
    let lost = rows.filter(|row| row.located_by.contains(&LocatedBy::CitationAsFallback)).count();
    if 2 * lost > total {
        progress.warn(&format!(
            "{path}: {lost} of {total} rows quote words that are not in these texts; {advice}"
        ));
    }
    Ok(())
}

/// Ranks the rows of all readings at once, so that the pairs are scored only once.
fn add_ranks(
    readings: &mut [RankedRows],
    rank: Rank,
    counter: &RankCounter,
    progress: &dyn Progress,
) -> Result<()> {
    let rows: Vec<_> = readings.iter().flat_map(|reading| &reading.rows).collect();
    let mut ranks = counter.ranks(&rows, progress)?.into_iter();
    for reading in readings {
        let own = ranks.by_ref().take(reading.rows.len()).collect();
        reading.ranks.push((rank, own));
    }
    Ok(())
}
