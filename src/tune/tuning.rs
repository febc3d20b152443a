//! A whole run of tuning: from an index and a benchmark to the two files and a report.

use std::path::Path;

use super::model;
use super::recall::{KnownParallel, Recall};
use super::trainer::{Fold, Trainer};
use crate::eval::{Benchmark, RowReading};
use crate::progress::Progress;
use crate::search::rankers::model::Model;
use crate::search::rankers::{LearntRanker, Pairing, Part, PerTerm, Targets, Term};
use crate::setting::Setting;
use crate::store::{Index, PassageId};
use crate::{Error, Rank, Result};

const MODEL_FILE: &str = "rankers.bin";
const WEIGHTS_FILE: &str = "ranker-weights.txt";

/// A variant's name in the report, and the parts of the score that it goes without.
type Variant = (&'static str, &'static [Part]);

const IN_FULL: Variant = ("in full", &[]);
/// The variants of `hybrid` in an ablation.
const ABLATIONS: [Variant; 7] = [
    ("without structure", &[Part::Structure]),
    ("without sound", &[Part::Sound]),
    ("without meaning", &[Part::Meaning]),
    ("without phrase", &[Part::Phrase]),
    ("without neighbours", &[Part::Neighbours]),
    ("lemmas and structure", &[Part::Sound, Part::Meaning, Part::Phrase, Part::Neighbours]),
    (
        "lemmas alone",
        &[Part::Structure, Part::Sound, Part::Meaning, Part::Phrase, Part::Neighbours],
    ),
];

/// What to tune on, and what to report.
pub(crate) struct Tuning<'a> {
    pub benchmark: &'a Path,
    pub target: &'a [String],
    pub source: &'a [String],
    /// Where the two files go.
    pub folder: &'a Path,
    /// Whether to use the folder's model rather than learn one from the index.
    pub keep_model: bool,
    /// How many blocks of targets to cross-validate over; none for no report.
    pub folds: Option<usize>,
    pub ablation: bool,
    /// How many pairs of all make the top.
    pub top: usize,
}

/// One ranker's cross-validated figures.
#[derive(serde::Serialize)]
pub(crate) struct CrossValidation {
    pub ranker: Rank,
    pub variant: &'static str,
    #[serde(flatten)]
    pub recall: Recall,
}

