//! `vestigia tune-scenes`.

use std::path::PathBuf;

use crate::cli::console::Console;
use crate::cli::options::IndexArgs;
use crate::eval::scenes::SceneList;
use crate::progress::Progress;
use crate::search::scenes::{Norms, SceneModel, SceneReader};
use crate::{Error, Result};

/// Retrain the search for scenes (for developers)
///
/// Learns what is usual from all that the index holds, and speech and its kinds from a list. The
/// file takes effect when it is in the source's `models` folder and that is built again.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia tune-scenes data/scenes/speeches.csv --into models")]
pub(in crate::cli) struct Args {
    /// All the speeches of some works, with the columns work, first, last and types
    speeches: PathBuf,
    /// Write scenes.json here
    #[arg(long, value_name = "DIR")]
    into: PathBuf,
    #[command(flatten)]
    index: IndexArgs,
}

pub(in crate::cli) fn run(args: Args, console: &Console) -> Result<()> {
    let list = SceneList::read(&args.speeches, console)?.ok_or_else(|| {
        let cause = "no row names the columns `work`, `first`, `last` and `types`";
        Error::input(&args.speeches, None, cause)
    })?;
    let index = args.index.open()?;
    let speeches = list.resolve(&index, console)?;
    let reader = SceneReader::new(&index);
    let model = SceneModel::learn(&reader, &speeches, Norms::measure(&reader)?)?;
    let json = serde_json::to_string(&model).map_err(|error| Error::Output(error.into()))?;
    let path = args.into.join("scenes.json");
    std::fs::create_dir_all(&args.into).map_err(Error::io(&args.into))?;
    std::fs::write(&path, json + "\n").map_err(Error::io(&path))?;
    console.note(&format!("wrote {}; build again to use it", path.display()));
    Ok(())
}
