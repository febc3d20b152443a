//! Lists of parallels: the published benchmarks, Tesserae's exports, and a scholar's own.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::citation::Citation;
use crate::corpus::read_table;
use crate::progress::Progress;
use crate::{Error, Result};

/// A list of parallels, as its file gives them.
#[derive(Debug)]
pub(crate) struct Benchmark {
    pub path: PathBuf,
    pub rows: Vec<Row>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Row {
    /// Where the row starts in the file, from 1.
    pub line: usize,
    pub target: Citation,
    pub source: Citation,
    /// Higher is better.
    pub grade: Option<u8>,
    /// Whether a commentator notes the parallel.
    pub commented: bool,
}

type Names = &'static [&'static str];

/// The columns that cite one side. Only `line` must be there.
struct Side {
    /// Joined, where the author has a column of their own.
    work: Names,
    book: Names,
    /// For a layout that is about one book and has no column for it.
    only_book: Option<&'static str>,
    line: Names,
    last_line: Names,
    quotation: Names,
}

struct Layout {
    sides: [Side; 2],
    grade: Names,
    /// A mark in any of these makes the row a commentator's.
    commentators: Names,
}

const NONE: Side =
    Side { work: &[], book: &[], only_book: None, line: &[], last_line: &[], quotation: &[] };

const LAYOUTS: [Layout; 3] = [
    // A scholar's own list, the CSV of `compare`, and Tesserae's export.
    Layout {
        sides: [
            Side {
                work: &["target work"],
                book: &["target book"],
                line: &["target locus", "target loc", "target line", "target"],
                quotation: &["target text", "target txt"],
                ..NONE
            },
            Side {
                work: &["source work"],
                book: &["source book"],
                line: &["source locus", "source loc", "source line", "source"],
                quotation: &["source text", "source txt"],
                ..NONE
            },
        ],
        grade: &["grade"],
        commentators: &["commentator", "commentators"],
    },
    // The Tesserae team's Lucan and Vergil benchmarks.
    Layout {
        sides: [
            Side {
                book: &["bc book"],
                line: &["bc line"],
                quotation: &["bc text", "bc txt"],
                ..NONE
            },
            Side {
                book: &["aen book"],
                line: &["aen line"],
                quotation: &["aen text", "aen txt"],
                ..NONE
            },
        ],
        grade: &["type", "score"],
        commentators: &["auth"],
    },
    // Burns, Brofos, Li, Chaudhuri and Dexter's parallels to Argonautica 1.
    Layout {
        sides: [
            Side {
                only_book: Some("1"),
                line: &["vf: line start"],
                last_line: &["vf: line end"],
                quotation: &["vf: lemma"],
                ..NONE
            },
            Side {
                work: &["intertext: author", "intertext: work"],
                book: &["intertext: book"],
                line: &["intertext: line start"],
                last_line: &["intertext: line end"],
                quotation: &["intertext: phrase"],
                ..NONE
            },
        ],
        grade: &[],
        commentators: &["kleywegt ref", "zissos ref", "spaltenstein ref"],
    },
];

/// A row's cells, by the names of their columns.
struct Cells<'a> {
    find: &'a dyn Fn(&str) -> Option<usize>,
    cells: &'a [String],
}

impl Cells<'_> {
    /// The cells under `names` that are not blank.
    fn all(&self, names: Names) -> impl Iterator<Item = &str> {
        let cells = names.iter().filter_map(|name| Some(&*self.cells[(self.find)(name)?]));
        cells.filter(|cell| !cell.is_empty())
    }

    fn first(&self, names: Names) -> Option<&str> {
        self.all(names).next()
    }

    fn citation(&self, side: &Side) -> Citation {
        let mut citation = Citation::parse(self.first(side.line).unwrap_or_default());
        if let Some(book) = self.first(side.book).or(side.only_book) {
            let (book, first) = (whole(book), whole(&citation.lines));
            citation.lines = match self.first(side.last_line).map(whole) {
                Some(last) if last != first => format!("{book}.{first}-{last}"),
                _ => format!("{book}.{first}"),
            };
        }
        let work = self.all(side.work).collect::<Vec<_>>().join(" ");
        citation.work = Some(work).filter(|work| !work.is_empty()).or(citation.work);
        citation.quotation = self.first(side.quotation).unwrap_or_default().to_owned();
        citation
    }
}

