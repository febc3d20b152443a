//! Standard output or `-o FILE`: tables, JSON lines and CSV.

use std::borrow::Cow;
use std::fmt::Display;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anstream::AutoStream;
use anstyle::Style;
use clap::error::ErrorKind;
use clap::{ArgMatches, Args, Command, FromArgMatches, ValueEnum};
use rayon::prelude::*;
use unicode_width::UnicodeWidthStr;

use crate::csv_out::CsvWriter;
use crate::disk::Draft;
use crate::report::{Row, Table};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Aligned columns, for reading
    Table,
    /// One JSON object a line
    Jsonl,
    /// For a spreadsheet
    Csv,
}

/// The extensions that promise a format, each with the names that commands have for that. Any other
/// gets a table, which is plain text.
const EXTENSIONS: [(&[&str], &[&str]); 10] = [
    (&["csv"], &["csv"]),
    (&["jsonl", "ndjson"], &["jsonl"]),
    (&["json"], &["json", "paper"]),
    (&["md", "markdown"], &["markdown"]),
    (&["html", "htm"], &["html"]),
    (&["conllu", "conll"], &["conllu"]),
    (&["sexpr"], &["sexpr"]),
    (&["docx"], &["docx"]),
    (&["tex"], &["latex"]),
    (&NEVER_REPLACED, &[]),
];

/// The extensions of texts and documents in which a scholar's own work may be.
#[rustfmt::skip]
pub(crate) const NEVER_REPLACED: [&str; 14] = [
    "doc", "docx", "odt", "rtf", "pdf", "tex", "xls", "xlsx", "ods", "tsv", "xml", "tei", "tess", "gz",
];

/// In lower case.
pub(crate) fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The format that a file's name asks for. An error says what there is to choose from.
fn format_for<F: ValueEnum>(path: Option<&Path>) -> Result<F, String> {
    let first_of = |names: &[&str]| names.iter().find_map(|name| F::from_str(name, false).ok());
    let extension = path.map(extension_of).unwrap_or_default();
    let promised = EXTENSIONS.iter().find(|(extensions, _)| extensions.contains(&&*extension));
    first_of(promised.map_or(&["table"], |(_, names)| names)).ok_or_else(|| {
        let written = EXTENSIONS.iter().filter(|(_, names)| first_of(names).is_some());
        let written: Vec<&str> = written.map(|(extensions, _)| extensions[0]).collect();
        format!("this command writes no .{extension}; name a file .{} or .txt", written.join(", ."))
    })
}

#[derive(clap::Args)]
struct OutputFlags<F: ValueEnum + Send + Sync + 'static> {
    /// How to print the results [default: by the extension of FILE, or else table]
    #[arg(long, value_enum)]
    format: Option<F>,
    /// Write the results to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// The options of every command that prints results, in one of the formats `F`.
pub(crate) struct OutputArgs<F = Format> {
    pub format: F,
    pub output: Option<PathBuf>,
}

impl<F: ValueEnum + Send + Sync + 'static> Args for OutputArgs<F> {
    fn augment_args(command: Command) -> Command {
        OutputFlags::<F>::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<F: ValueEnum + Send + Sync + 'static> FromArgMatches for OutputArgs<F> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let OutputFlags { format, output } = OutputFlags::from_arg_matches(matches)?;
        let format = format.map_or_else(|| format_for(output.as_deref()), Ok);
        let format = format.map_err(|cause| clap::Error::raw(ErrorKind::InvalidValue, cause))?;
        let is_docx =
            |it: &F| it.to_possible_value().is_some_and(|value| value.get_name() == "docx");
        if is_docx(&format) && output.is_none() {
            return Err(clap::Error::raw(
                ErrorKind::InvalidValue,
                "a Word document needs a file; add -o NAME.docx",
            ));
        }
        Ok(OutputArgs { format, output })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl<F> OutputArgs<F> {
    pub fn open(&self) -> Result<Output> {
        Output::open(self.output.as_deref())
    }
}

impl OutputArgs {
    /// Prints rows in the chosen format; `cells` gives a row's columns for a table or CSV.
    pub fn print<T: serde::Serialize>(
        &self,
        header: &[&str],
        rows: impl IntoIterator<Item = T>,
        cells: impl Fn(&T) -> Vec<String>,
    ) -> Result<()> {
        let mut out = self.open()?;
        let mut rows = rows.into_iter();
        match self.format {
            Format::Table => out.table(header, &rows.map(|row| cells(&row)).collect::<Vec<_>>())?,
            Format::Jsonl => rows.try_for_each(|row| out.json(&row))?,
            Format::Csv => out.csv(Table::of_cells(header, rows.map(|row| Ok(cells(&row)))))?,
        }
        out.finish()
    }
}

/// Where results go. A file gets them only at [`Output::finish`], and then all at once.
pub(crate) struct Output {
    writer: BufWriter<Destination>,
    colour: bool,
}

enum Destination {
    File(Draft),
    Standard(Box<dyn Write>),
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Destination::File(draft) => draft.write(bytes),
            Destination::Standard(out) => out.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Destination::File(draft) => draft.flush(),
            Destination::Standard(out) => out.flush(),
        }
    }
}

