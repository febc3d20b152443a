//! A whole run of tuning: from an index and a benchmark to the two files and a report.

use std::path::Path;

use super::benchmark::{SourceWork, TuningRows};
use super::model;
use super::recall::{Outcome, RankFactor, Recall};
use super::trainer::{AgainstWork, Fold, Trainer};
use crate::Index;
use crate::progress::Progress;
use crate::rank::model::Model;
use crate::rank::{Learnt, Pairing, Part, PerTerm, Ranker, Term};

use crate::{Error, Rank, Result};

const MODEL_FILE: &str = "rankers.bin";
const WEIGHTS_FILE: &str = "ranker-weights.txt";

/// A variant's name in the report, and the parts of the score that it goes without.
type Variant = (&'static str, &'static [Part]);

const IN_FULL: Variant = ("in full", &[]);
/// The variants of `hybrid` in an ablation.
const ABLATIONS: [Variant; 8] = [
    ("without structure", &[Part::Structure, Part::Event]),
    ("without events", &[Part::Event]),
    ("without sound", &[Part::Sound]),
    ("without meaning", &[Part::Meaning]),
    ("without phrase", &[Part::Phrase]),
    ("without neighbours", &[Part::Neighbours]),
    ("lemmas and structure", &[Part::Sound, Part::Meaning, Part::Phrase, Part::Neighbours]),
    (
        "lemmas alone",
        &[Part::Structure, Part::Event, Part::Sound, Part::Meaning, Part::Phrase, Part::Neighbours],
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
    /// The work whose rows are counted; none for all the rows.
    pub source: Option<String>,
    #[serde(flatten)]
    pub recall: Recall,
    /// Beside the ranker in full; only for all the rows of an ablation.
    pub rank_factor: Option<RankFactor>,
}

impl Tuning<'_> {
    /// Writes the model and the weights, unless anything fails.
    pub fn run(&self, index: &Index, progress: &dyn Progress) -> Result<Vec<CrossValidation>> {
        let targets = index.resolver().select_all(self.target)?;
        let sources = index.resolver().select_all(self.source)?;
        let rows = TuningRows::read(self.benchmark, index, targets, &sources, progress)?;
        let model_path = self.folder.join(MODEL_FILE);
        let model_bytes = if self.keep_model {
            std::fs::read(&model_path).map_err(Error::io(&model_path))?
        } else {
            model::learn(index, progress)?
        };
        let Some(model) = Model::read(&model_bytes) else {
            let cause = "it is not a model of this version; train without --keep-model";
            return Err(Error::input(&model_path, None, cause));
        };
        let learnt = Learnt { model, weights: PerTerm::ZERO };
        let mut shape = trainer(Rank::Shape, index, &learnt, &rows)?;
        let mut hybrid = trainer(Rank::Hybrid, index, &learnt, &rows)?;
        let report = self.cross_validate(&mut shape, &mut hybrid, &rows, progress)?;

        // `shape` comes first, since its score is one of `hybrid`'s terms.
        progress.stage("tuning on every row", 2);
        let mut weights = PerTerm::ZERO;
        for trainer in [&mut shape, &mut hybrid] {
            weights = trainer.tune(trainer.terms(), &weights, &(0..0))?;
            progress.advance(1);
        }
        std::fs::create_dir_all(self.folder).map_err(Error::io(self.folder))?;
        std::fs::write(&model_path, &model_bytes).map_err(Error::io(&model_path))?;
        let weights_path = self.folder.join(WEIGHTS_FILE);
        std::fs::write(&weights_path, weights_text(&weights)).map_err(Error::io(&weights_path))?;
        Ok(report)
    }

    fn cross_validate(
        &self,
        shape: &mut Trainer,
        hybrid: &mut Trainer,
        rows: &TuningRows,
        progress: &dyn Progress,
    ) -> Result<Vec<CrossValidation>> {
        let Some(fold_count) = self.folds else { return Ok(Vec::new()) };
        let folds = even_folds(shape.target_count, fold_count);
        let (outcomes, shape_folds) =
            self.cross_validate_variant(shape, IN_FULL, &folds, progress)?;
        let mut report = figures(Rank::Shape, IN_FULL, rows, &outcomes);
        // Each fold's `hybrid` builds on the `shape` that was tuned without that fold.
        let (in_full, _) = self.cross_validate_variant(hybrid, IN_FULL, &shape_folds, progress)?;
        report.extend(figures(Rank::Hybrid, IN_FULL, rows, &in_full));
        for &variant in ABLATIONS.iter().filter(|_| self.ablation) {
            let (outcomes, _) =
                self.cross_validate_variant(hybrid, variant, &shape_folds, progress)?;
            let mut figures = figures(Rank::Hybrid, variant, rows, &outcomes);
            figures[0].rank_factor =
                Some(RankFactor::between(&in_full.concat(), &outcomes.concat()));
            report.extend(figures);
        }
        Ok(report)
    }

    fn cross_validate_variant(
        &self,
        trainer: &mut Trainer,
        (variant, without): Variant,
        folds: &[Fold],
        progress: &dyn Progress,
    ) -> Result<(Vec<Vec<Outcome>>, Vec<Fold>)> {
        let ranker = trainer.ranker;
        progress.stage(&format!("cross-validating {ranker} {variant}"), folds.len() as u64);
        let mut terms: Vec<Term> = trainer.terms().to_vec();
        terms.retain(|term| !without.contains(&term.row().part));
        trainer.cross_validate(&terms, folds, self.top, progress)
    }
}

/// The figures for all the rows, and then for each source if there are several.
fn figures(
    ranker: Rank,
    (variant, _): Variant,
    rows: &TuningRows,
    by_work: &[Vec<Outcome>],
) -> Vec<CrossValidation> {
    let mut recalls = vec![(None, Recall::of(&by_work.concat(), rows.unresolved))];
    if by_work.len() > 1 {
        for (work, outcomes) in rows.works.iter().zip(by_work) {
            recalls.push((Some(work.name.clone()), Recall::of(outcomes, 0)));
        }
    }
    let figures = recalls.into_iter().map(|(source, recall)| CrossValidation {
        ranker,
        variant,
        source,
        recall,
        rank_factor: None,
    });
    figures.collect()
}

fn trainer<'a>(
    rank: Rank,
    index: &'a Index,
    learnt: &'a Learnt,
    rows: &'a TuningRows,
) -> Result<Trainer<'a>> {
    let mut works = Vec::new();
    for SourceWork { sources, parallels, .. } in &rows.works {
        let Some(ranker) = Ranker::new(&index.store, learnt, rank) else { continue };
        works.push(AgainstWork {
            pairing: Pairing::new(ranker, &rows.targets, sources)?,
            parallels,
        });
    }
    Ok(Trainer { ranker: rank, works, target_count: rows.targets.len() })
}

fn weights_text(weights: &PerTerm) -> String {
    let lines =
        Term::ALL.iter().map(|&term| format!("{:22}{:7.3}\n", term.row().name, weights[term]));
    format!("# Written by `vestigia-train rankers`.\n{}", lines.collect::<String>())
}

/// Blocks of consecutive targets, with nothing learnt yet.
fn even_folds(target_count: usize, fold_count: usize) -> Vec<Fold> {
    let folds = (0..fold_count).map(|fold| Fold {
        held_out: target_count * fold / fold_count..target_count * (fold + 1) / fold_count,
        weights: PerTerm::ZERO,
    });
    folds.collect()
}