impl Tuning<'_> {
    /// Writes the model and the weights, unless anything fails.
    pub fn run(&self, index: &Index, progress: &dyn Progress) -> Result<Vec<CrossValidation>> {
        let targets = index.select_all(self.target)?;
        let sources = index.select_all(self.source)?;
        let parallels = self.read_parallels(index, &targets, &sources, progress)?;
        let model_path = self.folder.join(MODEL_FILE);
        let model_bytes = if self.keep_model {
            std::fs::read(&model_path).map_err(Error::io(&model_path))?
        } else {
            model::learn(index, progress)?
        };
        let Some(model) = Model::read(&model_bytes) else {
            let cause =
                format!("it is not a model of this version; tune without {}", Setting::KeepModel);
            return Err(Error::input(&model_path, None, cause));
        };
        let data = TrainingData { index, model, targets, sources, parallels };
        let mut shape = data.trainer(LearntRanker::Shape)?;
        let mut hybrid = data.trainer(LearntRanker::Hybrid)?;
        let report = self.cross_validate(&mut shape, &mut hybrid, progress);

        // `shape` comes first, since its score is one of `hybrid`'s terms.
        progress.stage("tuning on every row", 2);
        let mut weights = PerTerm::ZERO;
        for trainer in [&mut shape, &mut hybrid] {
            weights = trainer.tune(trainer.ranker.terms(), &weights, &(0..0));
            progress.advance(1);
        }
        std::fs::create_dir_all(self.folder).map_err(Error::io(self.folder))?;
        std::fs::write(&model_path, &model_bytes).map_err(Error::io(&model_path))?;
        let weights_path = self.folder.join(WEIGHTS_FILE);
        std::fs::write(&weights_path, weights.to_text()).map_err(Error::io(&weights_path))?;
        Ok(report)
    }

    fn cross_validate(
        &self,
        shape: &mut Trainer,
        hybrid: &mut Trainer,
        progress: &dyn Progress,
    ) -> Vec<CrossValidation> {
        let Some(fold_count) = self.folds else { return Vec::new() };
        let folds = even_folds(shape.target_count, fold_count);
        let (figures, shape_folds) = self.cross_validate_variant(shape, IN_FULL, &folds, progress);
        let mut report = vec![figures];
        let ablations = if self.ablation { &ABLATIONS[..] } else { &[] };
        for &variant in [IN_FULL].iter().chain(ablations) {
            // Each fold's `hybrid` builds on the `shape` that was tuned without that fold.
            let (figures, _) = self.cross_validate_variant(hybrid, variant, &shape_folds, progress);
            report.push(figures);
        }
        report
    }

    fn cross_validate_variant(
        &self,
        trainer: &mut Trainer,
        (variant, without): Variant,
        folds: &[Fold],
        progress: &dyn Progress,
    ) -> (CrossValidation, Vec<Fold>) {
        let ranker = trainer.ranker.rank();
        progress.stage(&format!("cross-validating {ranker} {variant}"), folds.len() as u64);
        let mut terms: Vec<Term> = trainer.ranker.terms().to_vec();
        terms.retain(|term| !without.contains(&term.part()));
        let (recall, tuned) = trainer.cross_validate(&terms, folds, self.top, progress);
        (CrossValidation { ranker, variant, recall }, tuned)
    }

    /// The benchmark's rows by their cited lines, as positions among the targets and sources.
    fn read_parallels(
        &self,
        index: &Index,
        targets: &[PassageId],
        sources: &[PassageId],
        progress: &dyn Progress,
    ) -> Result<Vec<KnownParallel>> {
        let both_sides = format!("{} and {}", Setting::Target, Setting::Source);
        if targets.iter().any(|id| sources.binary_search(id).is_ok()) {
            return Err(Error::request(format!("to tune, {both_sides} must share no passage")));
        }
        let benchmark = Benchmark::read(self.benchmark)?;
        let rows = benchmark.resolve(index, targets, sources, RowReading::Cited, progress)?;
        let mut parallels = Vec::new();
        for row in &rows {
            if let Some(fault) = &row.fault {
                let place = format!("{}:{}", self.benchmark.display(), row.known.line);
                progress.warn(&format!("{place}: {fault}; the row counts as a miss"));
            }
            parallels.push(KnownParallel {
                targets: positions_among(&row.targets, targets),
                sources: positions_among(&row.sources, sources),
            });
        }
        if rows.iter().all(|row| row.fault.is_some()) {
            let cause = format!("no row can be resolved; check {both_sides}");
            return Err(Error::input(self.benchmark, None, cause));
        }
        Ok(parallels)
    }
}

/// What both rankers are tuned on.
struct TrainingData<'a> {
    index: &'a Index,
    model: Model<'a>,
    targets: Vec<PassageId>,
    sources: Vec<PassageId>,
    parallels: Vec<KnownParallel>,
}

impl TrainingData<'_> {
    fn trainer(&self, ranker: LearntRanker) -> Result<Trainer<'_>> {
        let TrainingData { index, model, targets, sources, parallels } = self;
        let target_count = targets.len();
        let targets = Targets::Passages(targets);
        let pairing =
            Pairing::with_model(index, ranker, model, &PerTerm::priors(), targets, sources)?;
        Ok(Trainer { ranker, pairing, parallels, target_count })
    }
}

/// Blocks of consecutive targets, with nothing learnt yet.
fn even_folds(target_count: usize, fold_count: usize) -> Vec<Fold> {
    let folds = (0..fold_count).map(|fold| Fold {
        held_out: target_count * fold / fold_count..target_count * (fold + 1) / fold_count,
        weights: PerTerm::ZERO,
    });
    folds.collect()
}

fn positions_among(ids: &[PassageId], sorted: &[PassageId]) -> Vec<usize> {
    ids.iter().filter_map(|id| sorted.binary_search(id).ok()).collect()
}