impl Output {
    pub fn open(path: Option<&Path>) -> Result<Output> {
        let colour =
            path.is_none() && AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        let destination = match path {
            Some(path) => Destination::File(Draft::new(path)?),
            None if colour => Destination::Standard(Box::new(anstream::stdout())),
            None => Destination::Standard(Box::new(io::stdout())),
        };
        Ok(Output { writer: BufWriter::with_capacity(1 << 16, destination), colour })
    }

    /// `text` made safe for a terminal, in `style` where colour is wanted.
    pub fn paint(&self, style: Style, text: &str) -> String {
        let style = if self.colour { style } else { Style::new() };
        format!("{style}{}{style:#}", printable(text))
    }

    pub fn has_colour(&self) -> bool {
        self.colour
    }

    /// Writes a line as it is: users' text in it must have been through [`printable`].
    pub fn line(&mut self, line: impl Display) -> Result<()> {
        writeln!(self.writer, "{line}").map_err(Error::Output)
    }

    pub fn json(&mut self, row: &impl serde::Serialize) -> Result<()> {
        let mut line = Vec::new();
        json_line(row, &mut line)?;
        self.bytes(&line)
    }

    /// As [`Output::rows`], with a row for each item, in order, made on all cores. It writes no
    /// header, so that it can be called again.
    pub fn rows_in_parallel<T: Sync, R: Row + serde::Serialize>(
        &mut self,
        is_csv: bool,
        items: &[T],
        row: impl Fn(&T) -> Result<R> + Sync,
        is_explained: bool,
    ) -> Result<()> {
        const BATCH: usize = 512;
        let mut buffers = vec![Vec::new(); 4 * rayon::current_num_threads()];
        for items in items.chunks(BATCH * buffers.len()) {
            buffers.iter_mut().for_each(Vec::clear);
            items.par_chunks(BATCH).zip(&mut buffers).try_for_each(|(items, lines)| {
                let mut rows = items.iter().map(&row);
                if !is_csv {
                    return rows.try_for_each(|row| json_line(&row?, lines));
                }
                let mut csv = CsvWriter::continuing(lines);
                rows.try_for_each(|row| csv.row(&row?.cells(is_explained)).map_err(Error::Output))?;
                csv.finish().map_err(Error::Output)
            })?;
            buffers.iter().try_for_each(|lines| self.bytes(lines))?;
        }
        Ok(())
    }

    /// The header of CSV whose rows [`Output::rows_in_parallel`] writes.
    pub fn csv_header<R: Row>(&mut self, is_explained: bool) -> Result<()> {
        self.csv(Table::of::<R>(std::iter::empty(), is_explained))
    }

