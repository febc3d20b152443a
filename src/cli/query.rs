//! `vestigia query`.

use std::path::PathBuf;

use super::console::Console;
use super::draw;
use super::headings;
use super::labeller::LabellerArgs;
use super::notes::print_notes;
use super::options::{IndexArgs, Job, SearchArgs};
use super::output::{Format, Output, OutputArgs, printable};
use super::scenes;
use crate::progress::Progress;
use crate::report::{Note, notes};
use crate::search::request::Request;
use crate::search::request::{Key, keys};
use crate::search::saved::{QueryInput, read_query};
use crate::search::{PER_HEADING, Parallel};
use crate::{Error, Index, PassageId, Probe, Rank, Result};

/// Find the passages most like a line, or the scenes most like a range
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("asked").required(true).multiple(true))]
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
    #[command(flatten)]
    search: SearchArgs<Args>,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    labeller: LabellerArgs,
}

impl Job for Args {
    const KEYS: &'static [Key] = keys::QUERY;
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let (saved_input, saved) =
        args.file.as_deref().map(read_query).transpose()?.unwrap_or_default();
    let options = args.search.options()?.over(saved);
    let is_saved = args.query.is_empty() && args.text.is_none();
    let asked = if !args.query.is_empty() {
        Some(QueryInput::ReferenceOrText(args.query.join(" ")))
    } else if let Some(text) = args.text {
        Some(QueryInput::Text(text))
    } else if let Some(tree) = args.tree {
        let tree = tree.parse().map_err(|error| Error::request(format!("--tree: {error}")))?;
        Some(QueryInput::Tree(tree))
    } else {
        saved_input
    };
    let mut asked = asked.ok_or_else(|| {
        let path = args.file.as_deref().unwrap_or("the query".as_ref());
        Error::input(path, None, "there is nothing to look for; add `reference`, `text` or `tree`")
    })?;
    let mut request = options.request(Rank::Grammar)?;
    // A saved query names its ranker, and one that does not means `grammar`.
    let means_grammar =
        args.file.is_some() || options.has("weights") || matches!(asked, QueryInput::Tree(_));
    request.has_headings |= !options.has("rank") && !means_grammar;

    let index = args.index.open()?;
    if is_saved {
        asked.migrate(&index)?;
    }
    if let Some(input) = scenes::query::scene_in(&index, &asked, &options, is_saved)? {
        let Some(scene) = input.read(&index, &args.labeller, console)? else { return Ok(()) };
        return scenes::query::run(&index, &scene, &request, &args.output, console);
    }
    let Some(probe) = build_probe(&index, asked, &args.labeller, console)? else { return Ok(()) };
    let Request { mut search, explain, has_headings, .. } = request;
    if has_headings {
        if !options.has("k") {
            search.k = PER_HEADING;
        }
        return headings::run(&index, &probe, &search, explain, &args.output, console);
    }
    let results = index.search(&probe, &search)?;
    let notes = notes::of_query(&index, &probe, &search, &results)?;
    let (ties, other_notes): (Vec<_>, Vec<_>) = notes.into_iter().partition(is_tie);
    print_notes(console, &other_notes);

    let rows = Parallel::rows(&index, &probe, &results.hits, explain.then_some(&search))?;
    let mut out = args.output.open()?;
    if args.output.format == Format::Table {
        print_table(&mut out, &index, &probe, &rows.collect::<Result<Vec<_>>>()?, &ties)?;
    } else {
        out.rows(args.output.format == Format::Csv, rows, explain)?;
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
            index.store.locus(last)?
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
            return stored_probe(index, &index.resolver().find_one_locus(&reference)?, console)
                .map(Some);
        }
        QueryInput::ReferenceOrText(text) => {
            if let Some(ids) = index.resolver().find_if_reference(&text)? {
                return stored_probe(index, &ids, console).map(Some);
            }
            if let Some(work) = index.resolver().work_titled(&text) {
                let work = index.bibliography()?.full_title(index.select(work)?[0])?;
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
        printable(&row.provenance.citation).into_owned(),
        draw::coloured(out, &row.passage.text, &row.passage.words),
    ]
}

/// The query, then its parallels, then the `footnotes`.
pub(super) fn print_table(
    out: &mut Output,
    index: &Index,
    probe: &Probe,
    rows: &[Parallel],
    footnotes: &[Note],
) -> Result<()> {
    draw::asked_line(out, index, probe)?;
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
