//! `vestigia label`.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::console::Console;
use super::labeller::LabellerArgs;
use super::passages::{Exported, PassageOutputArgs};
use super::{overwriting, understood, wildcards};
use crate::corpus::{self, Document, Levels, Options, Unit};
use crate::own::log::is_corrections_file;
use crate::progress::Progress;
use crate::{Error, Result};

#[derive(Clone, Copy, clap::ValueEnum)]
enum UnitArg {
    /// Lines for verse, sentences for prose
    Auto,
    /// A passage a row, never split
    Line,
    /// Sentences, and the clauses of long ones
    Sentence,
}

/// The texts to read, and how.
#[derive(clap::Args)]
pub(super) struct InputArgs {
    /// Files, folders, or patterns with *, ? or […]
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to cut the text into passages
    #[arg(long, value_enum, default_value = "auto")]
    unit: UnitArg,
    /// What a plain text's loci count, in place of the guess: book,poem,line or book,chapter,section
    #[arg(long, value_name = "LEVEL,…")]
    levels: Option<Levels>,
    /// The work's name, in place of the one taken from the file
    #[arg(long, value_name = "NAME")]
    pub work: Option<String>,
}

impl InputArgs {
    pub fn unit(&self) -> Unit {
        match self.unit {
            UnitArg::Auto => Unit::Auto,
            UnitArg::Line => Unit::Line,
            UnitArg::Sentence => Unit::Sentence,
        }
    }

    /// The files that the paths stand for. One that cannot be found is an error in its place.
    pub fn files(&self, console: &Console) -> Vec<Result<PathBuf>> {
        let mut files = Vec::new();
        let mut paths = Vec::new();
        for path in &self.paths {
            match wildcards::expand(path) {
                Ok(matched) => paths.extend(matched),
                Err(error) => files.push(Err(error)),
            }
        }
        if !paths.is_empty() {
            files.extend(corpus::discover(&paths, console));
        }
        files
    }

    /// Whether one file is named, and no more: a pattern does not name the file that it matches.
    pub fn is_single_file(&self) -> bool {
        matches!(&self.paths[..], [path] if !path.is_dir() && !wildcards::is_pattern(path))
    }

    fn read_file(&self, path: &Path) -> Result<Vec<Document>> {
        if is_corrections_file(path) {
            let cause = "it holds corrections and no text; `vestigia index` restores them";
            return Err(Error::input(path, None, cause));
        }
        let options = Options { unit: self.unit(), levels: self.levels.clone() };
        corpus::read(path, options, self.work.as_deref())
    }

    /// Reads the files, reporting each bad one; returns the documents and how many files failed.
    pub fn read(&self, files: Vec<Result<PathBuf>>, console: &Console) -> (Vec<Document>, usize) {
        let files: Vec<_> = files.into_par_iter().map(|path| self.read_file(&path?)).collect();
        let mut documents = Vec::new();
        let mut failed = 0;
        for file in files {
            match file {
                Ok(read) => documents.extend(read),
                Err(error) => {
                    console.error(&error);
                    failed += 1;
                }
            }
        }
        understood::warn(&documents, console);
        (documents, failed)
    }
}

/// Label texts and print their trees, without indexing them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia label poem.txt -o poem.jsonl")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: PassageOutputArgs,
    #[command(flatten)]
    labeller: LabellerArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let files = args.input.files(console);
    if let Some(output) = &args.output.output {
        overwriting::refuse_among(output, files.iter().flatten())?;
    }
    let (mut documents, failed) = args.input.read(files, console);
    args.labeller.truncate(&mut documents);
    if !args.labeller.dry_run(&mut documents.iter().cloned(), console)? && !documents.is_empty() {
        let labeller = args.labeller.build()?;
        let total: usize = documents.iter().map(|document| document.passages.len()).sum();
        console.stage("labelling", total as u64);
        let labelled: Result<Vec<_>> =
            documents.iter().map(|document| labeller.label(document, console)).collect();
        console.finish();
        labeller.finish(console);
        let passages: Vec<_> = labelled?.into_iter().flatten().collect();
        let missing = total - passages.len();
        args.output.print(
            &mut passages.into_iter().map(|passage| Ok(Exported { passage, uncorrected: None })),
        )?;
        if missing > 0 {
            return Err(Error::Incomplete(format!("{missing} of {total} passages have no tree")));
        }
    }
    all_done(failed)
}

/// Fails if any file did, though each has been reported and the rest were done.
pub(super) fn all_done(failed: usize) -> Result<()> {
    if failed == 0 { Ok(()) } else { Err(Error::Reported) }
}
