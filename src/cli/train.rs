//! `vestigia train`.

use std::path::PathBuf;

use super::console::Console;
use super::output::OutputArgs;
use crate::Result;
use crate::label::builtin::measure;
use crate::latin::Models;
use crate::latin::train::write_meanings;

/// Retrain the built-in labeller's models, and measure them on held-out verse
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    vestigia train --data data --out models    then rebuild, to embed the new models\n  \
    vestigia train --data data --check")]
pub(super) struct Args {
    /// The folder that holds lasla, late, syntax, treebanks, whitaker and corpus
    #[arg(long, value_name = "DIR", default_value = "data")]
    data: PathBuf,
    /// Where to write lexicon.bin, verse.bin, tagger.bin, parser.bin, meanings.bin and circumstances.txt
    #[arg(long, value_name = "DIR", required_unless_present = "check")]
    out: Option<PathBuf>,
    /// Train nothing: measure the models in this binary
    #[arg(long, conflicts_with = "out")]
    check: bool,
    /// Make meanings.bin alone, from whitaker, for the lexicon in this binary
    #[arg(long, conflicts_with = "check")]
    meanings: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    if let Some(out) = args.out.as_deref().filter(|_| args.meanings) {
        return write_meanings(&args.data, Models::embedded(), out);
    }
    let figures = measure::run(&args.data, args.out.as_deref(), console)?;
    console.finish();
    args.output.print(&["texts", "measure", "words", "accuracy", "baseline"], figures, |figure| {
        vec![
            figure.texts.to_owned(),
            figure.measure.to_owned(),
            figure.words.to_string(),
            percent(figure.accuracy),
            percent(figure.baseline),
        ]
    })
}

fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}
