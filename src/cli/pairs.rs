//! Prints a comparison's pairs as they come.
//!
//! A passage stands in many pairs, so its part of a row is made once and then copied.

use std::io::Write;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::draw;
use super::output::{Format, Output, json_text, printable};
use crate::csv_out;
use crate::report::{pair_columns, reasons_cell};
use crate::{Error, Explanation, Index, Pair, PassageId, Result, Search};

/// When so many passages are remembered, they are forgotten and made again.
const MOST_REMEMBERED: usize = 100_000;
/// Pairs whose reasons are worked out together, on all cores.
const BLOCK: usize = 1024;

/// A target's or a source's part of a row.
struct Side {
    /// The JSON object, the three cells, or in a table the reference.
    head: Vec<u8>,
    /// In a table: how wide the reference is, and the text that follows it.
    width: usize,
    text: String,
}

pub(super) struct PairPrinter<'a> {
    index: &'a Index,
    out: Output,
    format: Format,
    explained_search: Option<&'a Search>,
    sides: FxHashMap<PassageId, Side>,
    row: Vec<u8>,
}

impl<'a> PairPrinter<'a> {
    /// With `explained_search`, each row gives the reasons for that search's score.
    pub fn new(
        index: &'a Index,
        mut out: Output,
        format: Format,
        explained_search: Option<&'a Search>,
    ) -> Result<PairPrinter<'a>> {
        if format == Format::Csv {
            out.csv(&pair_columns(explained_search.is_some()), [])?;
        }
        let sides = FxHashMap::default();
        Ok(PairPrinter { index, out, format, explained_search, sides, row: Vec::new() })
    }

    pub fn print(&mut self, pairs: &[Pair]) -> Result<()> {
        for pairs in pairs.chunks(BLOCK) {
            let explanations = self.explanations(pairs)?;
            for (at, pair) in pairs.iter().enumerate() {
                self.print_pair(pair, explanations.get(at))?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        match self.format {
            Format::Table if self.sides.is_empty() => {
                self.out.line("No pair passes the filters.")?
            }
            Format::Table => draw::legend(&mut self.out)?,
            Format::Jsonl | Format::Csv => {}
        }
        self.out.finish()
    }

    /// Empty unless they were asked for.
    fn explanations(&self, pairs: &[Pair]) -> Result<Vec<Explanation>> {
        let Some(search) = self.explained_search else { return Ok(Vec::new()) };
        let index = self.index;
        let pairs = pairs.par_iter();
        pairs
            .map(|pair| index.explain(&index.probe_at(pair.target)?, pair.hit.id, search))
            .collect()
    }

    fn print_pair(&mut self, pair: &Pair, explanation: Option<&Explanation>) -> Result<()> {
        if self.sides.len() >= MOST_REMEMBERED {
            self.sides.clear();
        }
        for id in [pair.target, pair.hit.id] {
            if !self.sides.contains_key(&id) {
                self.sides.insert(id, self.side(id)?);
            }
        }
        let sides = [&self.sides[&pair.target], &self.sides[&pair.hit.id]];
        self.row.clear();
        match self.format {
            Format::Table => table_row(pair, sides, &mut self.row)?,
            Format::Jsonl => json_row(pair, sides, explanation, &mut self.row)?,
            Format::Csv => csv_row(pair, sides, explanation, &mut self.row)?,
        }
        self.out.bytes(&self.row)?;
        match explanation.filter(|_| self.format == Format::Table) {
            Some(explanation) => {
                let tree = self.index.tree(pair.hit.id)?;
                draw::explanation(&mut self.out, explanation, ("target", "source"), &tree)
            }
            None => Ok(()),
        }
    }

    fn side(&self, id: PassageId) -> Result<Side> {
        let cited = self.index.cited(id)?;
        let mut side = Side { head: Vec::with_capacity(128), width: 0, text: String::new() };
        match self.format {
            Format::Jsonl => json_text(&cited, &mut side.head)?,
            Format::Csv => {
                csv_out::add_cells(&[cited.work, cited.locus, cited.text], &mut side.head)
            }
            Format::Table => {
                let reference = [cited.work, cited.locus].join(":");
                let reference = printable(&reference);
                side.head.extend(reference.as_bytes());
                side.width = reference.chars().count();
                side.text = self.painted_text(id, cited.text)?;
            }
        }
        Ok(side)
    }

    /// Reads the passage's words only where their colours will show.
    fn painted_text(&self, id: PassageId, text: &str) -> Result<String> {
        if self.out.has_colour() {
            Ok(draw::coloured(&self.out, text, &self.index.passage(id)?.words))
        } else {
            Ok(printable(text).into_owned())
        }
    }
}

/// Two lines: the target, and the source under it.
fn table_row(pair: &Pair, sides: [&Side; 2], row: &mut Vec<u8>) -> Result<()> {
    write!(row, "{:>5}  {:>9.6}  ", pair.rank, pair.hit.score).map_err(Error::Output)?;
    let width = sides[0].width.max(sides[1].width);
    for (side, indent) in sides.into_iter().zip([0, 18]) {
        row.resize(row.len() + indent, b' ');
        row.extend(&side.head);
        row.resize(row.len() + width - side.width + 2, b' ');
        row.extend(side.text.as_bytes());
        row.push(b'\n');
    }
    Ok(())
}

/// As a [`PairRow`](crate::search::compare::PairRow) serialises.
fn json_row(
    pair: &Pair,
    [target, source]: [&Side; 2],
    explanation: Option<&Explanation>,
    row: &mut Vec<u8>,
) -> Result<()> {
    row.extend(b"{\"rank\":");
    json_text(&pair.rank, row)?;
    row.extend(b",\"score\":");
    json_text(&pair.hit.score, row)?;
    row.extend(b",\"target\":");
    row.extend(&target.head);
    row.extend(b",\"source\":");
    row.extend(&source.head);
    if let Some(explanation) = explanation {
        row.extend(b",\"explain\":");
        json_text(explanation, row)?;
    }
    row.extend(b"}\n");
    Ok(())
}

fn csv_row(
    pair: &Pair,
    sides: [&Side; 2],
    explanation: Option<&Explanation>,
    row: &mut Vec<u8>,
) -> Result<()> {
    write!(row, "{},{:.6}", pair.rank, pair.hit.score).map_err(Error::Output)?;
    for side in sides {
        row.extend(&side.head);
    }
    if let Some(explanation) = explanation {
        csv_out::add_cells(&[&reasons_cell(explanation)], row);
    }
    row.extend(b"\r\n");
    Ok(())
}
