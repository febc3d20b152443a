//! The columns of each kind of list, and how a row's cells make a parallel.

use rustc_hash::FxHashMap;

use super::known::{CitedText, KnownParallel};
use crate::cite::Citation;
use crate::corpus::column;
use crate::own::kept::Verdict;

/// The names that a column may have, the likeliest first.
type ColumnNames = &'static [&'static str];

/// The columns that cite the target or the source. Only `line` must be there.
struct CitationColumns {
    /// Joined, where the author has a column of their own.
    work: ColumnNames,
    book: ColumnNames,
    /// For a layout that is about one book and has no column for it.
    only_book: Option<&'static str>,
    line: ColumnNames,
    last_line: ColumnNames,
    quotation: ColumnNames,
}

struct Layout {
    target: CitationColumns,
    source: CitationColumns,
    grade: ColumnNames,
    /// A mark in any of these makes the row a commentator's.
    commentators: ColumnNames,
    /// A row that is rejected in this column is no parallel.
    verdict: ColumnNames,
    /// Whether the columns' names fail to tell which text alludes.
    may_be_reversed: bool,
}

const NO_COLUMNS: CitationColumns = CitationColumns {
    work: &[],
    book: &[],
    only_book: None,
    line: &[],
    last_line: &[],
    quotation: &[],
};

const LAYOUTS: [Layout; 4] = [
    // A scholar's own list, the CSV of a comparison, and the exports of Tesserae 3, 5 and 6.
    Layout {
        target: CitationColumns {
            work: &["target work"],
            book: &["target book"],
            line: &["target locus", "target loc", "target line", "target"],
            quotation: &["target text", "target txt"],
            ..NO_COLUMNS
        },
        source: CitationColumns {
            work: &["source work"],
            book: &["source book"],
            line: &["source locus", "source loc", "source line", "source"],
            quotation: &["source text", "source txt"],
            ..NO_COLUMNS
        },
        grade: &["grade"],
        commentators: &["commentator", "commentators"],
        verdict: &["verdict"],
        may_be_reversed: false,
    },
    // Tesserae 6's lists. Those that it publishes call the text that alludes the source.
    Layout {
        target: CitationColumns {
            work: &["target work"],
            line: &["target ref"],
            quotation: &["target text"],
            ..NO_COLUMNS
        },
        source: CitationColumns {
            work: &["source work"],
            line: &["source ref"],
            quotation: &["source text"],
            ..NO_COLUMNS
        },
        grade: &["type", "grade"],
        commentators: &["auth"],
        verdict: &[],
        may_be_reversed: true,
    },
    // The Tesserae team's Lucan and Vergil benchmarks.
    Layout {
        target: CitationColumns {
            book: &["bc book"],
            line: &["bc line"],
            quotation: &["bc text", "bc txt"],
            ..NO_COLUMNS
        },
        source: CitationColumns {
            book: &["aen book"],
            line: &["aen line"],
            quotation: &["aen text", "aen txt"],
            ..NO_COLUMNS
        },
        grade: &["type", "score"],
        commentators: &["auth"],
        verdict: &[],
        may_be_reversed: false,
    },
    // Burns, Brofos, Li, Chaudhuri and Dexter's parallels to Argonautica 1.
    Layout {
        target: CitationColumns {
            only_book: Some("1"),
            line: &["vf: line start"],
            last_line: &["vf: line end"],
            quotation: &["vf: lemma"],
            ..NO_COLUMNS
        },
        source: CitationColumns {
            work: &["intertext: author", "intertext: work"],
            book: &["intertext: book"],
            line: &["intertext: line start"],
            last_line: &["intertext: line end"],
            quotation: &["intertext: phrase"],
            ..NO_COLUMNS
        },
        grade: &[],
        commentators: &["kleywegt ref", "zissos ref", "spaltenstein ref"],
        verdict: &[],
        may_be_reversed: false,
    },
];

impl Layout {
    fn fits(&self, header: &[String]) -> bool {
        column(header, self.target.line).is_some() && column(header, self.source.line).is_some()
    }

    fn column_names(&self) -> impl Iterator<Item = &'static str> {
        let sides = [&self.target, &self.source].into_iter();
        let citing = sides
            .flat_map(|side| [side.work, side.book, side.line, side.last_line, side.quotation]);
        citing.chain([self.grade, self.commentators, self.verdict]).flatten().copied()
    }
}

