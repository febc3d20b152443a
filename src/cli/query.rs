//! `vestigia query`.

use std::path::PathBuf;

use anstyle::Style;

use super::console::Console;
use super::draw;
use super::headings;
use super::labeller::LabellerArgs;
use super::notes::print_notes;
use super::options::{IndexArgs, Ranking, SearchArgs, count_parser, ranking_parser};
use super::output::{Format, Output, OutputArgs, printable};
use super::scenes::{self, query::SceneArgs};
use crate::progress::Progress;
use crate::report::{Note, Table, notes};
use crate::search::{MAX_K, PER_HEADING, Parallel, QueryInput, SavedQuery};
use crate::{Error, Index, PassageId, Probe, Result};

const RANK_HELP: &str =
    "How to score parallels [default: all, or grammar for --tree and --weights]";

/// Find the passages most like a line, or the scenes most like a range
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("asked").required(true).multiple(true))]
#[command(mut_arg("rank", |rank| rank.value_parser(ranking_parser()).help(RANK_HELP)))]
#[command(after_help = "Examples:
  vestigia query \"Aen. 6.268\" --earlier
  vestigia query \"Luc. 1.6\" --in vergil.aeneid --rank grammar
  vestigia query \"Litora litoribus contraria, fluctibus undas\" --shared 0..0
  vestigia query \"Aen. 1.81-123\" --not-in vergil.* --explain
  vestigia query vergil.aeneid:4.628 --filter \"lemma:signum -bellum\" --explain")]
pub(super) struct Args {
    /// A reference such as "Aen. 4.628" or "Aen. 1.81-123", or one or more lines of Latin
    #[arg(value_name = "REF|TEXT", group = "asked")]
    query: Vec<String>,
    /// A line that is never to be read as a reference
    #[arg(long, group = "asked", conflicts_with = "query")]
    text: Option<String>,
    /// A tree, as an S-expression
    #[arg(long, value_name = "SEXPR", group = "asked", conflicts_with_all = ["query", "text"])]
    tree: Option<String>,
    /// A saved query; other options override its own
    #[arg(long, value_name = "TOML", group = "asked")]
    file: Option<PathBuf>,
    /// How many parallels to show [default: 5 under each heading, or 10 for one ranker]
    #[arg(short, value_name = "N", value_parser = count_parser(MAX_K))]
    k: Option<usize>,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    scene: SceneArgs,
    /// Score every passage, even where an approximate search would be quicker
    #[arg(long)]
    exact: bool,
    /// Show why each parallel has its score
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    labeller: LabellerArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let saved = match &args.file {
        Some(path) => SavedQuery::read(path, console)?,
        None => SavedQuery::default(),
    };
    let is_saved = args.query.is_empty() && args.text.is_none();
    let flag_for_lines = args.search.flag_for_lines().or(saved.key_for_lines());
    let asked = if !args.query.is_empty() {
        Some(QueryInput::ReferenceOrText(args.query.join(" ")))
    } else if let Some(text) = args.text {
        Some(QueryInput::Text(text))
    } else if let Some(tree) = args.tree {
        let tree = tree.parse().map_err(|error| Error::request(format!("--tree: {error}")))?;
        Some(QueryInput::Tree(tree))
    } else {
        saved.asked
    };
    let asked = asked.ok_or_else(|| {
        let path = args.file.as_deref().unwrap_or("the query".as_ref());
        Error::input(path, None, "there is nothing to look for; add `reference`, `text` or `tree`")
    })?;
    // A saved query names its ranker, and one that does not means `grammar`.
    let means_grammar = args.search.weights.is_some() || matches!(asked, QueryInput::Tree(_));
    let by_default = if args.file.is_some() { saved.has_all_ranks } else { !means_grammar };
    let has_headings = args.search.rank.map_or(by_default, |rank| rank == Ranking::All);
    let mut search = args.search.over(saved.search);
    search.k = args.k.unwrap_or(search.k);
    search.exact |= args.exact;

