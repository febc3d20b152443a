//! `vestigia corrections`.

use std::collections::HashSet;

use wildmatch::WildMatch;

use super::console::Console;
use super::options::IndexArgs;
use super::output::{Format, OutputArgs, printable};
use crate::ingest::{ListedCorrection, State, catch_up, list_corrections};
use crate::own::correction::{Change, WordValue};
use crate::progress::{Progress, counted};
use crate::{Error, IndexWriter, Result};

/// List your corrections, or undo them
#[derive(clap::Args)]
#[command(after_help = "Correct a word in the reading room, or index an edited export.
The corrections are kept beside the index's folder, in index.corrections.jsonl: back that file up.

Examples:
  vestigia corrections
  vestigia corrections --undo 3
  vestigia corrections --undo vergil.aeneid:4.628")]
pub(super) struct Args {
    /// Only these: a correction's number, a reference or a selection
    #[arg(value_name = "NUMBER|SEL")]
    chosen: Vec<String>,
    /// Undo the corrections that are named; their records stay in the file, marked as undone
    #[arg(long, requires = "chosen", conflicts_with_all = ["all", "output"])]
    undo: bool,
    /// List the undone ones too, and those that later ones have replaced
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    catch_up(&args.index.folder, console)?;
    let mut listed = list_corrections(&args.index.folder, console)?;
    if !args.chosen.is_empty() {
        let mut numbers = HashSet::new();
        for name in &args.chosen {
            numbers.extend(numbers_named(name, &listed, &args.index)?);
        }
        listed.retain(|it| numbers.contains(&it.record.number));
    }
    if args.undo {
        return undo(&listed, &args, console);
    }
    listed.retain(|it| args.all || !matches!(it.state, State::Undone | State::Replaced));
    if listed.iter().any(|it| it.state == State::Pending) {
        console.note("the next `vestigia index` or `vestigia verify --repair` applies the pending");
    }
    if listed.is_empty() {
        console.note("no corrections; to make one, edit a row of an export and index that file");
    }
    match args.output.format {
        Format::Table => print_entries(&listed, &args.output),
        Format::Jsonl | Format::Csv => {
            let header = ["number", "date", "state", "work", "locus", "text", "change", "file"];
            args.output.print(&header, &listed, cells)
        }
    }
}

/// A name is first taken as the records spell it, since their work may no longer be indexed.
fn numbers_named(name: &str, listed: &[ListedCorrection], index: &IndexArgs) -> Result<Vec<u64>> {
    let records = listed.iter().map(|it| &it.record);
    if let Ok(number) = name.parse::<u64>() {
        if !records.clone().any(|record| record.number == number) {
            let cause =
                format!("there is no correction {number}; `vestigia corrections` lists them");
            return Err(Error::request(cause));
        }
        return Ok(vec![number]);
    }
    let glob = WildMatch::new(name);
    let spelt = records.clone().filter(|record| {
        glob.matches(&record.work) || name == format!("{}:{}", record.work, record.locus)
    });
    let numbers: Vec<u64> = spelt.map(|record| record.number).collect();
    if !numbers.is_empty() {
        return Ok(numbers);
    }
    let index = index.open()?;
    let ids = index.select(name)?;
    let mut places = HashSet::new();
    for id in ids {
        places.insert((&*index.store.work_of(id)?.name, index.store.locus(id)?));
    }
    let selected = records.filter(|record| places.contains(&(&*record.work, &*record.locus)));
    Ok(selected.map(|record| record.number).collect())
}

fn undo(listed: &[ListedCorrection], args: &Args, console: &Console) -> Result<()> {
    let in_force = listed.iter().filter(|it| it.state != State::Undone);
    let numbers: Vec<u64> = in_force.map(|it| it.record.number).collect();
    if numbers.is_empty() {
        let cause = format!("`{}` names no correction that is in force", args.chosen.join(" "));
        return Err(Error::request(cause));
    }
    let mut writer = IndexWriter::open_with(&args.index.folder, console)?;
    writer.undo(&numbers, console)?;
    writer.commit_with(console)?;
    console.finish();
    console.note(&format!("undid {}", counted(numbers.len(), "correction")));
    Ok(())
}

/// A phrase for each thing that was changed.
fn phrases(change: &Change) -> Vec<String> {
    let mut phrases = Vec::new();
    phrases.extend(change.new_text.as_ref().map(|text| format!("text: {text}")));
    if change.new_text.is_some() {
        // The rest of an emendation is mostly the labeller's.
        return phrases;
    }
    phrases.extend(change.tree.as_ref().map(|tree| format!("tree: {tree}")));
    for word in &change.words {
        let form = &word.form;
        phrases.push(match &word.value {
            WordValue::Lemma { lemma } => format!("{form}: lemma {lemma}"),
            WordValue::Inflection { upos, feats } => format!("{form}: {upos} {feats}"),
            WordValue::Role { label } => format!("{form}: role {label}"),
        });
    }
    phrases
}

fn cells(listed: &&ListedCorrection) -> Vec<String> {
    let record = &listed.record;
    vec![
        record.number.to_string(),
        record.date.clone(),
        listed.state.name().to_owned(),
        record.work.clone(),
        record.locus.clone(),
        record.text.clone(),
        phrases(&listed.made).join("; "),
        record.file.clone(),
    ]
}

/// A tree is too long for a column, so each correction gets some lines.
fn print_entries(listed: &[ListedCorrection], output: &OutputArgs) -> Result<()> {
    let mut out = output.open()?;
    for ListedCorrection { record, made, state } in listed {
        let reference = format!("{}:{}", record.work, record.locus);
        let reference = out.paint(anstyle::Style::new().bold(), &reference);
        out.line(format_args!("{:>4}  {reference}  {}", record.number, printable(&record.text)))?;
        for phrase in phrases(made) {
            out.line(format_args!("      {}", printable(&phrase)))?;
        }
        let source = if record.file.is_empty() { "the stored passage" } else { &record.file };
        let provenance = format!("{}; from {source}, {}", state.name(), record.date);
        out.line(format_args!("      {}", printable(&provenance)))?;
    }
    out.finish()
}
