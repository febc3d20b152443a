//! CSV that a spreadsheet opens correctly and never runs.

use std::borrow::Cow;
use std::io::{self, Write};

/// Writes UTF-8 with a byte-order mark and CRLF, which is what Excel expects.
pub(crate) struct CsvWriter<W: Write>(csv::Writer<W>);

impl<W: Write> CsvWriter<W> {
    pub fn new(mut out: W, header: &[impl AsRef<str>]) -> io::Result<CsvWriter<W>> {
        out.write_all("\u{feff}".as_bytes())?;
        let mut writer = CsvWriter::continuing(out);
        writer.row(header)?;
        Ok(writer)
    }

    /// For rows whose header has been written.
    pub fn continuing(out: W) -> CsvWriter<W> {
        CsvWriter(csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(out))
    }

    pub fn row(&mut self, cells: &[impl AsRef<str>]) -> io::Result<()> {
        let written = cells
            .iter()
            .try_for_each(|cell| self.0.write_field(as_plain_text(cell.as_ref()).as_bytes()))
            .and_then(|()| self.0.write_record(None::<&[u8]>));
        written.map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn is_number(cell: &str) -> bool {
    cell.parse::<f64>().is_ok_and(f64::is_finite)
}

/// Puts an apostrophe before text that a spreadsheet would take for a formula, and replaces
/// control characters other than line breaks.
fn as_plain_text(cell: &str) -> Cow<'_, str> {
    let formula = cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_number(cell);
    let is_unsafe = |c: char| c.is_control() && c != '\n';
    if !formula && !cell.contains(is_unsafe) {
        return Cow::Borrowed(cell);
    }
    let guard = if formula { "'" } else { "" };
    Cow::Owned(format!("{guard}{}", cell.replace(is_unsafe, "\u{fffd}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_text_and_numbers_stay_numbers() {
        let mut bytes = Vec::new();
        let mut csv = CsvWriter::new(&mut bytes, &["a", "b", "c"]).unwrap();
        csv.row(&["=1+1", "-0.5", " @x,\u{1b}"]).unwrap();
        csv.finish().unwrap();
        assert_eq!(bytes, "\u{feff}a,b,c\r\n'=1+1,-0.5,\"' @x,\u{fffd}\"\r\n".as_bytes());
    }
}
