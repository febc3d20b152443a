//! `vestigia scan`.

use anstyle::Style;

use super::console::Console;
use super::notes::note_selections;
use super::options::IndexArgs;
use super::output::{Format, Output, OutputArgs, printable};
use crate::corpus::{Document, Unlabelled, respelt, typed_lines};
use crate::label::builtin::Builtin;
use crate::label::{Labeller, Passage};
use crate::latin::metre::{Break, Licence, Scansion, marked, scan_alone, syllable_spans};
use crate::report::Table;
use crate::{Error, Result};

const CSV_COLUMNS: [&str; 10] = [
    "work",
    "locus",
    "text",
    "metre",
    "pattern",
    "syllables",
    "quantities",
    "elisions",
    "caesura",
    "citation",
];

/// Mark the quantities, feet and caesura of lines of verse
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia scan vergil.aeneid:1.1-1.7
  vestigia scan --text \"Arma virumque cano, Troiae qui primus ab oris\"")]
pub(super) struct Args {
    /// WORK, WORK:1, WORK:1.1-1.50 or a glob
    #[arg(value_name = "SEL", required_unless_present = "text")]
    selections: Vec<String>,
    /// Scan this instead, with no index; a new line or / parts its lines
    #[arg(long, value_name = "LATIN", conflicts_with = "selections", allow_hyphen_values = true)]
    text: Option<String>,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs,
}

/// A row of JSON lines. A line that does not scan has no metre and no syllables.
#[derive(Default, serde::Serialize)]
struct LineRow<'a> {
    work: &'a str,
    locus: &'a str,
    text: &'a str,
    metre: Option<&'static str>,
    pattern: Option<String>,
    syllables: Vec<SyllableRow<'a>>,
    elisions: Option<usize>,
    caesura: Option<&'static str>,
    breaks: Vec<&'static str>,
    words: Vec<WordRow<'a>>,
    citation: &'a str,
}

#[derive(serde::Serialize)]
struct SyllableRow<'a> {
    text: &'a str,
    quantity: &'static str,
    /// Its place in `words`, from 0.
    word: u8,
    foot: usize,
    place: u8,
    licence: Option<&'static str>,
}

/// A word, and the places of its first and last syllables.
#[derive(serde::Serialize)]
struct WordRow<'a> {
    form: &'a str,
    start: Option<u8>,
    end: Option<u8>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    if let Some(text) = &args.text {
        let lines = scan_typed(text)?.into_iter().map(|line| Ok((line.reference(), line)));
        return print(lines, &args.output);
    }
    let index = args.index.open()?;
    let ids = index.resolver().select_all(&args.selections)?;
    note_selections(console, &index, &args.selections)?;

    let bibliography = index.bibliography()?;
    let cited = |id| Ok((bibliography.reference(id)?.to_string(), index.passage(id)?));
    print(ids.into_iter().map(cited), &args.output)
}

/// Labels the lines too, since their readings may decide between two scansions.
fn scan_typed(text: &str) -> Result<Vec<Passage>> {
    let lines =
        typed_lines(text).into_iter().zip(1..).map(|(text, number): (_, usize)| Unlabelled {
            locus: number.to_string(),
            text: respelt(&text).into_owned(),
            ..Unlabelled::default()
        });
    let document =
        Document { work: "text".into(), passages: lines.collect(), ..Document::default() };
    if document.passages.is_empty() {
        return Err(Error::Usage("--text holds no word to scan".into()));
    }
    let mut passages = Builtin.label(&document, &())?;
    // Typed lines need not belong together, so one that its company leaves in doubt is tried alone.
    for (passage, read) in passages.iter_mut().zip(&document.passages) {
        if passage.scan.scansion().is_none() && scan_alone(&read.text).is_some() {
            let alone = Document {
                work: document.work.clone(),
                passages: vec![read.clone()],
                ..Document::default()
            };
            *passage = Builtin.label(&alone, &())?.remove(0);
        }
    }
    Ok(passages)
}

/// Each passage comes with its citation.
fn print(
    passages: impl Iterator<Item = Result<(String, Passage)>>,
    output: &OutputArgs,
) -> Result<()> {
    let mut out = output.open()?;
    if output.format == Format::Csv {
        let rows =
            passages.map(|it| it.map(|(cited, passage)| csv_cells(line_row(&passage, &cited))));
        out.csv(Table::of_cells(&CSV_COLUMNS, rows))?;
        return out.finish();
    }
    for passage in passages {
        let (citation, passage) = passage?;
        if output.format == Format::Jsonl {
            out.json(&line_row(&passage, &citation))?;
            continue;
        }
        let reference = out.paint(Style::new().bold(), &citation);
        let verdict =
            passage.scan.scansion().map_or_else(|| DOES_NOT_SCAN.to_owned(), Scansion::summary);
        out.line(format_args!("{reference}  {verdict}"))?;
        print_marks(&mut out, &passage)?;
        out.line("")?;
    }
    out.finish()
}

const DOES_NOT_SCAN: &str = "does not scan";

/// The line under its quantities, or bare if it has none.
pub(super) fn print_marks(out: &mut Output, passage: &Passage) -> Result<()> {
    let rows = passage.scan.scansion().and_then(|line| marked(line, &passage.text));
    let rows = rows.map_or_else(|| vec![passage.text.clone()], Vec::from);
    rows.iter().try_for_each(|row| out.line(format_args!("  {}", printable(row))))
}

fn line_row<'a>(passage: &'a Passage, citation: &'a str) -> LineRow<'a> {
    let Passage { work, locus, text, .. } = passage;
    let bare = LineRow { work, locus, text, citation, ..LineRow::default() };
    let Some(line) = passage.scan.scansion() else { return bare };
    let spans = syllable_spans(line, text).unwrap_or_default();
    let syllables = line.syllables.iter().zip(spans).map(|(syllable, span)| SyllableRow {
        text: &text[span],
        quantity: syllable.quantity.name(),
        word: syllable.word,
        foot: line.foot(syllable.place),
        place: syllable.place,
        licence: syllable.licence.map(Licence::name),
    });
    let words = passage.words.iter().enumerate().map(|(at, word)| {
        let (start, end) = line.places_of(at).unzip();
        WordRow { form: &word.form, start, end }
    });
    LineRow {
        metre: Some(line.metre.name()),
        pattern: line.pattern(),
        syllables: syllables.collect(),
        elisions: Some(line.elisions()),
        caesura: line.caesura().map(Break::name),
        breaks: Break::ALL.into_iter().filter(|&at| line.has_break(at)).map(Break::name).collect(),
        words: words.collect(),
        ..bare
    }
}

fn csv_cells(row: LineRow) -> Vec<String> {
    let syllables: Vec<&str> = row.syllables.iter().map(|syllable| syllable.text).collect();
    let quantities: Vec<&str> = row.syllables.iter().map(|syllable| syllable.quantity).collect();
    vec![
        row.work.to_owned(),
        row.locus.to_owned(),
        row.text.to_owned(),
        row.metre.unwrap_or_default().to_owned(),
        row.pattern.clone().unwrap_or_default(),
        syllables.join(" "),
        quantities.join(" "),
        row.elisions.map(|count| count.to_string()).unwrap_or_default(),
        row.caesura.unwrap_or_default().to_owned(),
        row.citation.to_owned(),
    ]
}
