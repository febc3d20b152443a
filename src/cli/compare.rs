//! `vestigia compare`.

use std::path::PathBuf;

use super::console::Console;
use super::draw;
use super::options::{IndexArgs, SearchArgs, SidesArgs, count_parser};
use super::output::{Format, Output, OutputArgs, printable};
use crate::progress::Progress;
use crate::search::compare::{Cited, Cut, Pair, PairRow};
use crate::search::{scorer, write_matrix};
use crate::{Index, Result, Search};

/// Score every passage of one text against every passage of another
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia compare --target lucan.bellum_civile:1 --source vergil.aeneid --rank hybrid --top 100
  vestigia compare --target lucan.* --source vergil.aeneid --per-line 5 --format csv -o pairs.csv")]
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
    #[arg(long, value_name = "FILE.npy", conflicts_with_all = ["within", "not_in", "filter", "shared"])]
    matrix: Option<PathBuf>,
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
    let (targets, sources) =
        (index.select_all(&args.sides.target)?, index.select_all(&args.sides.source)?);
    let all = targets.iter().chain(&sources).copied();
    index.mixed_labellers(all, None).iter().for_each(|warning| console.warn(warning));
    let above_a_score = args.search.min_score.map(|_| Cut::Top(usize::MAX));
    let cut = args.per_line.map(Cut::PerLine).or(args.top.map(Cut::Top)).or(above_a_score);
    let search = args.search.over(Search::default());
    if let Some(path) = &args.matrix {
        search.check()?;
        let shape = (targets.len(), sources.len());
        write_matrix(
            path,
            &*scorer(&index, search.rank, search.weights, &targets, &sources)?,
            shape,
            console,
        )?;
        console.note(&format!(
            "wrote {} targets by {} sources to {}",
            shape.0,
            shape.1,
            path.display()
        ));
        if cut.is_none() && args.output.output.is_none() {
            return Ok(());
        }
    }
    let pairs = index.compare_passages(
        &targets,
        &sources,
        cut.unwrap_or(Cut::PerLine(10)),
        &search,
        console,
    )?;
    console.finish();

    let row = |pair: &Pair| index.pair_row(pair, args.explain.then_some(&search));
    let mut out = args.output.open()?;
    match args.output.format {
        Format::Table => table(&mut out, &index, &pairs, row)?,
        Format::Jsonl => out.json_in_parallel(&pairs, row)?,
        Format::Csv => {
            let header = [
                "rank",
                "score",
                "target_work",
                "target_locus",
                "target_text",
                "source_work",
                "source_locus",
                "source_text",
                "explain",
            ];
            out.csv(
                &header[..8 + usize::from(args.explain)],
                pairs.iter().map(|pair| row(pair).map(cells)),
            )?;
        }
    }
    out.finish()
}

fn cells(row: PairRow) -> Vec<String> {
    let sides =
        [row.target, row.source].into_iter().flat_map(|side| [side.work, side.locus, side.text]);
    let start = [row.rank.to_string(), format!("{:.6}", row.score)].into_iter();
    start
        .chain(sides.map(str::to_owned))
        .chain(row.explain.as_ref().map(draw::reasons_cell))
        .collect()
}

/// Two lines a pair: the target, and the source under it.
fn table<'a>(
    out: &mut Output,
    index: &Index,
    pairs: &[Pair],
    row: impl Fn(&Pair) -> Result<PairRow<'a>>,
) -> Result<()> {
    if pairs.is_empty() {
        return out.line("No pair passes the filters.");
    }
    for pair in pairs {
        let row = row(pair)?;
        let [target, source] =
            [&row.target, &row.source].map(|side| format!("{}:{}", side.work, side.locus));
        let width = target.chars().count().max(source.chars().count());
        let line = |out: &Output, id, reference: &str, side: &Cited| {
            let words = if out.has_colour() { index.passage(id)?.words } else { Vec::new() };
            let text = if words.is_empty() {
                printable(side.text).into()
            } else {
                draw::coloured(out, side.text, &words)
            };
            Ok::<_, crate::Error>(format!("{:width$}  {text}", printable(reference)))
        };
        let (target, source) = (
            line(out, pair.target, &target, &row.target)?,
            line(out, pair.hit.id, &source, &row.source)?,
        );
        out.line(format_args!("{:>5}  {:>9.6}  {target}\n{:18}{source}", row.rank, row.score, ""))?;
        if let Some(why) = &row.explain {
            draw::explanation(out, why, ("target", "source"), &index.tree(pair.hit.id)?)?;
        }
    }
    draw::legend(out)
}
