//! Trains the lexicon, the scanner, the tagger and the parser. The same data always gives the same
//! bytes.
//!
//! Each stage learns from what the stages before it give, mistakes included, as it must work in use.

mod annotated;
mod conllu;
mod data;
mod editions;
mod files;
mod folds;
mod harrington;
mod late;
mod learner;
mod lengths;
mod meanings;
mod paradigms;
mod parsing;
mod schedule;
mod scribe;
mod tables;
mod tagging;
mod treebanks;
mod whitaker;

use std::path::Path;

pub(crate) use annotated::{AnnotatedText, AnnotatedWord};
pub(crate) use data::TrainingData;
use folds::{FOLDS, HeldOutLookups};
use tables::{Sources, build_lexicon};
pub(crate) use treebanks::AnalysedSentence;
use whitaker::Whitaker;

use crate::latin::lexicon::dictionary::MEANINGS_FILE;
use crate::latin::models::Models;
use crate::latin::parser::Parser;
use crate::progress::Progress;
use crate::{Error, Result};

/// Trains every model. `folder` holds `whitaker` and `corpus`, beside what `data` was read from.
pub(crate) fn train(data: &TrainingData, folder: &Path, progress: &dyn Progress) -> Result<Models> {
    let whitaker = Whitaker::read(&folder.join("whitaker"))?;
    progress.stage("Learning the lengths of vowels", 1);
    let scanner = lengths::train_scanner(&folder.join("corpus"), &data.training)?;
    progress.stage("Building the lexicon", FOLDS as u64 + 1);
    let mut sources = Sources { whitaker, printed_lemmas: Vec::new() };
    let first_lexicon = build_lexicon(&data.training, &sources, &data.names);
    sources.printed_lemmas = paradigms::borne_out(&data.printed_keys, &first_lexicon);
    let lookups = HeldOutLookups::gather(data, &sources, progress);
    let lexicon = build_lexicon(&data.training, &sources, &data.names);
    progress.advance(1);
    let prior = tagging::train_prior(&data.training, &lookups, progress);
    let mut running_texts = lookups.into_running_texts(&data.training, &prior, &scanner);
    for words in &mut running_texts {
        tagging::remove_some_punctuation(words);
    }
    let tagger = tagging::train_tagger(&data.training, &running_texts, progress);
    // The parser learns from the tagger's output, so the models start with an empty one.
    let mut models = Models::new(lexicon, scanner, prior, tagger, Parser::untrained());
    models.parser = parsing::train_parser(data, &running_texts, &models, progress);
    Ok(models)
}

/// Writes the English meanings of these models' lemmas in the folder `out`. `folder` holds `whitaker`.
pub(crate) fn write_meanings(folder: &Path, models: &Models, out: &Path) -> Result<()> {
    let bytes = meanings::make(&folder.join("whitaker"), &models.lexicon)?;
    std::fs::create_dir_all(out).map_err(Error::io(out))?;
    let path = out.join(MEANINGS_FILE);
    std::fs::write(&path, bytes).map_err(Error::io(&path))
}