/// Spreadsheets and data frames write the whole number 4 as `4.0` or `4,00`.
fn without_zero_fraction(cell: &str) -> &str {
    match cell.split_once(['.', ',']) {
        Some((whole, fraction)) if fraction.bytes().all(|digit| digit == b'0') => whole,
        _ => cell,
    }
}

fn parse_grade(cell: &str) -> Result<u8, String> {
    let grade = without_zero_fraction(cell).parse();
    grade.map_err(|_| format!("the grade `{cell}` is not a whole number from 0 to 255"))
}

/// Whether a cell names a commentator or says yes, rather than saying that there is none.
fn is_mark(cell: &str) -> bool {
    let none = ["no", "false", "none", "0", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null"];
    !none.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Reads the rows under one header.
pub(super) struct RowParser {
    layout: &'static Layout,
    /// Where each of the layout's columns stands, if the header has it.
    positions: FxHashMap<&'static str, usize>,
    width: usize,
}

impl RowParser {
    /// None if the header is that of no layout.
    pub fn for_header(header: &[String]) -> Option<RowParser> {
        let layout = LAYOUTS.iter().find(|layout| layout.fits(header))?;
        let names = layout.column_names();
        let positions = names.filter_map(|name| Some((name, column(header, &[name])?))).collect();
        Some(RowParser { layout, positions, width: header.len() })
    }

    /// Where the target's and the source's loci stand.
    pub fn locus_columns(&self) -> impl Iterator<Item = usize> {
        let names = self.layout.target.line.iter().chain(self.layout.source.line);
        names.filter_map(|name| self.positions.get(name).copied())
    }

    pub fn may_be_reversed(&self) -> bool {
        self.layout.may_be_reversed
    }

    /// What a reader decided about the row, if the list says. An error gives the cause.
    pub fn verdict(&self, cells: &[String]) -> Result<Option<Verdict>, String> {
        self.first(cells, self.layout.verdict).map(str::parse).transpose()
    }

    /// `cells` is at least as long as the header. An error gives the cause.
    pub fn parse(&self, line: usize, cells: &[String]) -> Result<KnownParallel, String> {
        if cells[self.width..].iter().any(|cell| !cell.is_empty()) {
            let cause =
                "the row has more cells than the header; quote a cell that holds the separator";
            return Err(cause.to_owned());
        }
        Ok(KnownParallel {
            line,
            target: self.cited_text(cells, &self.layout.target),
            source: self.cited_text(cells, &self.layout.source),
            grade: self.first(cells, self.layout.grade).map(parse_grade).transpose()?,
            commented: self.filled(cells, self.layout.commentators).any(is_mark),
        })
    }

    fn cited_text(&self, cells: &[String], columns: &CitationColumns) -> CitedText {
        let mut citation = Citation::parse(self.first(cells, columns.line).unwrap_or_default());
        let book = self.first(cells, columns.book).or(columns.only_book);
        // A row that lacks its line does not cite the whole book.
        if let Some(book) = book.filter(|_| !citation.lines.is_empty()) {
            let book = without_zero_fraction(book);
            let first = without_zero_fraction(&citation.lines);
            citation.lines = match self.first(cells, columns.last_line).map(without_zero_fraction) {
                Some(last) if last != first => format!("{book}.{first}-{last}"),
                _ => format!("{book}.{first}"),
            };
        }
        let work: Vec<&str> = self.filled(cells, columns.work).collect();
        // Tesserae 6 gives a file's name beside a full tag, and the tag is the surer of the two.
        let is_named = self.layout.may_be_reversed && citation.work.is_some();
        if !work.is_empty() && !is_named {
            citation.work = Some(work.join(" ").trim_end_matches(".tess").to_owned());
        }
        let quotation = self.first(cells, columns.quotation).unwrap_or_default().to_owned();
        CitedText { citation, quotation }
    }

    /// The cells under `names` that are not blank.
    fn filled<'a>(&self, cells: &'a [String], names: ColumnNames) -> impl Iterator<Item = &'a str> {
        let positions = names.iter().filter_map(|name| self.positions.get(name));
        positions.map(|&at| cells[at].as_str()).filter(|cell| !cell.is_empty())
    }

    fn first<'a>(&self, cells: &'a [String], names: ColumnNames) -> Option<&'a str> {
        self.filled(cells, names).next()
    }
}