/// Spreadsheets and data frames write the whole number 4 as `4.0` or `4,00`.
fn whole(cell: &str) -> &str {
    let parts = cell.split_once(['.', ',']);
    parts.filter(|(_, fraction)| fraction.bytes().all(|b| b == b'0')).map_or(cell, |parts| parts.0)
}

/// Whether a cell names a commentator or says yes, rather than saying that there is none.
fn is_mark(cell: &str) -> bool {
    let none = ["no", "false", "none", "0", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null"];
    !none.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether so many different loci lack a final zero that it can hardly be by chance.
fn have_lost_zeros(loci: impl Iterator<Item = String>) -> bool {
    /// 0.9 to this power is 1 in 200.
    const ENOUGH: usize = 50;
    let numbers: BTreeSet<String> = loci.filter(|locus| locus.parse::<f64>().is_ok()).collect();
    numbers.len() >= ENOUGH && !numbers.iter().any(|locus| locus.ends_with('0'))
}

fn layout_of(header: &[String]) -> Option<&'static Layout> {
    let has = |side: &Side| crate::corpus::column(header, side.line).is_some();
    LAYOUTS.iter().find(|layout| layout.sides.iter().all(has))
}

impl Benchmark {
    /// Reads a file in any of the layouts, which its header tells apart.
    pub fn read(path: &Path, progress: &dyn Progress) -> Result<Benchmark> {
        let table = read_table(path, |header| layout_of(header).is_some())?;
        let Some((layout, table)) = table.and_then(|t| Some((layout_of(&t.header)?, t))) else {
            let cause = "no row names the columns; a list of parallels needs a header with \
                         `target` and `source`, or Tesserae's `TARGET_LOC` and `SOURCE_LOC`";
            return Err(Error::input(path, None, cause));
        };
        table.warning.iter().for_each(|text| progress.warn(&format!("{}: {text}", path.display())));
        if table.rows.is_empty() {
            return Err(Error::input(path, None, "there is no parallel under the header"));
        }
        let sides = layout.sides.iter();
        let names = sides.flat_map(|s| [s.work, s.book, s.line, s.last_line, s.quotation]);
        let names = names.chain([layout.grade, layout.commentators]).flatten();
        let columns: Vec<_> = names.filter_map(|&n| Some((n, table.column(&[n])?))).collect();
        let find = |name: &str| columns.iter().find(|column| column.0 == name).map(|found| found.1);

        let mut rows = Vec::new();
        for row in &table.rows {
            let fault = |cause: String| Error::input(path, row.line, cause);
            if row.cells[table.header.len()..].iter().any(|cell| !cell.is_empty()) {
                return Err(fault(
                    "the row has more cells than the header; quote a cell that holds the separator"
                        .into(),
                ));
            }
            let cells = Cells { find: &find, cells: &row.cells };
            let grade = |cell: &str| {
                let cause = || format!("the grade `{cell}` is not a whole number from 0 to 255");
                whole(cell).parse().map_err(|_| fault(cause()))
            };
            rows.push(Row {
                line: row.line,
                target: cells.citation(&layout.sides[0]),
                source: cells.citation(&layout.sides[1]),
                grade: cells.first(layout.grade).map(grade).transpose()?,
                commented: cells.all(layout.commentators).any(is_mark),
            });
        }
        let sides = [|row: &Row| row.target.lines.clone(), |row: &Row| row.source.lines.clone()];
        if sides.into_iter().any(|lines| have_lost_zeros(rows.iter().map(lines))) {
            progress.warn(&format!(
                "{}: no line number of one side ends in 0, so a spreadsheet may have turned 1.10 \
                 into 1.1; keep loci as text, or give the book a column of its own",
                path.display()
            ));
        }
        Ok(Benchmark { path: path.to_owned(), rows })
    }
}
