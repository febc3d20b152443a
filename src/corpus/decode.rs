//! Bytes to text, whatever program saved them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::clean::composed;
use super::office;
use super::reading::{Fault, LineCounter, Parsed};
use crate::{Error, Result};

/// Ten times the whole Tesserae corpus.
const MAX_FILE_BYTES: u64 = 512 << 20;

const ZIP: &[u8] = b"PK\x03\x04";
/// A page declares its encoding near its top; browsers look at the first 1,024 bytes alone.
const DECLARATION_BYTES: usize = 8192;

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
    let mut bytes = read_bounded(file, path)?;
    if bytes.starts_with(b"\x1f\x8b") {
        bytes = read_bounded(MultiGzDecoder::new(bytes.as_slice()), path)?;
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
    let Decoded { mut text, warning } = match decode_wide(&bytes) {
        Some(text) => Decoded { text: text?, warning: None },
        None => decode_narrow(bytes)?,
    };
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

/// Decodes UTF-16 or UTF-32, if the bytes are either.
fn decode_wide(bytes: &[u8]) -> Option<Parsed<String>> {
    let encoding = match bytes {
        [0xff, 0xfe, 0, 0, ..] => return Some(decode_utf32(bytes, u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, ..] => return Some(decode_utf32(bytes, u32::from_be_bytes)),
        [0xff, 0xfe, ..] => UTF_16LE,
        [0xfe, 0xff, ..] => UTF_16BE,
        _ if has_alternate_zeros(bytes, 1) => UTF_16LE,
        _ if has_alternate_zeros(bytes, 0) => UTF_16BE,
        _ => return None,
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    Some(text.map(String::from).ok_or_else(|| damaged("UTF-16")))
}

fn decode_utf32(bytes: &[u8], code_of: fn([u8; 4]) -> u32) -> Parsed<String> {
    let chars = bytes.chunks(4).map(|four| char::from_u32(code_of(four.try_into().ok()?)));
    chars.collect::<Option<String>>().ok_or_else(|| damaged("UTF-32"))
}

fn damaged(encoding: &str) -> Fault {
    format!("the file's {encoding} is damaged; save it again as UTF-8").as_str().into()
}

/// Latin letters in UTF-16 have a zero for every other byte, starting from byte 0 or byte 1.
fn has_alternate_zeros(bytes: &[u8], first: usize) -> bool {
    let head = &bytes[..bytes.len().min(4096)];
    let mut zeros = [0; 2];
    for (at, &byte) in head.iter().enumerate() {
        zeros[at % 2] += usize::from(byte == 0);
    }
    zeros[first] * 4 > head.len() && zeros[1 - first] * 16 < head.len()
}

fn read_as(code_page: &'static Encoding, bytes: &[u8]) -> String {
    code_page.decode_without_bom_handling(bytes).0.into_owned()
}

/// Decodes UTF-8, or failing that a code page.
fn decode_narrow(bytes: Vec<u8>) -> Parsed<Decoded> {
    if let Some(at) = bytes.iter().position(|&byte| byte == 0) {
        let cause = "this is not a text file, for it holds a zero byte; save it as UTF-8 text";
        return Err(Fault::on(LineCounter::new(&bytes).line_at(at), cause));
    }
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok(Decoded { text, warning: None }),
        Err(error) => error,
    };
    let bytes = error.as_bytes();
    let line = LineCounter::new(bytes).line_at(error.utf8_error().valid_up_to());
    if let Some(declared) = declared_encoding(bytes) {
        return Ok(Decoded { text: read_as(declared, bytes), warning: None });
    }
    // A code page spells valid UTF-8 only now and then, by chance.
    let mut valid = 0;
    let mut stray = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    if valid * 4 >= stray {
        let cause = "the file mixes UTF-8 with another encoding, or is cut short; retype the \
                     accented letters on this line and save it as UTF-8";
        return Err(Fault::on(line, cause));
    }
    let warning = format!(
        "not UTF-8, so read as Windows-1252; if the accents on line {line} come out wrong, save \
         the file as UTF-8"
    );
    Ok(Decoded { text: read_as(WINDOWS_1252, bytes), warning: Some(warning) })
}

/// The code page that an XML declaration or a web page's `<meta>` names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let top = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_BYTES)]).to_lowercase();
    let mut tags = top.split('<').skip(1).filter_map(|tag| tag.split('>').next());
    let after = tags
        .find_map(|tag| {
            let in_xml = tag.strip_prefix("?xml").and_then(|rest| rest.split_once("encoding"));
            in_xml.or(tag.strip_prefix("meta").and_then(|rest| rest.split_once("charset")))
        })?
        .1;
    let label = after.split(['=', '"', '\'', ' ', ';', '/']).find(|word| !word.is_empty())?;
    Encoding::for_label(label.as_bytes()).filter(|page| page.output_encoding() != UTF_8)
}
