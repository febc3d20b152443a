//! CSV and TSV, as spreadsheets save them.

use std::io::Cursor;
use std::path::Path;

use super::clean::unescaped;
use super::decode::read_text;
use super::reading::{Fault, LineCounter, Parsed, RawPassage, RawText};
use super::{numbering, trees};
use crate::grammar::Tree;
use crate::{Error, Result};

const DELIMITERS: [u8; 4] = *b"\t,;|";
/// How many rows of titles and notes may stand above a header.
const MAX_TITLE_ROWS: usize = 50;

const TEXT: [&str; 6] = ["text", "latin", "latin text", "passage", "sentence", "content"];
const LOCUS: [&str; 8] =
    ["locus", "loci", "line num", "reference", "ref", "citation", "loc", "location"];
/// The columns that make a locus together, from the largest division to the smallest.
const DIVISIONS: [&[&str]; 5] = [
    &["book", "liber"],
    &["poem", "letter"],
    &["chapter"],
    &["section"],
    &["line", "line number", "line no", "verse", "n"],
];

/// The rows under a header. Cells are trimmed, and rows without any are left out.
#[derive(Debug, Default)]
pub(crate) struct Table {
    /// The cells of the rows above the header.
    pub titles: Vec<Vec<String>>,
    pub header: Vec<String>,
    /// Each has at least as many cells as the header.
    pub rows: Vec<TableRow>,
    /// Set when the encoding had to be inferred.
    pub warning: Option<String>,
    /// What parts its cells.
    pub delimiter: u8,
}

#[derive(Debug)]
pub(crate) struct TableRow {
    /// Where the row starts in the file, from 1.
    pub line: usize,
    /// Its number in a spreadsheet, where a cell may hold several lines.
    pub number: usize,
    pub cells: Vec<String>,
    /// Whether a cell opens with a quotation mark that nothing closes. The row is then one line.
    pub is_misquoted: bool,
}

impl Table {
    /// The column with the first of `names` that the header has; see [`column`].
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        column(&self.header, names)
    }
}

/// Finds a column by names in lower case, taking `_`, `-` and `.` in a header for spaces.
pub(crate) fn column(header: &[String], names: &[&str]) -> Option<usize> {
    let header: Vec<String> = header.iter().map(|cell| column_key(cell)).collect();
    names.iter().find_map(|name| header.iter().position(|cell| *cell == column_key(name)))
}

fn column_key(name: &str) -> String {
    let words = name.split(|c: char| c.is_whitespace() || "_-.".contains(c));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").to_lowercase()
}

pub(crate) const MISQUOTED: &str = "a cell opens with `\"` but does not end with one; put the whole \
                                    cell in quotation marks, and double those inside it";

/// Reads a table whose header is the first row that `is_header` accepts, with tabs, commas,
/// semicolons or bars between its cells. It is `None` if there is no such row.
pub(crate) fn read_table(
    path: &Path,
    is_header: impl Fn(&[String]) -> bool,
) -> Result<Option<Table>> {
    let table = read_table_with_bad_rows(path, is_header)?;
    table.map(well_quoted).transpose().map_err(|fault| fault.at(path))
}

/// As [`read_table`], for a caller that goes on after a misquoted row.
pub(crate) fn read_table_with_bad_rows(
    path: &Path,
    is_header: impl Fn(&[String]) -> bool,
) -> Result<Option<Table>> {
    let decoded = read_text(path)?;
    if decoded.text.trim().is_empty() {
        return Err(Error::input(path, None, "the file is empty"));
    }
    Ok(parse(&decoded.text, &is_header).map(|table| Table { warning: decoded.warning, ..table }))
}

fn well_quoted(table: Table) -> Parsed<Table> {
    match table.rows.iter().find(|row| row.is_misquoted) {
        Some(row) => Err(Fault::on(row.line, MISQUOTED)),
        None => Ok(table),
    }
}

