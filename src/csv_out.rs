//! CSV that a spreadsheet opens correctly and never runs.

use std::borrow::Cow;
use std::io::{self, Write};

/// Writes UTF-8 with a byte-order mark and CRLF, which is what Excel expects.
pub(crate) struct CsvWriter<W: Write>(csv::Writer<W>);

impl<W: Write> CsvWriter<W> {
    pub fn new(mut out: W, header: &[&str]) -> io::Result<CsvWriter<W>> {
        out.write_all("\u{feff}".as_bytes())?;
        let builder = &mut csv::WriterBuilder::new();
        let mut writer = CsvWriter(builder.terminator(csv::Terminator::CRLF).from_writer(out));
        writer.row(header)?;
        Ok(writer)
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

/// Appends cells to a row that has begun, as [`CsvWriter::row`] would write them.
pub(crate) fn add_cells(cells: &[&str], row: &mut Vec<u8>) {
    for cell in cells {
        let cell = as_plain_text(cell);
        row.push(b',');

        if cell
            .bytes()
            .fold(false, |any, byte| any | (byte == b',') | (byte == b'"') | (byte == b'\n'))
        {
            row.push(b'"');
            row.extend(cell.replace('"', "\"\"").as_bytes());
            row.push(b'"');
        } else {
            row.extend(cell.as_bytes());
        }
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
    fn added_cells_are_those_of_the_writer() {
        let cells = ["1", "", "a, b", "\"ait\"", "=x", "a\r\nb", " é "];
        let mut written = Vec::new();
        CsvWriter::new(&mut written, &cells).unwrap().finish().unwrap();
        let mut added = Vec::from("\u{feff}1");
        add_cells(&cells[1..], &mut added);
        assert_eq!([&added[..], b"\r\n"].concat(), written);
    }

    #[test]
    fn formulas_are_text_and_numbers_stay_numbers() {
        let mut bytes = Vec::new();
        let mut csv = CsvWriter::new(&mut bytes, &["a", "b", "c"]).unwrap();
        csv.row(&["=1+1", "-0.5", " @x,\u{1b}"]).unwrap();
        csv.finish().unwrap();
        assert_eq!(bytes, "\u{feff}a,b,c\r\n'=1+1,-0.5,\"' @x,\u{fffd}\"\r\n".as_bytes());
    }
}
