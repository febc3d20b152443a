//! `vestigia compare`.

use std::path::PathBuf;

use super::console::Console;
use super::notes::{note_selections, print_notes};
use super::options::{IndexArgs, SearchArgs, SidesArgs, count_parser};
use super::output::OutputArgs;
use super::pairs::PairPrinter;
use crate::progress::Progress;
use crate::report::notes;
use crate::search::{scorer, write_matrix};
use crate::{Comparison, Cut, Index, Rank, Result, Search};

/// Score every passage of one text against every passage of another
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia compare --target lucan.bellum_civile:1 --source vergil.aeneid --top 100
  vestigia compare --target statius.thebaid:6 --source vergil.aeneid --scenes --explain
  vestigia compare --target lucan.* --source vergil.aeneid --per-line 5 -o pairs.csv")]
pub(super) struct Args {
    #[command(flatten)]
    sides: SidesArgs,
    /// Keep the best N sources for each target passage [default: 10, or all above --min-score]
    #[arg(long, value_name = "N", value_parser = count_parser(u32::MAX as usize))]
    per_line: Option<usize>,
    /// Keep the best N pairs of all
    #[arg(long, value_name = "N", conflicts_with = "per_line", value_parser = count_parser(u32::MAX as usize))]
    top: Option<usize>,
    #[command(flatten)]
    search: SearchArgs,
    /// Write every score as a NumPy matrix, a row a target and a column a source
    #[arg(long, value_name = "FILE.npy", conflicts_with_all = ["within", "not_in", "earlier", "later", "filter", "shared"])]
    matrix: Option<PathBuf>,
    /// Find runs of lines that follow a run in the source, in place of single pairs
    #[arg(long, conflicts_with_all = ["per_line", "matrix", "rank", "weights", "shared"])]
    scenes: bool,
    /// Show why each pair has its score
    #[arg(long)]
    explain: bool,
    /// Accepted for symmetry with `query`: a comparison is always exact
    #[arg(long, hide = true)]
    exact: bool,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let index = args.index.open()?;
    let above_a_score = args.search.min_score.map(|_| Cut::ALL);
    let cut = args.per_line.map(Cut::PerLine).or(args.top.map(Cut::Top)).or(above_a_score);
    let rank = if args.search.weights.is_some() { Rank::Grammar } else { Rank::Hybrid };
    let comparison = Comparison {
        target: args.sides.target,
        source: args.sides.source,
        cut: cut.unwrap_or_default(),
        search: args.search.over(Search { rank, ..Search::default() }),
    };
    if args.scenes {
        return super::scenes::compare::run(
            &index,
            &comparison,
            args.explain,
            &args.output,
            console,
        );
    }
    if let Some(path) = &args.matrix {
        let targets = index.select_all(&comparison.target)?;
        let sources = index.select_all(&comparison.source)?;
        let search = &comparison.search;
        search.check()?;
        let scorer = scorer(&index, search.rank, search.weights, &targets, &sources)?;
        write_matrix(path, &*scorer, (targets.len(), sources.len()), console)?;
        console.note(&format!(
            "wrote {} targets by {} sources to {}",
            targets.len(),
            sources.len(),
            path.display()
        ));
        if cut.is_none() && args.output.output.is_none() {
            note_selections(console, &index, comparison.target.iter().chain(&comparison.source))?;
            print_notes(console, &notes::of_comparison(&index, &targets, &sources));
            return Ok(());
        }
    }
    print_pairs(&index, &comparison, args.explain, &args.output, console)
}

fn print_pairs(
    index: &Index,
    comparison: &Comparison,
    explain: bool,
    output: &OutputArgs,
    console: &Console,
) -> Result<()> {
    let explained_search = explain.then_some(&comparison.search);
    // Nothing is printed until there is a result, so a mistake leaves no header behind.
    let mut printer = None;
    index.stream_comparison(comparison, console, &mut |pairs| {
        if output.output.is_none() {
            console.finish();
        }
        if printer.is_none() {
            printer =
                Some(PairPrinter::new(index, output.open()?, output.format, explained_search)?);
        }
        printer.as_mut().map_or(Ok(()), |printer| printer.print(pairs))
    })?;
    printer.map_or(Ok(()), PairPrinter::finish)
}
