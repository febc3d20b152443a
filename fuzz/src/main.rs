//! Feeds the readers of every format. Each input must be refused, or read soundly.

#![no_main]

use std::io::{Cursor, Write};
use std::path::Path;

use vestigia::{Unit, read_soundly};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// The content tells most formats. These are the names under which a text may be read otherwise.
const NAMES: [&str; 4] = ["a.txt", "a.csv", "a.html", "a.tess"];
const UNITS: [Unit; 3] = [Unit::Auto, Unit::Line, Unit::Sentence];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let name = Path::new(NAMES[bytes.len() % NAMES.len()]);
    let unit = UNITS[bytes.len() % UNITS.len()];
    let text = String::from_utf8_lossy(bytes);
    if text.contains("<w:body") {
        read_soundly(Path::new("a.docx"), &archive("word/document.xml", bytes), unit);
    } else if text.contains("<office:body") {
        read_soundly(Path::new("a.odt"), &archive("content.xml", bytes), unit);
    } else {
        read_soundly(name, bytes, unit);
    }
});

/// A mutated archive would fail its checksum, so its member is mutated and then packed.
fn archive(member: &str, content: &[u8]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    writer.start_file(member, options).unwrap();
    writer.write_all(content).unwrap();
    writer.finish().unwrap().into_inner()
}