/// The rows that are not blank.
fn records(text: &str, delimiter: u8, quoting: bool) -> impl Iterator<Item = TableRow> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).quoting(quoting).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(Cursor::new(text));
    let mut lines = LineCounter::new(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut breaks_in_cells = 0;
    let all = std::iter::from_fn(move || {
        let start = reader.position().byte() as usize;
        // Reading valid UTF-8 from memory into rows of any length cannot fail.
        reader.read_record(&mut record).ok().filter(|&more| more)?;
        let end = reader.position().byte() as usize;
        let written = text.get(start..end)?.trim_start_matches('\n');
        let start = end - written.len();
        let line = lines.line_at(start);
        let number = line - breaks_in_cells;
        let is_misquoted = quoting && !is_well_quoted(written, delimiter);
        if !is_misquoted {
            breaks_in_cells += written.trim_end_matches('\n').matches('\n').count();
        } else if let Some(length) = written.find('\n') {
            let mut next_line = csv::Position::new();
            next_line.set_byte((start + length + 1) as u64);
            reader.seek(next_line).ok()?;
        }
        let cells = record.iter().map(|cell| cell.trim().to_owned()).collect();
        Some(TableRow { line, number, cells, is_misquoted })
    });
    all.filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
}

/// The delimiter and the place of the header; the delimiter that gives it most cells wins.
fn find_header(text: &str, is_header: &dyn Fn(&[String]) -> bool) -> Option<(u8, usize)> {
    let found = DELIMITERS.into_iter().filter_map(|delimiter| {
        let mut top = records(text, delimiter, true).take(MAX_TITLE_ROWS + 1);
        let header = top.find(|row| is_header(&row.cells))?;
        // A quoted cell of several lines may hold what looks like another delimiter's header.
        let above = text.lines().take(header.line - 1);
        let is_unquoted = above.flat_map(|line| line.matches('"')).count() % 2 == 0;
        Some(((is_unquoted, header.cells.len()), delimiter, header.line))
    });
    found.max_by_key(|&(merit, ..)| merit).map(|(_, delimiter, line)| (delimiter, line))
}

fn parse(text: &str, is_header: &dyn Fn(&[String]) -> bool) -> Option<Table> {
    let (delimiter, line) = find_header(text, is_header)?;
    let mut rows = rows_from(text, delimiter, line).into_iter();
    let header = rows.next().map(|row| row.cells).unwrap_or_default();
    // Tables that were joined end to end repeat their header.
    let mut rows: Vec<TableRow> = rows.filter(|row| row.cells != header).collect();
    for row in &mut rows {
        row.cells.resize(row.cells.len().max(header.len()), String::new());
    }
    let above = records(text, delimiter, true).take_while(|row| row.line < line);
    let titles = above.map(|row| row.cells).collect();
    Some(Table { titles, header, rows, warning: None, delimiter })
}

/// The rows from a line on. Tab-separated files often do not quote, and speeches open with `"`.
fn rows_from(text: &str, delimiter: u8, line: usize) -> Vec<TableRow> {
    let rows = |quoting| records(text, delimiter, quoting).filter(move |row| row.line >= line);
    let is_unquoted = delimiter == b'\t' && rows(true).any(|row| row.is_misquoted);
    rows(!is_unquoted).collect()
}

/// Whether every cell that opens with a quotation mark closes with one. The `csv` crate reads on
/// regardless, and would swallow the rows below.
fn is_well_quoted(written: &str, delimiter: u8) -> bool {
    let mut rest = written.trim_end_matches('\n');
    loop {
        if rest.starts_with('"') {
            while let Some(inside) = rest.strip_prefix('"') {
                let Some((_, after)) = inside.split_once('"') else { return false };
                rest = after;
            }
            if rest.trim_start_matches(' ').bytes().next().is_some_and(|next| next != delimiter) {
                return false;
            }
        }
        match rest.split_once(char::from(delimiter)) {
            Some((_, after)) => rest = after,
            None => return true,
        }
    }
}

fn is_text_header(cells: &[String]) -> bool {
    column(cells, &TEXT).or_else(|| column(cells, &["tree"])).is_some()
}

/// Whether a file of any name opens with the header of a table of texts.
pub(super) fn has_header(text: &str) -> bool {
    let end = (0..=text.len().min(4096)).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    find_header(&text[..end], &names_text_and_locus).is_some()
}

