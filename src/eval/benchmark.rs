//! Lists of parallels: the published benchmarks, Tesserae's exports, and a scholar's own.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::known::{CitedText, KnownParallel};
use super::layout::RowParser;
use crate::corpus::{mend_loci, read_table};
use crate::own::kept::Verdict;
use crate::{Error, Index, Result};

/// A list of known parallels, for [`Index::evaluate`](crate::Index::evaluate).
#[derive(Debug, Clone)]
pub struct Benchmark {
    pub(super) path: PathBuf,
    /// Never empty.
    pub(super) parallels: Vec<KnownParallel>,
    /// The same with target and source exchanged, if the columns' names do not tell which is which.
    pub(super) reversed: Option<Vec<KnownParallel>>,
    /// Doubts about the file. They are reported when its rows are resolved.
    pub(super) warnings: Vec<String>,
}

/// Whether so many different loci lack a final zero that it can hardly be by chance.
fn have_lost_zeros<'a>(texts: impl Iterator<Item = &'a CitedText>) -> bool {
    /// 0.9 to this power is 1 in 200.
    const ENOUGH: usize = 50;
    let loci = texts.map(|text| text.citation.lines.as_str());
    let numbers: BTreeSet<&str> = loci.filter(|locus| locus.parse::<f64>().is_ok()).collect();
    numbers.len() >= ENOUGH && !numbers.iter().any(|locus| locus.ends_with('0'))
}

fn named_works<'a>(texts: impl Iterator<Item = &'a CitedText>, index: &Index) -> Vec<String> {
    let names: BTreeSet<&String> = texts.filter_map(|text| text.citation.work.as_ref()).collect();
    let works = index.works().iter().map(|work| &work.name);
    works.filter(|name| names.contains(name)).cloned().collect()
}

impl Benchmark {
    /// Reads a table with the columns `target` and `source`, a published benchmark, or an export or
    /// a list of Tesserae. The header tells them apart. Rows whose `verdict` is `rejected` are left out.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the file cannot be read, and [`Error::Input`], with the line at fault, if it
    /// is no such list.
    pub fn read(path: impl AsRef<Path>) -> Result<Benchmark> {
        let path = path.as_ref();
        let table = read_table(path, |header| RowParser::for_header(header).is_some())?;
        let parser = table.as_ref().and_then(|table| RowParser::for_header(&table.header));
        let Some((mut table, parser)) = table.zip(parser) else {
            let cause = "no row names the columns; a list of parallels needs a header with \
                         `target` and `source`, or Tesserae's `TARGET_LOC` and `SOURCE_LOC`";
            return Err(Error::input(path, None, cause));
        };
        if table.rows.is_empty() {
            return Err(Error::input(path, None, "there is no parallel under the header"));
        }
        let file = path.display();
        let mut warnings = Vec::new();
        for column in parser.locus_columns() {
            let mended = mend_loci(&mut table.rows, column);
            let damage =
                mended.map_err(|(at, cause)| Error::input(path, table.rows[at].line, cause))?;
            warnings.extend(
                damage.map(|(at, cause)| format!("{file}:{}: {cause}", table.rows[at].line)),
            );
        }
        let mut parallels = Vec::new();
        let mut doubt = None;
        for row in &table.rows {
            match parser.verdict(&row.cells) {
                Ok(Some(Verdict::Rejected)) => continue,
                Ok(_) => {}
                Err(cause) => doubt = doubt.or(Some((row.line, cause))),
            }
            let parallel = parser.parse(row.line, &row.cells);
            parallels.push(parallel.map_err(|cause| Error::input(path, row.line, cause))?);
        }
        if parallels.is_empty() {
            return Err(Error::input(path, None, "every parallel in it is rejected"));
        }

        if let Some((line, cause)) = doubt {
            warnings.push(format!("{file}:{line}: {cause}; such rows count as kept"));
        }
        if let Some(warning) = &table.warning {
            warnings.push(format!("{file}: {warning}"));
        }
        if have_lost_zeros(parallels.iter().map(|parallel| &parallel.target))
            || have_lost_zeros(parallels.iter().map(|parallel| &parallel.source))
        {
            warnings.push(format!(
                "{file}: no line number of one side ends in 0, so a spreadsheet may have turned \
                 1.10 into 1.1; keep loci as text, or give the book a column of its own"
            ));
        }
        let reversed = parser
            .may_be_reversed()
            .then(|| parallels.iter().map(KnownParallel::reversed).collect());
        Ok(Benchmark { path: path.to_owned(), parallels, reversed, warnings })
    }

    /// The indexed works that the rows' targets name in full, and those that their sources do.
    pub(crate) fn works_in(&self, index: &Index) -> [Vec<String>; 2] {
        let targets = self.parallels.iter().map(|row| &row.target);
        let sources = self.parallels.iter().map(|row| &row.source);
        [named_works(targets, index), named_works(sources, index)]
    }

    /// Whether any row quotes its target or its source.
    pub(super) fn has_quotations(&self) -> bool {
        let mut texts = self.parallels.iter().flat_map(|row| [&row.target, &row.source]);
        texts.any(|text| !text.quotation.is_empty())
    }
}
