//! `vestigia stats`.

use std::path::PathBuf;

use super::console::Console;
use super::options::IndexArgs;
use super::output::{Format, Output, OutputArgs, printable};
use crate::grammar::Label;
use crate::progress::Progress;
use crate::stats::{By, Counts, Difference, LabelRow, Part, Per, Study, plot_books, plot_labels};
use crate::{Error, Result};

/// More texts than this do not fit side by side, and are listed one under another.
pub(super) const SIDE_BY_SIDE: usize = 4;

/// Count each label in works or books, and rank the differences of two selections
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia stats vergil.aeneid lucan.bellum_civile --plot labels.svg
  vestigia stats vergil.aeneid --by book --label circum-instr --plot books.svg
  vestigia stats vergil.aeneid 'livy.*:1' --per word --differences --format csv")]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyArgs,
    /// Only these labels; may be repeated
    #[arg(long = "label", value_name = "LABEL", value_delimiter = ',')]
    labels: Vec<String>,
    /// Draw the labels side by side or, with `--by book`, their course through the books
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

/// The options that `stats` and `patterns` share.
#[derive(clap::Args)]
pub(super) struct StudyArgs {
    /// WORK, WORK:1, WORK:1.1-1.50 or a glob
    #[arg(value_name = "SEL", required = true)]
    pub selections: Vec<String>,
    /// What to count apart
    #[arg(long, value_enum, default_value = "work")]
    pub by: By,
    /// Print only what most tells two selections apart, ranked by effect size
    #[arg(long, conflicts_with = "by")]
    pub differences: bool,
    /// The rate that is compared and drawn
    #[arg(long, value_enum, default_value = "passage")]
    pub per: Per,
    #[command(flatten)]
    pub index: IndexArgs,
}

impl StudyArgs {
    /// Whether differences are to be printed: when asked for, and under the table of two texts.
    pub fn compares(&self, format: Format) -> bool {
        self.differences
            || format == Format::Table && self.selections.len() == 2 && self.by != By::Book
    }
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let labels = labels(&args.labels)?;
    let StudyArgs { by, per, .. } = args.study;
    let index = args.study.index.open()?;
    let study = Study::new(&index, &args.study.selections)?;
    study.mixed_labellers().iter().for_each(|warning| console.warn(warning));
    let counts = study.counts(by)?;
    let compares = args.study.compares(args.output.format);
    let plots_pair = args.plot.is_some() && args.study.selections.len() == 2 && by != By::Book;
    let mut differences = Vec::new();
    if compares || plots_pair {
        differences = study.differences(&labels, per)?;
        study.cautions(per)?.iter().for_each(|warning| console.warn(warning));
    }
    if let Some(path) = &args.plot {
        let svg = match by {
            By::Book => plot_books(&counts, &labels, per)?,
            _ if plots_pair => {
                plot_labels(&study.counts(By::Selection)?, &labels, &differences, per)?
            }
            _ => plot_labels(&counts, &labels, &[], per)?,
        };
        std::fs::write(path, svg).map_err(Error::io(path))?;
        console.note(&format!("wrote {}", path.display()));
    }

    let rows = || counts.iter().flat_map(|counts| labels.iter().map(|&label| counts.row(label)));
    let mut out = args.output.open()?;
    match args.output.format {
        format if args.study.differences => print_differences(&mut out, format, &differences)?,
        Format::Jsonl => rows().try_for_each(|row| out.json(&row))?,
        Format::Csv => {
            let cells = |row: LabelRow| {
                Ok(csv_cells(row.part, row.label, row.count, [row.per_passage, row.per_word]))
            };
            out.csv(&csv_header("label"), rows().map(cells))?;
        }
        Format::Table => {
            table(&mut out, &counts, &labels, by)?;
            if compares {
                out.line("")?;
                print_differences(&mut out, Format::Table, &differences)?;
            }
        }
    }
    out.finish()
}

/// The labels named, once each, or else all.
fn labels(names: &[String]) -> Result<Vec<Label>> {
    let mut labels = Vec::new();
    for name in names {
        let label = name.trim().parse::<Label>().map_err(|it| Error::request(it.to_string()))?;
        if !labels.contains(&label) {
            labels.push(label);
        }
    }
    Ok(if labels.is_empty() { Label::ALL.to_vec() } else { labels })
}

pub(super) fn csv_header(subject: &str) -> [&str; 9] {
    ["work", "book", subject, "count", "per_passage", "per_word", "passages", "words", "selection"]
}

pub(super) fn csv_cells(
    part: &Part,
    subject: impl ToString,
    count: u64,
    rates: [f64; 2],
) -> Vec<String> {
    let names = [part.work.clone(), part.book.clone().unwrap_or_default(), subject.to_string()];
    let sizes = [part.passages.to_string(), part.words.to_string(), part.selection.clone()];
    [&names[..], &[count.to_string()], &rates.map(|rate| format!("{rate:.6}")), &sizes].concat()
}

