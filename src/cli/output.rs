//! Standard output or `-o FILE`: tables, JSON lines and CSV.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anstream::AutoStream;
use anstyle::Style;
use rayon::prelude::*;
use unicode_width::UnicodeWidthStr;

use crate::csv_out::CsvWriter;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// Aligned columns, for reading
    Table,
    /// One JSON object a line
    Jsonl,
    /// For a spreadsheet
    Csv,
}

/// The options of every command that prints rows.
#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// How to print the results
    #[arg(long, value_enum, default_value = "table")]
    pub format: Format,
    /// Write the results to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl OutputArgs {
    pub fn open(&self) -> Result<Output> {
        Output::open(self.output.as_deref())
    }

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
            Format::Csv => out.csv(header, rows.map(|row| Ok(cells(&row))))?,
        }
        out.finish()
    }
}

/// Where results go. Call [`Output::finish`] to learn whether they arrived.
pub(super) struct Output {
    writer: BufWriter<Box<dyn Write>>,
    colour: bool,
}

impl Output {
    pub fn open(path: Option<&Path>) -> Result<Output> {
        let colour =
            path.is_none() && AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        let writer: Box<dyn Write> = match path {
            Some(path) => Box::new(File::create(path).map_err(Error::io(path))?),
            None if colour => Box::new(anstream::stdout()),
            None => Box::new(io::stdout()),
        };
        Ok(Output { writer: BufWriter::with_capacity(1 << 16, writer), colour })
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

    /// Writes a JSON line for each item, in order, making them on all cores.
    pub fn json_in_parallel<T: Sync, R: serde::Serialize>(
        &mut self,
        items: &[T],
        row: impl Fn(&T) -> Result<R> + Sync,
    ) -> Result<()> {
        const BATCH: usize = 512;
        let mut buffers = vec![Vec::new(); 4 * rayon::current_num_threads()];
        for items in items.chunks(BATCH * buffers.len()) {
            buffers.iter_mut().for_each(Vec::clear);
            items.par_chunks(BATCH).zip(&mut buffers).try_for_each(|(items, lines)| {
                items.iter().try_for_each(|item| json_line(&row(item)?, lines))
            })?;
            for lines in &buffers {
                self.writer.write_all(lines).map_err(Error::Output)?;
            }
        }
        Ok(())
    }

    /// Writes what is ready as it is.
    pub fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).map_err(Error::Output)
    }

    pub fn csv(
        &mut self,
        header: &[&str],
        rows: impl IntoIterator<Item = Result<Vec<String>>>,
    ) -> Result<()> {
        let mut csv = CsvWriter::new(&mut self.writer, header).map_err(Error::Output)?;
        for row in rows {
            csv.row(&row?).map_err(Error::Output)?;
        }
        csv.finish().map_err(Error::Output)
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
        for row in std::iter::once(&header).chain(rows) {
            let padded = row.iter().zip(&columns).map(|(cell, column)| column.padded(cell));
            self.line(padded.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer.flush().map_err(Error::Output)
    }
}

/// How one column of a table is aligned.
struct Column {
    width: usize,
    is_numeric: bool,
}

impl Column {
    fn of(header: &[&str], rows: &[Vec<String>], at: usize) -> Column {
        let mut cells = rows.iter().filter_map(|row| row.get(at)).filter(|cell| !cell.is_empty());
        Column {
            width: cells.clone().map(|cell| width(cell)).fold(width(header[at]), usize::max),
            is_numeric: cells.all(|cell| cell.trim_end_matches('%').parse::<f64>().is_ok()),
        }
    }

    fn padded(&self, cell: &str) -> String {
        let gap = " ".repeat(self.width.saturating_sub(width(cell)));
        if self.is_numeric { gap + cell } else { format!("{cell}{gap}") }
    }
}

/// How many columns of a terminal a cell takes, colours apart.
fn width(cell: &str) -> usize {
    anstream::adapter::strip_str(cell).map(UnicodeWidthStr::width).sum()
}

fn json_line(row: &impl serde::Serialize, lines: &mut Vec<u8>) -> Result<()> {
    json_text(row, lines)?;
    lines.push(b'\n');
    Ok(())
}

/// Appends a value as JSON.
pub(super) fn json_text(row: &impl serde::Serialize, lines: &mut Vec<u8>) -> Result<()> {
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
pub(super) fn printable(text: &str) -> Cow<'_, str> {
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