    /// Writes what is ready as it is.
    pub fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).map_err(Error::Output)
    }

    pub fn csv(&mut self, table: Table) -> Result<()> {
        let mut csv = CsvWriter::new(&mut self.writer, &table.columns).map_err(Error::Output)?;
        for row in table.rows {
            csv.row(&row?).map_err(Error::Output)?;
        }
        csv.finish().map_err(Error::Output)
    }

    /// Writes rows for a program to read: as CSV if `is_csv`, and else as JSON lines.
    pub fn rows<T: Row + serde::Serialize>(
        &mut self,
        is_csv: bool,
        mut rows: impl Iterator<Item = Result<T>>,
        is_explained: bool,
    ) -> Result<()> {
        if is_csv {
            self.csv(Table::of(rows, is_explained))
        } else {
            rows.try_for_each(|row| self.json(&row?))
        }
    }

    /// Aligns plain cells under a header; columns of numbers go to the right.
    pub fn table(&mut self, header: &[&str], rows: &[Vec<String>]) -> Result<()> {
        let safe = rows.iter().map(|row| row.iter().map(|cell| printable(cell).into()).collect());
        self.painted_table(header, &safe.collect::<Vec<_>>())
    }

    /// As [`Output::table`], for cells that have been through [`Output::paint`] or [`printable`].
    pub fn painted_table(&mut self, header: &[&str], rows: &[Vec<String>]) -> Result<()> {
        let columns: Vec<Column> =
            (0..header.len()).map(|at| Column::of(header, rows, at)).collect();
        let header = header.iter().map(|name| self.paint(Style::new().bold(), name)).collect();
        let mut line = String::new();
        for row in std::iter::once(&header).chain(rows) {
            line.clear();
            row.iter().zip(&columns).for_each(|(cell, column)| column.add_padded(cell, &mut line));
            self.line(line.trim_end())?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer.flush().map_err(Error::Output)?;
        match self.writer.into_parts().0 {
            Destination::File(draft) => draft.publish(),
            Destination::Standard(_) => Ok(()),
        }
    }
}

/// How one column of a table is aligned.
struct Column {
    width: usize,
    is_numeric: bool,
    is_last: bool,
}

impl Column {
    fn of(header: &[&str], rows: &[Vec<String>], at: usize) -> Column {
        let cells = rows.iter().filter_map(|row| row.get(at)).filter(|cell| !cell.is_empty());
        let is_numeric =
            cells.clone().all(|cell| cell.trim_end_matches('%').parse::<f64>().is_ok());
        // Nothing follows the last column, so its text need not be measured.
        let widths = cells.filter(|_| is_numeric || at + 1 < header.len()).map(|cell| width(cell));
        Column {
            width: widths.fold(width(header[at]), usize::max),
            is_numeric,
            is_last: at + 1 == header.len(),
        }
    }

    fn add_padded(&self, cell: &str, line: &mut String) {
        let gap = || std::iter::repeat_n(' ', self.width.saturating_sub(width(cell)));
        line.extend(self.is_numeric.then(gap).into_iter().flatten());
        line.push_str(cell);
        if !self.is_last {
            line.extend((!self.is_numeric).then(gap).into_iter().flatten());
            line.push_str("  ");
        }
    }
}

/// How many columns of a terminal a cell takes, colours apart.
fn width(cell: &str) -> usize {
    if !cell.contains('\x1b') {
        return cell.width();
    }
    anstream::adapter::strip_str(cell).map(UnicodeWidthStr::width).sum()
}

fn json_line(row: &impl serde::Serialize, lines: &mut Vec<u8>) -> Result<()> {
    json_text(row, lines)?;
    lines.push(b'\n');
    Ok(())
}

/// Appends a value as JSON.
pub(crate) fn json_text(row: &impl serde::Serialize, lines: &mut Vec<u8>) -> Result<()> {
    let start = lines.len();
    serde_json::to_writer(&mut *lines, row).map_err(|error| Error::Output(error.into()))?;
    // JSON leaves DEL and the C1 controls raw, and terminals obey some of them.
    if lines[start..].iter().fold(false, |any, &byte| any | (byte == 0x7f) | (byte == 0xc2)) {
        let raw = lines.split_off(start);
        let raw = String::from_utf8_lossy(&raw);
        lines.extend(escaped(&raw, char::is_control, |c| format!("\\u{:04x}", c as u32)).bytes());
    }
    Ok(())
}

/// Shows control characters, and those that reorder a line, as escapes.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    // Without a short cut this test is vectorised, and nearly every text passes it.
    if text.bytes().fold(true, |plain, byte| plain & (b' '..=b'~').contains(&byte)) {
        return Cow::Borrowed(text);
    }
    escaped(text, steers_a_terminal, |c| c.escape_default().to_string())
}

fn steers_a_terminal(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn escaped(
    text: &str,
    needs: impl Fn(char) -> bool,
    escape: impl Fn(char) -> String,
) -> Cow<'_, str> {
    if !text.contains(&needs) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.chars().map(|c| if needs(c) { escape(c) } else { c.to_string() }).collect())
}