/// Says how long each text is; where there are several, the columns below call them A, B and so on.
pub(super) fn key(out: &mut Output, parts: &[&Part], columns: &[&str]) -> Result<Vec<String>> {
    let mut header = Vec::new();
    for (part, letter) in parts.iter().zip('A'..) {
        let letter = if parts.len() > 1 { format!("{letter} ") } else { String::new() };
        let (name, Part { passages, words, .. }) = (part.name(), part);
        let is = if letter.is_empty() { "" } else { "= " };
        out.line(format_args!(
            "{letter}{is}{}: {passages} passages, {words} words",
            printable(&name)
        ))?;
        header.extend(columns.iter().map(|column| format!("{letter}{column}")));
    }
    out.line("")?;
    Ok(header)
}

fn table(out: &mut Output, counts: &[Counts], labels: &[Label], by: By) -> Result<()> {
    const COLUMNS: [&str; 3] = ["count", "/passage", "/word"];
    let figures = |counts: &Counts, label| {
        let row = counts.row(label);
        [row.count.to_string(), format!("{:.3}", row.per_passage), format!("{:.4}", row.per_word)]
    };
    if counts.len() > SIDE_BY_SIDE {
        // A label's rows stand together, so that its course can be read down the page.
        let row = |label: Label, counts: &Counts| {
            let names = [label.to_string(), counts.part.name(), counts.part.passages.to_string()];
            [names, figures(counts, label)].concat()
        };
        let rows = labels.iter().flat_map(|&label| counts.iter().map(move |it| row(label, it)));
        let names = ["label", if by == By::Book { "book" } else { "work" }, "passages"];
        return out.table(&[names, COLUMNS].concat(), &rows.collect::<Vec<_>>());
    }
    let columns = key(out, &counts.iter().map(|it| &it.part).collect::<Vec<_>>(), &COLUMNS)?;
    let header: Vec<&str> = ["label"].into_iter().chain(columns.iter().map(|it| &**it)).collect();
    let row = |&label: &Label| {
        let figures = counts.iter().flat_map(|counts| figures(counts, label));
        [label.to_string()].into_iter().chain(figures).collect()
    };
    out.table(&header, &labels.iter().map(row).collect::<Vec<_>>())
}

pub(super) fn print_differences(
    out: &mut Output,
    format: Format,
    differences: &[Difference],
) -> Result<()> {
    let subject = differences.first().map_or("pattern", |it| it.subject.kind());
    match format {
        Format::Jsonl => differences.iter().try_for_each(|difference| out.json(difference)),
        Format::Csv => {
            let header = "first,first_count,first_rate,second,second_count,second_rate,per,\
                difference,low,high,ratio,effect,effect_low,effect_high,clear";
            let header: Vec<&str> = [subject].into_iter().chain(header.split(',')).collect();
            out.csv(&header, differences.iter().map(|it| Ok(difference_cells(it))))
        }
        Format::Table => difference_table(out, differences),
    }
}

fn difference_cells(it: &Difference) -> Vec<String> {
    let number = |value: Option<f64>| value.map(|value| format!("{value:.6}")).unwrap_or_default();
    let ends = |ends: Option<[f64; 2]>| [0, 1].map(|at| ends.map(|ends| ends[at]));
    let mut cells = vec![it.subject.to_string()];
    for side in [&it.first, &it.second] {
        cells.extend([side.name.clone(), side.count.to_string(), number(Some(side.rate))]);
    }
    cells.push(it.per.name().to_owned());
    let ([low, high], [least, most]) = (ends(it.interval), ends(it.effect_interval));
    cells.extend(
        [Some(it.difference), low, high, it.ratio, Some(it.effect), least, most].map(number),
    );
    cells.push(it.clear.to_string());
    cells
}

fn difference_table(out: &mut Output, differences: &[Difference]) -> Result<()> {
    let Some(Difference { subject, first, second, per, .. }) = differences.first() else {
        return Ok(());
    };
    let (first, second) = (printable(&first.name), printable(&second.name));
    out.line(format_args!(
        "Differences per {} between {first} (A) and {second} (B):\n",
        per.name()
    ))?;
    let digits = if *per == Per::Word { 4 } else { 3 };
    let row = |it: &Difference| {
        let more = if it.difference > 0.0 { &it.first.name } else { &it.second.name };
        vec![
            format!("{:+.3}", it.effect),
            format!("{:.digits$}", it.first.rate),
            format!("{:.digits$}", it.second.rate),
            it.ratio.map(|ratio| format!("{ratio:.2}")).unwrap_or_default(),
            format!("{:+.digits$}", it.difference),
            it.interval.map_or("none".into(), |[low, high]| {
                format!("{low:+.digits$} to {high:+.digits$}")
            }),
            if it.clear { more.clone() } else { "unclear".into() },
            it.subject.to_string(),
        ]
    };
    let header = ["effect", "A", "B", "A/B", "A-B", "95% interval", "more in", subject.kind()];
    out.table(&header, &differences.iter().map(row).collect::<Vec<_>>())
}
