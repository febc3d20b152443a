//! `vestigia find`.

use std::path::PathBuf;

use super::console::Console;
use super::draw;
use super::options::{IndexArgs, Job, SearchArgs};
use super::output::{Format, Output, OutputArgs, printable};
use crate::progress::Progress;
use crate::report::marked;
use crate::search::Rate;
use crate::search::construction::{FoundRow, pattern_of};
use crate::search::request::{Key, keys};
use crate::search::saved::read_pattern;
use crate::{Error, Index, Rank, Result};

/// Find every passage that is built in a stated way
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("asked").required(true).multiple(true))]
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
    #[arg(conflicts_with_all = ["pattern", "file", "k", "count", "by_date", "in", "not_in", "filter"])]
    like: Option<String>,
    #[command(flatten)]
    search: SearchArgs<Args>,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Job for Args {
    const KEYS: &'static [Key] = keys::CONSTRUCTION;
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    if let Some(line) = &args.like {
        return print_pattern(&args.index.open()?, line, &args.output);
    }
    let (saved_pattern, saved) =
        args.file.as_deref().map(read_pattern).transpose()?.unwrap_or_default();
    let options = args.search.options()?.over(saved);
    let request = options.request(Rank::default())?;
    let pattern = match saved_pattern {
        _ if !args.pattern.is_empty() => args.pattern.join(" ").parse()?,
        Some(pattern) => pattern,
        None => {
            let path = args.file.unwrap_or_default();
            return Err(Error::input(&path, None, "there is nothing to look for; add `pattern`"));
        }
    };
    let index = args.index.open()?;
    let mut findings = index.find_pattern(&pattern, &request.search)?;
    findings.notes.iter().for_each(|note| console.note(note));
    let total = findings.found.len();
    let fits = format!("the pattern fits {total} of {} passages", findings.searched());
    if request.count {
        if options.has("k") {
            console.note("every passage is counted, whatever -k says");
        }
        let mut rates = findings.rates(&index)?;
        rates.retain(|rate| rate.count > 0);
        if request.by_date {
            let bibliography = index.bibliography()?;
            rates.sort_by_cached_key(|rate| bibliography.order_in_time(rate.first));
        }
        print_rates(&index, &rates, &args.output)?;
        console.note(&fits);
        return Ok(());
    }
    if request.by_date {
        findings.sort_by_date(&index)?;
    }
    let shown = if options.has("k") { request.search.k.min(total) } else { total };
    let bibliography = index.bibliography()?;
    let found = &findings.found[..shown];
    let mut out = args.output.open()?;
    match args.output.format {
        Format::Table => {
            let rows = found.iter().map(|it| Ok(readable_cells(&out, &it.row(&bibliography)?)));
            let rows: Vec<_> = rows.collect::<Result<_>>()?;
            if !rows.is_empty() {
                out.painted_table(&["reference", "line"], &rows)?;
            }
        }
        format => {
            if format == Format::Csv {
                out.csv_header::<FoundRow>(false)?;
            }
            out.rows_in_parallel(format == Format::Csv, found, |it| it.row(&bibliography), false)?;
        }
    }
    out.finish()?;
    let cut = if shown < total { format!("; the first {shown} shown") } else { String::new() };
    console.note(&(fits + &cut));
    Ok(())
}

fn readable_cells(out: &Output, row: &FoundRow) -> Vec<String> {
    let line = marked(
        &row.lines,
        |text| printable(text).into_owned(),
        |word| draw::matched(out.has_colour(), word),
    );
    vec![printable(&row.provenance.citation).into_owned(), line]
}

fn print_rates(index: &Index, rates: &[Rate], output: &OutputArgs) -> Result<()> {
    let mut out = output.open()?;
    if output.format != Format::Table {
        out.rows(output.format == Format::Csv, rates.iter().map(Ok), false)?;
        return out.finish();
    }
    let bibliography = index.bibliography()?;
    let rows = rates.iter().map(|row| {
        let (work, rate) = (bibliography.short_title(row.first)?, 1000.0 * row.per_passage);
        Ok(vec![work.into(), row.count.to_string(), row.passages.to_string(), format!("{rate:.1}")])
    });
    out.table(&["work", "count", "passages", "per 1,000"], &rows.collect::<Result<Vec<_>>>()?)?;
    out.finish()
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