    let index = args.index.open()?;
    let explain = args.explain || saved.explain;
    if let Some(input) = args.scene.scene_in(&index, &asked, flag_for_lines, is_saved)? {
        let Some(scene) = input.read(&index, &args.labeller, console)? else { return Ok(()) };
        let options = args.scene.options();
        let request =
            scenes::query::Request { scene, options, search, explain, output: &args.output };
        return scenes::query::run(&index, request, console);
    }
    let Some(probe) = build_probe(&index, asked, &args.labeller, console)? else { return Ok(()) };
    if has_headings {
        if args.k.is_none() && !saved.has_k {
            search.k = PER_HEADING;
        }
        return headings::run(&index, &probe, &search, explain, &args.output, console);
    }
    let results = index.search(&probe, &search)?;
    let notes = notes::of_query(&index, &probe, &search, &results)?;
    let (ties, other_notes): (Vec<_>, Vec<_>) = notes.into_iter().partition(is_tie);
    print_notes(console, &other_notes);
    let mut rows = index.parallels(&probe, &search, &results, explain);
    let mut out = args.output.open()?;
    match args.output.format {
        Format::Table => print_table(&mut out, &probe, &rows.collect::<Result<Vec<_>>>()?, &ties)?,
        Format::Jsonl => rows.try_for_each(|row| out.json(&row?))?,
        Format::Csv => {
            let table = Table::of_parallels(rows, explain);
            out.csv(&table.columns, table.rows)?;
        }
    }
    if args.output.format != Format::Table {
        print_notes(console, &ties);
    }
    out.finish()
}

fn is_tie(note: &Note) -> bool {
    matches!(note, Note::TieAtCut(_))
}

/// The probe of the first of a locus's passages.
fn stored_probe(index: &Index, ids: &[PassageId], console: &Console) -> Result<Probe> {
    let probe = index.probe_at(ids[0])?;
    if let [_, .., last] = *ids {
        console.note(&format!(
            "that locus has {} passages, {} to {}; searching for the first",
            ids.len(),
            probe.passage().locus,
            index.locus(last)?
        ));
    }
    Ok(probe)
}

/// None after a dry run of the labeller.
fn build_probe(
    index: &Index,
    asked: QueryInput,
    labeller: &LabellerArgs,
    console: &Console,
) -> Result<Option<Probe>> {
    let text = match asked {
        QueryInput::Tree(tree) => return Probe::tree(tree).map(Some),
        QueryInput::Reference(reference) => {
            return stored_probe(index, &index.find_one_locus(&reference)?, console).map(Some);
        }
        QueryInput::ReferenceOrText(text) => {
            if let Some(ids) = index.find_if_reference(&text)? {
                return stored_probe(index, &ids, console).map(Some);
            }
            if let Some(work) = index.work_titled(&text) {
                console.note(&format!(
                    "searching for these words as Latin; for a line of {work}, add its locus"
                ));
            }
            text
        }
        QueryInput::Text(text) => text,
    };
    let document = Probe::document(&text)?;
    if labeller.dry_run(&mut [document.clone()].into_iter(), console)? {
        return Ok(None);
    }
    let labeller = labeller.build()?;
    let probe = Probe::labelled(&document, &*labeller, console);
    labeller.finish(console);
    probe.map(Some)
}

fn readable_cells(out: &Output, row: &Parallel) -> Vec<String> {
    vec![
        row.rank.to_string(),
        format!("{:.6}", row.score),
        printable(&row.passage.reference()).into_owned(),
        draw::coloured(out, &row.passage.text, &row.passage.words),
    ]
}

/// The line that was asked about, and a blank one.
pub(super) fn print_line(out: &mut Output, probe: &Probe, name: Option<String>) -> Result<()> {
    let passage = probe.passage();
    let name = out.paint(Style::new().bold(), name.as_deref().unwrap_or("query"));
    let text = draw::coloured(out, &passage.text, &passage.words);
    out.line(format!("{name}  {text}\n"))
}

/// The query, then its parallels, then the `footnotes`.
pub(super) fn print_table(
    out: &mut Output,
    probe: &Probe,
    rows: &[Parallel],
    footnotes: &[Note],
) -> Result<()> {
    print_line(out, probe, probe.id.map(|_| probe.passage().reference()))?;
    if rows.is_empty() {
        return out.line("No passage passes the filters.");
    }
    let cells: Vec<_> = rows.iter().map(|row| readable_cells(out, row)).collect();
    if rows[0].explain.is_none() {
        out.painted_table(&["rank", "score", "reference", "line"], &cells)?;
    }
    for (row, cells) in rows.iter().zip(&cells) {
        let Some(explanation) = &row.explain else { continue };
        if row.rank > 1 {
            out.line("")?;
        }
        out.line(cells.join("  "))?;
        draw::explanation(out, explanation, ("query", "parallel"), &row.passage.tree)?;
    }
    for note in footnotes {
        out.line(format!("\n{}", printable(&note.to_string())))?;
    }
    draw::legend(out)
}
