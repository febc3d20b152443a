//! `vestigia find`.

use std::path::PathBuf;

use anstyle::{AnsiColor, Style};

use super::console::Console;
use super::options::{IndexArgs, ScopeArgs, count_parser};
use super::output::{Format, Output, OutputArgs, printable};
use crate::progress::Progress;
use crate::report::Table;
use crate::report::constructions::{RATE_COLUMNS, in_guillemets, marked, rate_cells};
use crate::search::SavedPattern;
use crate::search::construction::{FoundRow, Rate, pattern_of};
use crate::{Error, Index, Result};

/// Find every passage that is built in a stated way
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("asked").required(true).multiple(true))]
#[command(mut_arg("earlier", |it| it.hide(true)), mut_arg("later", |it| it.hide(true)))]
#[command(after_help = "Examples:
  vestigia find '^ a=[adjective] ... [noun agrees:a] $' --in vergil.aeneid
  vestigia find '[lemma:fugio] ..2 [preposition] [place]' -k 20
  vestigia find --file queries/golden-line.toml --count
  vestigia find --like \"Aen. 6.268\"

A pattern is a row of words, each with its tests in square brackets:
  [noun ablative -plural]   all must hold; `-` negates, and `a|b` gives a choice
  [lemma:arma] [word:*que]  also labels (subj), classes (place), actions (leaving), foot:5
  a=[noun] [agrees:a]       a name, for agrees:, head:, clause:, same-lemma:, doer:, from: …
  ...  ..2  [adverb]?       any gap, a gap of up to two words, an optional word
  ^  $  /  pause  stop      a line's start, its end, on to the next line, punctuation
  A and B, A near B, A or B in any order in one line, or in neighbouring lines; either
docs/reference/constructions.md has the whole language.")]
pub(super) struct Args {
    /// How the passage is built; put it in single quotation marks
    #[arg(value_name = "PATTERN", group = "asked")]
    pattern: Vec<String>,
    /// A saved pattern; other options override its own
    #[arg(long, value_name = "TOML", group = "asked")]
    file: Option<PathBuf>,
    /// Do not search, but write the pattern of this line, to be loosened
    #[arg(long, value_name = "REF|TEXT", group = "asked")]
    #[arg(conflicts_with_all = ["pattern", "file", "k", "count", "ScopeArgs"])]
    like: Option<String>,
    /// Show only the first N passages [default: all]
    #[arg(short, value_name = "N", value_parser = count_parser(u32::MAX as usize))]
    k: Option<usize>,
    /// Give each work's count and rate in place of the passages
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    scope: ScopeArgs,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    if let Some(line) = &args.like {
        return print_pattern(&args.index.open()?, line, &args.output);
    }
    let saved = args.file.as_deref().map(|path| SavedPattern::read(path, console));
    let saved = saved.transpose()?.unwrap_or_default();
    let pattern = match saved.pattern {
        _ if !args.pattern.is_empty() => args.pattern.join(" ").parse()?,
        Some(pattern) => pattern,
        None => {
            let path = args.file.unwrap_or_default();
            return Err(Error::input(&path, None, "there is nothing to look for; add `pattern`"));
        }
    };
    let index = args.index.open()?;
    let findings = index.find_pattern(&pattern, &args.scope.over(saved.search))?;
    findings.notes.iter().for_each(|note| console.note(note));
    if args.count || saved.count {
        if args.k.is_some() {
            console.note("every passage is counted, whatever -k says");
        }
        return print_rates(&findings.rates(&index), &args.output);
    }
    let total = findings.found.len();
    let shown = args.k.or(saved.k).map_or(total, |k| k.min(total));
    let found = &findings.found[..shown];
    let mut out = args.output.open()?;
    match args.output.format {
        Format::Table => {
            let rows = found.iter().map(|it| Ok(readable_cells(&out, &it.row(&index)?)));
            let rows: Vec<_> = rows.collect::<Result<_>>()?;
            if !rows.is_empty() {
                out.painted_table(&["reference", "line"], &rows)?;
            }
        }
        Format::Jsonl => out.json_in_parallel(found, |it| it.row(&index))?,
        Format::Csv => {
            let table = Table::of_findings(found.iter().map(|it| it.row(&index)));
            out.csv(&table.columns, table.rows)?;
        }
    }
    out.finish()?;
    let cut = if shown < total { format!("; the first {shown} shown") } else { String::new() };
    console.note(&format!("the pattern fits {total} of {} passages{cut}", findings.searched()));
    Ok(())
}

fn readable_cells(out: &Output, row: &FoundRow) -> Vec<String> {
    let style: Style = AnsiColor::Yellow.on_default().bold().underline();
    let line = if out.has_colour() {
        marked(&row.lines, |text| printable(text).into_owned(), |word| out.paint(style, word))
    } else {
        printable(&marked(&row.lines, str::to_owned, in_guillemets)).into_owned()
    };
    vec![printable(&format!("{}:{}", row.work, row.locus)).into_owned(), line]
}

fn print_rates(rates: &[Rate], output: &OutputArgs) -> Result<()> {
    if output.format != Format::Table {
        return output.print(&RATE_COLUMNS, rates, |row| rate_cells(row));
    }
    output.print(&["work", "count", "passages", "per 1,000"], rates, |row| {
        let rate = format!("{:.1}", 1000.0 * row.per_passage);
        vec![row.work.to_owned(), row.count.to_string(), row.passages.to_string(), rate]
    })
}

/// A row of `--like`.
#[derive(serde::Serialize)]
struct LinePattern<'a> {
    work: &'a str,
    locus: &'a str,
    text: &'a str,
    pattern: String,
}

/// As a table, the pattern stands alone, so that it can be given to `find` as it is.
fn print_pattern(index: &Index, line: &str, output: &OutputArgs) -> Result<()> {
    let probe = index.probe(line)?;
    let passage = probe.passage();
    let pattern = pattern_of(passage)?;
    if output.format == Format::Table {
        let mut out = output.open()?;
        out.line(pattern)?;
        return out.finish();
    }
    let row =
        LinePattern { work: &passage.work, locus: &passage.locus, text: &passage.text, pattern };
    output.print(&["work", "locus", "text", "pattern"], [row], |row| {
        [row.work, row.locus, row.text, &row.pattern].map(str::to_owned).into()
    })
}
