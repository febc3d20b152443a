//! One evaluation, from the files to everything that is printed.

use std::path::Path;

use rayon::prelude::*;
use serde::Serialize;

use super::benchmark::Benchmark;
use super::citation::Citation;
use super::figures::{Field, Figure, Group, Measure, Protocol};
use super::ranks::{Job, Ranks};
use super::resolve::{Basis, Reading, Resolved};
use super::results::{self, Export};
use crate::progress::Progress;
use crate::search::scorer;
use crate::store::{Index, PassageId};
use crate::{Error, Rank, Result, Search, Weights};

/// The version of the JSON report.
const FORMAT: u32 = 1;

/// What to measure.
pub(crate) struct Evaluation<'a> {
    pub benchmark: &'a Benchmark,
    pub target: &'a [String],
    pub source: &'a [String],
    pub rankers: &'a [Rank],
    /// For [`Rank::Grammar`].
    pub weights: Weights,
    /// Another tool's results, to score beside ours.
    pub results: Option<&'a Path>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Report {
    pub format: u32,
    pub benchmark: String,
    pub rows: usize,
    pub target: Selected,
    pub source: Selected,
    /// How many pairs the figures over all pairs are counted over.
    pub pairs: u64,
    pub rankers: Vec<Rank>,
    pub ties: &'static str,
    pub paper: Vec<Headline>,
    pub results: Option<Export>,
    pub readings: Vec<Summary>,
    pub figures: Vec<Figure>,
    #[serde(skip)]
    pub outcomes: Vec<Outcome>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Selected {
    pub selection: Vec<String>,
    pub passages: usize,
}

/// The paper's figure for one ranker, both ways: the rows whose cited lines are in the top 10%.
#[derive(Debug, Serialize)]
pub(crate) struct Headline {
    pub ranker: Rank,
    pub rows: usize,
    pub top_10_percent_per_line: u64,
    pub top_10_percent_overall: u64,
}

/// How the rows fared under one reading. The counts are of rows.
#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    pub reading: Reading,
    pub resolved: usize,
    /// With more than one pair of passages.
    pub spans: usize,
    pub restored_zeros: usize,
    pub moved: usize,
    /// These count as misses.
    pub unresolved: Vec<Remark>,
    /// On one side or both, these keep their cited lines.
    pub quotation_not_found: Vec<Remark>,
    /// Recall for each target line, of all rows.
    pub curve: Vec<Point>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Remark {
    /// In the benchmark's file.
    pub line: usize,
    pub target: String,
    pub source: String,
    pub reason: String,
}

#[derive(Debug, Serialize)]
pub(crate) struct Point {
    pub k: u64,
    pub chance: f64,
    /// Both are for each of the report's rankers.
    pub recall: Vec<f64>,
    pub intervals: Vec<(f64, f64)>,
}

/// What one ranker made of one row.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub line: usize,
    pub reading: Reading,
    pub ranker: Rank,
    pub grade: Option<u8>,
    pub targets: Vec<PassageId>,
    pub sources: Vec<PassageId>,
    /// For the target line, and among all pairs.
    pub ranks: Option<[u64; 2]>,
}

/// The rows under one reading, and each ranker's ranks for them.
struct Ranked<'a> {
    reading: Reading,
    rows: Vec<Resolved<'a>>,
    ranks: Vec<(Rank, Vec<Option<Ranks>>)>,
}

