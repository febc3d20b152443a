//! `vestigia parallels`.

use anstyle::Style;

use super::console::Console;
use super::draw;
use super::options::{IndexArgs, Job, SearchArgs, count_parser};
use super::output::{Output, OutputArgs, printable};
use crate::cite::Precedence;
use crate::progress::Progress;
use crate::report::{Apparatus, Markup, quotation};
use crate::search::parallel_rows;
use crate::search::request::Request;
use crate::search::request::{Key, keys};
use crate::search::{BookSearch, CitedStretch, Echo, Entry, ParallelRow};
use crate::{Index, Rank, Result};

const MOST_PER_LINE: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// For reading
    Table,
    /// One JSON object a line
    Jsonl,
    /// For a spreadsheet
    Csv,
    /// A document, such as an apparatus of loci similes
    #[value(alias = "md")]
    Markdown,
    /// The same, as a page to print
    Html,
    /// The same, for Word
    Docx,
    /// The same, in LaTeX
    #[value(alias = "tex")]
    Latex,
}

impl Format {
    /// Set for the formats that are an apparatus.
    pub fn markup(self) -> Option<Markup> {
        match self {
            Format::Markdown => Some(Markup::Markdown),
            Format::Html => Some(Markup::Html),
            Format::Docx => Some(Markup::Word),
            Format::Latex => Some(Markup::Latex),
            Format::Table | Format::Jsonl | Format::Csv => None,
        }
    }
}

/// Give each line of a book its parallels from the other works
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia parallels lucan:1 --earlier
  vestigia parallels \"Prop. 1\" --in @verse -o propertius.html")]
pub(super) struct Args {
    /// The lines: WORK, WORK:1, WORK:1.1-1.50 or a glob
    #[arg(value_name = "SEL", required = true)]
    selections: Vec<String>,
    /// The most parallels for one line
    #[arg(long, value_name = "N", default_value = "5", value_parser = count_parser(MOST_PER_LINE))]
    per_line: usize,
    /// Keep faint parallels too, and list each quotation of a verse by itself
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    search: SearchArgs<Args>,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,
}

impl Job for Args {
    const KEYS: &'static [Key] = keys::BOOK;
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let Request { search, explain, .. } = args.search.options()?.request(Rank::Hybrid)?;
    let markup = args.output.format.markup();
    if markup.is_some() && explain {
        return Err(crate::Error::Usage("an apparatus has no room for --explain".into()));
    }
    let index = args.index.open()?;

    let book = BookSearch { per_line: args.per_line, all: args.all, search };
    let found = book.run(&index, &args.selections, console)?;
    console.finish();
    for note in &found.notes {
        console.note(note);
    }
    let summary = found.summary();
    let entries = &found.entries;
    if let Some(markup) = markup {
        let apparatus = Apparatus::of(&index, &found)?;
        let mut out = args.output.open()?;
        out.bytes(&markup.file(apparatus.written(markup)))?;
        return out.finish();
    }
    let rows = parallel_rows(&index, entries, explain)?;
    let mut out = args.output.open()?;
    match args.output.format {
        Format::Table => print_table(&mut out, &index, entries, &rows)?,
        format => out.rows(format == Format::Csv, rows.iter().map(Ok), explain)?,
    }
    out.finish()?;
    let hint = if book.all { "" } else { " --all shows the faint ones too." };
    console.note(&format!("{summary}{hint}"));
    Ok(())
}

/// Each line, and under it each parallel with what is known of it.
fn print_table(
    out: &mut Output,
    index: &Index,
    entries: &[Entry],
    rows: &[ParallelRow],
) -> Result<()> {
    let bibliography = index.bibliography()?;
    let bold = Style::new().bold();
    for (at, (entry, row)) in entries.iter().zip(rows).enumerate() {
        let Echo { line, hit, spans, .. } = &entry.echo;
        if at == 0 || entries[at - 1].echo.spans.target.start != spans.target.start {
            let of_line = entries[at..].iter().map(|it| &it.echo.spans.target);
            let end =
                of_line.take_while(|it| it.start == spans.target.start).map(|it| it.end).max();
            let lines = CitedStretch::of(
                &bibliography,
                &(spans.target.start..end.unwrap_or(spans.target.end)),
            )?;
            let gap = if at == 0 { "" } else { "\n" };
            let between = if index.store.work_of(*line)?.prose { " " } else { " | " };
            let reference = out.paint(bold, &lines.provenance.citation);
            out.line(format_args!(
                "{gap}{reference}  {}",
                printable(&lines.text.replace('\n', between))
            ))?;
        }
        let marked = Vec::from_iter(spans.words.iter().map(|word| word.source));
        let mut text = String::new();
        for piece in quotation(index, hit.id, &marked)? {
            text += &out.paint(if piece.is_marked { bold } else { Style::new() }, &piece.text);
        }
        let date = match row.date {
            Precedence::Earlier => "",
            Precedence::Later => " (later)",
            Precedence::Overlapping => " (dates overlap)",
            Precedence::Unknown => " (date unknown)",
        };
        let citation = printable(&row.provenance.citation);
        out.line(format_args!("  {:6}  {citation}{date}  {text}", row.strength))?;
        for remark in remarks(row) {
            out.line(format!("{:12}{}", "", out.paint(Style::new().dimmed(), &remark)))?;
        }
        if let Some(explanation) = &row.explain {
            draw::explanation(out, explanation, ("target", "source"), &index.store.tree(hit.id)?)?;
        }
    }
    Ok(())
}

fn remarks(row: &ParallelRow) -> Vec<String> {
    let mut remarks = Vec::from_iter(Some(row.reason.clone()).filter(|it| !it.is_empty()));
    if let Some(phrase) = &row.phrase {
        let mut remark = format!("{} in {} passages", phrase.lemmas.join(" + "), phrase.passages);
        if let Some(first) = &phrase.first {
            let doubt = if phrase.first_is_certain { "" } else { "perhaps " };
            remark += &format!(", {doubt}first in {}", first.citation);
        }
        remarks.push(remark);
    }
    if !row.same_verse.is_empty() {
        let others: Vec<&str> = row.same_verse.iter().map(|other| &*other.citation).collect();
        remarks.push(format!("the same verse in {}", others.join(", ")));
    }

    remarks
}
