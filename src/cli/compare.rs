//! `vestigia compare`.

use std::path::PathBuf;

use super::console::Console;
use super::draw;
use super::notes::{note_selections, print_notes};
use super::options::{IndexArgs, Job, SearchArgs, SidesArgs, count_parser};
use super::output::{Format, Output, OutputArgs, printable};
use crate::progress::Progress;
use crate::rank::scorer;
use crate::report::notes;
use crate::search::PairRow;
use crate::search::request::Request;
use crate::search::request::{Key, keys};
use crate::search::write_matrix;
use crate::{Comparison, Cut, Index, Pair, Rank, Result};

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
    search: SearchArgs<Args>,
    /// Write every score as a NumPy matrix, a row a target and a column a source
    #[arg(long, value_name = "FILE.npy", conflicts_with_all = ["in", "not_in", "earlier", "later", "filter", "shared"])]
    matrix: Option<PathBuf>,
    /// Find runs of lines that follow a run in the source, in place of single pairs
    #[arg(long, conflicts_with_all = ["per_line", "matrix", "rank", "weights", "shared"])]
    scenes: bool,

    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Job for Args {
    const KEYS: &'static [Key] = keys::COMPARISON;
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let Request { search, explain, .. } = args.search.options()?.request(Rank::Hybrid)?;
    let index = args.index.open()?;
    let above_a_score = search.min_score.map(|_| Cut::ALL);
    let cut = args.per_line.map(Cut::PerLine).or(args.top.map(Cut::Top)).or(above_a_score);

    let comparison = Comparison {
        target: args.sides.target,
        source: args.sides.source,
        cut: cut.unwrap_or_default(),
        search,
    };
    if args.scenes {
        return super::scenes::compare::run(&index, &comparison, explain, &args.output, console);
    }
    if let Some(path) = &args.matrix {
        let targets = index.resolver().select_all(&comparison.target)?;
        let sources = index.resolver().select_all(&comparison.source)?;
        let search = &comparison.search;

        let scorer = scorer(
            &index.store,
            index.learnt,
            (search.rank, search.weights),
            [&targets, &sources],
        )?;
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
    print_pairs(&index, &comparison, explain, &args.output, console)
}

fn print_pairs(
    index: &Index,
    comparison: &Comparison,
    explain: bool,
    output: &OutputArgs,
    console: &Console,
) -> Result<()> {
    let bibliography = index.bibliography()?;
    let row = |pair: &Pair| {
        PairRow::of(index, &bibliography, pair, explain.then_some(&comparison.search))
    };
    let is_csv = output.format == Format::Csv;
    // Nothing is printed until there is a result, so a mistake leaves no header behind.
    let mut opened = None;
    let mut printed = 0;
    index.stream_comparison(comparison, console, &mut |pairs| {
        if output.output.is_none() {
            console.finish();
        }
        let out = match &mut opened {
            Some(out) => out,
            None => {
                let out = opened.insert(output.open()?);
                if is_csv {
                    out.csv_header::<PairRow>(explain)?;
                }
                out
            }
        };
        printed += pairs.len();
        match output.format {
            Format::Table => pairs.iter().try_for_each(|pair| {
                let target = bibliography.reference(pair.target)?.to_string();
                print_pair(out, index, pair, &target, &row(pair)?)
            }),
            Format::Jsonl | Format::Csv => out.rows_in_parallel(is_csv, pairs, row, explain),
        }
    })?;
    let Some(mut out) = opened else { return Ok(()) };
    match output.format {
        Format::Table if printed == 0 => out.line("No pair passes the filters.")?,
        Format::Table => draw::legend(&mut out)?,
        Format::Jsonl | Format::Csv => {}
    }
    out.finish()
}

/// Two lines: the target, and the source under it. Then its reasons, if it has them.
fn print_pair(
    out: &mut Output,
    index: &Index,
    pair: &Pair,
    target: &str,
    row: &PairRow,
) -> Result<()> {
    let sides = [(pair.target, &row.target), (pair.hit.id, &row.source)];
    let references = [target, &row.provenance.citation].map(printable);
    let width = references.iter().map(|it| it.chars().count()).max().unwrap_or(0);
    let figures = [format!("{:>5}  {:>9.6}", row.rank, row.score), String::new()];
    for (((id, side), reference), figures) in sides.into_iter().zip(references).zip(figures) {
        // The passage's words are read only where their colours will show.
        let words = if out.has_colour() { index.passage(id)?.words } else { Vec::new() };
        let text = draw::coloured(out, side.text, &words);
        out.line(format_args!("{figures:16}  {reference:width$}  {text}"))?;
    }
    let Some(explanation) = &row.explain else { return Ok(()) };
    draw::explanation(out, explanation, ("target", "source"), &index.store.tree(pair.hit.id)?)
}