impl<'a> Evaluation<'a> {
    pub fn run(&self, index: &Index, progress: &dyn Progress) -> Result<Report> {
        if let Some(&rank) = self.rankers.first().filter(|_| !self.rankers.contains(&Rank::Grammar))
        {
            Search { rank, weights: self.weights, ..Search::default() }.check()?;
        }
        let (targets, sources) = (index.select_all(self.target)?, index.select_all(self.source)?);
        let all = targets.iter().chain(&sources).copied();
        index.mixed_labellers(all, None).iter().for_each(|warning| progress.warn(warning));
        let in_both = targets.iter().filter(|id| sources.binary_search(id).is_ok()).count();
        let pairs = targets.len() as u64 * sources.len() as u64 - in_both as u64;
        let field = Field { sources: sources.len() as u64, pairs };

        let mut readings = self.resolve(index, &targets, &sources, progress)?;
        let export = |path| Export::read(path, index, &targets, &sources, progress);
        let results = self.results.map(export).transpose()?;
        for &rank in self.rankers {
            progress.stage(&format!("ranking by {rank}"), targets.len() as u64);
            let scorer = scorer(index, rank, self.weights, &targets, &sources)?;
            let job = Job { scorer: &*scorer, targets: &targets, sources: &sources };
            let rows: Vec<&Resolved> = readings.iter().flat_map(|ranked| &ranked.rows).collect();
            let ranks = job.ranks(&rows, progress)?;
            for (ranked, ranks) in readings.iter_mut().zip(ranks.chunks(self.benchmark.rows.len()))
            {
                ranked.ranks.push((rank, ranks.to_vec()));
            }
        }

        let mut figures = Vec::new();
        for ranked in &readings {
            figures.extend(ranked.figures(index, field, results.as_ref())?);
        }
        Ok(Report {
            format: FORMAT,
            benchmark: self.benchmark.path.display().to_string(),
            rows: self.benchmark.rows.len(),
            target: Selected { selection: self.target.to_vec(), passages: targets.len() },
            source: Selected { selection: self.source.to_vec(), passages: sources.len() },
            pairs,
            rankers: self.rankers.to_vec(),
            ties: "pessimistic",
            paper: readings[0].headlines(field),
            results,
            readings: readings.iter().map(|ranked| ranked.summary(field)).collect(),
            figures,
            outcomes: readings.iter().flat_map(Ranked::outcomes).collect(),
        })
    }

    /// The cited reading, and the quoted one if the benchmark quotes.
    fn resolve(
        &self,
        index: &Index,
        targets: &[PassageId],
        sources: &[PassageId],
        progress: &dyn Progress,
    ) -> Result<Vec<Ranked<'a>>> {
        let Evaluation { benchmark, .. } = *self;
        let under = |reading, progress| -> Result<Ranked> {
            let rows = benchmark.resolve(index, targets, sources, reading, progress)?;
            Ok(Ranked { reading, rows, ranks: Vec::new() })
        };
        let mut readings = vec![under(Reading::Cited, progress)?];
        if benchmark.has_quotations() {
            // Its warnings would be those of the first.
            readings.push(under(Reading::Quoted, &())?);
        }
        let advice = "check --target (the later text) and --source (the earlier)";
        let all = || readings.iter().flat_map(|ranked| &ranked.rows);
        if let Some(Resolved { row, fault: Some(fault), .. }) = all().next()
            && all().all(|row| row.fault.is_some())
        {
            let cause = format!("{fault}, and no other row can be resolved; {advice}");
            return Err(Error::input(&benchmark.path, row.line, cause));
        }
        let (path, total) = (benchmark.path.display(), benchmark.rows.len());
        let unresolved = readings[0].rows.iter().filter(|row| row.fault.is_some()).count();
        if unresolved > 0 {
            progress.warn(&format!(
                "{path}: {unresolved} of {total} rows cannot be resolved, and count as misses"
            ));
        }
        let lost = all().filter(|row| row.bases.contains(&Basis::QuotationNotFound)).count();
        if 2 * lost > total {
            progress.warn(&format!(
                "{path}: {lost} of {total} rows quote words that are not in these texts; {advice}"
            ));
        }
        Ok(readings)
    }
}

