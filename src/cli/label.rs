//! `vestigia label`.

use std::path::PathBuf;

use rayon::prelude::*;

use super::console::Console;
use super::labeller::LabellerArgs;
use super::passages::PassageOutputArgs;
use crate::corpus::{self, Document, Unit};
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
    /// Files or folders
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to cut the text into passages
    #[arg(long, value_enum, default_value = "auto")]
    unit: UnitArg,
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

    /// Reads the files, reporting each bad one; returns the documents and how many files failed.
    pub fn read(&self, console: &Console) -> (Vec<Document>, usize) {
        let read = |path: Result<PathBuf>| corpus::read(&path?, self.unit(), self.work.as_deref());
        let files: Vec<_> =
            corpus::discover(&self.paths, console).into_par_iter().map(read).collect();
        let (mut documents, mut failed) = (Vec::new(), 0);
        for file in files {
            match file {
                Ok(read) => documents.extend(read),
                Err(error) => {
                    console.error(&error);
                    failed += 1;
                }
            }
        }
        for document in &documents {
            for warning in &document.warnings {
                console.warn(&format!("{}: {warning}", document.path.display()));
            }
        }
        (documents, failed)
    }
}

/// Label texts and print their trees, without indexing them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia label poem.txt --format jsonl -o poem.jsonl")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: PassageOutputArgs,
    #[command(flatten)]
    labeller: LabellerArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let (mut documents, failed) = args.input.read(console);
    let read = documents.iter().map(|document| &document.path);
    super::output::protect(read.chain(&args.input.paths), args.output.output.as_deref())?;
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
        args.output.print(&mut passages.into_iter().map(Ok))?;
        if missing > 0 {
            return Err(Error::Incomplete(format!("{missing} of {total} passages have no tree")));
        }
    }
    all_done(failed)
}

/// Fails if any file did, though each has been reported and the rest were done.
pub(super) fn all_done(failed: usize) -> Result<()> {
    match failed {
        0 => Ok(()),
        _ => Err(Error::Reported),
    }
}