fn names_text_and_locus(cells: &[String]) -> bool {
    is_text_header(cells) && !locus_columns(cells).is_empty()
}

fn is_locus_and_text(cells: &[String]) -> bool {
    cells.len() == 2 && cells[0].contains(|c: char| c.is_ascii_digit()) && cells[0].len() < 40
}

fn locus_columns(header: &[String]) -> Vec<usize> {
    match column(header, &LOCUS) {
        Some(at) => vec![at],
        None => DIVISIONS.iter().filter_map(|names| column(header, names)).collect(),
    }
}

/// A table without a header, if each row is a locus and a text.
fn without_header(text: &str) -> Option<Table> {
    let (delimiter, line) = find_header(text, &is_locus_and_text)?;
    let rows = rows_from(text, delimiter, 1);
    let fits = rows.first().is_some_and(|row| row.line == line)
        && rows.iter().all(|row| row.cells.len() >= 2);
    fits.then(|| Table { header: vec!["locus".into(), "text".into()], rows, ..Table::default() })
}

/// Takes off the apostrophe that keeps a spreadsheet from running a cell as a formula.
fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell)
}

fn filled_cell(cells: &[String], column: Option<usize>) -> Option<&str> {
    Some(unguarded(&cells[column?])).filter(|cell| !cell.is_empty())
}

/// Reads a table of texts.
pub(super) fn read(text: &str) -> Parsed<RawText> {
    let mut table =
        well_quoted(parse(text, &is_text_header).or_else(|| without_header(text)).ok_or(
            "no row names the columns; put a header such as `locus,text` above the first row (the \
             text's column is `text`, `latin`, `passage`, `sentence` or `content`)",
        )?)?;
    let loci = locus_columns(&table.header);
    let text = table.column(&TEXT);
    let tree = table.column(&["tree", "output"]);
    let work = table.column(&["work"]);
    let labeller = table.column(&["labeller"]);
    let stamp = table.column(&["stamp"]);
    let mut reading = RawText::default();
    let mut damage = None;
    if let [column] = loci[..] {
        let mended = numbering::mend_loci(&mut table.rows, column);
        damage = mended.map_err(|(at, cause)| Fault::on(table.rows[at].line, cause))?;
    }
    for TableRow { line, cells, .. } in &table.rows {
        if cells[table.header.len()..].iter().any(|cell| !cell.is_empty()) {
            let cause = "the row has more cells than the header; put a text that holds the \
                         separator in quotation marks";
            return Err(Fault::on(*line, cause));
        }
        let tree = filled_cell(cells, tree).map(str::parse::<Tree>).transpose();
        let tree = tree.map_err(|error| Fault::on(*line, error))?;
        let text = filled_cell(cells, text)
            .map(|text| unescaped(text).into_owned())
            .or_else(|| tree.as_ref().map(trees::text_of));
        let mut parts: Vec<_> =
            loci.iter().filter_map(|&at| filled_cell(cells, Some(at))).collect();
        let place = (reading.rows.len() + 1).to_string();
        if loci.is_empty() {
            reading.warnings.add("no column is named `locus`, so a row was numbered", *line);
            parts.push(&place);
        }
        // A spreadsheet set to a decimal comma writes 1.5 as 1,5.
        let mut locus = parts.join(".");
        if locus.bytes().all(|byte| byte.is_ascii_digit() || byte == b',') {
            locus = locus.replace(',', ".");
        }
        let mut row = RawPassage::new(*line, locus, text.unwrap_or_default());
        row.work = filled_cell(cells, work).map(str::to_owned);
        row.passage.labeller =
            filled_cell(cells, labeller).filter(|_| tree.is_some()).map(str::to_owned);
        row.passage.tree = tree;
        row.passage.stamp = filled_cell(cells, stamp).map(str::to_owned);
        reading.rows.push(row);
    }
    // Unlike a list, a text runs on line by line, which tells the zeros even among transposed lines.
    if loci.len() == 1 && numbering::has_lost_zeros(&reading.rows) {
        numbering::restore_zeros(&mut reading, |_| true);
    } else if let Some((at, kind)) = damage {
        reading.warnings.add(kind, table.rows[at].line);
    }
    Ok(reading)
}