impl Ranked<'_> {
    /// By group, then measure, then ranker.
    fn figures(&self, index: &Index, field: Field, export: Option<&Export>) -> Result<Vec<Figure>> {
        let against = export.map(|export| Measure::Results(export.pairs));
        let tallies = against.into_iter().chain(Measure::STANDARD).map(|measure| {
            let theirs = export.filter(|_| Some(measure) == against);
            let theirs = theirs.map(|export| (results::NAME, export.credits(&self.rows)));
            let ours =
                self.ranks.iter().map(|(r, ranks)| (r.name(), measure.credits(ranks, field)));
            (measure, measure.chances(&self.rows, field), ours.chain(theirs).collect::<Vec<_>>())
        });
        let tallies: Vec<_> = tallies.collect();
        let of_group = |group: &Group| {
            let figures = tallies.iter().flat_map(|(measure, chances, credits)| {
                let protocol =
                    Protocol { reading: self.reading, measure: *measure, field, chances };
                credits.iter().map(move |(name, credits)| group.figure(protocol, name, credits))
            });
            figures.collect::<Vec<_>>()
        };
        Ok(Group::all(index, &self.rows)?.par_iter().flat_map_iter(of_group).collect())
    }

    fn headlines(&self, field: Field) -> Vec<Headline> {
        let found =
            |measure: Measure, ranks| measure.credits(ranks, field).iter().sum::<f64>() as u64;
        let headlines = self.ranks.iter().map(|(ranker, ranks)| Headline {
            ranker: *ranker,
            rows: ranks.len(),
            top_10_percent_per_line: found(Measure::TenthPerLine, ranks),
            top_10_percent_overall: found(Measure::TenthOverall, ranks),
        });
        headlines.collect()
    }

    fn summary(&self, field: Field) -> Summary {
        let resolved = || self.rows.iter().filter(|row| row.fault.is_none());
        let with = |basis| resolved().filter(|row| row.bases.contains(&basis)).count();
        let remark = |resolved: &Resolved, reason: String| Remark {
            line: resolved.row.line,
            target: resolved.row.target.to_string(),
            source: resolved.row.source.to_string(),
            reason,
        };
        let unresolved = self.rows.iter().filter_map(|row| Some(remark(row, row.fault.clone()?)));
        let not_found = resolved().filter_map(|row| {
            let sides = [("target", &row.row.target), ("source", &row.row.source)];
            let lost = sides.into_iter().zip(row.bases);
            let lost = lost.filter(|&(_, basis)| basis == Basis::QuotationNotFound);
            let lacks = |((side, cited), _): ((_, &Citation), _)| {
                format!("the {side} lacks `{}`", cited.quotation)
            };
            let lost: Vec<_> = lost.map(lacks).collect();
            (!lost.is_empty()).then(|| remark(row, lost.join("; ")))
        });
        Summary {
            reading: self.reading,
            resolved: resolved().count(),
            spans: resolved().filter(|row| row.pairs().nth(1).is_some()).count(),
            restored_zeros: with(Basis::RestoredZero),
            moved: with(Basis::Moved),
            unresolved: unresolved.collect(),
            quotation_not_found: not_found.collect(),
            curve: self.curve(field),
        }
    }

    /// Ten points to each power of ten, up to all the sources.
    fn curve(&self, field: Field) -> Vec<Point> {
        let steps = (0..).map(|step| 10f64.powf(f64::from(step) / 10.0).round() as u64);
        let mut cuts: Vec<u64> = steps.take_while(|&k| k < field.sources).collect();
        cuts.push(field.sources);
        cuts.dedup();
        let all = Group::of(&self.rows, "all", &|_| true);
        let point = |k| {
            let measure = Measure::PerLine(k);
            let chances = &measure.chances(&self.rows, field);
            let protocol = Protocol { reading: self.reading, measure, field, chances };
            let figures = self.ranks.iter().map(|(ranker, ranks)| {
                let figure = all.figure(protocol, ranker.name(), &measure.credits(ranks, field));
                (figure.value, (figure.low, figure.high))
            });
            let (recall, intervals) = figures.unzip();
            Point {
                k,
                chance: chances.iter().sum::<f64>() / chances.len() as f64,
                recall,
                intervals,
            }
        };
        cuts.into_par_iter().map(point).collect()
    }

    fn outcomes(&self) -> impl Iterator<Item = Outcome> {
        self.ranks.iter().flat_map(move |(ranker, ranks)| {
            self.rows.iter().zip(ranks).map(move |(resolved, ranks)| Outcome {
                line: resolved.row.line,
                reading: self.reading,
                ranker: *ranker,
                grade: resolved.row.grade,
                targets: resolved.targets.clone(),
                sources: resolved.sources.clone(),
                ranks: ranks.map(|ranks| [ranks.per_line, ranks.overall]),
            })
        })
    }
}
