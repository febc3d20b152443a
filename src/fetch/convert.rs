//! A file as it is published, to the form that it has in the data folder.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::{scenes, treebank};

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
    /// The files of a treebank whose relations follow this scheme, joined and gzipped.
    JoinedTreebank(&'static str),
    Speeches,
    StormsAndBattles,
}

impl Conversion {
    /// The end of the published file's name, given the end of ours.
    pub fn published_name(self, ours: &str) -> String {
        match self {
            Conversion::Gzip => ours.trim_end_matches(".gz").to_owned(),
            Conversion::Lasla => ours.replace(".conllu.gz", ".conllup"),
            _ => ours.to_owned(),
        }
    }

    /// The part of a published file that the data folder keeps, where the rest has no known checksum.
    pub fn excerpt(self, published: Vec<u8>) -> io::Result<Vec<u8>> {
        match self {
            Conversion::Lasla => Ok(ten_columns(utf8(&published)?).into_bytes()),
            Conversion::VergilRows => vergil_rows(&published),
            _ => Ok(published),
        }
    }

    /// Takes [excerpts](Conversion::excerpt). Only a treebank is published in several `parts`.
    pub fn apply(self, parts: Vec<Vec<u8>>) -> io::Result<Vec<u8>> {
        match self {
            Conversion::Identical | Conversion::OtherRevision | Conversion::VergilRows => {
                Ok(parts.concat())
            }
            Conversion::Gzip | Conversion::Lasla => gzip(&parts[0]),
            Conversion::JoinedTreebank(format) => gzip(treebank::join(format, &parts)?.as_bytes()),
            Conversion::Speeches => scenes::speeches(&parts[0]),
            Conversion::StormsAndBattles => scenes::storms_and_battles(utf8(&parts[0])?),
        }
    }
}

fn utf8(bytes: &[u8]) -> io::Result<&str> {
    str::from_utf8(bytes).map_err(io::Error::other)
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
