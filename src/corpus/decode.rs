//! Bytes to text, whatever program saved them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use flate2::read::MultiGzDecoder;

use super::clean::composed;
use super::office;
use super::reading::{Fault, LineCounter, Parsed};
use crate::{Error, Result};

/// Ten times the whole Tesserae corpus.
const MAX_FILE_BYTES: u64 = 512 << 20;

/// Ten times as many as its rows. Each line or tag takes memory, however short it is.
const MAX_LINES: usize = 4_000_000;
/// Real texts and labels unpack to twenty times their size at the most.
const MAX_EXPANSION: u64 = 100;
/// So much may be unpacked from any file.
const ALWAYS_UNPACKED: u64 = 8 << 20;

const ZIP: &[u8] = b"PK\x03\x04";

/// How files that are often taken for text begin, and what they are.
const NOT_TEXT: [(&[u8], &str); 6] = [
    (b"%PDF-", "a PDF"),
    (ZIP, "a Word, Excel or zip file"),
    (b"\xd0\xcf\x11\xe0", "an old or password-protected Word or Excel file"),
    (b"From: <Saved by", "a web archive (MHTML)"),
    (b"bplist00", "a web archive from Safari"),
    (b"{\\rtf", "rich text (RTF)"),
];

/// A file's text, in NFC with `\n` line ends.
pub(crate) struct Decoded {
    pub text: String,
    /// Set when the encoding had to be inferred, or a document had more than its text.
    pub warning: Option<String>,
}

/// Decodes any text file that a user gives us, gzipped or not. Every reader goes through here.
pub(crate) fn read_text(path: &Path) -> Result<Decoded> {
    decode(read_bytes(path)?).map_err(|fault| fault.at(path))
}

/// As [`read_text`], but also takes the text out of a word processor's file.
pub(super) fn read_document(path: &Path) -> Result<Decoded> {
    decode_document(read_bytes(path)?).map_err(|fault| fault.at(path))
}

pub(super) fn decode_document(bytes: Vec<u8>) -> Parsed<Decoded> {
    if !bytes.starts_with(ZIP) {
        return decode(bytes);
    }
    let document = office::read(&bytes)?;
    let warning = "notes, comments, text boxes or deleted words were left out of the text";
    let warning = document.has_asides.then(|| warning.to_owned());
    Ok(Decoded { text: composed(document.text), warning })
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(Error::io(path))?;
    if file.metadata().map_err(Error::io(path))?.len() > MAX_FILE_BYTES {
        return Err(too_large(path));
    }
    unpacked(read_bounded(file, path)?, path)
}

pub(super) fn unpacked(mut bytes: Vec<u8>, path: &Path) -> Result<Vec<u8>> {
    if bytes.starts_with(b"\x1f\x8b") {
        let most = ALWAYS_UNPACKED.max(bytes.len() as u64 * MAX_EXPANSION);
        bytes = read_bounded(MultiGzDecoder::new(bytes.as_slice()).take(most + 1), path)?;
        if bytes.len() as u64 > most {
            let cause = format!(
                "the file unpacks to over the limit of {MAX_EXPANSION} times its size, as no text does"
            );
            return Err(Error::input(path, None, cause));
        }
    }
    Ok(bytes)
}

/// A pipe or an archive does not tell its size beforehand.
fn read_bounded(source: impl Read, path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(Error::io(path))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(too_large(path));
    }
    Ok(bytes)
}

fn too_large(path: &Path) -> Error {
    let limit = MAX_FILE_BYTES >> 20;
    Error::input(path, None, format!("the file is over the limit of {limit} MiB; split it"))
}

pub(super) fn decode(bytes: Vec<u8>) -> Parsed<Decoded> {
    if let Some((_, kind)) = NOT_TEXT.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(format!("this is {kind}; save it as plain text or CSV, in UTF-8")[..].into());
    }
    for (mark, name) in [(b'\n', "lines"), (b'\r', "lines"), (b'<', "tags")] {
        if bytes.len() > MAX_LINES && bytes.iter().filter(|&&byte| byte == mark).count() > MAX_LINES
        {
            return Err(
                format!("the file is over the limit of {MAX_LINES} {name}; split it")[..].into()
            );
        }
    }
    let (mut text, warning) = match String::from_utf8(bytes) {
        Ok(text) => (text, None),
        Err(error) => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(error.as_bytes(), true);
            // An Italian site's encodings are the likeliest for Latin. A byte-order mark overrules the guess.
            let guess = detector.guess(Some(b"it"), Utf8Detection::Deny);
            let (text, encoding, _) = guess.decode(error.as_bytes());
            let warning = format!(
                "not UTF-8, so read as {}; if the accents on line {} come out wrong, save the file as UTF-8",
                encoding.name(),
                LineCounter::new(error.as_bytes()).line_at(error.utf8_error().valid_up_to())
            );
            (text.into_owned(), (encoding == guess).then_some(warning))
        }
    };
    if let Some(at) = text.find('\0') {
        let cause = "this is not a text file, for it holds a zero byte; save it as UTF-8 text";
        return Err(Fault::on(LineCounter::new(text.as_bytes()).line_at(at), cause));
    }
    // Old editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // Files that were joined end to end have a byte-order mark at each seam.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    Ok(Decoded { text: composed(text), warning })
}
