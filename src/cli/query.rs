//! `vestigia query`.

use std::path::PathBuf;

use anstyle::Style;

use super::console::Console;
use super::draw;
use super::labeller::LabellerArgs;
use super::options::{IndexArgs, SearchArgs, count_parser};
use super::output::{Format, Output, OutputArgs, printable};
use crate::progress::Progress;
use crate::search::{Asked, MAX_K, Parallel, SavedQuery};
use crate::{Error, Index, PassageId, Probe, Result, Results, Search};

/// Find the passages most like a line
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("asked").required(true).multiple(true))]
#[command(after_help = "Examples:
  vestigia query \"Luc. 1.6\" --in vergil.aeneid
  vestigia query \"Litora litoribus contraria, fluctibus undas\" --shared 0..0
  vestigia query vergil.aeneid:4.628 --filter 'lemma:signum -bellum' --explain")]
pub(super) struct Args {
    /// A reference such as "Aen. 4.628", or a line of Latin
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
    /// How many parallels to show [default: 10]
    #[arg(short, value_name = "N", value_parser = count_parser(MAX_K))]
    k: Option<usize>,
    #[command(flatten)]
    search: SearchArgs,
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
        None => SavedQuery { asked: None, search: Search::default(), explain: false },
    };
    let tree = args
        .tree
        .map(|tree| tree.parse().map_err(|error| Error::request(format!("--tree: {error}"))));
    let typed = (!args.query.is_empty()).then(|| Asked::ReferenceOrText(args.query.join(" ")));
    let asked =
        typed.or(args.text.map(Asked::Text)).or(tree.transpose()?.map(Asked::Tree)).or(saved.asked);
    let asked = asked.ok_or_else(|| {
        let path = args.file.as_deref().unwrap_or("the query".as_ref());
        Error::input(path, None, "there is nothing to look for; add `reference`, `text` or `tree`")
    })?;
    let mut search = args.search.over(saved.search);
    search.k = args.k.unwrap_or(search.k);
    search.exact |= args.exact;

    let index = args.index.open()?;
    let Some(probe) = probe(&index, asked, &args.labeller, console)? else { return Ok(()) };
    let results = index.search(&probe, &search)?;
    index.mixed_in_search(&probe, &search)?.iter().for_each(|warning| console.warn(warning));
    results.notes.iter().for_each(|note| console.note(note));
    let explain = args.explain || saved.explain;
    let mut rows = index.parallels(&probe, &search, &results, explain);
    let mut out = args.output.open()?;
    match args.output.format {
        Format::Table => table(&mut out, &probe, &rows.collect::<Result<Vec<_>>>()?, &results)?,
        Format::Jsonl => rows.try_for_each(|row| out.json(&row?))?,
        Format::Csv => {
            let header = ["rank", "score", "work", "locus", "text", "tree", "explain"];
            out.csv(&header[..6 + usize::from(explain)], rows.map(|row| row.map(cells)))?;
        }
    }
    if args.output.format != Format::Table {
        results.tie_note().iter().for_each(|note| console.note(note));
    }
    out.finish()
}

/// None after a dry run of the labeller.
fn probe(
    index: &Index,
    asked: Asked,
    labeller: &LabellerArgs,
    console: &Console,
) -> Result<Option<Probe>> {
    let stored = |ids: Vec<PassageId>| {
        let probe = index.probe_at(ids[0])?;
        if let [_, .., last] = ids[..] {
            let (first, last) = (&probe.passage().locus, index.locus(last)?);
            console.note(&format!(
                "that locus has {} passages, {first} to {last}; searching for the first",
                ids.len()
            ));
        }
        Ok(Some(probe))
    };
    let text = match asked {
        Asked::Tree(tree) => return Probe::tree(tree).map(Some),
        Asked::Reference(reference) => return stored(index.find_all(&reference)?),
        Asked::ReferenceOrText(text) => {
            match index.find_if_reference(&text)? {
                Some(ids) => return stored(ids),
                None => {
                    if let Some(work) = index.work_titled(&text) {
                        console.note(&format!("searching for these words as Latin; for a line of {work}, add its locus"));
                    }
                    text
                }
            }
        }
        Asked::Text(text) => text,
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

fn cells(row: Parallel) -> Vec<String> {
    let cells = [
        row.rank.to_string(),
        format!("{:.6}", row.score),
        row.passage.work,
        row.passage.locus,
        row.passage.text,
        row.passage.tree.to_string(),
    ];
    cells.into_iter().chain(row.explain.as_ref().map(draw::reasons_cell)).collect()
}

/// The query, then its parallels.
pub(super) fn table(
    out: &mut Output,
    probe: &Probe,
    rows: &[Parallel],
    results: &Results,
) -> Result<()> {
    let passage = probe.passage();
    let name = if probe.id.is_some() { passage.reference() } else { "query".to_owned() };
    let bold = Style::new().bold();
    out.line(format!(
        "{}  {}\n",
        out.paint(bold, &name),
        draw::coloured(out, &passage.text, &passage.words)
    ))?;
    if rows.is_empty() {
        return out.line("No passage passes the filters.");
    }
    let cells = |row: &Parallel| {
        let reference = printable(&row.passage.reference()).into_owned();
        vec![
            row.rank.to_string(),
            format!("{:.6}", row.score),
            reference,
            draw::coloured(out, &row.passage.text, &row.passage.words),
        ]
    };
    let cells: Vec<_> = rows.iter().map(cells).collect();
    if rows[0].explain.is_none() {
        out.painted_table(&["rank", "score", "reference", "line"], &cells)?;
    }
    for (row, cells) in rows.iter().zip(&cells) {
        if let Some(why) = &row.explain {
            out.line(format!("{}{}", if row.rank > 1 { "\n" } else { "" }, cells.join("  ")))?;
            draw::explanation(out, why, ("query", "parallel"), &row.passage.tree)?;
        }
    }
    if let Some(note) = results.tie_note() {
        out.line(format!("\n{note}"))?;
    }
    draw::legend(out)
}
