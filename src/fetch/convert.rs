//! A file as it is published, to the form that it has in the data folder.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Conversion {
    /// The reference copy is the published file, so its checksum applies.
    Identical,
    /// Taken as it is, but not known to be the revision of the reference copy.
    OtherRevision,
    Gzip,
    /// CoNLL-U Plus, cut to the ten columns of CoNLL-U and gzipped.
    Lasla,
    /// The header, and the rows whose intertext is by Vergil.
    VergilRows,
}

impl Conversion {
    /// The end of the published file's name, given the end of ours.
    pub fn published_name(self, ours: &str) -> String {
        match self {
            Conversion::Gzip => ours.replace(".conllu.gz", ".conllu"),
            Conversion::Lasla => ours.replace(".conllu.gz", ".conllup"),
            _ => ours.to_owned(),
        }
    }

    pub fn apply(self, published: Vec<u8>) -> io::Result<Vec<u8>> {
        match self {
            Conversion::Identical | Conversion::OtherRevision => Ok(published),
            Conversion::Gzip => gzip(&published),
            Conversion::Lasla => {
                let text = str::from_utf8(&published).map_err(io::Error::other)?;
                gzip(ten_columns(text).as_bytes())
            }
            Conversion::VergilRows => vergil_rows(&published),
        }
    }
}

fn gzip(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut packed = GzEncoder::new(Vec::new(), Compression::default());
    packed.write_all(bytes)?;
    packed.finish()
}

fn ten_columns(text: &str) -> String {
    let lines = text.lines().filter(|line| !line.starts_with("# global.columns"));
    lines.map(|line| line.split('\t').take(10).collect::<Vec<_>>().join("\t") + "\n").collect()
}

fn vergil_rows(table: &[u8]) -> io::Result<Vec<u8>> {
    const AUTHOR: &str = "Intertext: Author";
    let mut reader = csv::Reader::from_reader(table);
    let header = reader.headers()?.clone();
    let author = header.iter().position(|name| name == AUTHOR);
    let author = author.ok_or_else(|| io::Error::other(format!("it has no column `{AUTHOR}`")))?;
    let mut writer =
        csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    writer.write_record(&header)?;
    for row in reader.records() {
        let row = row?;
        if row.get(author) == Some("Vergil") {
            writer.write_record(&row)?;
        }
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}
